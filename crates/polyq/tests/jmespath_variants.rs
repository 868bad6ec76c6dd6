//! The three JMESPath dialects together: translation between them, the warning that they differ, and
//! the functions of the host.
#![cfg(feature = "jmespath")]

use polyq::Dialect::{JmesPath, JmesPathCommunity, JmesPathPy};
use polyq::{Code, Data, Dialect, Options, Query};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::RngSeed;
use rstest::rstest;
use serde_json::json;

const DIALECTS: &[Dialect] = &[JmesPath, JmesPathPy, JmesPathCommunity];

#[rustfmt::skip]
const STEPS: &[&str] = &[
    ".a", ".a", ".b", ".b", ".*", "[*]", "[]", "[?a]", "[?!a.b]", "[0]", "[1:]", ".[a, b]", ".{a: b, b: a}", "[*][b, a]",
    ".type(@)", " | [@]", " || !b",
];

fn query() -> impl Strategy<Value = String> {
    (select(&["a", "b", "!a", "*"][..]), vec(select(STEPS), 1..6))
        .prop_map(|(head, steps)| head.to_owned() + &steps.concat())
}

fn value(dialect: Dialect, text: &str) -> String {
    let leaf = json!({"a": {"a": 1, "b": false}, "b": [{"a": "xy", "b": [2, null]}, null, {"b": 3}]});
    let document = json!({"a": [leaf, null, [leaf], {"b": "xy"}], "b": {"a": leaf, "b": {"b": leaf}}});
    Query::parse(dialect, text).expect(text).eval(&document).expect(text).to_string()
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 1500,
        rng_seed: RngSeed::Fixed(17),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn a_translation_keeps_the_value(text in query(), from in select(DIALECTS), to in select(DIALECTS)) {
        match Query::parse(from, &text).unwrap().translate(to) {
            Ok(translated) => prop_assert_eq!(value(to, &translated), value(from, &text), "{}", translated),
            // Only JMESPath Community has steps that the others lack, and lacks their slice.
            Err(_) => prop_assert!((from == JmesPathCommunity) != (to == JmesPathCommunity)),
        }
    }

    #[test]
    fn either_both_read_alike_or_the_warning_spells_each_reading(text in query()) {
        let hints = Query::parse(JmesPath, &text).unwrap().hints();
        let Some(warning) = hints.iter().find(|hint| hint.message().contains("differently")) else {
            prop_assert_eq!(value(JmesPath, &text), value(JmesPathPy, &text));
            return Ok(());
        };
        let spellings = warning.help().unwrap().lines().filter_map(|line| line.split_once("write "));
        prop_assert!(spellings.clone().count() > 0);
        for ((_, spelling), reader) in spellings.zip([JmesPath, JmesPathPy]) {
            prop_assert_eq!(value(JmesPath, spelling), value(reader, &text), "{}", spelling);
            prop_assert_eq!(value(JmesPathPy, spelling), value(reader, &text), "{}", spelling);
        }
    }
}

fn host() -> Options {
    let twice = |args: &[Data]| match args {
        [Data::String(text)] => Ok(text.repeat(2).into()),
        _ => Err("expected a string".to_owned()),
    };
    Options::default().function_with_arity("twice", 1..=1, twice).function_with_arity("length", 1..=1, twice)
}

#[rstest]
#[case("[*].twice(@)", Ok(r#"["aa","bb"]"#))]
#[case::a_builtin_comes_first("length(@)", Ok("2"))]
#[case("`false` && twice(@, @)", Err(Code::InvalidArity))]
#[case("`false` && twice(&@)", Err(Code::InvalidType))]
#[case("`false` && thrice(@)", Err(Code::UnknownFunction))]
fn calls_the_host(
    #[case] text: &str,
    #[case] expected: Result<&str, Code>,
    #[values(JmesPath, JmesPathPy, JmesPathCommunity)] dialect: Dialect,
) {
    let value = Query::parse_with(dialect, text, &host()).map(|query| {
        assert_eq!(query.translate(dialect).unwrap(), text);
        query.eval(&json!(["a", "b"])).unwrap().to_string()
    });
    assert_eq!(value.as_deref().map_err(polyq::Error::code), expected);
}

#[test]
fn a_failing_host_function_ends_the_query() {
    let error = Query::parse_with(JmesPath, "twice(@)", &host()).unwrap().eval(&json!(1)).unwrap_err();
    assert!(format!("{error:?}").contains("expected a string"), "{error:?}");
}
