//! Queries on any type that implements `Serialize`.

mod builder;

use serde::Serialize;

pub(crate) use self::builder::Wanted;
use self::builder::build;
use crate::records::Kept;
use crate::{Data, Limits, Query, Result};

/// Converts any `Serialize` value to a document, shaped as `serde_json` would print it.
///
/// This builds every field. [`Query::matches_serialized`] and its relatives build only those that
/// the query reads.
///
/// ```
/// let data = polyq::to_data(&[(1, "one"), (2, "two")])?;
/// assert_eq!(data.to_string(), r#"[[1,"one"],[2,"two"]]"#);
/// # Ok::<(), polyq::Error>(())
/// ```
///
/// # Errors
///
/// `invalid-document` if the value fails to serialize, or has a map whose keys are not scalars.
/// `limit-exceeded` if it nests more deeply than the default [`Limits`] allow.
pub fn to_data(value: &(impl Serialize + ?Sized)) -> Result<Data> {
    build(value, &Wanted::All, Limits::default().document_nesting)
}

/// Running on any `Serialize` type. Only the fields that the query reads are serialized.
impl Query {
    /// As [`Self::matches`], on a value of any `Serialize` type.
    ///
    /// ```
    /// use polyq::{Dialect, Query};
    ///
    /// #[derive(serde::Serialize)]
    /// struct Task {
    ///     title: String,
    ///     priority: u8,
    /// }
    ///
    /// let task = Task { title: "Fix the login".into(), priority: 5 };
    /// assert!(Query::parse(Dialect::Expr, "priority >= 3")?.matches_serialized(&task)?);
    /// # Ok::<(), polyq::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// As [`Self::matches`] and [`to_data`].
    pub fn matches_serialized(&self, record: &(impl Serialize + ?Sized)) -> Result<bool> {
        self.matches(&self.read_from(record)?)
    }

    /// As [`Self::eval`], on a value of any `Serialize` type.
    ///
    /// # Errors
    ///
    /// As [`Self::matches_serialized`].
    pub fn eval_serialized(&self, document: &(impl Serialize + ?Sized)) -> Result<Data> {
        Ok(self.eval(&self.read_from(document)?)?.to_data())
    }

    /// As [`Self::filter`], on values of any `Serialize` type, owned or borrowed.
    ///
    /// ```
    /// use std::collections::BTreeMap;
    ///
    /// use polyq::{Dialect, Query};
    ///
    /// let rows = (1..=4).map(|n| BTreeMap::from([("n", n)]));
    /// let query = Query::parse(Dialect::JmesPath, "[?n > `2`]")?;
    /// let kept = query.filter_serialized(rows).collect::<polyq::Result<Vec<_>>>()?;
    /// assert_eq!([kept[0]["n"], kept[1]["n"]], [3, 4]);
    /// # Ok::<(), polyq::Error>(())
    /// ```
    pub fn filter_serialized<T: Serialize>(
        &self,
        records: impl IntoIterator<Item = T>,
    ) -> impl Iterator<Item = Result<T>> {
        Kept::new(self, records.into_iter(), |test, run, record| run.matches(&test.read_from(record)?))
    }

    /// The parts of `value` that this query reads.
    fn read_from(&self, value: &(impl Serialize + ?Sized)) -> Result<Data> {
        let wanted = self.0.wanted.get_or_init(|| Wanted::from(&polyq_core::Reads::of(&self.0.program)));
        build(value, wanted, self.0.options.settings.limits.document_nesting)
    }
}
