use polyq_ir::Schema;
use polyq_sql::Target;

use crate::schema::Subject;
use crate::translate::Evaluation;
use crate::{Query, Result, SqlClause, SqlEngine, TranslateOptions};

/// The part of [`TranslateOptions`] that describes a SQL table.
#[derive(Clone, Debug, Default)]
pub(crate) struct Table {
    name: Option<String>,
    column: Option<String>,
    schema: Option<Schema>,
    first_placeholder: Option<usize>,
}

/// Where SQL finds the records.
impl TranslateOptions {
    /// Names the JSON column. The name is quoted as one identifier.
    ///
    /// Without a schema it holds the whole record, and is `doc` by default. With one, it holds the
    /// fields that have no column of their own.
    #[must_use]
    pub fn column(mut self, name: impl Into<String>) -> Self {
        self.sql.column = Some(name.into());
        self
    }

    /// Qualifies the JSON column, and each column of the schema that is not qualified already, with
    /// a table or its alias. Dots in `name` separate its parts, and each part is quoted.
    #[must_use]
    pub fn table(mut self, name: impl Into<String>) -> Self {
        self.sql.name = Some(name.into());
        self
    }

    /// Gives the types and columns of the table, in place of the schema that the query was parsed
    /// with. It can have fields that callers may not read, such as the one a tenant's filter tests.
    ///
    /// ```
    /// use polyq::{Dialect, Query, SqlEngine, TranslateOptions};
    ///
    /// let schema = r#"{"fields": {"priority": {"type": "integer", "nullable": false}}}"#.parse()?;
    /// let options = TranslateOptions::default().schema(schema).table("t").first_placeholder(3);
    /// let clause = Query::parse(Dialect::Expr, "priority > 2 * 5")?.to_sql_with(SqlEngine::Postgres, &options)?;
    /// assert_eq!(clause.sql(), r#"("t"."priority" > $3::bigint)"#);
    /// assert_eq!(clause.params(), [10.into()]);
    /// # Ok::<(), polyq::Error>(())
    /// ```
    #[must_use]
    pub fn schema(mut self, schema: Schema) -> Self {
        self.sql.schema = Some(schema);
        self
    }

    /// Numbers the placeholders from `number` on, for a statement that has parameters of its own:
    /// `$3` for PostgreSQL and `?3` for SQLite. Spark's `?` has no number, and binds by position.
    #[must_use]
    pub fn first_placeholder(mut self, number: usize) -> Self {
        self.sql.first_placeholder = Some(number);
        self
    }
}

/// Translation into SQL.
impl Query {
    /// The `WHERE` clause that selects the rows whose record this query selects. The records are
    /// in the typed columns of the query's schema, or without one in the JSON column `doc`.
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

    /// As [`Self::to_sql`], for other columns or with more assumed of the records.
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
    /// As [`Self::to_sql`], and `invalid-value` if no identifier can spell a name in `options`, or no
    /// placeholder has its number.
    pub fn to_sql_with(&self, engine: SqlEngine, options: &TranslateOptions) -> Result<SqlClause> {
        self.target(engine, options)?
            .clause(self.0.translatable())
            .map_err(|error| self.0.sources.attach(error))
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
        let (clause, rest) = self
            .target(engine, options)?
            .split(parts.translatable())
            .map_err(|error| parts.sources.attach(error))?;
        let rest = rest.map(|rest| Self::assemble(rest, parts.options.clone(), parts.sources.clone(), None));
        Ok((clause, rest.transpose()?))
    }

    /// What follows `ORDER BY` to sort by this query, which is one field of the schema. Strings sort
    /// by code point and dates by instant, and missing values come last in both directions.
    ///
    /// ```
    /// use polyq::{Dialect, Options, Query, SqlEngine};
    ///
    /// let options = Options::default().schema(r#"{"fields": {"name": {"type": "string"}}}"#.parse()?);
    /// let key = Query::parse_with(Dialect::Expr, "name", &options)?;
    /// let terms = key.to_sql_order(SqlEngine::Postgres, true, &Default::default())?;
    /// assert_eq!(terms, r#""name" COLLATE "C" DESC NULLS LAST"#);
    /// # Ok::<(), polyq::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// As [`Self::to_sql_with`]. It is `untranslatable` unless the schema gives the field a scalar type.
    pub fn to_sql_order(
        &self,
        engine: SqlEngine,
        descending: bool,
        options: &TranslateOptions,
    ) -> Result<String> {
        let terms = self.target(engine, options)?.order_by(self.0.written(), descending);
        terms.map_err(|error| self.0.sources.attach(error))
    }

    fn target(&self, engine: SqlEngine, options: &TranslateOptions) -> Result<Target> {
        let (table, own) = (&options.sql, &self.0.options);
        let schema =
            table.schema.clone().or_else(|| own.schema.clone().filter(|_| own.subject == Subject::Records));
        let column = table.column.as_deref().or(schema.is_none().then_some("doc"));
        let mut target = Target::with_columns(engine, schema, column, options.fields)?;
        if let Some(name) = &table.name {
            target = target.table(name)?;
        }
        if let Some(number) = table.first_placeholder {
            target = target.first_placeholder(number)?;
        }
        Ok(target.constants(Evaluation::new(&own.settings)))
    }
}
