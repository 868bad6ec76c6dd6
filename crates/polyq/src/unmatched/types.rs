//! The types that a value may have.

use polyq_ir::{Expr, Function, Kind};

use crate::View;

/// A set of JSON's types, without null.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Types(pub(super) u8);

impl Types {
    pub(super) const NAMES: [&str; 5] = ["a boolean", "a number", "a string", "a list", "an object"];
    pub(super) const NUMBER: Self = Self(1 << 1);
    pub(super) const STRING: Self = Self(1 << 2);
    pub(super) const LIST: Self = Self(1 << 3);
    pub(super) const OBJECT: Self = Self(1 << 4);

    pub(super) fn of(view: View<'_>) -> Self {
        Self(match view {
            View::Null => 0,
            View::Bool(_) => 1,
            View::Number(_) => 1 << 1,
            View::String(_) => 1 << 2,
            View::List => 1 << 3,
            View::Object => 1 << 4,
        })
    }

    /// The type of what `expr` computes, if that does not depend on the record.
    pub(super) fn computed_by(expr: &Expr) -> Option<Self> {
        use Function as F;
        match expr.stages().last()?.kind() {
            Kind::Call {
                function: F::Length | F::Property(_) | F::ParseNumber | F::ToNumber | F::Sum,
                ..
            } => Some(Self::NUMBER),
            Kind::Call { function: F::Lower | F::Upper | F::Trim | F::ToJson | F::ToText, .. } => {
                Some(Self::STRING)
            }
            Kind::Call { function: F::Map | F::Filter | F::Keys | F::Split, .. }
            | Kind::Each(_)
            | Kind::Filter { .. }
            | Kind::Flatten
            | Kind::MemberValues => Some(Self::LIST),
            _ => None,
        }
    }

    pub(super) fn meet(self, other: Self) -> bool {
        self.0 & other.0 != 0
    }
}

/// Such as "a number or a string".
pub(super) fn listed(types: Types) -> String {
    let names = Types::NAMES.into_iter().enumerate().filter(|(bit, _)| types.meet(Types(1 << bit)));
    names.map(|(_, name)| name).collect::<Vec<_>>().join(" or ")
}
