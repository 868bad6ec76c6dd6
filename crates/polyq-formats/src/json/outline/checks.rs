//! JSON's grammar as arithmetic on masks. Each type holds what one block needs to know of those before it.

use std::hint::select_unpredictable;

use fearless_simd::Simd;

use super::block::{BLOCK, Block};
use crate::json::syntax;

#[derive(Default)]
pub(super) struct Strings {
    /// 1 if the last block ended with a backslash that starts an escape.
    escapes_next: u64,
    /// All ones if it ended inside a string.
    goes_on: u64,
    /// Whether it ended inside a key.
    is_in_key: bool,
    /// Where the last escape that was checked ends.
    checked: usize,
}

impl Strings {
    /// The bytes that follow an odd number of backslashes.
    #[inline(always)]
    pub(super) fn escaped(&mut self, backslashes: u64) -> u64 {
        const ODD_PLACES: u64 = 0xAAAA_AAAA_AAAA_AAAA;
        let unescaped = backslashes & !self.escapes_next;
        // The subtraction borrows through a run that starts at an odd place, and so turns its pattern over.
        // What is left are the first, third, ... backslashes of each run, and the byte after an odd run.
        let alternate = ((unescaped << 1 | ODD_PLACES).wrapping_sub(unescaped)) ^ ODD_PLACES;
        let escaped = alternate ^ (backslashes | self.escapes_next);
        self.escapes_next = (alternate & backslashes) >> 63;
        escaped
    }

    /// The bytes from each opening quote up to its closing one: those after an odd number of quotes.
    #[inline(always)]
    pub(super) fn inside(&mut self, quotes: u64) -> u64 {
        let inside =
            [1, 2, 4, 8, 16, 32].iter().fold(quotes, |parity, shift| parity ^ parity << shift) ^ self.goes_on;
        self.goes_on = (inside.cast_signed() >> 63).cast_unsigned();
        inside
    }

    /// The bytes of the strings that start at `keys`. Adding the first bit of each clears the whole of it.
    #[inline(always)]
    pub(super) fn in_keys(&mut self, keys: u64, in_string: u64) -> u64 {
        let sum;
        (sum, self.is_in_key) = in_string.overflowing_add(keys | u64::from(self.is_in_key));
        in_string & !sum
    }

    #[inline(always)]
    pub(super) fn check_escapes(&mut self, bytes: &[u8], at: usize, mut escaped: u64) -> Option<()> {
        while escaped != 0 {
            let backslash = at + take_lowest(&mut escaped) - 1;
            // The second half of a surrogate pair was checked with the first.
            if backslash >= self.checked {
                self.checked = syntax::escape(bytes, backslash).ok()?.0;
            }
        }
        Some(())
    }
}

pub(super) struct Brackets {
    /// A bit for each open bracket, the innermost lowest: 1 for `{`.
    kinds: u64,
    depth: usize,
    room: usize,
}

impl Brackets {
    #[inline(always)]
    pub(super) fn new(room: usize) -> Self {
        Self { kinds: 0, depth: 0, room: room.min(u64::BITS as usize) }
    }

    #[inline(always)]
    pub(super) fn are_closed(&self) -> bool {
        self.depth == 0
    }

    /// Matches the brackets of a block. Gives the bytes that lie directly in an object, and those that
    /// belong to the value: all, unless it ends here.
    #[inline(always)]
    pub(super) fn follow(&mut self, text: &[u8; BLOCK], mut brackets: u64) -> Option<(u64, u64)> {
        let mut in_object = (self.kinds & 1).wrapping_neg();
        while brackets != 0 {
            let from_here = brackets | brackets.wrapping_neg();
            let bracket = text[take_lowest(&mut brackets) % BLOCK];
            let (kind, opens, before) = (u64::from(bracket >> 5 & 1), bracket & 2 != 0, self.kinds);
            self.kinds = select_unpredictable(opens, before << 1 | kind, before >> 1);
            self.depth = (self.depth + 2 * usize::from(opens)).wrapping_sub(1);
            if !opens & (before & 1 != kind) | (self.depth > self.room) {
                return None;
            }
            if self.depth == 0 {
                return Some((in_object, !(from_here << 1)));
            }
            in_object ^= from_here & ((before ^ self.kinds) & 1).wrapping_neg();
        }
        Some((in_object, u64::MAX))
    }
}

