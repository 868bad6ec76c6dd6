//! JMESPath here gives the answers of the `jmespath` crate, except where the specification
//! (jmespath.org) says otherwise. The generator steers around those places, which are listed below.
#![cfg(feature = "jmespath")]

use std::cell::Cell;

use polyq::{Dialect, Query};
use proptest::collection::{btree_map, vec};
use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::{RngSeed, TestRunner};
use rstest::rstest;
use serde_json::{Value, json};

fn ours(query: &str, document: &Value) -> Option<Value> {
    let query = Query::parse(Dialect::JmesPath, query).unwrap();
    query.eval(document).ok().map(|value| comparable(&value.to_string()))
}

fn peers(query: &str, document: &Value) -> Option<Value> {
    let found = jmespath::compile(query).ok()?.search(document).ok()?;
    Some(comparable(&found.to_string()))
}

/// The value of some JSON, in which `2` and `2.0` are the same.
fn comparable(json: &str) -> Value {
    fn floated(value: Value) -> Value {
        match value {
            Value::Number(number) => json!(number.as_f64()),
            Value::Array(items) => items.into_iter().map(floated).collect(),
            Value::Object(members) => members.into_iter().map(|(key, value)| (key, floated(value))).collect(),
            other => other,
        }
    }
    floated(serde_json::from_str(json).unwrap())
}

#[rstest]
// JEP-7, "Literal Expressions": `foobar` is "foobar".
#[case::unquoted_literals("`WA`", r#""WA""#)]
// "Equality Operators": for numbers, "equality is an exact match".
#[case::exact_floats("`0.3` == `0.30000000000000004`", "false")]
#[case::exact_integers("`9007199254740993` == `9007199254740992`", "false")]
// "Wildcard Expressions": "all subsequent expressions are projected onto the resulting list".
#[case::a_second_filter_is_projected("r[?b].b[?@ > `1`]", "[[2]]")]
#[case::a_step_after_a_list_is_projected("r[*].[a, b][0]", "[1]")]
// "Grammar": unary not binds more weakly than a closing bracket, and the dot is not ranked.
#[case::not_takes_a_filter("!r[?missing]", "true")]
#[case::not_takes_a_path("!r[0].missing", "true")]
// "Grammar": number = ["-"]1*digit, of any size.
#[case::minus_zero("r[-0].a", "1")]
#[case::slices_beyond_32_bits("r[:9999999999].a", "[1]")]
// "avg": "An empty array will produce a return value of null."
#[case::mean_of_nothing("avg(`[]`)", "null")]
// "merge": "Accepts 0 or more objects as arguments".
#[case::merging_nothing("merge()", "{}")]
// "to_number": it parses the json-number production, and nothing else.
#[case::only_numbers_are_parsed("to_number('true')", "null")]
// "keys": "Implementations are not required to return keys in any specific order."
#[case::keys_keep_their_order("keys({z: r, a: r})", r#"["z", "a"]"#)]
fn deliberate_differences(#[case] query: &str, #[case] expected: &str) {
    let (document, expected) = (json!({"r": [{"a": 1, "b": [1, 2]}]}), Some(comparable(expected)));
    assert_eq!(ours(query, &document), expected);
    assert_ne!(peers(query, &document), expected);
}

/// `a` and `b` are anything, `n` holds numbers, `r` records, `s` a string and `w` strings.
fn document() -> impl Strategy<Value = Value> {
    let number = || select(vec![json!(0), json!(1), json!(2), json!(-3), json!(1.5), json!(2.0)]);
    let string = || select(vec![json!(""), json!("a"), json!("ab"), json!("B"), json!("2"), json!("é𝄞")]);
    let scalar = prop_oneof![Just(Value::Null), any::<bool>().prop_map(Value::from), number(), string()];
    let anything = scalar.prop_recursive(3, 16, 3, |inner| {
        prop_oneof![
            vec(inner.clone(), 0..4).prop_map(Value::from),
            btree_map(select(vec!["a", "b"]), inner, 0..3).prop_map(|members| json!(members)),
        ]
    });
    let record = move |below: BoxedStrategy<Vec<Value>>| {
        (anything.clone(), anything.clone(), vec(number(), 0..5), below, string(), vec(string(), 0..4))
            .prop_map(|(a, b, n, r, s, w)| json!({"a": a, "b": b, "n": n, "r": r, "s": s, "w": w}))
    };
    record(vec(record(vec(record(Just(Vec::new()).boxed()), 0..3).boxed()), 0..4).boxed())
}

