//! Finding fenced blocks.
//!
//! A CommonMark parser would miss those that other flavours of Markdown have: indented under
//! MkDocs' `!!! note`, inside HTML, or inside MDX's components. So this takes a fence at any
//! indentation, and knows only as much about quotes and lists as it needs to strip their margin.

use std::ops::Range;
use std::rc::Rc;

use super::bless::Edit;
use super::page::{Page, Snippet};

/// MyST's directives that hold Markdown.
const DIRECTIVES: &str = "admonition attention caution danger dropdown error hint important margin note seealso sidebar \
                          tab-item tab-set tip warning";
/// Each container is read twice, so those nested deeper count as code.
const DEEPEST_CONTAINERS: usize = 8;

#[derive(Clone, Debug)]
pub(super) struct Block {
    /// What follows the opening fence on its line.
    pub(super) info: Range<usize>,
    /// The lines between the fences, each with a line feed.
    pub(super) contents: Snippet,
    /// The indexes of its lines, those of the fences included.
    pub(super) lines: Range<usize>,
    pub(super) is_closed: bool,
    /// The info strings of fences inside it that suggest that its own closing fence is missing.
    pub(super) swallowed: Vec<Range<usize>>,
    /// What a new line of contents must start with.
    margin: String,
}

/// A line that starts or ends a block.
struct Fence<'l> {
    /// The indentation, `>` and list markers before it.
    margin: &'l str,
    /// Where its backticks or tildes are in the line.
    run: Range<usize>,
    character: char,
    info: &'l str,
}

pub(super) fn blocks(page: &Rc<Page>) -> Vec<Block> {
    // reStructuredText underlines headings with tildes and backticks.
    let has_bare_fences = !page.has_extension(&["rst"]);
    let (mut blocks, mut index, mut container_ends) = (Vec::new(), 0, Vec::new());
    while index < page.lines.len() {
        match Fence::on(page.line(index)).filter(|fence| has_bare_fences || !fence.info.is_empty()) {
            Some(_) if container_ends.pop_if(|end| *end == index).is_some() => index += 1,
            Some(opening) if opening.holds_markdown() && container_ends.len() < DEEPEST_CONTAINERS => {
                let container = Block::read(page, index, &opening);
                container_ends.extend(container.is_closed.then(|| container.lines.end - 1));
                index += 1;
            }
            Some(opening) => {
                let block = Block::read(page, index, &opening);
                index = block.lines.end;
                blocks.push(block);
            }
            None => index += 1,
        }
    }
    blocks
}

impl<'l> Fence<'l> {
    fn on(line: &'l str) -> Option<Self> {
        let mut rest = line.trim_start_matches([' ', '\t', '>']);
        while let Some(item) = after_list_marker(rest) {
            rest = item.trim_start_matches([' ', '\t', '>']);
        }
        let margin = &line[..line.len() - rest.len()];
        if let Some((_, after)) = rest.split_once("</summary>").filter(|_| rest.starts_with('<')) {
            rest = after.trim_start();
        }
        let character = rest.chars().next().filter(|first| matches!(first, '`' | '~'))?;
        let info = rest.trim_start_matches(character);
        let run = line.len() - rest.len()..line.len() - info.len();
        // Backticks in the info string make it inline code, unless they are in the value of a mark.
        let is_inline =
            character == '`' && info.contains('`') && (info.contains("```") || !info.contains("query="));
        (run.len() >= 3 && !is_inline).then(|| Self { margin, run, character, info: info.trim_end() })
    }

    /// Whether what it encloses is shown as Markdown, not as code.
    fn holds_markdown(&self) -> bool {
        let name = self.info.split_whitespace().next().unwrap_or_default();
        let directive = name.strip_prefix('{').and_then(|name| name.strip_suffix('}'));
        name == "mdx-code-block"
            || directive.is_some_and(|name| DIRECTIVES.split(' ').any(|known| known == name))
    }

    fn info_in(&self, line: &Range<usize>) -> Range<usize> {
        let start = line.start + self.run.end;
        start..start + self.info.len()
    }
}

