//! Validates JSON's lists and objects 64 bytes at a time, and marks their brackets and the keys of interest.
//!
//! Each block of text becomes a few masks of 64 bits, with the widest vectors that the processor has.
//! The grammar is then checked by arithmetic on those masks, with no branch for each token. Only the
//! brackets, the rarer escapes and the words other than plain numbers are visited one by one.
//!
//! An outline runs on from one record into the next, and ignores what lies between them. If a record
//! does not start where it expects one, or a fault came before, it starts afresh there.
//!
//! This only ever accepts. Whatever it does not accept goes to [`syntax`](super::syntax), which reads a
//! byte at a time on any processor, and alone decides what is an error.

mod block;
mod brackets;
mod grammar;
mod passes;

use std::collections::VecDeque;
use std::ops::Range;

use fearless_simd::{Level, dispatch};

pub(super) use self::block::Initials;
use self::block::{BLOCK, take_lowest};
use self::brackets::Brackets;
use self::grammar::{Escapes, Grammar, Switch};
use self::passes::{MOST_STRIPS, STRIP, Strip};

/// The outline of a part of one text.
pub(super) struct Outline {
    level: Level,
    initials: Initials,
    /// How many levels a value may have.
    room: usize,
    /// Where it starts.
    origin: usize,
    reached: Reached,
    /// The outermost lists and objects that were not yet asked for.
    values: VecDeque<Range<usize>>,
    /// For each block, its brackets and the keys that may be wanted.
    marks: Vec<u64>,
    /// Room for the masks of the strips in hand.
    strips: Vec<Strip>,
}

/// How far an outline has come, and what the checks know there.
#[derive(Default)]
struct Reached {
    offset: usize,
    first_fault: Option<usize>,
    escapes: Escapes,
    escapes_checked_to: usize,
    in_string: Switch,
    in_object: Switch,
    in_value: Switch,
    brackets: Brackets,
    grammar: Grammar,
}

impl Outline {
    pub(super) fn new(initials: Initials) -> Self {
        let (room, origin, reached, values, marks, strips) = Default::default();
        Self { level: Level::new(), initials, room, origin, reached, values, marks, strips }
    }

    /// The end of the list or object at `start`, if it is certainly valid and nests within `room` levels.
    /// Each call must be for the same `bytes`.
    #[inline]
    pub(super) fn end_of(&mut self, bytes: &[u8], start: usize, room: usize) -> Option<usize> {
        if self.level.is_fallback() {
            return None;
        }
        let (next, room) = (self.values.front().map(|value| value.start), room.min(Brackets::DEEPEST));
        let is_expected = next.or(self.reached.brackets.open_value()) == Some(start) && room == self.room;
        if !is_expected || self.reached.first_fault.is_some_and(|fault| fault < start) {
            self.restart(start, room);
        }
        while self.values.is_empty()
            && self.reached.first_fault.is_none()
            && self.reached.offset < bytes.len()
        {
            self.draw_more(bytes);
        }
        self.values
            .pop_front()
            .map(|value| value.end)
            .filter(|&end| self.reached.first_fault.is_none_or(|fault| end <= fault))
    }

    /// The marks after the bracket at `start`, of the value that was last asked for.
    #[inline]
    pub(super) fn marks(&self, start: usize) -> Marks<'_> {
        let (block, place) = ((start - self.origin) / BLOCK, (start - self.origin) % BLOCK);
        let mut blocks = self.marks[block..].iter();
        let bits = blocks.next().map_or(0, |bits| bits & !1 << place);
        Marks { blocks, block: start - place, bits }
    }

    fn restart(&mut self, start: usize, room: usize) {
        (self.origin, self.room, self.reached) =
            (start, room, Reached { offset: start, ..Reached::default() });
        self.values.clear();
        self.marks.clear();
    }

    #[inline(never)]
    fn draw_more(&mut self, bytes: &[u8]) {
        // It reads further ahead the longer it has gone without a restart.
        let count = ((self.reached.offset - self.origin) / STRIP).clamp(1, MOST_STRIPS);
        self.strips.resize(self.strips.len().max(count), Strip::default());
        let (whole, rest) = bytes[self.reached.offset..].as_chunks();
        let mut padded;
        let text = if whole.is_empty() {
            padded = [[b' '; STRIP]];
            padded[0][..rest.len()].copy_from_slice(rest);
            &padded
        } else {
            &whole[..count.min(whole.len())]
        };
        dispatch!(self.level, simd => self.draw_strips(simd, bytes, text));
    }
}

/// The offsets of marks, in order.
pub(super) struct Marks<'o> {
    blocks: std::slice::Iter<'o, u64>,
    /// The offset of the block that `bits` are left of.
    block: usize,
    bits: u64,
}

impl Iterator for Marks<'_> {
    type Item = usize;

    #[inline(always)]
    fn next(&mut self) -> Option<usize> {
        while self.bits == 0 {
            self.bits = *self.blocks.next()?;
            self.block += BLOCK;
        }
        Some(self.block + take_lowest(&mut self.bits))
    }
}

