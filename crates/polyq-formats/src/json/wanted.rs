//! The parts of a JSON value that a query reads.

use polyq_core::Reads;

use super::outline::Initials;
use crate::tree::{SCANNED, same_key};

/// The parts of a value to build.
#[derive(Debug)]
pub(crate) enum Wanted {
    All,
    /// Of an object these members, in the order of their keys; of a list, the same of each item.
    Members(Vec<Member>),
}

#[derive(Debug)]
pub(crate) struct Member {
    pub(super) key: Vec<u8>,
    pub(super) wanted: Wanted,
    /// The first eight bytes of the key and its closing quote, and a mask of as many as there are.
    head: u64,
    mask: u64,
}

impl Wanted {
    pub(crate) fn of(reads: &Reads) -> Self {
        let member = |(key, reads): (&String, _)| Member::new(key.as_bytes(), Self::of(reads));
        reads.members().map_or(Self::All, |read| Self::Members(read.iter().map(member).collect()))
    }

    #[inline(always)]
    pub(super) fn member(&self, key: &[u8]) -> Option<&Self> {
        let Self::Members(members) = self else { return Some(self) };
        if members.len() > SCANNED {
            return members
                .binary_search_by_key(&key, |member| &member.key)
                .ok()
                .map(|place| &members[place].wanted);
        }
        for member in members {
            if same_key(&member.key, key) {
                return Some(&member.wanted);
            }
        }
        None
    }

    /// What the keys start with, at any depth.
    pub(super) fn initials(&self, mut initials: Initials) -> Initials {
        let Self::Members(members) = self else { return initials };
        for member in members {
            initials.add(&member.key);
            initials = member.wanted.initials(initials);
        }
        initials
    }
}

impl Member {
    fn new(key: &[u8], wanted: Wanted) -> Self {
        let (mut head, mut mask) = ([0; 8], [0; 8]);
        for (place, &byte) in key.iter().chain(b"\"").take(8).enumerate() {
            (head[place], mask[place]) = (byte, u8::MAX);
        }
        // A key with a quote cannot be written without an escape, so its head matches nothing.
        let (head, mask) =
            if key.contains(&b'"') { (1, 0) } else { (u64::from_le_bytes(head), u64::from_le_bytes(mask)) };
        Self { key: key.to_owned(), wanted, head, mask }
    }

    /// Whether `text` starts with its key, without escapes, and the closing quote. `head` is the start of `text`.
    #[inline(always)]
    pub(super) fn starts(&self, text: &[u8], head: u64) -> bool {
        let length = self.key.len();
        head & self.mask == self.head
            && (length < 8 || text.get(length) == Some(&b'"') && same_key(&self.key, &text[..length]))
    }
}
