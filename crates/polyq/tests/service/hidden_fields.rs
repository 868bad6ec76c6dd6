//! The law of schemas: a field outside the schema never changes an answer, a warning or an error.

use std::ops::ControlFlow;

use polyq::{Dialect, Event, Found, Input, Limits, Options, Query};
use proptest::prelude::*;
use proptest::sample::select;
use proptest::strategy::ValueTree;
use proptest::test_runner::TestRunner;
use serde_json::{Value, json};

use crate::{open, restricted};

const CASES: usize = 150;

/// Texts made from `leaves` by putting them in place of each `#` of a template, again and again.
fn texts(leaves: &'static [&'static str], templates: &'static [&'static str]) -> BoxedStrategy<String> {
    let nested = move |inner: BoxedStrategy<String>| {
        (select(templates), [inner.clone(), inner.clone(), inner]).prop_map(|(template, parts)| {
            parts.iter().fold(template.to_owned(), |text, part| text.replacen('#', part, 1))
        })
    };
    select(leaves).prop_map(str::to_owned).prop_recursive(3, 8, 2, nested).boxed()
}

#[rustfmt::skip]
fn queries(dialect: Dialect) -> BoxedStrategy<String> {
    match dialect.language() {
        Dialect::Tokens => texts(
            &["status=a", "status!=*", "tags=a*", "state=a", "secret=a", "owner=*", "owner!=a"],
            &["#,#", "#|#"],
        ),
        Dialect::Kql => texts(
            &["[]", "n", "[n > 1]", "[props()]", "[values()]", "[props() = 5]", "[val() = a]", "owner", "id", "meta",
              "[name() ^= s]", "secret", "[secret]", "[email]", "top()"],
            &["# > #", "# >> #", "# + #", "# ++ #", "# || #", "top() > #"],
        ),
        Dialect::JsonFilter => texts(
            &[r#"{"n": 2}"#, r#"{"$contains": "secret"}"#, r#"{"owner": {"$contains": "email"}}"#, r#"{"owner": null}"#,
              r#"{"$is": {}}"#, r#"{"owner": {"$is": {"id": 1}}}"#, r#"{"meta.n": 5}"#, r#"{"owner.0": 5}"#,
              r#"{"$in": [{"n": 2}, {}]}"#, r#"{"secret": 5}"#],
            &[r#"{"$or": [#, #]}"#, r#"{"$and": [#, #]}"#, r#"{"$not": #}"#],
        ),
        Dialect::Expr => texts(
            &["note", "note", "owner", "n", "status", "tags", "meta", "box", "'secret'", "'email'", "owner.id", "box.length",
              "formula.whole", "exists(owner)", "file.name", "secret"],
            &["(#)[#]", "(#)['' + #]", "(#).keys()", "(#).values()", "(#).length", "(#).toString()", "(#).isEmpty()",
              "(#) == (#)", "(#) > (#)", "(#) + (#)", "(#) && (#)", "(#) ?? (#)", "!(#)", "[#, #]", "if(#, #, #)",
              "list(#).map(value.secret)", "list(#).map(#)", "[#][0].email", "ext::echo(#)", "(#).contains(#)",
              "[#, random()]"],
        ),
        Dialect::JmesPath => texts(
            &["@", "@", "*", "[*]", "[]", "[0]", "[::-1]", "owner", "owner.*", "n", "meta", "'secret'", "$", "secret"],
            &["# | #", "(#).secret", "(#).*", "(#)[0]", "(#)[]", "[?#]", "[*].[#]", "[#, #]", "{a: #}", "(#) == (#)",
              "(#) || (#)", "!(#)", "keys(#)", "values(#)", "length(#)", "to_string(#)", "abs(#)", "merge(#, #)",
              "map(&#, #)", "sort_by(#, &#)", "max_by(@, &#)", "contains(#, #)", "echo(#)", "items(#)",
              "(#) ? (#) : (#)", "(#)[1:].*", "let $v = # in [$v, #]"],
        ),
        other => panic!("`{other}` needs queries in this test"),
    }
}

/// A record with only allowed fields.
fn visible() -> impl Strategy<Value = Value> {
    let fields = json!({
        "status": "a", "n": 2, "tags": ["a", 5], "meta": {"n": 5, "secret": 1},
        "owner": {"id": 1}, "box": {"length": 3}, "name": {"state": "a"},
    });
    let fields: Vec<_> = fields.as_object().unwrap().clone().into_iter().collect();
    proptest::sample::subsequence(fields, 0..=7).prop_map(Value::from_iter)
}

/// Fields to add, each as its parent and its key. The empty key stands for the parent itself.
fn hidden() -> impl Strategy<Value = Vec<((&'static str, &'static str), Value)>> {
    let places = vec![
        ("", "secret"),
        ("", "a"),
        ("", "-"),
        ("", "0"),
        ("owner", "email"),
        ("box", "n"),
        ("owner", ""),
        ("box", ""),
    ];
    let values =
        vec![json!(5), json!("a"), json!(null), json!({"n": 5}), json!([{"id": 1}]), json!(vec![0; 200])];
    proptest::collection::vec((select(places), select(values)), 1..4)
}

fn with_hidden(mut record: Value, hidden: Vec<((&str, &str), Value)>) -> Value {
    for (place, value) in hidden {
        match place {
            ("", key) => record[key] = value,
            (parent, "") if record[parent].is_null() => record[parent] = value,
            (_, "") => {}
            (parent, key) if record[parent].is_null() || record[parent].is_object() => {
                record[parent][key] = value
            }
            _ => {}
        }
    }
    record
}

/// Everything that a caller can learn from running `query` on `document`.
fn observed(query: &Query, document: &Value) -> Value {
    let mut run = query.run();
    let answers = json!([run.matches(document), run.eval(document), run.select(document)]);
    let negated = query.not().and_then(|not| not.matches(document));
    json!([answers, run.warnings(), negated, query.why_empty(document)])
}

/// What the command's `select` and `eval` would print for `document`.
fn searched(query: &Query, document: &Value) -> Vec<Value> {
    let (text, mut printed) = (document.to_string(), Vec::new());
    let mut receive = |event| {
        match event {
            Event::Found(value) => printed.push(value),
            Event::Failed(problem) | Event::Warned(problem) => printed.push(json!(problem)),
            _ => {}
        }
        ControlFlow::Continue(())
    };
    let convert = |found: &Found<'_>| Ok(json!([found.value(), found.json_text()]));
    let input = || Input::bytes(&text);
    let mut search = query.search().threads(1).explain_empty(true);
    let outcomes =
        [search.select(input(), convert, &mut receive), search.eval(input(), convert, &mut receive)];
    printed.push(json!([outcomes, search.warnings()]));
    printed
}

/// The results alone, in memory and through a search.
fn results(query: &Query, document: &Value) -> Value {
    let found = query.search().threads(1).collect(Input::bytes(&document.to_string()));
    json!([query.eval(document).ok(), query.select(document).ok(), found.ok()])
}

/// Limits under which many queries run out of steps, unless the record's size raises the budget.
fn tight(options: Options) -> Options {
    let mut limits = Limits::default();
    (limits.steps, limits.steps_per_value) = (0, 1);
    options.limits(limits)
}

#[test]
fn hidden_fields_change_nothing() {
    let mut runner = TestRunner::deterministic();
    for &dialect in Dialect::ALL {
        let cases = (queries(dialect), [(visible(), hidden()), (visible(), hidden())]);
        let (mut accepted, mut leaks_without_schema) = (0, 0);
        for _ in 0..CASES {
            let (text, records) = cases.new_tree(&mut runner).unwrap().current();
            let Ok(unchecked) = Query::parse_with(dialect, &text, &open()) else { continue };
            let plain = records.clone().map(|(record, _)| record);
            let full = records.map(|(record, hidden)| with_hidden(record, hidden));
            let pairs = [(plain[0].clone(), full[0].clone()), (json!(plain), json!(full))];
            let leaks =
                pairs.iter().any(|(plain, full)| observed(&unchecked, plain) != observed(&unchecked, full));
            leaks_without_schema += usize::from(leaks);

            let parsed = Query::parse_with(dialect, &text, &restricted());
            let others = [
                Query::parse_with(dialect, &text, &tight(restricted())),
                Query::from_program(unchecked.program().clone(), &restricted()),
            ];
            accepted += usize::from(parsed.is_ok());
            for (plain, full) in &pairs {
                let case = format!("{dialect}: {text} on {full}");
                for query in others.iter().chain([&parsed]).flatten() {
                    assert_eq!(observed(query, plain), observed(query, full), "{case}");
                }
                let Ok(query) = &parsed else { continue };
                assert_eq!(searched(query, plain), searched(query, full), "{case}");
                // A schema only hides. KQL is the exception, since it then sees a list of records.
                if dialect != Dialect::Kql {
                    assert_eq!(results(query, full), results(&unchecked, plain), "{case}");
                }
            }
        }
        assert!(accepted > CASES / 10, "{dialect}: only {accepted} queries were accepted");
        assert!(leaks_without_schema > CASES / 20, "{dialect}: the queries are too harmless");
    }
}
