//! Cuts an input into chunks, and has them read here or by workers.
//!
//! Where a record starts is certain only after reading all before it. So the first chunks are read
//! in turn, which shows what lies between records, and later ones are cut where that is seen again.
//! A chunk that ends exactly between records proves that the next began there. If one does not,
//! what was made of those after it is thrown away, and reading goes on in turn for a while.

use std::ops::ControlFlow::{self, Break, Continue};
use std::thread::Scope;

use polyq_core::Reads;
use polyq_ir::{Error, Limits, Position, Result};

use super::boundary::Boundary;
use super::chunk::{Chunk, End, Plan, Start};
use super::feed::{Buffer, CHUNK_BYTES, Feed};
use super::reader::Reader;
use super::workers::Workers;
use crate::encoding::lenient_text;
use crate::json::{Place, Rules, Shape, Wanted};
use crate::reading::Reading;
use crate::{Format, yaml};

/// What is made of a chunk grows with its records, so where they are tiny it has fewer bytes.
const CHUNK_RECORDS: usize = 4096;
/// An input of no more chunks than this is not worth a thread.
const UNSHARED_CHUNKS: usize = 4;
/// More threads than this would outrun the one that reads, and break the bound on memory.
const MOST_THREADS: usize = 16;

/// How to go through the records of an input. JSON is read a record at a time, YAML a document at a time,
/// and TOML and KDL whole.
///
/// ```
/// use std::ops::ControlFlow;
///
/// use polyq_formats::Input;
/// use polyq_formats::plumbing::{Chunk, Delivery, Reader, Scan, Shape};
///
/// let lines = |chunk: &mut Chunk| {
///     std::iter::from_fn(|| Some(chunk.advance()?.map(|()| chunk.record().line()))).collect::<Vec<_>>()
/// };
/// let mut found = Vec::new();
/// let reader = Reader::new(Input::bytes("{}\n\n{}\n"), &Default::default())?;
/// Scan::default().run(reader, Shape::Stream, lines, |delivery| {
///     if let Delivery::Made(lines) = delivery {
///         found.extend(lines.into_iter().flatten());
///     }
///     ControlFlow::Continue(())
/// })?;
/// assert_eq!(found, [1, 3]);
/// # Ok::<(), polyq_ir::Error>(())
/// ```
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Scan {
    /// The parts of each record to build. Default: all.
    pub reads: Reads,
    /// The limit on nesting is taken from here.
    pub limits: Limits,
    /// How many threads may read records. With 1, the default, none is started.
    pub threads: usize,
    /// Whether to go on after a broken record.
    pub keep_going: bool,
    /// About how many bytes a chunk has. It changes no result.
    pub chunk_bytes: usize,
    /// With [`Shape::Pages`], the keys that lead from each top-level value to the list of its records.
    /// A value that has no list there comes whole, with all its parts built.
    pub path: Vec<String>,
    /// With [`Shape::Pages`], whether the items of each top-level value are followed by a null whose role
    /// is [`End`](crate::plumbing::Role::End).
    pub marks_ends: bool,
}

impl Default for Scan {
    fn default() -> Self {
        Self {
            reads: Reads::ALL,
            limits: Limits::default(),
            threads: 1,
            keep_going: false,
            chunk_bytes: CHUNK_BYTES,
            path: Vec::new(),
            marks_ends: false,
        }
    }
}

/// What a scan tells its caller.
#[derive(Debug)]
pub enum Delivery<T> {
    /// What was made of the next chunk.
    Made(T),
    /// All that has arrived was delivered, and the next read may wait.
    Waiting,
}

