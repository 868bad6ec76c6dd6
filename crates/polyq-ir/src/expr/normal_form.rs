//! Making nodes in their normal form.

use std::sync::Arc;

use super::{Expr, Yields};
use crate::{Data, Equality, Kind, Mismatch, Ordered, Span, Truthiness};

impl Expr {
    /// Makes a node in its normal form, which may be of another kind.
    pub fn new(kind: Kind, span: Span) -> Self {
        let kind = match kind {
            Kind::Pipe(stages) => {
                return Self::chain(fuse_stages(stages), Kind::Pipe, Kind::Path(Vec::new()), span);
            }
            Kind::And { operands, truthiness } => return Self::junction(true, operands, truthiness, span),
            Kind::Or { operands, truthiness } => return Self::junction(false, operands, truthiness, span),
            Kind::Coalesce(operands) => {
                let operands = flatten(operands, |kind| matches!(kind, Kind::Coalesce(_)));
                return Self::chain(operands, Kind::Coalesce, Kind::Literal(Data::Null), span);
            }
            Kind::Not { operand, truthiness } => match operand.kind() {
                Kind::Not { operand: inner, .. } if inner.is_boolean() => return inner.clone(),
                _ => Kind::Not { truthiness: operand.narrow(truthiness), operand },
            },
            Kind::If { condition, then, otherwise, truthiness } => {
                Kind::If { truthiness: condition.narrow(truthiness), condition, then, otherwise }
            }
            Kind::Filter { test, truthiness } => Kind::Filter { truthiness: test.narrow(truthiness), test },
            Kind::Equal { left, right, .. } if left.is_never_link() || right.is_never_link() => {
                Kind::Equal { left, right, equality: Equality::Plain }
            }
            Kind::Order { comparison, left, right, mismatch, .. }
                if left.is_number() || right.is_number() =>
            {
                Kind::Order { comparison, left, right, ordered: Ordered::Numbers, mismatch }
            }
            Kind::List(items) if items.iter().all(|item| item.as_literal().is_some()) => {
                Kind::Literal(Data::list(items.iter().filter_map(Self::as_literal).cloned()))
            }
            kind => kind,
        };
        Self::measured(kind, span)
    }

    fn is_number(&self) -> bool {
        matches!(self.as_literal(), Some(Data::Number(_)))
    }

    fn is_never_link(&self) -> bool {
        self.is_boolean() || self.as_literal().is_some_and(|data| !data.holds_link())
    }

    fn junction(all: bool, operands: Vec<Self>, truthiness: Truthiness, span: Span) -> Self {
        let operands = flatten(operands, |kind| match (kind, all) {
            (Kind::And { operands, truthiness: inner }, true)
            | (Kind::Or { operands, truthiness: inner }, false) => {
                *inner == truthiness || operands.iter().all(|operand| operand.yields != Yields::Anything)
            }
            _ => false,
        });
        let matters = operands.iter().any(|operand| operand.yields == Yields::Anything);
        let truthiness = if matters { truthiness } else { Truthiness::default() };
        let kind = |operands| {
            if all { Kind::And { operands, truthiness } } else { Kind::Or { operands, truthiness } }
        };
        Self::chain(operands, kind, Kind::Literal(all.into()), span)
    }

    fn chain(
        mut operands: Vec<Self>,
        several: impl FnOnce(Vec<Self>) -> Kind,
        none: Kind,
        span: Span,
    ) -> Self {
        if operands.len() > 1 {
            return Self::measured(several(operands), span);
        }
        operands.pop().unwrap_or_else(|| Self::measured(none, span))
    }

    fn measured(kind: Kind, span: Span) -> Self {
        let (mut depth, mut operands_yield) = (0, Yields::Boolean);
        kind.for_each_operand(|operand| {
            depth = depth.max(operand.depth);
            operands_yield = operands_yield.max(operand.yields);
        });
        let yields = match &kind {
            Kind::Literal(Data::Bool(_))
            | Kind::Exists(_)
            | Kind::Not { .. }
            | Kind::Equal { .. }
            | Kind::In { .. }
            | Kind::Like { .. }
            | Kind::AnyItem { .. }
            | Kind::AnyPart { .. }
            | Kind::Reaches(_)
            | Kind::Order { mismatch: Mismatch::False, .. }
            | Kind::Call { function: crate::Function::Includes, mismatch: Mismatch::False, .. } => {
                Yields::Boolean
            }
            Kind::Order { .. } | Kind::Elements(_) => Yields::NoNumber,
            Kind::And { .. } | Kind::Or { .. } | Kind::Isolated { .. } => operands_yield,
            Kind::UnlessNull(_) => operands_yield.max(Yields::NoNumber),
            _ => Yields::Anything,
        };
        Self { kind: Arc::new(kind), span, depth: depth + 1, yields }
    }
}

/// Replaces the operands that `is_same` picks by their own operands.
fn flatten(operands: Vec<Expr>, is_same: impl Fn(&Kind) -> bool) -> Vec<Expr> {
    if !operands.iter().any(|operand| is_same(operand.kind())) {
        return operands;
    }
    let mut flat = Vec::new();
    for operand in operands {
        if is_same(operand.kind()) {
            operand.kind.for_each_operand(|inner| flat.push(inner.clone()));
        } else {
            flat.push(operand);
        }
    }
    flat
}

/// Flattens inner pipes, joins adjacent paths, and drops the stages that change nothing.
fn fuse_stages(stages: Vec<Expr>) -> Vec<Expr> {
    let mut fused: Vec<Expr> = Vec::new();
    for stage in flatten(stages, |kind| matches!(kind, Kind::Pipe(_))) {
        if let Some(last) = fused.last_mut().filter(|last| last.as_path().is_some())
            && let Some(more) = stage.as_path()
            && let Kind::Path(steps) = Arc::make_mut(&mut last.kind)
        {
            steps.extend_from_slice(more);
            last.span = last.span.to(stage.span);
        } else if !stage.is_current() {
            fused.push(stage);
        }
    }
    fused
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Step;
    use crate::Truthiness::{ZeroIsFalse, ZeroIsTrue};

    fn field(name: &str) -> Expr {
        Expr::path(vec![Step::key(name)], Span::default())
    }

    fn is_one(name: &str, equality: Equality) -> Expr {
        Expr::equal(field(name), Expr::literal(1, Span::default()), equality, Span::new(0, name.len()))
    }

    #[test]
    fn a_chain_is_wide() {
        let chain = (0..500)
            .fold(field("a"), |chain, _| Expr::or(vec![chain, field("b")], ZeroIsFalse, Span::default()));
        assert_eq!(chain.depth(), 2);
    }

    #[test]
    fn rules_that_make_no_difference_leave_no_trace() {
        let both = |equality, truthiness| {
            Expr::and(vec![is_one("a", equality), is_one("b", equality)], truthiness, Span::default())
        };
        assert_eq!(both(Equality::Links, ZeroIsFalse), both(Equality::Plain, ZeroIsTrue));
    }

    #[test]
    fn chains_with_different_rules_stay_apart() {
        let inner = Expr::and(vec![field("a"), field("b")], ZeroIsTrue, Span::default());
        assert_eq!(Expr::and(vec![inner, field("c")], ZeroIsFalse, Span::default()).depth(), 3);
    }

    #[test]
    fn adjacent_paths_join() {
        let piped = Expr::pipe(vec![field("a"), Expr::current(Span::default()), field("b")], Span::default());
        assert_eq!(piped.as_path(), Some(&[Step::key("a"), Step::key("b")][..]));
    }
}
