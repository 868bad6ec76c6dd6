//! The records of a text, read a chunk at a time and on several threads.

use std::ops::ControlFlow::{self, Continue};

use polyq_core::Reads;
use polyq_formats::plumbing::{Chunk, Delivery, Reader, Role, Scan, Shape};

use crate::search::batch::{Collector, Record};
use crate::search::driver::{Pass, RecordSource};
use crate::search::place::Within;
use crate::search::setup::Mode;
use crate::search::steps::{Ends, Out, Step, deliver};

pub(super) struct Streamed<'r> {
    pub(super) reader: Reader<'r>,
    pub(super) shape: Shape,
    /// The keys of the list in each document whose items can be read one by one.
    pub(super) path: Vec<String>,
    pub(super) threads: usize,
}

impl RecordSource for Streamed<'_> {
    fn scan<'d, C: Collector>(self, pass: Pass<'_, 'd, C>, out: Out<'_, 'd, C::Part>) -> ControlFlow<()> {
        let (driver, origin) = (pass.driver, self.reader.origin());
        let within = Within::Text { name: origin.name(), pointers: None };
        // Whether the scan takes each document's list apart, and builds any other document whole.
        let is_split = !self.path.is_empty() || self.shape == Shape::Pages && pass.mode == Mode::Documents;
        let mut scan = Scan::default();
        scan.reads = match pass.mode {
            _ if is_split => driver.reads.clone(),
            _ if driver.pointer.is_some() => Reads::ALL,
            Mode::Documents => Reads::of(driver.query.program()),
            Mode::Records | Mode::Rows => driver.reads.clone(),
        };
        scan.marks_ends = pass.mode == Mode::Documents && driver.gathers();
        let is_partial = scan.reads != Reads::ALL;
        (scan.limits, scan.threads, scan.keep_going) = (*driver.limits, self.threads, driver.keep_going);
        scan.path = self.path;
        let work = |chunk: &mut Chunk<'_>| {
            let mut batch = pass.batch(within);
            while let Some(advanced) = chunk.advance() {
                let flow = match advanced {
                    Err(fault) => batch.problem(origin.attach(fault), within),
                    Ok(()) => match chunk.role() {
                        Role::Item => batch.record(Record::new(chunk.record(), within, is_partial)),
                        Role::Whole => {
                            batch.document(Record::new(chunk.record(), within, is_partial && !is_split))
                        }
                        Role::End => batch.end_document(),
                    },
                };
                if flow.is_break() {
                    break;
                }
            }
            batch.finish()
        };
        let read = scan.run(self.reader, self.shape, work, |delivery| match delivery {
            Delivery::Made(steps) => deliver(steps, out),
            Delivery::Waiting => out(Step::Waiting),
        });
        read.map_or_else(|error| out(Step::Failed(origin.attach(error), Ends::Input)), Continue)
    }
}
