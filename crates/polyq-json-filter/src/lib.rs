//! JSON filter documents, for polyq: `{"age": {"$gt": 20}}`.
//!
//! This crate turns such a filter into polyq's IR, and back. Applications depend on the `polyq`
//! crate, which also runs it.

mod diagnose;
mod grammar;
mod hints;
mod json;
mod key;
mod lower;
mod print;
mod read;
mod string;
mod translate;

use polyq_ir::{Error, Limits, Program, Result};
use polyq_syntax::{Bindings, check_brackets, with_correction};

pub use crate::translate::translate;

/// Parses a filter.
///
/// ```
/// use polyq_ir::Limits;
///
/// let short = polyq_json_filter::parse(r#"{"id": [1, 2]}"#, &Limits::default())?;
/// let long = polyq_json_filter::parse(r#"{"$and": [{"id": {"$in": [1, 2]}}]}"#, &Limits::default())?;
/// assert_eq!(short, long);
/// # Ok::<(), polyq_ir::Error>(())
/// ```
///
/// # Errors
///
/// `syntax` if the text is not JSON or not a filter, and `limit-exceeded` if its lists and
/// objects nest past the limit.
pub fn parse(text: &str, limits: &Limits) -> Result<Program> {
    parse_with(text, limits, Bindings::NONE)
}

/// As [`parse`], where `{"$param": "name"}` in place of a value stands for a parameter in `bindings`.
///
/// # Errors
///
/// As [`parse`]. An unbound parameter is a `syntax` error, and `$in` with one that is no list is
/// `invalid-type`.
pub fn parse_with(text: &str, limits: &Limits, bindings: &Bindings) -> Result<Program> {
    let lower = |text: &str| {
        check_brackets(text, b"\"", limits.query_nesting.unwrap_or(Limits::QUERY_NESTING))?;
        lower::program(text, bindings)
    };
    with_correction(text, lower)
}

/// Warnings about likely mistakes in `program`, which was parsed from `text`.
///
/// ```
/// let text = r#"{"age": {"$gt": "20"}}"#;
/// let program = polyq_json_filter::parse(text, &Default::default())?;
/// let hints = polyq_json_filter::hints(text, &program);
/// assert_eq!(hints[0].help(), Some("to compare numbers, leave out the quotes: `20`"));
/// # Ok::<(), polyq_ir::Error>(())
/// ```
pub fn hints(text: &str, program: &Program) -> Vec<Error> {
    hints::all(text, program)
}

/// Writes a program as a tidy filter that parses to an equal program.
///
/// ```
/// let text = r#"{"$and":[{"age":{">=":18}},{"age":{"<":65}},{"role":{"$is":"pilot"}}]}"#;
/// let program = polyq_json_filter::parse(text, &Default::default())?;
/// assert_eq!(polyq_json_filter::print(&program)?, r#"{"age": {"$gte": 18, "$lt": 65}, "role": "pilot"}"#);
/// # Ok::<(), polyq_ir::Error>(())
/// ```
///
/// # Errors
///
/// `untranslatable` if the program is not one that [`parse`] makes.
pub fn print(program: &Program) -> Result<String> {
    print::program(program)
}
