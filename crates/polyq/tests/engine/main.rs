//! The evaluator, through the library's public interface.

mod allocations;
mod budget;
mod combining;
mod dialects;
mod elements;
mod generate;
mod host;
mod limits;
mod options;
mod plain_walk;
mod plan;
mod released;
mod robustness;
mod sides;
mod stored;
mod trees;

use polyq::{Code, Dialect, Options, Query};

fn parse(dialect: Dialect, text: &str) -> Query {
    Query::parse(dialect, text).unwrap_or_else(|error| panic!("{text}: {error}"))
}

/// What `eval` prints, or the code that parsing or evaluating fails with.
fn outcome(
    dialect: Dialect,
    text: &str,
    options: &Options,
    document: &serde_json::Value,
) -> Result<String, Code> {
    let value = Query::parse_with(dialect, text, options).and_then(|query| query.eval(document));
    value.map(|value| value.to_string()).map_err(|error| error.code())
}