#[cfg(test)]
mod tests {
    use fearless_simd::Simd;
    use proptest::prelude::*;
    use proptest::test_runner::{Config, RngSeed};

    use super::*;
    use crate::json::syntax;

    /// Every width of vectors that this processor has.
    fn levels() -> Vec<Level> {
        let best = Level::new();
        #[cfg(target_arch = "x86_64")]
        let narrower = [
            best.as_sse2().map(Simd::level),
            best.as_sse4_2().map(Simd::level),
            best.as_avx2().map(Simd::level),
        ];
        #[cfg(not(target_arch = "x86_64"))]
        let narrower = [None];
        narrower.into_iter().flatten().chain([best]).filter(|level| !level.is_fallback()).collect()
    }

    fn json() -> impl Strategy<Value = String> {
        let string = r#""(a|é| |\[|\}|,|:|\\[\\"n/]|\\u00e9|\\ud83d\\ude00| {70}){0,12}""#;
        let scalar = prop_oneof![string, r"-?(0|[1-9][0-9]{0,4})(\.[0-9]{1,3})?(e-?1)?", "true|false|null"];
        let value = scalar.prop_recursive(4, 24, 4, move |inner| {
            let spaced = (r"[ \n\t\r]{0,2}", inner, " ?").prop_map(|(a, b, c)| a + &b + &c).boxed();
            let member = (r#""[a{: ]{0,3}""#, "( {70})?:", spaced.clone()).prop_map(|(a, b, c)| a + &b + &c);
            prop_oneof![
                prop::collection::vec(spaced, 0..4).prop_map(|items| format!("[{}]", items.join(","))),
                prop::collection::vec(member, 0..4).prop_map(|members| format!("{{{}}}", members.join(","))),
            ]
        });
        value.prop_map(|value| format!("[{value}]"))
    }

    /// The ends of the lists at `starts`, as each width of vectors finds them.
    fn ends(text: &[u8], starts: &[usize], room: usize) -> impl Iterator<Item = Vec<Option<usize>>> {
        levels().into_iter().map(move |level| {
            let mut outline = Outline { level, ..Outline::new(Initials::default()) };
            starts.iter().map(|&start| outline.end_of(text, start, room)).collect()
        })
    }

    #[test]
    fn a_key_with_an_escape_is_left_to_the_portable_reader() {
        for found in ends(br#"{"\u0061": 1} {"a": "\u0061"}"#, &[0, 14], 9) {
            assert_eq!(found, [None, Some(29)]);
        }
    }

    #[test]
    fn every_short_word_is_judged_as_by_the_portable_reader() {
        const LETTERS: &[u8] = b"01.,-e";
        for code in 0..LETTERS.len().pow(5) {
            let word: Vec<_> =
                (0..5).map(|place| LETTERS[code / LETTERS.len().pow(place) % LETTERS.len()]).collect();
            // In the middle of a block, and across its edge at each byte.
            for shift in [0, 58, 59, 60, 61, 62] {
                let text = [b"[", &[b' '; BLOCK][..shift], &word, b"]"].concat();
                let portable = syntax::value(&text, 0, 9).ok();
                assert!(ends(&text, &[0], 9).all(|found| found == [portable]), "{}", text.escape_ascii());
            }
        }
    }

    proptest! {
        #![proptest_config(Config { cases: 300, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() })]

        #[test]
        fn accepts_what_the_portable_reader_accepts(
            records in prop::collection::vec((json(), r#"\n|,|\] 1.x"\n|\\|\["#), 1..4),
            edits in prop::collection::vec((any::<prop::sample::Index>(), 0..2_usize, r#"[\[\]{}",:\\\n\x01 .01e-]?"#), 0..2),
            room in 3..9_usize,
        ) {
            let mut records: Vec<_> = records.into_iter().map(|(value, gap)| (value + &gap).into_bytes()).collect();
            let is_edited = !edits.is_empty();
            for (place, length, insert) in edits {
                let start = 1 + place.index(records[0].len() - 1);
                records[0].splice(start..start + length, insert.bytes());
            }
            // Every byte comes to lie at the edge of a block, and many at the edge of a strip.
            for shift in (0..BLOCK).map(|shift| shift * 5) {
                let (mut text, mut starts) = (format!("[{:shift$}]", "").into_bytes(), vec![0]);
                for record in &records {
                    starts.push(text.len());
                    text.extend(record);
                }
                let portable: Vec<_> = starts.iter().map(|&start| syntax::value(&text, start, room).ok()).collect();
                for mut found in ends(&text, &starts, room) {
                    // An edit may put an escape into a key.
                    if is_edited && records[0].contains(&b'\\') {
                        found[1] = found[1].or(portable[1]);
                    }
                    prop_assert_eq!(&found, &portable, "{}", text.escape_ascii());
                }
            }
        }
    }
}
