use std::cmp::Ordering;
use std::sync::Arc;

use polyq_ir::{Comparison, Data, Glob, Ordered, Span, Step, Truthiness};

use super::{Filter, Moment, Reason, Tree, Type, Types};

/// The steps from a record to one of its values. With no steps, the record itself.
pub type Path = Arc<[Step]>;

/// A test of the value at one path.
#[derive(Clone, Debug, PartialEq)]
pub struct Check {
    /// Where the value is.
    pub path: Path,
    /// What must be true of it.
    pub test: Predicate,
    /// The construct of the query that asks for this.
    pub span: Span,
}

/// What can be asked of a value. An absent value reads as null, except to `Present`.
///
/// A target refuses the tests that it does not know.
#[derive(Clone, Debug, PartialEq)]
#[expect(missing_docs, reason = "each variant's text explains its fields")]
pub enum Predicate {
    /// It is there, null or not.
    Present,
    /// It has this type.
    Is(Type),
    /// It counts as true.
    Truthy(Truthiness),
    /// It equals one of these.
    In(Vec<Data>),
    /// It has the type of this number or string, and stands in this order to it.
    Order(Comparison, Data),
    /// It is a string that the pattern matches.
    Like(Glob),
    /// Its type is one of `within`, which has `List`, and it has `part`: a string as a substring,
    /// a list as an item, an object as a key. Unless `part` is a string, only lists are within.
    Contains { part: Data, within: Types },
    /// The test, which only scalars other than null pass, holds of it or of one of its items.
    ItselfOrItem(Box<Predicate>),
    /// It is a list, and the filter holds of one of its items. Paths start at the item.
    Item(Box<Filter>),
    /// It is a list or an object, as the type says, with this many entries.
    Size(Type, usize),
    /// It equals the value at another path.
    EqualsField(Path),
    /// It stands in this order to the value at another path.
    OrderField { comparison: Comparison, other: Path, ordered: Ordered },
    /// Its type is one of `within`, and its number of code points, items or members passes `test`.
    Length { within: Types, test: Box<Predicate> },
    /// It is a string whose lower-case form passes the test.
    Lowercase(Box<Predicate>),
    /// It is a string that spells a date or a datetime, which stands in this relation to `moment`.
    /// With `whole_days`, only its date counts, as it is written.
    Date { relation: Relation, moment: Moment, whole_days: bool },
    /// A construct that has no normal form. Every target refuses it, for this reason.
    Opaque(Reason),
}

/// Equality, or one of the four orders.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Relation {
    /// `=`
    Equal,
    /// `<`, `<=`, `>` or `>=`
    Order(Comparison),
}

impl Relation {
    /// Whether it holds of two operands that are ordered so.
    pub fn holds(self, ordering: Ordering) -> bool {
        match self {
            Self::Equal => ordering.is_eq(),
            Self::Order(comparison) => comparison.holds(ordering),
        }
    }

    /// Its operator in SQL.
    pub fn symbol(self) -> &'static str {
        match self {
            Self::Equal => "=",
            Self::Order(comparison) => comparison.symbol(),
        }
    }

    /// The relation that says the same with its operands swapped.
    #[must_use]
    pub fn flipped(self) -> Self {
        match self {
            Self::Equal => self,
            Self::Order(comparison) => Self::Order(comparison.flipped()),
        }
    }
}

impl Check {
    /// Another test of the same value.
    pub fn with(&self, test: Predicate) -> Filter {
        Tree::Leaf(Self { path: self.path.clone(), test, span: self.span })
    }

    /// A test of one of the value's items, for [`Predicate::Item`].
    pub fn of_item(&self, test: Predicate) -> Filter {
        Tree::Leaf(Self { path: [].into(), test, span: self.span })
    }

    /// A test of the value one step below this one.
    pub(super) fn below(&self, step: Step, test: Predicate) -> Filter {
        Tree::Leaf(Self { path: self.path.iter().cloned().chain([step]).collect(), test, span: self.span })
    }
}

impl Filter {
    /// Whether it holds of a record that is null, and so has nothing below it.
    pub fn holds_of_null(&self) -> bool {
        let outcome = self.flat_map(|check, _| {
            Tree::<()>::constant(match &check.test {
                Predicate::Present => check.path.is_empty(),
                Predicate::OrderField { .. } => false,
                test => test.passing().has(Type::Null),
            })
        });
        outcome.as_constant() == Some(true)
    }
}

impl Predicate {
    /// It equals `value`.
    pub fn equals(value: impl Into<Data>) -> Self {
        Self::In(vec![value.into()])
    }

    /// Whether only booleans, numbers and strings can pass.
    pub fn is_for_scalars(&self) -> bool {
        self.passing().is_within(Type::Boolean | Type::Number | Type::String)
    }

    /// The values, if of a list it asks only that an item equals one of them.
    pub fn wanted_items(&self) -> Option<&[Data]> {
        match self {
            Self::Contains { part, .. } => Some(std::slice::from_ref(part)),
            Self::Item(filter) => match &**filter {
                Tree::Leaf(Check { path, test: Self::In(values), .. }) if path.is_empty() => Some(values),
                _ => None,
            },
            _ => None,
        }
    }

    /// The types of the values that can pass.
    pub fn passing(&self) -> Types {
        match self {
            Self::Is(only) | Self::Size(only, _) => (*only).into(),
            Self::In(values) => values.iter().fold(Types::NONE, |types, value| types | Type::of(value)),
            Self::Order(_, bound) => Type::of(bound).into(),
            Self::Like(_) | Self::Lowercase(_) | Self::Date { .. } => Type::String.into(),
            Self::Contains { within, .. } | Self::Length { within, .. } => *within,
            Self::ItselfOrItem(test) => test.passing() | Type::List,
            Self::Item(_) => Type::List.into(),
            Self::Truthy(_) => !Types::from(Type::Null),
            Self::Present | Self::EqualsField(_) | Self::OrderField { .. } | Self::Opaque(_) => Types::ALL,
        }
    }

    /// The types of the values that can fail.
    pub(super) fn failing(&self) -> Types {
        match self {
            Self::Is(only) => !Types::from(*only),
            Self::In(values) if values.contains(&Data::Null) => !Types::from(Type::Null),
            _ => Types::ALL,
        }
    }
}
