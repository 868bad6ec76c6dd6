//! Why nothing matched.

use polyq::Dialect::{self, Expr, JmesPath, JsonFilter, Kql, Tokens};
use polyq::{Code, Input, Query};
use rstest::rstest;

const TASKS: &str = r#"{"status": "open", "level": "3", "tags": [1], "due-date": 1, "owner": {"id": 7}, "name": {"State": "a"}}
                       {"status": "done", "level": "6", "parts": [], "gone": null}"#;
const PAGE: &str =
    r#"{"total": 1, "data": {"items": [{"state": "open"}]}, "by": {"a": {"size": 1}, "b": {"size": 2}}}"#;

fn causes(dialect: Dialect, query: &str, text: &str) -> String {
    let query = Query::parse(dialect, query).unwrap();
    let mut search = query.search().explain_empty(true);
    assert_eq!(search.collect(Input::pipe(std::io::Cursor::new(text.to_owned()))).unwrap(), []);
    let said =
        search.warnings().into_iter().map(|cause| format!("{cause}; {}", cause.help().unwrap_or_default()));
    said.collect::<Vec<_>>().join("\n\n")
}

#[rstest]
#[case(Expr, "stauts == 'open'", TASKS, "no record has the field `stauts`; did you mean `status`?")]
#[case(Expr, "owner.ID == 7", TASKS, "no record has the field `owner.ID`; did you mean `id`?")]
#[case(Expr, "id == 7", TASKS, "no record has the field `id`; there is `owner.id`")]
#[case(
    JsonFilter,
    r#"{"status.code": 7}"#,
    TASKS,
    "no record has the field `status.code`; `status` is a string"
)]
#[case(Expr, "exists(stauts)", TASKS, "no record has the field `stauts`; did you mean `status`?")]
#[case(
    Expr,
    "due-date > 5",
    TASKS,
    "no record has the field `due`; `-` subtracts; for the field of that name write note[\"due-date\"]"
)]
#[case(Tokens, "state=a", TASKS, "no record has the field `name.state`; did you mean `State`?")]
#[case(JmesPath, "[?Status == 'open']", TASKS, "no record has the field `Status`; did you mean `status`?")]
#[case(JmesPath, "[?status].ownr", TASKS, "no record has the field `ownr`; did you mean `owner`?")]
#[case(
    JmesPath,
    "data.items[?stat]",
    PAGE,
    "no record has the field `data.items[].stat`; did you mean `state`?"
)]
#[case(
    JmesPath,
    "data[?state]",
    PAGE,
    "`data` is never a list, but an object; there is a list at `data.items`"
)]
#[case(
    Expr,
    "state == 'open'",
    PAGE,
    "no record has the field `state`; the records seem to lie deeper: try `--at /data/items`"
)]
#[case(
    JmesPath,
    "[?size]",
    PAGE,
    "no record has the field `size`; the records seem to lie deeper: try `--at /by`"
)]
#[case(Kql, "ownr > id", TASKS, "nothing is called `ownr`; did you mean `owner`?")]
#[case(
    Kql,
    "listen[prot]",
    "web { listen port=80 }",
    "no `listen` has the property `prot`; did you mean `port`?"
)]
#[case(Kql, "(gpus)worker", "(gpu)worker 1", "nothing has the type annotation `gpus`; ")]
#[case(Expr, "ownr != null", TASKS, "no record has the field `ownr`; did you mean `owner`?")]
#[case(
    Expr,
    "k == 1",
    r#"{"a b": [{"k": 1}]}"#,
    "no record has the field `k`; the records seem to lie deeper: try `--at '/a b'`"
)]
fn a_field_that_no_record_has_is_named(
    #[case] dialect: Dialect,
    #[case] query: &str,
    #[case] text: &str,
    #[case] expected: &str,
) {
    assert_eq!(causes(dialect, query, text), expected);
}

