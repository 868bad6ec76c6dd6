//! The rules for the steps of a chain, such as `a[?b].c`, that lowering and printing must agree on:
//! how far a projection or a `!` reaches, and what a step does with null.

use crate::variant::Variant;

/// How tightly a step binds. The numbers are those of jmespath.py's parser.
///
/// An open projection or prefix operator has a power too. It takes in the next step only if that
/// binds more tightly, and otherwise ends before it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Power {
    /// What takes in every step.
    Loosest = 0,
    Flatten = 9,
    /// What `[*]`, `*` and a slice open with.
    Star = 20,
    Filter = 21,
    Dot = 40,
    Not = 45,
    /// An index, `[*]` or a slice as a step.
    Bracket = 55,
}

/// Where projections and `!` end.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Reach {
    /// As the specification says: a projection ends only at `[]`, and `!` takes the whole chain.
    Whole,
    /// As the Python, Go and JavaScript engines do: by [`Power`].
    ByPower,
}

impl Reach {
    pub(crate) fn of(variant: Variant) -> Self {
        if variant == Variant::Standard { Self::Whole } else { Self::ByPower }
    }

    /// The power of an open projection, which is `power` in the other engines.
    pub(crate) fn projection(self, power: Power) -> Power {
        if self == Self::Whole { Power::Flatten } else { power }
    }

    pub(crate) fn not(self) -> Power {
        if self == Self::Whole { Power::Loosest } else { Power::Not }
    }
}

/// Where a step stands.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Place {
    /// It starts the chain.
    Head,
    /// It is the first step after the opener of a projection.
    FirstProjected,
    Later,
}

impl Place {
    /// The power that `*` opens with here.
    pub(crate) fn star(self) -> Power {
        if self == Self::Later { Power::Dot } else { Power::Star }
    }

    /// Whether a call here is skipped, and gives null, when the current value is null.
    pub(crate) fn call_skips_null(self, variant: Variant) -> bool {
        variant == Variant::Community && self == Self::Later
    }

    /// Whether a multi-select here gives null when the current value is null.
    pub(crate) fn select_skips_null(self, variant: Variant) -> bool {
        variant != Variant::Community || self == Self::Later
    }
}
