//! KDL 2 and KDL 1.
//!
//! One grammar reads both versions, and reports what it finds to one of two builders: [`values`]
//! fills the tree that queries run on, and [`nodes`] makes the `kdl` crate's types when a caller asks
//! for them. That crate's own parser is far slower, and overflows the stack on deep nesting.

mod grammar;
mod nodes;
mod scalars;
mod strings;
mod syntax;
mod values;

use polyq_ir::{Code, Error, Limits, Result};

pub(crate) use self::nodes::Nodes;
use self::syntax::Version;
use crate::source::{Source, invalid};
use crate::tree::{Slot, Tree};

/// Reads a text as KDL 2, or else as KDL 1.
pub(crate) fn read(source: &Source<'_>, limits: &Limits, tree: &mut Tree) -> Result<(Slot, Nodes)> {
    let text = &*source.text;
    if let Some(at) = memchr::memchr(0x7F, text.as_bytes()) {
        let error = invalid("KDL does not allow a DEL character", at..at + 1);
        return Err(source.locate(error.with_help(r"in a string, write it as `\u{7f}`")));
    }
    let mut read_as = |version| {
        tree.clear();
        values::read(text, version, limits.document_nesting, tree).map(|root| (root, Nodes::new(version)))
    };
    read_as(Version::Two).or_else(|as_two| {
        read_as(Version::One).map_err(|as_one| source.locate(likelier(source, as_two, as_one)))
    })
}

/// The error of the version that could read more of the text, with a mention of the other's.
fn likelier(source: &Source<'_>, as_two: Error, as_one: Error) -> Error {
    let offset = |error: &Error| error.span().map_or(0, |span| span.start());
    // After a lost quote KDL 1 reads on to the next one, which is no progress.
    let lost_a_quote = as_two.message() == strings::NOT_CLOSED && as_one.message() == grammar::NO_SPACE;
    let (version, error, other_version, other) = if offset(&as_one) > offset(&as_two) && !lost_a_quote {
        (1, as_one, 2, as_two)
    } else {
        (2, as_two, 1, as_one)
    };
    if error.code() != Code::InvalidDocument || offset(&error) == offset(&other) {
        return error;
    }
    let line = source.line(offset(&other));
    error.with_help(format!(
        "it was read as KDL {version}, because KDL {other_version} fails on line {line}: {}",
        other.message()
    ))
}
