//! Makes the `Function` enum, the list of its variants and their signatures from one table, so that
//! none of the three can miss a function.

use std::ops::RangeInclusive;

/// The upper end of an arity that has none.
pub(super) const ANY: usize = usize::MAX;

/// What the planner and the evaluator must know of a function besides its body.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Trait {
    Lambda,
    NullSubject,
    Repeats,
    Clock,
    Notes,
}

pub(super) struct Signature {
    pub(super) arity: RangeInclusive<usize>,
    pub(super) traits: &'static [Trait],
}

/// Takes rows of the form `Name(arity, traits...)`, and one row `Property` for the variant with a field.
macro_rules! functions {
    (
        $($(#[doc = $doc:literal])+ $name:ident($arity:expr $(, $trait:ident)*),)*
        Property,
        $($(#[doc = $later_doc:literal])+ $later:ident($later_arity:expr $(, $later_trait:ident)*),)*
    ) => {
        /// An operation of the function library, named for what it does. A frontend's table maps the
        /// language's own names onto these.
        ///
        /// The subject (a method's receiver) is the first argument. `each` is a
        /// [`Kind::Lambda`](crate::Kind::Lambda), and `?` marks what may be left out. A wrong type gives
        /// what the call's [`Mismatch`](crate::Mismatch) says; under `Warn`, a null subject gives null.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
        #[serde(rename_all = "kebab-case")]
        #[non_exhaustive]
        pub enum Function {
            $($(#[doc = $doc])+ $name,)*
            /// `(any)`: an object's member of the property's name, or else that property.
            Property(Property),
            $($(#[doc = $later_doc])+ $later,)*
        }

        impl Function {
            /// Every function, with one entry for each [`Property`]. Later releases add more.
            pub const ALL: &[Self] = &{
                const NAMED: &[Function] = &[$(Function::$name,)* $(Function::$later,)*];
                let mut all = [Self::Abs; NAMED.len() + Property::ALL.len()];
                let mut index = 0;
                while index < all.len() {
                    all[index] = match index.checked_sub(NAMED.len()) {
                        Some(property) => Self::Property(Property::ALL[property]),
                        None => NAMED[index],
                    };
                    index += 1;
                }
                all
            };

            #[inline]
            fn signature(self) -> Signature {
                match self {
                    $(Self::$name => Signature { arity: $arity, traits: &[$(Trait::$trait),*] },)*
                    Self::Property(_) => Signature { arity: 1..=1, traits: &[] },
                    $(Self::$later => Signature { arity: $later_arity, traits: &[$(Trait::$later_trait),*] },)*
                }
            }

            /// How many arguments it takes, its subject included. `usize::MAX` stands for no limit.
            pub fn arity(self) -> std::ops::RangeInclusive<usize> {
                self.signature().arity
            }

            /// Whether its second argument is a lambda.
            #[inline]
            pub fn takes_lambda(self) -> bool {
                self.signature().traits.contains(&Trait::Lambda)
            }

            /// Whether it has an answer for a null subject even under [`Mismatch::Warn`](crate::Mismatch).
            #[inline]
            pub fn takes_null_subject(self) -> bool {
                self.signature().traits.contains(&Trait::NullSubject)
            }

            /// Whether its result can hold one part of the document more than once.
            pub fn repeats(self) -> bool {
                self.signature().traits.contains(&Trait::Repeats)
            }

            /// Whether its result depends on the time of the run.
            pub fn reads_clock(self) -> bool {
                self.signature().traits.contains(&Trait::Clock)
            }

            /// Whether it can read a note or a file other than through the record's own fields.
            pub fn reads_notes(self) -> bool {
                self.signature().traits.contains(&Trait::Notes)
            }
        }
    };
}

pub(super) use functions;
