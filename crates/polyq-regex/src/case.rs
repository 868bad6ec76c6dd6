//! Ignoring case as ECMAScript does without its `u` flag: two characters are alike if their
//! capitals are, except that no character outside ASCII is like one inside it.

use std::sync::LazyLock;

use regex_syntax::hir::{ClassUnicode, ClassUnicodeRange};

/// The blocks that have letters with case.
const CASED: [(char, char); 3] =
    [('\u{80}', '\u{2dff}'), ('\u{a640}', '\u{abff}'), ('\u{fb00}', '\u{1e9ff}')];

/// Each character beyond ASCII with each other one that it is like, in order.
static PAIRS: LazyLock<Vec<(char, char)>> = LazyLock::new(|| {
    let all = CASED.iter().flat_map(|&(first, last)| first..=last);
    let mut small: Vec<_> = all.map(|c| (capital(c), c)).filter(|(capital, c)| capital != c).collect();
    small.sort_unstable();
    let mut pairs = Vec::new();
    for group in small.chunk_by(|left, right| left.0 == right.0) {
        let members = || group.iter().map(|(_, c)| *c).chain([group[0].0]);
        pairs.extend(
            members().flat_map(|c| members().filter(move |&other| other != c).map(move |other| (c, other))),
        );
    }
    pairs.sort_unstable();
    pairs
});

/// The one character that stands for all that are like `c`.
pub(super) fn capital(c: char) -> char {
    let mut upper = c.to_uppercase();
    match (upper.next(), upper.next()) {
        (Some(only), None) if only.is_ascii() == c.is_ascii() => only,
        _ => c,
    }
}

/// Adds the characters that are like those in `class`, and says how many it looked at.
pub(super) fn add_other_cases(class: &mut ClassUnicode) -> usize {
    let mut others = Vec::new();
    for range in class.iter() {
        let letters = (range.start().max('A')..=range.end().min('z')).filter(char::is_ascii_alphabetic);
        others.extend(letters.map(|letter| char::from(letter as u8 ^ b' ')));
        if !range.end().is_ascii() {
            let from = &PAIRS[PAIRS.partition_point(|(c, _)| *c < range.start())..];
            others.extend(from.iter().take_while(|(c, _)| *c <= range.end()).map(|(_, other)| *other));
        }
    }
    class.union(&ClassUnicode::new(others.iter().map(|&c| ClassUnicodeRange::new(c, c))));
    others.len()
}
