//! What every SQL engine must do: select the rows that polyq's own evaluator selects.

use polyq::Dialect::{self, Expr, JsonFilter};
use polyq::{Code, Data, Query, SqlClause, SqlEngine, TranslateOptions};

use crate::filters::{Class, random, systematic};
use crate::records::Records;

/// A table `records (place, column)` in a real engine.
pub(crate) trait Database {
    fn engine(&self) -> SqlEngine;

    /// Replaces the rows. `None` is SQL's NULL.
    fn load(&mut self, rows: &[Option<&str>], column: &str);

    /// For each clause, the places of the rows that it selects, in order.
    fn select(&mut self, clauses: &[SqlClause]) -> Vec<Vec<usize>>;

    /// Runs one statement. Gives the last column of each row, as text.
    fn run(&mut self, statement: &str, params: &[Data]) -> Vec<String>;

    /// Replaces the table by the rows of a `SELECT`. On Spark it is then stored as Parquet.
    fn replace_records(&mut self, select: &str) {
        let statements = match self.engine() {
            SqlEngine::Spark => [
                "DROP TABLE IF EXISTS stored".into(),
                format!("CREATE TABLE stored USING parquet AS {select}"),
                "CREATE OR REPLACE TEMP VIEW records AS SELECT * FROM stored".into(),
            ],
            _ => [
                format!("CREATE TEMP TABLE stored AS {select}"),
                "DROP TABLE records".into(),
                "ALTER TABLE stored RENAME TO records".into(),
            ],
        };
        for statement in statements {
            self.run(&statement, &[]);
        }
    }
}

/// Whether the engine's JSON type keeps all that a record says.
fn can_store(engine: SqlEngine, record: &str) -> bool {
    let lost: &[&str] = match engine {
        SqlEngine::Postgres => {
            &[r"\u0000", "9007199254740993.0", "0.10000000000000001", "9.223372036854776e18"]
        }
        SqlEngine::Spark => &["9007199254740993.0", "1000000000000000000000000000000000000000001"],
        _ => &[],
    };
    !lost.iter().any(|text| record.replace(r"\\", "").contains(text))
}

/// A null record is stored as SQL's NULL too, in a row after the others.
pub(crate) fn load(database: &mut impl Database, records: &Records, column: &str) {
    let mut rows: Vec<_> = records.texts.iter().map(|text| Some(text.as_str())).collect();
    if let Some(last @ Some("null")) = rows.last_mut() {
        *last = None;
    }
    database.load(&rows, column);
}

fn awkward(database: &mut impl Database) -> Records {
    let engine = database.engine();
    let mut texts = Records::awkward(|record| can_store(engine, record)).texts;
    texts.push("null".into());
    let records = Records::new(texts);
    load(database, &records, "doc");
    records
}

pub(crate) fn assert_agree(
    database: &mut impl Database,
    records: &Records,
    queries: &[Query],
    options: &TranslateOptions,
) {
    let engine = database.engine();
    let translate =
        |query: &Query| query.to_sql_with(engine, options).unwrap_or_else(|e| panic!("{query:?}: {e}"));
    let clauses: Vec<_> = queries.iter().map(translate).collect();
    let selections = database.select(&clauses);
    assert_eq!(selections.len(), queries.len());
    for ((query, clause), rows) in queries.iter().zip(&clauses).zip(selections) {
        let drops_null = query.dialect().map(Dialect::language) == Some(Dialect::JmesPath);
        let wrong = records.differences(&rows, &records.selected_by(query), drops_null);
        assert!(wrong.is_empty(), "{query:.300?}\n{clause:.2000?}\ndiffer on {wrong:#?}");
    }
}

/// `count` random filters in each dialect, and the systematic ones, are never refused and select
/// the same rows.
pub(crate) fn filters_select_the_same_rows(database: &mut impl Database, count: usize) {
    let records = awkward(database);
    let mut queries = systematic(Class::Common);
    queries.extend(Dialect::ALL.iter().flat_map(|&dialect| random(dialect, Class::Common, count)));
    assert_agree(database, &records, &queries, &TranslateOptions::default());
}

/// A filter that is refused splits into a clause and a rest that together select the same rows.
pub(crate) fn partial_clauses_select_the_same_rows(database: &mut impl Database, count: usize) {
    let (engine, records) = (database.engine(), awkward(database));
    let mut queries = [Expr, Dialect::JmesPath].map(|dialect| random(dialect, Class::Any, count)).concat();
    queries.retain(|query| query.to_sql(engine).is_err_and(|error| error.code() == Code::Untranslatable));
    let split = |query: &Query| query.to_partial_sql(engine, &TranslateOptions::default()).unwrap();
    let (clauses, rests): (Vec<_>, Vec<_>) = queries.iter().map(split).unzip();
    assert!(clauses.iter().any(|clause| !clause.params().is_empty()));
    for ((query, rest), mut rows) in queries.iter().zip(rests).zip(database.select(&clauses)) {
        let passing = records.selected_by(&rest.unwrap());
        rows.retain(|place| passing.contains(place));
        let wrong = records.differences(&rows, &records.selected_by(query), query.dialect() != Some(Expr));
        assert!(wrong.is_empty(), "{query:?} differs on {wrong:#?}");
    }
}

