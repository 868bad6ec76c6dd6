//! Bound values. While a clause is put together its text holds markers, so that a fragment can be
//! repeated, reordered or dropped. They become the engine's placeholders at the end.

use std::collections::HashMap;
use std::fmt::Write;

use polyq_ir::{Data, Number};

use crate::{Clause, Engine};

/// Stands on both sides of a value's number. Nothing else in a clause can be this character.
const MARKER: char = '\0';

pub(crate) struct Params {
    pub(crate) engine: Engine,
    values: Vec<Data>,
}

impl Params {
    pub(crate) fn new(engine: Engine) -> Self {
        Self { engine, values: Vec::new() }
    }

    /// The text that stands for `value`.
    pub(crate) fn bind(&mut self, value: impl Into<Data>) -> String {
        self.values.push(value.into());
        format!("{MARKER}{}{MARKER}", self.values.len() - 1)
    }

    /// As [`Self::bind`], with the value's own type. PostgreSQL would otherwise infer the column's,
    /// and drivers differ in what they then accept. SQLite's booleans are integers.
    pub(crate) fn typed(&mut self, value: impl Into<Data>) -> String {
        let value = value.into();
        let cast = match (self.engine, &value) {
            (Engine::Sqlite, Data::Bool(truth)) => return self.bind(i32::from(*truth)),
            (Engine::Sqlite | Engine::Spark, _) => "",
            (_, Data::Bool(_)) => "::boolean",
            (_, Data::Number(number)) if number.get().is_integer() => "::bigint",
            (_, Data::Number(_)) => "::float8",
            _ => "::text",
        };
        self.bind(value) + cast
    }

    /// The text that stands for a key: a literal if it needs no escaping in any engine, under any
    /// setting, and else a parameter.
    pub(crate) fn key(&mut self, key: &str) -> String {
        if is_plain(key) { format!("'{key}'") } else { self.bind(key) }
    }

    /// The clause of `marked`, with only the values that it uses. Placeholders are numbered from
    /// `first`, if the engine numbers them.
    pub(crate) fn finish(&self, marked: &str, first: Option<usize>) -> Clause {
        let sign = match (self.engine, first) {
            (Engine::Postgres, _) => Some('$'),
            (Engine::Sqlite, Some(_)) => Some('?'),
            _ => None,
        };
        let mut clause = Clause { sql: String::with_capacity(marked.len()), params: Vec::new() };
        let mut numbers = HashMap::new();
        let mut pieces = marked.split(MARKER);
        while let Some(text) = pieces.next() {
            clause.sql.push_str(text);
            let Some(value) = pieces.next().and_then(|index| self.values.get(index.parse::<usize>().ok()?))
            else {
                continue;
            };
            let mut add = || {
                clause.params.push(value.clone());
                first.unwrap_or(1) + clause.params.len() - 1
            };
            if let Some(sign) = sign {
                // Equal values share a placeholder, if they have the same type.
                let key = (value.to_string(), value.as_number().map(Number::is_integer));
                let number = *numbers.entry(key).or_insert_with(add);
                _ = write!(clause.sql, "{sign}{number}");
            } else {
                add();
                clause.sql.push('?');
            }
        }
        clause
    }
}

/// How many placeholders `marked` has.
pub(crate) fn count(marked: &str) -> usize {
    marked.matches(MARKER).count() / 2
}

/// Whether a key is only ASCII letters, digits, `_` and `-`.
pub(crate) fn is_plain(key: &str) -> bool {
    !key.is_empty() && key.bytes().all(|byte| byte.is_ascii_alphanumeric() || matches!(byte, b'_' | b'-'))
}
