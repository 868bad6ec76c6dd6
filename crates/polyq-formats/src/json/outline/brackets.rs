//! Matches brackets, one at a time, and finds the outermost lists and objects.

use std::collections::VecDeque;
use std::ops::Range;

use super::block::{BLOCK, take_lowest};

#[derive(Default)]
pub(super) struct Brackets {
    /// A bit for each open bracket, the innermost lowest: 1 for `{`.
    kinds: u64,
    depth: usize,
    /// Where the outermost open bracket is.
    start: usize,
}

/// What the brackets of a block do.
#[derive(Clone, Copy, Default)]
pub(super) struct Turns {
    /// Those after which the nearest open bracket is `{` if it was not before, and the reverse.
    pub(super) object: u64,
    /// Those that open or close an outermost value.
    pub(super) value: u64,
    /// Those that match no other, or lie too deep.
    pub(super) faults: u64,
}

impl Brackets {
    /// The most levels that it can follow.
    pub(super) const DEEPEST: usize = u64::BITS as usize;

    pub(super) fn open_value(&self) -> Option<usize> {
        (self.depth > 0).then_some(self.start)
    }

    /// Follows the `brackets` of the block `text`, which lies at `at`. Adds the outermost values that end here to `values`.
    #[inline(always)]
    pub(super) fn follow(
        &mut self,
        text: &[u8; BLOCK],
        at: usize,
        mut brackets: u64,
        room: usize,
        values: &mut VecDeque<Range<usize>>,
    ) -> Turns {
        let mut turns = Turns::default();
        while brackets != 0 {
            let here = brackets & brackets.wrapping_neg();
            let place = take_lowest(&mut brackets) % BLOCK;
            let (kind, before) = (u64::from(text[place] >> 5 & 1), self.kinds);
            // `{` and `[` have this bit, and `}` and `]` lack it.
            if text[place] & 2 != 0 {
                if self.depth == 0 {
                    (self.start, turns.value) = (at + place, turns.value | here);
                }
                (self.kinds, self.depth) = (before << 1 | kind, self.depth + 1);
                if self.depth > room {
                    std::hint::cold_path();
                    turns.faults |= here;
                }
            } else if self.depth > 0 {
                (self.kinds, self.depth) = (before >> 1, self.depth - 1);
                if before & 1 != kind {
                    std::hint::cold_path();
                    turns.faults |= here;
                }
                if self.depth == 0 {
                    turns.value |= here;
                    values.push_back(self.start..at + place + 1);
                }
            }
            turns.object |= here & ((before ^ self.kinds) & 1).wrapping_neg();
        }
        turns
    }
}
