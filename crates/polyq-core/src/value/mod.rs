//! What a query computes.

mod build;
mod children;
mod render;
mod special;

use std::sync::Arc;

use polyq_ir::{Data, Map, Number, Truthiness};

pub(crate) use self::build::{Built, ListBuilder, SLOT};
pub use self::children::Key;
pub(crate) use self::render::Event;
pub(crate) use self::special::*;
use crate::{Node, View};

/// A query's result. The parts that come from the document are borrowed, not copied.
///
/// It prints as compact JSON, with numbers as the document spelt them, and implements
/// [`Serialize`](serde::Serialize). Infinities and NaN print as `null`.
///
/// ```
/// use polyq_core::{Value, View};
///
/// let document = serde_json::json!({"tags": ["a", "b"]});
/// let tags = Value::new(&document).get("tags").unwrap();
/// assert_eq!(tags.view(), View::List);
/// assert_eq!(tags.as_node(), Some(&document["tags"]));
/// assert_eq!(tags.to_string(), r#"["a","b"]"#);
/// ```
#[derive(Clone)]
pub struct Value<'a, N>(pub(crate) Repr<'a, N>);

#[derive(Clone)]
pub(crate) enum Repr<'a, N> {
    Node(N),
    /// A key, a name or an annotation of the document.
    Str(&'a str),
    Data(Data),
    /// A part of a note's front matter. Links in it resolve from that note.
    Field(Data, NoteRef),
    List(Arc<Built<Vec<Value<'a, N>>>>),
    Object(Arc<Built<Map<Value<'a, N>>>>),
    Special(Arc<Special>),
}

impl<'a, N: Node<'a>> Value<'a, N> {
    pub(crate) const NULL: Self = Self(Repr::Data(Data::Null));

    /// A node of a document, as a value.
    #[inline]
    pub fn new(node: N) -> Self {
        Self(Repr::Node(node))
    }

    /// What it is. A date or a link is a string, and a duration a number of milliseconds.
    #[inline]
    pub fn view(&self) -> View<'_> {
        match &self.0 {
            Repr::Node(node) => node.view(),
            Repr::Str(text) => View::String(text),
            Repr::Data(data) | Repr::Field(data, _) => data.view(),
            Repr::List(_) => View::List,
            Repr::Object(_) => View::Object,
            Repr::Special(special) => special.form.view(),
        }
    }

    /// The node, if the value is a part of the document and not something computed.
    #[inline]
    pub fn as_node(&self) -> Option<N> {
        match self.0 {
            Repr::Node(node) => Some(node),
            _ => None,
        }
    }

    /// The text, if it is a string.
    #[inline]
    pub fn as_str(&self) -> Option<&str> {
        match self.view() {
            View::String(text) => Some(text),
            _ => None,
        }
    }

    /// The number, if it is one.
    #[inline]
    pub fn as_number(&self) -> Option<Number<'_>> {
        match self.view() {
            View::Number(number) => Some(number),
            _ => None,
        }
    }

    /// Whether it is null.
    #[inline]
    pub fn is_null(&self) -> bool {
        matches!(self.view(), View::Null)
    }

    #[inline]
    pub(crate) fn of(data: impl Into<Data>) -> Self {
        Self(Repr::Data(data.into()))
    }

    #[inline]
    pub(crate) fn borrowed(text: &'a str) -> Self {
        Self(Repr::Str(text))
    }

    #[inline]
    pub(crate) fn is_list(&self) -> bool {
        matches!(self.view(), View::List)
    }

    #[inline]
    pub(crate) fn is_object(&self) -> bool {
        matches!(self.view(), View::Object)
    }

    /// How many bytes of text it is stored as: a string's, or a number's spelling.
    #[inline]
    pub(crate) fn text_len(&self) -> usize {
        match self.view() {
            View::String(text) => text.len(),
            View::Number(number) => number.spelling().map_or(0, str::len),
            _ => 0,
        }
    }

    /// Whether it is null, `""`, `[]` or `{}`.
    pub(crate) fn is_empty(&self) -> bool {
        match self.view() {
            View::Null => true,
            View::Bool(_) | View::Number(_) => false,
            View::String(text) => text.is_empty(),
            View::List => self.items().next().is_none(),
            View::Object => self.members().next().is_none(),
        }
    }

    #[inline]
    pub(crate) fn is_truthy(&self, truthiness: Truthiness) -> bool {
        match self.view() {
            View::Bool(value) => value,
            View::Number(number) => truthiness == Truthiness::ZeroIsTrue || number != Number::from(0),
            _ => !self.is_empty(),
        }
    }

    /// Its type, for a message.
    pub(crate) fn described(&self) -> &'static str {
        match (self.meaning(), self.view()) {
            (Some(meaning), _) => meaning.described(),
            (None, View::Null) => "null",
            (None, View::Bool(_)) => "a boolean",
            (None, View::Number(_)) => "a number",
            (None, View::String(_)) => "a string",
            (None, View::List) => "a list",
            (None, View::Object) => "an object",
        }
    }
}

/// A value that borrows nothing.
impl<'a, N: Node<'a>> From<Data> for Value<'a, N> {
    fn from(data: Data) -> Self {
        Self::of(data)
    }
}
