//! The design-token filter notation, for polyq: `component=button,state!=hover`.
//!
//! This crate turns such a filter into polyq's IR, and back. Applications depend on the `polyq`
//! crate, which also runs it.

mod diagnose;
mod grammar;
mod hints;
mod keys;
mod lower;
mod print;
mod translate;

use polyq_ir::{Error, Limits, Program, Result, syntax};

use crate::keys::Keys;
pub use crate::translate::translate;

/// Parses a filter.
///
/// `keys` adds to the nine standard keys: each is a name, and the members that lead from a token
/// to its field. The last definition of a name counts, also over a standard key.
///
/// ```
/// use polyq_ir::Limits;
///
/// let keys = [("hue".to_owned(), vec!["name".to_owned(), "colorFamily".to_owned()])];
/// assert!(polyq_tokens::parse("hue=blue,state!=hover", &Limits::default(), &keys).is_ok());
///
/// let error = polyq_tokens::parse("hue=blue", &Limits::default(), &[]).unwrap_err();
/// assert_eq!(error.message(), "unknown key `hue`");
/// ```
///
/// # Errors
///
/// `syntax` if the filter is malformed or has an unknown key. Brackets are always an error:
/// `limit-exceeded` if they nest past the limit, as in every dialect. `invalid-value` if a name
/// in `keys` is not one that a filter can spell.
pub fn parse(text: &str, limits: &Limits, keys: &[(String, Vec<String>)]) -> Result<Program> {
    syntax::check_brackets(text, &[], limits.query_nesting.unwrap_or(Limits::QUERY_NESTING))?;
    let keys = Keys::new(keys)?;
    let lower = |text: &str| lower::filter(text, keys);
    lower(text).map_err(|mistake| mistake.into_error(text, lower))
}

/// Warnings about likely mistakes in `program`, which was parsed from `text`.
///
/// ```
/// let text = "scale=mobile,scale=desktop";
/// let program = polyq_tokens::parse(text, &Default::default(), &[])?;
/// let hints = polyq_tokens::hints(text, &program);
/// assert_eq!(hints[0].help(), Some("to accept either, write `scale=mobile|scale=desktop`"));
/// # Ok::<(), polyq_ir::Error>(())
/// ```
pub fn hints(text: &str, program: &Program) -> Vec<Error> {
    hints::all(text, program)
}

/// Writes a program as a tidy filter that parses, with the same `keys`, to an equal program.
///
/// ```
/// let program = polyq_tokens::parse(" state = hover | property != **-color ", &Default::default(), &[])?;
/// assert_eq!(polyq_tokens::print(&program, &[])?, "state=hover|property!=*-color");
/// # Ok::<(), polyq_ir::Error>(())
/// ```
///
/// # Errors
///
/// `untranslatable` if the program is not one that [`parse`] makes, and `invalid-value` as there.
pub fn print(program: &Program, keys: &[(String, Vec<String>)]) -> Result<String> {
    print::filter(program, Keys::new(keys)?)
}