/// What follows a bullet, a number such as `1.`, a definition's `:` or a footnote's `[^label]:`.
fn after_list_marker(text: &str) -> Option<&str> {
    let after_digits = text.trim_start_matches(|c: char| c.is_ascii_digit());
    let rest = match text.strip_prefix("[^") {
        Some(label) => label.split_once("]:")?.1,
        None if after_digits.len() < text.len() => after_digits.strip_prefix(['.', ')'])?,
        None => text.strip_prefix(['-', '*', '+', ':'])?,
    };
    rest.starts_with([' ', '\t']).then_some(rest)
}

/// How many columns `text` takes at the start of a line.
fn width(text: &str) -> usize {
    text.chars().fold(0, advance)
}

fn advance(column: usize, character: char) -> usize {
    if character == '\t' { column + 4 - column % 4 } else { column + 1 }
}

/// Where the `>` of a line that is quoted `depth` times end, or `None` if it has fewer.
fn after_quotes(line: &str, depth: usize) -> Option<usize> {
    let rest = (0..depth).try_fold(line, |rest, _| rest.trim_start_matches([' ', '\t']).strip_prefix('>'))?;
    Some(line.len() - rest.len())
}

/// Where the white space at `start` ends, or has taken `columns` columns; and how many it took.
fn after_indent(line: &str, start: usize, columns: usize) -> (usize, usize) {
    let first = width(&line[..start]);
    let (mut end, mut column) = (start, first);
    while let Some(space @ (b' ' | b'\t')) = line.as_bytes().get(end).filter(|_| column - first < columns) {
        (end, column) = (end + 1, advance(column, char::from(*space)));
    }
    (end, column - first)
}

impl Block {
    fn read(page: &Rc<Page>, first: usize, opening: &Fence<'_>) -> Self {
        let info = opening.info_in(&page.lines[first]);
        let margin: String =
            opening.margin.chars().map(|c| if matches!(c, '>' | '\t') { c } else { ' ' }).collect();
        let depth = margin.matches('>').count();
        let quotes = margin.trim_end();
        let indent = width(&margin) - width(quotes);
        // A block in a list item or an admonition ends with it, at a line that is not indented.
        let is_nested = indent >= 4 + depth.min(1)
            || !opening.margin[opening.margin.rfind('>').map_or(0, |at| at + 1)..].trim().is_empty();

        let contents = Snippet::empty(page, info.start - opening.run.len()..info.end);
        let mut block =
            Self { info, contents, lines: first..first + 1, is_closed: false, swallowed: Vec::new(), margin };
        let mut inner = Vec::new();
        for (index, range) in page.lines.iter().enumerate().skip(first + 1) {
            let line = page.line(index);
            let Some(unquoted) = after_quotes(line, depth) else { break };
            let (text_start, own_indent) = after_indent(line, unquoted, usize::MAX);
            let fence = Fence::on(line).filter(|fence| fence.run.start == text_start);
            let could_close = |fence: &Fence<'_>| {
                fence.character == opening.character
                    && fence.run.len() >= opening.run.len()
                    && own_indent < indent + 4
            };
            block.is_closed = fence.as_ref().is_some_and(|fence| could_close(fence) && fence.info.is_empty());
            if !block.is_closed && is_nested && own_indent <= depth.min(1) && text_start < line.len() {
                break;
            }
            block.lines.end = index + 1;
            if block.is_closed {
                break;
            }
            inner.extend(fence.map(|fence| (fence.info_in(range), could_close(&fence))));
            block.contents.push_line(range.start + after_indent(line, unquoted, indent).0..range.end);
        }
        // A shorter fence in a block that is properly closed is being quoted on purpose.
        let is_swallowed = |(info, could_close): (_, bool)| (could_close || !block.is_closed).then_some(info);
        block.swallowed = inner.into_iter().filter_map(is_swallowed).collect();
        block
    }

    /// The edit that makes `lines` the contents of this closed block, with its margin and line breaks.
    pub(super) fn replaced_by(&self, lines: &[String]) -> Edit {
        let page = &self.contents.page;
        let range = page.lines[self.lines.start + 1].start..page.lines[self.lines.end - 1].start;
        let line_break = &page.text[page.lines[self.lines.start].end..range.start];
        Edit { range, text: lines.iter().flat_map(|line| [&self.margin, line, line_break]).collect() }
    }
}
