//! What a newcomer is told about each mistake.

use polyq_json_filter::{hints, parse, print};
use polyq_testkit::Frontend;
use rstest::rstest;

const FRONTEND: Frontend = Frontend { parse, hints, print };

const MISTAKES: &[&str] = &[
    "",
    "age > 20",
    r#""age": 20"#,
    r#"'{"age": 20}'"#,
    r#""{\"age\": 20}""#,
    r#"{\"age\": 20}"#,
    "{age: {$gt: 20}}",
    "{name: Ada Lovelace}",
    "{age: {: 20}}",
    r#"{"age": {"": 20}}"#,
    "{'name': 'Ada'}",
    "{“name”: “Ada”}",
    r#"{"name": "Ada}"#,
    r#"{"name: "Ada"}"#,
    r#"{"age": {"$gt": 20}"#,
    r#"{"id": [1, 2}"#,
    r#"{"age": 20}}"#,
    r#"{"age" {"$gt": 20}}"#,
    r#"{"age" = 20}"#,
    r#"{"age" > 20}"#,
    r#"{"age": > 20}"#,
    r#"{"age"}"#,
    r#"{"age": }"#,
    r#"{"age": 20,}"#,
    r#"{"age": 20 "name": "Ada"}"#,
    r#"{"age": 20 AND "name": "Ada"}"#,
    r#"{"age": 20 OR "age": 30}"#,
    r#"{"age": 20} {"name": "Ada"}"#,
    r#"{"$or": [{"age": 20} {"age": 30}]}"#,
    r#"{"$or": ["age": 20]}"#,
    r#"{"$or": {{"age": 20}}}"#,
    r#"{"age": 20 /* years */}"#,
    r#"{"active": True}"#,
    r#"{"boss": None}"#,
    r#"{"ratio": .5}"#,
    r#"{"born": 1815-12-10}"#,
    r#"{"name": /^A/}"#,
    r#"{"a\.b": 1}"#,
    r#"{"name": "\ud800"}"#,
    "true",
    "[]",
    r#"[{"age": 20}, {"name": "Ada"}]"#,
    r#"{"$and": []}"#,
    r#"{"$not": {}}"#,
    r#"{"$not": 20}"#,
    r#"{"$or": "age"}"#,
    r#"{"$or": [20]}"#,
    r#"{"id": 1, "id": 2}"#,
    r#"{"id": {"$in": 1}}"#,
    r#"{"age": {"$not": {"$gt": 20}}}"#,
    r#"{"age": {"$not": {"$gt": 20, "$lt": 30}}}"#,
    r#"{"age": {"$or": [{"$lt": 18}, {"$gt": 65}]}}"#,
    r#"{"address": {"city": "Oslo"}}"#,
    r#"{"address": {"geo": {"lat": {"$gt": 60}}}}"#,
    r#"{"id": {"$eq": 1}}"#,
    r#"{"id": {"$ne": 1}, "age": 20}"#,
    r#"{"id": {"$nin": [1, 2]}}"#,
    r#"{"id": {"<>": 1}}"#,
    r#"{"age": {"gt": 20}}"#,
    r#"{"tags": {"$contain": "x"}}"#,
    r#"{"boss": {"$exists": true}}"#,
    r#"{"address.zip": {"$exists": false}}"#,
    r#"{"name": {"$regex": "^A"}}"#,
    r#"{"tags": {"$all": ["x", "y"]}}"#,
    r#"{"tags": {"$size": 2}}"#,
    r#"{"$AND": [{"id": 1}, {"age": 20}]}"#,
    r#"{"$nor": [{"id": 1}]}"#,
    r#"{"$nand": [{"id": 1}]}"#,
    r#"{"$xor": [{"id": 1}, {"id": 2}]}"#,
    r#"{"id": {"$param": "me"}}"#,
    r#"{"id": {"$param": "me", "$gt": 1}}"#,
    r#"{"$param": "me"}"#,
    r#"{"id": $me}"#,
    r#"{"$schema": "person"}"#,
    "{\"name\": \"a\tb\"}",
    "{\"age\":\u{a0}20}",
];

const SUSPICIOUS: &[&str] = &[
    r#"{"age": {"$gt": "20"}}"#,
    r#"{"age": {"$lt": null}}"#,
    r#"{"tags": []}"#,
    r#"{"meta": {}}"#,
    r#"{"!age": {"$gt": 1, "$lt": 9}}"#,
    r#"{"or": [{"id": 1}, {"id": 2}]}"#,
];

#[test]
fn mistakes() {
    insta::assert_snapshot!(FRONTEND.syntax_errors(MISTAKES));
}

#[test]
fn suspicious() {
    insta::assert_snapshot!(FRONTEND.only_hints(SUSPICIOUS));
}

#[rstest]
fn sound_filters_get_no_hint(
    #[values(
        "{}",
        r#"{"age": {"$gt": 20}}"#,
        r#"{"born": {"$lt": "1900-01-01"}}"#,
        r#"{"born": {"$lt": "1900"}}"#,
        r#"{"\\!a": 1}"#
    )]
    query: &str,
) {
    assert!(FRONTEND.hints_for(query).is_empty());
}

#[rstest]
#[case::colon("{\n  \"id\" {\n    \"$is\": 1\n  }\n}", 2, 8)]
#[case::comma("{\"$or\": [\n  {\"id\": 1}\n  {\"id\": 2}\n]}", 3, 3)]
#[case::escape("{\n  \"é\": \"a\\qb\"\n}", 2, 10)]
#[case::operator("{\n  \"id\": {\n    \"$eq\": 1\n  }\n}", 3, 5)]
fn an_error_has_its_line_and_column(#[case] query: &str, #[case] line: usize, #[case] column: usize) {
    let at = FRONTEND.program(query).unwrap_err().with_source(query).position().unwrap();
    assert_eq!((at.line, at.column), (line, column));
}

#[test]
fn every_filter_in_the_advice_on_an_unknown_operator_parses() {
    let errors = MISTAKES.iter().map(|query| FRONTEND.program(query).unwrap_err());
    let errors = Vec::from_iter(errors.filter(|error| error.message().starts_with("unknown operator")));
    let quoted = errors.iter().flat_map(|error| error.help().unwrap().split('`'));
    let filters = Vec::from_iter(quoted.filter(|text| text.starts_with('{') && !text.contains("$param")));
    assert!(filters.len() >= errors.len());
    for filter in filters {
        FRONTEND.program(filter).expect(filter);
    }
}
