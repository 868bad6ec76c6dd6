//! Validates a JSON list or object 64 bytes at a time, and marks its brackets and the keys of interest.
//!
//! Each block of text becomes a few masks of 64 bits, with the widest vectors that the processor has.
//! The grammar is then checked by arithmetic on those masks, with no branch for each token. Only the
//! brackets, and the rarer escapes and words, are visited one by one.
//!
//! This only ever accepts. Whatever it does not accept goes to [`syntax`](super::syntax), which reads a byte at a time
//! on any processor, and alone decides what is an error.

mod block;
mod checks;

use fearless_simd::{Level, Simd, dispatch};

pub(super) use self::block::Initials;
use self::block::{BLOCK, Block};
use self::checks::{Brackets, Grammar, Strings, Tokens, Words, take_lowest};

/// The offsets of the brackets in a valid value, and of the keys that may be wanted, in order.
pub(super) struct Outline {
    level: Level,
    initials: Initials,
    /// A mask for each block of the value.
    marks: Vec<u64>,
    has_escaped_keys: bool,
}

impl Outline {
    pub(super) fn new(initials: Initials) -> Self {
        Self { level: Level::new(), initials, marks: Vec::new(), has_escaped_keys: false }
    }

    /// The end of the list or object at `start`, if it is certainly valid and nests within `room` levels.
    #[inline]
    pub(super) fn draw(&mut self, bytes: &[u8], start: usize, room: usize) -> Option<usize> {
        self.marks.clear();
        if self.level.is_fallback() {
            return None;
        }
        dispatch!(self.level, simd => draw(simd, bytes, start, room, self))
    }

    /// The marks of the value that was last drawn from `start`.
    #[inline]
    pub(super) fn marks(&self, start: usize) -> Marks<'_> {
        Marks {
            blocks: self.marks.iter(),
            next_block: start,
            bits: 0,
            has_escaped_keys: self.has_escaped_keys,
        }
    }
}

pub(super) struct Marks<'o> {
    blocks: std::slice::Iter<'o, u64>,
    next_block: usize,
    bits: u64,
    /// Whether any key of the value has an escape.
    pub(super) has_escaped_keys: bool,
}

impl Iterator for Marks<'_> {
    type Item = usize;

    #[inline(always)]
    fn next(&mut self) -> Option<usize> {
        while self.bits == 0 {
            self.bits = *self.blocks.next()?;
            self.next_block += BLOCK;
        }
        Some(self.next_block - BLOCK + take_lowest(&mut self.bits))
    }
}

#[inline(always)]
fn draw<S: Simd>(simd: S, bytes: &[u8], start: usize, room: usize, outline: &mut Outline) -> Option<usize> {
    let mut escapes_in_keys = 0;
    let (mut strings, mut grammar, mut words) = (Strings::default(), Grammar::default(), Words::default());
    let mut brackets = Brackets::new(room);
    let (mut at, mut padded) = (start, [b' '; BLOCK]);
    loop {
        let rest = bytes.get(at..).filter(|rest| !rest.is_empty())?;
        let text = match rest.first_chunk() {
            Some(text) => text,
            None => {
                padded[..rest.len()].copy_from_slice(rest);
                &padded
            }
        };
        let block = Block::new(simd, text);

        let (any_quotes, backslashes) = (block.equal(b'"'), block.equal(b'\\'));
        let (blanks, controls) = (block.below(b' ' + 1), block.below(b' '));
        // The first byte of a key that starts in the last place is not at hand.
        let may_be_wanted = block.among(&outline.initials) >> 1 | 1 << 63;

        let escaped = strings.escaped(backslashes);
        let quotes = any_quotes & !escaped;
        let in_string = strings.inside(quotes);
        let outside = !(in_string | quotes);
        let mut tokens = Tokens {
            opens: block.folded().equal(b'{') & outside,
            closes: block.folded().equal(b'}') & outside,
            commas: block.equal(b',') & outside,
            colons: block.equal(b':') & outside,
            strings: quotes & in_string,
            words: 0,
        };
        let (in_object, within) = brackets.follow(text, tokens.opens | tokens.closes)?;
        if controls & within != 0 {
            let spaces = block.equal(b'\n') | block.equal(b'\r') | block.equal(b'\t');
            (controls & within & !(outside & spaces) == 0).then_some(())?;
        }
        let in_word = outside & !(blanks | tokens.opens | tokens.closes | tokens.commas | tokens.colons);
        tokens.words = words.read(block, bytes, at, in_word, within)?;

        let (keys, faults) = grammar.check(&tokens, in_object);
        if faults & within != 0 {
            return None;
        }
        strings.check_escapes(bytes, at, escaped & !any_quotes & within)?;
        escapes_in_keys |= strings.in_keys(keys, in_string) & backslashes & within;
        outline.marks.push((tokens.opens | tokens.closes | keys & may_be_wanted) & within);
        if brackets.are_closed() {
            outline.has_escaped_keys = escapes_in_keys != 0;
            return Some(at + within.trailing_ones() as usize);
        }
        at += BLOCK;
    }
}

#[cfg(test)]
mod tests {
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
        let string = r#""(a|é| |\[|\}|,|:|\\[\\"n/]|\\u00e9|\\ud83d\\ude00){0,12}""#;
        let scalar = prop_oneof![string, r"-?(0|[1-9][0-9]{0,4})(\.[0-9]{1,3})?(e-?1)?", "true|false|null"];
        let value = scalar.prop_recursive(4, 24, 4, move |inner| {
            let spaced = (r"[ \n\t\r]{0,2}", inner, " ?").prop_map(|(a, b, c)| a + &b + &c).boxed();
            let member = (string, " ?:", spaced.clone()).prop_map(|(a, b, c)| a + &b + &c);
            prop_oneof![
                prop::collection::vec(spaced, 0..4).prop_map(|items| format!("[{}]", items.join(","))),
                prop::collection::vec(member, 0..4).prop_map(|members| format!("{{{}}}", members.join(","))),
            ]
        });
        value.prop_map(|value| format!("{value}] 1.x\"\n"))
    }

    proptest! {
        #![proptest_config(Config { cases: 400, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() })]

        #[test]
        fn accepts_what_the_portable_reader_accepts(
            text in json(),
            edits in prop::collection::vec((any::<prop::sample::Index>(), 0..2_usize, r#"[\[\]{}",:\\\n\x01 .01e-]?"#), 0..2),
            room in 3..9_usize,
        ) {
            let mut text = text.into_bytes();
            for (place, length, insert) in edits {
                let start = place.index(text.len());
                text.splice(start..start + length, insert.bytes());
            }
            // Every byte comes to lie at the edge of a block.
            for shift in 0..BLOCK {
                let text = [b"[", " ".repeat(shift).as_bytes(), &text].concat();
                let portable = syntax::value(&text, 0, room).ok();
                for level in levels() {
                    let mut outline = Outline { level, ..Outline::new(Initials::default()) };
                    prop_assert_eq!(outline.draw(&text, 0, room), portable, "{:?} {}", level, text.escape_ascii());
                }
            }
        }
    }
}
