use polyq_ir::Span;

use super::Mistake;

/// Where a parser stopped, as the text on either side.
#[derive(Clone, Copy, Debug)]
pub struct Stop<'t> {
    /// The whole query.
    pub text: &'t str,
    /// The offset where parsing stopped.
    pub at: usize,
    /// The text up to the end of the last token that was read.
    pub before: &'t str,
    /// The text from the stop on.
    pub rest: &'t str,
    /// The token that `rest` starts with, which is empty if there is none.
    pub found: &'t str,
}

impl<'t> Stop<'t> {
    /// The place at byte `at` of `text`. Each language has its own `first_token` of a text.
    pub fn new(text: &'t str, at: usize, first_token: fn(&str) -> &str) -> Self {
        let (before, rest) = text.split_at(at);
        Self { text, at, before: before.trim_end(), rest, found: first_token(rest) }
    }

    /// Says that `wanted` was expected in place of what was found.
    pub fn expected(&self, wanted: &str) -> Mistake {
        Mistake::expected(wanted, self.found, self.at)
    }

    /// What was found.
    pub fn span(&self) -> Span {
        self.next(self.found.len())
    }

    /// What was found, with the space around it.
    pub fn padded_span(&self) -> Span {
        Span::new(self.before.len(), self.text.len() - self.rest[self.found.len()..].trim_start().len())
    }

    /// The space before what was found.
    pub fn gap(&self) -> Span {
        Span::new(self.before.len(), self.at)
    }

    /// The last `length` bytes that were read.
    pub fn last(&self, length: usize) -> Span {
        Span::new(self.before.len() - length, self.before.len())
    }

    /// The first `length` bytes that were not read.
    pub fn next(&self, length: usize) -> Span {
        Span::new(self.at, self.at + length)
    }
}
