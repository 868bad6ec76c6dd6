//! The nesting limit holds for every way to nest, and not for length.

use polyq_expr::Variant;
use polyq_ir::{Code, Limits};
use polyq_syntax::Bindings;
use polyq_testkit::on_small_stack;
use rstest::rstest;

fn depth(query: &str, query_nesting: Option<usize>) -> Result<usize, Code> {
    depth_in(Variant::Mdbase, query, query_nesting)
}

/// The depth of the IR, after it is linted, printed and dropped on a server thread's stack.
fn depth_in(variant: Variant, query: &str, query_nesting: Option<usize>) -> Result<usize, Code> {
    let mut limits = Limits::default();
    limits.query_nesting = query_nesting;
    on_small_stack(|| {
        let program = variant.parse(query, &limits, Bindings::NONE).map_err(|error| error.code())?;
        variant.hints(query, &program);
        assert!(
            variant.parse(&variant.print(&program).unwrap(), &limits, Bindings::NONE).unwrap() == program
        );
        Ok(program.depth())
    })
}

#[rstest]
#[case::groups("(", ")")]
#[case::lists("[", "]")]
#[case::nots("!", "")]
#[case::signs("-", "")]
#[case::negated_groups("!(b || ", ")")]
#[case::conditions("if(true, ", ", 0)")]
#[case::extensions("ext::f(", ")")]
#[case::fields("", ".b")]
#[case::positions("", "[0]")]
#[case::properties("", ".length")]
#[case::methods("", ".trim()")]
#[case::indexes("a[", "]")]
#[case::lambdas("a.map(", ")")]
#[case::arrows("a.reduce(sum => ", ", 0)")]
#[case::every_operator("a ?? b || c && d != e + f * -g.map(", ")")]
fn each_way_to_nest_stops_at_the_limit(#[case] before: &str, #[case] after: &str) {
    let nested = |levels| format!("{}a{}", before.repeat(levels), after.repeat(levels));
    assert!(depth(&nested(64), None).unwrap() <= 6 * Limits::QUERY_NESTING);
    assert!(depth(&nested(32), Some(32)).is_ok());
    assert_eq!(depth(&nested(33), Some(32)), Err(Code::LimitExceeded));
    assert_eq!(depth(&nested(65), None), Err(Code::LimitExceeded));
    assert_eq!(depth(&nested(50_000), None), Err(Code::LimitExceeded));
}

#[rstest]
#[case::steps_in_groups("((a.b))", 3)]
#[case::steps_after_a_group("(a.b).c", 3)]
#[case::an_early_argument("a.slice((b)).c.d", 4)]
#[case::a_late_argument("a.b.c.slice((d))", 3)]
#[case::a_namespace("formula.a.b", 2)]
#[case::side_by_side("a.b + c.d == (e)", 1)]
fn different_ways_add_up(#[case] query: &str, #[case] levels: usize) {
    assert!(depth(query, Some(levels)).is_ok());
    assert_eq!(depth(query, Some(levels - 1)), Err(Code::LimitExceeded));
}

#[rstest]
#[case::alternatives("a == 1 || ".repeat(10_000) + "b")]
#[case::fallbacks("!a ?? ".repeat(10_000) + "b")]
#[case::sums("a * -2 - ".repeat(10_000) + "b")]
#[case::arguments(format!("a.containsAny({}b)", "b, ".repeat(10_000)))]
#[case::members(format!("[{}2].contains(a)", "1, ".repeat(100_000)))]
#[case::brackets_in_a_string(format!("'{}'", "([".repeat(10_000)))]
fn a_long_query_is_not_nested(#[case] query: String) {
    assert!(depth(&query, Some(2)).unwrap() <= 3);
}

#[rstest]
fn an_error_deep_inside_is_found_without_backtracking(
    #[values("(", "[", "a[", "-(", "!(", "a.map(x => ", "a.map((x, i) => ", "list((")] open: &str,
) {
    assert_eq!(depth(&(open.repeat(32) + "a ;"), None), Err(Code::Syntax));
}

#[rstest]
#[case::objects("{a: ", "}")]
#[case::comparisons("", " == b")]
#[case::alternatives("a || b && -min(", ")")]
#[case::date_parts("", ".year")]
#[case::brackets_after_a_quote_in_a_regex("[/'/, ", "]")]
fn each_way_to_nest_in_bases_stops_at_the_limit(#[case] before: &str, #[case] after: &str) {
    let depth = |levels| {
        depth_in(Variant::Bases, &format!("{}a{}", before.repeat(levels), after.repeat(levels)), None)
    };
    assert!(depth(64).is_ok());
    assert_eq!(depth(66), Err(Code::LimitExceeded));
    assert_eq!(depth(20_000), Err(Code::LimitExceeded));
}

#[test]
fn brackets_in_a_regex_are_no_nesting() {
    assert!(depth_in(Variant::Bases, &format!("/{}/", r"\(".repeat(1000)), Some(2)).is_ok());
}
