use polyq::Dialect::{self, Expr, JmesPath, JsonFilter, Kql, Tokens};
use polyq::{Format, Input, Query};
use proptest::prelude::*;
use rstest::rstest;
use serde_json::Value;

use crate::support::{Call, config, located, outcomes, value};

const FILTERS: &[(Dialect, &str)] = &[
    (Tokens, "state=a"),
    (Tokens, "state!=a|uuid=*"),
    (JsonFilter, r#"{"name.state": "a"}"#),
    (JsonFilter, r#"{"$or": [{"n": {"$gt": 0}}, {"name.0": {"$in": [1, "a"]}}]}"#),
    (JsonFilter, r#"{"$contains": "n"}"#),
    (Expr, "n >= 1 && name.state != 'a'"),
    (Expr, "name"),
    (Expr, "name.length > 1 || exists(uuid)"),
    (Expr, "[n, name.n].filter(value == uuid).length"),
    (JmesPath, "[?name.state == 'a']"),
    (JmesPath, "[?!n]"),
    (JmesPath, "[?name].n"),
    (JmesPath, "[?n == uuid].{a: name.state, b: [n]}"),
    (JmesPath, "[*]"),
    (JmesPath, "[*].name | [?state]"),
    (JmesPath, "[*].[n, name.n]"),
    (JmesPath, "[].name[]"),
    (JmesPath, "[?n] | length(@)"),
    (JmesPath, "[*].name | [-1]"),
    (JmesPath, "[?abs(n) > `0`].uuid"),
    (JmesPath, "[1:].n"),
    (JmesPath, "name.state"),
];

const ROUTES: &[(Dialect, &str)] =
    &[(Kql, "name > [val() = a]"), (Kql, "top() > [] >> n || uuid"), (Kql, "n ++ uuid"), (Kql, "[] + [n]")];

fn scalar() -> impl Strategy<Value = Value> {
    prop_oneof![
        any::<bool>().prop_map(Value::from),
        (-1..3).prop_map(Value::from),
        "a|no|é \"".prop_map(Value::from)
    ]
}

fn object(member: impl Strategy<Value = Value>) -> impl Strategy<Value = Value> {
    prop::collection::btree_map("n|name|state|uuid", member, 0..4).prop_map(Value::from_iter)
}

fn nested(leaf: impl Strategy<Value = Value> + 'static) -> impl Strategy<Value = Value> {
    leaf.prop_recursive(3, 16, 3, |inner| {
        prop_oneof![3 => object(inner.clone()), 1 => prop::collection::vec(inner, 0..3).prop_map(Value::from)]
    })
}

fn kdl_node(name: &str, value: &Value) -> String {
    let block = |children: Vec<String>| format!("{{\n{}}}\n", children.concat());
    match value {
        Value::Array(items) => {
            format!("(array){name} {}", block(items.iter().map(|item| kdl_node("-", item)).collect()))
        }
        Value::Object(members) => {
            format!("{name} {}", block(members.iter().map(|(key, value)| kdl_node(key, value)).collect()))
        }
        Value::Bool(value) => format!("{name} #{value}\n"),
        scalar => format!("{name} {scalar}\n"),
    }
}

fn toml_value(value: &Value) -> String {
    match value {
        Value::Array(items) => format!("[{}]", items.iter().map(toml_value).collect::<Vec<_>>().join(", ")),
        Value::Object(members) => {
            let members: Vec<_> =
                members.iter().map(|(key, value)| format!("{key} = {}", toml_value(value))).collect();
            format!("{{{}}}", members.join(", "))
        }
        scalar => scalar.to_string(),
    }
}

fn yaml_block(value: &Value, indent: usize) -> String {
    let line = |start: String, value| format!("\n{:indent$}{start} {}", "", yaml_block(value, indent + 2));
    match value {
        Value::Array(items) if !items.is_empty() => items.iter().map(|item| line("-".into(), item)).collect(),
        Value::Object(members) if !members.is_empty() => {
            members.iter().map(|(key, value)| line(format!("{key}:"), value)).collect()
        }
        Value::String(text) if text.is_ascii() => text.clone(),
        other => other.to_string(),
    }
}

proptest! {
    #![proptest_config(config(100))]

    #[test]
    fn only_the_last_of_a_repeated_key_counts(records in prop::collection::vec(object(nested(scalar())), 0..6)) {
        let lines: String = records.iter().map(|record| format!("{record}\n")).collect();
        let repeated = lines.replace(r#""name":"#, r#""name":{"state":"a"},"n\u0061me":"#);
        for &(dialect, text) in FILTERS.iter().chain(ROUTES) {
            let query = Query::parse(dialect, text).unwrap();
            for call in [Call::Select, Call::Eval] {
                let count = |text: &str| outcomes(query.search(), call, Input::bytes(text), |_| String::new());
                prop_assert_eq!(count(&repeated), count(&lines), "{:?} {} on {}", call, text, repeated);
            }
        }
    }

    #[test]
    fn a_search_of_a_list_gives_what_the_parsed_list_gives(
        records in prop::collection::vec(nested(prop_oneof![4 => scalar(), 1 => Just(Value::Null)]), 0..6),
    ) {
        let list = Value::from(records);
        for &(dialect, text) in FILTERS.iter().chain(ROUTES) {
            let query = Query::parse(dialect, text).unwrap();
            let calls = [(Call::Select, query.select(&list)), (Call::Eval, query.eval(&list).map(|value| vec![value]))];
            for (call, results) in calls {
                let searched = outcomes(query.search(), call, Input::bytes(&format!("{list:#}")), value);
                match results {
                    Ok(all) => prop_assert_eq!(searched, Vec::from_iter(all.iter().map(ToString::to_string)), "{}", text),
                    // A search has delivered the results before a failure.
                    Err(error) => prop_assert_eq!(searched.last(), Some(&format!("!{}", error.code())), "{}", text),
                }
            }
        }
    }

    #[test]
    fn the_same_data_gives_the_same_answer_in_every_format(records in prop::collection::vec(object(nested(scalar())), 0..4)) {
        let list = Value::from(records);
        let whole = Value::from_iter([("all", list.clone())]);
        let documents = [
            (whole.to_string(), Format::Json),
            (yaml_block(&whole, 0), Format::Yaml),
            (format!("all = {}", toml_value(&list)), Format::Toml),
            (kdl_node("all", &list), Format::Kdl),
        ];
        let at = "/all".parse().unwrap();
        for &(dialect, text) in FILTERS.iter().chain(ROUTES) {
            let query = Query::parse(dialect, text).unwrap();
            let expected = query.select(&list).map(|all| all.iter().map(polyq::Value::to_data).collect::<Vec<_>>());
            let expected = expected.map_err(|error| error.code());
            for (document, format) in &documents {
                let found = query.search().at(&at).collect(Input::bytes(document)).map_err(|error| error.code());
                // KDL has values and properties of its own, and prints elements otherwise.
                if (dialect, *format) != (Kql, Format::Kdl) {
                    prop_assert_eq!(&found, &expected, "{} on {}", text, document);
                } else if !text.contains("[val") && !text.contains("[n]") {
                    prop_assert_eq!(found.map(|all| all.len()), expected.clone().map(|all| all.len()), "{} on {}", text, document);
                }
            }
        }
    }
}

#[rstest]
fn threads_change_neither_order_nor_lines_nor_warnings(
    #[values(("", "\n", ""), ("[", ",\n", "]"))] layout: (&str, &str, &str),
) {
    let records: Vec<_> =
        (0..6000).map(|n| format!(r#"{{"n": {n}, "rest": {}, "text": "{:500}"}}"#, n % 1000, "")).collect();
    let text = [layout.0, &records.join(layout.1), layout.2].concat();
    let query = Query::parse(Expr, "1000 / rest == 1000").unwrap();
    for threads in [1, 4] {
        let mut search = query.search().threads(threads);
        assert_eq!(search.collect(Input::pipe(std::io::Cursor::new(text.clone()))).unwrap().len(), 6);
        assert!(search.warnings()[0].message().ends_with("(6 times)"));
        let lines = outcomes(search, Call::Select, Input::bytes(&text), |found| found.line().to_string());
        assert_eq!(lines, ["2", "1002", "2002", "3002", "4002", "5002"]);
    }
}

#[rstest]
#[case("[?n] | sort_by(@, &n)", &[r#"5:{"n":1.10}"#, r#"1:{"n":2}"#])]
#[case("[*].[n] | reverse(@)", &["5:[1.10]", "4:[null]", "1:[2]"])]
fn results_keep_their_lines_through_later_stages(#[case] text: &str, #[case] expected: &[&str]) {
    let input = Input::bytes("{\n  \"n\": 2\n}\n{}\n{\"n\": 1.10}");
    assert_eq!(
        outcomes(Query::parse(JmesPath, text).unwrap().search(), Call::Select, input, located),
        expected
    );
}

#[rstest]
#[case("{\"n\": 1}\n{\"n\": 2}", "[1,2]")]
#[case("[{\"n\": 1}, {\"n\": 2}]", "[1,2]")]
#[case("n: 1\n---\nn: 2", "[1,2]")]
#[case("{\"n\": 1}", "[1]")]
#[case("n = 1", "[1]")]
#[case("", "[]")]
fn slurping_makes_a_list_of_the_records(
    #[case] document: &str,
    #[case] expected: &str,
    #[values("[*].n", "map(&n, @)")] text: &str,
) {
    let query = Query::parse(JmesPath, text).unwrap();
    assert_eq!(outcomes(query.search().slurp(true), Call::Eval, Input::bytes(document), value), [expected]);
}
