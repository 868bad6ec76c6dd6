use std::ops::{BitAnd, BitOr, Not};

use polyq_ir::Data;

/// One of JSON's six types. An absent value counts as null.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[expect(missing_docs, reason = "they are JSON's")]
pub enum Type {
    Null,
    Boolean,
    Number,
    String,
    List,
    Object,
}

impl Type {
    pub(super) const ALL: [Self; 6] =
        [Self::Null, Self::Boolean, Self::Number, Self::String, Self::List, Self::Object];

    /// The type of a constant.
    pub fn of(data: &Data) -> Self {
        match data {
            Data::Null => Self::Null,
            Data::Bool(_) => Self::Boolean,
            Data::Number(_) => Self::Number,
            Data::String(_) => Self::String,
            Data::List(_) => Self::List,
            Data::Object(_) => Self::Object,
        }
    }

    /// What [`Function::Type`](polyq_ir::Function::Type) calls it.
    pub fn name(self) -> &'static str {
        match self {
            Self::Null => "null",
            Self::Boolean => "boolean",
            Self::Number => "number",
            Self::String => "string",
            Self::List => "array",
            Self::Object => "object",
        }
    }

    /// Whether it is neither a list nor an object.
    pub fn is_scalar(self) -> bool {
        !matches!(self, Self::List | Self::Object)
    }
}

/// A set of types, written as `Type::String | Type::List`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Types(u8);

impl Types {
    pub(super) const NONE: Self = Self(0);
    pub(super) const ALL: Self = Self((1 << Type::ALL.len()) - 1);

    /// Whether `member` is one of them.
    pub fn has(self, member: Type) -> bool {
        self & member != Self::NONE
    }

    /// Each of them.
    pub fn iter(self) -> impl Iterator<Item = Type> {
        Type::ALL.into_iter().filter(move |each| self.has(*each))
    }

    pub(super) fn is_within(self, others: impl Into<Self>) -> bool {
        self & others == self
    }
}

impl From<Type> for Types {
    fn from(only: Type) -> Self {
        Self(1 << only as u8)
    }
}

impl BitOr for Type {
    type Output = Types;

    fn bitor(self, other: Self) -> Types {
        Types::from(self) | other
    }
}

impl<T: Into<Self>> BitOr<T> for Types {
    type Output = Self;

    fn bitor(self, other: T) -> Self {
        Self(self.0 | other.into().0)
    }
}

impl<T: Into<Self>> BitAnd<T> for Types {
    type Output = Self;

    fn bitand(self, other: T) -> Self {
        Self(self.0 & other.into().0)
    }
}

impl Not for Types {
    type Output = Self;

    fn not(self) -> Self {
        Self(Self::ALL.0 ^ self.0)
    }
}
