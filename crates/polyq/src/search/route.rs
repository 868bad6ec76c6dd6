//! Divides a query into the stages that run on each record alone, and the rest that needs them all.

use polyq_ir::{Axis, Expr, Kind, Program, Selection, Step, Truthiness};

use super::usage::{Usage, reads_an_item_as_list};
use crate::Query;

/// Each stage is compiled by itself, so the stages of a longer chain stay in the rest.
const MOST_STAGES: usize = 16;

/// On a list of records, a query gives what `rest` gives on the values that come out of `stages`.
#[derive(Debug)]
pub(super) struct Route {
    pub(super) input: Wants,
    /// Whether it takes a document's records as a filter does, also the nodes of KDL.
    pub(super) takes_records: bool,
    /// Whether a list in a stream is a page of records. If not, it is one record.
    pub(super) has_pages: bool,
    /// The keys that lead to the list in each document, as in `items[?open]`.
    pub(super) prefix: Vec<String>,
    pub(super) stages: Vec<Stage>,
    pub(super) rest: Option<Query>,
}

/// What `select` gives a query to run on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Wants {
    /// Each record, since the query is a test of one.
    EachRecord,
    /// The list of all records. A lone document that is no list is a list of one.
    List,
    /// The list of all records, or a lone document as it is.
    ListOrDocument,
    /// Each document, since the query starts with a field.
    EachDocument,
}

/// One thing that is done to each value.
#[derive(Debug)]
pub(super) enum Stage {
    /// Keeps it if the query holds of it.
    Test(Query),
    /// Replaces it by the query's value on it, unless that is null.
    Map(Query),
    DropNull,
    /// Replaces a list by its items.
    Flatten,
    /// Replaces it by the elements that the query selects in a list of only this value.
    Elements(Query),
}

impl Route {
    pub(super) fn of(query: &Query) -> Self {
        // What a schema adds to the program says nothing of the input that its author had in mind.
        let (program, written) = (query.program(), query.0.written());
        let usage = Usage::of(written.formulas().values().chain([written.root()]));
        let starts_with_records = program.root().stages().first().map(Expr::kind) == Some(&Kind::Records);
        let whole = |input, has_pages| Self {
            input,
            takes_records: starts_with_records || input == Wants::EachRecord,
            has_pages,
            prefix: Vec::new(),
            stages: Vec::new(),
            rest: Some(query.clone()),
        };
        if program.selection() == Selection::Records {
            let stages = vec![Stage::Test(query.clone())];
            return Self { stages, rest: None, ..whole(Wants::EachRecord, !usage.takes_lists()) };
        }
        let input = match usage {
            _ if starts_with_records => Wants::List,
            Usage { as_list: true, as_object: false, .. } => Wants::List,
            Usage { as_list: true, .. } | Usage { as_either: true, as_object: false, .. } => {
                Wants::ListOrDocument
            }
            _ => Wants::EachDocument,
        };
        let whole = whole(input, !reads_an_item_as_list(written.root()));
        match split(query) {
            Some((prefix, stages, rest)) => Self { prefix, stages, rest, ..whole },
            None => whole,
        }
    }
}

impl Stage {
    pub(super) fn query(&self) -> Option<&Query> {
        match self {
            Self::Test(query) | Self::Map(query) | Self::Elements(query) => Some(query),
            Self::DropNull | Self::Flatten => None,
        }
    }
}

/// The prefix, the stages and the rest. `None` if no stage can run on single records.
fn split(query: &Query) -> Option<(Vec<String>, Vec<Stage>, Option<Query>)> {
    let program = query.program();
    // A formula or `$` sees the whole document, from anywhere in the query.
    if program.root().reads_root() {
        return None;
    }
    let part = |exprs: &[Expr], truthiness| {
        let root = Expr::pipe(exprs.to_vec(), program.root().span());
        query.with_program(Program::new(root, Selection::Items, truthiness)).ok()
    };
    let all = program.root().stages();
    let prefix = all.first().and_then(keys_of).unwrap_or_default();
    let all = &all[usize::from(!prefix.is_empty())..];
    let stage_of = |expr: &Expr| {
        let alone = |expr, truthiness| part(std::slice::from_ref(expr), truthiness);
        Some(match expr.kind() {
            Kind::Filter { test, truthiness } => Stage::Test(alone(test, *truthiness)?),
            Kind::Each(each) if each.is_current() => Stage::DropNull,
            Kind::Each(each) => Stage::Map(alone(each, Truthiness::default())?),
            Kind::Flatten => Stage::Flatten,
            // Only a second hop can lead from one record to another: any later one starts further down.
            Kind::Elements(routes)
                if routes.iter().filter_map(|route| route.get(1)).all(|hop| goes_down(hop.axis)) =>
            {
                Stage::Elements(alone(expr, Truthiness::default())?)
            }
            _ => return None,
        })
    };
    let stages: Vec<_> = all.iter().take(MOST_STAGES).map_while(stage_of).collect();
    let rest = match &all[stages.len()..] {
        [] => None,
        rest => Some(part(rest, program.truthiness())?),
    };
    (!stages.is_empty()).then_some((prefix, stages, rest))
}

fn goes_down(axis: Axis) -> bool {
    matches!(axis, Axis::Child | Axis::Descendant)
}

/// The keys of a path that has no other steps.
fn keys_of(expr: &Expr) -> Option<Vec<String>> {
    let key = |step: &Step| if let Step::Key(key) = step { Some(key.clone()) } else { None };
    expr.as_path()?.iter().map(key).collect()
}
