//! The fenced blocks of a Markdown text, and the way back from their contents to the text.

use std::ops::Range;

use polyq::{Error, Span};
use pulldown_cmark::{CodeBlockKind, Event, Options, Parser, Tag, TagEnd};

use super::bless::Edit;

#[derive(Debug)]
pub(super) struct Block<'t> {
    page: &'t str,
    /// The opening fence with its info string.
    pub(super) opening: Range<usize>,
    /// The whole lines between the fences.
    lines: Range<usize>,
    /// The contents, without the indentation and `>` of what the block stands in.
    text: String,
    /// Where each piece of `text` starts in it, and in the page.
    pieces: Vec<(usize, usize)>,
    pub(super) is_closed: bool,
}

pub(super) fn blocks(page: &str) -> Vec<Block<'_>> {
    let (mut blocks, mut open) = (Vec::new(), None);
    for (event, range) in Parser::new_ext(page, Options::ENABLE_FOOTNOTES).into_offset_iter() {
        match (event, &mut open) {
            (Event::Start(Tag::CodeBlock(CodeBlockKind::Fenced(_))), _) => {
                open = Some(Block::at(page, range.start))
            }
            (Event::Text(text), Some(block)) => {
                block.pieces.push((block.text.len(), range.start));
                block.text.push_str(&text);
                block.lines.end = block.lines.end.max(range.end);
            }
            (Event::End(TagEnd::CodeBlock), Some(block)) => {
                block.is_closed =
                    page.get(block.lines.end..range.end).is_some_and(|rest| rest.contains(['`', '~']));
                blocks.extend(open.take());
            }
            _ => {}
        }
    }
    blocks
}

impl<'t> Block<'t> {
    fn at(page: &'t str, start: usize) -> Self {
        let line = page[start..].split_inclusive('\n').next().unwrap_or_default();
        let (opening, next) = (start..start + line.trim_end().len(), start + line.len());
        Self { page, opening, lines: next..next, text: String::new(), pieces: Vec::new(), is_closed: false }
    }

    /// The info string, as it is written, and where it starts.
    pub(super) fn info(&self) -> (&'t str, usize) {
        let info = self.page[self.opening.clone()].trim_start().trim_start_matches(['`', '~']);
        (info, self.opening.end - info.len())
    }

    /// The contents, each line with its line break.
    pub(super) fn text(&self) -> &str {
        &self.text
    }

    /// The contents without the last line break, which belongs to the fence.
    pub(super) fn query(&self) -> &str {
        self.text.strip_suffix('\n').unwrap_or(&self.text)
    }

    /// An error that may point into the contents, as one that points into the page.
    pub(super) fn place(&self, error: &Error) -> Error {
        let mut placed = Error::new(error.code(), error.message());
        for (span, label) in error.labels() {
            placed = placed.with_label(self.in_page(span), label);
        }
        if placed.span().is_none() {
            let contents = Span::new(0, self.text.trim_end().len());
            let span = if contents.end() == 0 { self.opening.clone().into() } else { self.in_page(contents) };
            placed = placed.with_label(span, "");
        }
        error.help().into_iter().flat_map(str::lines).fold(placed, Error::with_help)
    }

    fn in_page(&self, span: Span) -> Span {
        let offset = |at: usize| {
            let before = &self.pieces[..self.pieces.partition_point(|&(start, _)| start <= at)];
            before
                .last()
                .map_or(self.lines.start, |&(start, in_page)| in_page + at - start)
                .min(self.lines.end)
        };
        let start = offset(span.start());
        let end = if span.range().is_empty() { start } else { offset(span.end() - 1) + 1 };
        Span::new(self.page.floor_char_boundary(start), self.page.ceil_char_boundary(end))
    }

    /// The edit that makes `lines` the contents, indented and quoted as the block is.
    pub(super) fn replaced_by(&self, lines: &[String]) -> Edit {
        let before = self.page[..self.opening.start].rsplit('\n').next().unwrap_or_default();
        let margin: String = before.chars().map(|c| if matches!(c, '>' | '\t') { c } else { ' ' }).collect();
        let line_break = if self.page[..self.lines.start].ends_with("\r\n") { "\r\n" } else { "\n" };
        Edit {
            range: self.lines.clone(),
            text: lines.iter().flat_map(|line| [&margin, line, line_break]).collect(),
        }
    }
}
