use std::fmt;
use std::str::FromStr;

use serde::{Deserialize, Deserializer, Serialize, Serializer};

use crate::{Error, Result};

/// What kind of problem an [`Error`] is. Programs may rely on codes; messages may change.
///
/// ```
/// use polyq_ir::Code;
///
/// assert_eq!("invalid-type".parse::<Code>()?, Code::InvalidType);
/// assert_eq!(Code::LimitExceeded.to_string(), "limit-exceeded");
/// # Ok::<(), polyq_ir::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Code {
    /// The query is malformed.
    Syntax,
    /// The query calls a function that does not exist.
    UnknownFunction,
    /// A function has too few or too many arguments.
    InvalidArity,
    /// An operand has the wrong type.
    InvalidType,
    /// An operand has the right type and an unusable value.
    InvalidValue,
    /// One of the [`Limits`](crate::Limits) was passed.
    LimitExceeded,
    /// The document is malformed.
    InvalidDocument,
    /// The target of a translation cannot say exactly what the query says.
    Untranslatable,
    /// Reading or writing failed.
    Io,
    /// The query is valid, and probably not what was meant. Only a warning has this code.
    Suspicious,
    /// The query reads a field that its schema does not allow.
    UnknownField,
    /// The query uses a variable that no enclosing `let` and no parameter defines.
    UndefinedVariable,
    /// Arithmetic divided by zero or overflowed, in a dialect where that is an error.
    NotANumber,
}

impl Code {
    const ALL: [Self; 13] = [
        Self::Syntax,
        Self::UnknownFunction,
        Self::InvalidArity,
        Self::InvalidType,
        Self::InvalidValue,
        Self::LimitExceeded,
        Self::InvalidDocument,
        Self::Untranslatable,
        Self::Io,
        Self::Suspicious,
        Self::UnknownField,
        Self::UndefinedVariable,
        Self::NotANumber,
    ];

    /// The code as the command prints it, such as `invalid-type`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Syntax => "syntax",
            Self::UnknownFunction => "unknown-function",
            Self::InvalidArity => "invalid-arity",
            Self::InvalidType => "invalid-type",
            Self::InvalidValue => "invalid-value",
            Self::LimitExceeded => "limit-exceeded",
            Self::InvalidDocument => "invalid-document",
            Self::Untranslatable => "untranslatable",
            Self::Io => "io",
            Self::Suspicious => "suspicious",
            Self::UnknownField => "unknown-field",
            Self::UndefinedVariable => "undefined-variable",
            Self::NotANumber => "not-a-number",
        }
    }
}

impl fmt::Display for Code {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

impl FromStr for Code {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        crate::text::one_of("error code", name, &Self::ALL, Self::name)
    }
}

/// As its [name](Code::name).
impl Serialize for Code {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(self.name())
    }
}

impl<'de> Deserialize<'de> for Code {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        String::deserialize(deserializer)?.parse().map_err(Error::into_serde)
    }
}
