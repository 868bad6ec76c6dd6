//! Results as text.

pub(crate) mod tree;
