//! Helpers for the text of messages and strings, which the evaluator and the parsers both need.
//!
//! This module is internal: polyq's crates share it, and it may change in any release.

mod escape;
mod nesting;
mod shape;
mod suggest;

pub use self::escape::{JsonString, is_unprintable, printable, shortened, unquote_json};
pub use self::nesting::{document_too_deep, too_deep};
pub use self::shape::{is_identifier, link_target};
pub use self::suggest::{nearest, one_of};
