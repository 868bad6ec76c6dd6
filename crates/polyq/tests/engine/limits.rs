//! Both sides of each limit on evaluation, on the stack that a server's thread has.

use polyq::Dialect::{self, Expr, JmesPath, JsonFilter, Kql, Tokens};
use polyq::{Code, Data, Limits, Options, Program, Query, Span};
use polyq_ir::{Expr as Node, Function, Kind, Mismatch};
use rstest::rstest;
use serde_json::{Value, json};

use crate::{outcome, parse};

const EXCEEDED: Result<String, Code> = Err(Code::LimitExceeded);

fn with(change: impl FnOnce(&mut Limits)) -> Options {
    let mut limits = Limits::default();
    change(&mut limits);
    Options::default().limits(limits)
}

fn on_a_small_stack(work: impl FnOnce() + Send) {
    std::thread::scope(|scope| {
        std::thread::Builder::new().stack_size(2 << 20).spawn_scoped(scope, work).unwrap();
    });
}

fn nested(depth: usize) -> Value {
    (0..depth).fold(json!(1), |inner, level| {
        if level % 2 == 0 { Value::from(vec![inner]) } else { Value::from_iter([("a", inner)]) }
    })
}

#[rstest]
#[case(Tokens, "state=x")]
#[case(Kql, "a")]
#[case(JmesPath, "a")]
#[case(JsonFilter, "{}")]
#[case(Expr, "a")]
fn query_text(#[case] dialect: Dialect, #[case] text: &str) {
    let padded = |length: usize| text.to_owned() + &" ".repeat(length - text.len());
    assert!(Query::parse(dialect, &padded(1 << 20)).is_ok());
    assert_eq!(Query::parse(dialect, &padded((1 << 20) + 1)).unwrap_err().code(), Code::LimitExceeded);
}

/// Each shape is nested as often as its dialect accepts, and every level of it is evaluated.
#[rstest]
#[case(JmesPath, "(", "@ == @", ")")]
#[case(JmesPath, "[", "@ == @", "]")]
#[case(JmesPath, "{a: ", "@ == @", "}")]
#[case(JmesPath, "@ | x || @ && @ != (", "@ == @", ")")]
#[case(JmesPath, "@ | x || @ && @ != not_null(", "@ == @", ").a")]
#[case(JmesPath, "@ | x || @ && @ != [", "@ == @", "][0]")]
#[case(JmesPath, "@ | x || @ && @ != map(&", "@ == @", ", [@])[0]")]
#[case(JmesPath, "sort_by([@], &type(", "@ == @", "))")]
#[case(JmesPath, "[@][?@ | x || @ && @ != ", "@ == @", "].a")]
#[case(JsonFilter, r#"{"b": null, "!$or": {"c": 1, "$not": "#, r#"{"a": 1}"#, "}}")]
#[case(Expr, "x ?? x || a && a != 1 + 2 * if(true, ", "a == a", ", 0)")]
#[case(Expr, "x ?? x || a && a != 1 + 2 * [1].map(", "a == a", ")")]
#[case(Expr, "x ?? x || a && a != 1 + 2 * [1].reduce(", "a == a", ", 0)")]
#[case(Expr, "[", "a == a", "]")]
fn the_deepest_query_on_the_deepest_document(
    #[case] dialect: Dialect,
    #[case] open: &str,
    #[case] core: &str,
    #[case] close: &str,
) {
    on_a_small_stack(|| {
        let text = |depth| format!("{}{core}{}", open.repeat(depth), close.repeat(depth));
        assert_eq!(Query::parse(dialect, &text(20_000)).unwrap_err().code(), Code::LimitExceeded);
        let query = (20..=128).rev().find_map(|depth| Query::parse(dialect, &text(depth)).ok()).unwrap();
        let document = nested(128);
        let value = query.eval(&document).unwrap();
        assert_eq!(serde_json::to_string(&value).unwrap(), value.to_string());
        query.matches(&document).unwrap();
        let stored = serde_json::to_string(query.program()).unwrap();
        assert!(serde_json::from_str::<Program>(&stored).unwrap() == *query.program());
    });
}

#[test]
fn the_deepest_combination() {
    on_a_small_stack(|| {
        let (yes, no) = (parse(Expr, "a == a"), parse(Expr, "a != a"));
        let deepest = std::iter::successors(Some(yes.clone()), |query| no.or(&yes.and(query).ok()?).ok())
            .last()
            .unwrap();
        assert!(deepest.program().depth() > 500);
        assert!(deepest.matches(&nested(128)).unwrap());
    });
}

