mod normal_form;
mod walk;

use std::sync::Arc;

use crate::{Data, Equality, Kind, Span, Step, Truthiness};

/// A node of the IR. Cloning it is cheap, and equality leaves its span out.
///
/// Every node is made by [`Expr::new`], so these hold throughout a tree:
///
/// - `And`, `Or`, `Coalesce` and `Pipe` have at least two operands, and none of their own kind
///   and rule. A long chain is wide, never deep.
/// - In a `Pipe`, no stage is the current value and no two paths are adjacent.
/// - A rule that can make no difference has its default value, so filters that mean the same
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

    /// The first false operand, or else the last; `true` if there are none.
    pub fn and(operands: Vec<Self>, truthiness: Truthiness, span: Span) -> Self {
        Self::new(Kind::And { operands, truthiness }, span)
    }

    /// The first true operand, or else the last; `false` if there are none.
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

    /// `truthiness`, or the default one if that makes no difference to this node.
    pub fn narrow(&self, truthiness: Truthiness) -> Truthiness {
        if self.ignores_truthiness() { Truthiness::default() } else { truthiness }
    }
}

impl PartialEq for Expr {
    fn eq(&self, other: &Self) -> bool {
        self.kind == other.kind
    }
}
