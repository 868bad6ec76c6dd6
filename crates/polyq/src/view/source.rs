//! The text of a saved query, and the way from a place in an expression to its place in that text.

use polyq_ir::{Error, Span};

use super::description::Snippet;

#[derive(Clone, Debug)]
pub(super) struct YamlText {
    pub(super) text: String,
    pub(super) file: Option<String>,
}

/// For each byte of an expression, where the YAML has it.
pub(super) struct SpanMap {
    /// Empty if the YAML does not spell the expression out.
    offsets: Vec<usize>,
    scalar: Span,
}

impl YamlText {
    /// Gives `error`, whose labels point into the YAML, its excerpt and its file.
    pub(super) fn locate(&self, error: Error) -> Error {
        let error = error.with_source(&self.text);
        match &self.file {
            Some(file) => error.in_file(file),
            None => error,
        }
    }

    /// Quotes, escapes and indentation only add to a scalar, so its bytes are found in order. A folded
    /// line break stands for a space.
    pub(super) fn span_map(&self, snippet: &Snippet) -> SpanMap {
        let written = self.text.get(snippet.span.range()).unwrap_or_default();
        let mut rest =
            written.bytes().zip(snippet.span.start()..).skip(usize::from(written.starts_with(['"', '\''])));
        let is_same = |left: u8, right: u8| {
            left == right || (left.is_ascii_whitespace() && right.is_ascii_whitespace())
        };
        let offset = |wanted| rest.find(|&(byte, _)| is_same(byte, wanted)).map(|(_, offset)| offset);
        let offsets = snippet.text.trim_end().bytes().map(offset).collect::<Option<_>>();
        SpanMap { offsets: offsets.unwrap_or_default(), scalar: snippet.span }
    }
}

impl SpanMap {
    pub(super) fn span(&self, span: Span) -> Span {
        let Some(&last) = self.offsets.last() else { return self.scalar };
        let offset = |at: usize| self.offsets.get(at).copied();
        let start = offset(span.start()).unwrap_or(last + 1);
        let end = if span.range().is_empty() { start } else { offset(span.end() - 1).unwrap_or(last) + 1 };
        Span::new(start, end.max(start))
    }

    /// A problem with the expression, pointing into the YAML instead.
    pub(super) fn error(&self, error: &Error) -> Error {
        let mut moved = Error::new(error.code(), error.message());
        for (span, label) in error.labels() {
            moved = moved.with_label(self.span(span), label);
        }
        let moved = error.help().into_iter().flat_map(str::lines).fold(moved, Error::with_help);
        let moved =
            if moved.span().is_some() { moved } else { moved.with_label(self.scalar, "in this expression") };
        if error.is_warning() { moved.into_warning() } else { moved }
    }
}
