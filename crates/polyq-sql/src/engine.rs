use std::fmt;
use std::str::FromStr;

use polyq_ir::text::{is_unprintable, one_of, shortened};
use polyq_ir::{Code, Error, Result};

/// A SQL engine. Each has its own type for a column of JSON.
///
/// ```
/// use polyq_sql::Engine;
///
/// assert_eq!("postgres".parse::<Engine>()?, Engine::Postgres);
/// # Ok::<(), polyq_ir::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Engine {
    /// SQLite 3.40 or later, over JSON text.
    Sqlite,
    /// PostgreSQL 15 or later, over `jsonb`.
    Postgres,
    /// Spark 4, over `VARIANT`.
    Spark,
}

impl Engine {
    /// Every engine.
    pub const ALL: &[Self] = &[Self::Sqlite, Self::Postgres, Self::Spark];

    /// `sqlite`, `postgres` or `spark`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Sqlite => "sqlite",
            Self::Postgres => "postgres",
            Self::Spark => "spark",
        }
    }

    /// A name such as `u.id`, with each part quoted.
    pub(crate) fn qualified<'a>(self, parts: impl IntoIterator<Item = &'a str>) -> Result<String> {
        Ok(parts.into_iter().map(|part| self.identifier(part)).collect::<Result<Vec<_>>>()?.join("."))
    }

    /// `name` as one quoted identifier.
    pub(crate) fn identifier(self, name: &str) -> Result<String> {
        // Spark replaces `${...}` before it parses, also between quotes.
        if name.is_empty() || name.contains(is_unprintable) || (self == Self::Spark && name.contains("${")) {
            return Err(Error::new(
                Code::InvalidValue,
                format!("`{}` cannot name a column", shortened(name)),
            )
            .with_help("give a name that is not empty and has no control character, nor `${` for Spark"));
        }
        // SQLite would read an unknown name between double quotes as a string.
        let quote = if self == Self::Postgres { "\"" } else { "`" };
        Ok(format!("{quote}{}{quote}", name.replace(quote, &quote.repeat(2))))
    }
}

impl fmt::Display for Engine {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

impl FromStr for Engine {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        one_of("SQL engine", name, Self::ALL, Self::name)
    }
}
