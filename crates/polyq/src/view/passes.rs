//! The searches that one run of a saved query makes, and the problems that they meet.

use std::ops::ControlFlow;
use std::sync::Arc;

use polyq_formats::ReadOptions;
use polyq_notes::Notes;

use super::plan::Key;
use crate::arrange::{KeySource, Order};
use crate::paths::Listed;
use crate::{Arrangement, Data, Error, Event, Found, Listing, Query, Result, Run, Value};

pub(super) struct Passes {
    pub(super) collection: Arc<Notes>,
    pub(super) this: Option<usize>,
    pub(super) problems: Vec<Error>,
}

/// A value that borrows nothing, and may be a date, a duration or a link.
pub(super) type Owned = Value<'static, &'static Data>;

/// A note, and the values of the keys that were asked for.
pub(super) struct Row {
    pub(super) note: usize,
    pub(super) values: Vec<Owned>,
}

impl Passes {
    /// A run that reads the values of `key` as the search did.
    pub(super) fn run<'r>(&'r self, key: &'r Key) -> Run<'r> {
        key.query.run().in_shared_notes(&*self.collection, self.this)
    }

    /// The `notes` that `filter` selects, sorted. With `explains`, a field that no note has gets a warning.
    pub(super) fn search(
        &mut self,
        filter: &Query,
        notes: &[usize],
        sort: &[(Key, Order)],
        keys: &[&Key],
        explains: bool,
    ) -> Result<Vec<Row>> {
        let source = |key: &Key| KeySource::Query(key.name.clone(), key.query.clone());
        let sorted = sort
            .iter()
            .fold(Arrangement::default(), |so_far, (key, order)| so_far.sort_with(source(key), *order));
        // The columns are named by number, as a view may show one property twice.
        let columns = keys.iter().enumerate();
        let arrangement =
            columns.fold(sorted, |so_far, (index, key)| so_far.column_with(index.to_string(), source(key)));
        let listed =
            Listed::Notes { collection: self.collection.clone(), members: notes.to_vec(), this: self.this };
        let listing = Listing { listed: vec![listed], options: ReadOptions::default() };

        let row = |found: &Found<'_>| {
            let values = found
                .fields_read()
                .members()
                .take(keys.len())
                .map(|(_, value)| Run::detach(&value))
                .collect();
            Ok(found.place.note.map(|note| Row { note, values }))
        };
        let (mut search, mut rows) =
            (filter.search().explain_empty(explains).arrange(&arrangement)?, Vec::new());
        let outcome = search.select_in(&listing, row, |event| {
            match event {
                Event::Found(row) => rows.extend(row),
                Event::Failed(problem) | Event::Warned(problem) => self.problems.push(problem),
                _ => {}
            }
            ControlFlow::Continue(())
        });
        self.problems.extend(search.warnings());
        outcome.map(|()| rows)
    }
}
