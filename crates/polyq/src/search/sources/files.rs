//! The files and notes that paths stand for. Small files are shared among the threads, and a large
//! one has them all to itself.

use std::fs::File;
use std::io::{self, Read, Seek};
use std::ops::ControlFlow::{self, Break, Continue};
use std::path::Path;

use polyq_formats::plumbing::is_compressed;
use polyq_formats::{Input, ReadOptions};

use super::notes::Members;
use crate::paths::{Listed, STANDARD_INPUT};
use crate::search::batch::Collector;
use crate::search::driver::Gathering;
use crate::search::ledger::Ledger;
use crate::search::place::Within;
use crate::search::setup::Driver;
use crate::search::steps::{Ends, Out, Step};
use crate::{Code, Error};

/// How many small files a thread takes at a time.
const BATCH: usize = 32;
/// The most bytes of a small file. All that comes of a batch is held until its turn.
const SMALL_BYTES: u64 = 128 << 10;

/// What a thread made of a file.
enum Turn<'d, 'l, P> {
    Step(Step<'d, P>),
    /// It is left to the calling thread.
    Large(&'l Path, File),
}

impl<'d> Driver<'d> {
    /// Runs the query on each input, or once on the records of all of them.
    pub(in crate::search) fn listed<C: Collector>(
        &self,
        listed: &[Listed],
        options: &ReadOptions,
        collector: &C,
        out: Out<'_, 'd, C::Part>,
    ) -> ControlFlow<()> {
        if !self.joins_inputs {
            return self.each_listed(listed, options, collector, out);
        }
        let mut gathering = Gathering::default();
        self.each_listed(listed, options, collector, &mut |step| self.gather(step, &mut gathering, out))?;
        self.finish(gathering, Within::Nowhere, collector, out)
    }

    fn each_listed<C: Collector>(
        &self,
        listed: &[Listed],
        options: &ReadOptions,
        collector: &C,
        out: Out<'_, 'd, C::Part>,
    ) -> ControlFlow<()> {
        let are_files = |left: &Listed, right: &Listed| path_of(left).and(path_of(right)).is_some();
        listed.chunk_by(are_files).try_for_each(|run| match &run[0] {
            Listed::Document(Some(_)) => self.files(run, options, collector, out),
            Listed::Document(None) => {
                out(Step::progress(STANDARD_INPUT, 0, None))?;
                let input = Input::pipe(io::stdin()).named(STANDARD_INPUT).options(options);
                self.text(input, self.threads, collector, out)
            }
            Listed::Notes { collection, members, this } => {
                let members = Members { notes: collection, members, this: *this };
                self.run(&members, self.mode_of_stream(), Within::Notes(&members), collector, out)
            }
            Listed::Problem(warning) if warning.is_warning() => out(Step::Warned(warning.clone())),
            Listed::Problem(error) => out(Step::Failed(error.clone(), Ends::Input)),
        })
    }

    fn files<'l, C: Collector>(
        &self,
        files: &'l [Listed],
        options: &ReadOptions,
        collector: &C,
        out: Out<'_, 'd, C::Part>,
    ) -> ControlFlow<()> {
        let work = |some: &'l [Listed]| {
            let (mut turns, mut ledger, mut bytes) = (Vec::new(), Ledger::new(self.limits), Vec::new());
            let _ = some.iter().filter_map(path_of).try_for_each(|path| {
                match File::open(path).and_then(|file| Ok((read_if_small(&file, &mut bytes)?, file))) {
                    Ok((true, _)) => {
                        let input = Input::bytes(&bytes).named(path.to_string_lossy()).options(options);
                        return self.text(input, 1, collector, &mut |step| {
                            let ends_search = match &step {
                                Step::Charged(cost, _) => !ledger.pays(*cost),
                                step => matches!(step, Step::Failed(_, Ends::Search)),
                            };
                            turns.push(Turn::Step(step));
                            if ends_search { Break(()) } else { Continue(()) }
                        });
                    }
                    Ok((false, file)) => turns.push(Turn::Large(path, file)),
                    Err(error) => turns.push(Turn::Step(Step::Failed(unopened(&error, path), Ends::Input))),
                }
                Continue(())
            });
            turns
        };
        let mut done = 0;
        self.in_order(files, BATCH, work, |turns| {
            turns.into_iter().try_for_each(|turn| match turn {
                Turn::Step(step) => out(step),
                Turn::Large(path, file) => {
                    let mut meter = Meter::of(path, &file);
                    out(meter.reading())?;
                    let input = Input::file(file).named(path.to_string_lossy()).options(options);
                    self.text(input, self.threads, collector, &mut |step| {
                        let starts_batch = matches!(step, Step::Findings(..));
                        out(step)?;
                        if starts_batch { out(meter.reading()) } else { Continue(()) }
                    })
                }
            })?;
            done = files.len().min(done + BATCH);
            out(Step::progress("files", done as u64, Some(files.len() as u64)))
        })
    }
}

fn path_of(listed: &Listed) -> Option<&Path> {
    if let Listed::Document(path) = listed { path.as_deref() } else { None }
}

/// Reads all of a small file into `bytes`, in one call to the system. Any other file is left at its start:
/// one that is compressed, however few bytes it has, or that is no longer of the length it claimed.
fn read_if_small(mut file: &File, bytes: &mut Vec<u8>) -> io::Result<bool> {
    let metadata = file.metadata()?;
    if !metadata.is_file() || metadata.len() > SMALL_BYTES {
        return Ok(false);
    }
    let length = metadata.len() as usize;
    bytes.resize(length + 1, 0);
    let is_whole = file.read(bytes).is_ok_and(|count| count == length);
    bytes.truncate(length);
    if !is_whole || is_compressed(bytes) {
        return file.rewind().map(|()| false);
    }
    Ok(true)
}

/// Tells how much of a file has been read, through a second handle that shares the reader's position.
struct Meter {
    name: String,
    file: Option<File>,
    length: Option<u64>,
}

impl Meter {
    fn of(path: &Path, file: &File) -> Self {
        let length =
            file.metadata().ok().filter(|metadata| metadata.is_file()).map(|metadata| metadata.len());
        Self {
            name: path.to_string_lossy().into_owned(),
            file: length.and_then(|_| file.try_clone().ok()),
            length,
        }
    }

    fn reading<'d, P>(&mut self) -> Step<'d, P> {
        let done = self.file.as_mut().and_then(|file| file.stream_position().ok());
        Step::progress(&self.name, done.unwrap_or(0), self.length)
    }
}

fn unopened(error: &io::Error, path: &Path) -> Error {
    let name = path.to_string_lossy();
    let problem = Error::new(Code::Io, format!("cannot open `{name}`: {}", error.kind())).in_file(&name);
    if name.starts_with(['=', '!', '<', '>', '&', '|', '{', '$']) || name.ends_with([',', ':', '}', ')']) {
        problem.with_help("if this is a part of the query, put the whole query in single quotes")
    } else {
        problem
    }
}
