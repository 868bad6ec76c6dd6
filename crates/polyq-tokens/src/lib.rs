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

use polyq_ir::{Error, Limits, Program, Result};
use polyq_syntax::{Bindings, check_brackets, with_reviewed_correction};

use crate::keys::Keys;
pub use crate::translate::translate;

/// What a caller may add to the notation.
///
/// ```
/// let keys = [("hue".to_owned(), vec!["name".to_owned(), "colorFamily".to_owned()])];
/// let options = polyq_tokens::Options::default().keys(&keys);
/// assert!(polyq_tokens::parse("hue=blue,state!=hover", &Default::default(), &options).is_ok());
/// ```
#[derive(Clone, Debug, Default)]
pub struct Options<'a> {
    keys: &'a [(String, Vec<String>)],
}

impl<'a> Options<'a> {
    /// Sets the keys beyond the nine standard ones: each is a name, and the members that lead from
    /// a token to its field. The last definition of a name counts, also over a standard key.
    #[must_use]
    pub fn keys(mut self, keys: &'a [(String, Vec<String>)]) -> Self {
        self.keys = keys;
        self
    }
}

/// Parses a filter.
///
/// ```
/// let (limits, options) = Default::default();
/// assert!(polyq_tokens::parse("component=button,state!=hover", &limits, &options).is_ok());
///
/// let error = polyq_tokens::parse("hue=blue", &limits, &options).unwrap_err();
/// assert_eq!(error.message(), "unknown key `hue`");
/// ```
///
/// # Errors
///
/// `syntax` if the filter is malformed or has an unknown key. Brackets are always an error:
/// `limit-exceeded` if they nest past the limit, as in every dialect. `invalid-value` if a key
/// in `options` is not one that a filter can spell.
pub fn parse(text: &str, limits: &Limits, options: &Options<'_>) -> Result<Program> {
    parse_with(text, limits, options, Bindings::NONE)
}

/// As [`parse`], where `$name` in place of a value stands for a parameter in `bindings`.
///
/// # Errors
///
/// As [`parse`]. An unbound parameter is a `syntax` error.
pub fn parse_with(
    text: &str,
    limits: &Limits,
    options: &Options<'_>,
    bindings: &Bindings,
) -> Result<Program> {
    check_brackets(text, &[], limits.query_nesting.unwrap_or(Limits::QUERY_NESTING))?;
    let keys = Keys::new(options.keys)?;
    let lower = |text: &str| lower::filter(text, keys, bindings);
    with_reviewed_correction(text, lower, |text, program| hints(text, program).pop().map(Into::into))
}

/// Warnings about likely mistakes in `program`, which was parsed from `text`.
///
/// ```
/// let text = "scale=mobile,scale=desktop";
/// let program = polyq_tokens::parse(text, &Default::default(), &Default::default())?;
/// let hints = polyq_tokens::hints(text, &program);
/// assert_eq!(hints[0].help(), Some("to accept either, write `scale=mobile|scale=desktop`"));
/// # Ok::<(), polyq_ir::Error>(())
/// ```
pub fn hints(text: &str, program: &Program) -> Vec<Error> {
    hints::all(text, program)
}

/// Writes a program as a tidy filter that parses, with the same `options`, to an equal program.
///
/// ```
/// let (limits, options) = Default::default();
/// let program = polyq_tokens::parse(" state = hover | property != **-color ", &limits, &options)?;
/// assert_eq!(polyq_tokens::print(&program, &options)?, "state=hover|property!=*-color");
/// # Ok::<(), polyq_ir::Error>(())
/// ```
///
/// # Errors
///
/// `untranslatable` if the program is not one that [`parse`] makes, and `invalid-value` as there.
pub fn print(program: &Program, options: &Options<'_>) -> Result<String> {
    print::filter(program, Keys::new(options.keys)?)
}
