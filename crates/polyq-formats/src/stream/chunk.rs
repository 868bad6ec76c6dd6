use std::fmt;
use std::ops::Range;

use polyq_core::Document;
use polyq_ir::{Position, Result};

use super::documents::Documents;
use crate::json::{Layout, Place, Records, Role, Rules, Wanted};
use crate::source::Source;
use crate::{Encoding, Handle, Parsed};

/// How every chunk of one input is read.
pub(super) struct Plan {
    pub(super) rules: Rules,
    pub(super) wanted: Wanted,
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
    /// How many records it had, broken ones included.
    pub(super) count: usize,
    /// What lay between two of its JSON records, and the place at the end of that.
    pub(super) gap: Option<(Range<usize>, Place)>,
}

/// Consecutive records, of which one at a time is built. See [`Scan`](super::Scan).
pub struct Chunk<'c> {
    /// Its root is the current record.
    document: Parsed<'c>,
    role: Role,
    records: AnyRecords<'c>,
    count: usize,
    is_exhausted: bool,
}

enum AnyRecords<'c> {
    Json(Box<Records<'c>>),
    Other(Documents<'c>),
}

impl<'c> Chunk<'c> {
    /// Lets `work` read the records in `bytes`.
    pub(super) fn read<T>(
        bytes: &'c [u8],
        start: Start,
        is_last: bool,
        plan: &'c Plan,
        work: impl FnOnce(&mut Chunk<'_>) -> T,
    ) -> (T, End) {
        let format = plan.rules.reading.format;
        let mut chunk = Self {
            document: Parsed::empty(Source::decoded(bytes, is_last, start.position, plan.encoding), format),
            role: Role::Whole,
            records: if format.is_json() {
                AnyRecords::Json(Box::new(Records::new(start.place, is_last, &plan.rules, &plan.wanted)))
            } else {
                AnyRecords::Other(Documents::new(is_last, &plan.rules))
            },
            count: 0,
            is_exhausted: false,
        };
        let made = work(&mut chunk);
        let (done, place, gap) = match chunk.records {
            AnyRecords::Json(records) => {
                let Records { done, place, gaps, .. } = *records;
                let gap = |layout, place| Some((gaps[layout as usize].clone()?, place));
                (
                    done,
                    place,
                    gap(Layout::Stream, Place::BetweenValues).or(gap(Layout::List, Place::AfterComma)),
                )
            }
            AnyRecords::Other(documents) => (documents.done, documents.place, None),
        };
        (
            made,
            End {
                done,
                place: if chunk.is_exhausted { place } else { Place::Stopped },
                count: chunk.count,
                gap,
            },
        )
    }

    /// Moves on to the next record, validates all of it, and builds the parts that are read.
    /// Leaving a chunk before this gives `None` ends the scan.
    ///
    /// # Errors
    ///
    /// `invalid-document` or `limit-exceeded` for a broken record, with its place in the input.
    #[inline]
    pub fn advance(&mut self) -> Option<Result<()>> {
        let next = match &mut self.records {
            AnyRecords::Json(records) => {
                let Parsed { source, tree, root, .. } = &mut self.document;
                tree.clear();
                records
                    .next(source, tree, root)
                    .map(|next| next.map_err(|fault| records.explain(fault, source)))
            }
            AnyRecords::Other(documents) => documents.next(&mut self.document),
        };
        self.is_exhausted = next.is_none();
        let next = next?;
        self.count += 1;
        Some(next.and_then(|role| {
            self.role = role;
            self.document.tree.check_size(&self.document.source.text)
        }))
    }

    /// The current record. Its objects have only the members that are read, but its
    /// [`json_text`](Handle::json_text) is whole, and so is what [`Handle::detached`] makes of it.
    #[inline]
    pub fn record(&self) -> Handle<'_> {
        self.document.root()
    }

    /// What the current record is to its input.
    #[inline]
    pub fn role(&self) -> Role {
        self.role
    }
}

impl fmt::Debug for Chunk<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Chunk").field("start", &self.document.source.origin).finish_non_exhaustive()
    }
}
