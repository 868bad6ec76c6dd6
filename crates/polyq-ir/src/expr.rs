use std::sync::Arc;

use crate::{Data, Equality, Kind, Mismatch, Ordered, Span, Step, Truthiness};

/// A node of the IR. Cloning it is cheap, and equality leaves its span out.
///
/// Every node is made by [`Expr::new`], so these hold throughout a tree:
///
/// - `And`, `Or`, `Coalesce` and `Pipe` have at least two operands, and none of their own kind
///   and rule. A long chain is wide, never deep.
/// - In a `Pipe`, no stage is the current value and no two paths are adjacent.
/// - A rule that can make no difference has its plainest value, so filters that mean the same
///   are equal whichever language they were written in.
///
/// ```
/// use polyq_ir::{Expr, Span, Step};
///
/// let at = Span::default();
/// let field = |name| Expr::path(vec![Step::key(name)], at);
/// let piped = Expr::pipe(vec![field("a"), field("b")], at);
/// assert_eq!(piped, Expr::path(vec![Step::key("a"), Step::key("b")], at));
/// ```
#[derive(Clone, Debug)]
pub struct Expr {
    kind: Arc<Kind>,
    span: Span,
    depth: usize,
    yields: Yields,
}

/// What is known of a node's value without evaluating it, from most to least.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Yields {
    Boolean,
    NoNumber,
    Anything,
}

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

    /// A constant.
    pub fn literal(data: impl Into<Data>, span: Span) -> Self {
        Self::new(Kind::Literal(data.into()), span)
    }

    /// The current value.
    pub fn current(span: Span) -> Self {
        Self::path(Vec::new(), span)
    }

    /// The value at a path below the current value.
    pub fn path(steps: Vec<Step>, span: Span) -> Self {
        Self::new(Kind::Path(steps), span)
    }

    /// The stages, each applied to the result of the one before.
    pub fn pipe(stages: Vec<Self>, span: Span) -> Self {
        Self::new(Kind::Pipe(stages), span)
    }

    /// Whether two values are equal.
    pub fn equal(left: Self, right: Self, equality: Equality, span: Span) -> Self {
        Self::new(Kind::Equal { left, right, equality }, span)
    }

    /// Whether `operand` is false.
    pub fn not(operand: Self, truthiness: Truthiness, span: Span) -> Self {
        Self::new(Kind::Not { operand, truthiness }, span)
    }

    /// The first false operand, or else the last; `true` of none.
    pub fn and(operands: Vec<Self>, truthiness: Truthiness, span: Span) -> Self {
        Self::new(Kind::And { operands, truthiness }, span)
    }

    /// The first true operand, or else the last; `false` of none.
    pub fn or(operands: Vec<Self>, truthiness: Truthiness, span: Span) -> Self {
        Self::new(Kind::Or { operands, truthiness }, span)
    }

    /// What it computes.
    pub fn kind(&self) -> &Kind {
        &self.kind
    }

    /// The text it was lowered from.
    pub fn span(&self) -> Span {
        self.span
    }

    /// How many nodes lie on the longest way from here to a leaf, both included.
    pub fn depth(&self) -> usize {
        self.depth
    }

    /// Whether its value is always `true` or `false`.
    pub fn is_boolean(&self) -> bool {
        self.yields == Yields::Boolean
    }

    /// Whether it is the current value.
    pub fn is_current(&self) -> bool {
        self.as_path().is_some_and(<[Step]>::is_empty)
    }

    /// The constant, if it is one.
    pub fn as_literal(&self) -> Option<&Data> {
        match self.kind() {
            Kind::Literal(data) => Some(data),
            _ => None,
        }
    }

    /// The steps, if it is a path.
    pub fn as_path(&self) -> Option<&[Step]> {
        match self.kind() {
            Kind::Path(steps) => Some(steps),
            _ => None,
        }
    }

    /// Whether it can reach the whole record or document from within a part of it.
    pub fn reads_root(&self) -> bool {
        let mut found = false;
        self.walk(|expr| found |= matches!(expr.kind(), Kind::Root | Kind::Formula(_)));
        found
    }

    /// Its stages if it is a pipe, or else itself as the only stage.
    pub fn stages(&self) -> &[Self] {
        match self.kind() {
            Kind::Pipe(stages) => stages,
            _ => std::slice::from_ref(self),
        }
    }

    /// Calls `visit` on this node and on every node below it, parents first.
    pub fn walk<'a>(&'a self, mut visit: impl FnMut(&'a Self)) {
        let mut pending = vec![self];
        while let Some(expr) = pending.pop() {
            visit(expr);
            let first = pending.len();
            expr.kind.for_each_operand(|operand| pending.push(operand));
            pending[first..].reverse();
        }
    }

    /// Makes something of each node from what was made of its operands, without recursion.
    pub fn fold<T>(&self, mut make: impl FnMut(&Self, Vec<T>) -> T) -> T {
        let operands_of = |expr: &Self| {
            let mut operands = Vec::new();
            expr.kind.for_each_operand(|operand| operands.push(operand.clone()));
            (expr.clone(), operands.into_iter(), Vec::new())
        };
        let (mut above, mut here) = (Vec::new(), operands_of(self));
        loop {
            if let Some(operand) = here.1.next() {
                above.push(std::mem::replace(&mut here, operands_of(&operand)));
                continue;
            }
            let made = make(&here.0, here.2);
            let Some(parent) = above.pop() else { return made };
            here = parent;
            here.2.push(made);
        }
    }

    /// The same tree, with every node replaced by what `change` makes of its kind and span.
    #[must_use]
    pub fn rewritten(&self, mut change: impl FnMut(Kind, Span) -> Self) -> Self {
        self.fold(|expr, operands| {
            let mut operands = operands.into_iter();
            change(expr.kind.map_operands(|old| operands.next().unwrap_or_else(|| old.clone())), expr.span)
        })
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

#[doc(hidden)]
impl Expr {
    /// Whether this is true, as a boolean.
    #[must_use]
    pub fn into_boolean(self, truthiness: Truthiness) -> Self {
        let span = self.span;
        Self::not(Self::not(self, truthiness, span), truthiness, span)
    }

    /// Whether its value is true or false alike under every [`Truthiness`].
    pub fn ignores_truthiness(&self) -> bool {
        self.yields != Yields::Anything
    }

    /// Whether it is a negation, and what is left without that.
    pub fn without_not(&self) -> (bool, &Self) {
        match self.kind() {
            Kind::Not { operand, .. } => (true, operand),
            _ => (false, self),
        }
    }

    /// The plainest truthiness that says of this node's value what `truthiness` says.
    pub fn narrow(&self, truthiness: Truthiness) -> Truthiness {
        if self.ignores_truthiness() { Truthiness::default() } else { truthiness }
    }
}

impl PartialEq for Expr {
    fn eq(&self, other: &Self) -> bool {
        self.kind == other.kind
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
