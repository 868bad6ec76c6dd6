//! `select` does not depend on how many documents an input happens to hold.

use polyq::Dialect::{self, Expr, JmesPath, JsonFilter, Kql};
use polyq::{Input, Query};
use rstest::rstest;

use crate::support::{Call, outcomes, value};

/// The same documents as JSON and as YAML must give the same results.
#[track_caller]
fn selected(dialect: Dialect, text: &str, at: &str, documents: &[&str]) -> String {
    let (query, pointer) = (Query::parse(dialect, text).unwrap(), at.parse().unwrap());
    let [json, yaml] = [("a.json", "\n"), ("a.yaml", "\n---\n")].map(|(name, between)| {
        let search = if at.is_empty() { query.search() } else { query.search().at(&pointer) };
        outcomes(search, Call::Select, Input::bytes(&documents.join(between)).named(name), value).join(" ")
    });
    assert_eq!(json, yaml);
    json
}

#[rstest]
#[case("[?n].n", r#"{"n": 1}"#, "1")]
#[case("[*].n", r#"{"n": 1}"#, "1")]
#[case("[].n", r#"{"n": 1}"#, "1")]
#[case("[:9].n", r#"{"n": 1}"#, "1")]
#[case("sort_by(@, &n)[].n", r#"{"n": 1}"#, "1")]
#[case("n", r#"{"n": 1}"#, "1")]
#[case("{m: n}", r#"{"n": 1}"#, r#"{"m":1}"#)]
#[case("*.n", r#"{"a": {"n": 1}}"#, "1")]
#[case("items[].n", r#"{"items": [{"n": 1}]}"#, "1")]
#[case("items[?n] | length(@)", r#"{"items": [{"n": 1}]}"#, "1")]
#[case("length(items)", r#"{"items": [{"n": 1}]}"#, "1")]
#[case("[?n].n", r#"[{"n": 1}]"#, "1")]
#[case("[?@ > `0`]", "[0, 1]", "1")]
#[case("@", "[1]", "1")]
fn two_documents_give_twice_what_one_gives(#[case] text: &str, #[case] document: &str, #[case] result: &str) {
    assert_eq!(selected(JmesPath, text, "", &[document]), result);
    assert_eq!(selected(JmesPath, text, "", &[document, document]), [result, result].join(" "));
}

#[rstest]
#[case(Expr, "n == 2", r#"{"n":2}"#)]
#[case(JsonFilter, r#"{"n": 2}"#, r#"{"n":2}"#)]
#[case(Kql, "top() > [n = 2]", r#"{"n":2}"#)]
#[case(Kql, "[n = 1] + []", r#"{"n":2}"#)]
#[case(JmesPath, "[?n] | length(@)", "3")]
#[case(JmesPath, "length(@)", "3")]
#[case(JmesPath, "[-1].n", "3")]
fn lists_are_pages_of_records(#[case] dialect: Dialect, #[case] text: &str, #[case] expected: &str) {
    assert_eq!(selected(dialect, text, "", &[r#"[{"n": 1}]"#, "[]", r#"[{"n": 2}, {"n": 3}]"#]), expected);
}

#[rstest]
#[case(JsonFilter, r#"{"0": 3}"#, "[3,4]")]
#[case(JsonFilter, r#"{"$contains": 4}"#, "[3,4]")]
#[case(Expr, "note[0] == 3", "[3,4]")]
#[case(JmesPath, "[?[0] == `3`]", "[3,4]")]
#[case(JmesPath, "[*][1]", "2 4")]
#[case(JmesPath, "[*].sum(@)", "3 7")]
#[case(JmesPath, "[1][0]", "3")]
#[case(JmesPath, "max_by(@, &[0])[1]", "4")]
#[case(Kql, "top() > [val(1) = 4]", "[3,4]")]
fn rows_stay_rows_for_a_query_that_reads_them_as_lists(
    #[case] dialect: Dialect,
    #[case] text: &str,
    #[case] expected: &str,
) {
    assert_eq!(selected(dialect, text, "", &["[1, 2]", "[3, 4]"]), expected);
}

#[rstest]
#[case(Expr, "n > 0", "/items", r#"{"n":1} {"n":2}"#)]
#[case(Expr, "n > 0", "/1/items", r#"{"n":2}"#)]
#[case(JmesPath, "[?n] | length(@)", "/items", "2")]
#[case(Kql, "n", "/items", "1 2")]
fn a_pointer_is_followed_in_each_document_unless_it_counts_them(
    #[case] dialect: Dialect,
    #[case] text: &str,
    #[case] at: &str,
    #[case] expected: &str,
) {
    assert_eq!(
        selected(dialect, text, at, &[r#"{"items": [{"n": 1}]}"#, r#"{"items": [{"n": 2}]}"#]),
        expected
    );
}

#[test]
fn eval_keeps_the_meaning_of_the_specification() {
    let query = Query::parse(JmesPath, "[*].n").unwrap();
    assert_eq!(outcomes(query.search(), Call::Eval, Input::bytes(r#"{"n": 1}"#), value), ["null"]);
    assert_eq!(
        outcomes(query.search(), Call::Eval, Input::bytes(r#"[{"n": 1}] [{"n": 2}]"#), value),
        ["[1]", "[2]"]
    );
}

#[test]
fn a_page_may_be_of_any_size() {
    let page = format!("[{}]", vec![format!(r#"{{"n": 1, "text": "{:999}"}}"#, ""); 1500].join(","));
    let query = Query::parse(JmesPath, "[?n] | length(@)").unwrap();
    assert_eq!(outcomes(query.search(), Call::Select, Input::bytes(&page.repeat(2)), value), ["3000"]);
}
