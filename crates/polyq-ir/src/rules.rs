//! The choices on which languages differ, and the operators they share.

use std::cmp::Ordering;

use serde::{Deserialize, Serialize};

/// Which values count as false. Null, `false`, `""`, `[]` and `{}` always do.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Truthiness {
    /// Every number is true. Constructors choose this where no number can arise.
    #[default]
    ZeroIsTrue,
    /// Zero is false too.
    ZeroIsFalse,
}

/// How two strings are found equal.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Equality {
    /// By code point. Constructors choose this where no link can arise.
    Plain,
    /// In a collection of notes, two `[[links]]` are equal when they name the same file.
    Links,
}

/// Which values have an order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Ordered {
    /// Two numbers. Constructors choose this where one side is a literal number.
    Numbers,
    /// Two numbers, two strings by code point, or a date and what reads as one.
    Scalars,
}

/// What an operation gives when an operand has the wrong type.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Mismatch {
    /// `false`.
    False,
    /// Null.
    Null,
    /// Null, and a warning unless the operand was null.
    Warn,
    /// An error that ends the evaluation.
    Fail,
}

/// How a result shows the values that JSON has no type for.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Notation {
    /// For a program: a duration as milliseconds, a datetime with its offset, a link as `[[target]]`.
    #[default]
    Json,
    /// For a reader: a duration in words, a datetime on the run's clock, a link as its target, and a
    /// note as its path.
    Readable,
}

/// An ordering operator. There are exactly these four.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Comparison {
    /// `<`
    Less,
    /// `<=`
    LessOrEqual,
    /// `>`
    Greater,
    /// `>=`
    GreaterOrEqual,
}

impl Comparison {
    /// The operator spelt `symbol`.
    pub fn from_symbol(symbol: &str) -> Option<Self> {
        [Self::Less, Self::LessOrEqual, Self::Greater, Self::GreaterOrEqual]
            .into_iter()
            .find(|comparison| comparison.symbol() == symbol)
    }

    /// `<`, `<=`, `>` or `>=`.
    pub fn symbol(self) -> &'static str {
        match self {
            Self::Less => "<",
            Self::LessOrEqual => "<=",
            Self::Greater => ">",
            Self::GreaterOrEqual => ">=",
        }
    }

    /// Whether it holds of two operands that are ordered so.
    #[inline]
    pub fn holds(self, ordering: Ordering) -> bool {
        match self {
            Self::Less => ordering.is_lt(),
            Self::LessOrEqual => ordering.is_le(),
            Self::Greater => ordering.is_gt(),
            Self::GreaterOrEqual => ordering.is_ge(),
        }
    }

    /// The operator that says the same with its operands swapped.
    #[must_use]
    pub fn flipped(self) -> Self {
        match self {
            Self::Less => Self::Greater,
            Self::LessOrEqual => Self::GreaterOrEqual,
            Self::Greater => Self::Less,
            Self::GreaterOrEqual => Self::LessOrEqual,
        }
    }
}

/// Makes the enum, the list of its variants and their symbols from rows of `Variant = "symbol"`.
macro_rules! operators {
    ($($(#[$doc:meta])* $variant:ident = $symbol:literal,)*) => {
        /// An arithmetic operator.
        ///
        /// A `Checked` one takes two numbers only, and fails where the others give null: with
        /// `invalid-type` on any other operand, and with `not-a-number` if the result is not finite.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
        #[serde(rename_all = "kebab-case")]
        #[non_exhaustive]
        pub enum Operator {
            $($(#[$doc])* $variant,)*
        }

        impl Operator {
            /// Every operator. Later releases may add more.
            pub const ALL: &[Self] = &[$(Self::$variant),*];

            /// `+`, `-`, `*`, `/`, `//` or `%`.
            pub fn symbol(self) -> &'static str {
                match self {
                    $(Self::$variant => $symbol,)*
                }
            }
        }
    };
}

operators! {
    /// Adds numbers, joins strings, or moves a date forward.
    Add = "+",
    /// Subtracts numbers or dates, or moves a date back.
    Subtract = "-",
    /// Multiplies numbers, or scales a duration.
    Multiply = "*",
    /// Divides numbers, or scales a duration.
    Divide = "/",
    /// The remainder, with the sign of the left operand.
    Remainder = "%",
    /// The sum.
    CheckedAdd = "+",
    /// The difference.
    CheckedSubtract = "-",
    /// The product.
    CheckedMultiply = "*",
    /// The quotient.
    CheckedDivide = "/",
    /// The quotient, rounded down.
    CheckedFloorDivide = "//",
    /// What `CheckedFloorDivide` leaves over, which has the sign of the right operand.
    CheckedModulo = "%",
    /// As `Add`, and also joins a string with the readable text of any value, or two lists.
    AddOrJoin = "+",
}
