//! The records of a text that was parsed whole.

use std::ops::ControlFlow::{self, Continue};

use polyq_formats::Handle;
use polyq_formats::plumbing::Broken;

use crate::search::batch::{Collector, Record};
use crate::search::driver::{Pass, RecordSource};
use crate::search::place::Within;
use crate::search::steps::{Out, deliver};

/// How many values make a batch, so that a caller who has enough can stop early.
const BATCH: usize = 1024;

pub(super) struct Whole<'p> {
    /// The documents; or with `are_items`, the items of the one list.
    pub(super) values: Vec<Handle<'p>>,
    pub(super) are_items: bool,
    /// Each comes after as many of the values as it says.
    pub(super) broken: Vec<Broken>,
    pub(super) within: Within<'p>,
}

impl RecordSource for Whole<'_> {
    fn scan<'d, C: Collector>(self, pass: Pass<'_, 'd, C>, out: Out<'_, 'd, C::Part>) -> ControlFlow<()> {
        let mut broken = self.broken.into_iter().peekable();
        let count = self.values.len();
        // One more turn than there are values, for the faults after the last.
        for first in (0..=count).step_by(BATCH) {
            let mut batch = pass.batch(self.within);
            let flow = (first..=count).take(BATCH).try_for_each(|index| {
                while let Some(fault) = broken.next_if(|fault| fault.after <= index || index == count) {
                    batch.problem(fault.error, self.within)?;
                }
                match self.values.get(index).map(|&value| Record::new(value, self.within, false)) {
                    Some(item) if self.are_items => batch.record(item),
                    Some(document) => batch.document(document),
                    None => Continue(()),
                }
            });
            deliver(batch.finish(), out)?;
            flow?;
        }
        Continue(())
    }
}
