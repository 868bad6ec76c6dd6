//! Examples in documents that have no marks.

use std::fs;

use polyq::Dialect;
use polyq_conformance::{SpecChecker, SpecReport};
use rstest::rstest;

fn check(checker: SpecChecker, name: &str, text: &str) -> SpecReport {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join(name), text).unwrap();
    fs::write(folder.path().join("logo.png"), b"\x89PNG\0\0\0\0\xff").unwrap();
    checker.run(&[folder.path()]).unwrap()
}

fn queries(report: &SpecReport) -> Vec<&str> {
    report.details.outcomes().iter().map(|outcome| outcome.expression.as_deref().unwrap()).collect()
}

fn places(report: &SpecReport) -> Vec<(usize, usize)> {
    report.failures.iter().map(|failure| failure.position().unwrap()).map(|at| (at.line, at.column)).collect()
}

fn with_pattern(dialect: Dialect, pattern: &str) -> SpecChecker {
    SpecChecker::default().pattern(dialect, pattern).unwrap()
}

#[rstest]
fn a_failure_points_at_the_group_that_is_wrong(#[values("\n", "\r\n")] line_break: &str) {
    let text = r#"
é: a on {"a": 1} is 1
é: a on {"a": 1} is 2
é: a ) on {"a": 1} is 1
é: a on {"a": b} is "b"
é: a on {"a": 1} is [1
é: abs(a) on a: x fails: invalid-type
é: abs(a) on a: x fails: invalid-arity
é: abs(a) on a: x fails: invalid-typ
é: abs(a) on a: x fails: no way
é: a on a: x fails: no way
"#;
    let pattern = r"^é: (?<query>.+?) on (?<document>.+?) (?:is (?<result>.+)|fails: (?<error>.+))$";
    let report = check(with_pattern(Dialect::JmesPath, pattern), "a.txt", &text.replace('\n', line_break));
    let wrong = vec![(3, 21), (4, 6), (5, 15), (6, 23), (8, 26), (9, 26), (11, 21)];
    assert_eq!((report.passed, places(&report)), (3, wrong), "{}", report.details);
}

#[test]
fn a_table_may_escape_its_bars_and_share_a_document() {
    let text =
        "Given `[{\"a\": 1}, {\"b\": 1}, {}]`:\n\n| `a \\|\\| b` | 2 |\n| `a` | |\n| `a \\|\\| )` | 0 |\n";
    let checker = with_pattern(Dialect::Expr, r"^\| `(?<query>.+)` \|(?<count>.*)\|");
    let report = check(checker.pattern(Dialect::Expr, "Given `(?<document>.+)`").unwrap(), "a.md", text);
    assert_eq!((queries(&report), places(&report)), (vec!["a || b", "a", "a || )"], vec![(5, 11)]));
}

#[test]
fn each_line_is_a_query_without_its_comment() {
    let lines = [
        ("  a // it's one", Some("a")),
        ("// only a comment", None),
        ("", None),
        ("'a // b' //c", Some("'a // b'")),
        (r#""a\" // b"// c"#, Some(r#""a\" // b""#)),
        ("(a // b)", Some("(a // b)")),
        ("$schema=https://a.test//b", Some("$schema=https://a.test//b")),
    ];
    let text = format!("> ```\n{}> ```\n", lines.map(|(line, _)| format!("> {line}\n")).concat());
    let report = check(SpecChecker::default().assume("", Dialect::Expr).each_line(true), "a.md", &text);
    assert_eq!(queries(&report), Vec::from_iter(lines.iter().filter_map(|(_, query)| *query)));
    assert_eq!(places(&report).iter().map(|place| place.0).collect::<Vec<_>>(), [7, 8]);
}

#[rstest]
#[case(
    "a.md",
    "---\nq: @0\n---\n# Top\n@1\n## 2.1 `Use`\n@2\n```\n# Not\n```\n### Deep\n@3\n\nNext\n----\n@4"
)]
#[case("a.rst", "===\nTop\n===\n@1\n\nUse\n===\n@2\n\nDeep\n~~~~\n@3\n\nNext\n====\n@4\n\nLast\n~~~~\n")]
#[case("a.adoc", "= Top\n@1\n== Use\n@2\n=== Deep\n@3\n== Next\n@4")]
#[case("a.txt", "Top\n@1\nUse\n@2\nDeep\n@3")]
fn a_section_includes_its_subsections(#[case] name: &str, #[case] text: &str) {
    let report = check(with_pattern(Dialect::Expr, r"@(?<query>\d)").section("use"), name, text);
    assert_eq!(queries(&report), ["2", "3"]);
}

#[test]
fn a_section_narrows_what_is_assumed_but_not_what_is_marked() {
    let text = "# A\n```\n1\n```\n```js query=expr\n2\n```\n# B\n```\n3\n```\n";
    let report = check(SpecChecker::default().assume("", Dialect::Expr).section("B"), "a.md", text);
    assert_eq!(queries(&report), ["2", "3"]);
}

#[test]
fn whatever_finds_nothing_says_so() {
    let checker = with_pattern(Dialect::Expr, "(?<query>zzz)").section("Uses").section("Usage");
    let checker = checker.assume("js", Dialect::Expr).assume("jsno", Dialect::Expr);
    let report = check(checker, "a.md", "# Usage\n```js\n1\n```\n");
    let warnings: Vec<_> = report.details.warnings().iter().map(polyq::Error::message).collect();
    let expected = [
        "no heading is called `Uses`",
        "there is no unmarked `jsno` block in the chosen sections",
        "the pattern `(?<query>zzz)` finds nothing in the chosen sections",
    ];
    assert_eq!((report.passed, warnings), (1, expected.to_vec()));
}
