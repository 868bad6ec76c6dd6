//! Tests of a value inside a JSON column, which can have any type.

mod containment;
mod postgres;
mod scalars;
pub(crate) mod spark;
pub(crate) mod sqlite;

use polyq_translate::{Check, Lowered};

use crate::Engine;
use crate::params::Params;

/// `check` of the JSON value `root`, at which its path starts.
pub(crate) fn check(root: &str, check: &Check, params: &mut Params) -> Lowered<String> {
    match params.engine {
        Engine::Sqlite => sqlite::check(root, check, params),
        Engine::Postgres => match containment::check(root, check, params) {
            Some(indexable) => Ok(indexable),
            None => postgres::check(root, check, params),
        },
        Engine::Spark => spark::check(root, check, params),
    }
}
