//! polyq's evaluator and its view of documents.

mod host;
mod node;
mod nodes;
mod reads;
mod regex;

pub use host::{Host, Metadata, Target};
pub use node::{Document, Node, View};
#[cfg(feature = "kdl")]
pub use nodes::kdl::KdlRef;
pub use reads::Reads;
