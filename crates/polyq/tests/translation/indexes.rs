//! The engine's own plan shows that each index of docs/sql.md serves its clauses.

use polyq::Dialect::{self, Expr, JmesPath, JsonFilter, Tokens};
use polyq::{Query, SqlEngine, TranslateOptions};
use serde_json::json;

use crate::filters::whole;
use crate::proof::{Database, load};
use crate::records::Records;

const SCHEMA: &str = r#"{"fields": {
    "uuid": {"type": "string"}, "size": {"type": "integer"}, "weight": {"type": "number"},
    "due": {"type": "date"}, "seen": {"type": "datetime"}, "tags": {"type": "list"},
    "ids": {"type": "list", "items": "integer"}
}}"#;

/// Filters that select few rows, with the column whose index serves each.
const SCALAR_FILTERS: [(&str, &str); 11] = [
    ("uuid == 'u77'", "uuid"),
    ("['u77', 'u78'].contains(uuid)", "uuid"),
    ("uuid.startsWith('u777')", "uuid"),
    ("uuid > 'u998'", "uuid"),
    ("size == 7 * 11", "size"),
    ("size > 70.5 && size <= 80", "size"),
    ("[1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16, 17].contains(size)", "size"),
    ("weight > 2490.5", "weight"),
    ("due < date('2000-01-02') + '1M'", "due"),
    ("due.startsWith('2001-03')", "due"),
    ("seen < datetime('2000-02-01T12:00Z')", "seen"),
];

fn table(database: &mut impl Database) -> Records {
    let record = |n: u32| {
        let due = format!("{}-{:02}-01", 2000 + n / 12, 1 + n % 12);
        let (uuid, state, seen) = (format!("u{n}"), format!("s{n}"), format!("{due}T09:30:00Z"));
        json!({"uuid": uuid, "size": n, "weight": f64::from(n) / 2.0, "due": due, "seen": seen,
            "tags": [format!("t{n}"), "all"], "ids": [n], "name": {"state": state}})
    };
    let records = Records::new((0..5000).map(|n| record(n).to_string()).collect());
    load(database, &records, "doc");
    records
}

fn typed() -> TranslateOptions {
    TranslateOptions::default().schema(SCHEMA.parse().unwrap())
}

/// Asserts that the plan has `wanted` in it, and that the rows are right.
fn assert_plan(
    database: &mut impl Database,
    records: &Records,
    query: &Query,
    options: &TranslateOptions,
    wanted: &str,
) -> String {
    let clause = query.to_sql_with(database.engine(), options).unwrap();
    let explain = if database.engine() == SqlEngine::Sqlite { "EXPLAIN QUERY PLAN" } else { "EXPLAIN" };
    let plan = database
        .run(&format!("{explain} SELECT place FROM records WHERE {}", clause.sql()), clause.params())
        .join("\n");
    let scans_all = plan.contains("Seq Scan") || plan.contains("SCAN records");
    assert!(plan.contains(wanted) && !scans_all, "{query:.200?} does not use {wanted}:\n{plan:.3000}");
    let rows = records.selected_by(query);
    assert!(!rows.is_empty());
    assert_eq!(database.select(&[clause]), [rows]);
    plan
}

fn create_indexes(database: &mut impl Database, definitions: &[(&str, &str)]) {
    for (name, definition) in definitions {
        database.run(&format!("CREATE INDEX by_{name} ON records {definition}"), &[]);
    }
    database.run("ANALYZE records", &[]);
}

/// The tenant's condition, and more conditions of a caller than one group of conjuncts holds.
fn crowded(tenant: &str) -> Query {
    let caller = Vec::from_iter((0..150).map(|n| format!("(weight > -{n} || size < {n})"))).join(" && ");
    whole(Expr, &caller).and(&whole(Expr, tenant)).unwrap()
}

