use polyq_core::Side;
use polyq_ir::{Expr, Selection, Span, Truthiness};

use crate::{Options, Query, Result};

impl Options {
    /// Makes an error of whatever would give null and a warning. A function or a formula that is
    /// not defined is then refused when the query is parsed.
    ///
    /// ```
    /// use polyq::{Code, Dialect, Options, Query};
    ///
    /// let strict = Options::default().strict(true);
    /// let unknown = Query::parse_with(Dialect::Expr, "!ext::blocked(user)", &strict);
    /// assert_eq!(unknown.unwrap_err().code(), Code::UnknownFunction);
    ///
    /// let query = Query::parse_with(Dialect::Expr, "!(age < 18)", &strict)?;
    /// assert_eq!(query.matches(&serde_json::json!({"age": "9"})).unwrap_err().code(), Code::InvalidType);
    /// # Ok::<(), polyq::Error>(())
    /// ```
    #[must_use]
    pub fn strict(mut self, strict: bool) -> Self {
        self.settings.set_strict(strict);
        self
    }
}

/// Combining queries, whatever their dialects.
///
/// Each side is taken as a [test of one record](Self::to_filter), and the result is such a test. So
/// where the sides select records of a list, `and`, `or` and `not` select their intersection, union
/// and complement.
///
/// The stricter of each limit holds. Each side keeps its own functions, formulas, clock, zone and
/// strictness, and sees nothing of the others'.
impl Query {
    /// The same query as a test of one record, so that [`matches`](Self::matches) means the same
    /// in every dialect. It holds of the records that this query selects from a list.
    ///
    /// ```
    /// use polyq::{Dialect, Query};
    ///
    /// for (dialect, text) in [
    ///     (Dialect::Expr, "status == 'open'"),
    ///     (Dialect::JmesPath, "[?status == 'open']"),
    ///     (Dialect::Kql, "top() > [status = open]"),
    /// ] {
    ///     let filter = Query::parse(dialect, text)?.to_filter()?;
    ///     assert!(filter.matches(&serde_json::json!({"status": "open"}))?);
    /// }
    /// # Ok::<(), polyq::Error>(())
    /// ```
    ///
    /// JMESPath that does not start from a list, such as `status == 'open'`, is a test already. A
    /// KQL selector holds of a record that it selects, or selects something in.
    ///
    /// # Errors
    ///
    /// `invalid-value` if the query needs the whole list or changes the records, as `[0]`,
    /// `[?a].name` and `top() > [] + []` do.
    pub fn to_filter(&self) -> Result<Self> {
        let parts = &self.0;
        if parts.program.selection() == Selection::Records {
            return Ok(self.clone());
        }
        Self::assemble(parts.filter_program()?, parts.options.clone(), parts.sources.clone(), None)
    }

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
    /// As [`Self::to_filter`], and `limit-exceeded` if the result nests too deeply.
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
    /// As [`Self::and`].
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
        let queries: Vec<_> = queries.into_iter().map(|Query(parts)| parts).collect();
        let sides = queries.iter().map(|parts| {
            let (settings, sources) = (parts.options.settings.clone(), parts.sources.clone());
            Ok(Side { program: parts.filter_program()?, settings, sources })
        });
        let Side { program, settings, sources } = Side::combine(&sides.collect::<Result<Vec<_>>>()?, join)?;
        let mut options =
            Options { settings, ..queries.first().map(|parts| parts.options.clone()).unwrap_or_default() };
        if let Some(parts) = queries.iter().find(|parts| parts.options.schema.is_some()) {
            (options.schema, options.subject) = (parts.options.schema.clone(), parts.options.subject);
        }
        Self::assemble(program, options, sources, None)
    }
}
