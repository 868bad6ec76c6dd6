//! YAML 1.2 and 1.1, from the events of `granit-parser`.
//!
//! `saphyr-parser` reads a note's front matter in 2.3 µs against 3.1, but it gives no byte offsets and
//! has a fixed nesting limit.

mod compose;
mod documents;
mod scalar;
mod template;
mod version_1_1;

use std::ops::Range;

use granit_parser::{ErrorKind, Event, Marker, Parser, ScalarStyle, ScanError, StrInput};
use polyq_ir::{Code, Error, Limits, Result, Span};

use self::compose::Composer;
pub(crate) use self::documents::{document_end, has_marker, last_document_start};
pub use self::template::is_template;
use crate::reading::{Broken, Contents, Reading};
use crate::source::{Source, invalid, too_deep};
use crate::tree::Tree;

/// Reads a whole text.
pub(crate) fn read(source: &Source<'_>, reading: &Reading, tree: &mut Tree) -> Contents {
    let (text, mut broken) = (source.text.as_bytes(), Vec::new());
    let (mut start, mut expanded) = (0, 0);
    while start < text.len() && (reading.keep_going || broken.is_empty()) {
        let end = document_end(text, start).unwrap_or(text.len());
        if let Err(error) = read_document(source, start..end, reading, &mut expanded, tree) {
            broken.push(Broken { after: tree.pending.len(), error });
        }
        start = end;
    }
    match tree.pending[..] {
        [root] if broken.is_empty() => Contents::single(root),
        _ => Contents { root: tree.close_list(0, 0..0), is_stream: true, broken },
    }
}

/// Leaves the document at `range` pending, unless it is empty or broken. Each has a parser of its own, so
/// that it reads the same whatever follows it. `expanded` counts the bytes that aliases stand for.
pub(crate) fn read_document(
    source: &Source<'_>,
    range: Range<usize>,
    reading: &Reading,
    expanded: &mut usize,
    tree: &mut Tree,
) -> Result<()> {
    source.check_decoded(range.clone())?;
    let (text, before) = (&source.text[..range.end], tree.pending.len());
    let mut parser = parser(&text[range.start..], &reading.limits);
    let mut composer = Composer::new(&source.text, reading, expanded, tree);
    let offset = |marker: &Marker| range.start + marker.byte_offset().unwrap_or(marker.index());
    let composed = std::iter::from_fn(|| parser.next_event()).try_for_each(|event| match event {
        Ok((event, span)) => composer.take(event, offset(&span.start)..offset(&span.end)),
        Err(error) => Err(explain(text, offset(error.marker()), &error, &reading.limits)),
    });
    composed.map_err(|error| {
        tree.pending.truncate(before);
        let template =
            template::blame(text, range.start, &error).filter(|_| error.code() == Code::InvalidDocument);
        source.locate(template.unwrap_or(error))
    })
}

/// Whether a document is a list, or `None` if it is empty.
pub(crate) fn is_list(document: &str, limits: &Limits) -> Option<bool> {
    let mut parser = parser(document, limits);
    std::iter::from_fn(|| parser.next_event()).find_map(|event| match event {
        Ok((Event::Scalar { style: ScalarStyle::Plain { implicit: true, .. }, tag: None, .. }, _)) => None,
        Ok((event, _)) => event.is_node().then_some(matches!(event, Event::SequenceStart { .. })),
        Err(_) => Some(false),
    })
}

fn parser<'t>(text: &'t str, limits: &Limits) -> Parser<'t, StrInput<'t>> {
    // The parser reads ahead, so its own limits only have to stop it some time after ours.
    let slack = limits.document_nesting.saturating_add(1);
    let options = granit_parser::options! {
        emit_comments: false,
        flow_nesting_limit: slack,
        block_nesting_limit: slack,
    };
    Parser::new_from_str_with_options(text, options)
}

fn explain(text: &str, at: usize, error: &ScanError, limits: &Limits) -> Error {
    let at = text.floor_char_boundary(at);
    if matches!(error.kind(), ErrorKind::RecursionLimitExceeded) {
        return too_deep(limits.document_nesting, at);
    }
    let info = error.info();
    let error = invalid(format!("invalid YAML: {info}"), Span::new(at, text.ceil_char_boundary(at + 1)));
    if info.contains("tab") {
        error.with_help("indent with spaces")
    } else if info.contains("mapping values are not allowed") {
        error.with_help("quote a value that holds `: `, and check the indentation of this line")
    } else {
        error
    }
}
