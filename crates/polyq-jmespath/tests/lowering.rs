//! The IR that each construct becomes, and the text that each node points at.

use polyq_ir::Truthiness::ZeroIsTrue;
use polyq_ir::{Comparison, Data, Expr, Function, Kind, Limits, Mismatch, Ordered, Span, Step};
use polyq_jmespath::Options;
use rstest::rstest;

fn lowered(query: &str) -> Expr {
    polyq_jmespath::parse(query, &Limits::default(), &Options::default()).unwrap().root().clone()
}

fn node(kind: Kind) -> Expr {
    Expr::new(kind, Span::default())
}

fn each(body: &str) -> Expr {
    node(Kind::Each(lowered(body)))
}

fn call(function: Function, args: Vec<Expr>) -> Kind {
    Kind::Call { function, args, mismatch: Mismatch::Fail }
}

fn filter(test: &str) -> Expr {
    node(Kind::Filter { test: lowered(test), truthiness: ZeroIsTrue })
}

#[rstest]
#[case("a.\"b c\"[-1] | d", Kind::Path(vec![Step::key("a"), Step::key("b c"), Step::Index(-1), Step::key("d")]))]
#[case("[99999999999999999999]", Kind::Path(vec![Step::Index(i64::MAX)]))]
#[case("a[?t]", Kind::Pipe(vec![lowered("a"), filter("t"), each("@")]))]
#[case("a[?t].b[?u]", Kind::Pipe(vec![lowered("a"), filter("t"), each("b[?u]")]))]
#[case("a.*.b.c", Kind::Pipe(vec![lowered("a"), node(Kind::MemberValues), each("b.c")]))]
#[case("[*].b[*][].c", Kind::Pipe(vec![each("b[*]"), node(Kind::Flatten), each("c")]))]
#[case("([*].b)[0]", Kind::Pipe(vec![each("b"), lowered("[0]")]))]
#[case("[a]", Kind::UnlessNull(node(Kind::List(vec![lowered("a")]))))]
#[case("{k: a}", Kind::UnlessNull(node(Kind::Object(vec![("k".into(), lowered("a"))]))))]
#[case("a != b", Kind::Not { operand: lowered("a == b"), truthiness: ZeroIsTrue })]
#[case("join(a, b)", call(Function::Join, vec![lowered("b"), lowered("a")]))]
#[case("map(&a, b)", call(Function::Map, vec![lowered("b"), node(Kind::Lambda { params: None, body: lowered("a") })]))]
#[case("contains(`[1]`, a)", Kind::In { value: lowered("a"), set: vec![Data::from(1)] })]
fn lowers(#[case] query: &str, #[case] expected: Kind) {
    assert_eq!(lowered(query).kind(), &expected);
}

#[rstest]
#[case(false, Ordered::Numbers)]
#[case(true, Ordered::Scalars)]
fn strings_are_ordered_on_request(#[case] order_strings: bool, #[case] ordered: Ordered) {
    let program =
        polyq_jmespath::parse("a < b", &Limits::default(), &Options::default().order_strings(order_strings))
            .unwrap();
    let (comparison, left, right) = (Comparison::Less, lowered("a"), lowered("b"));
    assert_eq!(
        program.root().kind(),
        &Kind::Order { comparison, left, right, ordered, mismatch: Mismatch::Null }
    );
    assert_eq!(polyq_jmespath::print(&program).unwrap(), "a < b");
}

#[rstest]
#[case(" a . b ", &["a . b"])]
#[case("! (a) == `1` ", &["! (a) == `1`", "! (a)", "(a)", "`1`"])]
#[case("a.length (@) | b", &["a.length (@) | b", "a", "length (@)", "@", "b"])]
#[case("a[? t ].b || c", &["a[? t ].b || c", "a[? t ].b", "a", "[? t ]", "t", "[? t ].b", "b", "c"])]
#[case("max_by(a , &b )", &["max_by(a , &b )", "a", "&b", "b"])]
fn each_node_covers_its_text(#[case] query: &str, #[case] expected: &[&str]) {
    let mut covered = Vec::new();
    lowered(query).walk(|expr| covered.push(&query[expr.span().range()]));
    assert_eq!(covered, expected);
}
