//! `and`, `or` and `not` select the intersection, the union and the complement.

use std::collections::BTreeSet;

use polyq::Dialect::{Expr, JmesPath, JsonFilter, Kql, Tokens};
use polyq::{Code, Dialect, Options, Query, TranslateOptions};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;
use rstest::rstest;
use serde_json::{Value, json};

use crate::generate::{KEYS, config, record, scalar};
use crate::parse;

/// A filter in `dialect`: one of these if the dialect can say it, or else its first comparison.
fn written_in(dialect: Dialect, filters: &[Value; 2]) -> Query {
    let options = KEYS[..3].iter().fold(Options::default(), |options, key| options.key(*key, key));
    let flat = TranslateOptions::default().scalar_fields(true);
    let text = filters.iter().find_map(|filter| {
        Query::parse_with(JsonFilter, &filter.to_string(), &options)
            .unwrap()
            .translate_with(dialect, &flat)
            .ok()
    });
    Query::parse_with(dialect, &text.unwrap(), &options).unwrap()
}

fn filters() -> impl Strategy<Value = [Value; 2]> {
    let key = || select(&KEYS[..3]);
    let comparison = (key(), select(&["$is", "!$is", "$lt", "$gte"][..]), scalar())
        .prop_map(|(key, comparator, value)| json!({key: {comparator: value}}));
    let simple = || (key(), select(&["a", "b", "ab"][..])).prop_map(|(key, text)| json!({key: text}));
    let filter = prop_oneof![comparison, simple()].prop_recursive(2, 4, 2, |inner| {
        (select(&["$and", "$or", "$not"][..]), vec(inner, 1..3))
            .prop_map(|(join, parts)| json!({join: parts}))
    });
    (filter, simple()).prop_map(<[Value; 2]>::from)
}

/// The places in `list` of what `query` selects.
fn selected(query: &Query, list: &Value) -> BTreeSet<usize> {
    let place = |node: &Value| list.as_array().unwrap().element_offset(node).unwrap();
    query.select(list).unwrap().iter().map(|found| place(found.as_node().unwrap())).collect()
}

fn tests_of_a_record() -> impl Strategy<Value = Query> {
    let texts = [
        (Expr, "a"),
        (JmesPath, "a"),
        (Expr, "a && b"),
        (JmesPath, "b || c"),
        (Expr, "a > 0"),
        (Kql, "a > b"),
        (Kql, "a + b"),
        (JsonFilter, r#"{"c": 1}"#),
        (Tokens, "state!=x"),
    ];
    select(texts.to_vec()).prop_map(|(dialect, text)| parse(dialect, text))
}

proptest! {
    #![proptest_config(config(60))]

    #[test]
    fn the_laws_hold_for_every_pair_of_dialects(
        left in filters(),
        right in filters(),
        records in vec(prop_oneof![8 => record(), 1 => scalar(), 1 => Just(Value::Null)], 24),
    ) {
        let (all, list) = (BTreeSet::from_iter(0..records.len()), Value::from(records));
        let in_every_dialect = |filters| Vec::from_iter(Dialect::ALL.iter().map(|&dialect| written_in(dialect, filters)));
        let others = in_every_dialect(&right);
        for left in in_every_dialect(&left) {
            let ours = selected(&left, &list);
            prop_assert_eq!(&selected(&left.to_filter().unwrap(), &list), &ours, "{:?}", left);
            prop_assert_eq!(selected(&left.not().unwrap(), &list), &all - &ours, "{:?}", left);
            for right in &others {
                let (theirs, both) = (selected(right, &list), left.and(right).unwrap());
                prop_assert_eq!(selected(&both, &list), &ours & &theirs, "{:?}", both);
                prop_assert_eq!(selected(&left.or(right).unwrap(), &list), &ours | &theirs, "{:?}", both);
                let stored = serde_json::from_value(json!(both.program())).unwrap();
                let restored = Query::from_program(stored, &Options::default()).unwrap();
                prop_assert_eq!(selected(&restored, &list), &ours & &theirs, "{:?}", both);
            }
        }
    }
}

proptest! {
    #![proptest_config(config(500))]

    #[test]
    fn a_test_of_one_record_keeps_its_truth(left in tests_of_a_record(), right in tests_of_a_record(), record in record()) {
        let holds = |query: &Query| query.matches(&record).unwrap();
        prop_assert_eq!(holds(&left.and(&right).unwrap()), holds(&left) && holds(&right));
        prop_assert_eq!(holds(&left.or(&right).unwrap()), holds(&left) || holds(&right));
        prop_assert_eq!(left.not().unwrap().eval(&record).unwrap().to_string(), (!holds(&left)).to_string());
    }
}

#[rstest]
#[case(JmesPath, "[?status == 'open']", &[0])]
#[case(JmesPath, "[?status != 'closed'] | [?tenant]", &[0])]
#[case(JmesPath, "status == 'open'", &[0])]
#[case(JmesPath, "[*]", &[0, 1])]
#[case(JmesPath, "@", &[0, 1])]
#[case(Kql, "top() > [status = open]", &[0])]
#[case(Kql, "top()", &[0, 1])]
#[case(Kql, "parent[status = open]", &[1])]
#[case(Kql, "[status = open]", &[0, 1])]
fn a_tenant_keeps_to_its_records(#[case] dialect: Dialect, #[case] text: &str, #[case] expected: &[usize]) {
    let list = json!([
        {"tenant": 7, "status": "open"},
        {"tenant": 7, "status": "closed", "parent": {"status": "open"}},
        {"tenant": 8, "status": "open"},
    ]);
    let query = parse(JsonFilter, r#"{"tenant": 7}"#).and(&parse(dialect, text)).unwrap();
    assert_eq!(Vec::from_iter(selected(&query, &list)), expected);
}

#[rstest]
#[case(JmesPath, "[0]")]
#[case(JmesPath, "[:2]")]
#[case(JmesPath, "[]")]
#[case(JmesPath, "[?a].name")]
#[case(JmesPath, "[?a] | [0]")]
#[case(JmesPath, "[?a] || [?b]")]
#[case(JmesPath, "sort_by(@, &a)")]
#[case(JmesPath, "reverse([?a])")]
#[case(Kql, "top() > [a] + []")]
#[case(Kql, "[a] ++ [b]")]
fn what_needs_the_whole_list_is_refused(#[case] dialect: Dialect, #[case] text: &str) {
    let error = parse(Expr, "true").and(&parse(dialect, text)).unwrap_err();
    assert_eq!(error.code(), Code::InvalidValue);
    assert!(error.position().is_some());
}

#[test]
fn the_records_of_kdl_keep_their_names() {
    let document: kdl::KdlDocument = "server port=80\nclient port=80\nserver port=81".parse().unwrap();
    let on_port = parse(Expr, "port == 80");
    let found = on_port.and(&parse(Kql, "top() > server")).unwrap().select(&document).unwrap();
    assert_eq!(Vec::from_iter(found.iter().map(|found| found.as_node().unwrap().offset())), [0]);
    let across_records = on_port.and(&parse(Kql, "server + client")).unwrap();
    assert_eq!(across_records.select(&document).unwrap_err().code(), Code::InvalidValue);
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
