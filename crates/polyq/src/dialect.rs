use std::fmt;
use std::str::FromStr;

use crate::{Error, Result};

/// A query language, or a variant of one as another tool runs it.
///
/// A language is built in by the cargo feature of its [name](Self::name), and its variants come with it.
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
    /// The formulas of Obsidian's Bases, a variant of `expr`: `(today() - due).days > 3`.
    Bases,
    /// JMESPath as jmespath.py runs it, for queries from `aws`, `az` and Ansible.
    JmesPathPy,
    /// JMESPath Community, which adds `let`, `$`, arithmetic, a ternary and fifteen functions.
    JmesPathCommunity,
}

impl Dialect {
    /// Every dialect: the five languages, and then their variants. Later releases may append more.
    pub const ALL: &[Self] = &[
        Self::Tokens,
        Self::Kql,
        Self::JmesPath,
        Self::JsonFilter,
        Self::Expr,
        Self::Bases,
        Self::JmesPathPy,
        Self::JmesPathCommunity,
    ];

    /// The name that `--dialect` takes, such as `json-filter`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Tokens => "tokens",
            Self::Kql => "kql",
            Self::JmesPath => "jmespath",
            Self::JsonFilter => "json-filter",
            Self::Expr => "expr",
            Self::Bases => "bases",
            Self::JmesPathPy => "jmespath-py",
            Self::JmesPathCommunity => "jmespath-community",
        }
    }

    /// The dialect that this one is a variant of, or else itself.
    ///
    /// ```
    /// use polyq::Dialect;
    ///
    /// assert_eq!(Dialect::JmesPathPy.language(), Dialect::JmesPath);
    /// assert_eq!(Dialect::Kql.language(), Dialect::Kql);
    /// ```
    #[must_use]
    pub fn language(self) -> Self {
        match self {
            Self::JmesPathPy | Self::JmesPathCommunity => Self::JmesPath,
            Self::Bases => Self::Expr,
            Self::Tokens | Self::Kql | Self::JmesPath | Self::JsonFilter | Self::Expr => self,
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