const LEAVES: &[&str] = &[
    "a",
    "b",
    "n",
    "r",
    "r",
    "r",
    "s",
    "w",
    "@",
    "\"a\"",
    "*",
    "n[0]",
    "`1`",
    "`null`",
    "'a'",
    "`[2, [\"a\"]]`",
    "sum(n)",
    "max(n)",
    "min(w)",
    "sort(n)",
    "sort(w)",
    "join(s, w)",
    "abs(n[0] || `-1`)",
    "ceil(sum(n))",
    "floor(sum(n))",
    "avg([sum(n), `2`])",
    "to_string(a)",
    "to_number(s)",
    "starts_with(s, 'a')",
    "ends_with(s, 'b')",
    "merge(@, {a: s}).a",
    "sort_by(r, &s)",
    "max_by(r, &sum(n))",
    "min_by(r, &length(w))",
];

/// In forms and steps, each `$` is a hole for a query.
const FORMS: &[&str] = &[
    "$ | $",
    "$ || $",
    "$ && $",
    "$ == $",
    "$ != $",
    "$ < $",
    "$ <= $",
    "$ > $",
    "$ >= $",
    "(!($))",
    "(!a == $)",
    "($)",
    "[$, $]",
    "{a: $, b: $}",
    "length($)",
    "reverse($)",
    "keys($)",
    "values($)",
    "contains($, $)",
    "contains(`[1, \"a\", null]`, $)",
    "not_null($, $)",
    "type($)",
    "to_array($)",
    "map(&$, r)",
    "sort_by(r, &$)",
    "sum($)",
    "max($)",
];

const STEPS: &[&str] = &[
    ".a", ".b", ".n", ".r", ".r", ".s", "[0]", "[-1]", "[*]", "[*]", "[]", ".*", "[1:]", "[:-1]", "[::-2]",
    "[?$]", "[?$]", ".[$]", ".{a: $}", ".type(@)",
];

fn filled(form: &str, first: &str, second: &str) -> String {
    form.replacen('$', first, 1).replacen('$', second, 1)
}

/// Appends the steps, and ends projections with a pipe where only the crate would end them.
fn chain(mut query: String, steps: &[&str], inner: &str) -> String {
    for (position, step) in steps.iter().enumerate() {
        let before = &steps[..position];
        if before.last() == Some(&".[$]") || (*step == "[?$]" && before.contains(step)) {
            query += " | @";
        }
        query += &filled(step, inner, "");
    }
    query
}

fn query() -> impl Strategy<Value = String> {
    select(LEAVES).prop_map(String::from).prop_recursive(4, 16, 2, |inner| {
        let head = prop_oneof![3 => select(&LEAVES[..11]).prop_map(String::from), 1 => inner.clone().prop_map(|query| format!("({query})"))];
        prop_oneof![
            (select(FORMS), inner.clone(), inner.clone()).prop_map(|(form, a, b)| filled(form, &a, &b)),
            (head, vec(select(STEPS), 1..5), inner).prop_map(|(head, steps, inner)| chain(head, &steps, &inner)),
        ]
    })
}

#[test]
fn generated_queries_give_the_same_answers() {
    const CASES: u32 = 3000;
    let config = ProptestConfig {
        cases: CASES,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..Default::default()
    };
    let telling = Cell::new(0);
    let outcome = TestRunner::new(config).run(&(query(), document()), |(query, document)| {
        let answer = ours(&query, &document);
        prop_assert_eq!(&answer, &peers(&query, &document));
        telling.set(
            telling.get() + u32::from(answer.is_some_and(|value| !value.is_null() && value != json!([]))),
        );
        Ok(())
    });
    outcome.unwrap();
    assert!(telling.get() > CASES / 5, "only {telling:?} answers were neither empty nor an error");
}
