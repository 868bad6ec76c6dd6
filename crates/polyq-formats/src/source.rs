//! A text, and where it lies in its file.

use std::borrow::Cow;
use std::sync::OnceLock;

use polyq_ir::{Code, Error, Position, Span};

/// How many bytes from a fault its cause is looked for.
const NEAR: usize = 32;

/// An `invalid-document` error at `span`.
pub(crate) fn invalid(message: impl AsRef<str>, span: impl Into<Span>) -> Error {
    Error::new(Code::InvalidDocument, message).with_label(span, "here")
}

/// The `limit-exceeded` error for the list or object at `offset`.
pub(crate) fn too_deep(limit: usize, offset: usize) -> Error {
    polyq_ir::text::document_too_deep(limit).with_label(offset..offset + 1, "the limit is passed here")
}

#[derive(Debug)]
pub(crate) struct Source<'t> {
    pub(crate) text: Cow<'t, str>,
    pub(crate) origin: Position,
    /// The offset of each line feed. Most runs never ask for a line.
    breaks: OnceLock<Vec<usize>>,
}

impl<'t> Source<'t> {
    pub(crate) fn new(text: Cow<'t, str>, origin: Position) -> Self {
        Self { text, origin, breaks: OnceLock::new() }
    }

    /// The line of the file that `offset` of this text is on.
    pub(crate) fn line(&self, offset: usize) -> usize {
        self.origin.line + self.breaks_before(offset).len()
    }

    /// Attaches the text to an error that points into it, at a cost that depends on the length
    /// of the error's line and not on how far down it is.
    pub(crate) fn locate(&self, error: Error) -> Error {
        let Some(first) = error.labels().map(|(span, _)| span.start()).min() else { return error };
        let breaks = self.breaks_before(first);
        let error = with_likely_cause(error, &self.text, first);
        // The line above is quoted too.
        let [.., above, _] = breaks else { return error.with_source_at(&self.text, self.origin) };
        let start = above + 1;
        let line = self.origin.line + breaks.len() - 1;
        error.map_spans(|span| Some(Span::new(span.start() - start, span.end() - start))).with_source_at(
            &self.text[start..],
            Position { offset: self.origin.offset + start, line, column: 1 },
        )
    }

    fn breaks_before(&self, offset: usize) -> &[usize] {
        let breaks = self.breaks.get_or_init(|| memchr::memchr_iter(b'\n', self.text.as_bytes()).collect());
        &breaks[..breaks.partition_point(|&at| at < offset)]
    }
}

/// Names what copying from a web page or a chat leaves behind, which no parser knows to.
fn with_likely_cause(error: Error, text: &str, at: usize) -> Error {
    let near = &text[text.floor_char_boundary(at.saturating_sub(NEAR))..text.floor_char_boundary(at + NEAR)];
    if near.lines().any(|line| line.starts_with("```")) {
        error.with_help("the text seems to be inside a Markdown code fence: remove the lines with ```")
    } else if near.contains('\u{a0}') {
        error.with_help("there is a no-break space (U+00A0) near here; write a plain space")
    } else {
        error
    }
}
