//! The same records give the same results, errors and lines, whatever holds them. The queries are
//! generated from every function and operator, and the expectation comes from each record by itself.

use std::io::Cursor;

use polyq::{
    Data, Dialect, Document, Format, Input, Limits, Options, Parsed, Pointer, Program, Query, Value,
};
use polyq_ir::{
    Comparison, Expr, Function, Kind, Mismatch, Operator, Ordered, Selection, Span, Step, Truthiness,
};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;
use rstest::rstest;

use crate::support::{Call, config, outcomes};

/// JSON that is YAML too. Sums of the large floats are not finite.
const VALUES: &[&str] = &[
    "null",
    "true",
    "0",
    "-1",
    "2",
    "2.50",
    "1e308",
    "9007199254740993",
    r#""""#,
    r#""a""#,
    r#""a b""#,
    r#""2026-02-28""#,
    "[]",
    "[1, 2]",
    "[1e308, 1e308]",
    r#"["b", "a"]"#,
    r#"[{"a": 1}, {"a": "x"}]"#,
    "{}",
    r#"{"a": 1.0, "b": [3]}"#,
];

fn node(kind: Kind) -> Expr {
    Expr::new(kind, Span::default())
}

fn data(json: &str) -> Data {
    Value::new(Parsed::parse(json, Format::Json, &Limits::default()).unwrap().root()).to_data()
}

/// An expression that reads fields of a record.
fn expression() -> impl Strategy<Value = Expr> {
    let field =
        vec(select(&["a", "b"][..]).prop_map(Step::key), 1..3).prop_map(|steps| node(Kind::Path(steps)));
    let short = select(&["a", "b"][..]).prop_map(|key| node(Kind::Path(vec![Step::key(key)])));
    let leaf = prop_oneof![3 => short, 1 => field, 2 => select(VALUES).prop_map(|json| node(Kind::Literal(data(json))))];
    leaf.prop_recursive(2, 8, 3, |inner| {
        let mismatch = || select(&[Mismatch::Null, Mismatch::Warn, Mismatch::Fail][..]);
        let call = (select(Function::ALL.to_vec()), vec(inner.clone(), 5), 0..4_usize, mismatch());
        let pair = || (inner.clone(), inner.clone());
        prop_oneof![
            6 => call.prop_map(|(function, mut args, count, mismatch)| {
                args.truncate(count.clamp(*function.arity().start(), *function.arity().end()));
                if let Some(each) = args.get_mut(1).filter(|_| function.takes_lambda()) {
                    *each = node(Kind::Lambda { params: None, body: each.clone() });
                }
                node(Kind::Call { function, args, mismatch })
            }),
            2 => (pair(), select(Operator::ALL.to_vec()))
                .prop_map(|((first, second), operator)| node(Kind::Arithmetic { first, rest: vec![(operator, second)] })),
            1 => (pair(), mismatch()).prop_map(|((left, right), mismatch)| {
                node(Kind::Order { comparison: Comparison::Less, left, right, ordered: Ordered::Scalars, mismatch })
            }),
            1 => pair().prop_map(|(left, right)| node(Kind::List(vec![left, right]))),
        ]
    })
}

/// A filter, a filter as a projection, or a projection.
fn program() -> impl Strategy<Value = Program> {
    (expression(), expression(), 0..4).prop_map(|(test, each, form)| {
        let filter = node(Kind::Filter { test: test.clone(), truthiness: Truthiness::ZeroIsTrue });
        let stages = match form {
            0 => return Program::filter(test),
            1 => vec![filter],
            2 => vec![filter, node(Kind::Each(each))],
            _ => vec![node(Kind::Each(each))],
        };
        Program::new(node(Kind::Pipe(stages)), Selection::Items, Truthiness::ZeroIsTrue)
    })
}

