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
    /// Its bit in a set of the members seen so far. Every 64th member shares one.
    pub(super) bit: u64,
    /// The first eight bytes of the key and its closing quote, and a mask of as many as there are.
    head: u64,
    mask: u64,
}

impl Wanted {
    pub(crate) fn of(reads: &Reads) -> Self {
        let member =
            |(place, (key, reads)): (_, (&String, _))| Member::new(place, key.as_bytes(), Self::of(reads));
        reads.members().map_or(Self::All, |read| Self::Members(read.iter().enumerate().map(member).collect()))
    }

    #[inline(always)]
    pub(super) fn member(&self, key: &[u8]) -> Option<&Self> {
        let Self::Members(members) = self else { return Some(self) };
        Member::named(members, key).map(|member| &member.wanted)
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
    fn new(place: usize, key: &[u8], wanted: Wanted) -> Self {
        let (mut head, mut mask) = ([0; 8], [0; 8]);
        for (place, &byte) in key.iter().chain(b"\"").take(8).enumerate() {
            (head[place], mask[place]) = (byte, u8::MAX);
        }
        // A key with a quote cannot be written without an escape, so its head matches nothing.
        let (head, mask) =
            if key.contains(&b'"') { (1, 0) } else { (u64::from_le_bytes(head), u64::from_le_bytes(mask)) };
        Self { key: key.to_owned(), wanted, bit: 1 << (place % 64), head, mask }
    }

    /// The one of `members` whose key `text` starts with, without escapes, before a closing quote.
    #[inline(always)]
    pub(super) fn starting<'m>(members: &'m [Self], text: &[u8]) -> Option<&'m Self> {
        let Some(&head) = text.first_chunk().filter(|_| members.len() <= SCANNED) else {
            std::hint::cold_path();
            return Self::named(members, &text[..memchr::memchr(b'"', text)?]);
        };
        // Most keys are turned away by their first bytes, without a search for their end.
        for member in members {
            let length = member.key.len();
            if u64::from_le_bytes(head) & member.mask == member.head
                && (length < 8 || text.get(length) == Some(&b'"') && same_key(&member.key, &text[..length]))
            {
                return Some(member);
            }
        }
        None
    }

    #[inline(always)]
    fn named<'m>(members: &'m [Self], key: &[u8]) -> Option<&'m Self> {
        if members.len() > SCANNED {
            return members
                .binary_search_by_key(&key, |member| &member.key)
                .ok()
                .map(|place| &members[place]);
        }
        members.iter().find(|member| same_key(&member.key, key))
    }
}
