//! Seeded properties of the parser and the formatter.

use polyq_ir::{Code, Limits, Program, Result};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::RngSeed;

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

fn parse(text: &str) -> Result<Program> {
    polyq_json_filter::parse(text, &Limits::default())
}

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

/// A generator that compiles its pattern once.
fn matching(pattern: &str) -> BoxedStrategy<String> {
    proptest::string::string_regex(pattern).unwrap().boxed()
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

/// A valid query with some stretches replaced by stray pieces.
fn damaged() -> impl Strategy<Value = String> {
    let piece =
        prop_oneof![4 => select(PIECES).prop_map(String::from), 1 => any::<char>().prop_map(String::from)];
    let edits = vec((any::<Index>(), 0..4_usize, piece), 1..5);
    (prop_oneof![3 => valid(), 1 => Just(String::new())], edits).prop_map(|(text, edits)| {
        let mut characters = Vec::from_iter(text.chars());
        for (place, length, piece) in edits {
            let start = place.index(characters.len() + 1);
            characters.splice(start..characters.len().min(start + length), piece.chars());
        }
        characters.into_iter().collect()
    })
}

fn check_round_trip(text: &str, program: &Program) {
    program.root().walk(|expr| assert!(text.get(expr.span().range()).is_some()));
    let printed = polyq_json_filter::print(program).unwrap();
    assert_eq!(&parse(&printed).expect(&printed), program, "{printed}");
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 1000,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn what_is_printed_parses_to_an_equal_program(text in valid()) {
        check_round_trip(&text, &parse(&text).unwrap());
    }

    #[test]
    fn any_text_gives_a_program_or_a_helpful_error(text in damaged()) {
        let problems = match parse(&text) {
            Ok(program) => {
                check_round_trip(&text, &program);
                polyq_json_filter::hints(&text, &program)
            }
            Err(error) => vec![error],
        };
        for problem in problems {
            prop_assert!(matches!(problem.code(), Code::Syntax | Code::Suspicious));
            prop_assert!(problem.help().is_some() && problem.span().is_some(), "{problem}");
            prop_assert!(problem.labels().all(|(span, _)| text.get(span.range()).is_some()));
        }
    }
}
