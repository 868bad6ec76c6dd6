use std::fmt;
use std::sync::{Arc, OnceLock};

use polyq_core::{Plan, Sources};

use crate::schema::{Enforcement, enforce};
use crate::serialized::Wanted;
use crate::{Dialect, Document, Error, Options, Program, Result, Run, Value};

/// A parsed query, ready to run on any document. It is `Send` and `Sync`, and cheap to clone.
///
/// | | [`matches`](Self::matches) | [`select`](Self::select) | [`eval`](Self::eval) |
/// |---|---|---|---|
/// | `tokens`, `json-filter` | the test | the records that pass | the test, a boolean |
/// | `expr`, `bases` | the value is truthy | the records that pass | the value |
/// | `jmespath` and its variants | the value is truthy | a list's items, nothing for null, else the value | the value |
/// | `kql` | something is selected | the selected elements | those, as a list |
///
/// [`to_filter`](Self::to_filter) makes `matches` a test of one record in every dialect.
#[derive(Clone)]
pub struct Query(pub(crate) Arc<Parts>);

pub(crate) struct Parts {
    /// What runs. Under a schema it is held to that schema.
    pub(crate) program: Program,
    pub(crate) options: Options,
    pub(crate) sources: Sources,
    /// `None` unless it was parsed from one text.
    pub(crate) dialect: Option<Dialect>,
    pub(crate) plan: Plan,
    /// `Some` if the program was checked against a schema when this query was made.
    enforcement: Option<Enforcement>,
    /// What to build of a `Serialize` value, once that was needed.
    pub(crate) wanted: OnceLock<Wanted>,
    /// The query as a test of one record, once that was needed. Unused if it is one already.
    pub(crate) filter: OnceLock<Result<Query>>,
}

impl Parts {
    /// The program as it was written, for hints and for printing in its own dialect. Never run it:
    /// it is not held to the schema.
    pub(crate) fn written(&self) -> &Program {
        self.enforcement.as_ref().map_or(&self.program, |enforcement| &enforcement.written)
    }

    /// The program as a test of one record.
    pub(crate) fn filter_program(&self) -> Result<Program> {
        let filter =
            self.written().to_filter().and_then(|filter| match (&self.enforcement, &self.options.schema) {
                (Some(_), Some(schema)) => Ok(enforce(filter, schema, self.options.subject)?.0),
                _ => Ok(filter),
            });
        filter.map_err(|error| self.sources.attach(error))
    }

    /// A program to translate. It selects the same records, and does not cut them down.
    pub(crate) fn translatable(&self) -> &Program {
        match &self.enforcement {
            // A selector translates only if it tests named properties, and those were checked.
            Some(enforcement) if self.dialect == Some(Dialect::Kql) => &enforcement.written,
            Some(enforcement) => &enforcement.selector,
            None => &self.program,
        }
    }
}

impl Query {
    /// Parses `text` with the default [`Options`].
    ///
    /// ```
    /// use polyq::{Code, Dialect, Query};
    ///
    /// let error = Query::parse(Dialect::Tokens, "componnet=button").unwrap_err();
    /// assert_eq!(error.code(), Code::Syntax);
    /// assert_eq!(error.span().map(|span| span.range()), Some(0..9));
    /// ```
    ///
    /// # Errors
    ///
    /// `syntax`, `unknown-function`, `invalid-arity`, `invalid-value` or `limit-exceeded`.
    pub fn parse(dialect: Dialect, text: &str) -> Result<Self> {
        Self::parse_with(dialect, text, &Options::default())
    }

    /// Parses `text`. See [`Options`] for an example.
    ///
    /// # Errors
    ///
    /// As [`Self::parse`], also for the formulas in `options`. With a schema, `unknown-field` and
    /// `invalid-type`.
    pub fn parse_with(dialect: Dialect, text: &str, options: &Options) -> Result<Self> {
        let (program, sources) = crate::parse::parse(dialect, text, options)?;
        Self::checked(program, options, sources, Some(dialect))
    }

    /// Makes a query from a stored [`program`](Self::program). Its errors have no spans.
    ///
    /// ```
    /// use polyq::{Dialect, Options, Query};
    ///
    /// let stored = serde_json::to_string(Query::parse(Dialect::Expr, "size > 3")?.program())?;
    /// let query = Query::from_program(serde_json::from_str(&stored)?, &Options::default())?;
    /// assert!(query.matches(&serde_json::json!({"size": 4}))?);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    ///
    /// `limit-exceeded` if it nests too deeply, and `syntax` if it is malformed. With a schema,
    /// `unknown-field` and `invalid-type`.
    pub fn from_program(program: Program, options: &Options) -> Result<Self> {
        if options.schema.is_some() {
            // The schema's check recurses, and no parser has limited this program's depth.
            Plan::new(&program, options.settings.clone(), Sources::default())?;
        }
        Self::checked(program, options, Sources::default(), None)
    }

    /// Holds `program` to the schema of `options`, if there is one, and compiles it.
    fn checked(
        program: Program,
        options: &Options,
        sources: Sources,
        dialect: Option<Dialect>,
    ) -> Result<Self> {
        let Some(schema) = &options.schema else {
            return Self::assemble(program, options.clone(), sources, dialect);
        };
        let (program, enforcement) =
            enforce(program, schema, options.subject).map_err(|error| sources.attach(error))?;
        Self::compile(program, options.clone(), sources, dialect, Some(enforcement))
    }

