//! Results as text.

mod json;
mod kdl;
mod palette;
mod printer;
mod render;
mod row;
mod table;
pub(crate) mod tree;
mod yaml;

pub(crate) use printer::{Printer, print_values};
pub(crate) use render::{OutputArgs, Rendered, Style};
