//! Deep queries are refused, and long ones are not.

use polyq_ir::{Code, Limits};
use polyq_kql::{hints, parse, print};
use polyq_testkit::Frontend;
use rstest::rstest;

const FRONTEND: Frontend = Frontend { parse, hints, print };

#[rstest]
#[case(128, Ok(()))]
#[case(129, Err(Code::LimitExceeded))]
#[case(50_000, Err(Code::LimitExceeded))]
fn comments_nest_up_to_the_limit(
    #[case] depth: usize,
    #[case] expected: Result<(), Code>,
    #[values("a", r##"#"\"#"##, "\"\"\"\n\"\n\"\"\"", "a \\ // \"\n")] before: &str,
) {
    assert_eq!(
        FRONTEND.outcome(&format!("{before} {}{}", "/* ".repeat(depth), "*/".repeat(depth))),
        expected
    );
}

#[rstest]
#[case(128, Code::Syntax)]
#[case(129, Code::LimitExceeded)]
#[case(50_000, Code::LimitExceeded)]
fn what_is_left_open_is_refused_at_any_depth(
    #[case] depth: usize,
    #[case] code: Code,
    #[values("[", "(", "/* ")] opener: &str,
) {
    assert_eq!(FRONTEND.outcome(&opener.repeat(depth)), Err(code));
}

#[test]
fn the_limit_is_adjustable() {
    let mut limits = Limits::default();
    limits.query_nesting = Some(1);
    assert!(parse("(t)a[b]", &limits).is_ok());
    assert_eq!(parse("[val()]", &limits).unwrap_err().span().unwrap().range(), 4..5);
}

#[rstest]
#[case::alternatives(vec!["a[b = 1]"; 10_000].join(" || "))]
#[case::steps(vec!["a"; 10_000].join(" >> "))]
#[case::matchers("[a]".repeat(10_000))]
#[case::brackets_in_a_string(format!(r#""\"{}""#, "[/*".repeat(50_000)))]
#[case::brackets_in_a_comment(format!("a /* {} */", "[".repeat(50_000)))]
#[case::hashes(format!(r#"{0}"a{1}"{0}"#, "#".repeat(50_000), "\"#".repeat(50_000)))]
#[case::decimal_digits(format!("[a = {}]", "1_".repeat(100_000)))]
fn a_long_query_is_not_nested(#[case] text: String) {
    assert_eq!(FRONTEND.outcome(&text), Ok(()));
}

#[rstest]
#[case(format!("0x000{}", "f".repeat(16_384)), Ok(()))]
#[case(format!("0x1{}", "0".repeat(16_384)), Err(Code::LimitExceeded))]
#[case(format!("0o1{}", "7".repeat(21_845)), Ok(()))]
#[case(format!("0o2{}", "0".repeat(21_845)), Err(Code::LimitExceeded))]
fn a_number_that_is_not_decimal_has_at_most_65536_bits(
    #[case] number: String,
    #[case] expected: Result<(), Code>,
) {
    assert_eq!(FRONTEND.outcome(&format!("[a = {number}]")), expected);
}