fn record() -> impl Strategy<Value = String> {
    (select(VALUES), select(VALUES), any::<bool>()).prop_map(|(a, b, has_b)| match has_b {
        true => format!(r#"{{"unread": [1], "b": {b}, "a": {a}}}"#),
        false => format!(r#"{{"a": {a}}}"#),
    })
}

/// The records as files, each with the pointer to them. Record number n is on line n.
fn holders(records: &[String]) -> Vec<(&'static str, String, Option<Pointer>)> {
    let each = |before: &str, after: &str| {
        records.iter().map(|record| format!("{before}{record}{after}\n")).collect::<String>()
    };
    let list = format!("[{}]", records.join(",\n"));
    let at = || Some("/all".parse().unwrap());
    vec![
        ("a.jsonl", each("", ""), None),
        ("a.json", each("", ""), None),
        ("a.json", list.clone(), None),
        ("a.json", each("[", "]"), None),
        ("a.json", format!(r#"{{"all": {list}, "next": null}}"#), at()),
        ("a.json", each(r#"{"all": ["#, "]}"), at()),
        ("a.yaml", each("--- ", ""), None),
        ("a.yaml", each("- ", ""), None),
        ("a.yaml", each("--- [", "]"), None),
        ("a.yaml", each("--- {all: [", "]}"), at()),
    ]
}

fn shown(found: &polyq::Found<'_>) -> String {
    format!("{}: {}", found.line(), found.value())
}

/// What the search gives in each holder, from a file and from a pipe.
fn searched(
    query: &Query,
    records: &[String],
    keep_going: bool,
    threads: usize,
) -> Vec<(Vec<String>, String)> {
    let mut all = Vec::new();
    for (name, text, at) in holders(records) {
        for input in [Input::bytes(&text), Input::pipe(Cursor::new(text.clone()))] {
            let search =
                at.iter().fold(query.search().keep_going(keep_going).threads(threads), polyq::Search::at);
            all.push((
                outcomes(search, Call::Select, input.named(name), shown),
                format!("{name}: {text:.300}"),
            ));
        }
    }
    all
}

fn query_of(program: Program) -> Query {
    Query::from_program(program, &Options::default().now_at("2026-03-01T09:00Z").unwrap()).unwrap()
}

proptest! {
    #![proptest_config(config(400))]

    #[test]
    fn each_record_gives_what_it_gives_alone(program in program(), records in vec(record(), 1..5), keep_going: bool) {
        let (query, mut expected) = (query_of(program), Vec::new());
        for (line, record) in (1..).zip(&records) {
            match query.select(&Data::list([data(record)])) {
                Ok(results) => expected.extend(results.iter().map(|result| format!("{line}: {result}"))),
                Err(error) => {
                    expected.push(format!("!{} on line {line}", error.code()));
                    if !keep_going || error.code() == polyq::Code::LimitExceeded {
                        break;
                    }
                }
            }
        }
        for (found, holder) in searched(&query, &records, keep_going, 1) {
            prop_assert_eq!(found, expected.clone(), "{}", holder);
        }
    }

    #[test]
    fn a_later_stage_sees_the_values_and_not_their_text(
        each in expression(),
        function in select(&[Function::Reverse, Function::Length, Function::Max, Function::ToList][..]),
        records in vec(record(), 1..5),
    ) {
        let last = node(Kind::Call { function, args: vec![Expr::current(Span::default())], mismatch: Mismatch::Null });
        let root = node(Kind::Pipe(vec![node(Kind::Each(each)), last, node(Kind::Call {
            function: Function::ToList,
            args: vec![Expr::current(Span::default())],
            mismatch: Mismatch::Null,
        }), node(Kind::Each(node(Kind::Call {
            function: Function::Type,
            args: vec![Expr::current(Span::default())],
            mismatch: Mismatch::Null,
        })))]));
        let query = query_of(Program::new(root, Selection::Items, Truthiness::ZeroIsTrue));
        let all = searched(&query, &records, false, 1);
        let list = Data::list(records.iter().map(|record| data(record)));
        match query.select(&list) {
            Ok(results) => prop_assert_eq!(&all[0].0, &results.iter().map(|result| format!("1: {result}")).collect::<Vec<_>>()),
            Err(_) => prop_assert!(matches!(&all[0].0[..], [only] if only.starts_with('!'))),
        }
        for (found, holder) in &all {
            prop_assert_eq!(found, &all[0].0, "{}", holder);
        }
    }
}

#[test]
fn all_threads_read_one_clock() {
    let query = Query::parse(Dialect::Expr, "now()").unwrap();
    let lines = many(|n| format!(r#""n": {n}"#)).join("\n");
    let times = outcomes(query.search().threads(3), Call::Eval, Input::bytes(&lines), crate::support::value);
    assert_eq!(times, vec![times[0].clone(); 1500]);
}

/// Enough records for threads to share them.
fn many(record: impl Fn(usize) -> String) -> Vec<String> {
    (1..=1500).map(|n| format!(r#"{{"padding": "{:900}", {}}}"#, "", record(n))).collect()
}

#[test]
fn threads_report_each_failing_record_in_its_place() {
    let records = many(|n| if n % 500 == 0 { r#""a": "x""#.into() } else { format!(r#""a": {}"#, n % 700) });
    let query = Query::parse(Dialect::JmesPath, "[?abs(a) == `0`].a").unwrap();
    let expected = [
        "!invalid-type on line 500",
        "700: 0",
        "!invalid-type on line 1000",
        "1400: 0",
        "!invalid-type on line 1500",
    ];
    for (found, holder) in searched(&query, &records, true, 3) {
        assert_eq!(found, expected, "{holder}");
    }
}

/// No record passes the limit alone. Where their sum does must not depend on where a batch ends.
#[rstest]
fn costly_records_use_up_one_budget(#[values(1, 3)] threads: usize) {
    let mut limits = Limits::default();
    (limits.steps, limits.steps_per_value) = (30_000, 0);
    let query =
        Query::parse_with(Dialect::Expr, "'x'.repeat(n) == ''", &Options::default().limits(limits)).unwrap();
    let records = many(|n| format!(r#""n": {}"#, if n % 100 == 0 { 40_000 } else { 1 }));
    let all = searched(&query, &records, true, threads);
    let line = all[0].0[0].strip_prefix("!limit-exceeded on line ").unwrap().parse::<usize>().unwrap();
    assert!(line > 100 && line % 100 == 0, "{line}");
    all.iter().for_each(|(found, holder)| assert_eq!(*found, all[0].0, "{holder}"));
}
