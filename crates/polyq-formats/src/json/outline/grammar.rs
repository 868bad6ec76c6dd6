//! JSON's grammar as arithmetic on masks, four blocks at a time. Each lane of a vector is a block, and
//! each type holds what the next blocks need to know of those before them.

use fearless_simd::prelude::*;
use fearless_simd::u64x4;

/// How many blocks make a strip.
pub(super) const LANES: usize = 4;

#[derive(Default)]
pub(super) struct Escapes {
    /// 1 if the last block ended with a backslash that starts an escape.
    escapes_next: u64,
}

impl Escapes {
    /// The bytes of one block that follow an odd number of backslashes.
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
}

/// Something that marks turn on and off, as quotes do a string.
#[derive(Default)]
pub(super) struct Switch {
    /// 1 if it was on at the end of the last strip.
    goes_on: u64,
}

impl Switch {
    /// The bytes from each mark that turns it on, up to the next mark.
    #[inline(always)]
    pub(super) fn is_on<S: Simd>(&mut self, marks: u64x4<S>) -> u64x4<S> {
        let mut parity = marks;
        for shift in [1, 2, 4, 8, 16, 32] {
            parity ^= parity << shift;
        }
        // The same again over the lanes, of which each turns over those after it.
        let mut lanes = last_bits(parity) << 1 | self.goes_on;
        for shift in [1, 2, 4] {
            lanes ^= lanes << shift;
        }
        self.goes_on = lanes >> LANES & 1;
        parity ^ (u64x4::splat(marks.simd, 0) - first_bits(marks.simd, lanes))
    }
}

/// Where the tokens of a strip are.
pub(super) struct Tokens<S: Simd> {
    pub(super) opens: u64x4<S>,
    pub(super) closes: u64x4<S>,
    pub(super) commas: u64x4<S>,
    pub(super) colons: u64x4<S>,
    /// The opening quotes.
    pub(super) strings: u64x4<S>,
    /// Every byte of a number, of a keyword, or of anything else outside strings.
    pub(super) words: u64x4<S>,
    pub(super) backslashes: u64x4<S>,
    /// The bytes whose nearest open bracket is `{`.
    pub(super) in_object: u64x4<S>,
}

pub(super) struct Checked<S: Simd> {
    pub(super) keys: u64x4<S>,
    pub(super) word_starts: u64x4<S>,
    /// The tokens that may not stand where they do. A key with an escape counts as a fault too, so
    /// that the keys of an outline can be compared as they are written.
    pub(super) faults: u64x4<S>,
}

/// Checks which tokens follow which. Each field is 1 if the last strip ended in that state.
#[derive(Default)]
pub(super) struct Grammar {
    in_word: u64,
    before_key: u64,
    after_key: u64,
    after_separator: u64,
    after_value: u64,
}

impl Grammar {
    #[inline(always)]
    pub(super) fn check<S: Simd>(&mut self, tokens: Tokens<S>) -> Checked<S> {
        let Tokens { opens, closes, commas, colons, strings, words, backslashes, in_object } = tokens;
        let word_lanes = last_bits(words) << 1 | self.in_word;
        self.in_word = word_lanes >> LANES;
        let word_starts = words & !(words << 1 | first_bits(words.simd, word_lanes));

        let all = opens | closes | commas | colons | strings | word_starts;
        let key_places = following((opens | commas) & in_object, all, &mut self.before_key);
        let keys = key_places & strings;
        let values = closes | word_starts | strings & !keys;
        let faults = key_places & !(strings | closes)
            | following(keys, all | backslashes, &mut self.after_key) ^ colons
            | following(commas | colons, all, &mut self.after_separator) & closes
            | following(values, all, &mut self.after_value) & !closes ^ commas;
        Checked { keys, word_starts, faults }
    }
}

/// All ones for each block whose words are all numbers such as `12` or `0.5`, and end within it.
#[inline(always)]
pub(super) fn only_plain_numbers<S: Simd>(
    words: u64x4<S>,
    starts: u64x4<S>,
    digits: u64x4<S>,
    zeros: u64x4<S>,
    points: u64x4<S>,
) -> u64x4<S> {
    let (before_digit, points) = (digits >> 1, points & words);
    let doubts = words & !(digits | points)
        | words >> 63
        | starts & (points | zeros & before_digit)
        | points & !before_digit
        // Adding to the digit after a point carries to the end of the fraction.
        | ((points << 1) + digits) & points;
    doubts.simd_eq(0).select(u64x4::splat(words.simd, u64::MAX), u64x4::splat(words.simd, 0))
}

/// The next of `all` the tokens after each of `some`. `carry` is 1 if one is still awaited.
#[inline(always)]
fn following<S: Simd>(some: u64x4<S>, all: u64x4<S>, carry: &mut u64) -> u64x4<S> {
    // A lane passes a carry on if its last token is one of `some`, or if it gets one and has no token.
    let (ending, empty) = (some.simd_gt(all ^ some).to_bitmask(), all.simd_eq(0).to_bitmask());
    let carries = ((ending << 1 | *carry) + empty) ^ empty;
    *carry = carries >> LANES;
    // Adding to the byte after a token carries over those that start none, and stops at the next token.
    ((some << 1 | first_bits(all.simd, carries)) + !all) & all
}

/// A bit for each lane: its highest.
#[inline(always)]
fn last_bits<S: Simd>(lanes: u64x4<S>) -> u64 {
    lanes.simd_gt(u64::MAX >> 1).to_bitmask()
}

/// Lanes of 0 or 1, from a bit for each.
#[inline(always)]
fn first_bits<S: Simd>(simd: S, bits: u64) -> u64x4<S> {
    const SPREAD: [[u64; LANES]; 16] = {
        let (mut table, mut bits) = ([[0; LANES]; 16], 0);
        while bits < 16 {
            table[bits as usize] = [bits & 1, bits >> 1 & 1, bits >> 2 & 1, bits >> 3];
            bits += 1;
        }
        table
    };
    u64x4::from_slice(simd, &SPREAD[(bits & 15) as usize])
}
