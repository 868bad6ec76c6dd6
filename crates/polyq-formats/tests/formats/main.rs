//! The readers, through the crate's public interface.

mod decoding;
mod json;
mod kdl;
mod limits;
mod stream;
mod support;
mod toml;
mod yaml;
