//! The notes of a collection as records.

use std::ops::ControlFlow::{self, Continue};

use polyq_notes::Notes;

use crate::search::batch::{Collector, Record};
use crate::search::driver::{Pass, RecordSource};
use crate::search::place::{Collection, Within};
use crate::search::steps::{Out, Step, deliver};
use crate::{Data, Error, Host};

/// How many notes a thread takes at a time.
const BATCH: usize = 32;

/// Some notes of a collection, which make one stream.
#[derive(Debug)]
pub(super) struct Members<'n> {
    pub(super) notes: &'n Notes,
    pub(super) members: &'n [usize],
    pub(super) this: Option<usize>,
}

impl Collection for Members<'_> {
    fn host(&self) -> &dyn Host {
        self.notes
    }

    fn this(&self) -> Option<usize> {
        self.this
    }

    fn file(&self, note: Option<usize>) -> String {
        crate::paths::file_name(self.notes, note)
    }

    fn printing_warnings(&self, note: usize, printed: &Data) -> Vec<Error> {
        self.notes.printing_warnings(note, printed)
    }
}

impl RecordSource for &Members<'_> {
    fn scan<'d, C: Collector>(self, pass: Pass<'_, 'd, C>, out: Out<'_, 'd, C::Part>) -> ControlFlow<()> {
        let within = Within::Notes(self);
        let work = |some: &[usize]| {
            let mut batch = pass.batch(within);
            let _ = some.iter().try_for_each(|&note| {
                let problem = self.notes.problem(note);
                problem.into_iter().try_for_each(|problem| batch.problem(problem.clone(), within))?;
                let is_readable = problem.is_none_or(Error::is_warning);
                if is_readable { batch.document(Record::note(self, note)) } else { Continue(()) }
            });
            batch.finish()
        };
        let (total, mut done) = (self.members.len(), 0);
        pass.driver.in_order(self.members, BATCH, work, |steps| {
            done = total.min(done + BATCH);
            deliver(steps, out)?;
            out(Step::progress("notes", done as u64, Some(total as u64)))
        })
    }
}
