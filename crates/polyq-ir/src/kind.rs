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
    /// A parameter of the nearest enclosing lambda that has one of this name.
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
    /// or a division by zero, gives null and a warning.
    Arithmetic { first: E, rest: Vec<(Operator, E)> },
    /// A list of the operands' values.
    List(Vec<E>),
    /// An object of the operands' values, in this order.
    Object(Vec<(String, E)>),
    /// Null if the current value is null, else the operand's value.
    UnlessNull(E),

    /// The current list's items for which `test` is true. Null of anything but a list.
    Filter { test: E, truthiness: Truthiness },
    /// The operand's value for each item of the current list, without the nulls. Null of
    /// anything but a list.
    Each(E),
    /// The current list, with lists in it replaced by their items. Null of anything else.
    Flatten,
    /// The current object's values, as a list. Null of anything else.
    MemberValues,
    /// A part of the current list. Null of anything else.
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
    /// What must be true of the element there. It has no route or formula in it.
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

impl<E> Kind<E> {
    /// Calls `visit` on each operand, in order.
    pub fn for_each_operand<'a>(&'a self, mut visit: impl FnMut(&'a E)) {
        match self {
            Self::Literal(_)
            | Self::Path(_)
            | Self::Exists(_)
            | Self::Variable(_)
            | Self::Formula(_)
            | Self::Context(_)
            | Self::Flatten
            | Self::MemberValues
            | Self::Slice(_) => {}
            Self::Not { operand, .. }
            | Self::In { value: operand, .. }
            | Self::Like { value: operand, .. }
            | Self::UnlessNull(operand)
            | Self::Filter { test: operand, .. }
            | Self::Each(operand)
            | Self::Lambda { body: operand, .. }
            | Self::AnyPart { test: operand, .. } => visit(operand),
            Self::Equal { left, right, .. }
            | Self::Order { left, right, .. }
            | Self::AnyItem { value: left, test: right } => [left, right].into_iter().for_each(visit),
            Self::If { condition, then, otherwise, .. } => {
                [condition, then, otherwise].into_iter().for_each(visit)
            }
            Self::Pipe(operands)
            | Self::And { operands, .. }
            | Self::Or { operands, .. }
            | Self::Coalesce(operands)
            | Self::List(operands)
            | Self::Call { args: operands, .. }
            | Self::Extension { args: operands, .. } => operands.iter().for_each(visit),
            Self::Arithmetic { first, rest } => {
                visit(first);
                rest.iter().for_each(|(_, operand)| visit(operand));
            }
            Self::Object(members) => members.iter().for_each(|(_, value)| visit(value)),
            Self::Elements(routes) => routes.iter().flatten().for_each(|hop| visit(&hop.test)),
        }
    }

    /// The same node with each operand converted, in the order of [`Self::for_each_operand`].
    pub fn map_operands<T>(&self, mut convert: impl FnMut(&E) -> T) -> Kind<T> {
        fn all<E, T>(operands: &[E], convert: impl FnMut(&E) -> T) -> Vec<T> {
            operands.iter().map(convert).collect()
        }
        let f = &mut convert;
        match *self {
            Self::Literal(ref data) => Kind::Literal(data.clone()),
            Self::Path(ref steps) => Kind::Path(steps.clone()),
            Self::Exists(ref steps) => Kind::Exists(steps.clone()),
            Self::Pipe(ref stages) => Kind::Pipe(all(stages, f)),
            Self::Variable(ref name) => Kind::Variable(name.clone()),
            Self::Formula(ref name) => Kind::Formula(name.clone()),
            Self::Context(context) => Kind::Context(context),
            Self::Not { ref operand, truthiness } => Kind::Not { operand: f(operand), truthiness },
            Self::And { ref operands, truthiness } => Kind::And { operands: all(operands, f), truthiness },
            Self::Or { ref operands, truthiness } => Kind::Or { operands: all(operands, f), truthiness },
            Self::Coalesce(ref operands) => Kind::Coalesce(all(operands, f)),
            Self::If { ref condition, ref then, ref otherwise, truthiness } => {
                Kind::If { condition: f(condition), then: f(then), otherwise: f(otherwise), truthiness }
            }
            Self::Equal { ref left, ref right, equality } => {
                Kind::Equal { left: f(left), right: f(right), equality }
            }
            Self::In { ref value, ref set } => Kind::In { value: f(value), set: set.clone() },
            Self::Order { comparison, ref left, ref right, ordered, mismatch } => {
                Kind::Order { comparison, left: f(left), right: f(right), ordered, mismatch }
            }
            Self::Like { ref value, ref pattern } => Kind::Like { value: f(value), pattern: pattern.clone() },
            Self::AnyItem { ref value, ref test } => Kind::AnyItem { value: f(value), test: f(test) },
            Self::Arithmetic { ref first, ref rest } => Kind::Arithmetic {
                first: f(first),
                rest: all(rest, |(operator, operand)| (*operator, f(operand))),
            },
            Self::List(ref items) => Kind::List(all(items, f)),
            Self::Object(ref members) => Kind::Object(all(members, |(key, value)| (key.clone(), f(value)))),
            Self::UnlessNull(ref operand) => Kind::UnlessNull(f(operand)),
            Self::Filter { ref test, truthiness } => Kind::Filter { test: f(test), truthiness },
            Self::Each(ref operand) => Kind::Each(f(operand)),
            Self::Flatten => Kind::Flatten,
            Self::MemberValues => Kind::MemberValues,
            Self::Slice(slice) => Kind::Slice(slice),
            Self::Call { function, ref args, mismatch } => {
                Kind::Call { function, args: all(args, f), mismatch }
            }
            Self::Extension { ref name, ref args } => {
                Kind::Extension { name: name.clone(), args: all(args, f) }
            }
            Self::Lambda { ref params, ref body } => Kind::Lambda { params: params.clone(), body: f(body) },
            Self::Elements(ref routes) => Kind::Elements(all(routes, |route| {
                all(route, |hop| Hop { axis: hop.axis, test: f(&hop.test) })
            })),
            Self::AnyPart { ref part, annotation, ref test } => {
                Kind::AnyPart { part: part.clone(), annotation, test: f(test) }
            }
        }
    }
}
