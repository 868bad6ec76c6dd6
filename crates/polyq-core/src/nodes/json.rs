use polyq_ir::Number;
use serde_json::{Map, Value};

use crate::{Document, Node, View};

impl<'a> Node<'a> for &'a Value {
    #[inline(always)]
    fn view(self) -> View<'a> {
        match self {
            Value::Null => View::Null,
            Value::Bool(value) => View::Bool(*value),
            Value::Number(number) => View::Number(convert(number)),
            Value::String(text) => View::String(text),
            Value::Array(_) => View::List,
            Value::Object(_) => View::Object,
        }
    }

    #[inline]
    fn items(self) -> impl Iterator<Item = Self> {
        self.as_array().map_or(&[][..], Vec::as_slice).iter()
    }

    #[inline]
    fn members(self) -> impl Iterator<Item = (&'a str, Self)> {
        self.as_object().into_iter().flatten().map(|(key, value)| (key.as_str(), value))
    }

    #[inline]
    fn get(self, key: &str) -> Option<Self> {
        self.as_object()?.get(key)
    }

    fn size(self) -> usize {
        self.as_object().map_or_else(|| self.items().count(), serde_json::Map::len)
    }
}

/// The handle of a query that runs on a slice, a `Vec` or a `Map` of `serde_json`'s.
///
/// ```
/// use polyq_core::{Document, Node};
/// use serde_json::json;
///
/// let rows = vec![json!({"id": 1}), json!({"id": 2})];
/// assert_eq!((&rows).root().at(1).and_then(|row| row.as_value()), Some(&rows[1]));
/// ```
#[derive(Clone, Copy, Debug)]
pub struct JsonRef<'a>(Borrowed<'a>);

#[derive(Clone, Copy, Debug)]
enum Borrowed<'a> {
    Value(&'a Value),
    Values(&'a [Value]),
    Map(&'a Map<String, Value>),
    Maps(&'a [Map<String, Value>]),
}

impl<'a> JsonRef<'a> {
    /// The value that it points to. `None` for a slice or a map that lies in no `Value`.
    pub fn as_value(self) -> Option<&'a Value> {
        if let Borrowed::Value(value) = self.0 { Some(value) } else { None }
    }

    /// The members, if it points to an object.
    #[inline]
    pub fn as_map(self) -> Option<&'a Map<String, Value>> {
        match self.0 {
            Borrowed::Value(value) => value.as_object(),
            Borrowed::Map(map) => Some(map),
            Borrowed::Values(_) | Borrowed::Maps(_) => None,
        }
    }
}

impl<'a> Node<'a> for JsonRef<'a> {
    #[inline]
    fn view(self) -> View<'a> {
        match self.0 {
            Borrowed::Value(value) => value.view(),
            Borrowed::Map(_) => View::Object,
            Borrowed::Values(_) | Borrowed::Maps(_) => View::List,
        }
    }

    fn items(self) -> impl Iterator<Item = Self> {
        (0..).map_while(move |index| self.at(index))
    }

    fn members(self) -> impl Iterator<Item = (&'a str, Self)> {
        self.as_map().into_iter().flatten().map(|(key, value)| (key.as_str(), Self(Borrowed::Value(value))))
    }

    #[inline]
    fn get(self, key: &str) -> Option<Self> {
        self.as_map()?.get(key).map(Borrowed::Value).map(Self)
    }

    #[inline]
    fn at(self, index: usize) -> Option<Self> {
        Some(Self(match self.0 {
            Borrowed::Value(value) => Borrowed::Value(value.as_array()?.get(index)?),
            Borrowed::Values(values) => Borrowed::Value(values.get(index)?),
            Borrowed::Maps(maps) => Borrowed::Map(maps.get(index)?),
            Borrowed::Map(_) => return None,
        }))
    }

    fn size(self) -> usize {
        match self.0 {
            Borrowed::Value(value) => value.size(),
            Borrowed::Values(values) => values.len(),
            Borrowed::Map(map) => map.len(),
            Borrowed::Maps(maps) => maps.len(),
        }
    }
}

macro_rules! documents {
    ($($variant:ident: $document:ty $(, const $length:ident)?;)*) => {$(
        impl<'a $(, const $length: usize)?> Document<'a> for &'a $document {
            type Node = JsonRef<'a>;

            #[inline]
            fn root(self) -> JsonRef<'a> {
                JsonRef(Borrowed::$variant(self))
            }
        }
    )*};
}
documents! {
    Values: [Value];
    Values: [Value; N], const N;
    Values: Vec<Value>;
    Map: Map<String, Value>;
    Maps: [Map<String, Value>];
    Maps: Vec<Map<String, Value>>;
}

/// Uses only what `serde_json` offers both with and without `arbitrary_precision`.
#[inline]
fn convert(number: &serde_json::Number) -> Number<'static> {
    number.as_i64().map_or_else(|| convert_rare(number), Number::from)
}

fn convert_rare(number: &serde_json::Number) -> Number<'static> {
    match number.as_i128() {
        Some(int) => int.into(),
        None => number.as_f64().unwrap_or_else(|| number.to_string().parse().unwrap_or(f64::NAN)).into(),
    }
}
