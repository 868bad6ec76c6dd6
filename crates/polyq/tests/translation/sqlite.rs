//! The proof on the embedded SQLite.

use polyq::{Data, SqlClause, SqlEngine};
use rusqlite::types::Value;
use rusqlite::{Connection, params_from_iter};

use crate::proof::{self, Database};
use crate::{everyday, indexes, typed};

struct Sqlite(Connection);

fn sqlite() -> Sqlite {
    Sqlite(Connection::open_in_memory().unwrap())
}

fn bound(param: &Data) -> Value {
    match serde_json::to_value(param).unwrap() {
        serde_json::Value::String(text) => text.into(),
        number => number.as_i64().map_or_else(|| number.as_f64().into(), Value::from),
    }
}

impl Database for Sqlite {
    fn engine(&self) -> SqlEngine {
        SqlEngine::Sqlite
    }

    fn load(&mut self, rows: &[Option<&str>], column: &str) {
        let column = column.replace('"', "\"\"");
        let schema = format!(
            r#"DROP TABLE IF EXISTS records; CREATE TABLE records (place, "{column}" COLLATE NOCASE)"#
        );
        self.0.execute_batch(&schema).unwrap();
        for row in (0_i64..).zip(rows) {
            self.0.execute("INSERT INTO records VALUES (?, ?)", row).unwrap();
        }
    }

    fn select(&mut self, clauses: &[SqlClause]) -> Vec<Vec<usize>> {
        let select = |clause: &SqlClause| {
            let mut query = self
                .0
                .prepare(&format!("SELECT place FROM records WHERE {} ORDER BY place", clause.sql()))?;
            let params = params_from_iter(clause.params().iter().map(bound));
            query
                .query_map(params, |row| Ok(row.get::<_, u32>(0)? as usize))?
                .collect::<rusqlite::Result<_>>()
        };
        clauses.iter().map(|clause| select(clause).unwrap_or_else(|error| panic!("{error:.3000}"))).collect()
    }

    fn run(&mut self, statement: &str, params: &[Data]) -> Vec<String> {
        let mut query = self.0.prepare(statement).unwrap_or_else(|error| panic!("{error:.3000}"));
        let last = query.column_count().saturating_sub(1);
        let text = |value| match value {
            Value::Integer(number) => number.to_string(),
            Value::Text(text) => text,
            other => panic!("{other:?}"),
        };
        let rows = query.query_map(params_from_iter(params.iter().map(bound)), |row| row.get(last).map(text));
        rows.unwrap().map(Result::unwrap).collect()
    }
}

#[test]
fn typed_filters_select_the_same_rows() {
    typed::filters_select_the_same_rows(&mut sqlite(), 150, 1);
}

#[test]
fn keys_sort_alike() {
    typed::keys_sort_alike(&mut sqlite());
}

#[test]
fn a_clause_fits_into_a_larger_statement() {
    typed::a_clause_fits_into_a_larger_statement(&mut sqlite());
}

#[test]
fn dates_select_the_same_rows() {
    everyday::dates_select_the_same_rows(&mut sqlite(), 1);
}

#[test]
fn typed_datetimes_select_the_same_rows() {
    everyday::typed_datetimes_select_the_same_rows(&mut sqlite(), 1);
}

#[test]
fn lower_case_selects_the_same_rows() {
    everyday::lower_case_selects_the_same_rows(&mut sqlite());
}

#[test]
fn indexes_serve_the_clauses() {
    indexes::typed_columns_are_served(&mut sqlite());
    indexes::extractions_are_served(&mut sqlite());
}

#[test]
fn filters_select_the_same_rows() {
    proof::filters_select_the_same_rows(&mut sqlite(), 60);
}

#[test]
fn partial_clauses_select_the_same_rows() {
    proof::partial_clauses_select_the_same_rows(&mut sqlite(), 100);
}

#[test]
fn any_column_works() {
    proof::any_column_works(&mut sqlite());
}

#[test]
fn deep_filters_are_refused_or_work() {
    proof::deep_filters_are_refused_or_work(&mut sqlite());
}

#[test]
fn large_filters_work() {
    proof::large_filters_work(&mut sqlite(), 1000);
}
