//! What a query lowers to, and how it prints.

use polyq_ir::{Axis, Code, Equality, Expr, Hop, Kind, Limits, Part, Program, Selection, Span, Truthiness};
use polyq_kql::print;
use rstest::rstest;

fn parse(text: &str) -> Program {
    polyq_kql::parse(text, &Limits::default()).unwrap()
}

fn routes(routes: Vec<Vec<(Axis, Expr)>>) -> Program {
    let hops = |route: Vec<_>| route.into_iter().map(|(axis, test)| Hop::new(axis, test)).collect();
    let root = Expr::new(Kind::Elements(routes.into_iter().map(hops).collect()), Span::default());
    Program::new(root, Selection::Items, Truthiness::default())
}

fn is(part: Part, annotation: bool, text: &str) -> Expr {
    let at = Span::default();
    let test = Expr::equal(Expr::current(at), Expr::literal(text, at), Equality::Plain, at);
    Expr::new(Kind::AnyPart { part, annotation, test }, at)
}

fn constant(value: bool) -> Expr {
    Expr::literal(value, Span::default())
}

#[rstest]
#[case("a", vec![(Axis::Descendant, is(Part::Name, false, "a"))])]
#[case("top() > (a)", vec![(Axis::Child, is(Part::Tag, false, "a"))])]
#[case("top()", vec![(Axis::Child, constant(true))])]
#[case("top() + []", vec![(Axis::NextSibling, constant(true))])]
#[case("[] ++ [val(2) = (a)]", vec![(Axis::Descendant, constant(true)), (Axis::LaterSibling, is(Part::Value(2), true, "a"))])]
#[case("[name() > a]", vec![(Axis::Descendant, constant(false))])]
fn a_selector_is_a_route(#[case] text: &str, #[case] route: Vec<(Axis, Expr)>) {
    assert_eq!(parse(text), routes(vec![route]));
}

#[rstest]
#[case("top( )>[]", "top()")]
#[case("top() >> a[]||b", "a || b")]
#[case("[tag()=t][name()=a][prop(k)][val(0)!=(u)]", "(t)a[k][val() != (u)]")]
#[case("(t)+a", "(t) + a")]
#[case(r#"(t)"+a""#, r#"(t)"+a""#)]
#[case(r##"#"a>b"#[k*="1"][k<+00_1.50]"##, r#""a>b"[k *= "1"][k < 1.50]"#)]
#[case(r#"[k="\u{7}\u{2028}\t\s"]"#, r#"[k = "\u{7}\u{2028}\t "]"#)]
#[case("[k != #nan][k > #-inf][k ^= 1]", "[k][k > #-inf][val() = #nan]")]
fn a_query_prints_tidily(#[case] text: &str, #[case] tidy: &str) {
    assert_eq!(print(&parse(text)).unwrap(), tidy);
}

#[test]
fn each_node_has_its_own_text() {
    let text = " top() > a[k > 1] ";
    let mut texts = Vec::new();
    parse(text).root().walk(|expr| texts.push(&text[expr.span().range()]));
    texts.dedup();
    assert_eq!(texts, [text.trim(), "a[k > 1]", "a", "[k > 1]", "1"]);
}

#[rstest]
#[case::a_filter(Program::filter(constant(true)))]
#[case::no_route(routes(vec![]))]
#[case::no_hop(routes(vec![vec![]]))]
#[case::the_annotation_of_a_name(routes(vec![vec![(Axis::Child, is(Part::Name, true, "a"))]]))]
#[case::a_value_test(routes(vec![vec![(Axis::Child, Expr::current(Span::default()))]]))]
fn print_refuses_what_kql_cannot_say(#[case] program: Program) {
    assert_eq!(print(&program).unwrap_err().code(), Code::Untranslatable);
}
