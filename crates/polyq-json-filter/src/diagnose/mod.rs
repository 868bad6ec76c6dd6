//! Says what is wrong with a filter, and what to write in its place.

mod example;
pub(crate) mod malformed;
pub(crate) mod misuse;
pub(crate) mod operator;
