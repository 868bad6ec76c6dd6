//! Results as text.

mod json;
mod kdl;
mod palette;
mod printer;
mod render;
mod table;
pub(crate) mod tree;

pub(crate) use printer::Printer;
pub(crate) use render::{Item, OutputArgs, Rendered, Renderer};