impl Scan {
    /// Calls `work` on each chunk, on any thread, and `deliver` on this one with the results in
    /// order, until it breaks. `work` is also called on text that turns out to be no chunk, so it
    /// should have no effect but its result.
    ///
    /// # Errors
    ///
    /// `io`, after all that could be read was delivered.
    pub fn run<T: Send>(
        &self,
        reader: Reader<'_>,
        shape: Shape,
        work: impl Fn(&mut Chunk<'_>) -> T + Sync,
        mut deliver: impl FnMut(Delivery<T>) -> ControlFlow<()>,
    ) -> Result<()> {
        let mut feed = reader.feed;
        feed.read_bytes = self.chunk_bytes.max(1);
        let reading = Reading { limits: self.limits, keep_going: self.keep_going, ..reader.reading };
        let mut rules = Rules::new(reading, shape);
        if shape == Shape::Pages {
            (rules.path, rules.marks_ends) = (self.path.clone(), self.marks_ends);
        }
        let plan = Plan { rules, wanted: Wanted::of(&self.reads), encoding: feed.encoding };
        let read = |bytes: &[u8], start, is_last| Chunk::read(bytes, start, is_last, &plan, &work);
        let serve = |job: Job| {
            // YAML is cut only where a document is sure to end.
            let (made, end) = read(job.buffer.bytes(), job.start, reading.format.is_yaml());
            Served { job, made, end }
        };
        let mut cutter = Cutter {
            feed,
            format: reading.format,
            start: Start { position: Position::START, place: plan.rules.start() },
            chunk_bytes: self.chunk_bytes,
            boundary: None,
            failure: None,
            misses: 0,
            read: &read,
            deliver: &mut deliver,
        };
        std::thread::scope(|scope| {
            let _ = cutter.run(self, scope, &serve);
        });
        cutter.failure.map_or(Ok(()), Err)
    }
}

struct Job {
    buffer: Buffer,
    start: Start,
    /// The place that the next chunk was guessed to start at.
    next_place: Place,
}

/// Reads bytes that lie at a start, and may be the last.
type ReadChunk<'a, T> = dyn Fn(&[u8], Start, bool) -> (T, End) + 'a;

struct Served<T> {
    job: Job,
    made: T,
    end: End,
}

struct Cutter<'a, 'f, T> {
    feed: Feed<'f>,
    /// Where the feed's buffer lies. Its place is a guess while workers have what is before it.
    start: Start,
    format: Format,
    chunk_bytes: usize,
    boundary: Option<Boundary>,
    /// A failed read, which is reported after what came before it.
    failure: Option<Error>,
    /// How many cuts were wrong, less those that were right since.
    misses: u32,
    read: &'a ReadChunk<'a, T>,
    deliver: &'a mut dyn FnMut(Delivery<T>) -> ControlFlow<()>,
}

impl<T: Send> Cutter<'_, '_, T> {
    fn run<'s>(
        &mut self,
        scan: &Scan,
        scope: &'s Scope<'s, '_>,
        serve: &'s (impl Fn(Job) -> Served<T> + Sync),
    ) -> ControlFlow<()>
    where
        T: 's,
    {
        while scan.threads < 2
            || !self.feed.can_share()
            || !self.format.is_json() && !self.format.is_yaml()
            || self.feed.total / UNSHARED_CHUNKS <= self.chunk_bytes
        {
            self.read_in_turn()?;
        }
        self.failure = self.failure.take().or(self.feed.detach().err());
        let mut workers = Workers::start(scope, scan.threads.min(MOST_THREADS), &scan.limits, serve);
        loop {
            for _ in 0..1 << self.misses {
                self.read_in_turn()?;
            }
            if let Some(workers) = &mut workers {
                self.share(workers)?;
            }
        }
    }

