//! What a schema refuses, and what it lets through.

use polyq::Dialect::{Bases, Expr, JmesPath, JmesPathCommunity, JsonFilter, Kql, Tokens};
use polyq::{Code, Dialect, Format, Input, Options, Pointer, Query, Search};
use rstest::rstest;
use serde_json::{Value, json};

use crate::{open, restricted};

fn record() -> Value {
    json!({
        "box": {"length": 2, "code": 9},
        "meta": {"any": {"n": 7}},
        "n": 3,
        "owner": {"email": "a@b", "id": 1},
        "secret": {"n": 99},
        "tenant": 7,
    })
}

#[rstest]
#[case(Expr, "n > 1 && statsu == 'a'", "statsu", "did you mean `status`?")]
#[case(Expr, "id == 1", "id", "did you mean `owner.id`?")]
#[case(Expr, "exists(owner.email)", "exists(owner.email)", "the fields are box.length, done")]
#[case(Expr, "note['secret']", "note['secret']", "the fields are")]
#[case(Expr, "status.inner", "status.inner", "the fields are")]
#[case(Expr, "owner.length", "owner.length", "the fields are")]
#[case(Expr, "tags.filter(value == secret)", "secret", "the fields are")]
#[case(Expr, "formula.leak", "secret", "the fields are")]
#[case(Expr, "file.properties.secret", "properties.secret", "the fields are")]
#[case(Expr, "[file]", "file", "name a field")]
#[case(Expr, "this.n", "this", "name a field")]
#[case(Expr, "status.asFile().secret", "status.asFile()", "name a field")]
#[case(JmesPath, "[?n > `1`].secret", "secret", "the fields are")]
#[case(JmesPath, "sort_by(@, &secret)", "secret", "the fields are")]
#[case(JmesPath, "max_by(@, &n).secret", "secret", "the fields are")]
#[case(JmesPath, "owner.[id, email]", "email", "the fields are")]
#[case(Bases, "file('other.md').properties", "file('other.md')", "name a field")]
#[case(JmesPathCommunity, "tags[?@ == $.secret]", "secret", "the fields are")]
#[case(JsonFilter, r#"{"ownr.id": 1}"#, r#""ownr.id""#, "did you mean `owner.id`?")]
#[case(Tokens, "variant=a", "variant", "the fields are")]
#[case(Kql, "top() > [secret = 1]", "[secret = 1]", "the fields are")]
#[case(Kql, "top() > [owner]", "[owner]", "did you mean `owner.id`?")]
#[case(Kql, "top() > status", "status", "`top() > [] > status`")]
fn another_field_is_unknown(
    #[case] dialect: Dialect,
    #[case] text: &str,
    #[case] at: &str,
    #[case] help: &str,
) {
    let error = Query::parse_with(dialect, text, &restricted()).unwrap_err();
    assert_eq!(error.code(), Code::UnknownField, "{error}");
    assert!(error.help().unwrap().contains(help), "{:?}", error.help());
    let source = if text == "formula.leak" { "secret" } else { text };
    assert_eq!(&source[error.span().unwrap().range()], at);
}

#[rstest]
#[case(Expr, "n == '3'", "`n` is an integer, and cannot be compared with this string")]
#[case(Expr, "2.5 != n", "`n` is an integer, and cannot be compared with this number")]
#[case(Expr, "n > status", "`n` is an integer, and cannot be compared with a string")]
#[case(Expr, "weight < today()", "`weight` is a number, and cannot be compared with a date")]
#[case(Expr, "due < 'tomorrow'", "`due` is a date, and cannot be compared with this string")]
#[case(Expr, "done > false", "`done` is a boolean, and has no order")]
#[case(Expr, "meta.size.startsWith('1')", "`meta.size` is an integer, and this test needs a string")]
#[case(Expr, "status == 10 * 1024", "`status` is a string, and cannot be compared with a number")]
#[case(Expr, "n == 'a' + 'b'", "`n` is an integer, and cannot be compared with a string")]
#[case(Expr, "n < today() - '7d'", "`n` is an integer, and cannot be compared with a date")]
#[case(Expr, "status.contains(1)", "`status` is a string, and cannot contain this number")]
#[case(Expr, "due.startsWith(2026)", "`due` is a date, and cannot contain this number")]
#[case(
    Expr,
    "words.contains(n)",
    "`words` is a list, and its string items cannot be compared with an integer"
)]
#[case(Expr, "words[0] == true", "`words` is a list, and its string items cannot be compared with a boolean")]
#[case(
    JmesPath,
    "words[?@ == `true`]",
    "`words` is a list, and its string items cannot be compared with a boolean"
)]
#[case(JmesPath, "contains(['3'], n)", "`n` is an integer, and cannot be compared with this string")]
#[case(JmesPath, "[?due > '2026']", "`due` is a date, and only numbers have an order here")]
#[case(JmesPath, "owner[0].id", "`owner` is an object in the schema, not a list")]
#[case(JsonFilter, r#"{"tags": "a"}"#, "`tags` is a list, and cannot be compared with this string")]
#[case(
    JsonFilter,
    r#"{"status": ["a", 1]}"#,
    "`status` is a string, and cannot be compared with this number"
)]
#[case(Tokens, "n=3", "`n` is an integer, and cannot be compared with this string")]
#[case(Kql, "top() > [n ^= a]", "`n` is an integer, and this test needs a string")]
#[case(Kql, "top() > [] > n[val() != a]", "`n` is an integer, and cannot be compared with this string")]
fn a_comparison_that_cannot_hold_is_refused(
    #[case] dialect: Dialect,
    #[case] text: &str,
    #[case] message: &str,
) {
    let error = Query::parse_with(dialect, text, &restricted()).unwrap_err();
    assert_eq!((error.code(), error.message()), (Code::InvalidType, message));
}

