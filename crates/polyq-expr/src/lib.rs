//! The expression language of [mdbase](https://github.com/callumalpass/mdbase-spec) v0.2, for
//! polyq. Applications depend on the `polyq` crate, not on this one.

mod functions;
mod grammar;
mod lower;
mod suggest;

use pest::Parser;
use pest::error::InputLocation;
use polyq_ir::syntax::{Nesting, check_brackets};
use polyq_ir::{Code, Error, Expr, Limits, Program, Result, Selection, Span, Truthiness};

use crate::grammar::{Grammar, QUOTES, Rule};
use crate::lower::Lowering;

/// The language's own nesting limit.
const NESTING: usize = 64;

/// Lowers an expression to the IR.
///
/// ```
/// use polyq_ir::{Code, Limits};
///
/// let limits = Limits::default();
/// assert!(polyq_expr::parse(r#"due < today() && tags.contains("urgent")"#, &limits).is_ok());
///
/// let error = polyq_expr::parse("title.lowr()", &limits).unwrap_err();
/// assert_eq!(error.code(), Code::UnknownFunction);
/// assert_eq!(error.help(), Some("did you mean `.lower()`?"));
/// ```
///
/// # Errors
///
/// `syntax`, `unknown-function`, `invalid-arity` or `limit-exceeded`.
pub fn parse(text: &str, limits: &Limits) -> Result<Program> {
    let limit = limits.query_nesting.unwrap_or(NESTING);
    check_brackets(text, QUOTES, limit)?;
    let mut pairs = Grammar::parse(Rule::query, text).map_err(|error| {
        let (InputLocation::Pos(at) | InputLocation::Span((at, _))) = error.location;
        Error::new(Code::Syntax, "the query is malformed").with_label(at..at, "here")
    })?;
    let root = match pairs.next() {
        Some(expression) => Lowering::new(text).expression(expression, Nesting::new(limit))?,
        None => Expr::current(Span::default()),
    };
    Ok(Program::new(root, Selection::Records, Truthiness::ZeroIsFalse))
}
