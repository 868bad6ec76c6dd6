//! The scan of a collection of notes.

use std::sync::atomic::{AtomicUsize, Ordering};
use std::thread;

use polyq::{Data, Error, Fork, Host, Pointer, Result, Run};
use polyq_notes::Notes;

use super::{Going, Scan, Stop, Task, tests_records};
use crate::exit::Failure;
use crate::output::{Item, Rendered, Renderer};

/// How many notes a thread takes at a time.
const BATCH: usize = 32;
/// The most notes between two deliveries. The first rounds are shorter, for the sake of `--limit`.
const ROUND: usize = 4096;

/// The members whose files could be read.
pub(super) fn readable<'n>(notes: &'n Notes, members: &'n [usize]) -> impl Iterator<Item = usize> + 'n {
    members.iter().copied().filter(|&note| notes.problem(note).is_none_or(Error::is_warning))
}

/// What any thread needs to get the results of some notes.
struct Work<'w> {
    notes: &'w Notes,
    this: Option<usize>,
    at: Option<&'w Pointer>,
    selects: bool,
    renderer: &'w Renderer,
    fork: Fork<'w>,
}

/// The results of some notes, and the share of the run that has their warnings.
type Share<'w> = (Vec<Result<Rendered>>, Fork<'w>);

impl Scan<'_> {
    pub(super) fn notes(&mut self, notes: &Notes, members: &[usize]) -> Going {
        let this = self.input.this.as_ref().map(|path| notes.find(path)).transpose();
        let work = Work {
            notes,
            this: this.map_err(|error| Stop::Failure(Failure::usage(error)))?,
            at: self.input.at.as_ref(),
            selects: matches!(self.task, Task::Select { .. }),
            renderer: self.renderer,
            fork: self.run.fork(),
        };
        // A query that is no test of single records sees all the notes at once, once they are read.
        let at_once = work.selects && work.at.is_none() && !tests_records(self.query);
        self.report.progress.counting("notes", members.len());
        let (mut round, mut rest) = (BATCH, members);
        while let Some(some) = rest.split_off(..round.min(rest.len())).filter(|some| !some.is_empty()) {
            round = ROUND.min(4 * round);
            let shares = in_batches(some, self.input.threads(), |batch| {
                let batch: Vec<_> = readable(notes, batch).collect();
                work.share(batch.chunks(1).filter(|_| !at_once))
            });
            self.problems_of(notes, some)?;
            shares.into_iter().try_for_each(|share| self.deliver(share))?;
            self.report.progress.advance(some.len());
        }
        if at_once {
            self.deliver(work.share([&readable(notes, members).collect::<Vec<_>>()[..]]))
        } else {
            Ok(())
        }
    }

    fn deliver(&mut self, (results, fork): Share<'_>) -> Going {
        self.run.join(fork);
        results.into_iter().try_for_each(|result| self.report.outcome(result))
    }

    pub(super) fn problems_of(&mut self, notes: &Notes, members: &[usize]) -> Going {
        members
            .iter()
            .filter_map(|&note| notes.problem(note))
            .try_for_each(|problem| self.report.problem(problem))
    }
}

impl<'w> Work<'w> {
    /// Runs the query on each group of notes.
    fn share<'g>(&self, groups: impl IntoIterator<Item = &'g [usize]>) -> Share<'w> {
        let run = self.fork.clone().run().in_notes(self.notes, self.this);
        let (mut run, mut results) = (self.at.into_iter().fold(run, Run::at), Vec::new());
        for group in groups {
            let only = if let [only] = group { Some(*only) } else { None };
            match self.values(&mut run, group, only) {
                Ok(values) => results.extend(values.iter().map(|(note, data)| {
                    self.renderer.render(&Item::Data {
                        data,
                        is_note: note.is_some(),
                        file: &self.file(note.or(only)),
                    })
                })),
                Err(error) => {
                    let runs_away = error.code() == polyq::Code::LimitExceeded;
                    results.push(Err(error.with_help(format!("the input was {}", self.file(only)))));
                    if runs_away {
                        break;
                    }
                }
            }
        }
        (results, run.into_fork())
    }

    /// Each result, with its note if it is one.
    fn values(
        &self,
        run: &mut Run<'_>,
        group: &[usize],
        only: Option<usize>,
    ) -> Result<Vec<(Option<usize>, Data)>> {
        let plain = |value: polyq::Value<'_, &Data>| (None, value.to_data());
        match (only, self.at, self.selects) {
            // Below a pointer there are no notes, only values.
            (Some(note), Some(_), true) => {
                Ok(run.select(&self.notes.front_matter(note))?.into_iter().map(plain).collect())
            }
            (Some(note), Some(_), false) => Ok(vec![plain(run.eval(&self.notes.front_matter(note))?)]),
            (Some(note), None, false) => Ok(vec![(None, run.eval_note(note)?)]),
            _ => Ok(run.select_notes(group)?.into_iter().map(|found| (found.note, found.value)).collect()),
        }
    }

    fn file(&self, note: Option<usize>) -> String {
        match note.map(|note| (note, self.notes.file_path(note))) {
            Some((_, Some(file))) => file.to_string_lossy().into_owned(),
            Some((note, None)) => self.notes.path(note).to_string(),
            None => "the notes".to_owned(),
        }
    }
}

/// What `work` makes of each batch of `notes`, in order.
fn in_batches<T: Send>(notes: &[usize], threads: usize, work: impl Fn(&[usize]) -> T + Sync) -> Vec<T> {
    let next = AtomicUsize::new(0);
    let drain = || {
        let places = std::iter::repeat_with(|| next.fetch_add(1, Ordering::Relaxed));
        places.map_while(|place| Some((place, work(notes.chunks(BATCH).nth(place)?)))).collect::<Vec<_>>()
    };
    let mut made = thread::scope(|scope| {
        let helpers = (1..threads.min(notes.len().div_ceil(BATCH)))
            .map(|_| thread::Builder::new().spawn_scoped(scope, drain));
        let helpers: Vec<_> = helpers.flatten().collect();
        let mut made = drain();
        for helper in helpers {
            made.extend(helper.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)));
        }
        made
    });
    made.sort_unstable_by_key(|(place, _)| *place);
    made.into_iter().map(|(_, made)| made).collect()
}
