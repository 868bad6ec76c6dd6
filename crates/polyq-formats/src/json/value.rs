//! Reads one JSON value with `jiter`: it validates all of it, and builds the parts that are wanted.
//!
//! `jiter` has a nesting limit of its own that cannot be set, so lists and objects are entered here.

use jiter::{Jiter, JiterError, JiterErrorType, JsonErrorType, Peek};
use polyq_core::Reads;

use super::fault::Fault;
use crate::tree::{Extent, Kind, Slot, Tree};

/// The parts of a value to build.
#[derive(Debug)]
pub(crate) enum Wanted {
    All,
    /// Of an object these members, sorted by key; of any other value, all.
    Members {
        members: Vec<(String, Wanted)>,
        /// A bit for the length of each key, which turns most other keys away at once.
        lengths: u64,
    },
}

impl Wanted {
    pub(crate) fn of(reads: &Reads) -> Self {
        reads.members().map_or(Self::All, |members| Self::Members {
            members: members.iter().map(|(key, reads)| (key.clone(), Self::of(reads))).collect(),
            lengths: members.keys().fold(0, |lengths, key| lengths | length_bit(key)),
        })
    }

    #[inline]
    fn member(&self, key: &str) -> Option<&Self> {
        match self {
            Self::All => Some(self),
            Self::Members { lengths, .. } if lengths & length_bit(key) == 0 => None,
            Self::Members { members, .. } => {
                members.binary_search_by_key(&key, |(name, _)| name).ok().map(|place| &members[place].1)
            }
        }
    }
}

#[inline]
fn length_bit(key: &str) -> u64 {
    1 << (key.len() % 64)
}

/// Validates the value that `text` starts with, and returns the offset of its end.
pub(super) fn skip(text: &str, room: usize) -> Result<usize, Fault> {
    let mut reader =
        Reader { text, start: 0, jiter: Jiter::new(text.as_bytes()), tree: &mut Tree::default() };
    let skipped = reader.jiter.peek().and_then(|first| reader.skip(first, room));
    skipped.map(|()| reader.offset()).map_err(|error| Fault::of_jiter(error, 0))
}

/// Reads the value at `start`, which may hold `room` levels of lists and objects, and returns it
/// with the offset of its end.
#[inline]
pub(super) fn read(
    text: &str,
    start: usize,
    room: usize,
    wanted: &Wanted,
    tree: &mut Tree,
) -> Result<(Slot, usize), Fault> {
    let open = tree.pending.len();
    let mut reader = Reader { text, start, jiter: Jiter::new(&text.as_bytes()[start..]), tree };
    match reader.jiter.peek().and_then(|first| reader.build(first, room, wanted)) {
        Ok(slot) => Ok((slot, reader.offset())),
        Err(error) => {
            reader.tree.pending.truncate(open);
            Err(Fault::of_jiter(error, start))
        }
    }
}

struct Reader<'a> {
    text: &'a str,
    /// The offset at which `jiter` began.
    start: usize,
    jiter: Jiter<'a>,
    tree: &'a mut Tree,
}

impl Reader<'_> {
    #[inline]
    fn offset(&self) -> usize {
        self.start + self.jiter.current_index()
    }

    fn build(&mut self, first: Peek, room: usize, wanted: &Wanted) -> Result<Slot, JiterError> {
        let start = self.offset();
        let mut content = Extent::default();
        let kind = match first {
            Peek::Object => return self.object(self.enter(room)?, wanted),
            Peek::Array => return self.list(self.enter(room)?),
            Peek::String => {
                content = self.tree.keep(self.text, self.jiter.known_str()?);
                Kind::String
            }
            Peek::True | Peek::False => self.jiter.known_bool(first)?.into(),
            Peek::Null => self.jiter.known_null().map(|()| Kind::Null)?,
            _ => {
                self.jiter.known_number_bytes(first)?;
                content = (start..self.offset()).into();
                Kind::Number
            }
        };
        Ok(Slot::new(kind, content, start..self.offset()))
    }

    fn list(&mut self, room: usize) -> Result<Slot, JiterError> {
        let (start, open) = (self.offset(), self.tree.pending.len());
        let mut next = self.jiter.known_array()?;
        while let Some(first) = next {
            let item = self.build(first, room, &Wanted::All)?;
            self.tree.pending.push(item);
            next = self.jiter.array_step()?;
        }
        Ok(self.tree.close_list(open, start..self.offset()))
    }

    fn object(&mut self, room: usize, wanted: &Wanted) -> Result<Slot, JiterError> {
        let (start, open) = (self.offset(), self.tree.pending.len());
        let mut next = self.jiter.known_object()?;
        while let Some(key) = next {
            if let Some(wanted) = wanted.member(key) {
                let key = self.tree.keep(self.text, key);
                let first = self.jiter.peek()?;
                let mut member = self.build(first, room, wanted)?;
                member.key = key;
                self.tree.pending.push(member);
            } else {
                let first = self.jiter.peek()?;
                self.skip(first, room)?;
            }
            next = self.jiter.next_key()?;
        }
        Ok(self.tree.close_object(self.text, open, start..self.offset()))
    }

    #[inline]
    fn skip(&mut self, first: Peek, room: usize) -> Result<(), JiterError> {
        match first {
            Peek::String => self.jiter.known_bytes().map(drop),
            Peek::Object => self.skip_object(self.enter(room)?),
            Peek::Array => self.skip_list(self.enter(room)?),
            Peek::True | Peek::False => self.jiter.known_bool(first).map(drop),
            Peek::Null => self.jiter.known_null(),
            _ => self.jiter.known_number_bytes(first).map(drop),
        }
    }

    fn skip_list(&mut self, room: usize) -> Result<(), JiterError> {
        let mut next = self.jiter.known_array()?;
        while let Some(first) = next {
            self.skip(first, room)?;
            next = self.jiter.array_step()?;
        }
        Ok(())
    }

    fn skip_object(&mut self, room: usize) -> Result<(), JiterError> {
        let mut next = self.jiter.next_object_bytes()?;
        while next.is_some() {
            let first = self.jiter.peek()?;
            self.skip(first, room)?;
            next = self.jiter.next_key_bytes()?;
        }
        Ok(())
    }

    /// The room that is left inside the list or object that starts here.
    #[inline]
    fn enter(&self, room: usize) -> Result<usize, JiterError> {
        room.checked_sub(1).ok_or_else(|| JiterError {
            error_type: JiterErrorType::JsonError(JsonErrorType::RecursionLimitExceeded),
            index: self.jiter.current_index(),
        })
    }
}
