//! A text, and where it lies in its file.

use std::borrow::Cow;
use std::ops::Range;
use std::sync::OnceLock;

use polyq_ir::{Code, Error, Position, Result, Span};

use crate::Encoding;
use crate::encoding::{whole_characters, with_stand_ins};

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
    /// What the offsets past the end of the text stand for.
    elsewhere: Vec<Elsewhere>,
    /// Where each run of bytes starts that is not of this encoding, and has stand-ins in the text.
    undecodable: Option<(Encoding, Vec<usize>)>,
}

/// The place of a value that was copied out of its document without its text.
#[derive(Debug)]
pub(crate) struct Elsewhere {
    pub(crate) line: usize,
    /// The warning for each `Loss` that it has.
    pub(crate) warnings: [Option<Error>; 2],
}

impl<'t> Source<'t> {
    pub(crate) fn new(text: Cow<'t, str>, origin: Position) -> Self {
        Self { text, origin, breaks: OnceLock::new(), elsewhere: Vec::new(), undecodable: None }
    }

    /// The text of `bytes`, which were decoded from `encoding`. Unless they are the last, a character
    /// that is cut short is left out.
    pub(crate) fn decoded(bytes: &'t [u8], is_last: bool, origin: Position, encoding: Encoding) -> Self {
        let bytes = whole_characters(bytes, is_last);
        match simdutf8::basic::from_utf8(bytes) {
            Ok(text) => Self::new(text.into(), origin),
            Err(_) => Self::with_stand_ins(bytes, origin, encoding),
        }
    }

    pub(crate) fn with_stand_ins(bytes: &[u8], origin: Position, encoding: Encoding) -> Self {
        let (mut starts, mut at) = (Vec::new(), 0);
        for chunk in bytes.utf8_chunks() {
            let starts_run = !chunk.invalid().is_empty() && (at == 0 || !chunk.valid().is_empty());
            starts.extend(starts_run.then_some(at + chunk.valid().len()));
            at += chunk.valid().len() + chunk.invalid().len();
        }
        Self { undecodable: Some((encoding, starts)), ..Self::new(with_stand_ins(bytes).into(), origin) }
    }

    /// Fails if bytes that could not be decoded start within `range`.
    pub(crate) fn check_decoded(&self, range: Range<usize>) -> Result<()> {
        let Some((encoding, starts)) = &self.undecodable else { return Ok(()) };
        match starts.get(starts.partition_point(|&at| at < range.start)) {
            Some(&at) if at < range.end => Err(self.locate(encoding.malformed(at))),
            _ => Ok(()),
        }
    }

    /// The line of the file that `offset` of this text is on.
    pub(crate) fn line(&self, offset: usize) -> usize {
        self.elsewhere(offset)
            .map_or_else(|| self.origin.line + self.breaks_before(offset).len(), |place| place.line)
    }

    pub(crate) fn elsewhere(&self, offset: usize) -> Option<&Elsewhere> {
        self.elsewhere.get(offset.checked_sub(self.text.len() + 1)?)
    }

    /// Returns the offset that stands for `place`.
    pub(crate) fn add_elsewhere(&mut self, place: Elsewhere) -> usize {
        self.elsewhere.push(place);
        self.text.len() + self.elsewhere.len()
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
