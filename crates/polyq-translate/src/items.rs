//! Tests that filter a list only to see whether anything is left.

use polyq_ir::{Comparison, Data, Expr, Function, Kind, Mismatch, Property, Span, Truthiness};

use super::read::{Reader, leaf, refuse};
use super::{Check, Filter, Predicate, Tree};

impl Reader<'_> {
    /// Where `expr` is true, if it has a form like `a[?test]` or `a.filter(test).length > 0`.
    pub(super) fn some_item(&self, expr: &Expr) -> Option<Result<Filter, Filter>> {
        let span = expr.span();
        if let [list @ .., filter, each] = expr.stages()
            && let (Kind::Filter { test, truthiness }, Kind::Each(kept)) = (filter.kind(), each.kind())
            && kept.is_current()
        {
            let item = self.for_items(None).test(test, *truthiness);
            let not_null =
                item.holds_of_null().then(|| !leaf([].into(), Predicate::equals(Data::Null), span));
            let item = Tree::node(true, not_null.into_iter().chain([item]).collect());
            return Some(self.item_of(&Expr::pipe(list.to_vec(), span), item, span));
        }
        let Kind::Call { function: Function::Filter, args, mismatch: Mismatch::Warn } =
            uncounted(expr).kind()
        else {
            return None;
        };
        let [list, lambda] = args.as_slice() else { return None };
        let Kind::Lambda { params: Some(params), body } = lambda.kind() else { return None };
        let item = self.for_items(Some(params.first()?.clone())).test(body, Truthiness::ZeroIsFalse);
        Some(self.item_of(list, item, span))
    }

    fn item_of(&self, list: &Expr, item: Filter, span: Span) -> Result<Filter, Filter> {
        // Moved out of the item's test, so that a refusal underlines each obstacle separately.
        let obstacles = item.conditions().filter(|check| matches!(check.test, Predicate::Opaque(_)));
        let obstacles: Vec<_> = obstacles.cloned().map(Tree::Leaf).collect();
        if !obstacles.is_empty() {
            return Err(Tree::All(obstacles));
        }
        match (self.argument_of(Function::ToList, list), item) {
            (None, item) => Ok(leaf(self.field(list)?, Predicate::Item(Box::new(item)), span)),
            (Some(list), Tree::Leaf(Check { path, test, .. }))
                if path.is_empty() && test.is_for_scalars() =>
            {
                Ok(self.itself_or_item(list, test, span))
            }
            _ => Err(refuse(list)),
        }
    }
}

/// The `list` of `list.length > 0`, and anything else as it is.
fn uncounted(expr: &Expr) -> &Expr {
    if let Kind::Order { comparison: Comparison::Greater, left, right, .. } = expr.kind()
        && right.as_literal() == Some(&0.into())
        && let Kind::Call { function: Function::Property(Property::Length), args, .. } = left.kind()
        && let [list] = args.as_slice()
    {
        return list;
    }
    expr
}
