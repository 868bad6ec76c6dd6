//! Equality and order: of a field with a constant, with a date, or with another field.

use polyq_ir::{Comparison, Data, Expr, Function, Kind, Mismatch, Ordered, Span, Truthiness};

use crate::fold::is_constant;
use crate::read::{Reader, leaf, opaque};
use crate::{Constant, Filter, Moment, Path, Predicate, Reason, Relation, Tree, Type, build};

impl Reader<'_> {
    pub(super) fn equal(&mut self, left: &Expr, right: &Expr, span: Span) -> Result<Filter, Filter> {
        if let Some(filter) = self.with_date(left, Relation::Equal, right, span) {
            return filter;
        }
        match (left.as_literal(), right.as_literal()) {
            (_, Some(data)) => self.one_of(left, std::slice::from_ref(data), span),
            (Some(data), _) => self.one_of(right, std::slice::from_ref(data), span),
            _ => self.two_fields(left, right, span, Predicate::EqualsField),
        }
    }

    pub(super) fn one_of(&mut self, value: &Expr, set: &[Data], span: Span) -> Result<Filter, Filter> {
        if let Some(data) = value.as_literal() {
            return Ok(Tree::constant(set.contains(data)));
        }
        if let Some(path) = self.argument_of(Function::Type, value) {
            let named = Type::ALL.into_iter().filter(|candidate| set.contains(&candidate.name().into()));
            return Ok(Tree::any(named.map(|named| leaf(path.clone(), Predicate::Is(named), span))));
        }
        if let (true, [Data::Bool(truth)]) = (value.is_boolean(), set) {
            let test = self.test(value, Truthiness::default());
            return Ok(if *truth { test } else { !test });
        }
        let operand = self.operand(value)?;
        Ok(if set.is_empty() {
            Tree::constant(false)
        } else {
            operand.passes(Predicate::In(set.to_vec()), span)
        })
    }

    pub(super) fn order(
        &self,
        comparison: Comparison,
        [left, right]: [&Expr; 2],
        ordered: Ordered,
        span: Span,
    ) -> Result<Filter, Filter> {
        if ordered == Ordered::Scalars
            && let Some(filter) = self.with_date(left, Relation::Order(comparison), right, span)
        {
            return filter;
        }
        let (value, comparison, bound) = match (left.as_literal(), right.as_literal()) {
            (_, Some(bound)) => (left, comparison, bound),
            (Some(bound), _) => (right, comparison.flipped(), bound),
            _ => {
                let test = |other| Predicate::OrderField { comparison, other, ordered };
                return self.two_fields(left, right, span, test);
            }
        };
        let has_order =
            matches!((bound, ordered), (Data::Number(_), _) | (Data::String(_), Ordered::Scalars));
        if let Some(data) = value.as_literal() {
            let numbers = data.as_number().zip(bound.as_number()).and_then(|(a, b)| a.partial_cmp(&b));
            let ordering = numbers.or(data.as_str().zip(bound.as_str()).map(|(a, b)| a.cmp(b)));
            return Ok(Tree::constant(has_order && ordering.is_some_and(|found| comparison.holds(found))));
        }
        let operand = self.operand(value)?;
        Ok(match (comparison, bound.as_str()) {
            _ if !has_order => Tree::constant(false),
            (Comparison::GreaterOrEqual, Some("")) => operand.passes(Predicate::Is(Type::String), span),
            _ => operand.passes(Predicate::Order(comparison, bound.clone()), span),
        })
    }

    fn two_fields(
        &self,
        left: &Expr,
        right: &Expr,
        span: Span,
        test: impl FnOnce(Path) -> Predicate,
    ) -> Result<Filter, Filter> {
        match (self.field(left), self.field(right)) {
            (Ok(left), Ok(right)) => Ok(leaf(left, test(right), span)),
            (left, right) => Err(Tree::All([left.err(), right.err()].into_iter().flatten().collect())),
        }
    }

    /// Reads `due < today()` and `date(due) == "2026-03-01"`, which compare by instant. `None` if
    /// the comparison is not between a field and a constant of which one is computed as a date.
    fn with_date(
        &self,
        left: &Expr,
        relation: Relation,
        right: &Expr,
        span: Span,
    ) -> Option<Result<Filter, Filter>> {
        let (value, relation, constant) =
            if is_constant(left) { (right, relation.flipped(), left) } else { (left, relation, right) };
        let day = self.argument_of(Function::Date, value);
        let whole_days = day.is_some();
        let mut as_instant = [Function::DateTime, Function::LocalDate].into_iter();
        let converted = day.or_else(|| as_instant.find_map(|function| self.argument_of(function, value)));
        let (path, moment) = match (converted, constant.as_literal()) {
            (Some(path), Some(Data::String(text))) => {
                (path, self.moment(&read_as_date(text, constant.span()))?)
            }
            (_, Some(_)) => return None,
            (converted, None) => (converted.or_else(|| self.field(value).ok())?, self.moment(constant)?),
        };
        let test = |moment| leaf(path, Predicate::Date { relation, moment, whole_days }, span);
        Some(moment.map(test).map_err(|reason| opaque(constant.span(), reason)))
    }

    fn moment(&self, expr: &Expr) -> Option<Result<Moment, Reason>> {
        match self.context.constants.filter(|_| is_constant(expr))?.evaluate(expr, self.side) {
            Ok(Constant::Moment(moment)) => Some(Ok(moment)),
            Ok(Constant::Plain(_)) => None,
            Err(reason) => Some(Err(reason)),
        }
    }
}

/// The call that gives what `text` means beside a date.
fn read_as_date(text: &str, span: Span) -> Expr {
    let function = if text.len() == "2026-03-01".len() { Function::Date } else { Function::DateTime };
    Expr::new(Kind::Call { function, args: vec![build::literal(text)], mismatch: Mismatch::Warn }, span)
}
