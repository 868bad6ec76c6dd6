//! [JMESPath](https://jmespath.org/specification.html) for polyq, with the unquoted literals of
//! JEP-7, and its [variants](Variant). Applications depend on the `polyq` crate, not on this one.

mod diagnose;
mod functions;
mod grammar;
mod hints;
mod lower;
mod operators;
mod portability;
mod print;
mod steps;
mod translate;
mod variant;

use polyq_ir::text::too_deep;
use polyq_ir::{Error, Fields, Limits, Ordered, Program, Result, Selection, Truthiness};
use polyq_syntax::{Bindings, Mistake, with_reviewed_correction};

use crate::lower::{Reading, lower};
use crate::print::Purpose;
use crate::steps::Reach;
pub use crate::variant::Variant;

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
    Variant::Standard.parse(text, limits, options, Bindings::NONE)
}

/// Finds likely mistakes in `program`, which was parsed from `text`.
///
/// ```
/// let text = r#"people[?name == "Bob"]"#;
/// let program = polyq_jmespath::parse(text, &Default::default(), &Default::default())?;
/// let hints = polyq_jmespath::hints(text, &program);
/// assert_eq!(hints[0].message(), "this reads the field `Bob`");
/// # Ok::<(), polyq_ir::Error>(())
/// ```
pub fn hints(text: &str, program: &Program) -> Vec<Error> {
    Variant::Standard.hints(text, program)
}

/// Writes a program as tidy JMESPath that parses to an equal program.
///
/// ```
/// let text = r#"(people)[?(!(city==`Oslo`))]."name""#;
/// let program = polyq_jmespath::parse(text, &Default::default(), &Default::default())?;
/// assert_eq!(polyq_jmespath::print(&program)?, "people[?city != 'Oslo'].name");
/// # Ok::<(), polyq_ir::Error>(())
/// ```
///
/// # Errors
///
/// `untranslatable`, at the first node that [`parse`] could not have made.
pub fn print(program: &Program) -> Result<String> {
    Variant::Standard.print(program)
}

/// Writes a filter expression that selects, from a list, the records that `program` selects.
///
/// ```
/// use polyq_ir::{Expr, Fields, Glob, Kind, Program, Span, Step};
///
/// let value = Expr::path(vec![Step::key("name")], Span::default());
/// let program = Program::filter(Expr::new(Kind::Like { value, pattern: Glob::prefix("Ad") }, Span::default()));
/// let filter = polyq_jmespath::translate(&program, Fields::Any)?;
/// assert_eq!(filter, "[?type(name) == 'string' && starts_with(name, 'Ad')]");
/// # Ok::<(), polyq_ir::Error>(())
/// ```
///
/// # Errors
///
/// `untranslatable`, with a label on each construct that JMESPath cannot express.
pub fn translate(program: &Program, fields: Fields) -> Result<String> {
    Variant::Standard.translate(program, fields)
}

impl Variant {
    /// As [`parse`], in this variant, with the parameters and functions in `bindings`.
    ///
    /// ```
    /// use polyq_jmespath::Variant;
    ///
    /// let (limits, options, bindings) = Default::default();
    /// assert!(Variant::Community.parse("price * count", &limits, &options, &bindings).is_ok());
    /// ```
    ///
    /// # Errors
    ///
    /// As [`parse`]. An unbound `$name` is `undefined-variable` in JMESPath Community, and `syntax` elsewhere.
    pub fn parse(
        self,
        text: &str,
        limits: &Limits,
        options: &Options,
        bindings: &Bindings,
    ) -> Result<Program> {
        let limit = limits.query_nesting.unwrap_or(Limits::QUERY_NESTING);
        let ordered =
            if options.order_strings || self == Self::Py { Ordered::Scalars } else { Ordered::Numbers };
        let reading = Reading { variant: self, reach: Reach::of(self), ordered, bindings: Some(bindings) };
        let review = |text: &str, root: &_| hints::all(text, root).pop();
        let root = with_reviewed_correction(text, |text| lower(text, reading, limit), review)?;
        if root.depth() > limit.saturating_add(2).saturating_mul(NODES_PER_LEVEL) {
            return Err(too_deep(limit, root.span()));
        }
        Ok(Program::new(root, Selection::Items, Truthiness::ZeroIsTrue))
    }

    /// As [`hints()`], for a query of this variant.
    pub fn hints(self, text: &str, program: &Program) -> Vec<Error> {
        let mut hints = Vec::from_iter(hints::all(text, program.root()).into_iter().map(Mistake::into_error));
        if self == Self::Standard {
            hints.extend(portability::warning(text));
        }
        hints.sort_by_key(Error::span);
        hints
    }

    /// As [`print()`], in this variant.
    ///
    /// # Errors
    ///
    /// As [`print()`].
    pub fn print(self, program: &Program) -> Result<String> {
        print::print(program, self, Purpose::Format)
    }

    /// As [`translate()`], to this variant. A query of another variant need not be a filter.
    ///
    /// # Errors
    ///
    /// As [`translate()`].
    pub fn translate(self, program: &Program, fields: Fields) -> Result<String> {
        translate::translate(program, fields, self)
    }
}
