//! The scan of a collection of notes.

use std::path::Path;

use polyq::{Data, Dialect, Error, Host, NoteMatch, Pointer, Query, Result, Run};
use polyq_core::Fork;
use polyq_notes::{Notes, in_batches};

use super::{Going, Scan, Stop, Task, tests_records};
use crate::exit::Failure;
use crate::output::{Item, Rendered, Renderer};

/// How many notes a thread takes at a time.
const BATCH: usize = 32;
/// The most notes between two deliveries. The first rounds are shorter, for the sake of `--limit`.
const ROUND: usize = 4096;

/// The members whose files could be read.
fn readable<'n>(notes: &'n Notes, members: &'n [usize]) -> impl Iterator<Item = usize> + 'n {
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

/// A result, and the note that it is or comes from.
struct Hit {
    data: Data,
    is_note: bool,
    within: Option<usize>,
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
            let shares = in_batches(some.len(), BATCH, self.input.threads(), |batch| {
                let batch: Vec<_> = readable(notes, &some[batch]).collect();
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

    /// Adds the front matter of each note to `records`, or with `--at` the records there.
    pub(super) fn gather_notes(
        &mut self,
        notes: &Notes,
        members: &[usize],
        records: &mut Vec<Data>,
    ) -> Going {
        self.problems_of(notes, members)?;
        let Some(at) = &self.input.at else {
            records.extend(readable(notes, members).map(|note| notes.front_matter(note)));
            return Ok(());
        };
        let everything = Query::parse_with(Dialect::JsonFilter, "{}", self.query.options())
            .map_err(|error| Stop::Failure(Failure::usage(error)))?;
        for note in readable(notes, members) {
            match everything.run().at(at).select(&notes.front_matter(note)) {
                Ok(found) => records.extend(found.iter().map(polyq::Value::to_data)),
                Err(error) => self.report.problem(&on_input(error, notes, Some(note)))?,
            }
        }
        Ok(())
    }

    fn deliver(&mut self, (results, fork): Share<'_>) -> Going {
        self.run.join(fork);
        results.into_iter().try_for_each(|result| self.report.outcome(result))
    }

    fn problems_of(&mut self, notes: &Notes, members: &[usize]) -> Going {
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
                Ok(values) => results.extend(values.iter().map(|Hit { data, is_note, within }| {
                    self.renderer.render(&Item::Data {
                        data,
                        is_note: *is_note,
                        file: &file(self.notes, within.or(only)),
                    })
                })),
                Err(error) => {
                    let runs_away = error.code() == polyq::Code::LimitExceeded;
                    results.push(Err(on_input(error, self.notes, only)));
                    if runs_away {
                        break;
                    }
                }
            }
        }
        (results, run.into_fork())
    }

    fn values(&self, run: &mut Run<'_>, group: &[usize], only: Option<usize>) -> Result<Vec<Hit>> {
        let plain =
            |value: polyq::Value<'_, &Data>| Hit { data: value.to_data(), is_note: false, within: only };
        let hit =
            |found: NoteMatch| Hit { is_note: found.note.is_some(), within: found.within, data: found.value };
        match (only, self.at, self.selects) {
            // Below a pointer there are no notes, only values.
            (Some(note), Some(_), true) => {
                Ok(run.select(&self.notes.front_matter(note))?.into_iter().map(plain).collect())
            }
            (Some(note), Some(_), false) => Ok(vec![plain(run.eval(&self.notes.front_matter(note))?)]),
            (Some(note), None, false) => {
                Ok(vec![Hit { data: run.eval_note(note)?, is_note: false, within: only }])
            }
            _ => Ok(run.select_notes(group)?.into_iter().map(hit).collect()),
        }
    }
}

/// The file of a note, or without one the root of the collection.
fn file(notes: &Notes, note: Option<usize>) -> String {
    let root = || {
        let depth = (notes.count() > 0).then(|| notes.path(0).split('/').count())?;
        notes.file_path(0)?.ancestors().nth(depth)
    };
    let path = note.map_or_else(root, |note| notes.file_path(note)).map(Path::to_string_lossy);
    path.map(Into::into).or_else(|| Some(notes.path(note?).to_string())).unwrap_or_else(|| ".".to_owned())
}

/// Says what the query was running on when it failed.
fn on_input(error: Error, notes: &Notes, note: Option<usize>) -> Error {
    let file = file(notes, note);
    error.with_help(format!("the input was {file}")).on_input(&file, 1)
}
