use std::sync::LazyLock;

use polyq::{Dialect, Query, SqlEngine};
use serde_json::{Value, json};

use crate::{draw, parse};

static RECORDS: LazyLock<Value> = LazyLock::new(|| {
    json!([
        {"a": 1, "b": "x", "c": [1, "x", null, [2]], "name": {"state": ["x", "y"], "component": "x"}},
        {"a": {"b": {"c": 2.5}}, "b": "2024-02-29", "c": {"0": true}, "uuid": ""},
        {"a": null, "b": "[[x]]", "c": -9_007_199_254_740_993_i64, "name": {"state": "é𝄞"}},
        {"a": "2024-03-31T01:30:00+02:00", "b": 0, "c": [{"a": 2}, {"a": 1}]},
        {},
    ])
});

fn selected(query: &Query) -> Option<Vec<String>> {
    let matches = query.select(&*RECORDS).inspect_err(draw).ok()?;
    Some(matches.iter().map(ToString::to_string).collect())
}

/// A query parses or is refused; and then it runs, formats to itself, is stored, and translates exactly.
pub fn query(dialect: Dialect, text: &str) {
    let Ok(query) = parse(dialect, text).inspect_err(draw) else { return };
    let mut run = query.run();
    for record in RECORDS.as_array().into_iter().flatten() {
        _ = run.eval(record).inspect_err(draw).map(|value| value.to_string());
    }
    run.warnings().iter().chain(&query.hints()).for_each(draw);

    // NaN equals nothing, so programs are compared as they are stored.
    let stored = serde_json::to_string(query.program()).unwrap();
    assert_eq!(
        serde_json::to_string(&serde_json::from_str::<polyq::Program>(&stored).unwrap()).unwrap(),
        stored
    );
    let formatted = query.translate(dialect).unwrap();
    let again = parse(dialect, &formatted).unwrap();
    assert!(
        again.program() == query.program() || serde_json::to_string(again.program()).unwrap() == stored,
        "{formatted}"
    );

    for &target in Dialect::ALL.iter().filter(|&&target| target != dialect) {
        if let Ok(translation) = query.translate(target).inspect_err(draw) {
            assert_eq!(
                selected(&parse(target, &translation).unwrap()),
                selected(&query),
                "{target}: {translation}"
            );
        }
    }
    SqlEngine::ALL.iter().for_each(|&engine| _ = query.to_sql(engine).inspect_err(draw));
}

/// The first line is a pattern, and the rest is searched.
pub fn regex(text: &str) {
    static QUERY: LazyLock<Query> = LazyLock::new(|| parse(Dialect::Expr, "text.matches(pattern)").unwrap());
    let (pattern, text) = text.split_once('\n').unwrap_or((text, text));
    let mut run = QUERY.run();
    _ = run.matches(&json!({"pattern": pattern, "text": text})).inspect_err(draw);
    run.warnings().iter().for_each(draw);
}
