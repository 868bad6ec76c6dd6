//! polyq's evaluator, and its view of documents.
//!
//! A [`Program`](polyq_ir::Program) is compiled to a plan, and a [`Run`] evaluates that on anything
//! that implements [`Node`]. Nothing here knows a query language, a file or a text format.
//! Applications depend on the `polyq` crate, not on this one; what is hidden from this
//! documentation is shared between polyq's crates, and is no part of the interface.

mod budget;
mod combine;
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
mod zone;

pub use host::{Host, Metadata, Target};
pub use node::{Document, Node, View};
pub use nodes::json::JsonRef;
#[cfg(feature = "kdl")]
pub use nodes::kdl::KdlRef;
pub use pointer::Pointer;
pub use run::{NoteMatch, Run};
pub use value::{Key, Value};

#[doc(hidden)]
pub use self::{combine::Side, plan::Plan, reads::Reads, settings::Settings, sources::Sources};

#[doc(hidden)]
pub mod plumbing {
    pub use crate::run::fork::*;
}
