use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use polyq::Dialect::{Expr, JmesPath, Tokens};
use polyq::{Code, Data, Options, Query};
use rstest::rstest;
use serde_json::json;

use crate::{outcome, parse};

#[rstest]
#[case("today()", r#""2026-03-29""#)]
#[case("now()", r#""2026-03-29T00:30:00+01:00""#)]
#[case(r#"now() + "1M""#, r#""2026-04-29T00:30:00+02:00""#)]
#[case(r#"now() + "1d""#, r#""2026-03-30T01:30:00+02:00""#)]
#[case(r#"(now() + "1d") - now()"#, "86400000")]
#[case(r#"datetime("2026-03-29T02:30")"#, r#""2026-03-29T03:30:00+02:00""#)]
#[case(r#"datetime("2026-10-25T02:30")"#, r#""2026-10-25T02:30:00+02:00""#)]
#[case(r#"(date("2026-03-30") - today()) / 86400000"#, "1")]
#[case(r#"datetime("2026-07-01T12:00") == datetime("2026-07-01T10:00Z")"#, "true")]
#[case(r#"today() == datetime("2026-03-28T23:00Z")"#, "true")]
#[case(r#"today() + "36h""#, r#""2026-03-30T13:00:00+02:00""#)]
#[case(r#"today() + (duration("1M") - duration("1d"))"#, r#""2026-04-28""#)]
fn dates_are_in_the_configured_zone(#[case] text: &str, #[case] expected: &str) {
    // The clocks there go forward that night.
    let options =
        Options::default().timezone("Europe/Paris").unwrap().now_at("2026-03-28T23:30:00Z").unwrap();
    assert_eq!(outcome(Expr, text, &options, &json!({})).as_deref(), Ok(expected));
}

#[test]
fn a_run_reads_the_clock_once() {
    let query = parse(Expr, "now()");
    let mut run = query.run();
    let first = run.eval(&Data::Null).unwrap().to_string();
    assert_eq!(run.eval(&Data::Null).unwrap().to_string(), first);
}

#[test]
fn a_formula_is_computed_once_per_record() {
    let calls = Arc::new(AtomicUsize::new(0));
    let counter = calls.clone();
    let options = Options::default()
        .formula("inner", "ext::count(a)")
        .formula("outer", "formula.inner + formula.inner")
        .function("count", move |args| {
            counter.fetch_add(1, Ordering::Relaxed);
            Ok(args[0].clone())
        });
    let query =
        Query::parse_with(Expr, "[1, 2].map(formula.outer + formula.inner) == [6, 6]", &options).unwrap();
    assert_eq!(query.select(&json!([{"a": 1}, {"a": 2}, {"a": 3}])).unwrap().len(), 1);
    assert_eq!(calls.load(Ordering::Relaxed), 3);
}

#[test]
fn a_cycle_of_formulas_is_an_error_in_the_formula() {
    let options = Options::default()
        .formula("a", "1 + formula.b")
        .formula("b", "formula.c")
        .formula("c", "2 * formula.b");
    let error = Query::parse_with(Expr, "true", &options).unwrap_err();
    assert_eq!((error.code(), error.message()), (Code::InvalidValue, "formulas form a cycle: b -> c -> b"));
    assert_eq!(error.span().unwrap().range(), 4..13);
}

#[test]
fn a_long_chain_of_formulas_meets_the_nesting_limit() {
    let chain = (0..3000).fold(Options::default(), |options, n| {
        options.formula(format!("f{n}"), format!("formula.f{}", n + 1))
    });
    assert_eq!(outcome(Expr, "formula.f0", &chain, &json!({})), Err(Code::LimitExceeded));
}

#[test]
fn warnings_are_summed_up_by_place() {
    let options = Options::default().function("fail", |_| Err("no service".into()));
    let query = Query::parse_with(Expr, "a / 0 ?? ext::fail() ?? ext::fial()", &options).unwrap();
    let mut run = query.run();
    assert!(run.select(&json!([{"a": 1}, {"a": 2}, {}])).unwrap().is_empty());
    let messages: Vec<_> = run.warnings().iter().map(|warning| warning.to_string()).collect();
    let expected = [
        "division by zero (2 times)",
        "`ext::fail` failed: no service (3 times)",
        "there is no function `ext::fial` (3 times)",
    ];
    assert_eq!(messages, expected);
}

#[test]
fn opt_ins_are_off_until_asked_for() {
    let (plain, record) = (Options::default(), json!({"name": {"family": "blue"}, "due": "2026-01-02"}));
    assert_eq!(outcome(Tokens, "family=blue", &plain, &record), Err(Code::Syntax));
    assert_eq!(
        outcome(Tokens, "family=blue", &plain.clone().key("family", "name.family"), &record).unwrap(),
        "true"
    );
    assert_eq!(outcome(JmesPath, "due > '2026'", &plain, &record).unwrap(), "null");
    assert_eq!(outcome(JmesPath, "due > '2026'", &plain.order_strings(true), &record).unwrap(), "true");
}
