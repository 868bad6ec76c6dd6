//! A search through the records of JSON, a chunk at a time.

use std::ops::ControlFlow::{self, Break, Continue};

use polyq_core::{Fork, Reads};
use polyq_formats::{Chunk, Delivery, Handle, Reader, Scan, Shape};

use super::split::{Each, Split, Test};
use super::survivors::{Survivor, Survivors};
use super::{Call, Event, Failure, Found, Search, Sink};
use crate::{Document, Node, Result, Run, Value, View};

/// The runs that a chunk's records go through: a test, and then a query for the results.
type Runs<'r> = [Option<Run<'r>>; 2];

/// Takes a result.
type Emit<'e> = &'e mut dyn FnMut(Found<'_>) -> Result<()>;

/// What to do with each record of an input.
struct Pass<'p, F> {
    shape: Shape,
    reads: Reads,
    forks: [Option<Fork<'p>>; 2],
    visit: F,
}

impl Search<'_> {
    pub(super) fn eval_each<T: Send>(&mut self, reader: Reader<'_>, mut sink: Sink<'_, T>) -> Result<()> {
        let visit = |chunk: &mut Chunk<'_>, runs: &mut Runs<'_>, emit: Emit<'_>| {
            let record = chunk.record();
            runs.iter_mut().flatten().try_for_each(|run| emit(Found::new(run.eval(record)?, record)))
        };
        let reads = if self.pointer.is_some() { Reads::ALL } else { Reads::of(self.query.program()) };
        let forks = [None, Some(self.run.fork())];
        self.scan(reader, Pass { shape: Shape::Stream, reads, forks, visit }, &mut sink).map(drop)
    }

    pub(super) fn read_split<T: Send>(
        &mut self,
        call: Call,
        split: &Split,
        shape: Shape,
        reader: Reader<'_>,
        mut sink: Sink<'_, T>,
    ) -> Result<()> {
        let test = match &split.test {
            Test::None => None,
            Test::Whole => Some(self.run.fork()),
            Test::Part(test) => Some(test.run().into_fork()),
        };
        let each = if let Each::Replaced(each) = &split.each { Some(each.run().into_fork()) } else { None };
        let visit =
            |chunk: &mut Chunk<'_>, runs: &mut Runs<'_>, emit: Emit<'_>| sift(split, chunk, runs, emit);
        let pass = Pass { shape, reads: split.reads.clone(), forks: [test, each], visit };
        if call == Call::Select && split.rest.is_none() {
            return self.scan(reader, pass, &mut sink).map(drop);
        }

        let mut survivors = Survivors::new(self.limits());
        let mut receive = |event| match event {
            Event::Found(survivor) => survivors.add(&survivor),
            Event::Failed(error) => (sink.receive)(Event::Failed(error)),
            Event::Waiting => (sink.receive)(Event::Waiting),
        };
        let convert = |found: &Found<'_>| Ok(Survivor::of(found));
        let mut collector = Sink { convert: &convert, receive: &mut receive, origin: sink.origin };
        let flow = self.scan(reader, pass, &mut collector)?;
        let list = survivors.into_list()?;
        if flow.is_break() { Ok(()) } else { self.finish(call, split, list.root(), sink) }
    }

    /// Runs the stages that need all the survivors.
    fn finish<T>(
        &mut self,
        call: Call,
        split: &Split,
        list: Handle<'_>,
        mut sink: Sink<'_, T>,
    ) -> Result<()> {
        let results = match &split.rest {
            None => vec![Value::new(list)],
            Some(rest) => {
                let mut run = rest.run();
                let results = call.on(&mut run, list);
                self.run.join(run.into_fork());
                results?
            }
        };
        let convert = sink.convert;
        let outcomes = results.into_iter().map(|result| {
            let found = Found::new(result, list);
            convert(&found).map_err(|error| Failure::Query(error, found.line()))
        });
        sink.send_all(outcomes, self.keep_going).map(drop)
    }

    /// Says whether the sink wants more.
    fn scan<T: Send>(
        &mut self,
        reader: Reader<'_>,
        pass: Pass<'_, impl Fn(&mut Chunk<'_>, &mut Runs<'_>, Emit<'_>) -> Result<()> + Sync>,
        sink: &mut Sink<'_, T>,
    ) -> Result<ControlFlow<()>> {
        let (convert, keep_going) = (sink.convert, self.keep_going);
        let work = |chunk: &mut Chunk<'_>| {
            let mut runs = pass.forks.clone().map(|fork| fork.map(Fork::run));
            let mut outcomes = Vec::new();
            while let Some(record) = chunk.advance() {
                let visited = record.map_err(Failure::Broken).and_then(|()| {
                    let mut emit = |found: Found<'_>| convert(&found).map(|made| outcomes.push(Ok(made)));
                    (pass.visit)(chunk, &mut runs, &mut emit)
                        .map_err(|error| Failure::Query(error, chunk.record().line()))
                });
                if let Err(failure) = visited {
                    let is_fatal = failure.is_fatal(keep_going);
                    outcomes.push(Err(failure));
                    if is_fatal {
                        break;
                    }
                }
            }
            (outcomes, runs.map(|run| run.map(Run::into_fork)))
        };
        let mut scan = Scan::default();
        (scan.reads, scan.limits) = (pass.reads.clone(), *self.limits());
        (scan.threads, scan.keep_going) = (self.threads, keep_going);
        let mut flow = Ok(Continue(()));
        let read = scan.run(reader, pass.shape, work, |delivery| {
            flow = match delivery {
                Delivery::Waiting => Ok((sink.receive)(Event::Waiting)),
                Delivery::Made((outcomes, forks)) => {
                    forks.into_iter().flatten().for_each(|fork| self.run.join(fork));
                    sink.send_all(outcomes, keep_going)
                }
            };
            *flow.as_ref().unwrap_or(&Break(()))
        });
        read.map_err(|error| sink.origin.attach(error))?;
        flow
    }
}

#[inline]
fn sift(split: &Split, chunk: &mut Chunk<'_>, [test, each]: &mut Runs<'_>, emit: Emit<'_>) -> Result<()> {
    if let Some(test) = test {
        if !test.matches(chunk.record())? {
            return Ok(());
        }
        if each.is_some() {
            chunk.complete();
        }
    }
    let record = chunk.record();
    match (each, &split.each) {
        (Some(each), _) => {
            each.select(chunk.as_list())?.into_iter().try_for_each(|result| emit(Found::new(result, record)))
        }
        (None, Each::KeptUnlessNull) if record.view() == View::Null => Ok(()),
        (None, _) => emit(Found::partly_built(record)),
    }
}
