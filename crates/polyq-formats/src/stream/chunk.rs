use std::fmt;
use std::ops::Range;

use polyq_core::{Document, Node};
use polyq_ir::{Position, Result};

use crate::encoding::lenient_text;
use crate::json::{Place, Records, Wanted};
use crate::source::Source;
use crate::{Encoding, Format, Handle, Parsed};

/// How every chunk of one input is read.
pub(super) struct Rules {
    pub(super) wanted: Wanted,
    pub(super) nesting: usize,
    pub(super) keep_going: bool,
    pub(super) encoding: Encoding,
}

/// Where a chunk lies in its input.
#[derive(Clone, Copy)]
pub(super) struct Start {
    pub(super) position: Position,
    pub(super) place: Place,
}

/// What reading a chunk found out.
pub(super) struct End {
    /// How many of its bytes are done with.
    pub(super) done: usize,
    pub(super) place: Place,
    /// How many records it had, sound or broken.
    pub(super) count: usize,
    /// What lay between its last two records.
    pub(super) gap: Option<Range<usize>>,
}

/// Consecutive records, of which one at a time is built. See [`Scan`](crate::Scan).
pub struct Chunk<'c> {
    /// A list of the current record.
    document: Parsed<'c>,
    bytes: &'c [u8],
    rules: &'c Rules,
    records: Records,
    current: Option<Range<usize>>,
    gap: Option<Range<usize>>,
    count: usize,
    is_exhausted: bool,
}

impl<'c> Chunk<'c> {
    /// Lets `work` read the records in `bytes`.
    pub(super) fn read<T>(
        bytes: &'c [u8],
        start: Start,
        is_last: bool,
        rules: &'c Rules,
        work: impl FnOnce(&mut Chunk<'_>) -> T,
    ) -> (T, End) {
        let mut chunk = Self {
            document: Parsed::empty(Source::new(lenient_text(bytes, is_last), start.position), Format::Json),
            bytes,
            rules,
            records: Records::new(start.place, is_last, rules.nesting, rules.keep_going),
            current: None,
            gap: None,
            count: 0,
            is_exhausted: false,
        };
        let made = work(&mut chunk);
        let place = if chunk.is_exhausted { chunk.records.place } else { Place::Stopped };
        (made, End { done: chunk.records.done, place, count: chunk.count, gap: chunk.gap })
    }

    /// Moves on to the next record, validates all of it, and builds the parts that are read.
    /// Leaving a chunk before this gives `None` ends the scan.
    ///
    /// # Errors
    ///
    /// `invalid-document` or `limit-exceeded` for a broken record, with its place in the input.
    #[inline]
    pub fn advance(&mut self) -> Option<Result<()>> {
        let Parsed { source, tree, .. } = &mut self.document;
        tree.clear();
        let Some(record) = self.records.next(source, &self.rules.wanted, tree) else {
            self.is_exhausted = true;
            return None;
        };
        self.count += 1;
        Some(match record {
            Ok(record) => {
                let span = record.span.range();
                self.gap = self.current.replace(span.clone()).map(|previous| previous.end..span.start);
                self.document.hold_as_list(record);
                self.document.tree.check_size(&self.document.source.text)
            }
            Err(fault) => {
                self.current = None;
                Err(fault.explain_decoded(source, self.bytes, self.rules.encoding))
            }
        })
    }

    /// The current record. Its objects have only the members that are read, but its
    /// [`json_text`](Handle::json_text) is whole.
    #[inline]
    pub fn record(&self) -> Handle<'_> {
        self.as_list().at(0).unwrap_or(self.as_list())
    }

    /// A list of only the current record.
    #[inline]
    pub fn as_list(&self) -> Handle<'_> {
        self.document.root()
    }

    /// Builds the parts of the current record that were left out.
    pub fn complete(&mut self) {
        if let Some(current) = self.current.as_ref().filter(|_| !matches!(self.rules.wanted, Wanted::All)) {
            let record = self.document.reread(current.start);
            self.document.hold_as_list(record);
        }
    }
}

impl fmt::Debug for Chunk<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Chunk").field("start", &self.document.source.origin).finish_non_exhaustive()
    }
}
