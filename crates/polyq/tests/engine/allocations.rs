use polyq::Dialect::{self, Expr, JmesPath, JsonFilter, Tokens};
use rstest::rstest;
use serde_json::json;

use crate::parse;

#[rstest]
#[case(Tokens, "component=b*n,state!=hover")]
#[case(
    JsonFilter,
    r#"{"name.component": ["a", "button"], "tags.0": "x", "name.1": null, "tags": {"$contains": "y"}}"#
)]
#[case(JmesPath, "name.component == 'button' && priority >= `3` && starts_with(tags[-1], 'y')")]
#[case(Expr, r#"name.component == "button" && priority * 2 >= 3 && tags.contains("y") && !(tags > 1)"#)]
fn a_test_allocates_nothing(#[case] dialect: Dialect, #[case] text: &str) {
    let (query, record) =
        (parse(dialect, text), json!({"name": {"component": "button"}, "priority": 4, "tags": ["x", "y"]}));
    let mut holds = false;
    let allocations = allocation_counter::measure(|| holds = query.matches(&record).unwrap());
    assert_eq!((holds, allocations.count_total), (true, 0));
}
