//! Builds the wanted members of records: from their outline, or a byte at a time where that fails.

use super::fault::{Cause, Fault};
use super::outline::{Initials, Marks, Outline};
use super::syntax::{self, Syntax};
use super::value::{build, read, scalar};
use super::wanted::{Member, Wanted};
use crate::tree::{Extent, Slot, Tree};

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

    /// Reads the value at `start`, which may hold `room` levels of lists and objects.
    #[inline]
    pub(super) fn read(
        &mut self,
        text: &str,
        start: usize,
        room: usize,
        tree: &mut Tree,
    ) -> Result<Slot, Fault> {
        if let Wanted::Members(members) = self.wanted
            && text.as_bytes().get(start) == Some(&b'{')
            && self.outline.end_of(text.as_bytes(), start, room).is_some()
        {
            let mut reader = Outlined { text, marks: self.outline.marks(start), tree };
            let built = reader.object(start, members, Extent::default()).and_then(|()| tree.pending.pop());
            return built.ok_or(Fault { at: start, cause: Cause::Truncated });
        }
        read(text, start, room, self.wanted, self.syntax, tree)
    }
}

/// Reads an object that its outline has shown to be valid.
struct Outlined<'a> {
    text: &'a str,
    marks: Marks<'a>,
    tree: &'a mut Tree,
}

impl Outlined<'_> {
    /// Leaves the object at `start` pending, under `key`. `None` only if the marks are not this object's.
    fn object(&mut self, start: usize, members: &[Member], key: Extent) -> Option<()> {
        let (bytes, open) = (self.text.as_bytes(), self.tree.pending.len());
        loop {
            let at = self.marks.next()?;
            match bytes[at] {
                b'"' => {
                    if let Some(member) = Member::starting(members, &bytes[at + 1..]) {
                        self.member(at + 1, member)?;
                    }
                }
                b'}' => {
                    let object = self.tree.close_object(self.text, open, start..at + 1);
                    self.tree.pending.push(object.under(key));
                    return Some(());
                }
                _ => self.skip_nested()?,
            }
        }
    }

    /// Leaves the member whose key starts at `start` pending.
    #[inline(always)]
    fn member(&mut self, start: usize, member: &Member) -> Option<()> {
        let (bytes, end) = (self.text.as_bytes(), start + member.key.len());
        let (key, value) = ((start..end).into(), syntax::after_colon(bytes, end + 1));
        match (bytes[value], &member.wanted) {
            (b'{', Wanted::Members(members)) => {
                self.marks.next();
                self.object(value, members, key)
            }
            (b'{' | b'[', wanted) => {
                build(self.text, value, usize::MAX, wanted, key, self.tree).ok().map(drop)
            }
            _ => {
                let (slot, _) = scalar(self.text, value, self.tree).ok()?;
                self.tree.pending.push(slot.under(key));
                Some(())
            }
        }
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