#[rstest]
#[case(Expr, "[n == 3.0, n > 2.5, n == weight, status == null, due < today()]", json!([true, true, false, true, null]))]
#[case(Expr, "[n < 2 * 2, n > today() - '1970-01-01', n > today() - today()]", json!([true, true, true]))]
#[case(Expr, "[words.contains(status), tags.contains(1), due.contains('-'), [3, null].contains(n)]", json!([null, null, null, true]))]
#[case(Expr, "[meta.any.n, box.length, formula.double, file.name]", json!([7, 2, 6, null]))]
#[case(Expr, "[owner, note['sec' + 'ret'], note['' + 'n']]", json!([{"id": 1}, null, 3]))]
#[case(Expr, "formula.whole.keys()", json!(["box", "meta", "n", "owner"]))]
#[case(JmesPath, "*", json!([{"length": 2}, {"any": {"n": 7}}, 3, {"id": 1}]))]
#[case(JmesPath, "[length(@), owner.*]", json!([4, [1]]))]
#[case(Bases, "[file.name, box.length]", json!([null, 2]))]
#[case(JmesPathCommunity, "let $r = $ in [$r.secret, length($), $.n]", json!([null, 4, 3]))]
#[case(JsonFilter, r#"{"$contains": "secret"}"#, json!(false))]
#[case(Kql, "n", json!([7, 3]))]
#[case(Kql, "[n > 50]", json!([]))]
#[case(Kql, "owner > []", json!([1]))]
fn a_query_sees_what_is_allowed(#[case] dialect: Dialect, #[case] text: &str, #[case] expected: Value) {
    let query = Query::parse_with(dialect, text, &restricted()).unwrap();
    assert_eq!(json!(query.eval(&record()).unwrap()), expected);
}

#[rstest]
#[case(Expr, "n == 3")]
#[case(JsonFilter, r#"{"n": 3}"#)]
#[case(JmesPath, "[?n == `3`]")]
#[case(Kql, "[n = 3]")]
fn a_match_has_only_the_allowed_fields(#[case] dialect: Dialect, #[case] text: &str) {
    let query = Query::parse_with(dialect, text, &restricted()).unwrap();
    let expected = json!([{"box": {"length": 2}, "meta": {"any": {"n": 7}}, "n": 3, "owner": {"id": 1}}]);
    assert_eq!(json!(query.select(&[record()]).unwrap()), expected);
    let lines = std::io::Cursor::new(format!("{}\n{{}}\n", record()));
    assert_eq!(json!(query.search().collect(Input::pipe(lines)).unwrap()), expected);
}

#[rstest]
#[case::under_a_pointer(
    r#"{"all": {"a": {"n": 3, "secret": 1}, "b": {"n": 1}}}"#,
    Format::Json,
    Some("/all")
)]
#[case::kdl("task n=3 secret=1 { hidden n=9 }\ntask n=1", Format::Kdl, None)]
fn a_selector_sees_the_records_of_any_document(
    #[case] text: &str,
    #[case] format: Format,
    #[case] at: Option<&str>,
) {
    let query = Query::parse_with(Kql, "[n > 2]", &restricted()).unwrap();
    let pointer = at.map(|pointer| pointer.parse::<Pointer>().unwrap());
    let mut search = pointer.iter().fold(query.search(), Search::at);
    assert_eq!(
        json!(search.collect(Input::bytes(text.as_bytes()).format(format)).unwrap()),
        json!([{"n": 3}])
    );
}

