//! Reading a note's front matter.

mod fences;
mod losses;

use std::borrow::Cow;
use std::ops::Range;
use std::sync::Arc;

use polyq_formats::Format;
use polyq_formats::plumbing::to_data;
use polyq_ir::{Code, Data, Error, Result};

use self::fences::Block;
pub(crate) use self::losses::Losses;
use crate::options::{Conventions, OpenOptions};

#[derive(Debug)]
pub(crate) struct FrontMatter {
    /// Always an object.
    pub(crate) data: Data,
    /// Why some or all of it is missing from `data`.
    pub(crate) problem: Option<Error>,
    pub(crate) losses: Option<Box<Losses>>,
}

impl Default for FrontMatter {
    fn default() -> Self {
        Self { data: Data::Object(Arc::default()), problem: None, losses: None }
    }
}

impl FrontMatter {
    /// The front matter of `text`, and the body after it.
    pub(crate) fn split<'t>(text: &'t str, options: &OpenOptions) -> (Self, &'t str) {
        let block = match fences::find(text) {
            Ok(Some(block)) => block,
            Ok(None) => return (Self::default(), text),
            Err(error) => return (Self::unread(error), text),
        };
        let read = Self::read(text, &block, options);
        // mdbase, Obsidian and Jekyll all take YAML only from the first line. Further down the dashes
        // may be rules, so they get a warning only if there are properties between them.
        if block.format == Format::Yaml && !text.starts_with("---") {
            let is_misplaced = read.is_ok_and(|read| read.data != Self::default().data);
            return (if is_misplaced { Self::unread(misplaced(text)) } else { Self::default() }, text);
        }
        (read.unwrap_or_else(Self::unread), &text[block.end..])
    }

    fn unread(error: Error) -> Self {
        Self {
            problem: Some(error.with_help("the note is read as if it had no front matter")),
            ..Self::default()
        }
    }

    fn read(text: &str, block: &Block, options: &OpenOptions) -> Result<Self> {
        // The readers see the note from its start, so that a place in an error is a place in the file.
        let opening = 0..block.content.start;
        let header = &text[..block.content.end];
        let is_plain_yaml = block.format == Format::Yaml && text[opening.clone()].trim_ascii() == "---";
        let header: Cow<'_, str> =
            if is_plain_yaml { header.into() } else { blanked(header, &[opening]).into() };
        match Self::parse(&header, block, options) {
            Err(error) if block.format == Format::Yaml && options.conventions == Conventions::Obsidian => {
                Self::without_templates(&header, block, options).ok_or(error)
            }
            read => read,
        }
    }

    fn parse(header: &str, block: &Block, options: &OpenOptions) -> Result<Self> {
        let (data, warnings) = to_data(header, block.format, &options.read_options(), &options.limits)?;
        let is_blank =
            |(_, line): (usize, &str)| matches!(line.trim_start().chars().next(), None | Some('#'));
        match data {
            Data::Object(_) => Ok(Self { data, problem: None, losses: Losses::new(header, warnings) }),
            _ if fences::lines(&header[block.content.clone()]).all(is_blank) => Ok(Self::default()),
            _ => Err(Error::new(Code::InvalidDocument, "the front matter is not a mapping")
                .with_label(block.content.start..header.trim_end().len(), "expected lines of `key: value`")),
        }
    }

    /// The YAML without the properties that a template's `{{date}}` makes unreadable, if that mends it.
    fn without_templates(header: &str, block: &Block, options: &OpenOptions) -> Option<Self> {
        let is_template = |property: &Range<usize>| {
            let yaml = &header[property.clone()];
            yaml.contains("{{")
                && to_data(yaml, Format::Yaml, &options.read_options(), &options.limits).is_err()
        };
        let templates: Vec<_> = properties(header, block.content.start).filter(is_template).collect();
        let first = templates.first()?;
        let read = Self::parse(&blanked(header, &templates), block, options).ok()?;
        let names: Vec<_> =
            templates.iter().filter_map(|at| header[at.clone()].split([':', '\r', '\n']).next()).collect();
        let problem = Error::new(
            Code::InvalidDocument,
            format!("left out `{}`: a template's `{{{{` is not YAML", names.join("`, `")),
        )
        .with_label(first.start..first.start + header[first.clone()].trim_end().len(), "this property")
        .with_help("the note's other properties are read; put this value in quotes to keep it");
        Some(Self { problem: Some(problem), ..read })
    }
}

/// The top-level properties of the YAML from `start` on: each starts on a line that is not indented.
fn properties(yaml: &str, start: usize) -> impl Iterator<Item = Range<usize>> {
    let opens = move |(at, line): (usize, &str)| {
        (at >= start && !line.starts_with([' ', '\t', '-', '#', '\r', '\n'])).then_some(at)
    };
    let mut starts = fences::lines(yaml).filter_map(opens).peekable();
    std::iter::from_fn(move || Some(starts.next()?..starts.peek().copied().unwrap_or(yaml.len())))
}

/// `text` with spaces in place of `ranges`, which are in order. All else keeps its offset and line.
fn blanked(text: &str, ranges: &[Range<usize>]) -> String {
    let mut kept = String::with_capacity(text.len());
    for range in ranges {
        kept += &text[kept.len()..range.start];
        kept.extend(
            text[range.clone()]
                .bytes()
                .map(|byte| if matches!(byte, b'\r' | b'\n') { byte.into() } else { ' ' }),
        );
    }
    kept += &text[kept.len()..];
    kept
}

fn misplaced(text: &str) -> Error {
    let start = text.len() - text.trim_ascii_start().len();
    Error::new(Code::InvalidDocument, "the front matter does not start on the first line")
        .with_label(start..start + 3, "it starts here")
        .with_help("remove the blank lines before it")
}
