//! Says what is wrong with a query that the grammar refuses.

use pest::error::{Error, InputLocation};
use polyq_ir::Mistake;

use crate::grammar::Rule;

pub(crate) fn failure(_: &str, error: &Error<Rule>) -> Mistake {
    let (InputLocation::Pos(at) | InputLocation::Span((at, _))) = error.location;
    Mistake::new(at..at, "the query is malformed", "here")
}