#[rstest]
fn each_side_of_a_combination_keeps_its_own_rules(#[values(false, true)] ours_first: bool) {
    let ours = Query::parse(Expr, "tenant == 7").unwrap();
    let theirs = Query::parse_with(JmesPath, "length(@) == `4`", &restricted()).unwrap();
    let both = if ours_first { ours.and(&theirs) } else { theirs.and(&ours) };
    assert!(both.unwrap().matches(&record()).unwrap());
}

#[test]
fn a_stored_program_is_checked_and_keeps_its_limits() {
    let stored =
        |text, options: &Options| Query::parse_with(JmesPath, text, options).unwrap().program().clone();
    let error = Query::from_program(stored("secret", &open()), &restricted()).unwrap_err();
    assert_eq!(error.code(), Code::UnknownField);
    let query = Query::from_program(stored("length(@)", &restricted()), &open()).unwrap();
    assert_eq!(query.eval(&record()).unwrap().to_string(), "4");
}

#[rstest]
#[case(JmesPath, "[?n > `1`]")]
#[case(Kql, "top() > [n > 1]")]
fn a_filter_translates_as_it_does_without_a_schema(#[case] dialect: Dialect, #[case] text: &str) {
    let query = Query::parse_with(dialect, text, &restricted()).unwrap();
    assert_eq!(query.translate(JsonFilter).unwrap(), r#"{"n": {"$gt": 1}}"#);
    assert_eq!(query.translate(dialect).unwrap(), text);
}

#[test]
fn a_schema_does_not_change_how_results_are_written() {
    let eval = |options| {
        Query::parse_with(Bases, "duration('2d') * n", &options).unwrap().eval(&record()).unwrap().to_data()
    };
    assert_eq!(eval(restricted()), eval(open()));
}

#[test]
fn a_query_on_computed_matches_may_read_any_field_but_no_note() {
    let options = |text| Query::parse_with(JmesPath, text, &restricted()).unwrap().options_for_matches();
    let code = |text, options| Query::parse_with(Expr, text, &options).err().map(|error| error.code());
    assert_eq!(code("any", options("[?n > `1`]")), Some(Code::UnknownField));
    assert_eq!(code("any", options("[*].meta")), None);
    assert_eq!(code("link('a').asFile()", options("[*].meta")), Some(Code::UnknownField));
}

#[test]
fn a_test_of_the_whole_record_does_not_translate() {
    let query = Query::parse_with(JsonFilter, r#"{"$contains": "secret"}"#, &restricted()).unwrap();
    assert_eq!(query.to_sql(polyq::SqlEngine::Sqlite).unwrap_err().code(), Code::Untranslatable);
}

#[test]
fn the_keys_of_a_combination_read_only_what_every_side_allows() {
    let wider = r#"{"fields": {"tenant": {"type": "integer"}, "n": {"type": "integer"}}}"#.parse().unwrap();
    let ours = Query::parse_with(Expr, "tenant == 7", &Options::default().schema(wider)).unwrap();
    let both = ours.and(&Query::parse_with(Expr, "n > 1", &restricted()).unwrap()).unwrap();
    let refusal = |key| {
        both.search().arrange(&polyq::Arrangement::default().parse_sort(key)).err().map(|error| error.code())
    };
    assert_eq!((refusal("n"), refusal("tenant")), (None, Some(Code::UnknownField)));
}

#[test]
fn only_cuts_limit_the_length_of_a_query() {
    let parse = |dialect, part: &str, joint: &str, count| {
        Query::parse_with(dialect, &vec![part; count].join(joint), &restricted())
            .err()
            .map(|error| error.code())
    };
    assert_eq!(parse(JmesPath, "n", " || ", 5000), None);
    assert_eq!(parse(Kql, "[]", " >> ", 5000), None);
    assert_eq!(parse(JmesPath, "@", " || ", 1024), None);
    assert_eq!(parse(JmesPath, "@", " || ", 1025), Some(Code::LimitExceeded));
}

#[test]
fn the_deepest_queries_fit_the_stack() {
    let deepest = |dialect, open: &str, close: &str| {
        let text = |depth| format!("{}@{}", open.repeat(depth), close.repeat(depth));
        let depth = (1..200).take_while(|&depth| Query::parse(dialect, &text(depth)).is_ok()).last().unwrap();
        Query::parse_with(dialect, &text(depth), &restricted()).map(drop).map_err(|error| error.code())
    };
    assert_eq!(deepest(JmesPath, "not_null(", ")"), Ok(()));
    assert_eq!(deepest(JmesPath, "[?!", " || @ && @ == @]"), Ok(()));
}
