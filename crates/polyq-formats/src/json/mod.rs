//! JSON: one value, values one after another, and the items of a top-level list.

mod fault;
mod records;
mod recovery;
mod syntax;
mod value;

use polyq_ir::Limits;

pub(crate) use self::records::{Layout, Place, Records, starts_value};
pub(crate) use self::syntax::after_space;
pub(crate) use self::value::Wanted;
use crate::parsed::Contents;
use crate::source::Source;
use crate::tree::{Slot, Tree};
use crate::{Broken, Format};

/// How far the first value of a text goes.
pub(crate) enum Skimmed {
    Ends(usize),
    Unfinished,
    Broken,
}

pub(crate) fn skim(text: &str, is_last: bool, limits: &Limits) -> Skimmed {
    match syntax::value(text.as_bytes(), 0, limits.document_nesting) {
        Ok(end) if is_last || end < text.len() || text.starts_with(['{', '[']) => Skimmed::Ends(end),
        Err(fault) if is_last || fault.cause != fault::Cause::Truncated => Skimmed::Broken,
        _ => Skimmed::Unfinished,
    }
}

/// Builds all of the value at `start`, which was validated before.
pub(crate) fn reread(text: &str, start: usize, tree: &mut Tree) -> Slot {
    value::read(text, start, usize::MAX, &Wanted::All, tree).map(|(slot, _)| slot).unwrap_or_default()
}

/// Reads a whole text.
pub(crate) fn read(
    source: &Source<'_>,
    format: Format,
    limits: &Limits,
    keep_going: bool,
    tree: &mut Tree,
) -> Contents {
    let text = &*source.text;
    let start = after_space(text.as_bytes(), 0);
    let is_list = format == Format::Json && text[start..].starts_with('[');
    let mut layout = if is_list { Layout::List } else { Layout::Stream };
    let mut records = Records::new(layout.start(), true, limits.document_nesting, keep_going);
    let mut broken = Vec::new();
    while let Some(record) = records.next(source, &Wanted::All, tree) {
        match record {
            Ok(record) => tree.pending.push(record),
            Err(fault) if fault.is_second_value() && broken.is_empty() => {
                // The list was only the first record of a stream.
                let first = tree.close_list(0, start..text[..fault.at].trim_ascii_end().len());
                tree.pending.push(first);
                layout = Layout::Stream;
                records.restart(fault.at, layout.start());
            }
            Err(fault) => broken.push(Broken { after: tree.pending.len(), error: fault.explain(source) }),
        }
    }
    let is_sound = broken.is_empty();
    let (root, is_stream) = match (layout, &tree.pending[..]) {
        (Layout::List, _) if is_sound => (tree.close_list(0, start..text.trim_ascii_end().len()), false),
        (Layout::Stream, &[only]) if is_sound && format == Format::Json => (only, false),
        _ => (tree.close_list(0, 0..0), layout == Layout::Stream),
    };
    Contents { root, is_stream, broken }
}
