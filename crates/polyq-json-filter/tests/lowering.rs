//! What a filter lowers to, and how it prints.

use polyq_ir::{Code, Comparison, Equality, Expr, Kind, Limits, Mismatch, Ordered, Program, Span, Step};
use polyq_json_filter::print;
use rstest::rstest;

fn parse(text: &str) -> Program {
    polyq_json_filter::parse(text, &Limits::default()).unwrap()
}

fn is(path: Vec<Step>, value: impl Into<polyq_ir::Data>) -> Program {
    let at = Span::default();
    Program::filter(Expr::equal(Expr::path(path, at), Expr::literal(value, at), Equality::Plain, at))
}

#[rstest]
#[case("a.b", vec![Step::key("a"), Step::key("b")])]
#[case("0.10", vec![Step::KeyOrIndex(0), Step::KeyOrIndex(10)])]
#[case("01.+1.-1", vec![Step::key("01"), Step::key("+1"), Step::key("-1")])]
#[case("99999999999999999999", vec![Step::key("99999999999999999999")])]
#[case(".", vec![Step::key(""), Step::key("")])]
#[case(r"a\\.b", vec![Step::key("a.b")])]
#[case(r"a\\\\.b", vec![Step::key(r"a\"), Step::key("b")])]
#[case(r"a\\b\\", vec![Step::key(r"a\b\")])]
#[case(r"\\$a.$b.\\$c", vec![Step::key("$a"), Step::key("$b"), Step::key("$c")])]
#[case(r"\\>=", vec![Step::key(">=")])]
#[case(r"\\!$is", vec![Step::key("!$is")])]
#[case("!a", vec![Step::key("!a")])]
#[case("$is", vec![])]
fn a_key_spells_a_path(#[case] key: &str, #[case] path: Vec<Step>) {
    let program = is(path, 1);
    assert_eq!(parse(&format!(r#"{{"{key}": 1}}"#)), program);
    assert_eq!(parse(&print(&program).unwrap()), program);
}

#[rstest]
#[case(r#"{"a":{"==":1.10}}"#, r#"{"a": 1.10}"#)]
#[case(
    r#"{"a":123456789012345678901234567890123456789012}"#,
    r#"{"a": 123456789012345678901234567890123456789012}"#
)]
#[case(r#"{"a":{"$in":[1,[2]]}}"#, r#"{"a": [1, [2]]}"#)]
#[case(r#"{"a":{"$is":[1]}}"#, r#"{"a": {"$is": [1]}}"#)]
#[case(r#"{"a":{"$not":[1]}}"#, r#"{"a": {"!$in": [1]}}"#)]
#[case(r#"{"$not":{"a":{"!!!>":1}}}"#, r#"{"a": {"$gt": 1}}"#)]
#[case(r#"{"$or":{"a":1,"$or":[{"b":2}]}}"#, r#"{"$or": [{"a": 1}, {"b": 2}]}"#)]
#[case(r#"{"$not":[{"a":1},{"b":2}]}"#, r#"{"$not": {"a": 1, "b": 2}}"#)]
#[case(r#"{"$and":[{"a":1},{"a":2}]}"#, r#"{"$and": [{"a": 1}, {"a": 2}]}"#)]
#[case("[ true ]", "{}")]
fn a_filter_prints_tidily(#[case] text: &str, #[case] tidy: &str) {
    assert_eq!(print(&parse(text)).unwrap(), tidy);
}

#[test]
fn each_node_has_its_own_text() {
    let text = r#" {"a": 1, "b": {"<": 2, "$in": [3]}} "#;
    let mut texts = Vec::new();
    parse(text).root().walk(|expr| texts.push(&text[expr.span().range()]));
    let (a, b) = (r#""a""#, r#""b""#);
    assert_eq!(texts, [text.trim(), r#""a": 1"#, a, "1", r#""<": 2"#, b, "2", r#""$in": [3]"#, b]);
}

fn numeric_order_of_a_string() -> Program {
    let (left, right) = (Expr::current(Span::default()), Expr::literal("a", Span::default()));
    let (comparison, ordered, mismatch) = (Comparison::Less, Ordered::Numbers, Mismatch::False);
    Program::filter(Expr::new(Kind::Order { comparison, left, right, ordered, mismatch }, Span::default()))
}

#[rstest]
#[case::a_key_that_would_also_index(is(vec![Step::key("0")], 1))]
#[case::an_index_that_would_also_be_a_key(is(vec![Step::Index(0)], 1))]
#[case::infinity(is(vec![], f64::INFINITY))]
#[case::another_order(numeric_order_of_a_string())]
fn print_refuses_what_a_filter_cannot_say(#[case] program: Program) {
    assert_eq!(print(&program).unwrap_err().code(), Code::Untranslatable);
}
