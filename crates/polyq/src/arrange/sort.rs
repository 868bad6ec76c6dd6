//! A stable sort. With a limit it holds only the best results so far.

use std::cmp::Ordering;
use std::sync::{Mutex, PoisonError};

use super::order::Rank;
use super::{Arranged, Presenter};
use crate::Result;
use crate::search::{Collector, Found, Runs};

pub(crate) struct Sorter<'s, T> {
    arranged: &'s Arranged,
    presenter: &'s Presenter<'s, T>,
    /// The bar of all that was merged, with which each later batch starts.
    bar: Mutex<Option<Vec<Rank>>>,
}

/// Results in the order that they came in, after some that are sorted.
pub(crate) struct Ranking<T> {
    /// A failure to present a result counts only if that result is among the last that are left.
    rows: Vec<(Vec<Rank>, Result<T>)>,
    /// The keys of the last result within the limit. A later one must beat them.
    bar: Option<Vec<Rank>>,
    /// Room for the keys of the next result, most of which never become a row.
    next: Vec<Rank>,
}

impl<T> Default for Ranking<T> {
    fn default() -> Self {
        Self { rows: Vec::new(), bar: None, next: Vec::new() }
    }
}

impl<'s, T> Sorter<'s, T> {
    /// `None` if there is no sort key.
    pub(crate) fn of(arranged: &'s Arranged, presenter: &'s Presenter<'s, T>) -> Option<Self> {
        (!arranged.sort.is_empty()).then(|| Self { arranged, presenter, bar: Mutex::default() })
    }

    /// Adds the results of a batch to those before it.
    pub(crate) fn merge(&self, ranking: &mut Ranking<T>, part: Ranking<T>) {
        ranking.rows.extend(part.rows);
        if self.trim(ranking) {
            self.bar.lock().unwrap_or_else(PoisonError::into_inner).clone_from(&ranking.bar);
        }
    }

    pub(crate) fn finish(&self, mut ranking: Ranking<T>) -> impl Iterator<Item = Result<T>> + use<T> {
        ranking.rows.sort_by(|left, right| self.compare(&left.0, &right.0));
        ranking.rows.into_iter().map(|(_, made)| made)
    }

    /// Drops the rows beyond the limit, once they are as many as those within it. Says whether it did.
    fn trim(&self, ranking: &mut Ranking<T>) -> bool {
        let Some(end) = self.arranged.page().end().filter(|&end| ranking.rows.len() / 2 >= end) else {
            return false;
        };
        ranking.rows.sort_by(|left, right| self.compare(&left.0, &right.0));
        ranking.rows.truncate(end);
        ranking.bar = ranking.rows.last().map(|(keys, _)| keys.clone());
        true
    }

    #[inline]
    fn compare(&self, left: &[Rank], right: &[Rank]) -> Ordering {
        let pairs = self.arranged.sort.iter().zip(left.iter().zip(right));
        let mut orderings = pairs.map(|((_, order), (left, right))| order.compare(left, right));
        orderings.find(|ordering| ordering.is_ne()).unwrap_or(Ordering::Equal)
    }
}

impl<T: Send> Collector for Sorter<'_, T> {
    type Part = Ranking<T>;

    fn start(&self) -> Ranking<T> {
        Ranking { bar: self.bar.lock().unwrap_or_else(PoisonError::into_inner).clone(), ..Ranking::default() }
    }

    fn add(&self, part: &mut Ranking<T>, found: &Found<'_>, runs: &mut Runs<'_, '_>) -> Result<()> {
        part.next.clear();
        part.next.reserve_exact(self.arranged.sort.len());
        for &(key, order) in &self.arranged.sort {
            let key = &self.arranged.keys[key];
            let value = key.of(found, runs)?;
            part.next.push(order.rank(&value, key.run(runs)));
        }
        if part.bar.as_ref().is_none_or(|bar| self.compare(&part.next, bar).is_lt()) {
            part.rows.push((std::mem::take(&mut part.next), self.presenter.present(found, runs)));
            self.trim(part);
        }
        Ok(())
    }
}
