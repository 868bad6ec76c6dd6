//! What the error for a malformed query suggests: a corrected query, and another dialect.
#![cfg(all(
    feature = "tokens",
    feature = "kql",
    feature = "jmespath",
    feature = "json-filter",
    feature = "expr"
))]

use polyq::Dialect::{Expr, JmesPath, JmesPathCommunity, JmesPathPy, JsonFilter, Kql, Tokens};
use polyq::{Dialect, Query};
use rstest::rstest;

/// The line of the error's help that starts with `start`, without that.
fn help_line(dialect: Dialect, text: &str, start: &str) -> Option<String> {
    let error = Query::parse(dialect, text).unwrap_err();
    error.help()?.lines().find_map(|line| line.strip_prefix(start)).map(String::from)
}

#[rstest]
#[case(JsonFilter, r#"{"$nand": [{"a": 1}]}"#, r#"{"!$and": [{"a": 1}]}"#)]
#[case(JsonFilter, r#"{"$or": {"a": {"b": 1, "c": 2}}}"#, r#"{"$or": {"$and": {"a.b": 1, "a.c": 2}}}"#)]
#[case(JmesPath, "[?not a == 'x' and b]", "[?!(a == 'x') && b]")]
#[case(JmesPathPy, "[?not a.b]", "[?!(a.b)]")]
#[case(JmesPath, r#"[?name = "Bob"]"#, "[?name == 'Bob']")]
#[case(JmesPath, "[?region == us-east-1]", "[?region == 'us-east-1']")]
#[case(JmesPath, "[?“first name” == ‘Al’]", r#"[?"first name" == 'Al']"#)]
#[case(Kql, "a[b=1,c=2]", "a[b=1][c=2]")]
#[case(Tokens, "property like ink%", "property=ink*")]
fn a_correction_keeps_the_meaning(#[case] dialect: Dialect, #[case] text: &str, #[case] corrected: &str) {
    assert_eq!(help_line(dialect, text, "try "), Some(format!("`{corrected}`")));
}

#[rstest]
#[case(JsonFilter, r#"{"$xor": [{"a": 1}, {"b": 2}]}"#)]
#[case(JsonFilter, r#"{"a": {"$min": [1]}}"#)]
#[case(JsonFilter, r#"{"a": {"$icontains": "x"}}"#)]
#[case(JsonFilter, r#"[{"a": 1}, {"b": 2}]"#)]
#[case(JsonFilter, r#"{"a": {"$gt": 1, "b": 2}"#)]
#[case(JsonFilter, r#"{"$or": [{"a": 1} and {"b": 2}]}"#)]
#[case(JsonFilter, r#"{"zip": 01234}"#)]
#[case(JsonFilter, "{age!=20}")]
#[case(Kql, "dep#not([pin])")]
#[case(Kql, "count(dep)")]
#[case(Kql, "dep[os = mac, linux]")]
#[case(Kql, "dep[os ~= mac]")]
#[case(Kql, "dep[os =~ mac]")]
#[case(Kql, "dep[os = #none]")]
#[case(Kql, "deps/*")]
#[case(Tokens, "not (state=a,scale=b)")]
#[case(Tokens, "scale=a and (state=b or state=c)")]
#[case(Tokens, r#"state="a,b""#)]
#[case(Tokens, "component=action button")]
#[case(Tokens, "state~hov.r")]
#[case(JmesPath, "[?a == $.b]")]
#[case(JmesPath, "[?day > 2024-01-31]")]
#[case(JmesPath, ".[] | .name")]
#[case(JmesPath, "map(people, &name)")]
#[case(JmesPath, "sort_by(people, 'name')")]
#[case(JmesPath, "sort_by(people, p => p.age)")]
#[case(JmesPath, "people[name]")]
#[case(JmesPath, "length(a > `1`")]
#[case(JmesPath, "a || b) && c")]
#[case(JmesPath, "[?a == 'x && b]")]
#[case(JmesPath, "a xor b")]
#[case(Expr, "flags & 4")]
#[case(Expr, "a == 1 or 2")]
#[case(Expr, "tags.splice(1, 2)")]
fn no_correction_is_offered_that_may_change_it(#[case] dialect: Dialect, #[case] text: &str) {
    assert_eq!(help_line(dialect, text, "try "), None);
}

#[rstest]
#[case(JmesPath, "max-age", None)]
#[case(JmesPath, "headers.max-age", None)]
#[case(JsonFilter, r#"{"$and": []}"#, None)]
#[case(JsonFilter, r#"{"a": {"b": "c"}}"#, None)]
#[case(Tokens, "listen", Some("`kql`, `jmespath` and `expr` dialects"))]
#[case(JmesPath, "dev-dependencies >> serde", Some("`kql` dialect"))]
#[case(Expr, "people[?admin].name", Some("`jmespath` dialect"))]
#[case(JmesPath, "join('-' names)", Some("`jmespath-py` dialect"))]
#[case(JmesPathCommunity, "[?state == `WA`]", Some("`jmespath` dialect"))]
#[case::already_named(JmesPath, "[?a + b > `1`]", None)]
fn another_dialect_is_named_only_if_it_may_be_meant(
    #[case] dialect: Dialect,
    #[case] text: &str,
    #[case] named: Option<&str>,
) {
    assert_eq!(help_line(dialect, text, "this query is valid in the ").as_deref(), named);
}
