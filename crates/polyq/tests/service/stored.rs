//! The serialized forms. The samples are what a release wrote, and must never be edited.

use polyq::{Code, Data, Dialect, Error, Field, FieldType, Options, Query, Schema};
use rstest::rstest;
use serde::de::DeserializeSeed;
use serde_json::{Value, json};

#[test]
fn a_schema_of_version_1_opens() {
    let expected = Schema::new([
        Field::new("status", FieldType::String),
        Field::new("owner.id", FieldType::Integer).with_column("u.id").with_nullable(false),
        Field::new("weight", FieldType::Number),
        Field::new("done", FieldType::Boolean),
        Field::new("due", FieldType::Date),
        Field::new("seen", FieldType::DateTime),
        Field::new("tags", FieldType::List).with_items(FieldType::String),
        Field::new(r"app\.kubernetes\.io", FieldType::Json),
    ]);
    let schema: Schema = include_str!("stored/schema-version-1.json").parse().unwrap();
    assert_eq!(schema, expected.unwrap());
    assert!(schema.allows(&["app.kubernetes.io", "name"]) && !schema.allows(&["status", "name"]));

    let written = serde_json::to_value(&schema).unwrap();
    assert_eq!(written["version"], 1);
    assert_eq!(serde_json::from_value::<Schema>(written).unwrap(), schema);
}

#[rstest]
#[case(r#"{"version": 2, "fields": {}}"#, "upgrade polyq")]
#[case(r#"{"status": {"type": "string"}}"#, "unknown field `status`")]
#[case(r#"{"fields": {"a": "string"}}"#, "an object with a `type`")]
#[case(r#"{"fields": {"a": {"type": "int"}}}"#, "choose one of string, integer")]
#[case(r#"{"fields": {"a": {"type": "json", "nulable": true}}}"#, "unknown field `nulable`")]
#[case(r#"{"fields": {"a": {"type": "json"}, "a": {"type": "list"}}}"#, "twice")]
#[case(r#"{"fields": {"a": {"type": "list"}, "a.b": {"type": "list"}}}"#, "lies below `a`")]
#[case(r#"{"fields": {"a..b": {"type": "list"}}}"#, "empty part")]
#[case(r#"{"fields": {"a": {"type": "string", "items": "string"}}}"#, "only a `list` has `items`")]
#[case("{\"fields\":\n é", "expected value")]
#[case("", "EOF")]
fn a_bad_schema_says_what_is_wrong_and_where(#[case] text: &str, #[case] says: &str) {
    let error = text.parse::<Schema>().unwrap_err();
    assert!(error.message().contains(says), "{error}");
    assert_eq!(
        (error.code(), error.position().unwrap().line),
        (Code::InvalidValue, text.lines().count().max(1))
    );
}

#[test]
fn a_query_is_its_dialect_and_text() {
    let stored = r#"{"dialect":"json-filter","text":"{\"n\": 3}"}"#;
    let query: Query = serde_json::from_str(stored).unwrap();
    assert!(query.matches(&json!({"n": 3})).unwrap());
    assert_eq!(serde_json::to_string(&query).unwrap(), stored);
    assert!(serde_json::to_string(&query.not().unwrap()).unwrap_err().to_string().contains("program()"));
}

#[test]
fn a_query_is_deserialized_with_the_options_given() {
    let stored = json!({"dialect": "jmespath", "text": "n == $n"});
    assert!(serde_json::from_value::<Query>(stored.clone()).unwrap_err().to_string().contains("$n"));
    let query = (&Options::default().parameter("n", 3)).deserialize(stored).unwrap();
    assert!(query.matches(&json!({"n": 3})).unwrap());
}

#[test]
fn dialects_and_codes_are_their_names() {
    for dialect in Dialect::ALL {
        assert_eq!(json!(dialect), dialect.name());
        assert_eq!(serde_json::from_value::<Dialect>(json!(dialect)).unwrap(), *dialect);
    }
    assert!(serde_json::from_str::<Dialect>(r#""jq""#).unwrap_err().to_string().contains("choose one of"));
    assert_eq!(json!(Code::UnknownField), "unknown-field");
    assert_eq!(serde_json::from_str::<Code>(r#""unknown-field""#).unwrap(), Code::UnknownField);
}

#[rstest]
#[case::no_place(
    Error::new(Code::Io, "gone"),
    r#"{"severity":"error","code":"io","message":"gone","span":null,"help":null}"#
)]
#[case::in_a_file(
    Error::new(Code::Syntax, "bad").with_label(3..4, "here").with_help("a").with_help("b").with_source("a\nb)").in_file("q"),
    r#"{"severity":"error","code":"syntax","message":"q:2:2: bad","span":{"start":3,"end":4},"help":"a\nb","file":"q","line":2,"column":2}"#
)]
#[case::on_a_record(
    Error::new(Code::InvalidType, "bad").with_label(0..1, "x").with_label(2..3, "y").on_input("t", 7).into_warning(),
    r#"{"severity":"warning","code":"invalid-type","message":"bad","span":{"start":0,"end":1},"help":null,"file":"t","line":7,"labels":[{"start":0,"end":1,"label":"x"},{"start":2,"end":3,"label":"y"}]}"#
)]
fn an_error_is_what_the_command_prints(#[case] error: Error, #[case] json: &str) {
    assert_eq!(serde_json::to_string(&error).unwrap(), json);
    let read: Error = serde_json::from_str(json).unwrap();
    assert_eq!(read.message(), error.message());
    assert_eq!(serde_json::to_string(&read).unwrap(), json);
}

#[test]
fn data_converts_to_and_from_json_values() {
    let value = json!({"a": [null, true, "é", -3, u64::MAX, 0.1, 2.0, 1e300], "b": {}});
    assert_eq!(Value::from(Data::from(&value)), value);
    assert_eq!(Value::from(Data::list([f64::NAN, f64::INFINITY])), json!([null, null]));
    assert_eq!(Value::from(Data::from(1_i128 << 100)).as_f64(), Some(2_f64.powi(100)));
}
