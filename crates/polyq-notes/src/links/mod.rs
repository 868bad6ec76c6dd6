//! Finding links and tags in a note, and the files that links name.

pub(crate) mod doubts;
pub(crate) mod mdbase;
pub(crate) mod obsidian;
pub(crate) mod scan;
pub(crate) mod syntax;
