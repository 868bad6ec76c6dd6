//! [JMESPath](https://jmespath.org/specification.html) for polyq, with the unquoted literals of
//! JEP-7. Applications depend on the `polyq` crate, not on this one.

mod diagnose;
mod functions;
mod grammar;
mod hints;
mod lower;
mod print;
mod translate;

use polyq_ir::text::too_deep;
use polyq_ir::{Limits, Ordered, Program, Result, Selection, Truthiness};
use polyq_syntax::{Nesting, with_correction};

pub use crate::hints::hints;
use crate::lower::Lowering;
pub use crate::print::print;
pub use crate::translate::translate;

/// How many IR nodes one level of nesting may stack up, on average. Only a query that puts
/// nearly every operator into every pair of brackets needs more.
const NODES_PER_LEVEL: usize = 6;

/// What a caller may opt into beyond the specification.
///
/// ```
/// use polyq_jmespath::{Options, parse};
///
/// let (limits, plain) = (Default::default(), Options::default());
/// let ordering = Options::default().order_strings(true);
/// assert_ne!(parse("a < b", &limits, &ordering)?, parse("a < b", &limits, &plain)?);
/// # Ok::<(), polyq_ir::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Options {
    order_strings: bool,
}

impl Options {
    /// Makes `<` and its kin order two strings, where the specification gives null.
    #[must_use]
    pub fn order_strings(mut self, order: bool) -> Self {
        self.order_strings = order;
        self
    }
}

/// Lowers a query to the IR.
///
/// ```
/// use polyq_ir::{Code, Limits};
///
/// let (limits, options) = (Limits::default(), Default::default());
/// assert!(polyq_jmespath::parse("people[?age > `20`].name", &limits, &options).is_ok());
///
/// let error = polyq_jmespath::parse("people[?age > 20]", &limits, &options).unwrap_err();
/// assert_eq!(error.code(), Code::Syntax);
/// ```
///
/// # Errors
///
/// `syntax`, `unknown-function`, `invalid-arity`, `invalid-type` for an `&` that is missing or out
/// of place, `invalid-value` for a slice whose step is 0, or `limit-exceeded`.
pub fn parse(text: &str, limits: &Limits, options: &Options) -> Result<Program> {
    let limit = limits.query_nesting.unwrap_or(Limits::QUERY_NESTING);
    let lowering =
        Lowering { ordered: if options.order_strings { Ordered::Scalars } else { Ordered::Numbers } };
    let lower = |text: &str| lowering.only(grammar::parse(text, limit)?, Nesting::new(limit));
    let root = with_correction(text, lower)?;
    if root.depth() > limit.saturating_add(2).saturating_mul(NODES_PER_LEVEL) {
        return Err(too_deep(limit, root.span()));
    }
    Ok(Program::new(root, Selection::Items, Truthiness::ZeroIsTrue))
}
