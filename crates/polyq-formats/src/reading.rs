//! What every reader is told, and what it gives back.

use polyq_ir::{Error, Limits};

use crate::tree::Slot;
use crate::{Format, ReadOptions};

/// How one text is read, once its format is known.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Reading {
    pub(crate) format: Format,
    pub(crate) limits: Limits,
    /// Whether to go on after a broken record.
    pub(crate) keep_going: bool,
    pub(crate) lenient_json: bool,
    pub(crate) skip_text: bool,
    pub(crate) yaml_tags: bool,
}

impl Reading {
    pub(crate) fn new(format: Format, options: &ReadOptions, limits: &Limits) -> Self {
        Self {
            format,
            limits: *limits,
            keep_going: false,
            lenient_json: options.lenient_json && options.format.is_none(),
            skip_text: options.skip_text,
            yaml_tags: options.yaml_tags,
        }
    }
}

/// A record that could not be read.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Broken {
    /// How many readable records come before it.
    pub after: usize,
    /// What is wrong with it.
    pub error: Error,
}

/// What a reader makes of a text.
pub(crate) struct Contents {
    pub(crate) root: Slot,
    /// Whether the root is a list of the values that the text has one after another.
    pub(crate) is_stream: bool,
    pub(crate) broken: Vec<Broken>,
}

impl Contents {
    pub(crate) fn single(root: Slot) -> Self {
        Self { root, is_stream: false, broken: Vec::new() }
    }
}
