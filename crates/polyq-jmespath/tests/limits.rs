//! The nesting limit holds for every way to nest, and not for length.

use polyq_ir::{Code, Limits, Program, Result};
use polyq_jmespath::{Options, Variant};
use polyq_testkit::on_small_stack;
use rstest::rstest;

const LIMIT: usize = Limits::QUERY_NESTING;

/// Parses, lints, prints, compares and drops on the stack that a server's thread has.
fn round_trip(query: String, limit: Option<usize>) -> Result<Program> {
    round_trip_as(Variant::Standard, query, limit)
}

fn round_trip_as(variant: Variant, query: String, limit: Option<usize>) -> Result<Program> {
    let mut limits = Limits::default();
    limits.query_nesting = limit;
    on_small_stack(move || {
        let parse = |text: &str| variant.parse(text, &limits, &Options::default(), &Default::default());
        let program = parse(&query)?;
        variant.hints(&query, &program);
        assert!(parse(&variant.print(&program)?)? == program);
        Ok(program)
    })
}

#[rstest]
#[case::groups("(", "a", ")")]
#[case::nots("!", "a", "")]
#[case::negated_groups("!(b || ", "a", ")")]
#[case::lists("[", "a", "]")]
#[case::hashes("{k: ", "a", "}")]
#[case::calls("abs(", "a", ")")]
#[case::references("map(&", "a", ", b)")]
#[case::memberships("contains(`1`, ", "a", ")")]
#[case::filters("a[?", "a", "]")]
#[case::wildcards("", "a", "[*]")]
#[case::object_wildcards("", "a", ".*")]
#[case::slices("", "a", "[1:].b")]
#[case::filter_projections("", "a", "[?b].c")]
#[case::comparisons("", "a == b", " != c")]
#[case::six_nodes_a_level("x | y || z && w < v[?", "a", "]")]
fn each_way_to_nest_stops_at_the_limit(#[case] before: &str, #[case] middle: &str, #[case] after: &str) {
    let nested = |levels| [before.repeat(levels), middle.into(), after.repeat(levels)].concat();
    assert!(round_trip(nested(LIMIT), None).unwrap().depth() <= 6 * (LIMIT + 2));
    assert!(round_trip(nested(8), Some(8)).is_ok());
    for (levels, limit) in [(LIMIT + 1, None), (50_000, None), (9, Some(8))] {
        assert_eq!(round_trip(nested(levels), limit).unwrap_err().code(), Code::LimitExceeded);
    }
}

#[rstest]
fn a_literal_nests_with_what_is_around_it(
    #[values(("[", "]"), (r#"{"k":"#, "}"))] brackets: (&str, &str),
    #[values(0, 100)] groups: usize,
) {
    let nested = |levels| {
        let (open, close) = (brackets.0.repeat(levels), brackets.1.repeat(levels));
        format!("{}`{open}1{close}`{}", "(".repeat(groups), ")".repeat(groups))
    };
    assert!(round_trip(nested(LIMIT - groups), None).is_ok());
    for levels in [LIMIT - groups + 1, 50_000] {
        assert_eq!(round_trip(nested(levels), None).unwrap_err().code(), Code::LimitExceeded);
    }
}

#[rstest]
#[case::projections_and_lists(format!("{}a{}", "a[*].[".repeat(65), "]".repeat(65)))]
#[case::comparisons_in_groups(format!("{}a{}", "(".repeat(100), " == b == c)".repeat(100)))]
#[case::every_operator_in_every_bracket(format!("{}a{}", "a[0:] | b || c && d != !e.[".repeat(LIMIT), "]".repeat(LIMIT)))]
fn different_ways_add_up(#[case] query: String) {
    assert_eq!(round_trip(query, None).unwrap_err().code(), Code::LimitExceeded);
}

#[test]
fn a_limit_that_the_stack_cannot_hold_still_gives_an_error() {
    assert_eq!(round_trip("(".repeat(50_000), Some(usize::MAX)).unwrap_err().code(), Code::LimitExceeded);
}

#[rstest]
#[case::alternatives("", "a == 'x' || ", "b", 10_000)]
#[case::conjuncts("", "!a && ", "b", 10_000)]
#[case::pipes("", "a[*] | ", "b", 10_000)]
#[case::paths("", "a[0].", "b", 10_000)]
#[case::flattens("", "a[].", "b", 10_000)]
#[case::calls("", "abs(@).", "b", 10_000)]
#[case::arguments("not_null(", "a, ", "b)", 10_000)]
#[case::members("contains(`[", "1,", "2]`, a)", 100_000)]
#[case::brackets_in_a_string("'", "([{", "'", 10_000)]
fn a_long_query_is_not_nested(
    #[case] start: &str,
    #[case] unit: &str,
    #[case] end: &str,
    #[case] count: usize,
) {
    assert!(round_trip([start, &unit.repeat(count), end].concat(), Some(2)).unwrap().depth() <= 3);
}

#[rstest]
fn an_error_deep_inside_is_found_without_backtracking(
    #[values("(", "[", "a[?", "{k: ", "map(&", "!(")] open: &str,
) {
    let query = open.repeat(100) + "a #";
    assert_eq!(round_trip(query.clone(), None).unwrap_err().span().unwrap().start(), query.len() - 1);
}

#[rstest]
#[case::bodies("let $a = b in ", "$a", "")]
#[case::bindings("let $a = ", "b", " in $a")]
#[case::first_branches("a ? ", "b", " : c")]
#[case::second_branches("a ? b : ", "c", "")]
#[case::signs("-", "a", "")]
#[case::sums("a + b * (", "c - d", ")")]
#[case::slices("", "a", "[1:].b")]
fn community_syntax_stops_at_the_limit(#[case] before: &str, #[case] middle: &str, #[case] after: &str) {
    let nested = |levels| [before.repeat(levels), middle.into(), after.repeat(levels)].concat();
    assert!(round_trip_as(Variant::Community, nested(LIMIT), None).is_ok());
    for levels in [LIMIT + 1, 50_000] {
        assert_eq!(
            round_trip_as(Variant::Community, nested(levels), None).unwrap_err().code(),
            Code::LimitExceeded
        );
    }
}

#[rstest]
#[case::sums(Variant::Community, "a * b + ")]
#[case::filters_that_end_each_other(Variant::Py, "a[?b].")]
fn a_long_query_of_a_variant_is_not_nested(#[case] variant: Variant, #[case] unit: &str) {
    assert!(round_trip_as(variant, unit.repeat(10_000) + "c", Some(2)).unwrap().depth() <= 3);
}

#[rstest]
#[case(Variant::Community, "let $a = b in c[?")]
#[case(Variant::Community, "let $a = b in c || ")]
#[case(Variant::Community, "let $a = ")]
#[case(Variant::Community, "a ? ")]
#[case(Variant::Py, "a[*][")]
#[case(Variant::Py, "abs(a ")]
fn a_variant_finds_a_deep_error_without_backtracking(#[case] variant: Variant, #[case] open: &str) {
    let query = open.repeat(60) + "a #";
    assert_eq!(
        round_trip_as(variant, query.clone(), None).unwrap_err().span().unwrap().start(),
        query.len() - 1
    );
}
