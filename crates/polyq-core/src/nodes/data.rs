use polyq_ir::Data;

use crate::{Node, View};

impl<'a> Node<'a> for &'a Data {
    #[inline(always)]
    fn view(self) -> View<'a> {
        match self {
            Data::Null => View::Null,
            Data::Bool(value) => View::Bool(*value),
            Data::Number(number) => View::Number(number.get()),
            Data::String(text) => View::String(text),
            Data::List(_) => View::List,
            Data::Object(_) => View::Object,
        }
    }

    #[inline]
    fn items(self) -> impl Iterator<Item = Self> {
        if let Data::List(items) = self { &items[..] } else { &[] }.iter()
    }

    #[inline]
    fn members(self) -> impl Iterator<Item = (&'a str, Self)> {
        let members = if let Data::Object(map) = self { map.members() } else { &[] };
        members.iter().map(|(key, value)| (&**key, value))
    }

    #[inline]
    fn get(self, key: &str) -> Option<Self> {
        if let Data::Object(map) = self { map.get(key) } else { None }
    }

    fn size(self) -> usize {
        if let Data::Object(map) = self { map.members().len() } else { self.items().count() }
    }
}
