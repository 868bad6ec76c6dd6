//! The KDL Query Language, for polyq: `package >> dependencies[platform] > []`.
//!
//! This crate turns such a query into polyq's IR, and back. Applications depend on the `polyq`
//! crate, which also runs it.

mod diagnose;
mod grammar;
mod guard;
mod hints;
mod lower;
mod matcher;
mod number;
mod print;
mod string;
mod translate;

use polyq_ir::{Error, Limits, Program, Result};
use polyq_syntax::{Bindings, with_reviewed_correction};

pub use crate::translate::translate;

/// Parses a query.
///
/// ```
/// use polyq_ir::Limits;
///
/// let short = polyq_kql::parse("server[port = 0x50]", &Limits::default())?;
/// let long = polyq_kql::parse("[name() = server][prop(port) = 80]", &Limits::default())?;
/// assert_eq!(short, long);
/// # Ok::<(), polyq_ir::Error>(())
/// ```
///
/// # Errors
///
/// `syntax` if the query is malformed. `limit-exceeded` if its brackets or comments nest past the
/// limit, or if a number that is not decimal is wider than 65,536 bits.
pub fn parse(text: &str, limits: &Limits) -> Result<Program> {
    parse_with(text, limits, Bindings::NONE)
}

/// As [`parse`], where a bare `$name` after an operator stands for a parameter in `bindings`. If
/// that name is not bound, it is the string that KDL reads there.
///
/// # Errors
///
/// As [`parse`].
pub fn parse_with(text: &str, limits: &Limits, bindings: &Bindings) -> Result<Program> {
    let lower = |text: &str| {
        guard::check(text, limits.query_nesting.unwrap_or(Limits::QUERY_NESTING))?;
        lower::query(text, bindings)
    };
    with_reviewed_correction(text, lower, |text, program| hints(text, program).pop().map(Into::into))
}

/// Warnings about likely mistakes in `program`, which was parsed from `text`.
///
/// ```
/// let text = "server > *";
/// let program = polyq_kql::parse(text, &Default::default())?;
/// let hints = polyq_kql::hints(text, &program);
/// assert_eq!(hints[0].message(), "this looks for a node whose name is `*`");
/// # Ok::<(), polyq_ir::Error>(())
/// ```
pub fn hints(text: &str, program: &Program) -> Vec<Error> {
    hints::all(text, program)
}

/// Writes a program as a tidy query that parses to an equal program.
///
/// ```
/// let program = polyq_kql::parse(r#"top()>"server"[prop(port)>=1_024]"#, &Default::default())?;
/// assert_eq!(polyq_kql::print(&program)?, "top() > server[port >= 1024]");
/// # Ok::<(), polyq_ir::Error>(())
/// ```
///
/// # Errors
///
/// `untranslatable` if the program is not one that [`parse`] makes.
pub fn print(program: &Program) -> Result<String> {
    print::query(program)
}
