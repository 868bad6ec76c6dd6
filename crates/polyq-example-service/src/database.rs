//! The tasks, in SQLite.

use std::sync::{Arc, Mutex, PoisonError};

use polyq::{Data, SqlClause};
use rusqlite::types::{Type, Value};
use rusqlite::{Connection, Row, params_from_iter};
use serde::Serialize;

use crate::failure::Failure;

/// A task as callers see it: the fields of the schema.
#[derive(Serialize)]
pub(crate) struct Task {
    id: i64,
    title: String,
    status: String,
    priority: Option<i64>,
    due: Option<String>,
    tags: Vec<String>,
    owner: Option<Owner>,
}

#[derive(Serialize)]
struct Owner {
    id: i64,
}

pub(crate) struct Database(Arc<Mutex<Connection>>);

impl Database {
    pub(crate) fn with_sample_tasks() -> rusqlite::Result<Self> {
        let connection = Connection::open_in_memory()?;
        connection.execute_batch(include_str!("tasks.sql"))?;
        Ok(Self(Arc::new(Mutex::new(connection))))
    }

    /// The tasks that `clause` selects. Those that `order` leaves tied are in the order of their ids.
    pub(crate) async fn tasks(
        &self,
        clause: SqlClause,
        order: String,
        limit: Option<usize>,
    ) -> Result<Vec<Task>, Failure> {
        let limit = limit.map(|limit| format!(" LIMIT {limit}")).unwrap_or_default();
        let sql = format!("SELECT * FROM tasks WHERE {} ORDER BY {order}, id{limit}", clause.sql());
        println!("{sql}");
        let connection = self.0.clone();
        let read = tokio::task::spawn_blocking(move || {
            let connection = connection.lock().unwrap_or_else(PoisonError::into_inner);
            let mut statement = connection.prepare(&sql)?;
            statement.query_map(params_from_iter(clause.params().iter().map(parameter)), task)?.collect()
        });
        let tasks: rusqlite::Result<_> = read.await.map_err(Failure::internal)?;
        tasks.map_err(Failure::internal)
    }
}

/// A clause for SQLite binds only strings and numbers.
fn parameter(data: &Data) -> Value {
    match data {
        Data::String(text) => Value::Text(text.to_string()),
        Data::Number(number) => {
            let integer = number.get().as_i128().and_then(|integer| i64::try_from(integer).ok());
            integer.map_or(Value::Real(number.get().as_f64()), Value::Integer)
        }
        _ => Value::Null,
    }
}

fn task(row: &Row<'_>) -> rusqlite::Result<Task> {
    let column = row.as_ref().column_index("tags")?;
    let tags = serde_json::from_str(&row.get::<_, String>(column)?)
        .map_err(|error| rusqlite::Error::FromSqlConversionFailure(column, Type::Text, error.into()))?;
    Ok(Task {
        id: row.get("id")?,
        title: row.get("title")?,
        status: row.get("status")?,
        priority: row.get("priority")?,
        due: row.get("due")?,
        tags,
        owner: row.get::<_, Option<i64>>("owner_id")?.map(|id| Owner { id }),
    })
}