    /// Compiles a program that was made from checked ones. The schema is not applied again.
    pub(crate) fn assemble(
        program: Program,
        options: Options,
        sources: Sources,
        dialect: Option<Dialect>,
    ) -> Result<Self> {
        Self::compile(program, options, sources, dialect, None)
    }

    /// Another program whose spans point into this query's text, with this query's options.
    pub(crate) fn with_program(&self, program: Program) -> Result<Self> {
        Self::assemble(program, self.0.options.clone(), self.0.sources.clone(), None)
    }

    fn compile(
        program: Program,
        options: Options,
        sources: Sources,
        dialect: Option<Dialect>,
        enforcement: Option<Enforcement>,
    ) -> Result<Self> {
        let plan = Plan::new(&program, options.settings.clone(), sources.clone())?;
        let (wanted, filter) = (OnceLock::new(), OnceLock::new());
        Ok(Self(Arc::new(Parts { program, options, sources, dialect, plan, enforcement, wanted, filter })))
    }

    /// Whether `record` passes the query.
    ///
    /// ```
    /// use polyq::{Dialect, Query};
    ///
    /// let query = Query::parse(Dialect::Tokens, "component=button,state!=hover")?;
    /// assert!(query.matches(&serde_json::json!({"name": {"component": "button"}}))?);
    /// # Ok::<(), polyq::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// `limit-exceeded`, and in JMESPath `invalid-type`.
    #[inline]
    pub fn matches<'a>(&self, record: impl Document<'a>) -> Result<bool> {
        self.0.plan.matches(record)
    }

    /// The matches in document order, borrowed from the document.
    ///
    /// ```
    /// use polyq::{Dialect, Query};
    ///
    /// let document = serde_json::json!({"users": [{"name": "Al", "age": 30}, {"name": "Bo", "age": 31}]});
    /// let names = Query::parse(Dialect::Kql, "users > [age > 30] > name")?.select(&document)?;
    /// assert_eq!(names[0].as_str(), Some("Bo"));
    /// # Ok::<(), polyq::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// As [`Self::matches`].
    pub fn select<'a, D: Document<'a>>(&self, document: D) -> Result<Vec<Value<'a, D::Node>>> {
        self.0.plan.run_quietly().select(document)
    }

    /// The query's value on `document`.
    ///
    /// ```
    /// use polyq::{Dialect, Query};
    ///
    /// let document = serde_json::json!({"sizes": [3, 1, 2]});
    /// let value = Query::parse(Dialect::JmesPath, "{top: max(sizes)}")?.eval(&document)?;
    /// assert_eq!(value.to_string(), r#"{"top":3}"#);
    /// # Ok::<(), polyq::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// As [`Self::matches`].
    pub fn eval<'a, D: Document<'a>>(&self, document: D) -> Result<Value<'a, D::Node>> {
        self.0.plan.run_quietly().eval(document)
    }

    /// Starts a run, which collects warnings and can work on notes or on a part of a document.
    ///
    /// ```
    /// use polyq::{Code, Dialect, Query};
    ///
    /// let query = Query::parse(Dialect::Expr, "total / count > 2")?;
    /// let mut run = query.run();
    /// assert!(!run.matches(&serde_json::json!({"total": 6, "count": 0}))?);
    /// assert_eq!(run.warnings()[0].code(), Code::InvalidType);
    /// # Ok::<(), polyq::Error>(())
    /// ```
    pub fn run(&self) -> Run<'_> {
        self.0.plan.run()
    }

    /// Warnings about parts of the query that are valid, but probably mistakes.
    ///
    /// ```
    /// use polyq::{Dialect, Query};
    ///
    /// // In JMESPath, double quotes name a field.
    /// assert_eq!(Query::parse(Dialect::JmesPath, r#"[?name == "Bob"]"#)?.hints().len(), 1);
    /// # Ok::<(), polyq::Error>(())
    /// ```
    pub fn hints(&self) -> Vec<Error> {
        let Some(Ok(frontend)) = self.0.dialect.map(Dialect::frontend) else { return Vec::new() };
        let hints = (frontend.hints)(self.0.sources.first(), self.0.written());
        hints.into_iter().map(|hint| self.0.sources.attach(hint)).collect()
    }

    /// The options for a query that runs on this one's matches. The schema's fields apply only
    /// if the matches are records, since any other match was computed from allowed fields.
    pub fn options_for_matches(&self) -> Options {
        let matches_records =
            self.0.enforcement.as_ref().is_none_or(|enforcement| enforcement.matches_records);
        if matches_records {
            self.0.options.for_visible_fields()
        } else {
            self.0.options.for_computed_values()
        }
    }

    /// The dialect that it was parsed from; `None` for a combined or a stored query.
    pub fn dialect(&self) -> Option<Dialect> {
        self.0.dialect
    }

    /// The text that it was parsed from; `None` for a combined or a stored query.
    pub fn text(&self) -> Option<&str> {
        self.0.dialect.map(|_| self.0.sources.first())
    }

    /// The options that it runs with.
    pub fn options(&self) -> &Options {
        &self.0.options
    }

    /// Its IR, which can be compared, and stored with serde.
    pub fn program(&self) -> &Program {
        &self.0.program
    }
}

impl fmt::Debug for Query {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Query").field("dialect", &self.0.dialect).field("text", &self.0.sources).finish()
    }
}
