use polyq_ir::Number;
use serde_json::Value;

use crate::{Node, View};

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
