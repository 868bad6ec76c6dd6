use std::fmt;
use std::str::FromStr;

use crate::{Error, Result};

/// A query language. Each is built in by the cargo feature of its [name](Self::name).
///
/// ```
/// use polyq::Dialect;
///
/// assert_eq!("json-filter".parse::<Dialect>()?, Dialect::JsonFilter);
/// # Ok::<(), polyq::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Dialect {
    /// Design-token filters: `component=button,state!=hover`.
    Tokens,
    /// The KDL Query Language: `package >> dependencies[platform] > []`.
    Kql,
    /// JMESPath: ``people[?age > `20`].name``.
    JmesPath,
    /// JSON `$and`/`$or` filters: `{"age": {"$gt": 20}}`.
    JsonFilter,
    /// mdbase expressions: `due < today() && tags.contains("urgent")`.
    Expr,
}

impl Dialect {
    /// Every dialect.
    pub const ALL: &[Self] = &[Self::Tokens, Self::Kql, Self::JmesPath, Self::JsonFilter, Self::Expr];

    /// `tokens`, `kql`, `jmespath`, `json-filter` or `expr`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Tokens => "tokens",
            Self::Kql => "kql",
            Self::JmesPath => "jmespath",
            Self::JsonFilter => "json-filter",
            Self::Expr => "expr",
        }
    }
}

impl fmt::Display for Dialect {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

impl FromStr for Dialect {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        polyq_ir::text::one_of("dialect", name, Self::ALL, Self::name)
    }
}
