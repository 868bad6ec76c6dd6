//! Chooses how to read a text: record by record where the query allows it, and otherwise whole.
//! The choice changes the memory and the time that a search takes, never its answer.

use std::ops::ControlFlow;

use polyq_formats::plumbing::{Broken, Origin, Reader, Shape};
use polyq_formats::{Format, Input, Parsed};

use super::parsed::Whole;
use super::streamed::Streamed;
use crate::search::Call;
use crate::search::batch::Collector;
use crate::search::place::{Pointers, Within};
use crate::search::setup::{Driver, Mode};
use crate::search::steps::{Ends, Out, Step};
use crate::unmatched::refuse_unless_read;
use crate::{Document, Node, Pointer, Result, View};

/// The shape to scan a text as, the mode, and the keys of the list in each document.
type Way = (Shape, Mode, Vec<String>);

impl<'d> Driver<'d> {
    /// Runs the query on a text, with at most `threads` threads.
    pub(in crate::search) fn text<C: Collector>(
        &self,
        input: Input<'_>,
        threads: usize,
        collector: &C,
        out: Out<'_, 'd, C::Part>,
    ) -> ControlFlow<()> {
        let mut reader = match Reader::new(input, self.limits) {
            Ok(reader) => reader,
            Err(error) => return out(Step::Failed(error, Ends::Input)),
        };
        let origin = reader.origin();
        let read = match self.way_to_stream(&mut reader) {
            Ok(Some((shape, mode, path))) => {
                let within = Within::Text { name: origin.name(), pointers: None };
                return self.run(Streamed { reader, shape, path, threads }, mode, within, collector, out);
            }
            Ok(None) => self.read_whole(reader, &origin),
            Err(error) => Err(error),
        };
        let (parsed, broken) = match read {
            Ok(read) => read,
            Err(error) => return out(Step::Failed(origin.attach(error), Ends::Input)),
        };
        let pointers = self.needs_pointers.then(|| Pointers::of(parsed.root()));
        let within = Within::Text { name: origin.name(), pointers: pointers.as_ref() };
        let (source, mode) = self.source_of(&parsed, broken, within);
        self.run(source, mode, within, collector, out)
    }

    /// Whether `select`'s pointer is empty or starts with an index. To such a one a stream is a list.
    fn indexes_stream(&self) -> bool {
        let first = self.pointer.map(|pointer| keys_of(pointer).into_iter().next());
        self.call == Call::Select
            && first.is_some_and(|key| key.is_none_or(|key| key.parse::<usize>().is_ok()))
    }

    /// `None` to read it whole. It reads no further ahead than the choice needs, so that a slow
    /// pipe is answered at once.
    fn way_to_stream(&self, reader: &mut Reader<'_>) -> Result<Option<Way>> {
        let format = reader.format();
        if matches!(format, Format::Kdl | Format::Toml) || self.needs_pointers || self.indexes_stream() {
            return Ok(None);
        }
        let mode = self.mode_of_stream();
        let path = self.pointer.map(keys_of).unwrap_or_default();
        let salvages = self.keep_going && mode == Mode::Documents && reader.is_long_list(self.limits)?;
        if mode == Mode::Documents && !self.stages.is_empty() {
            let path = [&path[..], &self.route.prefix].concat();
            // Many small documents are better answered whole, each on the thread that reads it.
            if !self.gathers() && !path.is_empty()
                || path.is_empty() && salvages
                || self.gathers()
                    && (!path.is_empty() || reader.may_be_list()?)
                    && reader.starts_with_long_value(self.limits)?
            {
                return Ok(Some((Shape::Pages, mode, path)));
            }
        }
        // Most queries do the same to one document as to several, so there is no need to count them.
        let is_lone_alike = |is_list| match self.mode_of_lone(is_list) {
            Mode::Records if !is_list => mode != Mode::Documents,
            lone => lone == mode,
        };
        let may_be_list = self.pointer.is_some() || !format.is_json() || reader.may_be_list()?;
        let is_stream = !salvages && is_lone_alike(false) && (!may_be_list || is_lone_alike(true));
        Ok(match if is_stream { Shape::Stream } else { reader.shape(self.limits)? } {
            Shape::Stream if mode == Mode::Records => Some((Shape::Pages, mode, path)),
            Shape::Stream => Some((Shape::Stream, mode, Vec::new())),
            Shape::List if self.pointer.is_none() && self.mode_of_lone(true) == Mode::Records => {
                Some((if mode == Mode::Records { Shape::Pages } else { Shape::List }, Mode::Records, path))
            }
            _ => None,
        })
    }

    fn read_whole(&self, reader: Reader<'_>, origin: &Origin) -> Result<(Parsed<'static>, Vec<Broken>)> {
        let (parsed, mut broken) = reader.salvage(self.limits, self.keep_going)?;
        if origin.is_kdl_by_default() {
            refuse_unless_read(self.query, self.pointer, parsed.root())?;
        }
        broken.iter_mut().for_each(|fault| fault.error = origin.attach(fault.error.clone()));
        Ok((parsed, broken))
    }

    fn source_of<'p>(
        &self,
        parsed: &'p Parsed<'_>,
        mut broken: Vec<Broken>,
        within: Within<'p>,
    ) -> (Whole<'p>, Mode) {
        let root = parsed.root();
        if parsed.is_stream() && !self.indexes_stream() {
            let source = Whole { values: root.items().collect(), are_items: false, broken, within };
            return (source, self.mode_of_stream());
        }
        let target = self.pointer.map_or(Some(root), |pointer| pointer.find(root).ok());
        let mode = self.mode_of_lone(target.is_some_and(|target| target.view() == View::List));
        if mode == Mode::Records && self.pointer.is_none() && root.view() == View::List {
            return (Whole { values: root.items().collect(), are_items: true, broken, within }, mode);
        }
        // What is left of a broken list is still a list, but its faults come first.
        broken.iter_mut().for_each(|fault| fault.after = 0);
        let values = Vec::from_iter((broken.is_empty() || root.size() > 0).then_some(root));
        (Whole { values, are_items: false, broken, within }, mode)
    }
}

fn keys_of(pointer: &Pointer) -> Vec<String> {
    pointer.to_string().split('/').skip(1).map(|token| token.replace("~1", "/").replace("~0", "~")).collect()
}
