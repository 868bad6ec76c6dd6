//! What must hold of any query and any document. Each function panics if it does not.

mod documents;
mod queries;
mod scans;

pub use documents::{compressed, document, json, kdl, note, relaxed_json};
pub use queries::{query, regex};

use miette::{GraphicalReportHandler, GraphicalTheme};
use polyq::{Dialect, Error, Limits, Options, Query};

/// Limits under which one input takes milliseconds.
fn limits() -> Limits {
    let mut limits = Limits::default();
    (limits.steps, limits.value_bytes, limits.regex_backtracking) = (50_000, 1 << 20, 10_000);
    limits
}

fn parse(dialect: Dialect, text: &str) -> polyq::Result<Query> {
    Query::parse_with(dialect, text, &Options::default().limits(limits()).timezone("UTC")?)
}

/// Any problem can be drawn, and is safe on a terminal.
fn draw(problem: &Error) {
    let mut drawn = String::new();
    GraphicalReportHandler::new_themed(GraphicalTheme::none()).render_report(&mut drawn, problem).unwrap();
    assert!(!drawn.contains(|c: char| c.is_control() && !matches!(c, '\n' | '\t')), "{drawn:?}");
}