/// A stored program need not come from any text, so it can be of one kind of node throughout.
#[rstest]
#[case(|inner| Kind::Call { function: Function::NotNull, args: vec![inner], mismatch: Mismatch::Fail })]
#[case(|inner| Kind::Arithmetic { first: inner, rest: Vec::new() })]
#[case(|body| Kind::Let { bindings: Vec::new(), body })]
#[case(|inner| Kind::Let { bindings: vec![("x".into(), inner)], body: Node::current(Span::default()) })]
#[case(|each| {
    let (span, step) = (Span::default(), std::num::NonZeroI64::MAX);
    let sliced = Node::new(Kind::Sliced { slice: polyq_ir::Slice { start: None, stop: None, step }, each }, span);
    Kind::Pipe(vec![Node::literal(Data::list([1]), span), sliced])
})]
#[case(Kind::UnlessNull)]
#[case(|inner| Kind::Object(vec![("a".into(), inner)]))]
#[case(|test| Kind::AnyItem { value: Node::current(Span::default()), test })]
#[case(|body| {
    let (list, span) = (Node::literal(Data::list([1]), Span::default()), Span::default());
    let args = vec![list, Node::new(Kind::Lambda { params: None, body }, span)];
    Kind::Call { function: Function::SortBy, args, mismatch: Mismatch::Null }
})]
fn the_deepest_stored_program(#[case] wrap: fn(Node) -> Kind) {
    on_a_small_stack(|| {
        let trees = std::iter::successors(Some(Node::current(Span::default())), |inner| {
            Some(Node::new(wrap(inner.clone()), Span::default()))
        });
        let query = |tree| Query::from_program(Program::filter(tree), &Options::default());
        let deepest = trees.step_by(16).map_while(|tree| query(tree).ok()).last().unwrap();
        assert!(deepest.program().depth() > 700);
        if let Err(error) = deepest.eval(&nested(128)) {
            assert_eq!(error.code(), Code::LimitExceeded);
        }
    });
}

#[test]
fn a_callers_own_document_of_any_depth() {
    let deep = std::mem::ManuallyDrop::new((0..50_000).fold(json!(1), |inner, _| Value::Array(vec![inner])));
    on_a_small_stack(|| {
        let plain = Options::default();
        assert_eq!(outcome(Kql, "b", &plain, &nested(128)).unwrap(), "[]");
        assert_eq!(outcome(Kql, "b", &plain, &nested(129)), EXCEEDED);
        assert_eq!(outcome(JmesPath, "@ == @", &plain, &deep), EXCEEDED);
        assert_eq!(outcome(JmesPath, "length(to_string(@))", &plain, &deep).unwrap(), "100001");
        assert!(serde_json::to_string(&parse(JmesPath, "@").eval(&*deep).unwrap()).is_err());
    });
}

#[rstest]
#[case(128, Ok("1".to_owned()))]
#[case(129, EXCEEDED)]
fn computed_nesting(#[case] depth: usize, #[case] expected: Result<String, Code>) {
    let text = format!("{}length(@)", "[@] | ".repeat(depth));
    assert_eq!(outcome(JmesPath, &text, &Options::default(), &json!(1)), expected);
}

#[rstest]
#[case(Expr, "'ab'.repeat(500).length", Ok("1000".to_owned()))]
#[case(Expr, "'ab'.repeat(501).length", EXCEEDED)]
#[case(Expr, "'ab'.repeat(500) + 'c'", EXCEEDED)]
#[case(Expr, "'a'.repeat(100).replace('a', 'b'.repeat(11))", EXCEEDED)]
#[case(Expr, "'a'.repeat(100).split('')", EXCEEDED)]
#[case(Expr, "[1, 2, 3].map('a'.repeat(400))", EXCEEDED)]
#[case(Expr, "[1, 2, 3].join('a'.repeat(500))", EXCEEDED)]
#[case::held_at_once(
    Expr,
    "'a'.repeat(999).containsAll('a'.repeat(999), 'a'.repeat(999), 'a'.repeat(999))",
    EXCEEDED
)]
#[case::held_in_turn(Expr, "[1, 2, 3, 4, 5].filter('a'.repeat(999)).length", Ok("5".to_owned()))]
#[case::shared(JmesPath, "[text, text]", EXCEEDED)]
#[case::borrowed(JmesPath, "length([text, text])", Ok("2".to_owned()))]
fn value_size(#[case] dialect: Dialect, #[case] text: &str, #[case] expected: Result<String, Code>) {
    let document = json!({"text": "a".repeat(600)});
    assert_eq!(outcome(dialect, text, &with(|limits| limits.value_bytes = 1000), &document), expected);
}

