use std::collections::BTreeMap;
use std::ops::RangeInclusive;
use std::time::SystemTime;

use polyq_core::Settings;
use polyq_syntax::Bindings;

use crate::schema::Subject;
use crate::{Data, Limits, Result, Schema};

/// How [`Query::parse_with`](crate::Query::parse_with) reads and runs a query: parameters, a schema,
/// limits, the clock, the application's functions, and each dialect's opt-ins.
///
/// ```
/// use polyq::{Dialect, Options, Query};
///
/// let options = Options::default()
///     .timezone("Europe/Paris")?
///     .now_at("2026-03-01T09:00")?
///     .formula("overdue", "due < today()")
///     .function("double", |args| match args {
///         [polyq::Data::Number(number)] => Ok((2.0 * number.get().as_f64()).into()),
///         _ => Err("expected one number".into()),
///     });
/// let query = Query::parse_with(Dialect::Expr, "formula.overdue && ext::double(size) == 6", &options)?;
/// assert!(query.matches(&serde_json::json!({"due": "2026-02-28", "size": 3}))?);
/// # Ok::<(), polyq::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Options {
    pub(crate) settings: Settings,
    pub(crate) bindings: Bindings,
    pub(crate) schema: Option<Schema>,
    pub(crate) subject: Subject,
    pub(crate) keys: Vec<(String, Vec<String>)>,
    pub(crate) order_strings: bool,
    pub(crate) formulas: BTreeMap<String, String>,
}

impl Options {
    /// Sets the limits on the query and on what it runs on.
    #[must_use]
    pub fn limits(mut self, limits: Limits) -> Self {
        self.settings.limits = limits;
        self
    }

    /// Stops the clock. Without this, each run reads the system's once.
    #[must_use]
    pub fn now(mut self, now: SystemTime) -> Self {
        self.settings.set_now(now);
        self
    }

    /// Stops the clock at an ISO date or datetime. One without an offset is in the time zone, so
    /// set that first.
    ///
    /// # Errors
    ///
    /// `invalid-value` if it is neither.
    pub fn now_at(self, datetime: &str) -> Result<Self> {
        let now = self.settings.parse_time(datetime)?;
        Ok(self.now(now))
    }

    /// Sets the zone of dates, and of datetimes without an offset: an IANA name, an offset such
    /// as `+05:30`, or `UTC`. Without this it is the system's.
    ///
    /// # Errors
    ///
    /// `invalid-value` if there is no such zone.
    pub fn timezone(mut self, zone: &str) -> Result<Self> {
        self.settings.set_timezone(zone)?;
        Ok(self)
    }

    /// Binds a parameter, which a query writes as `$name`, or in `json-filter` as
    /// `{"$param": "name"}`. It is only ever a value: never an operator, a glob or query text.
    ///
    /// ```
    /// use polyq::{Dialect, Options, Query};
    ///
    /// let options = Options::default().parameter("me", "ada").parameter("least", 2);
    /// let query = Query::parse_with(Dialect::Expr, "owner == $me && size >= $least", &options)?;
    /// assert!(query.matches(&serde_json::json!({"owner": "ada", "size": 3}))?);
    /// # Ok::<(), polyq::Error>(())
    /// ```
    #[must_use]
    pub fn parameter(mut self, name: impl Into<String>, value: impl Into<Data>) -> Self {
        self.bindings.bind(name, value.into());
        self
    }

