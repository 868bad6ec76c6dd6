//! The readers, through the crate's public interface.

mod compression;
mod decoding;
mod handles;
mod json;
mod kdl;
mod limits;
mod pages;
mod relaxed;
mod stream;
mod support;
mod toml;
mod yaml;
