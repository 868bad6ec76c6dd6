//! Small, awkward documents, and the seeded runner that property tests share.

use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::RngSeed;
use serde_json::{Value, json};

pub(crate) const KEYS: [&str; 4] = ["a", "b", "c", "0"];

pub(crate) fn config(cases: u32) -> ProptestConfig {
    ProptestConfig {
        cases,
        rng_seed: RngSeed::Fixed(20_261),
        failure_persistence: None,
        ..ProptestConfig::default()
    }
}

pub(crate) fn scalar() -> impl Strategy<Value = Value> + Clone {
    let scalars = json!([
        null,
        true,
        false,
        0,
        1,
        1.0,
        -1,
        2.5,
        9_007_199_254_740_993_i64,
        9_007_199_254_740_992.0,
        "",
        "a",
        "ab",
        "aba",
        "b",
        "1",
        "é"
    ]);
    select(scalars.as_array().unwrap().clone())
}

pub(crate) fn document() -> impl Strategy<Value = Value> {
    scalar().prop_recursive(3, 24, 4, |inner| {
        prop_oneof![
            prop::collection::vec(inner.clone(), 0..4).prop_map(Value::from),
            prop::collection::vec((select(&KEYS[..]), inner), 0..5).prop_map(Value::from_iter),
        ]
    })
}

pub(crate) fn record() -> impl Strategy<Value = Value> {
    prop::collection::vec((select(&KEYS[..]), prop_oneof![scalar(), document()]), 0..6)
        .prop_map(Value::from_iter)
}
