//! JSON, JSONC and JSON5: one value, values one after another, and the items of lists.

mod builder;
mod fault;
mod outline;
mod records;
mod recovery;
mod relaxed;
mod rules;
mod syntax;
mod value;
mod wanted;
mod words;
mod wrapper;

pub(crate) use self::records::{Records, starts_value};
pub(crate) use self::rules::{Layout, Place, Rules};
pub use self::rules::{Role, Shape};
use self::syntax::Syntax;
pub(crate) use self::value::reread;
pub(crate) use self::wanted::Wanted;
pub(crate) use self::wrapper::LOOKAHEAD;
use crate::Format;
use crate::reading::{Broken, Contents, Reading};
use crate::source::Source;
use crate::tree::{Slot, Tree};

/// How far a value goes.
pub(crate) enum Skimmed {
    Ends(usize),
    Unfinished,
    Broken,
}

/// Validates the value at `start`, and builds nothing.
pub(crate) fn skim(text: &str, start: usize, is_last: bool, reading: &Reading) -> Skimmed {
    match value::skip(text, start, reading.limits.document_nesting, Syntax::of(reading)) {
        Ok(end) if is_last || end < text.len() || text[start..].starts_with(['{', '[']) => Skimmed::Ends(end),
        Err(fault) if is_last || fault.cause != fault::Cause::Truncated => Skimmed::Broken,
        _ => Skimmed::Unfinished,
    }
}

/// The offset of what follows the white space and comments at `start`, unless the text ends first.
pub(crate) fn next_token(text: &str, start: usize, reading: &Reading) -> Option<usize> {
    relaxed::after_trivia(text, start, Syntax::of(reading), false).ok().filter(|&at| at < text.len())
}

/// Reads a whole text.
pub(crate) fn read(source: &Source<'_>, reading: &Reading, tree: &mut Tree) -> Contents {
    let may_be_single = reading.format != Format::JsonLines;
    let broken = read_records(source, Rules::new(*reading, Shape::Stream), tree);
    let token = |from| next_token(&source.text, from, reading).map(|at| source.text.as_bytes()[at]);
    let is_broken_list = |first_fault: &Broken| {
        let has_second =
            first_fault.after > 0 && token(tree.pending[0].span.range().end).is_some_and(starts_value);
        token(0) == Some(b'[') && !has_second
    };
    match (&tree.pending[..], broken.first()) {
        (&[only], None) if may_be_single => Contents::single(only),
        (_, Some(first)) if may_be_single && is_broken_list(first) => {
            // The items of a broken list can be saved one by one.
            tree.clear();
            let broken = read_records(source, Rules::new(*reading, Shape::List), tree);
            Contents { root: tree.close_list(0, 0..0), is_stream: false, broken }
        }
        _ => Contents { root: tree.close_list(0, 0..0), is_stream: true, broken },
    }
}

/// Leaves the readable records pending.
fn read_records(source: &Source<'_>, rules: Rules, tree: &mut Tree) -> Vec<Broken> {
    let (mut records, mut broken) = (Records::new(rules.start(), true, &rules, &Wanted::All), Vec::new());
    let mut record = Slot::default();
    while let Some(read) = records.next(source, tree, &mut record) {
        match read {
            Ok(_) => tree.pending.push(record),
            Err(fault) => {
                broken.push(Broken { after: tree.pending.len(), error: records.explain(fault, source) })
            }
        }
    }
    broken
}
