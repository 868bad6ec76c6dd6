//! The expression language of [mdbase](https://github.com/callumalpass/mdbase-spec) v0.2, for
//! polyq. Applications depend on the `polyq` crate, not on this one.

mod diagnose;
mod functions;
mod grammar;
mod hints;
mod lower;
mod print;
#[cfg(test)]
mod reference;
mod suggest;
mod translate;

use polyq_ir::{Limits, Program, Result, Selection, Truthiness};
use polyq_syntax::{Nesting, with_correction};

pub use crate::hints::hints;
use crate::lower::Lowering;
pub use crate::print::print;
pub use crate::translate::translate;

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
/// assert_eq!(error.help(), Some("did you mean `.lower()`?\ntry `title.lower()`"));
/// ```
///
/// # Errors
///
/// `syntax`, `unknown-function`, `invalid-arity` or `limit-exceeded`.
pub fn parse(text: &str, limits: &Limits) -> Result<Program> {
    let limit = limits.query_nesting.unwrap_or(NESTING);
    let lower = |text: &str| Lowering::default().only(grammar::parse(text, limit)?, Nesting::new(limit));
    let root = with_correction(text, lower)?;
    Ok(Program::new(root, Selection::Records, Truthiness::ZeroIsFalse))
}
