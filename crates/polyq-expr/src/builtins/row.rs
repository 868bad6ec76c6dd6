//! One row of a table of built-ins.

use std::ops::RangeInclusive;

use polyq_ir::{Function, Mismatch, Property};

/// How a built-in is written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Form {
    /// `name(arguments)`
    Function,
    /// `subject.name(arguments)`
    Method,
    /// `subject.name`, with or without empty parentheses.
    Property,
}

/// What a call lowers to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Implementation {
    /// An operation of the library, on the arguments as they are.
    Call(Function),
    /// The same, where the first argument is a lambda. These are its implicit parameters.
    Each(Function, &'static [&'static str]),
    /// The second operation, on what the first makes of the subject.
    Adapted(Function, Function),
    /// An operation that answers yes or no of any subject, null included.
    Question(Function),
    /// An operation on the list of the arguments.
    OnList(Function),
    /// An operation on the record, which is not written.
    OnRecord(Function),
    /// The cheapest test of membership that the operands allow.
    Contains,
    Default,
    Exists,
    If,
}

pub(crate) struct Builtin {
    pub(crate) name: &'static str,
    pub(crate) form: Form,
    /// As the reference page writes them: `a, b?` has an optional one and `a...` one or more.
    pub(crate) parameters: &'static str,
    pub(crate) implementation: Implementation,
}

pub(super) const fn function(
    name: &'static str,
    parameters: &'static str,
    implementation: Implementation,
) -> Builtin {
    Builtin { name, form: Form::Function, parameters, implementation }
}

pub(super) const fn method(
    name: &'static str,
    parameters: &'static str,
    implementation: Implementation,
) -> Builtin {
    Builtin { name, form: Form::Method, parameters, implementation }
}

pub(super) const fn property(name: &'static str, property: Property) -> Builtin {
    Builtin {
        name,
        form: Form::Property,
        parameters: "",
        implementation: Implementation::Call(Function::Property(property)),
    }
}

/// A property that reads what `adapter` makes of the subject.
pub(super) const fn adapted_property(name: &'static str, adapter: Function, property: Property) -> Builtin {
    let implementation = Implementation::Adapted(adapter, Function::Property(property));
    Builtin { name, form: Form::Property, parameters: "", implementation }
}

impl Implementation {
    /// What its call gives on a wrong type.
    pub(crate) fn mismatch(self) -> Mismatch {
        if matches!(self, Self::Question(_)) { Mismatch::False } else { Mismatch::Warn }
    }
}

impl Builtin {
    pub(super) fn is(&self, name: &str, has_subject: bool) -> bool {
        self.name == name && self.has_subject() == has_subject
    }

    pub(crate) fn has_subject(&self) -> bool {
        self.form != Form::Function
    }

    /// How many arguments go between its parentheses.
    pub(crate) fn arity(&self) -> RangeInclusive<usize> {
        let count = self.parameters.split_terminator(',').count();
        let most = if self.parameters.ends_with("...") { usize::MAX } else { count };
        count - usize::from(self.parameters.ends_with('?'))..=most
    }

    /// How it is written, such as `.slice(start, end?)`.
    pub(crate) fn usage(&self) -> String {
        let Self { name, parameters, .. } = self;
        match self.form {
            Form::Function => format!("{name}({parameters})"),
            Form::Method => format!(".{name}({parameters})"),
            Form::Property => format!(".{name}"),
        }
    }
}
