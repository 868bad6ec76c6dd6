//! A search through files, folders and notes.

use std::ops::ControlFlow;
use std::sync::Arc;

use polyq_formats::ReadOptions;
use polyq_notes::Notes;

use super::call::Inputs;
use super::route::Wants;
use super::{Call, Event, Found, Search};
use crate::paths::{Listed, warnings_after_run};
use crate::{Data, Paths, Result};

/// The inputs that [`Paths`] stand for, ready to be searched. [`Search::list`] makes one.
#[derive(Debug)]
pub struct Listing {
    pub(crate) listed: Vec<Listed>,
    pub(crate) options: ReadOptions,
}

impl Listing {
    /// Some notes of a collection that is open already. The query calls the note `this` by that name.
    /// Numbers that the collection does not have are left out.
    pub fn of_notes(
        collection: Arc<Notes>,
        notes: impl IntoIterator<Item = usize>,
        this: Option<usize>,
    ) -> Self {
        let members = notes.into_iter().filter(|&note| note < crate::Host::count(&*collection)).collect();
        Self { listed: vec![Listed::Notes { collection, members, this }], options: ReadOptions::default() }
    }
}

impl Search<'_> {
    /// Finds the files and notes that `paths` stand for. What cannot be listed is reported when the
    /// listing is searched.
    ///
    /// ```
    /// use polyq::{Dialect, Paths, Query};
    ///
    /// let folder = tempfile::tempdir()?;
    /// std::fs::write(folder.path().join("a.yaml"), "size: 3")?;
    /// std::fs::write(folder.path().join("b.md"), "---\nsize: 4\n---\n")?;
    ///
    /// let query = Query::parse(Dialect::JmesPath, "[?size > `2`].size")?;
    /// let mut search = query.search();
    /// let listing = search.list(&Paths::new([folder.path()]))?;
    /// assert_eq!(search.collect_in(&listing)?, [3.into(), 4.into()]);
    /// # Ok::<(), polyq::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If `paths` names a note as `this` that is not there.
    pub fn list(&self, paths: &Paths) -> Result<Listing> {
        let needs_all_notes = self.slurp || self.route.input != Wants::EachRecord;
        Ok(Listing {
            listed: paths.list(self.query, needs_all_notes)?,
            options: paths.read_options().clone(),
        })
    }

    /// As [`Self::select`], on each input in turn. The notes of a collection are one stream. A file
    /// that fails is an [`Event::Failed`], and the others are still searched.
    ///
    /// # Errors
    ///
    /// `limit-exceeded` for a query that runs away, as it would do so again on the next input.
    pub fn select_in<T: Send>(
        &mut self,
        listing: &Listing,
        convert: impl Fn(&Found<'_>) -> Result<T> + Sync,
        mut receive: impl FnMut(Event<T>) -> ControlFlow<()>,
    ) -> Result<()> {
        self.in_listing(listing, |search, inputs| search.call(Call::Select, inputs, &convert, &mut receive))
    }

    /// As [`Self::eval`], on each input in turn; with [`slurp`](Self::slurp), once on the records of all.
    ///
    /// # Errors
    ///
    /// As [`Self::select_in`].
    pub fn eval_in<T: Send>(
        &mut self,
        listing: &Listing,
        convert: impl Fn(&Found<'_>) -> Result<T> + Sync,
        mut receive: impl FnMut(Event<T>) -> ControlFlow<()>,
    ) -> Result<()> {
        self.in_listing(listing, |search, inputs| {
            search.call(search.evaluation(), inputs, &convert, &mut receive)
        })
    }

    /// Copies of all the matches in all the inputs.
    ///
    /// # Errors
    ///
    /// As [`Self::collect`].
    pub fn collect_in(&mut self, listing: &Listing) -> Result<Vec<Data>> {
        self.in_listing(listing, Self::collect_from)
    }

    fn in_listing<T>(&mut self, listing: &Listing, call: impl FnOnce(&mut Self, Inputs<'_>) -> T) -> T {
        let outcome = call(self, Inputs::Listed(&listing.listed, &listing.options));
        self.later_warnings.extend(warnings_after_run(&listing.listed));
        outcome
    }
}