#[rstest]
#[case(Expr, r#""ab".repeat(100000).repeat(100000)"#.to_owned())]
#[case(JmesPath, format!("to_string({}@)", "[@,@] | ".repeat(60)))]
#[case(JmesPath, format!("{}@", "to_string([@,@]) | ".repeat(60)))]
#[case(JmesPath, format!("{}@ == @", "[@,@] | ".repeat(20)))]
#[case(Expr, "big.map(big.map(big.map(1).length).length)".to_owned())]
#[case(Expr, "big.filter(big.contains(-1))".to_owned())]
#[case::long_links(Expr, "big.filter(link('a') == brackets)".to_owned())]
#[case::long_keys(Expr, "big.filter([keyed].unique())".to_owned())]
#[case(Expr, "big.filter(big.sort().isEmpty())".to_owned())]
#[case(Expr, "big.filter(text.upper().isEmpty())".to_owned())]
#[case(Expr, "big.filter('a'.matches('(?i:\\\\p{L})' + index.toString()))".to_owned())]
#[case(Expr, r#"text.matches("^(a+)+\\1b")"#.to_owned())]
fn runaways_stop(#[case] dialect: Dialect, #[case] text: String) {
    let long = "a".repeat(40_000);
    let document = json!({"big": Vec::from_iter(0..2000), "text": long, "brackets": format!("[[{long}\n]]"), "keyed": {&long: 1}});
    assert_eq!(outcome(dialect, &text, &with(|limits| limits.steps = 100_000), &document), EXCEEDED);
}

#[test]
fn the_step_limit_grows_with_the_input() {
    let (options, list) = (with(|limits| limits.steps = 1000), json!(Vec::from_iter(0..50_000)));
    assert_eq!(outcome(JmesPath, "length(sort([?@ >= `0`]))", &options, &list).unwrap(), "50000");
    let fixed = with(|limits| (limits.steps, limits.steps_per_value) = (1000, 0));
    assert_eq!(outcome(JmesPath, "length([?@ >= `0`])", &fixed, &list), EXCEEDED);
}

#[test]
fn lists_that_differ_only_in_order_are_told_apart_in_few_steps() {
    let bits = |n: u32| Vec::from_iter((0..12).map(|bit| n >> bit & 1));
    let rows = json!(Vec::from_iter((0..4096).map(bits)));
    assert_eq!(
        outcome(Expr, "note.unique().length", &with(|limits| limits.steps = 1000), &rows).unwrap(),
        "4096"
    );
}

#[test]
fn records_cannot_each_take_nearly_all_the_steps() {
    let text = "'a'.repeat(50).split('').map('a'.repeat(50).split('')).isEmpty()";
    let query = Query::parse_with(Expr, text, &with(|limits| limits.steps = 100_000)).unwrap();
    assert!(query.select(&json!(vec![0; 5])).is_ok());
    assert_eq!(query.select(&json!(vec![0; 500])).unwrap_err().code(), Code::LimitExceeded);
}

#[rstest]
#[case(Tokens, (0..10_000).map(|n| format!("uuid=u{n}")).collect::<Vec<_>>().join("|"))]
#[case(Expr, (0..10_000).map(|n| format!("k{} == {n}", n % 2)).collect::<Vec<_>>().join("||"))]
#[case(JmesPath, (0..10_000).map(|n| format!("k{} == `{n}`", n % 2)).collect::<Vec<_>>().join("||"))]
#[case(Kql, (0..10_000).map(|n| format!("k1[val() = {n}]")).collect::<Vec<_>>().join("||"))]
#[case(JsonFilter, json!({"k1": {"$in": Vec::from_iter(0..100_000)}}).to_string())]
#[case(Expr, format!("{}1 == 10001", "1 + ".repeat(10_000)))]
#[case(Tokens, format!("state={}b", "*a".repeat(40)))]
#[case(Kql, format!("{}a", "a >> ".repeat(40)))]
fn flat_queries_work_with_few_steps(#[case] dialect: Dialect, #[case] text: String) {
    on_a_small_stack(|| {
        let query = Query::parse_with(dialect, &text, &with(|limits| limits.steps = 10_000)).unwrap();
        let record =
            json!({"uuid": "u9999", "k1": 9999, "name": {"state": "a".repeat(200) + "b"}, "a": nested(100)});
        assert!(query.matches(&record).unwrap());
    });
}
