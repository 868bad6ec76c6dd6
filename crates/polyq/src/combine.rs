use std::collections::BTreeMap;

use polyq_ir::{Expr, Span, Truthiness};

use crate::{Code, Error, Options, Program, Query, Result};

/// Combining the tests of queries, whatever their dialects.
///
/// The result is a filter: it holds of a record as [`matches`](Self::matches) says, and selects
/// the records that pass. It has the first query's limits.
impl Query {
    /// The filter that holds where both do.
    ///
    /// ```
    /// use polyq::{Dialect, Query};
    ///
    /// let tenant = Query::parse(Dialect::JsonFilter, r#"{"tenant": 7}"#)?;
    /// let wanted = Query::parse(Dialect::Expr, "size > 3")?;
    /// let query = tenant.and(&wanted.not()?)?;
    /// assert!(query.matches(&serde_json::json!({"tenant": 7, "size": 2}))?);
    /// # Ok::<(), polyq::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// `limit-exceeded` if the result nests too deeply, and `invalid-value` if the two use
    /// different formulas of one name.
    pub fn and(&self, other: &Self) -> Result<Self> {
        Self::all([self, other])
    }

    /// The filter that holds where either does.
    ///
    /// # Errors
    ///
    /// As [`Self::and`].
    pub fn or(&self, other: &Self) -> Result<Self> {
        Self::any([self, other])
    }

    /// The filter that holds where this does not.
    ///
    /// # Errors
    ///
    /// `limit-exceeded` if the result nests too deeply.
    pub fn not(&self) -> Result<Self> {
        Self::combine([self], |tests, truthiness, span| {
            Expr::not(Expr::and(tests, truthiness, span), truthiness, span)
        })
    }

    /// The filter that holds where all do. For many queries it is faster than repeated
    /// [`and`](Self::and), each of which compiles the whole.
    ///
    /// # Errors
    ///
    /// As [`Self::and`].
    pub fn all<'q>(queries: impl IntoIterator<Item = &'q Self>) -> Result<Self> {
        Self::combine(queries, Expr::and)
    }

    /// The filter that holds where any does.
    ///
    /// # Errors
    ///
    /// As [`Self::and`].
    pub fn any<'q>(queries: impl IntoIterator<Item = &'q Self>) -> Result<Self> {
        Self::combine(queries, Expr::or)
    }

    fn combine<'q>(
        queries: impl IntoIterator<Item = &'q Self>,
        join: fn(Vec<Expr>, Truthiness, Span) -> Expr,
    ) -> Result<Self> {
        let (mut tests, mut formulas) = (Vec::new(), BTreeMap::new());
        let (mut options, mut sources) = (None::<Options>, polyq_core::Sources::default());
        for Query(parts) in queries {
            options
                .get_or_insert_with(|| parts.options.clone())
                .settings
                .complete_from(&parts.options.settings);
            let program = match sources.append(&parts.sources) {
                0 => parts.program.clone(),
                offset => parts.program.rewritten(|kind, span| Expr::new(kind, span.shifted(offset))),
            };
            tests.push(program.root().clone().into_boolean(program.truthiness()));
            for (name, body) in program.formulas() {
                if formulas.insert(name.clone(), body.clone()).is_some_and(|known| known != *body) {
                    return Err(Error::new(
                        Code::InvalidValue,
                        format!("the queries define the formula `{name}` differently"),
                    )
                    .with_help("rename one of the two"));
                }
            }
        }
        let span = tests.first().map(Expr::span).unwrap_or_default();
        let program = Program::filter(join(tests, Truthiness::default(), span)).with_formulas(formulas)?;
        Self::assemble(program, options.unwrap_or_default(), sources, None)
    }
}