/// Any name is just a name, also one that the clause uses for something of its own.
pub(crate) fn any_column_works(database: &mut impl Database) {
    let records = Records::new([r#"{"a": ["x"]}"#, r#"{"a": {"0": "x"}}"#, "{}"].map(String::from).into());
    let queries = [r#"{"a": {"$contains": "x"}}"#, r#"{"a.0": "x"}"#]
        .map(|text| Query::parse(JsonFilter, text).unwrap());
    for column in ["value", "json", "item", "parent", "select", "a\" OR 1=1 OR \"b", "a`b'? $1 %s\\"] {
        load(database, &records, column);
        assert_agree(database, &records, &queries, &TranslateOptions::default().column(column));
    }
}

/// However deep a filter is, its clause is refused or runs.
pub(crate) fn deep_filters_are_refused_or_work(database: &mut impl Database) {
    fn balanced(levels: usize, deepest: &str) -> String {
        let Some(below) = levels.checked_sub(1) else { return deepest.into() };
        let operator = ["&&", "||"][levels % 2];
        format!("!({} {operator} {})", balanced(below, deepest), balanced(below, "b > `1`"))
    }
    let records =
        Records::new([r#"{"a": [{"a": [{"b": 2}], "b": 2}], "b": 2}"#, "{}"].map(String::from).into());
    load(database, &records, "doc");
    let nested = |(lists, levels)| {
        let innermost = balanced(levels, "a.b[-1] > `9223372036854775809`");
        let test = (0..lists).fold(innermost, |inner, _| balanced(levels, &format!("a[?{inner}]")));
        Query::parse(Dialect::JmesPath, &format!("[?{test}]")).unwrap()
    };
    let shapes = [(0, 8), (1, 2), (1, 3), (1, 4), (1, 6), (2, 0), (2, 1), (2, 2), (2, 3), (3, 0)];
    let mut queries = shapes.map(nested).to_vec();
    queries.retain(|query| query.to_sql(database.engine()).is_ok());
    assert!(queries.len() >= 5);
    assert_agree(database, &records, &queries, &TranslateOptions::default());
}

/// Long and deep filters stay within the engine's limits on parameters and on nesting.
pub(crate) fn large_filters_work(database: &mut impl Database, unlike_alternatives: usize) {
    let deep = format!("{}1{}", r#"{"a": "#.repeat(120), "}".repeat(120));
    let stars = format!(r#"{{"uuid": "{}"}}"#, "a".repeat(200));
    let texts =
        [r#"{"a": 99999}"#, r#"{"a": "v9999", "k99": 99}"#, r#"{"a": 100000}"#, r#"{"a": 7.5, "b": 3}"#];
    let records = Records::new(texts.into_iter().map(String::from).chain([deep, stars]).collect());
    load(database, &records, "doc");

    let joined =
        |count: usize, between, part: fn(usize) -> String| Vec::from_iter((0..count).map(part)).join(between);
    let nested = (0..120).fold("a == `7.5`".to_owned(), |inner, n| match n % 2 {
        0 => format!("!(a == `{n}` || {inner})"),
        _ => format!("(b != `{n}` && {inner})"),
    });
    let queries = [
        (JsonFilter, format!(r#"{{"a": [{}]}}"#, joined(100_000, ",", |n| n.to_string()))),
        (Expr, joined(10_000, " || ", |n| format!("a == 'v{n}'"))),
        (Expr, joined(10_000, " && ", |n| format!("a != 'v{n}'"))),
        (Expr, joined(unlike_alternatives, " || ", |n| format!("k{n} >= {n}"))),
        (Expr, joined(unlike_alternatives, " && ", |n| format!("!(k{n} > {n})"))),
        (Dialect::Tokens, joined(10_000, "|", |n| format!("uuid=v{n}"))),
        (Dialect::Tokens, format!("uuid={}b|uuid={0}", "a*".repeat(40))),
        (Dialect::JmesPath, format!("[?{nested}]")),
        (JsonFilter, format!(r#"{{"{}": {{"$gt": 0}}}}"#, ["a"; 120].join("."))),
        (JsonFilter, format!(r#"{{"{}": null}}"#, ["0"; 16].join("."))),
    ];
    for (dialect, text) in queries {
        assert_agree(
            database,
            &records,
            &[Query::parse(dialect, &text).unwrap()],
            &TranslateOptions::default(),
        );
    }
}
