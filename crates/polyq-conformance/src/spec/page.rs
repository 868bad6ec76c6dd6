//! The text of one file, and the pieces of it that examples are made of.

use std::ops::Range;
use std::path::PathBuf;
use std::rc::Rc;

use polyq::{Error, Span};

use crate::files::naming;

#[derive(Debug)]
pub(super) struct Page {
    pub(super) path: PathBuf,
    pub(super) text: String,
    /// Each line, without its line break.
    pub(super) lines: Vec<Range<usize>>,
}

/// A query, a document or an expectation. Its text lacks the indentation, `>` and escapes that it
/// has in the page, so it remembers where each piece came from.
#[derive(Clone, Debug)]
pub(super) struct Snippet {
    pub(super) page: Rc<Page>,
    text: String,
    /// Where each piece starts in `text`, and in the page.
    pieces: Vec<(usize, usize)>,
    /// What to underline if it is blank.
    anchor: Range<usize>,
}

impl Page {
    pub(super) fn new(path: PathBuf, text: String) -> Self {
        let (mut lines, mut start) = (Vec::new(), 0);
        while start < text.len() {
            let end = text[start..].find(['\n', '\r']).map_or(text.len(), |length| start + length);
            lines.push(start..end);
            start = end + if text[end..].starts_with("\r\n") { 2 } else { 1 };
        }
        Self { path, text, lines }
    }

    pub(super) fn line(&self, index: usize) -> &str {
        &self.text[self.lines[index].clone()]
    }

    /// The index of the line that holds the byte at `offset`.
    pub(super) fn line_at(&self, offset: usize) -> usize {
        self.lines.partition_point(|line| line.start <= offset).saturating_sub(1)
    }

    pub(super) fn has_extension(&self, extensions: &[&str]) -> bool {
        self.path
            .extension()
            .is_some_and(|own| extensions.iter().any(|known| own.eq_ignore_ascii_case(known)))
    }

    /// Attaches the page to an error whose labels point into it.
    pub(super) fn attach(&self, error: Error) -> Error {
        naming(&self.path)(error.with_source(&self.text))
    }
}

impl Snippet {
    pub(super) fn empty(page: &Rc<Page>, anchor: Range<usize>) -> Self {
        Self { page: page.clone(), text: String::new(), pieces: Vec::new(), anchor }
    }

    /// Appends a part of the page.
    pub(super) fn push(&mut self, range: Range<usize>) {
        self.pieces.push((self.text.len(), range.start));
        self.text.push_str(&self.page.text[range]);
    }

    /// Appends a part of the page that ends its line, and a line feed.
    pub(super) fn push_line(&mut self, range: Range<usize>) {
        self.push(range);
        self.text.push('\n');
    }

    pub(super) fn text(&self) -> &str {
        &self.text
    }

    /// The part of it at `range`, which lies within one line.
    pub(super) fn part(&self, range: Range<usize>) -> Self {
        let in_page = self.in_page(range.into()).range();
        let mut part = Self::empty(&self.page, in_page.clone());
        part.push(in_page);
        part
    }

    /// Where it starts in the page.
    pub(super) fn start(&self) -> usize {
        self.pieces.first().map_or(self.anchor.start, |&(_, start)| start)
    }

    /// Turns an error that points into this text, or nowhere, into one that points into the page.
    pub(super) fn place(&self, error: &Error) -> Error {
        // An error that names a file or a formula points into that, and keeps its place in its message.
        let labels = error.labels().filter(|_| error.file().is_none());
        let placed = Error::new(error.code(), error.to_string());
        let mut placed =
            labels.fold(placed, |placed, (span, label)| placed.with_label(self.in_page(span), label));
        if placed.span().is_none() {
            let contents = Span::new(0, self.text.trim_end().len());
            let span = if contents.end() == 0 { self.anchor.clone().into() } else { self.in_page(contents) };
            placed = placed.with_label(span, "");
        }
        self.page.attach(error.help().into_iter().flat_map(str::lines).fold(placed, Error::with_help))
    }

    fn in_page(&self, span: Span) -> Span {
        let offset = |at: usize| {
            let at = at.min(self.text.len());
            let before = &self.pieces[..self.pieces.partition_point(|&(start, _)| start <= at)];
            before.last().map_or(self.anchor.end, |&(start, in_page)| in_page + at - start)
        };
        let start = offset(span.start());
        let end = if span.range().is_empty() { start } else { offset(span.end() - 1) + 1 };
        Span::new(self.page.text.floor_char_boundary(start), self.page.text.ceil_char_boundary(end))
    }
}
