use miette::{MietteError, MietteSpanContents, SourceCode, SourceSpan, SpanContents};

use crate::text::is_unprintable;
use crate::{Position, Span};

/// How many bytes to show on each side of the labels.
const MARGIN: usize = 80;
/// How many bytes the labels may cover. A line of JSON can be a gigabyte long.
const REACH: usize = 1000;

/// The part of a query or document that a diagnostic shows.
#[derive(Clone, Debug, Default)]
pub(crate) struct Excerpt {
    pub(crate) file: Option<String>,
    quote: Option<Quote>,
}

#[derive(Clone, Debug)]
struct Quote {
    text: String,
    start: Position,
    first_label: Position,
}

impl Excerpt {
    /// Keeps what surrounds `labels` in `text`, which lies at `origin`.
    pub(crate) fn quote(&mut self, text: &str, origin: Position, mut labels: impl Iterator<Item = Span>) {
        let Some(first) = labels.next() else { return };
        let near =
            labels.filter(|label| label.start().abs_diff(first.start()) < REACH / 2).fold(first, Span::to);
        let mut start = text.floor_char_boundary(near.start().min(text.len()).saturating_sub(MARGIN));
        let mut end = text
            .ceil_char_boundary(near.end().min(near.start().saturating_add(REACH)).saturating_add(MARGIN));
        // Where the margin holds a line break, drop the partial line beyond it.
        let inner = text.floor_char_boundary(near.start())..text.floor_char_boundary(near.end()).min(end);
        if start > 0 {
            start += text[start..inner.start].find('\n').map_or(0, |at| at + 1);
        }
        if end < text.len() {
            end = text[inner.end..end].rfind('\n').map_or(end, |at| inner.end + at);
        }
        let position = origin.after(&text[..start]);
        let first_label = position.after(&text[start..text.floor_char_boundary(first.start())]);
        // miette draws a label only where there is a character, so one at the very end needs a space.
        let room = if near.start() >= end { " " } else { "" };
        self.quote = Some(Quote { text: defuse(&text[start..end]) + room, start: position, first_label });
    }

    pub(crate) fn position(&self) -> Option<Position> {
        self.quote.as_ref().map(|quote| quote.first_label)
    }

    /// The part of `span` that can be shown.
    pub(crate) fn clip(&self, span: Span) -> Option<Span> {
        let Some(Quote { text, start, .. }) = &self.quote else { return Some(span) };
        let from = span.start().checked_sub(start.offset).filter(|&from| from <= text.len())?;
        let to = text.ceil_char_boundary(span.end() - start.offset);
        Some(Span::new(text.floor_char_boundary(from), to).shifted(start.offset))
    }
}

/// Replaces control characters by stand-ins of the same length, so that spans stay right.
fn defuse(text: &str) -> String {
    let stand_in = |(at, character): (usize, char)| match character {
        '\n' | '\t' => character,
        '\r' if text[at..].starts_with("\r\n") => character,
        _ if !is_unprintable(character) => character,
        _ => ['?', '¿', '\u{fffd}'][character.len_utf8().min(3) - 1],
    };
    text.char_indices().map(stand_in).collect()
}

impl SourceCode for Excerpt {
    fn read_span<'a>(
        &'a self,
        span: &SourceSpan,
        lines_before: usize,
        lines_after: usize,
    ) -> Result<Box<dyn SpanContents<'a> + 'a>, MietteError> {
        let Quote { text, start, .. } = self.quote.as_ref().ok_or(MietteError::OutOfBounds)?;
        let offset = span.offset().checked_sub(start.offset).ok_or(MietteError::OutOfBounds)?;
        let part = text.read_span(&(offset, span.len()).into(), lines_before, lines_after)?;
        let shown = (part.span().offset() + start.offset, part.span().len()).into();
        // miette counts columns in bytes, and from the start of the excerpt.
        let at = start.after(&text[..text.floor_char_boundary(part.span().offset())]);
        let (line, column, lines) = (at.line - 1, at.column - 1, part.line_count());
        Ok(Box::new(match &self.file {
            Some(file) => {
                MietteSpanContents::new_named(file.clone(), part.data(), shown, line, column, lines)
            }
            None => MietteSpanContents::new(part.data(), shown, line, column, lines),
        }))
    }
}