    /// Reads the buffer's records on this thread, and then more input.
    fn read_in_turn(&mut self) -> ControlFlow<()> {
        let bytes = self.feed.buffer.bytes();
        let is_last = self.feed.has_ended() && self.failure.is_none();
        let (made, end) = (self.read)(bytes, self.start, is_last);
        self.boundary =
            end.gap.and_then(|(gap, place)| Boundary::learn(bytes, gap, place)).or(self.boundary.take());
        self.start = Start { position: after(self.start.position, &bytes[..end.done]), place: end.place };
        self.feed.buffer.remove_first(end.done);
        if let Some(record_bytes) = end.done.checked_div(end.count) {
            self.feed.read_bytes = record_bytes.saturating_mul(CHUNK_RECORDS).min(self.chunk_bytes).max(1);
        }
        self.hand_over(made, end.place)?;
        if is_last || self.failure.is_some() {
            return Break(());
        }
        if self.feed.may_wait() {
            (self.deliver)(Delivery::Waiting)?;
        }
        self.failure = self.feed.read_on(self.format).err();
        Continue(())
    }

    /// Keeps the workers busy for as long as whole chunks are at hand and the cuts are right.
    fn share(&mut self, workers: &mut Workers<Job, Served<T>>) -> ControlFlow<()> {
        let mut spare = Vec::new();
        loop {
            while workers.has_room()
                && let Some((cut, place)) = self.next_cut()
            {
                workers.give(self.cut(cut, place, spare.pop().unwrap_or_default()));
            }
            if workers.is_idle() {
                return Continue(());
            }
            let Some(Served { job, made, end }) = workers.take() else { return Break(()) };
            let Job { mut buffer, start: Start { position, .. }, next_place } = job;
            self.hand_over(made, end.place)?;
            if end.done == buffer.len() && end.place == next_place {
                self.misses = self.misses.saturating_sub(1);
                spare.push(buffer);
                continue;
            }
            self.misses = (self.misses + 1).min(8);
            self.start = Start { position: after(position, &buffer.bytes()[..end.done]), place: end.place };
            buffer.remove_first(end.done);
            while !workers.is_idle() {
                let Some(wasted) = workers.take() else { return Break(()) };
                buffer.extend(wasted.job.buffer.bytes());
            }
            buffer.extend(self.feed.buffer.bytes());
            self.feed.buffer = buffer;
            return Continue(());
        }
    }

    /// Where to cut, if a whole chunk can be had without waiting.
    fn next_cut(&mut self) -> Option<(usize, Place)> {
        while self.feed.buffer.len() < self.feed.read_bytes {
            match self.failure.is_none().then(|| self.feed.read_if_ready())? {
                Ok(true) => {}
                Ok(false) => return None,
                Err(error) => self.failure = Some(error),
            }
        }
        if self.format.is_yaml() {
            return yaml::last_document_start(self.feed.buffer.bytes())
                .map(|cut| (cut, Place::BetweenValues));
        }
        let boundary = self.boundary.as_ref()?;
        boundary.last_in(self.feed.buffer.bytes()).map(|cut| (cut, boundary.place))
    }

    fn cut(&mut self, at: usize, place: Place, mut rest: Buffer) -> Job {
        rest.truncate(0);
        rest.extend(&self.feed.buffer.bytes()[at..]);
        let mut chunk = std::mem::replace(&mut self.feed.buffer, rest);
        chunk.truncate(at);
        let next = Start { position: after(self.start.position, chunk.bytes()), place };
        Job { buffer: chunk, start: std::mem::replace(&mut self.start, next), next_place: place }
    }

    fn hand_over(&mut self, made: T, place: Place) -> ControlFlow<()> {
        if (self.deliver)(Delivery::Made(made)).is_break() || place == Place::Stopped {
            // What failed to be read was not needed.
            self.failure = None;
            return Break(());
        }
        Continue(())
    }
}

/// As [`Position::after`], at the speed that a whole input needs.
fn after(start: Position, bytes: &[u8]) -> Position {
    let last_line = memchr::memrchr(b'\n', bytes).map(|at| &bytes[at + 1..]);
    Position {
        offset: start.offset.saturating_add(bytes.len()),
        line: start.line + memchr::memchr_iter(b'\n', bytes).count(),
        column: last_line.map_or(start.column, |_| 1)
            + lenient_text(last_line.unwrap_or(bytes), true).chars().count(),
    }
}
