//! [`Node`](crate::Node) for the document types that work without conversion.

mod data;
pub(crate) mod json;
#[cfg(feature = "kdl")]
pub(crate) mod kdl;
