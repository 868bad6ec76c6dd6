use polyq_ir::Data;
use serde::Serialize;

/// A SQL condition with its parameters. It serializes as `{"sql", "params"}`.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Clause {
    pub(crate) sql: String,
    pub(crate) params: Vec<Data>,
}

impl Clause {
    /// The text that follows `WHERE`. It is true or false of every row, never NULL, and can be
    /// joined to other conditions without parentheses. Its placeholders are `$1`, `$2`, ... for
    /// PostgreSQL, and `?` for the others.
    pub fn sql(&self) -> &str {
        &self.sql
    }

    /// The values to bind, in order. Each is a string, an integer that fits 64 bits, a finite
    /// float, or (not for SQLite) a boolean. A date is a string, which the clause casts.
    pub fn params(&self) -> &[Data] {
        &self.params
    }
}
