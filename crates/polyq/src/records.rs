//! Testing records one at a time.

use polyq_core::Reads;
use polyq_ir::Selection;

use crate::{Document, Error, Query, Result, Run};

/// Working on records one at a time, whatever the dialect.
impl Query {
    /// The records that pass the query, taken as a [test of one record](Self::to_filter). They
    /// share one step budget and one reading of the clock.
    ///
    /// ```
    /// use polyq::{Dialect, Query};
    /// use serde_json::json;
    ///
    /// let rows = [json!({"n": 1}), json!({"n": 5}), json!({"n": 9})];
    /// let query = Query::parse(Dialect::Kql, "top() > [n > 2]")?;
    /// assert_eq!(query.filter(&rows).next().transpose()?, Some(&rows[1]));
    /// # Ok::<(), polyq::Error>(())
    /// ```
    ///
    /// A record that the query fails on gives an `Err` in its place. If the query is no test of one
    /// record, the only item is the error of [`Self::to_filter`].
    pub fn filter<'a, D: Document<'a> + Copy>(
        &self,
        records: impl IntoIterator<Item = D>,
    ) -> impl Iterator<Item = Result<D>> {
        Kept::new(self, records.into_iter(), |_, run, record| run.matches(*record))
    }

    /// The fields of a record that it reads, each as the keys that lead to it. It may read anything
    /// below these, and reads nothing else. An empty path means the whole record.
    ///
    /// Lists add no key: `items[0].sku` reads `["items", "sku"]`. For a query that selects whole
    /// records, these are the fields that decide which.
    ///
    /// ```
    /// use polyq::{Dialect, Query};
    ///
    /// let query = Query::parse(Dialect::Expr, "owner.id == 7 && tags[0] == 'bug'")?;
    /// assert_eq!(query.fields(), [vec!["owner", "id"], vec!["tags"]]);
    /// # Ok::<(), polyq::Error>(())
    /// ```
    pub fn fields(&self) -> Vec<Vec<String>> {
        let reads = Reads::of(&self.record_test().unwrap_or(self).0.program);
        reads.paths().into_iter().map(|path| path.into_iter().map(str::to_owned).collect()).collect()
    }

    fn record_test(&self) -> Result<&Self, &Error> {
        if self.0.program.selection() == Selection::Records {
            return Ok(self);
        }
        self.0.filter.get_or_init(|| self.to_filter()).as_ref()
    }
}

/// Decides on one record, given the test and a run of it.
type Passes<T> = fn(&Query, &mut Run<'_>, &T) -> Result<bool>;

/// The records that pass a query. A struct, because the compiler cannot prove that a chain of
/// closures over borrowed records is `Send` across an `.await`.
pub(crate) struct Kept<'q, I, T> {
    /// The test and its run, or else why there is no test, until that was reported.
    state: Result<(&'q Query, Run<'q>), Option<Error>>,
    records: I,
    passes: Passes<T>,
}

impl<'q, I: Iterator<Item = T>, T> Kept<'q, I, T> {
    pub(crate) fn new(query: &'q Query, records: I, passes: Passes<T>) -> Self {
        let state = query.record_test().map(|test| (test, test.0.plan.run_quietly()));
        Self { state: state.map_err(|error| Some(error.clone())), records, passes }
    }
}

impl<I: Iterator<Item = T>, T> Iterator for Kept<'_, I, T> {
    type Item = Result<T>;

    fn next(&mut self) -> Option<Result<T>> {
        match &mut self.state {
            Ok((test, run)) => self.records.find_map(|record| {
                (self.passes)(test, run, &record).map(|passes| passes.then_some(record)).transpose()
            }),
            Err(error) => error.take().map(Err),
        }
    }
}
