//! A record's budget depends only on the query and on what it reads of that record.

use polyq::Dialect::{Expr, JmesPath, Kql};
use polyq::{Code, Dialect, Limits, Options, Query};
use polyq_core::Reads;
use rstest::rstest;
use serde_json::{Value, json};

use crate::{outcome, parse};

fn with_steps(steps: u64) -> Options {
    let mut limits = Limits::default();
    limits.steps = steps;
    Options::default().limits(limits)
}

#[rstest]
#[case(Expr, "a.b > 1 && c.length > 0", "a.b c")]
#[case(Expr, "a.filter(value > b)", "a b")]
#[case(JmesPath, "items[?a > b].c", "items.a items.b items.c")]
#[case(JmesPath, "items[].tags[:2] | [0][0].name", "items.tags.name")]
#[case(JmesPath, "items[*].[`1`]", "items")]
#[case(JmesPath, "a.*.b", "a")]
#[case(JmesPath, "sort_by(items, &a)[0].b", "items")]
#[case(JmesPath, "[?a == `1`]", "a")]
#[case(Kql, "top() > [a = 1][b]", "a b")]
#[case(Kql, "[a = 1]", "")]
fn what_a_filter_reads(#[case] dialect: Dialect, #[case] text: &str, #[case] expected: &str) {
    let reads = Reads::of(parse(dialect, text).to_filter().unwrap().program());
    assert_eq!(Vec::from_iter(reads.paths().iter().map(|keys| keys.join("."))).join(" "), expected);
}

#[test]
fn a_field_that_is_not_read_raises_no_limit() {
    let (text, list) = ("a.map(a.map(1).length).length", Vec::from_iter(0..200));
    let record = json!({"a": list, "b": vec![0; 50_000]});
    assert_eq!(outcome(Expr, text, &with_steps(1000), &record), Err(Code::LimitExceeded));
    assert_eq!(outcome(Expr, &format!("b && {text}"), &with_steps(1000), &record).unwrap(), "200");
}

/// The step limit is a hundredth of the default, as if there were a hundred times the records.
#[rstest]
#[case::all_distinct("email.matches('^' + user + '@')")]
#[case::from_a_field("email.matches(pattern)")]
#[case::constant("email.matches('^(?i:\\\\p{L})[0-9]{1,64}@')")]
fn a_short_pattern_for_each_record_is_no_runaway(#[case] text: &str) {
    let record = |n| json!({"user": format!("u{n}"), "email": format!("u{n}@example.com"), "pattern": "^.{1,64}@example[.]com$"});
    let records = Value::from_iter((0..20_000).map(record));
    assert_eq!(
        Query::parse_with(Expr, text, &with_steps(200_000)).unwrap().select(&records).unwrap().len(),
        20_000
    );
}

#[test]
fn a_pattern_that_is_already_compiled_costs_the_same() {
    let (text, record) = ("v.matches(p)", json!({"v": "a1@example.com", "p": "^.{1,64}@"}));
    let query = |steps| {
        let mut limits = Limits::default();
        (limits.steps, limits.steps_per_value) = (steps, 0);
        Query::parse_with(Expr, text, &Options::default().limits(limits)).unwrap()
    };
    let least = (1..1000).find(|&steps| query(steps).matches(&record).is_ok()).unwrap();
    let (enough, too_few) = (query(least), query(least - 1));
    assert!((0..2000).all(|_| enough.matches(&record).is_ok() && too_few.matches(&record).is_err()));
}

#[test]
fn a_short_pattern_for_each_item_of_one_document_is_no_runaway() {
    let document = json!({"ids": Vec::from_iter((0..10_000).map(|n| format!("{n:064}")))});
    let text = "ids.filter(value.matches('^' + value + '$')).length";
    assert_eq!(outcome(Expr, text, &with_steps(200_000), &document).unwrap(), "10000");
}
