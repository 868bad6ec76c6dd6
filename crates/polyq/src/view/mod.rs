//! Saved queries: mdbase's query files and Obsidian's `.base` files.
//!
//! Two readers (`mdbase`, `base`) make one `Description`. `compile` turns its expressions into
//! queries, and `run` hands those to a search, which filters, sorts and sums up.

mod base;
mod clauses;
mod compile;
mod description;
mod mdbase;
mod passes;
mod plan;
mod results;
mod rows;
mod run;
mod saved_query;
mod source;
mod types;
mod yaml;

pub use self::results::{ViewGroup, ViewResults};
pub use self::saved_query::SavedQuery;
