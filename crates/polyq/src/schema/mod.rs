//! Holds a program to a [`Schema`]. This works on the IR, so it covers every dialect alike.
//!
//! A field that the program names must be in the schema, and a comparison with a field must be
//! able to hold. Wherever the program would see a record as a whole (`@`, `*`, `keys()`, a computed
//! key, a KQL selector), a [`Kind::Only`] is inserted that first cuts the
//! record down to the schema's fields. The result needs no schema at run time, so it keeps its
//! limits when it is stored, or combined with a query that may read more.

mod elements;
mod guard;
mod shape;
mod types;

use std::collections::BTreeMap;

use polyq_ir::{Expr, Kind, Selection};

use self::guard::Guard;
use self::shape::Shape;
use crate::{Code, Error, Program, Result, Schema};

/// Each cut is compiled with its own copy of the schema's paths, so their number bounds memory.
const MOST_CUTS: usize = 1024;

/// What a query under a schema runs on.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Subject {
    /// The records that the schema describes.
    #[default]
    Records,
    /// Values computed from their allowed fields. The query may read all of these, but no notes.
    Computed,
}

/// What a query keeps about its program, besides the enforced one that it runs.
pub(crate) struct Enforcement {
    /// The program as it was written. It must not be run.
    pub(crate) written: Program,
    /// The enforced program without the cut of its results. It selects the same records.
    pub(crate) selector: Program,
    /// Whether the matches are records, and not values taken or computed from them.
    pub(crate) matches_records: bool,
}

/// The program that does what `written` does on the fields of `schema`, and sees no others.
///
/// The walk recurses, so `written` must be within the nesting limit.
pub(crate) fn enforce(written: Program, schema: &Schema, input: Subject) -> Result<(Program, Enforcement)> {
    let input = if input == Subject::Records { Shape::Uncut } else { Shape::Other };
    let guard = Guard::new(schema, input, written.root().span());
    let mut formulas = BTreeMap::new();
    for (name, body) in written.formulas() {
        formulas.insert(name.clone(), guard.operand(body, input)?.0);
    }
    let with_root = |root| {
        Program::new(root, written.selection(), written.truthiness())
            .with_notation(written.notation())
            .with_formulas(formulas.clone())
    };

    let (uncut, shape) = guard.visit(written.root(), input)?;
    let (root, shape) = guard.cut((uncut.clone(), shape))?;
    check_cuts(formulas.values().chain([&root]))?;
    let is_filter = written.selection() == Selection::Records;
    let selector = with_root(if is_filter { root.clone() } else { uncut })?;
    let matches_records = is_filter || shape == Shape::RECORD;
    Ok((with_root(root)?, Enforcement { written, selector, matches_records }))
}

fn check_cuts<'e>(trees: impl Iterator<Item = &'e Expr>) -> Result<()> {
    let mut cuts = 0;
    for tree in trees {
        tree.walk(|expr| cuts += usize::from(matches!(expr.kind(), Kind::Only(_))));
    }
    if cuts <= MOST_CUTS {
        return Ok(());
    }
    Err(Error::new(
        Code::LimitExceeded,
        format!("under a schema, a query may take a whole record at most {MOST_CUTS} times"),
    )
    .with_help("name the fields that you need"))
}

/// The paths of the schema's fields, as `Kind::Only` takes them.
pub(crate) fn paths(schema: &Schema) -> Vec<Vec<String>> {
    schema.fields().map(|field| field.path().to_vec()).collect()
}
