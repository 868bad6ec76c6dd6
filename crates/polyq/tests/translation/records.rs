//! Awkward records, and the keys and values that they and the generated filters share.

use polyq::{Data, Query};
use polyq_formats::{Format, Parsed};
use proptest::prelude::*;
use proptest::sample::select;
use proptest::strategy::ValueTree;
use proptest::test_runner::{Config, RngSeed, TestRunner};

pub(crate) const KEYS: &[&str] = &[
    "a",
    "A",
    "0",
    "1",
    "",
    "a.b",
    "it's",
    "q\"",
    "'\"`",
    "[0]",
    "\\",
    "\\u0061",
    "n\0l",
    "n",
    "é",
    "a b",
    "?",
    "$1",
    "%s",
    "$is",
    "<",
    "*",
    "length",
    "file",
    "value",
    "true",
    "-",
    "\n",
    "'); DROP TABLE records; --",
];

pub(crate) const STRINGS: &[&str] = &[
    "",
    "a",
    "A",
    "b",
    "ab",
    "aba",
    "a-b-a",
    "a\nb",
    "a\n",
    "a ",
    "1",
    "0",
    "true",
    "null",
    "[1]",
    "%",
    "_",
    "a%",
    "a_a",
    "a*",
    "[a]",
    "?",
    ".",
    "\\",
    "\\u0000",
    "'",
    "\"",
    "`",
    ":{}",
    "é",
    "e\u{301}",
    "\u{ff5e}",
    "😀",
    "\u{d7ff}",
    "\u{10ffff}",
    "a\0",
    "a\0b",
    "\0",
    "\u{1}",
    "a\u{1}",
    "${spark.app.name}",
    "' OR 1=1 --",
    "2024-01-02",
    "[[a]]",
];

pub(crate) const NUMBERS: &[&str] = &[
    "0",
    "-0.0",
    "1",
    "1.0",
    "1e0",
    "-1",
    "2",
    "0.1",
    "1.10",
    "1.1",
    "-2.5",
    "100.0",
    "1e-7",
    "0.30000000000000004",
    "9007199254740991",
    "9007199254740992",
    "9007199254740993",
    "9007199254740992.0",
    "-9007199254740993",
    "9223372036854775807",
    "9223372036854775808",
    "9223372036854775809",
    "9.223372036854776e18",
    "-9223372036854775808",
    "-9223372036854775809",
    "18446744073709551615",
    "18446744073709551616",
    "1e22",
    "1e23",
    "123456789012345678901234567890",
    "123456789012345678901234567891",
    "-123456789012345678901234567890",
    "1e300",
    "-1e300",
];

pub(crate) const OTHERS: &[&str] = &[
    "null",
    "true",
    "false",
    "[]",
    "[null]",
    "[1]",
    "[1.0]",
    "[true]",
    "[\"1\"]",
    "[\"a\"]",
    "[\"b\", \"a\"]",
    "[\"a\", \"b\"]",
    "[[\"a\"]]",
    "[1, 2]",
    "[9223372036854775809]",
    "[1e300]",
    "{}",
    "[{}]",
    "{\"a\": null}",
    "{\"b\": null}",
    "{\"a\": 1}",
    "{\"a\": 1, \"b\": 2}",
    "{\"b\": 2.0, \"a\": 1}",
    "{\"0\": 1}",
    "{\"0\": \"a\"}",
    "[{\"a\": 1}, 2]",
    "{\"a\": [1]}",
    "{\"a\": {\"a\": \"a\"}}",
];

/// What a parser or a path function could get wrong.
const SPELLINGS: &[&str] = &[
    r#"{"a": 1, "a": 2}"#,
    r#"{"a": "a", "a": null}"#,
    r#"{"a": {"a": 1}, "a": {"b": 2}}"#,
    r#"{"a": {"a": 2, "a": 1}}"#,
    r#"{"\u0061": "\u0061"}"#,
    r#"{"a": 2, "\u0061": 1}"#,
    r#"{"a": "\ud83d\ude00", "\u00e9": 1}"#,
    r#"{"{:": "}:", "a": 9223372036854775808, "a": 9223372036854775809}"#,
    r#"  { "a" : [ 1 , 2 ] }  "#,
    r#"{"a": 1000000000000000000000000000000000000000001}"#,
    r#"{"a": 9007199254740993.0}"#,
    r#"{"a": 0.10000000000000001}"#,
    r#"{"a": [[1, 2], {"1": "a", "0": [1]}]}"#,
    r#"{"a": [{"a": [{"a": 1}]}, {"b": "ab"}]}"#,
];