/// The first byte of each token in a block.
pub(super) struct Tokens {
    pub(super) opens: u64,
    pub(super) closes: u64,
    pub(super) commas: u64,
    pub(super) colons: u64,
    pub(super) strings: u64,
    pub(super) words: u64,
}

/// Checks which tokens follow which. Each field is 1 if the last token of the blocks before was of that kind.
#[derive(Default)]
pub(super) struct Grammar {
    before_key: u64,
    after_key: u64,
    after_separator: u64,
    after_value: u64,
}

impl Grammar {
    /// Gives the keys, and the tokens that may not stand where they do.
    #[inline(always)]
    pub(super) fn check(&mut self, tokens: &Tokens, in_object: u64) -> (u64, u64) {
        let Tokens { opens, closes, commas, colons, strings, words } = *tokens;
        let all = opens | closes | commas | colons | strings | words;
        // Adding to the byte after a token carries over those that start none, and stops at the next token.
        let following = |some: u64, carry: &mut u64| {
            let (sum, overflows) = (some << 1 | *carry).overflowing_add(!all);
            *carry = some >> 63 | u64::from(overflows);
            sum & all
        };
        let key_places = following((opens | commas) & in_object, &mut self.before_key);
        let keys = key_places & strings;
        let faults = key_places & !(strings | closes)
            | following(keys, &mut self.after_key) ^ colons
            | following(commas | colons, &mut self.after_separator) & closes
            | following(closes | words | strings & !keys, &mut self.after_value) & !closes ^ commas;
        (keys, faults)
    }
}

/// Checks numbers, `true`, `false` and `null`. Numbers such as `12` and `0.5` are checked on the masks.
#[derive(Default)]
pub(super) struct Words {
    /// 1 if the last block ended inside a word.
    goes_on: u64,
    /// Whether that word has a dot so far, and whether it is odd.
    has_dot: bool,
    is_odd: bool,
    /// The offset of the last word that started in an earlier block.
    last_start: usize,
}

impl Words {
    /// Checks the words of the block at `at`, as far as they are `within` the value. Gives the first byte of each.
    #[inline(always)]
    pub(super) fn read<S: Simd>(
        &mut self,
        block: Block<S>,
        bytes: &[u8],
        at: usize,
        in_word: u64,
        within: u64,
    ) -> Option<u64> {
        if in_word | self.goes_on == 0 {
            return Some(0);
        }
        let (starts, odd_ends) = self.find(block, in_word);
        self.check(bytes, at, starts, odd_ends & within).map(|()| starts)
    }

    /// Gives the first byte of each word, and the byte after each that needs a closer look.
    #[inline(always)]
    fn find<S: Simd>(&mut self, block: Block<S>, in_word: u64) -> (u64, u64) {
        let starts = in_word & !(in_word << 1 | self.goes_on);
        self.goes_on = in_word >> 63;
        let digits = block.digits();
        let inner_dots = block.equal(b'.') & in_word & digits << 1 & digits >> 1;
        // Adding a bit to a word carries to its end, and leaves any later dot in it set.
        let second_dots = add(inner_dots, in_word, &mut self.has_dot) & inner_dots;
        let leading_zeros = starts & block.equal(b'0') & (digits >> 1 | 1 << 63);
        let odd = in_word & !(digits | inner_dots) | second_dots | leading_zeros;
        (starts, add(odd, in_word, &mut self.is_odd) & !in_word)
    }

    #[inline(always)]
    fn check(&mut self, bytes: &[u8], at: usize, starts: u64, mut ends: u64) -> Option<()> {
        let last_of =
            |starts: u64| starts.checked_ilog2().map_or(self.last_start, |place| at + place as usize);
        while ends != 0 {
            let end = take_lowest(&mut ends);
            is_word(bytes, last_of(starts & ((1 << end) - 1)), at + end).then_some(())?;
        }
        self.last_start = last_of(starts);
        Some(())
    }
}

#[inline(never)]
fn is_word(bytes: &[u8], start: usize, end: usize) -> bool {
    syntax::word(bytes, start).is_ok_and(|found| found == end)
}

/// Adds two masks as parts of longer numbers, with a carry from block to block.
#[inline(always)]
fn add(one: u64, other: u64, carry: &mut bool) -> u64 {
    let sum;
    (sum, *carry) = one.carrying_add(other, *carry);
    sum
}

/// Clears the lowest set bit, and returns its place.
#[inline(always)]
pub(super) fn take_lowest(bits: &mut u64) -> usize {
    let place = bits.trailing_zeros();
    *bits &= bits.wrapping_sub(1);
    place as usize
}
