//! A parameter is a literal that was not written out, in every dialect.
#![cfg(all(feature = "tokens", feature = "kql", feature = "jmespath", feature = "json-filter"))]

use polyq::Dialect::{JmesPath, JmesPathCommunity, JmesPathPy, JsonFilter, Kql, Tokens};
use polyq::{Code, Data, Dialect, Options, Query};
use rstest::rstest;
use serde_json::json;

fn bound(dialect: Dialect, text: &str, value: impl Into<Data>) -> Query {
    Query::parse_with(dialect, text, &Options::default().parameter("p", value.into())).unwrap()
}

#[rstest]
#[case(Tokens, "uuid=$p")]
#[case(Kql, "top() > [uuid = $p]")]
#[case(JmesPath, "[?uuid == $p]")]
#[case(JmesPathPy, "[?uuid == $p]")]
#[case(JmesPathCommunity, "[?uuid == $p]")]
#[case(JsonFilter, r#"{"uuid": {"$param": "p"}}"#)]
fn any_text_matches_only_itself_and_translates_exactly_or_not_at_all(
    #[case] dialect: Dialect,
    #[case] text: &str,
    #[values("plain", "*", "x|uuid=other", "' || '", r"\", "`]\"", "$p", "")] value: &str,
) {
    let records = json!([{"uuid": "other"}, {"uuid": value}, {}]);
    let selected =
        |query: &Query| Vec::from_iter(query.select(&records).unwrap().iter().map(ToString::to_string));
    let query = bound(dialect, text, value);
    assert_eq!(selected(&query), [records[1].to_string()]);
    if dialect != Tokens || value == "plain" {
        assert!(query.translate(dialect).is_ok());
    }
    for &target in Dialect::ALL {
        if let Ok(translated) = query.translate(target) {
            assert_eq!(selected(&bound(target, &translated, "other")), selected(&query), "{translated}");
        }
    }
}

#[test]
fn a_value_that_looks_like_a_parameter_is_not_printed_as_one() {
    let query = bound(JsonFilter, r#"{"a": {"$param": "p"}}"#, Data::object([("$param", "q".into())]));
    assert!(query.matches(&json!({"a": {"$param": "q"}})).unwrap());
    assert_eq!(query.translate(JsonFilter).unwrap_err().code(), Code::Untranslatable);
}
