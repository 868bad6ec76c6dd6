//! Reads one JSON value: validates all of it, and builds the parts that are wanted.

use polyq_core::Reads;

use super::fault::{Cause, Fault};
use super::relaxed::Cursor;
use super::syntax::{self, End, Quoted, Syntax};
use crate::tree::{Extent, Kind, Slot, Tree};

/// The parts of a value to build.
#[derive(Debug)]
pub(crate) enum Wanted {
    All,
    /// Of an object these members, sorted by key; of a list, the same of each item.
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

/// Builds the records of one piece of text.
pub(super) struct Builder<'w> {
    wanted: &'w Wanted,
    syntax: Syntax,
}

impl<'w> Builder<'w> {
    pub(super) fn new(wanted: &'w Wanted, syntax: Syntax) -> Self {
        Self { wanted, syntax }
    }

    /// Reads the value at `start`, which may hold `room` levels of lists and objects.
    #[inline]
    pub(super) fn read(
        &mut self,
        text: &str,
        start: usize,
        room: usize,
        builds_all: bool,
        tree: &mut Tree,
    ) -> Result<Slot, Fault> {
        let wanted = if builds_all { &Wanted::All } else { self.wanted };
        let open = tree.pending.len();
        let strict = |tree: &mut Tree| {
            build(text, start, room, wanted, Extent::default(), tree).map(|_| tree.pending[open])
        };
        let read = strict_or_relaxed(self.syntax, tree, strict, |tree| {
            Cursor::new(text, start, self.syntax).value(room, tree)
        });
        tree.pending.truncate(open);
        read
    }
}

/// Validates the value at `start`, and returns its end.
pub(super) fn skip(text: &str, start: usize, room: usize, syntax: Syntax) -> End {
    let relaxed = |tree: &mut Tree| {
        Cursor::new(text, start, syntax).value(room, tree).map(|value| value.span.range().end)
    };
    strict_or_relaxed(syntax, &mut Tree::default(), |_| syntax::value(text.as_bytes(), start, room), relaxed)
}

/// Builds all of the value at `start`, which was validated before.
pub(crate) fn reread(text: &str, start: usize, is_relaxed: bool, tree: &mut Tree) -> Slot {
    let syntax = if is_relaxed { Syntax::Json5 } else { Syntax::Strict };
    Builder::new(&Wanted::All, syntax).read(text, start, usize::MAX, true, tree).unwrap_or_default()
}

/// JSONC is read as such only where it is not strict JSON, so that clean input costs no more.
#[inline(always)]
fn strict_or_relaxed<T>(
    syntax: Syntax,
    tree: &mut Tree,
    strict: impl FnOnce(&mut Tree) -> Result<T, Fault>,
    relaxed: impl FnOnce(&mut Tree) -> Result<T, Fault>,
) -> Result<T, Fault> {
    if syntax != Syntax::Json5 {
        match strict(tree) {
            Err(fault) if syntax == Syntax::Jsonc && fault.cause != Cause::Truncated => {}
            read => return read,
        }
    }
    relaxed(tree)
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
            let end = syntax::list(bytes, at, |at| build(text, at, room, wanted, Extent::default(), tree))?;
            (tree.close_list(open, at..end), end)
        }
        Some(b'"') => {
            let (end, quoted) = syntax::string(bytes, at)?;
            (Slot::new(Kind::String, keep(text, quoted, tree), at..end), end)
        }
        _ => {
            let end = syntax::word(bytes, at)?;
            (Slot::new(syntax::kind_of_word(bytes[at]), (at..end).into(), at..end), end)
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