pub(crate) fn typed_columns_are_served(database: &mut impl Database) {
    let (engine, records) = (database.engine(), table(database));
    let types = [
        ("uuid", "text", "STRING"),
        ("size", "int", "INT"),
        ("weight", "float8", "DOUBLE"),
        ("due", "date", "DATE"),
        ("seen", "timestamptz", "TIMESTAMP"),
        ("tags", "text[]", "ARRAY<STRING>"),
        ("ids", "bigint[]", "ARRAY<BIGINT>"),
    ];
    let columns = types.map(|(name, postgres, spark)| match engine {
        SqlEngine::Sqlite => format!("doc ->> '{name}' AS {name}"),
        SqlEngine::Spark => format!("variant_get(doc, '$.{name}', '{spark}') AS {name}"),
        _ => format!("translate(doc ->> '{name}', '[]', '{{}}')::{postgres} AS {name}"),
    });
    database.replace_records(&format!("SELECT place, {} FROM records", columns.join(", ")));

    let scalars = [
        ("uuid", "(uuid)"),
        ("size", "(size)"),
        ("weight", "(weight)"),
        ("due", "(due)"),
        ("seen", "(seen)"),
    ];
    let mut queries = Vec::from(SCALAR_FILTERS.map(|(text, column)| (whole(Expr, text), column)));
    queries.push((crowded("uuid == 'u77'"), "uuid"));
    if engine == SqlEngine::Postgres {
        create_indexes(
            database,
            &[
                ("uuid_in_order", r#"(uuid COLLATE "C")"#),
                ("tags", "USING gin (tags)"),
                ("ids", "USING gin (ids)"),
            ],
        );
        let lists = [
            ("tags.contains('t77')", "tags"),
            ("tags.containsAny('t1', 't2')", "tags"),
            ("ids.contains(77)", "ids"),
        ];
        queries.extend(lists.map(|(text, column)| (whole(Expr, text), column)));
    }
    if engine != SqlEngine::Spark {
        create_indexes(database, &scalars);
    }
    for (query, column) in queries {
        if engine == SqlEngine::Spark {
            let plan = assert_plan(database, &records, &query, &typed(), "FileScan parquet");
            let pushed = plan.split("PushedFilters: [").nth(1).unwrap().split("ReadSchema").next().unwrap();
            assert!(pushed.contains(&format!("({column},")), "{query:?}: {pushed}");
        } else {
            let plan = assert_plan(database, &records, &query, &typed(), &format!("by_{column}"));
            // PostgreSQL has made each date a constant, and will not parse it for each row.
            assert!(!plan.contains("cstring") && !plan.contains("make_"), "{plan:.3000}");
        }
    }
}

pub(crate) fn extractions_are_served(database: &mut impl Database) {
    let records = table(database);
    let definitions = match database.engine() {
        SqlEngine::Sqlite => vec![
            ("uuid", "(json_extract(doc, '$.uuid'))"),
            ("size", "(json_extract(doc, '$.size'))"),
            ("weight", "(json_extract(doc, '$.weight'))"),
            ("due", "(json_extract(doc, '$.due'))"),
            ("seen", "(json_extract(doc, '$.seen'))"),
        ],
        _ => vec![
            ("uuid", "((doc ->> 'uuid'))"),
            ("uuid_in_order", r#"((doc ->> 'uuid') COLLATE "C")"#),
            ("size", "(((doc ->> 'size')::numeric))"),
            ("weight", "(((doc ->> 'weight')::numeric))"),
            ("due", r#"((doc ->> 'due') COLLATE "C")"#),
            ("seen", r#"((doc ->> 'seen') COLLATE "C")"#),
        ],
    };
    create_indexes(database, &definitions);
    for (text, column) in SCALAR_FILTERS {
        assert_plan(database, &records, &whole(Expr, text), &typed().column("doc"), &format!("by_{column}"));
    }
}

/// PostgreSQL only.
#[allow(dead_code, reason = "the embedded SQLite's tests share this file")]
pub(crate) fn a_json_column_is_served_by_gin(database: &mut impl Database) {
    let records = table(database);
    create_indexes(database, &[("doc", "USING gin (doc)"), ("type", "(jsonb_typeof(doc -> 'tags'))")]);
    // A table this small is cheap to scan, so this asks only whether the index can serve.
    database.run("SET enable_seqscan = off", &[]);
    let many = |form: fn(usize) -> String, between| Vec::from_iter((0..500).map(form)).join(between);
    let filters: [(Dialect, &str); 12] = [
        (JsonFilter, r#"{"uuid": "u77"}"#),
        (JsonFilter, r#"{"size": [77, 78]}"#),
        (JsonFilter, &format!(r#"{{"size": [{}]}}"#, many(|n| n.to_string(), ", "))),
        (JsonFilter, r#"{"tags": {"$contains": "t77"}}"#),
        (Expr, r#"name.state == "s77" && size > 3"#),
        (Expr, "tags.contains('t77')"),
        (Expr, "ids.contains(77)"),
        (Expr, "list(tags).contains('t77')"),
        (JmesPath, "size == `77`"),
        (JmesPath, "tags[?@ == 't77']"),
        (Tokens, "state=s77"),
        (Tokens, &many(|n| format!("state=s{n}"), "|")),
    ];
    for query in
        filters.map(|(dialect, text)| whole(dialect, text)).into_iter().chain([crowded("uuid == 'u77'")])
    {
        assert_plan(database, &records, &query, &TranslateOptions::default(), "Bitmap Index Scan on by_doc");
    }
    assert_plan(
        database,
        &records,
        &whole(Expr, "tags.contains('t77')"),
        &TranslateOptions::default(),
        "by_type",
    );
    assert_plan(database, &records, &whole(Expr, "tags.contains('t77')"), &typed().column("doc"), "by_doc");
    database.run("RESET enable_seqscan", &[]);
}
