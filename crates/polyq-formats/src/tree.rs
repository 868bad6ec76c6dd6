//! The arena that holds JSON, YAML and TOML values.
//!
//! A reader pushes values as it meets them, and closes a list or object over the last few. That
//! moves them side by side into the arena, so an item is found by its index, and a YAML alias is a
//! copy of one slot. Strings point into the source text unless they had escapes.

use std::ops::Range;

use polyq_ir::{Code, Error, Result};

/// Up to this many members, a scan is faster than a binary search.
const SCANNED: usize = 16;

/// A range of slots or bytes. Half the width of a `Range<usize>`, to keep a slot at 32 bytes.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Extent {
    start: u32,
    end: u32,
}

impl Extent {
    #[inline]
    pub(crate) fn range(self) -> Range<usize> {
        self.start as usize..self.end as usize
    }
}

/// An offset that does not fit is cut here, and refused by [`Tree::check_size`].
impl From<Range<usize>> for Extent {
    #[inline]
    fn from(range: Range<usize>) -> Self {
        Self { start: range.start as u32, end: range.end as u32 }
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Kind {
    #[default]
    Null,
    False,
    True,
    /// Its content is spelt as JSON would, or is `inf`, `-inf` or `nan`.
    Number,
    String,
    List,
    Object,
}

impl From<bool> for Kind {
    fn from(value: bool) -> Self {
        if value { Self::True } else { Self::False }
    }
}

/// One value.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Slot {
    pub(crate) kind: Kind,
    /// The text of its key, if it is a member.
    pub(crate) key: Extent,
    /// A scalar's text, or the slots of a list or object.
    pub(crate) content: Extent,
    /// Where it is written.
    pub(crate) span: Extent,
    /// Where a large object's part of [`Tree::by_key`] starts.
    index: u32,
}

impl Slot {
    #[inline]
    pub(crate) fn new(kind: Kind, content: Extent, span: Range<usize>) -> Self {
        Self { kind, content, span: span.into(), ..Self::default() }
    }
}

#[derive(Debug, Default)]
pub(crate) struct Tree {
    slots: Vec<Slot>,
    /// The members of each large object, as places in it, sorted by key.
    by_key: Vec<u32>,
    /// Text that the source does not hold. Its offsets continue the source's.
    decoded: String,
    /// The values whose list or object is still open.
    pub(crate) pending: Vec<Slot>,
}

impl Tree {
    pub(crate) fn clear(&mut self) {
        self.slots.clear();
        self.by_key.clear();
        self.decoded.clear();
        self.pending.clear();
    }

    /// Keeps `text`, which costs nothing if it is a slice of `source`.
    #[inline]
    pub(crate) fn keep(&mut self, source: &str, text: &str) -> Extent {
        let start = text.as_ptr().addr().wrapping_sub(source.as_ptr().addr());
        if start < source.len() {
            (start..start + text.len()).into()
        } else {
            self.keep_decoded(source, |decoded| decoded.push_str(text))
        }
    }

    /// Keeps the text that `decode` appends.
    pub(crate) fn keep_decoded(&mut self, source: &str, decode: impl FnOnce(&mut String)) -> Extent {
        let start = source.len() + self.decoded.len();
        decode(&mut self.decoded);
        (start..source.len() + self.decoded.len()).into()
    }

    #[inline]
    pub(crate) fn text<'a>(&'a self, source: &'a str, extent: Extent) -> &'a str {
        let range = extent.range();
        match range.start.checked_sub(source.len()) {
            None => source.get(range),
            Some(start) => self.decoded.get(start..start + range.len()),
        }
        .unwrap_or_default()
    }

    /// The items or members of `slot` if it is of this `kind`, and otherwise nothing.
    #[inline]
    pub(crate) fn children(&self, slot: &Slot, kind: Kind) -> &[Slot] {
        self.slots.get(slot.content.range()).filter(|_| slot.kind == kind).unwrap_or_default()
    }

    #[inline]
    pub(crate) fn member(&self, source: &str, object: &Slot, key: &str) -> Option<&Slot> {
        let members = self.children(object, Kind::Object);
        if members.len() <= SCANNED {
            let has_key = |member: &&Slot| {
                member.key.range().len() == key.len() && self.text(source, member.key) == key
            };
            return members.iter().find(has_key);
        }
        let sorted = &self.by_key[object.index as usize..][..members.len()];
        let found =
            sorted.binary_search_by_key(&key, |&place| self.text(source, members[place as usize].key));
        Some(&members[sorted[found.ok()?] as usize])
    }

    /// Makes a list of the pending values from `first` on.
    #[inline]
    pub(crate) fn close_list(&mut self, first: usize, span: Range<usize>) -> Slot {
        let start = self.slots.len();
        self.slots.extend_from_slice(&self.pending[first..]);
        self.pending.truncate(first);
        Slot::new(Kind::List, (start..self.slots.len()).into(), span)
    }

    /// Makes an object of the pending values from `first` on. A repeated key keeps its first
    /// place and its last value.
    #[inline]
    pub(crate) fn close_object(&mut self, source: &str, first: usize, span: Range<usize>) -> Slot {
        let (start, index) = (self.slots.len(), self.by_key.len() as u32);
        if self.pending.len() - first <= SCANNED {
            for &member in &self.pending[first..] {
                let is_same = |earlier: &Slot| {
                    earlier.key.range().len() == member.key.range().len()
                        && self.text(source, earlier.key) == self.text(source, member.key)
                };
                match self.slots[start..].iter().position(is_same) {
                    Some(place) => self.slots[start + place] = member,
                    None => self.slots.push(member),
                }
            }
        } else {
            self.move_and_index(source, first);
        }
        self.pending.truncate(first);
        Slot { index, ..Slot::new(Kind::Object, (start..self.slots.len()).into(), span) }
    }

    /// Whether every offset fitted its 32 bits.
    pub(crate) fn check_size(&self, source: &str) -> Result<()> {
        let largest = (source.len() + self.decoded.len()).max(self.slots.len());
        u32::try_from(largest).map(drop).map_err(|_| {
            Error::new(Code::LimitExceeded, "a document that is held whole must be smaller than 4 GiB")
                .with_help("split it into records, and use a query that tests them one by one")
        })
    }

    fn move_and_index(&mut self, source: &str, first: usize) {
        let members = &self.pending[first..];
        let mut sorted: Vec<_> =
            members.iter().map(|member| self.text(source, member.key)).zip(0..).collect();
        sorted.sort_unstable();
        // For the first place of each key: its rank among the keys, and its last place.
        let mut kept = vec![None; members.len()];
        let mut keys = 0;
        for same in sorted.chunk_by(|left, right| left.0 == right.0) {
            kept[same[0].1] = Some((keys, same[same.len() - 1].1));
            keys += 1;
        }
        let index = self.by_key.len();
        self.by_key.resize(index + keys, 0);
        for (place, (rank, last)) in (0..).zip(kept.into_iter().flatten()) {
            self.by_key[index + rank] = place;
            self.slots.push(members[last]);
        }
    }
}
