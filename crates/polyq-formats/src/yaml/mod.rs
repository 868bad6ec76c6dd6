//! YAML 1.2, from the events of `granit-parser`.
//!
//! `saphyr-parser` reads a note's front matter in 2.3 µs against 3.1, but it gives no byte offsets,
//! has a fixed nesting limit, and cannot go on to the next document after a broken one.

mod compose;
mod scalar;

use std::collections::HashMap;

use granit_parser::{ErrorKind, Event, Marker, Parser, ScanError};
use polyq_core::{Document, Node, View};
use polyq_ir::{Data, Error, Limits, Result};

use self::compose::Composer;
use crate::parsed::Contents;
use crate::source::{Source, invalid, too_deep};
use crate::tree::Tree;
use crate::{Broken, Format, Handle, Parsed};

/// Reads YAML, such as a note's front matter, into a value that owns its text. With no document
/// in it, it is null.
///
/// ```
/// let data = polyq_formats::yaml_to_data("due: 2026-03-01\ntags: [a, b]", &Default::default())?;
/// assert_eq!(data.to_string(), r#"{"due":"2026-03-01","tags":["a","b"]}"#);
/// # Ok::<(), polyq_ir::Error>(())
/// ```
///
/// # Errors
///
/// As [`Parsed::parse`].
pub fn yaml_to_data(text: &str, limits: &Limits) -> Result<Data> {
    let parsed = Parsed::parse(text, Format::Yaml, limits)?;
    let is_empty = parsed.is_stream() && parsed.root().size() == 0;
    let mut shared = text.contains('*').then(HashMap::new);
    Ok(if is_empty { Data::Null } else { to_data(parsed.root(), &mut shared) })
}

/// With `shared`, what an alias repeats is converted once.
fn to_data(value: Handle<'_>, shared: &mut Option<HashMap<usize, Data>>) -> Data {
    let identity = value.first_child_address();
    if let Some(known) = identity.and_then(|identity| shared.as_ref()?.get(&identity)) {
        return known.clone();
    }
    let data = match value.view() {
        View::Null => Data::Null,
        View::Bool(value) => value.into(),
        View::Number(number) => number.into(),
        View::String(text) => text.into(),
        View::List => Data::list(value.items().map(|item| to_data(item, shared))),
        View::Object => Data::object(value.members().map(|(key, member)| (key, to_data(member, shared)))),
    };
    if let (Some(identity), Some(shared)) = (identity, shared) {
        shared.insert(identity, data.clone());
    }
    data
}

pub(crate) fn read(source: &Source<'_>, limits: &Limits, keep_going: bool, tree: &mut Tree) -> Contents {
    let text = &*source.text;
    // The parser reads ahead, so its own limits only have to stop it some time after ours.
    let slack = limits.document_nesting.saturating_add(1);
    let options = granit_parser::options! {
        emit_comments: false,
        flow_nesting_limit: slack,
        block_nesting_limit: slack,
    };
    let mut parser = Parser::new_from_str_with_options(text, options);
    let mut composer = Composer::new(text, limits, tree);
    let mut broken = Vec::new();
    while let Some(event) = parser.next_event() {
        let composed = match event {
            Ok((Event::StreamEnd { .. }, _)) => break,
            Ok((event, span)) => composer.take(event, offset(&span.start)..offset(&span.end)),
            Err(error) => Err(explain(text, &error, limits)),
        };
        if let Err(error) = composed {
            broken.push(Broken { after: composer.abandon_document(), error: source.locate(error) });
            if !keep_going || !parser.proceed_next_document().unwrap_or(false) {
                break;
            }
        }
    }
    match tree.pending[..] {
        [root] if broken.is_empty() => Contents { root, is_stream: false, broken },
        _ => Contents { root: tree.close_list(0, 0..0), is_stream: true, broken },
    }
}

fn offset(marker: &Marker) -> usize {
    marker.byte_offset().unwrap_or(marker.index())
}

fn explain(text: &str, error: &ScanError, limits: &Limits) -> Error {
    let at = text.floor_char_boundary(offset(error.marker()));
    if matches!(error.kind(), ErrorKind::RecursionLimitExceeded) {
        return too_deep(limits.document_nesting, at);
    }
    let info = error.info();
    let error = invalid(format!("invalid YAML: {info}"), at..text.ceil_char_boundary(at + 1));
    if info.contains("tab") {
        error.with_help("indent with spaces")
    } else if info.contains("mapping values are not allowed") {
        error.with_help("quote a value that holds `: `, and check the indentation of this line")
    } else {
        error
    }
}
