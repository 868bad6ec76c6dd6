use std::io::Write;
use std::ops::ControlFlow::{Break, Continue};

use polyq::Dialect::{self, Expr, JmesPath, Kql};
use polyq::{Event, Input, Options, Query};
use rstest::rstest;

use crate::support::{Call, outcomes, value};

const LINES: &str = "{\"n\":1}\n{\"n\":2,\"unread\":[tru]}\n{\"n\":3}\n";
const LIST: &str = "[\n{\"n\":1},\n{\"n\":2,\"unread\":[tru]},\n{\"n\":3}\n]";
const YAML: &str = "n: 1\n---\nn: 2: 2\n---\nn: 3\n";

#[rstest]
fn a_broken_record_is_reported_in_its_place(
    #[values(("a.jsonl", LINES, "2:18"), ("a.json", LINES, "2:18"), ("b.json", LIST, "3:18"), ("a.yml", YAML, "3:5"))]
    file: (&str, &str, &str),
    #[values((Expr, "n > 0"), (JmesPath, "[?n]"), (Kql, "[n]"))] query: (Dialect, &str),
) {
    let (name, text, place) = file;
    let query = Query::parse(query.0, query.1).unwrap();
    let expected = [r#"{"n":1}"#, &format!("!invalid-document {name}:{place}"), r#"{"n":3}"#];
    let run = |keep_going| {
        outcomes(query.search().keep_going(keep_going), Call::Select, Input::bytes(text).named(name), value)
    };
    assert_eq!(run(false), expected[..2]);
    assert_eq!(run(true), expected);
}

#[rstest]
fn no_total_is_given_of_a_part_unless_asked(
    #[values(("a.jsonl", LINES), ("a.yml", YAML))] file: (&str, &str),
    #[values("length(@)", "[*].n | length(@)")] text: &str,
) {
    let query = Query::parse(JmesPath, text).unwrap();
    let run = |keep_going| {
        let input = Input::bytes(file.1).named(file.0);
        let (faults, totals): (Vec<_>, Vec<_>) =
            outcomes(query.search().keep_going(keep_going), Call::Select, input, value)
                .into_iter()
                .partition(|outcome| outcome.starts_with("!invalid-document"));
        (faults.len(), totals)
    };
    assert_eq!(run(false), (1, vec![]));
    assert_eq!(run(true), (1, vec!["2".to_owned()]));
}

#[rstest]
fn a_query_that_fails_on_one_record_goes_on_if_asked(
    #[values("-1\n\"a\"\n-3", "-1\n---\na\n---\n-3")] text: &str,
) {
    let query = Query::parse(JmesPath, "abs(@)").unwrap();
    let name = if text.contains("---") { "a.yaml" } else { "a.json" };
    let run = |keep_going| {
        outcomes(query.search().keep_going(keep_going), Call::Eval, Input::bytes(text).named(name), value)
    };
    let failure = format!("!invalid-type on line {}", if text.contains("---") { 3 } else { 2 });
    assert_eq!(run(false), ["1", &failure]);
    assert_eq!(run(true), ["1", &failure, "3"]);
}

#[rstest]
fn nesting_is_limited_in_fields_that_are_never_read(#[values(("", ""), ("[", "]"))] around: (&str, &str)) {
    let query = Query::parse(Expr, "n == 1").unwrap();
    let run = |levels: usize| {
        let levels = levels - 1 - around.0.len();
        let text = format!(
            "{}{{\"n\":1,\"deep\":{}{}}}{}",
            around.0,
            "[".repeat(levels),
            "]".repeat(levels),
            around.1
        );
        query.search().collect(Input::bytes(&text)).map(|all| all.len()).map_err(|error| error.code())
    };
    assert_eq!(run(128), Ok(1));
    assert_eq!(run(129), Err(polyq::Code::LimitExceeded));
}

#[test]
fn what_is_computed_for_later_stages_is_limited() {
    let mut limits = polyq::Limits::default();
    limits.value_bytes = 1000;
    let query =
        Query::parse_with(JmesPath, "[*].[@, @] | length(@)", &Options::default().limits(limits)).unwrap();
    let run = |records| outcomes(query.search(), Call::Select, Input::bytes(&"1\n".repeat(records)), value);
    assert_eq!(run(100), ["100"]);
    assert_eq!(run(201), ["!limit-exceeded"]);
}

/// The pipe stays open, so waiting for a second record would hang.
#[rstest]
#[case(Expr, "n", Call::Select)]
#[case(JmesPath, "[?n]", Call::Select)]
#[case(JmesPath, "@", Call::Eval)]
fn the_first_line_of_a_pipe_is_answered_at_once(
    #[case] dialect: Dialect,
    #[case] text: &str,
    #[case] call: Call,
) {
    let (pipe, mut writer) = std::io::pipe().unwrap();
    writer.write_all(b"{\"n\": 1}\n").unwrap();
    let mut seen = Vec::new();
    let receive = |event| match event {
        Event::Found(text) => {
            seen.push(text);
            Continue(())
        }
        _ => Break(()),
    };
    let (query, convert) = (Query::parse(dialect, text).unwrap(), |found: &polyq::Found| {
        Ok(found.json_text().map(str::to_owned))
    });
    match call {
        Call::Select => query.search().select(Input::pipe(pipe), convert, receive).unwrap(),
        Call::Eval => query.search().eval(Input::pipe(pipe), convert, receive).unwrap(),
    }
    assert_eq!(seen, [Some("{\"n\": 1}".to_owned())]);
}
