//! How long and how deep a clause may be.

use polyq_translate::{Check, Predicate, Reason};

use crate::Engine;
use crate::json::{spark, sqlite};

/// SQLite's default limit, and one below that of some PostgreSQL drivers.
pub(crate) const MAX_PARAMS: usize = 32_766;

/// Each step of a path nests the SQL once more, and engines limit that.
const MAX_STEPS: usize = 128;

/// The same for tests of a list's items, each of which is a subquery or two.
const MAX_LISTS: usize = 2;

/// The size of a clause, to compare with [`MAX_PARAMS`]. Besides parameters, SQLite limits how often
/// a table is named, to twice as many. Spark has no limit, but plans in its driver's memory.
pub(crate) fn size(engine: Engine, sql: &str, params: usize) -> usize {
    match engine {
        Engine::Sqlite if sqlite::nests_too_deeply(sql) => MAX_PARAMS + 1,
        Engine::Sqlite => params.max(sql.matches("json_each(").count().div_ceil(2)),
        Engine::Postgres => params,
        Engine::Spark => params.max(spark::reads(sql)),
    }
}

/// Refuses a check that would nest too deeply. It lies within `lists` tests of items.
pub(crate) fn check_depth(check: &Check, lists: usize) -> Result<(), Reason> {
    match &check.test {
        _ if check.path.len() > MAX_STEPS => {
            Err(Reason::new(format!("a path of more than {MAX_STEPS} steps is too deep for the engine")))
        }
        Predicate::Item(_) | Predicate::ItselfOrItem(_) | Predicate::Contains { .. }
            if lists == MAX_LISTS =>
        {
            Err(Reason::new(format!(
                "looking into more than {MAX_LISTS} nested lists is too deep for the engine"
            )))
        }
        Predicate::Item(filter) => filter.conditions().try_for_each(|check| check_depth(check, lists + 1)),
        _ => Ok(()),
    }
}
