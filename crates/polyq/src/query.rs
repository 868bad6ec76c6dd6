use std::fmt;
use std::sync::Arc;

use polyq_core::{Plan, Sources};

use crate::{Dialect, Document, Error, Options, Program, Result, Run, Value};

/// A parsed query, ready to run on any document. It is `Send` and `Sync`, and cheap to clone.
///
/// | | [`matches`](Self::matches) | [`select`](Self::select) | [`eval`](Self::eval) |
/// |---|---|---|---|
/// | `tokens`, `json-filter` | the test | the records that pass | the test, a boolean |
/// | `expr` | the value is truthy | the records that pass | the value |
/// | `jmespath` | the value is truthy | a list's items, nothing of null, else the value | the value |
/// | `kql` | something is selected | the selected elements | those, as a list |
#[derive(Clone)]
pub struct Query(pub(crate) Arc<Parts>);

pub(crate) struct Parts {
    pub(crate) program: Program,
    pub(crate) options: Options,
    pub(crate) sources: Sources,
    /// `None` unless it was parsed from one text.
    pub(crate) dialect: Option<Dialect>,
    plan: Plan,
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
    /// As [`Self::parse`], also for the formulas in `options`.
    pub fn parse_with(dialect: Dialect, text: &str, options: &Options) -> Result<Self> {
        let (program, sources) = crate::parse::parse(dialect, text, options)?;
        Self::assemble(program, options.clone(), sources, Some(dialect))
    }

    /// The query that a stored [`program`](Self::program) says. Its errors have no spans.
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
    /// `limit-exceeded` if it nests too deeply, and `syntax` if it is malformed.
    pub fn from_program(program: Program, options: &Options) -> Result<Self> {
        Self::assemble(program, options.clone(), Sources::default(), None)
    }

    pub(crate) fn assemble(
        program: Program,
        options: Options,
        sources: Sources,
        dialect: Option<Dialect>,
    ) -> Result<Self> {
        let plan = Plan::new(&program, options.settings.clone(), sources.clone())?;
        Ok(Self(Arc::new(Parts { program, options, sources, dialect, plan })))
    }

    /// Whether the query holds of `record`.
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

    /// Warnings about what is valid, and probably not what was meant.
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
        let hints = (frontend.hints)(self.0.sources.first(), &self.0.program);
        hints.into_iter().map(|hint| self.0.sources.attach(hint)).collect()
    }

    /// The dialect that it was parsed from; `None` of a combined or a stored query.
    pub fn dialect(&self) -> Option<Dialect> {
        self.0.dialect
    }

    /// The text that it was parsed from; `None` of a combined or a stored query.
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