pub(crate) fn quoted(text: &str) -> String {
    Data::from(text).to_string()
}

/// Every value, as JSON text.
pub(crate) fn values() -> Vec<String> {
    let strings = STRINGS.iter().map(|text| quoted(text));
    strings.chain(NUMBERS.iter().chain(OTHERS).map(ToString::to_string)).collect()
}

/// Mostly one of two keys, so that filters and records meet.
pub(crate) fn key() -> impl Strategy<Value = &'static str> + Clone {
    prop_oneof![5 => Just("a"), 2 => Just("b"), 1 => select(KEYS)]
}

/// `count` values of `strategy`, the same ones in every run.
pub(crate) fn sample<T: std::fmt::Debug>(strategy: impl Strategy<Value = T>, count: usize) -> Vec<T> {
    let mut runner = TestRunner::new(Config { rng_seed: RngSeed::Fixed(7), ..Config::default() });
    (0..count).map(|_| strategy.new_tree(&mut runner).unwrap().current()).collect()
}

fn object(value: impl Strategy<Value = String>) -> impl Strategy<Value = String> {
    let member = (key(), value).prop_map(|(key, value)| format!("{}: {value}", quoted(key)));
    prop::collection::vec(member, 1..4).prop_map(|members| format!("{{{}}}", members.join(", ")))
}

/// Records as JSON text, with the document that lists them one to a line.
pub(crate) struct Records {
    pub(crate) texts: Vec<String>,
    document: Parsed<'static>,
}

impl Records {
    pub(crate) fn new(texts: Vec<String>) -> Self {
        let list = format!("[{}]", texts.join(",\n"));
        Self { texts, document: Parsed::parse(list, Format::Json, &Default::default()).unwrap() }
    }

    /// Each value in each position, each key, and random nests of them: those that `keep` allows.
    pub(crate) fn awkward(keep: impl Fn(&str) -> bool) -> Self {
        let mut texts: Vec<_> =
            SPELLINGS.iter().chain(OTHERS).chain(&["1", "\"a\""]).map(|&s| s.into()).collect();
        for value in values() {
            texts.push(format!(r#"{{"a": {value}, "b": 1, "uuid": {value}}}"#));
            texts.push(format!(
                r#"{{"a": [0, {value}], "b": {{"a": {value}}}, "name": {{"state": [{value}]}}}}"#
            ));
        }
        for key in KEYS.iter().map(|key| quoted(key)) {
            texts.push(format!(r#"{{{key}: 1, "b": {{{key}: "a"}}, "name": {{"state": {key}}}}}"#));
        }
        let nested = select(values()).prop_recursive(2, 8, 3, |inner| {
            let list = prop::collection::vec(inner.clone(), 0..3)
                .prop_map(|items| format!("[{}]", items.join(", ")));
            prop_oneof![list, object(inner)]
        });
        texts.extend(sample(object(nested), 60));
        texts.retain(|text| keep(text));
        Self::new(texts)
    }

    /// The positions of the records that polyq's own evaluator selects.
    pub(crate) fn selected_by(&self, query: &Query) -> Vec<usize> {
        let matches = query.select(&self.document).unwrap_or_else(|error| panic!("{query:?}: {error}"));
        matches.iter().map(|found| found.as_node().unwrap().line() - 1).collect()
    }

    /// The records that are in one selection only, if they count. A JMESPath filter never gives a
    /// record that is itself null, so where one `drops_null` those do not.
    pub(crate) fn differences(&self, one: &[usize], other: &[usize], drops_null: bool) -> Vec<&str> {
        assert!(one.is_sorted_by(|a, b| a < b) && other.is_sorted_by(|a, b| a < b));
        let differs = |place: &usize| one.binary_search(place).is_ok() != other.binary_search(place).is_ok();
        let texts = (0..self.texts.len()).filter(differs).map(|place| self.texts[place].as_str());
        texts.filter(|text| !(drops_null && *text == "null")).collect()
    }
}
