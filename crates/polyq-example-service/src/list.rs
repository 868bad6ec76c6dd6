//! The endpoint, and the rules that it applies to a caller's query.

use std::sync::Arc;

use axum::Json;
use axum::extract::{Path, Query as Params, State};
use polyq::{Dialect, Field, FieldType, Limits, Options, Query, Schema, SqlEngine, TranslateOptions};
use serde::Deserialize;

use crate::database::{Database, Task};
use crate::failure::Failure;

const LARGEST_PAGE: usize = 100;

pub(crate) struct Service {
    database: Database,
    /// How callers' queries are parsed.
    callers: Options,
    /// How fields map to the table.
    table: TranslateOptions,
}

impl Service {
    pub(crate) fn new(database: Database) -> polyq::Result<Self> {
        let public: Schema = include_str!("schema.json").parse()?;
        // The table has one more field, which only our own filter may test.
        let tenant = Field::new("tenant", FieldType::Integer).with_nullable(false);
        let table =
            TranslateOptions::default().schema(Schema::new(public.fields().cloned().chain([tenant]))?);

        let mut limits = Limits::default();
        (limits.query_bytes, limits.value_bytes, limits.steps) = (4 << 10, 1 << 20, 200_000);
        // Strict, so that a bad regex or date is a 400 and not an empty list.
        let callers = Options::default().schema(public).limits(limits).strict(true).order_strings(true);
        let callers =
            ["title", "status", "tags"].into_iter().fold(callers, |options, key| options.key(key, key));
        Ok(Self { database, callers, table })
    }
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Request {
    dialect: Option<Dialect>,
    filter: Option<String>,
    /// A field, and perhaps `:asc` or `:desc`.
    sort: Option<String>,
    limit: Option<usize>,
}

/// The key of `sort`, and whether the order is descending.
fn key_and_direction(sort: &str) -> (&str, bool) {
    match sort.rsplit_once(':') {
        Some((key, "asc")) => (key, false),
        Some((key, "desc")) => (key, true),
        _ => (sort, false),
    }
}

pub(crate) async fn list_tasks(
    State(service): State<Arc<Service>>,
    Path(tenant): Path<i64>,
    Params(request): Params<Request>,
) -> Result<Json<Vec<Task>>, Failure> {
    let Service { database, callers, table } = &*service;
    let ours = Options::default().parameter("tenant", tenant);
    let mut query = Query::parse_with(Dialect::Expr, "tenant == $tenant", &ours)?;
    if let Some(filter) = &request.filter {
        query = query.and(&Query::parse_with(request.dialect.unwrap_or(Dialect::Expr), filter, callers)?)?;
    }

    let (key, descending) = key_and_direction(request.sort.as_deref().unwrap_or("id"));
    let key = Query::parse_with(Dialect::Expr, key, callers)?;
    let order = key.to_sql_order(SqlEngine::Sqlite, descending, table)?;
    let limit = request.limit.unwrap_or(LARGEST_PAGE).min(LARGEST_PAGE);

    // SQLite does what it can do exactly. The rest of the filter, if any, runs on the rows it returns.
    let (clause, rest) = query.to_partial_sql(SqlEngine::Sqlite, table)?;
    let tasks = database.tasks(clause, order, rest.is_none().then_some(limit)).await?;
    Ok(Json(match rest {
        Some(rest) => rest.filter_serialized(tasks).take(limit).collect::<polyq::Result<_>>()?,
        None => tasks,
    }))
}
