use std::fmt;
use std::sync::Arc;

use serde::{Serialize, Serializer};

use crate::text::JsonString;
use crate::{Map, Number, NumberBuf};

/// An owned JSON value that keeps key order and the spelling of numbers, and is cheap to clone.
///
/// The six variants are JSON's six types, so the enum is exhaustive. It prints as compact JSON.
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

    /// Whether this is a string that is wholly `[[...]]`, or holds one.
    #[doc(hidden)]
    pub fn holds_link(&self) -> bool {
        match self {
            Self::String(text) => crate::text::link_target(text).is_some(),
            Self::List(items) => items.iter().any(Self::holds_link),
            Self::Object(map) => map.members().iter().any(|(_, value)| value.holds_link()),
            _ => false,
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

    /// How many lists and objects its deepest value lies within.
    #[doc(hidden)]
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
