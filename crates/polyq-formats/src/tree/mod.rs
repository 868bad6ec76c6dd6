//! The arena that holds the values of every format.
//!
//! A reader pushes values as it meets them, and closes a list or object over the last few. That
//! moves them side by side into the arena, so an item is found by its index, and a YAML alias is a
//! copy of one slot. Strings point into the source text unless they had escapes.

mod keys;
mod slot;

use std::ops::Range;

use polyq_ir::{Code, Error, Result};

pub(crate) use self::keys::same_key;
pub(crate) use self::slot::{Aspect, Details, Extent, Form, Kind, Loss, Part, Slot};

/// Up to this many members, a scan is faster than a binary search.
pub(crate) const SCANNED: usize = 16;

#[derive(Debug, Default)]
pub(crate) struct Tree {
    slots: Vec<Slot>,
    /// The members of each large object, as places in it, sorted by key.
    by_key: Vec<u32>,
    /// For each large object in order: its first slot, and where its part of `by_key` starts.
    large_objects: Vec<(u32, u32)>,
    details: Vec<Details>,
    has_losses: bool,
    /// Text that the source does not hold. Its offsets continue the source's.
    decoded: String,
    /// The values whose list or object is still open.
    pub(crate) pending: Vec<Slot>,
}

impl Tree {
    #[inline]
    pub(crate) fn clear(&mut self) {
        self.slots.clear();
        self.by_key.clear();
        self.large_objects.clear();
        self.details.clear();
        self.has_losses = false;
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
    #[inline(never)]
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

    /// As [`Self::text`], without the checks that a `str` needs.
    #[inline(always)]
    pub(crate) fn bytes<'a>(&'a self, source: &'a str, extent: Extent) -> &'a [u8] {
        source.as_bytes().get(extent.range()).unwrap_or_else(|| self.text(source, extent).as_bytes())
    }

    #[inline]
    pub(crate) fn slots(&self, extent: Extent) -> &[Slot] {
        self.slots.get(extent.range()).unwrap_or_default()
    }

    /// The items or members of `slot` if it is of this `kind`, and otherwise nothing.
    #[inline]
    pub(crate) fn children(&self, slot: &Slot, kind: Kind) -> &[Slot] {
        if slot.kind == kind { self.slots(slot.content) } else { &[] }
    }

    /// The items or members of `slot`.
    pub(crate) fn below(&self, slot: &Slot) -> &[Slot] {
        if slot.kind.is_scalar() { &[] } else { self.slots(slot.content) }
    }

    /// The one with this `key` among `members`, which [`Self::close_members`] made or which are few.
    #[inline(always)]
    #[expect(clippy::manual_find, reason = "`find` is not inlined here, which costs every record a call")]
    pub(crate) fn member(&self, source: &str, members: Extent, key: &str) -> Option<&Slot> {
        if members.range().len() > SCANNED {
            return self.indexed_member(source, members, key);
        }
        for member in self.slots(members) {
            if member.key.len() == key.len() && same_key(self.bytes(source, member.key), key.as_bytes()) {
                return Some(member);
            }
        }
        None
    }

    #[inline]
    pub(crate) fn details(&self, slot: &Slot) -> &Details {
        slot.details_index().and_then(|index| self.details.get(index)).unwrap_or(&Details::NONE)
    }

    pub(crate) fn details_count(&self) -> usize {
        self.details.len()
    }

    /// Whether any value has a [`Loss`].
    #[inline]
    pub(crate) fn has_losses(&self) -> bool {
        self.has_losses
    }

    #[inline]
    pub(crate) fn attach(&mut self, slot: &mut Slot, details: Details) {
        self.has_losses |= details.losses.contains(&true);
        self.details.push(details);
        slot.details = self.details.len() as u32;
    }

    /// Puts a slot in the arena, after the last.
    #[inline]
    pub(crate) fn add(&mut self, slot: Slot) {
        self.slots.push(slot);
    }

    /// Makes room in the arena for `count` slots side by side, and returns their places.
    #[inline(always)]
    pub(crate) fn reserve(&mut self, count: usize) -> Range<usize> {
        let start = self.slots.len();
        self.slots.resize(start + count, Slot::default());
        start..start + count
    }

    /// Fills a place that was reserved.
    #[inline(always)]
    pub(crate) fn put(&mut self, place: usize, slot: Slot) {
        self.slots[place] = slot;
    }

    /// Copies some of the pending values into the arena.
    #[inline]
    pub(crate) fn settle(&mut self, pending: Range<usize>) -> Extent {
        let start = self.slots.len();
        self.slots.extend_from_slice(&self.pending[pending]);
        (start..self.slots.len()).into()
    }

    /// Makes a list of the pending values from `first` on.
    #[inline]
    pub(crate) fn close_list(&mut self, first: usize, span: Range<usize>) -> Slot {
        let items = self.settle(first..self.pending.len());
        self.pending.truncate(first);
        Slot::new(Kind::List, items, span)
    }

    /// Makes an object of the pending values from `first` on.
    #[inline(always)]
    pub(crate) fn close_object(&mut self, source: &str, first: usize, span: Range<usize>) -> Slot {
        Slot::new(Kind::Object, self.close_members(source, first), span)
    }

    /// Moves the pending values from `first` on into the arena, to be found by their keys. A repeated
    /// key keeps its first place and its last value.
    #[inline(always)]
    pub(crate) fn close_members(&mut self, source: &str, first: usize) -> Extent {
        let start = self.slots.len();
        if self.are_few_and_distinct(source, &self.pending[first..]) {
            // Not a call to `memcpy`, for a slot or two.
            self.pending[first..].iter().for_each(|&member| self.slots.push(member));
        } else {
            self.move_and_index(source, first);
        }
        self.pending.truncate(first);
        (start..self.slots.len()).into()
    }

    /// Whether slots can serve as an object's members as they are.
    #[inline(always)]
    pub(crate) fn are_few_and_distinct(&self, source: &str, members: &[Slot]) -> bool {
        let mut rest = members;
        while let [member, later @ ..] = rest {
            for other in later {
                if members.len() > SCANNED || self.share_key(source, member, other) {
                    return false;
                }
            }
            rest = later;
        }
        true
    }

    /// Whether every offset fitted its 32 bits.
    #[inline]
    pub(crate) fn check_size(&self, source: &str) -> Result<()> {
        let largest = (source.len() + self.decoded.len()).max(self.slots.len()).max(self.details.len());
        u32::try_from(largest).map(drop).map_err(|_| {
            Error::new(Code::LimitExceeded, "a document that is held whole must be smaller than 4 GiB")
                .with_help("split it into records, and use a query that tests them one by one")
        })
    }

    #[inline(always)]
    fn share_key(&self, source: &str, one: &Slot, other: &Slot) -> bool {
        one.key.len() == other.key.len()
            && same_key(self.bytes(source, one.key), self.bytes(source, other.key))
    }

    #[inline(never)]
    fn indexed_member(&self, source: &str, members: Extent, key: &str) -> Option<&Slot> {
        let first = members.range().start as u32;
        let object = self.large_objects.binary_search_by_key(&first, |&(first, _)| first).ok()?;
        let members = self.slots(members);
        let sorted = &self.by_key[self.large_objects[object].1 as usize..][..members.len()];
        let found =
            sorted.binary_search_by_key(&key, |&place| self.text(source, members[place as usize].key));
        Some(&members[sorted[found.ok()?] as usize])
    }

    #[inline(never)]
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
        self.large_objects.push((self.slots.len() as u32, index as u32));
        self.by_key.resize(index + keys, 0);
        for (place, (rank, last)) in (0..).zip(kept.into_iter().flatten()) {
            self.by_key[index + rank] = place;
            self.slots.push(members[last]);
        }
    }
}
