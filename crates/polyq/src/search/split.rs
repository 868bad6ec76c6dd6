//! Divides a query into what can be done to each record alone, and what needs them all.

use polyq_core::Reads;
use polyq_ir::{Axis, Expr, Kind, Program, Selection, Span, Truthiness};

use crate::Query;

/// On a list, the query gives what `rest` gives on the survivors of `test` and then `each`.
#[derive(Clone, Debug)]
pub(super) struct Split {
    pub(super) test: Test,
    pub(super) each: Each,
    pub(super) rest: Option<Query>,
    /// What `test` reads of a record, or without one what `each` reads.
    pub(super) reads: Reads,
    /// Whether the query finds nothing in a value that is no list.
    pub(super) needs_list: bool,
}

#[derive(Clone, Debug)]
pub(super) enum Test {
    None,
    /// The query itself.
    Whole,
    Part(Query),
}

/// What becomes of a record that passes the test.
#[derive(Clone, Debug)]
pub(super) enum Each {
    Kept,
    KeptUnlessNull,
    /// What this selects in a list of only that record.
    Replaced(Query),
}

impl Split {
    /// `None` if the query starts with something that needs all records.
    pub(super) fn of(query: &Query) -> Option<Self> {
        let program = query.program();
        if program.selection() == Selection::Records {
            let reads = Reads::of(program);
            return Some(Self { test: Test::Whole, each: Each::Kept, rest: None, reads, needs_list: false });
        }
        let stages = program.root().stages();
        let (leading, rest) =
            stages.split_at(stages.iter().take_while(|stage| goes_item_by_item(stage)).count());
        // A formula sees the whole document.
        let first = leading.first().filter(|_| program.formulas().is_empty())?;
        let part = |stages: &[Expr], truthiness| {
            let program = Program::new(
                Expr::pipe(stages.to_vec(), program.root().span()),
                Selection::Items,
                truthiness,
            );
            Query::assemble(program, query.0.options.clone(), query.0.sources.clone(), None).ok()
        };
        let reads_of = |expr: &Expr| Reads::of(&Program::filter(expr.clone()));
        let (test, reads, each) = match first.kind() {
            Kind::Filter { test, truthiness } => {
                (Test::Part(part(std::slice::from_ref(test), *truthiness)?), reads_of(test), &leading[1..])
            }
            _ if matches!(leading, [only] if drops_nulls(only)) => {
                (Test::None, reads_of(&Expr::literal(true, Span::default())), leading)
            }
            Kind::Each(operand) => (Test::None, reads_of(operand), leading),
            _ => (Test::None, Reads::ALL, leading),
        };
        let each = match each {
            [] => Each::Kept,
            [only] if drops_nulls(only) => Each::KeptUnlessNull,
            stages => Each::Replaced(part(stages, Truthiness::default())?),
        };
        let rest = if rest.is_empty() { None } else { Some(part(rest, program.truthiness())?) };
        Some(Self { test, each, rest, reads, needs_list: !matches!(first.kind(), Kind::Elements(_)) })
    }
}

/// Whether what a stage makes of a list is what it makes of each item alone, joined.
fn goes_item_by_item(stage: &Expr) -> bool {
    match stage.kind() {
        Kind::Filter { .. } | Kind::Each(_) | Kind::Flatten => true,
        // Only a second hop can lead from one item to another: any later one starts further down.
        Kind::Elements(routes) => routes
            .iter()
            .all(|route| route.get(1).is_none_or(|hop| matches!(hop.axis, Axis::Child | Axis::Descendant))),
        _ => false,
    }
}

fn drops_nulls(stage: &Expr) -> bool {
    matches!(stage.kind(), Kind::Each(operand) if operand.is_current())
}
