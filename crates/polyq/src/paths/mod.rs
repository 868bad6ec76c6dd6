//! Files, folders and notes as the input of a search.

mod builder;
mod listed;
mod listing;
mod numbering;
mod selection;

pub use self::builder::Paths;
pub(crate) use self::listed::{Listed, STANDARD_INPUT, file_name, warnings_after_run};
