//! [JMESPath](https://jmespath.org/specification.html) for polyq, with the unquoted literals of
//! JEP-7. Applications depend on the `polyq` crate, not on this one.

mod diagnose;
mod functions;
mod grammar;
mod hints;
mod lower;
mod print;
mod translate;

use polyq_ir::syntax::{Nesting, too_deep};
use polyq_ir::{Limits, Ordered, Program, Result, Selection, Truthiness};

pub use crate::hints::hints;
use crate::lower::Lowering;
pub use crate::print::print;
pub use crate::translate::translate;

/// How many IR nodes one level of nesting may stack up, on average. Only a query that puts
/// nearly every operator into every pair of brackets needs more.
const NODES_PER_LEVEL: usize = 6;

/// Lowers a query to the IR. With `order_strings`, `<` and its kin also order two strings.
///
/// ```
/// use polyq_ir::{Code, Limits};
///
/// let limits = Limits::default();
/// assert!(polyq_jmespath::parse("people[?age > `20`].name", &limits, false).is_ok());
///
/// let error = polyq_jmespath::parse("people[?age > 20]", &limits, false).unwrap_err();
/// assert_eq!(error.code(), Code::Syntax);
/// ```
///
/// # Errors
///
/// `syntax`, `unknown-function`, `invalid-arity`, `invalid-type` for an `&` that is missing or out
/// of place, `invalid-value` for a slice whose step is 0, or `limit-exceeded`.
pub fn parse(text: &str, limits: &Limits, order_strings: bool) -> Result<Program> {
    let limit = limits.query_nesting.unwrap_or(Limits::QUERY_NESTING);
    let lowering = Lowering { ordered: if order_strings { Ordered::Scalars } else { Ordered::Numbers } };
    let lower = |text: &str| lowering.only(grammar::parse(text, limit)?, Nesting::new(limit));
    let root = lower(text).map_err(|mistake| mistake.into_error(text, lower))?;
    if root.depth() > limit.saturating_add(2).saturating_mul(NODES_PER_LEVEL) {
        return Err(too_deep(limit, root.span()));
    }
    Ok(Program::new(root, Selection::Items, Truthiness::ZeroIsTrue))
}
