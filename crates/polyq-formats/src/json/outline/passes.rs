//! Takes a few kilobytes of text through the checks. Each check is a loop of its own over all the blocks,
//! which keeps its values in registers.

use fearless_simd::prelude::*;
use fearless_simd::u64x4;

use super::Outline;
use super::block::{BLOCK, Classes, take_lowest};
use super::grammar::{Checked, LANES, Tokens, only_plain_numbers};
use crate::json::syntax;

pub(super) const STRIP: usize = LANES * BLOCK;
pub(super) const MOST_STRIPS: usize = 8;

/// The masks of the blocks of a strip. Later passes narrow some of them down.
#[derive(Clone, Copy, Default)]
pub(super) struct Strip {
    /// Those that are not escaped, and later the opening ones.
    quotes: [u64; LANES],
    backslashes: [u64; LANES],
    /// The escaped bytes other than quotes.
    escaped: [u64; LANES],
    opens: [u64; LANES],
    closes: [u64; LANES],
    commas: [u64; LANES],
    colons: [u64; LANES],
    spaces: [u64; LANES],
    /// Later, those that may not stand where they do, and then all faults.
    faults: [u64; LANES],
    initials: [u64; LANES],
    digits: [u64; LANES],
    zeros: [u64; LANES],
    points: [u64; LANES],
    /// Their bytes, and later the starts of those that are still to be checked.
    words: [u64; LANES],
    /// As [`Turns`](super::brackets::Turns) has them.
    object_turns: [u64; LANES],
    value_turns: [u64; LANES],
    bracket_faults: [u64; LANES],
}

impl Outline {
    /// Outlines `text`, which is the next of `bytes` but for any padding.
    #[inline(always)]
    pub(super) fn draw_strips<S: Simd>(&mut self, simd: S, bytes: &[u8], text: &[[u8; STRIP]]) {
        let count = text.len().min(MOST_STRIPS);
        self.classify(simd, &text[..count]);
        self.set_strings_apart(simd, count);
        self.follow_brackets(&text[..count]);
        self.check_grammar(simd, count);
        self.reached.first_fault = self.first_fault_in(bytes, count);
        self.reached.offset += count * STRIP;
    }

    #[inline(always)]
    fn classify<S: Simd>(&mut self, simd: S, text: &[[u8; STRIP]]) {
        for (strip, text) in self.strips.iter_mut().zip(text) {
            for (lane, block) in text.as_chunks().0.iter().enumerate() {
                let classes = Classes::of(simd, block, &self.initials);
                let escaped = self.reached.escapes.escaped(classes.backslashes);
                strip.quotes[lane] = classes.quotes & !escaped;
                strip.backslashes[lane] = classes.backslashes;
                strip.escaped[lane] = escaped & !classes.quotes;
                (strip.opens[lane], strip.closes[lane]) = (classes.opens, classes.closes);
                strip.commas[lane] = classes.commas;
                strip.colons[lane] = classes.colons;
                strip.spaces[lane] = classes.spaces;
                strip.faults[lane] = classes.controls;
                strip.initials[lane] = classes.initials;
                (strip.digits[lane], strip.zeros[lane], strip.points[lane]) =
                    (classes.digits, classes.zeros, classes.points);
            }
        }
    }

    #[inline(always)]
    fn set_strings_apart<S: Simd>(&mut self, simd: S, count: usize) {
        for strip in &mut self.strips[..count] {
            let (quotes, spaces) = (load(simd, &strip.quotes), load(simd, &strip.spaces));
            let in_string = self.reached.in_string.is_on(quotes);
            let outside = !(in_string | quotes);
            let mut words = outside & !spaces;
            for marks in [&mut strip.opens, &mut strip.closes, &mut strip.commas, &mut strip.colons] {
                let tokens = load(simd, marks) & outside;
                (*marks, words) = (tokens.into(), words & !tokens);
            }
            strip.words = words.into();
            strip.quotes = (quotes & in_string).into();
            // Outside a string, a control character is white space or a part of a word.
            strip.faults = (load(simd, &strip.faults) & in_string).into();
        }
    }

