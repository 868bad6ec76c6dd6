use polyq::Dialect::{Expr, JmesPath, JsonFilter, Kql, Tokens};
use polyq::{Code, Query};
use proptest::prelude::*;
use proptest::sample::select;
use serde_json::json;

use crate::generate::{config, record};
use crate::parse;

fn operand() -> impl Strategy<Value = Query> {
    let texts = [
        (Expr, "a"),
        (JmesPath, "a"),
        (Expr, "a && b"),
        (JmesPath, "b || c"),
        (Expr, "a > 0"),
        (Kql, "a > b"),
        (JsonFilter, r#"{"c": 1}"#),
        (Tokens, "state!=x"),
    ];
    select(texts.to_vec()).prop_map(|(dialect, text)| parse(dialect, text))
}

proptest! {
    #![proptest_config(config(500))]

    #[test]
    fn each_operand_keeps_its_own_truth(left in operand(), right in operand(), record in record()) {
        let holds = |query: &Query| query.matches(&record).unwrap();
        prop_assert_eq!(holds(&left.and(&right).unwrap()), holds(&left) && holds(&right));
        prop_assert_eq!(holds(&left.or(&right).unwrap()), holds(&left) || holds(&right));
        prop_assert_eq!(left.not().unwrap().eval(&record).unwrap().to_string(), (!holds(&left)).to_string());
    }
}

#[test]
fn an_error_points_into_the_operand_that_it_is_in() {
    let text = "a || length(size)";
    let query = parse(Expr, "size > 1").and(&parse(JmesPath, text)).unwrap();
    let error = query.matches(&json!({"size": 2})).unwrap_err();
    assert_eq!(&text[error.span().unwrap().range()], "length(size)");
}

#[test]
fn endless_alternation_meets_the_nesting_limit() {
    let leaf = parse(Expr, "a == 1");
    let grown = (0..2000).try_fold(leaf.clone(), |query, _| query.and(&leaf)?.or(&leaf));
    assert_eq!(grown.unwrap_err().code(), Code::LimitExceeded);
}

#[test]
fn many_alternatives_are_flat() {
    let queries: Vec<_> = (0..2000).map(|id| parse(Expr, &format!("id == {id}"))).collect();
    let any = Query::any(&queries).unwrap();
    assert!(any.matches(&json!({"id": 1999})).unwrap() && !any.matches(&json!({"id": 2000})).unwrap());
}
