//! Seeded properties of the parser and the formatter.

use polyq_json_filter::{hints, parse, print};
use polyq_testkit::{Frontend, damaged, matching, seeded};
use proptest::collection::vec;
use proptest::prelude::*;

const FRONTEND: Frontend = Frontend { parse, hints, print };

const PIECES: &[&str] = &[
    "",
    " ",
    "\u{a0}",
    "\n",
    "\r",
    ",",
    ":",
    "{",
    "}",
    "[",
    "]",
    "\"",
    "\\",
    "\\u",
    "'",
    "“",
    "é",
    "$",
    "!",
    "=",
    "//",
    "/*",
    "true",
    "1",
    r#""$eq":"#,
    r#""$exists":"#,
    r#"{"$not":"#,
    r#"{"$or":"#,
    r#"{"b":"#,
    "\u{feff}",
];
const FIELD: &str = r#""(\\\\[$=<]|[ab0é])([ab01.$!]|\\\\|\\n){0,3}""#;
const SCALAR: &str =
    r#"true|false|null|-?(0|[1-9][0-9]{0,41})(\.[0-9]{1,3})?(e-?[0-9]{1,3})?|"([aé\[ ]|\\["n\\]){0,3}""#;

/// An object of those members whose keys differ.
fn object(member: impl Strategy<Value = (String, String)>, least: usize) -> impl Strategy<Value = String> {
    vec(member, least..4).prop_map(|members| {
        let members = std::collections::BTreeMap::from_iter(members);
        format!(
            "{{{}}}",
            Vec::from_iter(members.iter().map(|(key, value)| format!("{key}: {value}"))).join(",")
        )
    })
}

fn list(item: impl Strategy<Value = String>, least: usize) -> impl Strategy<Value = String> {
    vec(item, least..4).prop_map(|items| format!("[{}]", items.join(" ,")))
}

fn valid() -> impl Strategy<Value = String> {
    let (field, scalar) = (matching(FIELD), matching(SCALAR));
    let data = prop_oneof![4 => scalar.clone(), 1 => list(scalar.clone(), 0), 1 => object((field.clone(), scalar.clone()), 0)].boxed();
    let comparator = prop_oneof![
        3 => (matching(r#""!{0,2}(\$is|\$lt|\$gte|\$contains|==|>|<=)""#), data.clone()),
        1 => (matching(r#""!{0,2}\$in""#), list(data.clone(), 0)),
    ]
    .boxed();
    let not = (matching(r#""!?\$not""#), prop_oneof![scalar.clone(), list(data.clone(), 0)]);
    let value = prop_oneof![scalar, list(data, 0), object(prop_oneof![4 => comparator.clone(), 1 => not], 0)];
    let leaf = prop_oneof![4 => (field, value), 1 => comparator];
    let filter = |member| prop_oneof![8 => object(member, 0), 1 => matching(r"\[(true|false)\]")];
    let combinator = matching(r#""!{0,2}\$(and|or|not)""#);
    filter(
        leaf.prop_recursive(3, 12, 3, move |member| {
            (combinator.clone(), prop_oneof![object(member.clone(), 1), list(filter(member), 1)])
        })
        .boxed(),
    )
}

proptest! {
    #![proptest_config(seeded(1000, 1))]

    #[test]
    fn what_is_printed_parses_to_an_equal_program(text in valid()) {
        FRONTEND.check_round_trip(&text);
    }

    #[test]
    fn any_text_gives_a_program_or_a_helpful_error(text in damaged(valid(), PIECES)) {
        FRONTEND.check_any_text(&text);
    }
}
