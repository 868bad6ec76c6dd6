//! Reads one JSON value: validates all of it, and builds the parts that are wanted.

use polyq_core::Reads;

use super::fault::Fault;
use super::syntax::{self, End, Quoted};
use crate::tree::{Extent, Kind, Slot, Tree};

/// The parts of a value to build.
#[derive(Debug)]
pub(crate) enum Wanted {
    All,
    /// Of an object these members, sorted by key; of any other value, all.
    Members {
        members: Vec<(Vec<u8>, Wanted)>,
        /// A bit for each key, which turns most other keys away at once.
        bits: u64,
    },
}

impl Wanted {
    pub(crate) fn of(reads: &Reads) -> Self {
        reads.members().map_or(Self::All, |members| Self::Members {
            members: members.iter().map(|(key, reads)| (key.clone().into_bytes(), Self::of(reads))).collect(),
            bits: members.keys().fold(0, |bits, key| bits | bit(key.as_bytes())),
        })
    }

    #[inline(always)]
    fn member(&self, key: &[u8]) -> Option<&Self> {
        match self {
            Self::All => Some(self),
            Self::Members { bits, .. } if bits & bit(key) == 0 => None,
            Self::Members { members, .. } => {
                members.binary_search_by(|(name, _)| name.iter().cmp(key)).ok().map(|place| &members[place].1)
            }
        }
    }
}

#[inline(always)]
fn bit(key: &[u8]) -> u64 {
    1 << ((5 * key.len() + key.first().map_or(0, |&first| usize::from(first))) % 64)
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
    let end = build(text, start, room, wanted, Extent::default(), tree);
    let built = tree.pending.get(open).copied().unwrap_or_default();
    tree.pending.truncate(open);
    Ok((built, end?))
}

/// Leaves the value pending, under `key`.
fn build(text: &str, at: usize, room: usize, wanted: &Wanted, key: Extent, tree: &mut Tree) -> End {
    let (bytes, open) = (text.as_bytes(), tree.pending.len());
    let (mut slot, end) = match bytes.get(at) {
        Some(b'{') => {
            let room = syntax::enter(at, room)?;
            let end = syntax::object(bytes, at, |key, at| member(text, key, at, room, wanted, tree))?;
            (tree.close_object(text, open, at..end), end)
        }
        Some(b'[') => {
            let room = syntax::enter(at, room)?;
            let end =
                syntax::list(bytes, at, |at| build(text, at, room, &Wanted::All, Extent::default(), tree))?;
            (tree.close_list(open, at..end), end)
        }
        Some(b'"') => {
            let (end, quoted) = syntax::string(bytes, at)?;
            (Slot::new(Kind::String, keep(text, quoted, tree), at..end), end)
        }
        first => {
            let end = syntax::word(bytes, at)?;
            let kind = match first {
                Some(b't') => Kind::True,
                Some(b'f') => Kind::False,
                Some(b'n') => Kind::Null,
                _ => Kind::Number,
            };
            (Slot::new(kind, (at..end).into(), at..end), end)
        }
    };
    slot.key = key;
    tree.pending.push(slot);
    Ok(end)
}

#[inline(always)]
fn member(text: &str, key: Quoted, at: usize, room: usize, wanted: &Wanted, tree: &mut Tree) -> End {
    let kept = keep(text, key, tree);
    let name =
        if key.has_escapes { tree.text(text, kept).as_bytes() } else { &text.as_bytes()[key.start..key.end] };
    match wanted.member(name) {
        Some(wanted) => build(text, at, room, wanted, kept, tree),
        None => syntax::value(text.as_bytes(), at, room),
    }
}

#[inline(always)]
fn keep(text: &str, quoted: Quoted, tree: &mut Tree) -> Extent {
    let written = quoted.start..quoted.end;
    if quoted.has_escapes {
        tree.keep_decoded(text, |decoded| syntax::unescape(&text[written], decoded))
    } else {
        written.into()
    }
}
