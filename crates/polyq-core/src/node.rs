use polyq_ir::Number;

/// What a [`Node`] is: one of JSON's six types, with its content if it is a scalar. There will be
/// no others, so the enum is exhaustive.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum View<'a> {
    /// Null. An absent value has no node at all.
    Null,
    /// `true` or `false`.
    Bool(bool),
    /// A number.
    Number(Number<'a>),
    /// A string.
    String(&'a str),
    /// A list, which has [`Node::items`].
    List,
    /// An object, which has [`Node::members`].
    Object,
}

impl View<'_> {
    /// Whether it is neither a list nor an object.
    #[inline]
    pub fn is_scalar(self) -> bool {
        !matches!(self, Self::List | Self::Object)
    }
}

/// A small handle to one value in a document that lives for `'a`. It only navigates: equality,
/// ordering and truthiness are the evaluator's.
///
/// Three methods make a type queryable in every dialect. Override [`get`](Self::get),
/// [`at`](Self::at) and [`size`](Self::size) where the type can do better than a scan, and the
/// methods from [`elements`](Self::elements) on only if it has an element structure of its own.
///
/// ```
/// use polyq_core::{Node, View};
///
/// #[derive(Clone, Copy)]
/// enum Handle<'a> {
///     Words(&'a [String]),
///     Word(&'a str),
/// }
///
/// impl<'a> Node<'a> for Handle<'a> {
///     fn view(self) -> View<'a> {
///         match self {
///             Self::Words(_) => View::List,
///             Self::Word(word) => View::String(word),
///         }
///     }
///
///     fn items(self) -> impl Iterator<Item = Self> {
///         let words = if let Self::Words(words) = self { words } else { &[] };
///         words.iter().map(|word| Self::Word(word))
///     }
///
///     fn members(self) -> impl Iterator<Item = (&'a str, Self)> {
///         std::iter::empty()
///     }
/// }
///
/// assert_eq!(Handle::Words(&["a".into(), "b".into()]).at(1).map(Node::view), Some(View::String("b")));
/// ```
pub trait Node<'a>: Copy {
    /// What this value is.
    fn view(self) -> View<'a>;

    /// A list's items, in order. Empty for any other value.
    fn items(self) -> impl Iterator<Item = Self>;

    /// An object's members, in order and each key once. Empty for any other value.
    fn members(self) -> impl Iterator<Item = (&'a str, Self)>;

    /// An object's member. `None` if it is absent, or if this is no object.
    fn get(self, key: &str) -> Option<Self> {
        self.members().find_map(|(name, value)| (name == key).then_some(value))
    }

    /// A list's item. `None` past the end, or if this is no list.
    fn at(self, index: usize) -> Option<Self> {
        self.items().nth(index)
    }

    /// How many items or members it has; 0 for a scalar.
    fn size(self) -> usize {
        self.items().count() + self.members().count()
    }

    /// About how many entries a call on this node may have to scan, if that can be many. It
    /// counts against the step limit, so that lookups in a loop cannot run away.
    fn scan_cost(self) -> usize {
        0
    }

    /// The records that a filter tests when this is the document: a list's items, or else the
    /// value itself.
    fn records(self) -> impl Iterator<Item = Self> {
        self.items().chain((self.view() != View::List).then_some(self))
    }

    /// The child elements with their names: an object's members, or a list's items, named `-`.
    fn elements(self) -> impl Iterator<Item = (&'a str, Self)> {
        self.members().chain(self.items().map(|item| ("-", item)))
    }

    /// The name that one of the [`records`](Self::records) has as an element, unless it is `-`.
    fn element_name(self) -> Option<&'a str> {
        None
    }

    /// An element's values: a scalar itself, or a list's scalar items.
    fn values(self) -> impl Iterator<Item = Self> {
        std::iter::once(self).chain(self.items()).filter(|value| value.view().is_scalar())
    }

    /// An element's properties, each name once: an object's scalar members.
    fn properties(self) -> impl Iterator<Item = Self> {
        self.members().map(|(_, value)| value).filter(|value| value.view().is_scalar())
    }

    /// The one of [`properties`](Self::properties) that is called `name`.
    fn property(self, name: &str) -> Option<Self> {
        self.get(name).filter(|value| value.view().is_scalar())
    }

    /// The type annotation of an element, or of one of its values or properties.
    fn annotation(self) -> Option<&'a str> {
        None
    }
}

/// Something that a query can run on: any [`Node`], or a reference to a document whose handles
/// are of another type.
///
/// ```
/// use polyq_core::Document;
///
/// struct Response {
///     body: serde_json::Value,
/// }
///
/// impl<'a> Document<'a> for &'a Response {
///     type Node = &'a serde_json::Value;
///
///     fn root(self) -> Self::Node {
///         &self.body
///     }
/// }
/// ```
pub trait Document<'a> {
    /// The type of its handles.
    type Node: Node<'a>;

    /// The handle to the whole.
    fn root(self) -> Self::Node;
}

impl<'a, N: Node<'a>> Document<'a> for N {
    type Node = N;

    #[inline]
    fn root(self) -> N {
        self
    }
}
