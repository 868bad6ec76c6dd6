use serde::{Deserialize, Serialize};

use crate::{Comparison, Data, Equality, Expr, Function, Glob, Mismatch, Operator, Ordered, Truthiness};

/// What an [`Expr`] computes from the *current value*, which is at first the record or document.
///
/// `E` is the type of the operands: an [`Expr`], except while a program is stored or walked.
///
/// A variant's fields are those of the stored form, so they are closed. A new meaning comes as a
/// new variant, here or in the rule that a field holds.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case", deny_unknown_fields)]
#[non_exhaustive]
#[expect(missing_docs, reason = "each variant's text explains its fields")]
pub enum Kind<E = Expr> {
    /// A constant.
    Literal(#[serde(with = "crate::stored::literal")] Data),
    /// The value at a path below the current value, or null. With no steps, the current value.
    Path(Vec<Step>),
    /// Whether there is a value at the path, null or not.
    Exists(Vec<Step>),
    /// Each stage's result is the next one's current value.
    Pipe(Vec<E>),
    /// The value that the nearest enclosing lambda or `Let` binds to this name.
    Variable(String),
    /// One of the program's formulas, evaluated on the record.
    Formula(String),
    /// Something that a collection of notes provides, or null outside one.
    Context(Context),

    /// Whether the operand is false.
    Not { operand: E, truthiness: Truthiness },
    /// The first false operand, or else the last.
    And { operands: Vec<E>, truthiness: Truthiness },
    /// The first true operand, or else the last.
    Or { operands: Vec<E>, truthiness: Truthiness },
    /// The first operand that is not null. The rest are not evaluated.
    Coalesce(Vec<E>),
    /// `then` if the condition is true, else `otherwise`.
    If { condition: E, then: E, otherwise: E, truthiness: Truthiness },

    /// Whether two values are equal: numbers by exact value, lists and objects by content.
    Equal { left: E, right: E, equality: Equality },
    /// Whether the value equals one of the constants, strings by code point.
    In {
        value: E,
        #[serde(with = "crate::stored::literals")]
        set: Vec<Data>,
    },
    /// Whether two values are in this order. A pair that has no order is a mismatch.
    Order { comparison: Comparison, left: E, right: E, ordered: Ordered, mismatch: Mismatch },
    /// Whether the value is a string that the pattern matches in full.
    Like { value: E, pattern: Glob },
    /// Whether `test` is true of any item of a list, or of the value itself if it is no list.
    AnyItem { value: E, test: E },

    /// Operators applied from left to right. A null operand gives null; any other wrong type,
    /// or a division by zero, gives null and a warning, unless the operator is a checked one.
    Arithmetic { first: E, rest: Vec<(Operator, E)> },
    /// A list of the operands' values.
    List(Vec<E>),
    /// An object of the operands' values, in this order.
    Object(Vec<(String, E)>),
    /// Null if the current value is null, else the operand's value.
    UnlessNull(E),

    /// The current list's items for which `test` is true. Null for anything but a list.
    Filter { test: E, truthiness: Truthiness },
    /// The operand's value for each item of the current list, without the nulls. Null for
    /// anything but a list.
    Each(E),
    /// The current list, with lists in it replaced by their items. Null for anything else.
    Flatten,
    /// The current object's values, as a list. Null for anything else.
    MemberValues,
    /// A part of the current list. Null for anything else.
    Slice(Slice),

    /// A function of the library.
    Call { function: Function, args: Vec<E>, mismatch: Mismatch },
    /// A function that the application registers. An unknown one gives null and a warning.
    Extension { name: String, args: Vec<E> },
    /// An argument that a function evaluates once per item.
    ///
    /// With `params`, they name the item and its index, after the accumulator if there is one,
    /// and the current value stays as it is. With `None`, the item becomes the current value.
    Lambda { params: Option<Vec<String>>, body: E },

    /// The elements below the current value that any of the routes ends on, as a list: in
    /// document order, and each once.
    Elements(Vec<Vec<Hop<E>>>),
    /// Whether `test` is true of any of the current element's entries in `part`. With
    /// `annotation`, it sees each entry's type annotation, or null, in place of its value.
    /// False outside a [`Hop`]'s test.
    AnyPart { part: Part, annotation: bool, test: E },
    /// Whether `Elements` would find anything in a list that holds only the current value.
    Reaches(Vec<Vec<Hop<E>>>),

    /// The record or document that the program runs on, whatever the current value is.
    Root,
    /// The body's value, with variables bound. The bindings do not see each other.
    Let { bindings: Vec<(String, E)>, body: E },
    /// For a list, `Slice` and then `Each`. For a string, the value of `each` on the slice of its
    /// code points. Null for anything else.
    Sliced { slice: Slice, each: E },
    /// As `Extension`, but it is an error if the function fails or is unknown.
    StrictExtension { name: String, args: Vec<E> },

    /// The records of the current value, as a list: a list's items, a KDL document's top-level
    /// nodes, or else the value itself.
    Records,
    /// The current object with only the members on these paths of keys, or a list with each item
    /// cut down so. Null for a scalar. The end of a path is kept whole; a member on the way is
    /// kept only if it is an object in which something is kept.
    Only(Vec<Vec<String>>),
    /// The body's value under other functions, clock, zone and strictness: those of one side of a
    /// combined query. `settings` is their number among the combined query's options.
    Isolated { settings: usize, body: E },
}

/// One step of a path.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Step {
    /// An object's member.
    Key(String),
    /// A list's item. A negative index counts from the end.
    Index(i64),
    /// A list's item, or the member of an object whose key is that number in decimal.
    KeyOrIndex(usize),
}

impl Step {
    /// The step to an object's member.
    pub fn key(key: impl Into<String>) -> Self {
        Self::Key(key.into())
    }
}

/// What a collection of notes provides.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Context {
    /// The file of the note under test. Its properties (`name`, `links`, ...) read as members.
    File,
    /// The note that the query is written in. Its members are its front matter, and `file`.
    This,
}

/// `start:stop:step`, as Python reads it. There are exactly these three parts.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Slice {
    /// The first index, or the end of the list that `step` starts from.
    pub start: Option<i64>,
    /// The index to stop before, or the end of the list that `step` leads to.
    pub stop: Option<i64>,
    /// The distance between items.
    pub step: std::num::NonZeroI64,
}

/// One leg of a route through a tree of elements. The first starts at the root, which is no
/// element and has no siblings.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Hop<E = Expr> {
    /// Where to look from the end of the previous hop.
    pub axis: Axis,
    /// What must be true of the element there. It has no route, formula or root in it.
    pub test: E,
}

impl<E> Hop<E> {
    /// The hop along `axis` to the elements that pass `test`.
    pub fn new(axis: Axis, test: E) -> Self {
        Self { axis, test }
    }
}

/// A relation between two elements.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Axis {
    /// One level down.
    Child,
    /// Any number of levels down.
    Descendant,
    /// The sibling just after.
    NextSibling,
    /// Any sibling after.
    LaterSibling,
}

/// Some of an element's entries: none, one or several.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Part {
    /// Its name.
    Name,
    /// Its type annotation, if it has one.
    Tag,
    /// Its value at this position, if it has one.
    Value(usize),
    /// All its values.
    Values,
    /// Its property of this name, if it has one.
    Property(String),
    /// All its properties.
    Properties,
}
