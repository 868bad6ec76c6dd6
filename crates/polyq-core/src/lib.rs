//! polyq's evaluator, and its view of documents.
//!
//! A [`Program`](polyq_ir::Program) is compiled to a plan, and a [`Run`] evaluates that on anything
//! that implements [`Node`]. Nothing here knows a query language, a file or a text format.
//! Applications depend on the `polyq` crate, not on this one; what is hidden from this
//! documentation is shared between polyq's crates, and is no part of the interface.

mod budget;
mod eval;
mod functions;
mod host;
mod node;
mod nodes;
mod numbers;
mod plan;
mod pointer;
mod reads;
mod run;
mod settings;
mod sources;
mod time;
mod value;
mod warnings;

pub use host::{Host, Metadata, Target};
pub use node::{Document, Node, View};
#[cfg(feature = "kdl")]
pub use nodes::kdl::KdlRef;
pub use plan::Plan;
pub use pointer::Pointer;
pub use reads::Reads;
pub use run::{Fork, NoteMatch, Run};
pub use settings::Settings;
pub use sources::Sources;
pub use value::{Key, Value};
