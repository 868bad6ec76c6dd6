//! The IR that each construct becomes, and the text that each node points at.

use polyq_ir::{Context, Data, Equality, Expr, Function, Kind, Mismatch, Operator, Property, Span, Step};
use rstest::rstest;

fn ir(query: &str) -> Expr {
    polyq_expr::parse(query, &Default::default()).expect(query).root().clone()
}

fn call(function: Function, args: &[&str]) -> Kind {
    Kind::Call { function, args: args.iter().copied().map(ir).collect(), mismatch: Mismatch::Warn }
}

fn keys(keys: &[&str]) -> Vec<Step> {
    keys.iter().copied().map(Step::key).collect()
}

fn below(base: &str, stage: Kind) -> Kind {
    Kind::Pipe(vec![ir(base), Expr::new(stage, Span::default())])
}

#[rstest]
#[case(r#"note["a b"].c[0]"#, Kind::Path(vec![Step::key("a b"), Step::key("c"), Step::Index(0)]))]
#[case("note.length", Kind::Path(keys(&["length"])))]
#[case("a['length']", Kind::Path(keys(&["a", "length"])))]
#[case("a.length", call(Function::Property(Property::Length), &["a"]))]
#[case("a[-1]", call(Function::At, &["a", "-1"]))]
#[case("file", Kind::Context(Context::File))]
#[case("this.year", below("this", Kind::Path(keys(&["year"]))))]
#[case("file.properties.day", below("file", Kind::Path(keys(&["properties", "day"]))))]
#[case("formula.length", Kind::Formula("length".into()))]
#[case("exists(a.year)", Kind::Exists(keys(&["a", "year"])))]
#[case("exists('a.b')", Kind::Exists(keys(&["a.b"])))]
#[case("exists(this.a)", below("this", Kind::Exists(keys(&["a"]))))]
#[case("a == b", Kind::Equal { left: ir("a"), right: ir("b"), equality: Equality::Links })]
#[case("a == 'b'", Kind::Equal { left: ir("a"), right: ir("'b'"), equality: Equality::Plain })]
#[case("a.contains('b')", call(Function::Contains, &["a", "'b'"]))]
#[case("a.contains('[[b]]')", call(Function::ContainsAny, &["a", "'[[b]]'"]))]
#[case("['[[a]]'].contains(b)", call(Function::ContainsAny, &["['[[a]]']", "b"]))]
#[case("[1, -2].contains(a)", Kind::In { value: ir("a"), set: vec![1.into(), (-2).into()] })]
#[case("- 007", Kind::Literal(Data::from(-7)))]
#[case("a - b * c + d", Kind::Arithmetic { first: ir("a"), rest: vec![(Operator::Subtract, ir("b * c")), (Operator::Add, ir("d"))] })]
#[case("ext.f(a)", Kind::Extension { name: "f".into(), args: vec![ir("a")] })]
fn lowers(#[case] query: &str, #[case] expected: Kind) {
    assert_eq!(ir(query).kind(), &expected);
}

#[rstest]
#[case("!a == b", "a != b")]
#[case("a == !b + c", "a == (!(b + c))")]
#[case("default(a, b ?? c)", "a ?? b ?? c")]
#[case("a ?? b || c && d", "a ?? (b || (c && d))")]
#[case("a.length()", "a.length")]
#[case("a.date()", "date(a)")]
#[case("ext :: f ( )", "ext.f()")]
#[case("exists(formula.a)", "formula.a != null")]
#[case("exists(note[a])", "note.hasProperty(a)")]
#[case("a.map(value + index)", "a.map((value, index) => value + index)")]
#[case("a.reduce(acc, acc)", "a.reduce((acc, value, index) => acc, note.acc)")]
#[case("a.map(x => value)", "a.map(x => note.value)")]
fn means_the_same(#[case] query: &str, #[case] other: &str) {
    assert_eq!(ir(query), ir(other));
}

#[rstest]
#[case(" note . a ", &["note . a"])]
#[case("! a + 1 < (b) ", &["! a + 1 < (b)", "a + 1 < (b)", "a + 1", "a", "1", "(b)"])]
#[case("-a.trim ( ).b", &["-a.trim ( ).b", "a.trim ( ).b", "a.trim ( )", "a", "b"])]
#[case("a.map( x => x[i] )", &["a.map( x => x[i] )", "a", "x => x[i]", "x[i]", "x", "i"])]
fn each_node_covers_its_text(#[case] query: &str, #[case] expected: &[&str]) {
    let mut spans = Vec::new();
    ir(query).walk(|expr| spans.push(expr.span()));
    assert_eq!(spans.iter().map(|span| &query[span.range()]).collect::<Vec<_>>(), expected);
}
