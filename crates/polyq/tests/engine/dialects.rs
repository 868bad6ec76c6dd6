//! One IR for all dialects.

use polyq::Dialect::{Expr, JmesPath, JsonFilter, Kql, Tokens};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;
use rstest::rstest;
use serde_json::json;

use crate::generate::{config, record, scalar};
use crate::parse;

/// One filter as `json-filter`, `expr` and `jmespath` write it.
type Spellings = [String; 3];

fn spellings(with_ordering: bool) -> impl Strategy<Value = Spellings> {
    let path = || select(&["a", "b", "c", "a.b"][..]);
    let equal = (path(), scalar()).prop_map(|(path, value)| {
        [format!(r#"{{"{path}": {value}}}"#), format!("{path} == {value}"), format!("{path} == `{value}`")]
    });
    let within = (path(), vec(scalar(), 2..4)).prop_map(|(path, set)| {
        let set = json!(set);
        [
            format!(r#"{{"{path}": {set}}}"#),
            format!("{set}.contains({path})"),
            format!("contains(`{set}`, {path})"),
        ]
    });
    let ordered = (path(), select(&["<", "<=", ">", ">="][..]), -1..3).prop_map(|(path, op, bound)| {
        [
            format!(r#"{{"{path}": {{"{op}": {bound}}}}}"#),
            format!("{path} {op} {bound}"),
            format!("{path} {op} `{bound}`"),
        ]
    });
    let leaf = if with_ordering {
        prop_oneof![equal, within, ordered].boxed()
    } else {
        prop_oneof![equal, within].boxed()
    };
    leaf.prop_recursive(3, 12, 2, |inner| {
        let joined = (inner.clone(), select(&[("$and", "&&"), ("$or", "||")][..]), inner.clone());
        prop_oneof![
            joined.prop_map(|([a, b, c], (word, op), [x, y, z])| {
                [
                    format!(r#"{{"{word}": [{a}, {x}]}}"#),
                    format!("({b}) {op} ({y})"),
                    format!("({c}) {op} ({z})"),
                ]
            }),
            inner.prop_map(|[a, b, c]| [format!(r#"{{"$not": {a}}}"#), format!("!({b})"), format!("!({c})")]),
        ]
    })
}

proptest! {
    #![proptest_config(config(300))]

    #[test]
    fn filters_that_mean_the_same_have_the_same_ir([filter, expr, jmespath] in spellings(false)) {
        let filter = parse(JsonFilter, &filter);
        prop_assert_eq!(filter.program(), &parse(Expr, &expr).program().clone());
        prop_assert_eq!(filter.program().root(), &parse(JmesPath, &jmespath).program().root().clone());
    }

    #[test]
    fn filters_that_differ_only_in_mismatches_select_the_same(
        [filter, expr, jmespath] in spellings(true),
        records in vec(record(), 8),
    ) {
        let records = json!(records);
        let selected = |dialect, text: &str| json!(parse(dialect, text).select(&records).unwrap());
        prop_assert_eq!(selected(JsonFilter, &filter), selected(Expr, &expr));
        prop_assert_eq!(selected(JsonFilter, &filter), selected(JmesPath, &format!("[?{jmespath}]")));
    }
}

#[rstest]
#[case(Tokens, "component=button,state!=hover")]
#[case(Kql, "name[component = button][state != hover] || name[component = button][plain]")]
#[case(JmesPath, "[?name.component == 'button' && name.state != 'hover']")]
#[case(JsonFilter, r#"{"name.component": "button", "name.state": {"!$is": "hover"}}"#)]
#[case(Expr, r#"name.component == "button" && name.state != "hover""#)]
fn every_dialect_runs_on_both_kinds_of_document(#[case] dialect: polyq::Dialect, #[case] text: &str) {
    let json = json!([
        {"name": {"component": "button", "state": "hover"}},
        {"name": {"component": "button", "state": "down"}},
        {"name": {"component": "button", "plain": true}},
        {"name": {"component": "tabs", "state": "down"}},
    ]);
    let kdl = "- { name component=button state=hover }\n- { name component=button state=down }\n\
               - { name component=button plain=#true }\n- { name component=tabs state=down }";
    let query = parse(dialect, text);
    assert_eq!(query.select(&json).unwrap().len(), 2);
    assert_eq!(query.select(&kdl.parse::<kdl::KdlDocument>().unwrap()).unwrap().len(), 2);
}

#[test]
fn a_query_in_the_wrong_dialect_is_told_the_right_one() {
    let error = polyq::Query::parse(Expr, r#"{"age": {"$gt": 20}}"#).unwrap_err();
    assert!(error.help().unwrap().ends_with("this query is valid in the `json-filter` dialect"), "{error:?}");
}

#[test]
fn matches_outlive_their_query_which_threads_may_share() {
    fn shareable<T: Clone + Send + Sync + 'static>(value: T) -> T {
        value
    }
    let document = json!([{"a": 1}]);
    let matches = shareable(parse(Expr, "a == 1")).select(&document).unwrap();
    assert!(std::ptr::eq(matches[0].as_node().unwrap(), &document[0]));
}
