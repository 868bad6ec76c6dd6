//! The expression language of [mdbase](https://github.com/callumalpass/mdbase-spec) v0.2, and the
//! formulas of [Obsidian Bases](https://help.obsidian.md/bases) as a [`Variant`] of it, for polyq.
//! Applications depend on the `polyq` crate, not on this one.

mod builtins;
mod diagnose;
mod grammar;
mod hints;
mod lower;
mod print;
#[cfg(test)]
mod reference;
mod suggest;
mod translate;
mod variant;

use polyq_ir::{Limits, Program, Result};
use polyq_syntax::{Bindings, Nesting, with_correction};

use crate::grammar::NESTING;
pub use crate::hints::hints;
use crate::lower::Lowering;
pub use crate::print::print;
pub use crate::translate::translate;
pub use crate::variant::Variant;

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
    Variant::Mdbase.parse(text, limits, Bindings::NONE)
}

impl Variant {
    /// As [`parse`], in this variant, with the parameters and functions of `bindings`.
    ///
    /// ```
    /// use polyq_expr::Variant;
    /// use polyq_syntax::Bindings;
    ///
    /// let program = Variant::Bases.parse("price.round(2)>=10", &Default::default(), Bindings::NONE)?;
    /// assert_eq!(Variant::Bases.print(&program)?, "price.round(2) >= 10");
    /// # Ok::<(), polyq_ir::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// As [`parse`].
    pub fn parse(self, text: &str, limits: &Limits, bindings: &Bindings) -> Result<Program> {
        let limit = limits.query_nesting.unwrap_or(NESTING);
        let lower = |text: &str| {
            Lowering::new(self, bindings).only(grammar::parse(text, self, limit)?, Nesting::new(limit))
        };
        with_correction(text, lower).map(|root| self.program(root))
    }
}
