//! The parts of a JSON value that a query reads.

use polyq_core::Reads;

use super::outline::Initials;
use crate::tree::{SCANNED, same_key};

/// The parts of a value to build.
#[derive(Debug)]
pub(crate) enum Wanted {
    All,
    /// Of an object these members; of a list, the same of each item.
    Members {
        /// Sorted by the length of the key and then by the key.
        members: Vec<(Vec<u8>, Wanted)>,
        /// A bit for each key, which turns most other keys away at once.
        bits: u64,
    },
}

impl Wanted {
    pub(crate) fn of(reads: &Reads) -> Self {
        let Some(read) = reads.members() else { return Self::All };
        let mut members: Vec<_> =
            read.iter().map(|(key, reads)| (key.clone().into_bytes(), Self::of(reads))).collect();
        members.sort_by_key(|(key, _)| key.len());
        Self::Members { members, bits: read.keys().fold(0, |bits, key| bits | bit(key.as_bytes())) }
    }

    #[inline(always)]
    pub(super) fn member(&self, key: &[u8]) -> Option<&Self> {
        match self {
            Self::All => Some(self),
            Self::Members { bits, .. } if bits & bit(key) == 0 => None,
            Self::Members { members, .. } if members.len() <= SCANNED => {
                members.iter().find(|(name, _)| same_key(name, key)).map(|(_, wanted)| wanted)
            }
            Self::Members { members, .. } => {
                let place = members
                    .binary_search_by(|(name, _)| name.len().cmp(&key.len()).then_with(|| name[..].cmp(key)));
                place.ok().map(|place| &members[place].1)
            }
        }
    }

    /// What the keys start with, at any depth.
    pub(super) fn initials(&self, mut initials: Initials) -> Initials {
        let Self::Members { members, .. } = self else { return initials };
        for (key, wanted) in members {
            initials.add(key);
            initials = wanted.initials(initials);
        }
        initials
    }
}

#[inline(always)]
fn bit(key: &[u8]) -> u64 {
    1 << ((5 * key.len() + key.first().map_or(0, |&first| usize::from(first))) % 64)
}
