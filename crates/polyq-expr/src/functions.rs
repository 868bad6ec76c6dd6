//! The functions, methods and properties: one table for the parser, the printer, the suggestions
//! and the reference page.

use std::ops::RangeInclusive;

use polyq_ir::{Function, Property};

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

const fn function(name: &'static str, parameters: &'static str, implementation: Implementation) -> Builtin {
    Builtin { name, form: Form::Function, parameters, implementation }
}

const fn method(name: &'static str, parameters: &'static str, implementation: Implementation) -> Builtin {
    Builtin { name, form: Form::Method, parameters, implementation }
}

const fn property(name: &'static str, property: Property) -> Builtin {
    Builtin { name, form: Form::Property, parameters: "", implementation: Call(Function::Property(property)) }
}

use Implementation::{Call, Each};

pub(crate) static BUILTINS: &[Builtin] = &[
    function("if", "condition, then, otherwise", Implementation::If),
    function("exists", "field", Implementation::Exists),
    function("default", "value, fallback", Implementation::Default),
    function("number", "value", Call(Function::ToNumber)),
    function("list", "value", Call(Function::ToList)),
    function("now", "", Call(Function::Now)),
    function("today", "", Call(Function::Today)),
    function("date", "text", Call(Function::Date)),
    function("datetime", "text", Call(Function::DateTime)),
    function("duration", "text", Call(Function::Duration)),
    function("link", "path", Call(Function::Link)),
    property("length", Property::Length),
    property("year", Property::Year),
    property("month", Property::Month),
    property("day", Property::Day),
    property("hour", Property::Hour),
    property("minute", Property::Minute),
    property("second", Property::Second),
    property("dayOfWeek", Property::DayOfWeek),
    method("isEmpty", "", Call(Function::IsEmpty)),
    method("isTruthy", "", Call(Function::IsTruthy)),
    method("isType", "name", Call(Function::IsType)),
    method("toString", "", Call(Function::ToText)),
    method("contains", "value", Implementation::Contains),
    method("containsAll", "value...", Call(Function::ContainsAll)),
    method("containsAny", "value...", Call(Function::ContainsAny)),
    method("reverse", "", Call(Function::Reverse)),
    method("slice", "start, end?", Call(Function::Slice)),
    method("startsWith", "prefix", Call(Function::StartsWith)),
    method("endsWith", "suffix", Call(Function::EndsWith)),
    method("lower", "", Call(Function::Lower)),
    method("upper", "", Call(Function::Upper)),
    method("title", "", Call(Function::Title)),
    method("trim", "", Call(Function::Trim)),
    method("split", "separator, count?", Call(Function::Split)),
    method("replace", "old, new", Call(Function::Replace)),
    method("repeat", "count", Call(Function::Repeat)),
    method("matches", "regex", Call(Function::Matches)),
    method("filter", "test", Each(Function::Filter, &["value", "index"])),
    method("map", "expression", Each(Function::Map, &["value", "index"])),
    method("reduce", "expression, initial", Each(Function::Reduce, &["acc", "value", "index"])),
    method("flat", "", Call(Function::Flat)),
    method("sort", "", Call(Function::SortMixed)),
    method("unique", "", Call(Function::Unique)),
    method("join", "separator", Call(Function::JoinText)),
    method("keys", "", Call(Function::Keys)),
    method("values", "", Call(Function::Values)),
    method("date", "", Call(Function::Date)),
    method("time", "", Call(Function::Time)),
    method("format", "pattern", Call(Function::Format)),
    method("asFile", "", Call(Function::AsFile)),
    method("asLink", "display?", Call(Function::AsLink)),
    method("hasLink", "target", Call(Function::HasLink)),
    method("hasTag", "tag...", Call(Function::HasTag)),
    method("hasProperty", "name", Call(Function::HasProperty)),
    method("inFolder", "path", Call(Function::InFolder)),
];

/// What may follow `file.`.
pub(crate) const FILE_PROPERTIES: [&str; 15] = [
    "name",
    "basename",
    "display_name",
    "path",
    "folder",
    "ext",
    "size",
    "ctime",
    "mtime",
    "body",
    "properties",
    "links",
    "embeds",
    "backlinks",
    "tags",
];

/// The words that cannot name a field or a parameter.
pub(crate) const RESERVED: [&str; 8] = ["true", "false", "null", "if", "note", "file", "formula", "this"];

impl Builtin {
    /// The built-in of this name that is written after a subject and a dot, or without one.
    pub(crate) fn named(name: &str, has_subject: bool) -> Option<&'static Self> {
        BUILTINS.iter().find(|builtin| builtin.name == name && builtin.has_subject() == has_subject)
    }

    /// The property of this name.
    pub(crate) fn property(name: &str) -> Option<Function> {
        match Self::named(name, true)? {
            Self { form: Form::Property, implementation: Call(function), .. } => Some(*function),
            _ => None,
        }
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
