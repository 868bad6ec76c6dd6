//! The proof on the engines that `scripts/test-engines` installs and starts.

mod everyday;
mod filters;
mod indexes;
mod proof;
mod records;
mod typed;

use std::io::{BufRead, BufReader, Write};
use std::path::PathBuf;
use std::process::{Child, ChildStdout, Command, Stdio};

use polyq::{Data, Dialect, SqlClause, SqlEngine};
use rstest::rstest;
use serde_json::{Value, json};

use crate::proof::Database;

fn repository() -> PathBuf {
    [env!("CARGO_MANIFEST_DIR"), "..", ".."].iter().collect()
}

/// An engine behind its Python driver, which gets each clause as the JSON that the command prints.
struct Driver {
    engine: SqlEngine,
    process: Child,
    replies: BufReader<ChildStdout>,
}

impl Driver {
    fn start(engine: SqlEngine) -> Self {
        let mut python = Command::new("python3");
        python.arg(repository().join("scripts/engines/driver.py")).arg(engine.name());
        let mut process = python.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
        Self { engine, replies: BufReader::new(process.stdout.take().unwrap()), process }
    }

    fn ask(&mut self, request: &Value) -> Value {
        let mut reply = String::new();
        let sent = self.process.stdin.as_mut().unwrap().write_all(format!("{request}\n").as_bytes());
        sent.and_then(|()| self.replies.read_line(&mut reply)).ok();
        serde_json::from_str(&reply).expect("the driver failed; run these tests through scripts/test-engines")
    }
}

impl Drop for Driver {
    /// Waiting closes the driver's input, at the end of which it stops its engine.
    fn drop(&mut self) {
        self.process.wait().ok();
    }
}

impl Database for Driver {
    fn engine(&self) -> SqlEngine {
        self.engine
    }

    fn load(&mut self, rows: &[Option<&str>], column: &str) {
        self.ask(&json!({"load": rows, "column": column}));
    }

    fn select(&mut self, clauses: &[SqlClause]) -> Vec<Vec<usize>> {
        serde_json::from_value(self.ask(&json!({"select": clauses}))).unwrap()
    }

    fn run(&mut self, statement: &str, params: &[Data]) -> Vec<String> {
        serde_json::from_value(self.ask(&json!({"run": {"sql": statement, "params": params}}))).unwrap()
    }
}

#[rstest]
#[case::sqlite(SqlEngine::Sqlite, 200, 10_000)]
#[case::postgres(SqlEngine::Postgres, 200, 10_000)]
#[case::spark(SqlEngine::Spark, 30, 1000)]
fn clauses_select_the_same_rows(
    #[case] engine: SqlEngine,
    #[case] count: usize,
    #[case] alternatives: usize,
) {
    let mut driver = Driver::start(engine);
    proof::any_column_works(&mut driver);
    proof::filters_select_the_same_rows(&mut driver, count);
    proof::partial_clauses_select_the_same_rows(&mut driver, count.max(100));
    proof::deep_filters_are_refused_or_work(&mut driver);
    proof::large_filters_work(&mut driver, alternatives);
}

/// Spark is slow to plan a clause, so it gets a sample of them.
#[rstest]
#[case::sqlite(SqlEngine::Sqlite, 300, 1)]
#[case::postgres(SqlEngine::Postgres, 300, 1)]
#[case::spark(SqlEngine::Spark, 24, 4)]
fn typed_and_everyday_clauses_select_the_same_rows(
    #[case] engine: SqlEngine,
    #[case] count: usize,
    #[case] sparseness: usize,
) {
    let mut driver = Driver::start(engine);
    typed::a_clause_fits_into_a_larger_statement(&mut driver);
    typed::keys_sort_alike(&mut driver);
    everyday::lower_case_selects_the_same_rows(&mut driver);
    everyday::dates_select_the_same_rows(&mut driver, sparseness);
    everyday::typed_datetimes_select_the_same_rows(&mut driver, sparseness);
    typed::filters_select_the_same_rows(&mut driver, count, sparseness);
}

#[rstest]
#[case::sqlite(SqlEngine::Sqlite)]
#[case::postgres(SqlEngine::Postgres)]
fn indexes_serve_the_clauses(#[case] engine: SqlEngine) {
    let mut driver = Driver::start(engine);
    indexes::typed_columns_are_served(&mut driver);
    indexes::extractions_are_served(&mut driver);
}

#[test]
fn postgres_serves_a_json_column_from_a_gin_index() {
    indexes::a_json_column_is_served_by_gin(&mut Driver::start(SqlEngine::Postgres));
}

#[test]
fn spark_pushes_the_filter_into_a_parquet_scan() {
    indexes::typed_columns_are_served(&mut Driver::start(SqlEngine::Spark));
}

#[test]
fn spark_finds_either_zero_in_parquet() {
    let mut driver = Driver::start(SqlEngine::Spark);
    // Repeated values get a dictionary, by which Parquet skips a row group.
    driver.replace_records("SELECT id AS place, 0D AS a, CAST('-0.0' AS DOUBLE) AS b FROM range(50)");
    let records = records::Records::new(vec![r#"{"a": 0.0, "b": -0.0}"#.into(); 50]);
    let tests = ["a == -0.0", "b == 0", "a <= -0.0", "b >= 0", "a > -0.0", "b < 0", "[0, 1].contains(b)"];
    let schema = r#"{"fields": {"a": {"type": "number"}, "b": {"type": "number"}}}"#.parse().unwrap();
    let options = polyq::TranslateOptions::default().schema(schema);
    proof::assert_agree(
        &mut driver,
        &records,
        &tests.map(|test| filters::whole(Dialect::Expr, test)),
        &options,
    );
}

#[test]
fn spark_reads_a_variants_other_types_as_the_strings_of_its_json() {
    let mut driver = Driver::start(SqlEngine::Spark);
    let values = [
        "DATE '2026-03-29'",
        "TIMESTAMP '2026-03-29 01:30:00Z'",
        "TIMESTAMP_NTZ '2026-03-29 03:30:00'",
        "X'00FF'",
        "1",
    ];
    let rows = values.iter().enumerate().map(|(place, value)| {
        format!("SELECT {place} AS place, to_variant_object(named_struct('a', {value})) AS doc")
    });
    driver.replace_records(&Vec::from_iter(rows).join(" UNION ALL "));
    let records = records::Records::new(driver.run("SELECT to_json(doc) FROM records ORDER BY place", &[]));
    let tests = [
        "a.isType('string')",
        "a == '2026-03-29'",
        "a == 'AP8='",
        "a.contains(':30')",
        "a == now()",
        "a > today()",
    ];
    let queries = tests.map(|test| filters::whole(Dialect::Expr, test));
    assert!(queries.iter().all(|query| !records.selected_by(query).is_empty()));
    proof::assert_agree(&mut driver, &records, &queries, &Default::default());
}

#[test]
fn the_manuals_spark_example_prints_what_it_says() {
    let page = std::fs::read_to_string(repository().join("docs/sql.md")).unwrap();
    let (_, section) = page.split_once("## A folder of JSON Lines on Spark").unwrap();
    let block =
        |language| section.split_once(&format!("```{language}\n")).unwrap().1.split_once("```").unwrap().0;
    let folder = tempfile::tempdir().unwrap();
    let run = |program, script| {
        let mut command = Command::new(program);
        let output =
            command.args(["-c", script]).current_dir(&folder).stderr(Stdio::inherit()).output().unwrap();
        assert!(output.status.success());
        String::from_utf8(output.stdout).unwrap()
    };
    run("bash", block("sh"));
    assert_eq!(run("python3", block("python")), block("text"));
}
