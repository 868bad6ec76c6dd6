//! Operands that are computed from one field: its length, and its lower-case form.

use polyq_ir::{Data, Expr, Function, Kind, Mismatch, Property, Span, Step};

use crate::operand::unadapted;
use crate::read::{Reader, leaf};
use crate::simpler::false_values;
use crate::{Check, Filter, Path, Predicate, Tree, Type, Types};

/// A field, or a value that is computed from one.
pub(super) struct Operand {
    path: Path,
    computed: Option<Computed>,
}

/// Each gives null for a field of another type.
#[derive(Clone, Copy)]
enum Computed {
    /// The length of a value of these types.
    Length(Types),
    /// The length of a string or a list, or an object's member `length`.
    LengthOrMember,
    /// A string in lower case.
    Lowercase,
}

impl Reader<'_> {
    pub(super) fn operand(&self, expr: &Expr) -> Result<Operand, Filter> {
        let expr = unadapted(expr);
        if let Kind::Call { function, args, mismatch: mismatch @ (Mismatch::Warn | Mismatch::Fail) } =
            expr.kind()
            && let [subject] = args.as_slice()
            && let Some((computed, accepts)) = Computed::by(*function)
        {
            let path = self.field(subject)?;
            self.accepted(expr, &path, accepts, *mismatch)?;
            return Ok(Operand { path, computed: Some(computed) });
        }
        Ok(Operand { path: self.field(expr)?, computed: None })
    }
}

impl Computed {
    /// What `function` computes, and the types that it accepts.
    fn by(function: Function) -> Option<(Self, Types)> {
        let sized = Type::String | Type::List | Type::Object;
        match function {
            Function::Length => Some((Self::Length(sized), sized)),
            Function::Property(Property::Length) => Some((Self::LengthOrMember, sized)),
            Function::Lower => Some((Self::Lowercase, Type::String.into())),
            _ => None,
        }
    }
}

impl Operand {
    /// The field, if it is nothing more.
    pub(super) fn as_field(&self) -> Option<&Path> {
        self.computed.is_none().then_some(&self.path)
    }

    /// Where the operand passes `test`, which compares it with constants.
    pub(super) fn passes(&self, test: Predicate, span: Span) -> Filter {
        let Some(computed) = self.computed else { return leaf(self.path.clone(), test, span) };
        let test = match test {
            Predicate::Truthy(truthiness) => {
                return !self.passes(Predicate::In(false_values(truthiness)), span);
            }
            Predicate::Is(Type::Null) => Predicate::equals(Data::Null),
            test => test,
        };
        let field = Check { path: self.path.clone(), test: test.clone(), span };
        let (within, gives) = match computed {
            Computed::Length(within) => (within, Type::Number),
            Computed::LengthOrMember => (Type::String | Type::List, Type::Number),
            Computed::Lowercase => (Type::String.into(), Type::String),
        };
        let is_within = || Tree::any(within.iter().map(|each| field.with(Predicate::Is(each))));
        let of_result = match (restricted(&test, gives), computed) {
            (None, _) => Tree::constant(false),
            (Some(Predicate::Is(_)), _) => is_within(),
            (Some(test), Computed::Lowercase) => field.with(Predicate::Lowercase(Box::new(test))),
            (Some(test), _) => field.with(Predicate::Length { within, test: Box::new(test) }),
        };
        let passes_null = test.passing().has(Type::Null);
        let of_others = match computed {
            Computed::LengthOrMember => field.below(Step::key(Property::Length.name()), test),
            _ => Tree::constant(passes_null),
        };
        Tree::any([of_result, if passes_null { Tree::all([!is_within(), of_others]) } else { of_others }])
    }
}

/// What `test` asks of a value of the type `only`. `None` if no such value passes.
fn restricted(test: &Predicate, only: Type) -> Option<Predicate> {
    test.passing().has(only).then(|| match test {
        Predicate::In(values) => {
            Predicate::In(values.iter().filter(|value| Type::of(value) == only).cloned().collect())
        }
        test => test.clone(),
    })
}
