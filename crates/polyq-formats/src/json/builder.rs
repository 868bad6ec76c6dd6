//! Builds the wanted members of records: from their outline, or a byte at a time where that fails.

use super::fault::Fault;
use super::outline::{Initials, Marks, Outline};
use super::syntax::{self, Syntax};
use super::value::{build, read, scalar};
use super::wanted::{Member, Wanted};
use crate::tree::{Extent, Kind, SCANNED, Slot, Tree};

/// Builds the records of one piece of text.
pub(super) struct Builder<'w> {
    wanted: &'w Wanted,
    syntax: Syntax,
    outline: Outline,
}

impl<'w> Builder<'w> {
    pub(super) fn new(wanted: &'w Wanted, syntax: Syntax) -> Self {
        Self { wanted, syntax, outline: Outline::new(wanted.initials(Initials::default())) }
    }

    /// Reads the value at `start` into `record`. It may hold `room` levels of lists and objects.
    #[inline]
    pub(super) fn read(
        &mut self,
        text: &str,
        start: usize,
        room: usize,
        tree: &mut Tree,
        record: &mut Slot,
    ) -> Result<(), Fault> {
        if let Wanted::Members(members) = self.wanted
            && text.as_bytes().get(start) == Some(&b'{')
            && self.outline.end_of(text.as_bytes(), start, room).is_some()
            && let Some((members, end)) =
                (Outlined { text, marks: self.outline.marks(start), tree }).object(members)
        {
            *record = Slot::new(Kind::Object, members, start..end);
        } else {
            *record = read(text, start, room, self.wanted, self.syntax, tree)?;
        }
        Ok(())
    }
}

/// Reads an object that its outline has shown to be valid.
struct Outlined<'a> {
    text: &'a str,
    marks: Marks<'a>,
    tree: &'a mut Tree,
}

impl Outlined<'_> {
    /// The wanted members of the object that was just opened, and its end. They go straight into the arena.
    /// `None` if a key may be repeated, or if there are more than [`SCANNED`], which need an index.
    /// The caller then reads the record a byte at a time.
    #[inline(always)]
    fn object(&mut self, members: &[Member]) -> Option<(Extent, usize)> {
        let (bytes, places) = (self.text.as_bytes(), self.tree.reserve(members.len().min(SCANNED)));
        let (mut next, mut seen) = (places.start, 0_u64);
        loop {
            let at = self.marks.next()?;
            match bytes[at] {
                b'"' => {
                    let Some(member) = Member::starting(members, &bytes[at + 1..]) else { continue };
                    if seen & member.bit != 0 || next == places.end {
                        return None;
                    }
                    self.member(at + 1, member, next)?;
                    (next, seen) = (next + 1, seen | member.bit);
                }
                b'}' => return Some(((places.start..next).into(), at + 1)),
                _ => self.skip_nested()?,
            }
        }
    }

    /// As [`Self::object`], from before the `{`. Keeping the recursion here lets that one be inlined.
    #[inline(never)]
    fn inner_object(&mut self, members: &[Member]) -> Option<(Extent, usize)> {
        self.marks.next();
        self.object(members)
    }

    /// Puts the member whose key starts at `start` in its `place` of the arena.
    #[inline(always)]
    fn member(&mut self, start: usize, member: &Member, place: usize) -> Option<()> {
        let (bytes, end) = (self.text.as_bytes(), start + member.key.len());
        let (key, value) = ((start..end).into(), syntax::after_colon(bytes, end + 1));
        let slot = match (bytes[value], &member.wanted) {
            (b'{', Wanted::Members(members)) => {
                let (members, end) = self.inner_object(members)?;
                Slot::new(Kind::Object, members, value..end)
            }
            (b'{' | b'[', wanted) => {
                build(self.text, value, usize::MAX, wanted, key, self.tree).ok()?;
                self.tree.pending.pop()?
            }
            _ => scalar(self.text, value, self.tree).ok()?.0,
        };
        self.tree.put(place, slot.under(key));
        Some(())
    }

    /// Moves past the marks of the list or object that was just opened.
    #[inline(always)]
    fn skip_nested(&mut self) -> Option<()> {
        let mut depth = 1_usize;
        while depth > 0 {
            match self.text.as_bytes()[self.marks.next()?] {
                b'{' | b'[' => depth += 1,
                b'"' => {}
                _ => depth -= 1,
            }
        }
        Some(())
    }
}
