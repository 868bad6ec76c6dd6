//! The proof on the engines that `scripts/test-engines` installs and starts.

mod filters;
mod proof;
mod records;

use std::io::{BufRead, BufReader, Write};
use std::path::PathBuf;
use std::process::{Child, ChildStdout, Command, Stdio};

use polyq::{Dialect, Query, SqlClause, SqlEngine};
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

#[rstest]
#[case(Dialect::JsonFilter, r#"{"uuid": "u77"}"#)]
#[case(Dialect::JsonFilter, r#"{"size": [77, 78]}"#)]
#[case(Dialect::Expr, r#"name.state == "s77" && size > 3"#)]
#[case(Dialect::JmesPath, "[?size == `77`]")]
#[case(Dialect::Tokens, "state=s77")]
fn postgres_serves_an_equality_from_a_gin_index(#[case] dialect: Dialect, #[case] text: &str) {
    let record =
        |n| json!({"uuid": format!("u{n}"), "size": n, "name": {"state": format!("s{n}")}}).to_string();
    let records: Vec<_> = (0..5000).map(record).collect();
    let mut driver = Driver::start(SqlEngine::Postgres);
    driver.load(&Vec::from_iter(records.iter().map(|text| Some(text.as_str()))), "doc");

    let clause = Query::parse(dialect, text).unwrap().to_sql(SqlEngine::Postgres).unwrap();
    let plan = driver.ask(&json!({"explain": clause}));
    assert!(plan.as_str().unwrap().contains("Bitmap Index Scan on by_doc"), "{plan}");
    assert_eq!(driver.select(&[clause])[0][0], 77);
}

#[test]
fn the_manuals_spark_example_prints_what_it_says() {
    let page = std::fs::read_to_string(repository().join("docs/translation.md")).unwrap();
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
