//! Testing records one at a time.

use polyq_core::Reads;
use polyq_ir::Selection;

use crate::{Document, Query, Result, Run};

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
        self.keep(records, |_, run, record| run.matches(*record))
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

    /// The records of which `passes` says so, given the test and one run of it.
    pub(crate) fn keep<T>(
        &self,
        records: impl IntoIterator<Item = T>,
        passes: impl Fn(&Self, &mut Run<'_>, &T) -> Result<bool>,
    ) -> impl Iterator<Item = Result<T>> {
        let test = self.record_test();
        let kept = test.ok().map(move |test| {
            let mut run = test.0.plan.run_quietly();
            records.into_iter().filter_map(move |record| {
                passes(test, &mut run, &record).map(|passes| passes.then_some(record)).transpose()
            })
        });
        test.err().cloned().map(Err).into_iter().chain(kept.into_iter().flatten())
    }

    fn record_test(&self) -> Result<&Self, &crate::Error> {
        if self.0.program.selection() == Selection::Records {
            return Ok(self);
        }
        self.0.filter.get_or_init(|| self.to_filter()).as_ref()
    }
}
