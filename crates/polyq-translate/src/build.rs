//! The nodes that a translation writes, which have no text of their own to point at.

use polyq_ir::{Data, Expr, Kind, Span, Step};

/// A node without a span.
pub fn node(kind: Kind) -> Expr {
    Expr::new(kind, Span::default())
}

/// A constant.
pub fn literal(data: impl Into<Data>) -> Expr {
    node(Kind::Literal(data.into()))
}

/// The current value.
pub fn current() -> Expr {
    node(Kind::Path(Vec::new()))
}

/// The two steps that [`Step::KeyOrIndex`] chooses between.
pub fn index_and_key(index: usize) -> [Step; 2] {
    [Step::Index(i64::try_from(index).unwrap_or(i64::MAX)), Step::Key(index.to_string())]
}
