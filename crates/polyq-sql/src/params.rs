//! Bound values. While a clause is put together its text holds markers, so that a fragment can be
//! repeated, reordered or dropped. They become the engine's placeholders at the end.

use std::collections::HashMap;
use std::fmt::Write;

use polyq_ir::Data;

use crate::{Clause, Engine};

/// Stands on both sides of a value's number. Nothing else in a clause can be this character.
const MARKER: char = '\0';

#[derive(Default)]
pub(crate) struct Params(Vec<Data>);

impl Params {
    /// The text that stands for `value`.
    pub(crate) fn bind(&mut self, value: impl Into<Data>) -> String {
        self.0.push(value.into());
        format!("{MARKER}{}{MARKER}", self.0.len() - 1)
    }

    /// The text that stands for a key: a literal if it needs no escaping in any engine, under any
    /// setting, and else a parameter.
    pub(crate) fn key(&mut self, key: &str) -> String {
        if is_plain(key) { format!("'{key}'") } else { self.bind(key) }
    }

    /// The clause of `marked`, with only the values that it uses.
    pub(crate) fn finish(&self, marked: &str, engine: Engine) -> Clause {
        let mut clause = Clause { sql: String::with_capacity(marked.len()), params: Vec::new() };
        let mut numbers = HashMap::new();
        let mut pieces = marked.split(MARKER);
        while let Some(text) = pieces.next() {
            clause.sql.push_str(text);
            let Some(value) = pieces.next().and_then(|index| self.0.get(index.parse::<usize>().ok()?)) else {
                continue;
            };
            if engine == Engine::Postgres {
                let number = numbers.entry(value.as_str()).or_insert_with(|| {
                    clause.params.push(value.clone());
                    clause.params.len()
                });
                _ = write!(clause.sql, "${number}");
            } else {
                clause.params.push(value.clone());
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
