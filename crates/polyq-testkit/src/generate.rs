//! Generated queries.

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::RngSeed;

/// Runs the same `cases` every time, and writes no file.
pub fn seeded(cases: u32, seed: u64) -> ProptestConfig {
    ProptestConfig {
        cases,
        rng_seed: RngSeed::Fixed(seed),
        failure_persistence: None,
        ..ProptestConfig::default()
    }
}

/// The strings that match `pattern`, which is compiled once.
pub fn matching(pattern: &str) -> BoxedStrategy<String> {
    proptest::string::string_regex(pattern).unwrap().boxed()
}

/// A `valid` query with some stretches replaced by stray `pieces`.
pub fn damaged(
    valid: impl Strategy<Value = String> + 'static,
    pieces: &'static [&str],
) -> impl Strategy<Value = String> {
    let piece =
        prop_oneof![4 => select(pieces).prop_map(String::from), 1 => any::<char>().prop_map(String::from)];
    let edits = vec((any::<Index>(), 0..4_usize, piece), 1..5);
    (prop_oneof![3 => valid, 1 => Just(String::new())], edits).prop_map(|(text, edits)| {
        let mut characters = Vec::from_iter(text.chars());
        for (place, length, piece) in edits {
            let start = place.index(characters.len() + 1);
            characters.splice(start..characters.len().min(start + length), piece.chars());
        }
        characters.into_iter().collect()
    })
}