#[rstest]
#[case(JsonFilter, r#"{"level": {"$lte": 3}}"#, "`level` is always a string, and is compared with a number")]
#[case(
    JsonFilter,
    r#"{"owner.id": {"$in": ["7"]}}"#,
    "`owner.id` is always a number, and is compared with a string"
)]
#[case(Expr, "tags == 1", "`tags` is always a list, and is compared with a number")]
#[case(Expr, "tags.contains('1')", "what `tags` holds is always a number, and is compared with a string")]
#[case(Expr, "level == owner.id", "`owner.id` is always a number, and is compared with a string")]
#[case(Kql, "[level = 3]", "`level` is always a string, and is compared with a number")]
#[case(Expr, "tags.length == '1'", "this value is always a number, and is compared with a string")]
#[case(JmesPath, "[?parts[] == 'x']", "this value is always a list, and is compared with a string")]
#[case(JmesPath, "tags.*", "`tags` is never an object, but a list")]
#[case(
    JsonFilter,
    r#"{"owner.id": {"$contains": 7}}"#,
    "`owner.id` is always a number, and is compared with a string or a list"
)]
fn types_that_never_meet_are_named(#[case] dialect: Dialect, #[case] query: &str, #[case] expected: &str) {
    let said = causes(dialect, query, TASKS);
    assert!(said.starts_with(expected) && !said.contains("\n\n"), "{said}");
}

#[rstest]
#[case(Expr, "status == 'late'")]
#[case(Expr, "status == 'late' && !deleted && removed == null")]
#[case(Expr, "exists(error) || (priority ?? 0) > 1")]
#[case(Expr, "gone > 1")]
#[case(JmesPath, "[].parts[?broken][]")]
#[case(JsonFilter, r#"{"owner.id": 8}"#)]
#[case(JmesPath, "sort_by(@, &level)[?status == 'late']")]
#[case(Kql, "owner[id = 8]")]
fn an_honest_empty_answer_is_quiet(#[case] dialect: Dialect, #[case] query: &str) {
    assert_eq!(causes(dialect, query, TASKS), "");
    assert_eq!(causes(dialect, query, ""), "");
}

#[rstest]
#[case(Expr, "state != 'failed'", "502", "no record has the field `state`, as the input is only a number")]
#[case(JmesPath, "[*].{a: stauts}", TASKS, "no record has the field `stauts`")]
#[case(JmesPath, "{n: length([?stauts])}", TASKS, "no record has the field `stauts`")]
#[case(
    JsonFilter,
    r#"{"$contains": "a"}"#,
    r#"[{"a": 1}] [{"a": 2}]"#,
    "each list in this stream was taken as one record"
)]
fn an_answer_that_only_looks_like_one_is_explained(
    #[case] dialect: Dialect,
    #[case] query: &str,
    #[case] text: &str,
    #[case] expected: &str,
) {
    let query = Query::parse(dialect, query).unwrap();
    let mut search = query.search().explain_empty(true);
    search.collect(Input::bytes(text)).unwrap();
    assert!(
        matches!(&search.warnings()[..], [only] if only.message().starts_with(expected)),
        "{:?}",
        search.warnings()
    );
}

#[test]
fn a_field_that_only_a_late_record_has_is_no_cause() {
    let text = format!("{}{{\"rare\": 1}}", format!("{{\"pad\": \"{:200}\"}}\n", "").repeat(10_000));
    assert_eq!(causes(Expr, "rare == 2", &text), "");
}

#[rstest]
#[case(Expr, "state != 'failed'", Err(Code::InvalidDocument))]
#[case(JmesPath, "@", Err(Code::InvalidDocument))]
#[case(Kql, "state", Err(Code::InvalidDocument))]
#[case(Kql, "Internal", Ok(1))]
#[case(Kql, "top()", Ok(1))]
#[case(JmesPath, "Internal", Ok(2))]
fn prose_is_kdl_only_to_a_query_that_reads_it(
    #[case] dialect: Dialect,
    #[case] query: &str,
    #[case] expected: Result<usize, Code>,
) {
    let found =
        Query::parse(dialect, query).unwrap().search().collect(Input::bytes("Internal Server Error\n"));
    assert_eq!(found.map(|all| all.len()).map_err(|error| error.code()), expected);
}
