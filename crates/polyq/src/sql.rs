use polyq_sql::Target;

use crate::{Query, Result, SqlClause, SqlEngine, TranslateOptions};

/// Translation into SQL.
impl Query {
    /// The `WHERE` clause that selects the rows whose record this query selects. The records are
    /// in the column `doc`.
    ///
    /// ```
    /// use polyq::{Dialect, Query, SqlEngine};
    ///
    /// let clause = Query::parse(Dialect::Expr, r#"role == "pilot""#)?.to_sql(SqlEngine::Postgres)?;
    /// assert_eq!(clause.sql(), r#"("doc" @> $1::text::jsonb AND "doc" IS NOT NULL)"#);
    /// assert_eq!(clause.params(), [r#"{"role":"pilot"}"#.into()]);
    /// # Ok::<(), polyq::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// `untranslatable`, with a label on each construct that the engine cannot express exactly.
    pub fn to_sql(&self, engine: SqlEngine) -> Result<SqlClause> {
        self.to_sql_with(engine, &TranslateOptions::default())
    }

    /// As [`Self::to_sql`], for another column or with more assumed of the records.
    ///
    /// ```
    /// use polyq::{Dialect, Query, SqlEngine, TranslateOptions};
    ///
    /// let options = TranslateOptions::default().column("payload");
    /// let clause = Query::parse(Dialect::Expr, "exists(due)")?.to_sql_with(SqlEngine::Spark, &options)?;
    /// assert_eq!(clause.sql(), "(try_variant_get(`payload`, '$.due') IS NOT NULL)");
    /// # Ok::<(), polyq::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// As [`Self::to_sql`], and `invalid-value` if no identifier can spell the column's name.
    pub fn to_sql_with(&self, engine: SqlEngine, options: &TranslateOptions) -> Result<SqlClause> {
        target(engine, options)?.clause(&self.0.program).map_err(|error| self.0.sources.attach(error))
    }

    /// The clause of the conjuncts that translate, and a query of the others, if there are any.
    /// The matches are the rows that the clause selects and that query then
    /// [`matches`](Self::matches). If no conjunct translates, the clause is `TRUE`.
    ///
    /// ```
    /// use polyq::{Dialect, Query, SqlEngine};
    ///
    /// let query = Query::parse(Dialect::Expr, "size > 3 && size % 2 == 0")?;
    /// let (clause, rest) = query.to_partial_sql(SqlEngine::Sqlite, &Default::default())?;
    /// assert_eq!(clause.params(), [3.into()]);
    /// assert_eq!(rest.unwrap().translate(Dialect::Expr)?, "size % 2 == 0");
    /// # Ok::<(), polyq::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// As [`Self::to_sql_with`], but `untranslatable` only for a query that is no test of single
    /// records: a JMESPath query that is not `[?...]`, or KQL that does not translate as a whole.
    pub fn to_partial_sql(
        &self,
        engine: SqlEngine,
        options: &TranslateOptions,
    ) -> Result<(SqlClause, Option<Self>)> {
        let parts = &self.0;
        let (clause, rest) =
            target(engine, options)?.split(&parts.program).map_err(|error| parts.sources.attach(error))?;
        let rest = rest.map(|rest| Self::assemble(rest, parts.options.clone(), parts.sources.clone(), None));
        Ok((clause, rest.transpose()?))
    }
}

fn target(engine: SqlEngine, options: &TranslateOptions) -> Result<Target> {
    Target::new(engine, options.column.as_deref().unwrap_or("doc"), options.fields)
}
