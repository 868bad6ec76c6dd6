//! What the streamed stages of a query leave for the stages that need all of it.
//!
//! It is held as JSON text, which outlives its chunk and is smaller than any tree. Each value is put
//! on the line that it came from, so that a result still knows its place.

use std::ops::ControlFlow::{self, Break, Continue};

use polyq_formats::{Format, Parsed};

use super::Found;
use crate::{Code, Error, Limits, Result};

pub(super) struct Survivor {
    line: usize,
    json: String,
    is_computed: bool,
}

impl Survivor {
    pub(super) fn of(found: &Found<'_>) -> Self {
        let json = found.json_text().map_or_else(|| found.value().to_string(), str::to_owned);
        Self { line: found.line(), json, is_computed: found.json_text().is_none() }
    }
}

pub(super) struct Survivors {
    text: String,
    breaks: usize,
    computed_bytes: usize,
    limits: Limits,
}

impl Survivors {
    pub(super) fn new(limits: &Limits) -> Self {
        Self { text: String::new(), breaks: 0, computed_bytes: 0, limits: *limits }
    }

    /// Breaks once too much was computed.
    pub(super) fn add(&mut self, survivor: &Survivor) -> ControlFlow<()> {
        let padding = (survivor.line - 1).saturating_sub(self.breaks);
        self.text.extend(std::iter::repeat_n('\n', padding));
        self.text.extend([&survivor.json, " "]);
        self.breaks += padding + survivor.json.matches('\n').count();
        self.computed_bytes += if survivor.is_computed { survivor.json.len() } else { 0 };
        if self.computed_bytes > self.limits.value_bytes { Break(()) } else { Continue(()) }
    }

    pub(super) fn into_list(mut self) -> Result<Parsed<'static>> {
        let limit = self.limits.value_bytes;
        if self.computed_bytes > limit {
            return Err(Error::new(
                Code::LimitExceeded,
                format!("the query computes a value of more than {limit} bytes"),
            )
            .with_help("compute less, or raise the value size limit"));
        }
        // The reader or the evaluator has already bounded the nesting of each.
        self.limits.document_nesting = usize::MAX;
        Parsed::parse(self.text, Format::JsonLines, &self.limits)
    }
}
