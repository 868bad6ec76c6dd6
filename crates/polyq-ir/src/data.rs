use std::fmt;
use std::sync::Arc;

use serde::{Serialize, Serializer};
use serde_json::Value as Json;

use crate::text::JsonString;
use crate::{Map, Number, NumberBuf};

/// An owned JSON value that keeps key order and the spelling of numbers, and is cheap to clone.
///
/// The six variants are JSON's six types, so the enum is exhaustive. It prints as compact JSON, and
/// converts to and from `serde_json::Value` with `From`.
///
/// ```
/// use polyq_ir::Data;
///
/// let data = Data::object([("tags", Data::list(["a", "b"])), ("size", 3.into())]);
/// assert_eq!(data.to_string(), r#"{"tags":["a","b"],"size":3}"#);
/// ```
#[derive(Clone, Debug, Default, PartialEq)]
pub enum Data {
    /// `null`.
    #[default]
    Null,
    /// `true` or `false`.
    Bool(bool),
    /// A number.
    Number(NumberBuf),
    /// A string.
    String(Arc<str>),
    /// A list.
    List(Arc<[Data]>),
    /// An object.
    Object(Arc<Map<Data>>),
}

impl Data {
    /// A list of these items.
    pub fn list(items: impl IntoIterator<Item = impl Into<Self>>) -> Self {
        Self::List(items.into_iter().map(Into::into).collect())
    }

    /// An object of these members. Of a repeated key the last value counts.
    pub fn object(members: impl IntoIterator<Item = (impl Into<Arc<str>>, Self)>) -> Self {
        Self::Object(Arc::new(members.into_iter().collect()))
    }

    /// The text, if this is a string.
    #[inline]
    pub fn as_str(&self) -> Option<&str> {
        match self {
            Self::String(text) => Some(text),
            _ => None,
        }
    }

    /// The number, if this is one.
    #[inline]
    pub fn as_number(&self) -> Option<Number<'_>> {
        match self {
            Self::Number(number) => Some(number.get()),
            _ => None,
        }
    }

    /// Whether JSON can hold it: false if there is an infinity or NaN in it.
    pub fn is_json(&self) -> bool {
        match self {
            Self::Number(number) => number.get().is_json(),
            Self::List(items) => items.iter().all(Self::is_json),
            Self::Object(map) => map.members().iter().all(|(_, value)| value.is_json()),
            _ => true,
        }
    }

    /// Whether this is a link to a note, a string of the form `[[...]]`, or contains one.
    pub fn holds_link(&self) -> bool {
        match self {
            Self::String(text) => crate::text::link_target(text).is_some(),
            Self::List(items) => items.iter().any(Self::holds_link),
            Self::Object(map) => map.members().iter().any(|(_, value)| value.holds_link()),
            _ => false,
        }
    }

    /// How deeply lists and objects nest in it: 0 for a scalar, 1 for a list of scalars.
    pub fn depth(&self) -> usize {
        match self {
            Self::List(items) => 1 + items.iter().map(Self::depth).max().unwrap_or(0),
            Self::Object(map) => 1 + map.members().iter().map(|(_, value)| value.depth()).max().unwrap_or(0),
            _ => 0,
        }
    }
}

impl From<bool> for Data {
    fn from(value: bool) -> Self {
        Self::Bool(value)
    }
}

impl From<&str> for Data {
    fn from(text: &str) -> Self {
        Self::String(text.into())
    }
}

impl From<String> for Data {
    fn from(text: String) -> Self {
        Self::String(text.into())
    }
}

macro_rules! from_numbers {
    ($($number:ty),*) => {$(
        impl From<$number> for Data {
            #[inline]
            fn from(number: $number) -> Self {
                Self::Number(Number::from(number).into())
            }
        }
    )*};
}
from_numbers!(Number<'_>, i32, i64, i128, u64, usize, f64);

impl From<&Json> for Data {
    fn from(value: &Json) -> Self {
        match value {
            Json::Null => Self::Null,
            Json::Bool(value) => Self::Bool(*value),
            Json::Number(number) => match number.as_i128() {
                Some(integer) => integer.into(),
                // Through its text, which is exact under serde_json's `arbitrary_precision` too.
                None => Number::parse(&number.to_string()).map_or(Self::Null, Self::from),
            },
            Json::String(text) => text.as_str().into(),
            Json::Array(items) => Self::list(items),
            Json::Object(members) => {
                Self::object(members.iter().map(|(key, value)| (key.as_str(), value.into())))
            }
        }
    }
}

impl From<Json> for Data {
    fn from(value: Json) -> Self {
        Self::from(&value)
    }
}

/// An integer that `serde_json` cannot hold becomes the nearest float. An infinity or NaN becomes null.
impl From<&Data> for Json {
    fn from(data: &Data) -> Self {
        match data {
            Data::Null => Self::Null,
            Data::Bool(value) => Self::Bool(*value),
            Data::Number(number) => {
                let number = number.get();
                let integer =
                    number.is_integer().then(|| number.to_string().parse::<serde_json::Number>().ok());
                let exact = integer.flatten().filter(|parsed| !parsed.is_f64());
                exact.map_or_else(|| number.as_f64().into(), Self::Number)
            }
            Data::String(text) => Self::String(text.to_string()),
            Data::List(items) => items.iter().map(Self::from).collect(),
            Data::Object(map) => {
                map.members().iter().map(|(key, value)| (&**key, Self::from(value))).collect()
            }
        }
    }
}

impl From<Data> for Json {
    fn from(data: Data) -> Self {
        Self::from(&data)
    }
}

/// A number that JSON cannot hold prints as `null`.
impl fmt::Display for Data {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let comma = |index| if index > 0 { "," } else { "" };
        match self {
            Self::Bool(value) => write!(f, "{value}"),
            Self::Number(number) if number.get().is_json() => write!(f, "{}", number.get()),
            Self::Null | Self::Number(_) => f.write_str("null"),
            Self::String(text) => write!(f, "{}", JsonString(text)),
            Self::List(items) => {
                f.write_str("[")?;
                for (index, item) in items.iter().enumerate() {
                    write!(f, "{}{item}", comma(index))?;
                }
                f.write_str("]")
            }
            Self::Object(map) => {
                f.write_str("{")?;
                for (index, (key, value)) in map.members().iter().enumerate() {
                    write!(f, "{}{}:{value}", comma(index), JsonString(key))?;
                }
                f.write_str("}")
            }
        }
    }
}

impl Serialize for Data {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self {
            Self::Null => serializer.serialize_unit(),
            Self::Bool(value) => serializer.serialize_bool(*value),
            Self::Number(number) => number.get().serialize(serializer),
            Self::String(text) => serializer.serialize_str(text),
            Self::List(items) => serializer.collect_seq(items.iter()),
            Self::Object(map) => {
                serializer.collect_map(map.members().iter().map(|(key, value)| (&**key, value)))
            }
        }
    }
}
