//! Reads a typed field out of a JSON column, in the way that an expression index is written.

use polyq_ir::{Field, FieldType, Step};

use super::Column;
use crate::Engine;
use crate::json::spark;
use crate::params::is_plain;

/// The value of `field`, which lies at `path` in the JSON column `root`. `None` if a key would
/// need escaping, which an engine's path syntax does not have.
pub(crate) fn extracted(engine: Engine, root: &str, path: &[Step], field: &Field) -> Option<Column> {
    let keys = path.iter().map(|step| match step {
        Step::Key(key) if is_plain(key) => Some(key.as_str()),
        _ => None,
    });
    let (keys, field_type) = (keys.collect::<Option<Vec<_>>>()?, field.field_type());
    let mut column = Column {
        engine,
        sql: String::new(),
        field_type,
        is_nullable: field.is_nullable(),
        is_extracted: true,
    };
    let path = keys.join(".");
    column.sql = match (engine, field_type) {
        (Engine::Sqlite, _) => format!("json_extract({root}, '$.{path}')"),
        (Engine::Spark, FieldType::DateTime) => {
            spark::text_of(&format!("try_variant_get({root}, '$.{path}')"))
        }
        (Engine::Spark, _) => format!("try_variant_get({root}, '$.{path}', '{}')", column.sql_type()),
        (Engine::Postgres, _) => {
            let (last, above) = keys.split_last()?;
            let parent = above.iter().fold(root.to_owned(), |parent, key| format!("{parent} -> '{key}'"));
            let cast = match field_type {
                // `bigint` would fail on `3.0`.
                FieldType::Integer | FieldType::Number => "::numeric",
                FieldType::Boolean => "::boolean",
                _ => "",
            };
            format!("({parent} ->> '{last}'){cast}")
        }
    };
    Some(column)
}
