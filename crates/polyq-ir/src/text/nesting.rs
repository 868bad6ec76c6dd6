//! The errors for passing a nesting limit.

use crate::{Code, Error, Span};

/// The `limit-exceeded` error for a query that nests more than `limit` levels at `span`.
pub fn too_deep(limit: usize, span: impl Into<Span>) -> Error {
    Error::new(Code::LimitExceeded, format!("the query nests more than {limit} levels deep"))
        .with_label(span, "the limit is passed here")
        .with_help("flatten the query, or raise the query nesting limit")
}

/// The `limit-exceeded` error for a document that nests more than `limit` levels.
pub fn document_too_deep(limit: usize) -> Error {
    Error::new(Code::LimitExceeded, format!("the document nests more than {limit} levels deep"))
        .with_help("flatten the document, or raise the document nesting limit")
}