    /// Lets a query read only the fields of `schema`.
    ///
    /// Naming another field is `unknown-field`, and a comparison that a field's type rules out is
    /// `invalid-type`, both when the query is parsed. Where a query takes a record as a whole, and
    /// in its results, the record has only the schema's fields.
    ///
    /// ```
    /// use polyq::{Code, Dialect, Options, Query};
    ///
    /// let options = Options::default().schema(r#"{"fields": {"size": {"type": "integer"}}}"#.parse()?);
    /// let parse = |text| Query::parse_with(Dialect::JmesPath, text, &options);
    ///
    /// let record = serde_json::json!({"size": 3, "cost": 80});
    /// assert_eq!(parse("@")?.eval(&record)?.to_string(), r#"{"size":3}"#);
    /// assert_eq!(parse("cost").unwrap_err().code(), Code::UnknownField);
    /// assert_eq!(parse("size == 'XL'").unwrap_err().code(), Code::InvalidType);
    /// # Ok::<(), polyq::Error>(())
    /// ```
    #[must_use]
    pub fn schema(mut self, schema: Schema) -> Self {
        self.settings.visible = Some(crate::schema::paths(&schema));
        Self { schema: Some(schema), subject: Subject::Records, ..self }
    }

    /// These options, with a schema of only the fields that results show. For a combined query, those are
    /// the fields that every side allows.
    pub(crate) fn for_visible_fields(&self) -> Self {
        let (Some(schema), Some(visible)) = (&self.schema, &self.settings.visible) else {
            return self.clone();
        };
        let shown = schema.fields().filter(|field| visible.iter().any(|path| field.path().starts_with(path)));
        // A part of a valid schema is valid.
        Self { schema: Schema::new(shown.cloned()).ok().or_else(|| self.schema.clone()), ..self.clone() }
    }

    /// These options, for a query on values that were computed from the allowed fields.
    pub(crate) fn for_computed_values(&self) -> Self {
        let mut options = Self { subject: Subject::Computed, ..self.clone() };
        options.settings.visible = None;
        options
    }

    /// Whether a query may read the value at these keys. Without a schema it may read any.
    pub(crate) fn allows(&self, path: &[impl AsRef<str>]) -> bool {
        self.subject == Subject::Computed || self.schema.as_ref().is_none_or(|schema| schema.allows(path))
    }

    /// Whether the schema allows a nested field, and not the object that holds it.
    pub(crate) fn hides_a_parent(&self) -> bool {
        let parents =
            self.schema.iter().flat_map(Schema::fields).filter_map(|field| field.path().split_last());
        parents.map(|(_, parent)| parent).any(|parent| !parent.is_empty() && !self.allows(parent))
    }

    /// `tokens`: accepts one more key, which reads the field at a dotted `path`.
    #[must_use]
    pub fn key(mut self, key: impl Into<String>, path: &str) -> Self {
        let key = key.into();
        self.keys.retain(|(known, _)| *known != key);
        self.keys.push((key, path.split('.').map(str::to_owned).collect()));
        self
    }

    /// `jmespath`: orders two strings by code point, where the specification gives null.
    #[must_use]
    pub fn order_strings(mut self, order: bool) -> Self {
        self.order_strings = order;
        self
    }

    /// `expr`: defines `formula.NAME`, which is computed at most once per record.
    #[must_use]
    pub fn formula(mut self, name: impl Into<String>, expression: impl Into<String>) -> Self {
        self.formulas.insert(name.into(), expression.into());
        self
    }

    /// As [`Self::function_with_arity`], for a function that takes any number of arguments.
    #[must_use]
    pub fn function(
        self,
        name: impl Into<String>,
        function: impl Fn(&[Data]) -> Result<Data, String> + Send + Sync + 'static,
    ) -> Self {
        self.function_with_arity(name, 0..=usize::MAX, function)
    }

    /// Defines a function that `expr` calls as `ext::NAME(...)` and JMESPath as `NAME(...)`. A call
    /// with a number of arguments outside `arity` fails to parse, with `invalid-arity`.
    #[must_use]
    pub fn function_with_arity(
        mut self,
        name: impl Into<String>,
        arity: RangeInclusive<usize>,
        function: impl Fn(&[Data]) -> Result<Data, String> + Send + Sync + 'static,
    ) -> Self {
        let name = name.into();
        self.bindings.declare(name.clone(), arity);
        self.settings.register(name, function);
        self
    }
}
