//! The stage after the query: it sorts, pages, groups and reshapes the matches of all inputs.

mod arranged;
mod group;
mod key;
mod order;
mod present;
mod sort;
mod sum;
mod summary;
mod syntax;

pub(crate) use self::arranged::{Arranged, Page};
pub(crate) use self::group::{Grouper, Groups};
pub(crate) use self::key::{Key, KeySource};
pub(crate) use self::order::Order;
#[cfg(feature = "folders")]
pub(crate) use self::order::fingerprint;
pub(crate) use self::present::Presenter;
pub(crate) use self::sort::{Ranking, Sorter};
pub use self::summary::Summary;
use crate::Result;

/// How a [`Search`](crate::Search) sorts, pages, groups and reshapes its results.
///
/// A *key* is an `expr` expression on a match, or a Bases formula if the query is one. On a note it
/// also sees `file.*`. `$key`, `$path`, `$file` and `$line` say where the match lies.
///
/// The steps apply in this order, whatever the order of the calls: groups and summaries, sorting,
/// offset and limit, columns, pick.
///
/// ```
/// use polyq::{Arrangement, Dialect, Direction, Input, Query, Summary};
///
/// let log = r#"{"route": "/a", "took": 30} {"route": "/b", "took": 200} {"route": "/a", "took": 10}"#;
/// let slowest = Arrangement::default()
///     .group_by("route")
///     .summary("mean", Summary::Average, "took")
///     .sort("mean", Direction::Descending)
///     .limit(1);
/// let query = Query::parse(Dialect::Expr, "took > 0")?;
/// let rows = query.search().arrange(&slowest)?.collect(Input::bytes(log))?;
/// assert_eq!(rows[0].to_string(), r#"{"route":"/b","count":1,"mean":200}"#);
/// # Ok::<(), polyq::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Arrangement {
    groups: Vec<(String, KeySource)>,
    summaries: Vec<(String, Summary, KeySource)>,
    sort: Vec<(KeySource, Order)>,
    offset: u64,
    limit: Option<u64>,
    columns: Vec<(String, KeySource)>,
    pick: Option<String>,
}

/// Which way a key sorts. Missing values come last either way.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Direction {
    /// Booleans, numbers, dates, other strings, lists, and then objects.
    #[default]
    Ascending,
    /// The reverse.
    Descending,
}

impl Arrangement {
    /// Sorts by one more key. Matches that no key tells apart keep their order. The name of a column
    /// stands for that column's key.
    #[must_use]
    pub fn sort(self, key: impl Into<String>, direction: Direction) -> Self {
        let order = Order { descending: direction == Direction::Descending, ..Order::default() };
        self.sort_with(KeySource::Text(key.into()), order)
    }

    /// Skips this many results.
    #[must_use]
    pub fn offset(self, offset: u64) -> Self {
        Self { offset, ..self }
    }

    /// Gives at most this many results. Without sorting, reading stops there; with it, only the
    /// best results so far are held.
    #[must_use]
    pub fn limit(self, limit: u64) -> Self {
        Self { limit: Some(limit), ..self }
    }

    /// Gives an object in place of each result, with this among its members.
    #[must_use]
    pub fn column(self, name: impl Into<String>, key: impl Into<String>) -> Self {
        self.column_with(name, KeySource::Text(key.into()))
    }

    /// Gives `{key: value, "count": n}` for each value of `key`, in key order. With several keys, a
    /// group is the matches that agree in all of them. `NAME = KEY` gives the member another name.
    #[must_use]
    pub fn group_by(mut self, key: impl Into<String>) -> Self {
        let key = key.into();
        let (name, key) = syntax::named(&key);
        self.groups.push((name, KeySource::Text(key.to_owned())));
        self
    }

    /// Adds a member to each group. Without groups, all the matches are one.
    #[must_use]
    pub fn summary(mut self, name: impl Into<String>, function: Summary, key: impl Into<String>) -> Self {
        self.summaries.push((name.into(), function, KeySource::Text(key.into())));
        self
    }

    /// Gives this JMESPath expression of each result in its place.
    #[must_use]
    pub fn pick(self, expression: impl Into<String>) -> Self {
        Self { pick: Some(expression.into()), ..self }
    }

    /// As [`Self::sort`], from `KEY`, `KEY:asc` or `KEY:desc`.
    #[must_use]
    pub fn parse_sort(self, text: &str) -> Self {
        let (key, direction) = syntax::sort(text);
        self.sort(key, direction)
    }

    /// As [`Self::column`], for each of `KEY, NAME = KEY, ...`. Without a name, the key's text is its name.
    #[must_use]
    pub fn parse_columns(self, text: &str) -> Self {
        syntax::columns(text).into_iter().fold(self, |arrangement, (name, key)| arrangement.column(name, key))
    }

    /// As [`Self::summary`], from `NAME = FUNCTION(KEY)`. Without a name, the text is its name.
    ///
    /// # Errors
    ///
    /// `syntax` if it has another form, and `unknown-function` if the function is no [`Summary`].
    pub fn parse_summary(self, text: &str) -> Result<Self> {
        let (name, function, key) = syntax::summary(text)?;
        Ok(self.summary(name, function, key))
    }

    pub(crate) fn sort_with(mut self, key: KeySource, order: Order) -> Self {
        self.sort.push((key, order));
        self
    }

    pub(crate) fn column_with(mut self, name: impl Into<String>, key: KeySource) -> Self {
        self.columns.push((name.into(), key));
        self
    }
}
