//! Deep filters are refused, and long ones are not.

use polyq_ir::{Code, Limits};
use polyq_json_filter::{hints, parse, print};
use polyq_testkit::Frontend;
use rstest::rstest;

const FRONTEND: Frontend = Frontend { parse, hints, print };

fn nested(open: &str, core: &str, close: &str, times: usize) -> String {
    [&open.repeat(times), core, &close.repeat(times)].concat()
}

#[rstest]
#[case::negations(|depth| nested(r#"{"a": 1, "$not": "#, r#"{"b": 2}"#, "}", depth - 1))]
#[case::alternations(|depth| nested(r#"{"a": 1, "!$or": "#, r#"{"b": 2, "c": 3}"#, "}", depth - 1))]
#[case::lists_of_filters(|depth: usize| nested(r#"{"!$or": [{"a": 1}, "#, r#"{"b": [2]}"#, "]}", depth.div_ceil(2) - 1))]
#[case::lists(|depth| format!(r#"{{"a": {}}}"#, nested("[", "1", "]", depth - 1)))]
#[case::a_list_among_alternatives(|depth| format!(r#"{{"$or": {{"a": 1, "b": {}}}}}"#, nested("[", "1", "]", depth - 2)))]
#[case::objects(|depth| format!(r#"{{"$is": {}}}"#, nested(r#"{"a": "#, "1", "}", depth - 1)))]
fn nesting_stops_at_the_limit(#[case] filter: fn(usize) -> String) {
    assert_eq!(FRONTEND.outcome(&filter(128)), Ok(()));
    assert_eq!(FRONTEND.outcome(&filter(129)), Err(Code::LimitExceeded));
    assert_eq!(FRONTEND.outcome(&filter(50_000)), Err(Code::LimitExceeded));
}

#[rstest]
#[case::unclosed(r#"{"a": "#.repeat(128))]
#[case::nested_fields(nested(r#"{"a": "#, "1", "}", 128))]
#[case::unknown_operator(nested(r#"{"$not": "#, r#"{"$eq": 1}"#, "}", 127))]
#[case::no_filter(nested("[", "", "]", 128))]
fn a_mistake_at_the_limit_is_explained(#[case] text: String) {
    assert_eq!(FRONTEND.outcome(&text), Err(Code::Syntax));
}

#[test]
fn the_limit_is_adjustable() {
    let mut limits = Limits::default();
    limits.query_nesting = Some(2);
    assert!(parse(r#"{"a": [1]}"#, &limits).is_ok());
    assert_eq!(parse(r#"{"a": [[1]]}"#, &limits).unwrap_err().span().unwrap().range(), 7..8);
}

fn joined(count: usize, part: impl Fn(usize) -> String) -> String {
    Vec::from_iter((0..count).map(part)).join(",")
}

#[rstest]
#[case::alternatives(format!(r#"{{"$or": [{}]}}"#, joined(10_000, |n| format!(r#"{{"a": {n}}}"#))))]
#[case::keys(format!("{{{}}}", joined(10_000, |n| format!(r#""k{n}": 1"#))))]
#[case::values(format!(r#"{{"a": {{"$in": [{}]}}}}"#, joined(100_000, |n| n.to_string())))]
#[case::negations(format!(r#"{{"a": {{"{}$is": 1}}}}"#, "!".repeat(100_000)))]
#[case::steps(format!(r#"{{"{}a": 1}}"#, "a.".repeat(10_000)))]
#[case::brackets_in_a_string(format!(r#"{{"a": "\"{}"}}"#, "[".repeat(50_000)))]
fn a_long_filter_is_not_nested(#[case] text: String) {
    assert_eq!(FRONTEND.outcome(&text), Ok(()));
}

#[rstest]
fn a_repeated_key_is_found_among_any_number(#[values(1, 7, 8, 10_000)] count: usize) {
    assert_eq!(
        FRONTEND.outcome(&format!(r#"{{{}, "k0": 1}}"#, joined(count, |n| format!(r#""k{n}": 1"#)))),
        Err(Code::Syntax)
    );
}