    #[inline(always)]
    fn follow_brackets(&mut self, text: &[[u8; STRIP]]) {
        let (mut brackets, mut at) = (std::mem::take(&mut self.reached.brackets), self.reached.offset);
        for (strip, text) in self.strips.iter_mut().zip(text) {
            (strip.object_turns, strip.value_turns, strip.bracket_faults) = Default::default();
            for (lane, block) in text.as_chunks().0.iter().enumerate() {
                let marks = strip.opens[lane] | strip.closes[lane];
                if marks != 0 {
                    let turns = brackets.follow(block, at + lane * BLOCK, marks, self.room, &mut self.values);
                    (strip.object_turns[lane], strip.value_turns[lane]) = (turns.object, turns.value);
                    strip.bracket_faults[lane] = turns.faults;
                }
            }
            at += STRIP;
        }
        self.reached.brackets = brackets;
    }

    #[inline(always)]
    fn check_grammar<S: Simd>(&mut self, simd: S, count: usize) {
        for strip in &mut self.strips[..count] {
            let (opens, closes) = (load(simd, &strip.opens), load(simd, &strip.closes));
            // The bytes of the outermost values, without their first and with their last.
            let value_turns = load(simd, &strip.value_turns);
            let within = self.reached.in_value.is_on(value_turns) ^ value_turns;
            let Checked { keys, word_starts, faults } = self.reached.grammar.check(Tokens {
                opens,
                closes,
                commas: load(simd, &strip.commas),
                colons: load(simd, &strip.colons),
                strings: load(simd, &strip.quotes),
                words: load(simd, &strip.words),
                backslashes: load(simd, &strip.backslashes),
                in_object: self.reached.in_object.is_on(load(simd, &strip.object_turns)),
            });
            strip.faults =
                ((load(simd, &strip.faults) | faults) & within | load(simd, &strip.bracket_faults)).into();
            let [words, digits, zeros, points] =
                [&strip.words, &strip.digits, &strip.zeros, &strip.points].map(|masks| load(simd, masks));
            strip.words =
                (word_starts & within & !only_plain_numbers(words, word_starts, digits, zeros, points))
                    .into();
            strip.escaped = (load(simd, &strip.escaped) & within).into();
            // The first byte of a key that starts in the last place of a block is not at hand.
            let may_be_wanted = load(simd, &strip.initials) >> 1 | u64x4::splat(simd, 1 << 63);
            self.marks.extend_from_slice(&<[u64; LANES]>::from(opens | closes | keys & may_be_wanted));
        }
    }

    /// Checks the words and the escapes, one at a time.
    #[inline(always)]
    fn first_fault_in(&mut self, bytes: &[u8], count: usize) -> Option<usize> {
        let mut at = self.reached.offset;
        for strip in &self.strips[..count] {
            for lane in 0..LANES {
                let (mut words, mut escaped, mut faults) =
                    (strip.words[lane], strip.escaped[lane], strip.faults[lane]);
                while words != 0 {
                    let place = take_lowest(&mut words);
                    if !is_word(bytes, at + place) {
                        faults |= 1 << place;
                    }
                }
                while escaped != 0 {
                    let place = take_lowest(&mut escaped);
                    // The second half of a surrogate pair was checked with the first.
                    if at + place > self.reached.escapes_checked_to {
                        match syntax::escape(bytes, at + place - 1) {
                            Ok((end, _)) => self.reached.escapes_checked_to = end,
                            Err(_) => faults |= 1 << place,
                        }
                    }
                }
                if faults != 0 {
                    return Some(at + take_lowest(&mut faults));
                }
                at += BLOCK;
            }
        }
        None
    }
}

#[inline(always)]
fn load<S: Simd>(simd: S, masks: &[u64; LANES]) -> u64x4<S> {
    u64x4::from_slice(simd, masks)
}

/// Whether a whole number or keyword starts at `at`.
#[inline(always)]
fn is_word(bytes: &[u8], at: usize) -> bool {
    syntax::word(bytes, at)
        .is_ok_and(|end| matches!(bytes.get(end), Some(b',' | b'}' | b']' | b' ' | b'\t' | b'\n' | b'\r')))
}
