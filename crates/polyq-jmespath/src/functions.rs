//! The 26 built-in functions: one table for the parser, the printer and the suggestions.

use std::ops::RangeInclusive;

use polyq_ir::Function;

/// A function's name and parameters, and the operation that implements it.
pub(crate) struct Builtin {
    pub(crate) name: &'static str,
    /// As the user writes them. One that starts with `&` takes an expression reference.
    pub(crate) parameters: &'static [&'static str],
    pub(crate) arity: RangeInclusive<usize>,
    pub(crate) function: Function,
}

const fn fixed(name: &'static str, parameters: &'static [&'static str], function: Function) -> Builtin {
    Builtin { name, parameters, arity: parameters.len()..=parameters.len(), function }
}

pub(crate) static BUILTINS: [Builtin; 26] = [
    fixed("abs", &["number"], Function::Abs),
    fixed("avg", &["numbers"], Function::Average),
    fixed("ceil", &["number"], Function::Ceil),
    fixed("contains", &["subject", "value"], Function::Contains),
    fixed("ends_with", &["string", "suffix"], Function::EndsWith),
    fixed("floor", &["number"], Function::Floor),
    fixed("join", &["separator", "strings"], Function::Join),
    fixed("keys", &["object"], Function::Keys),
    fixed("length", &["subject"], Function::Length),
    fixed("map", &["&expression", "array"], Function::Map),
    fixed("max", &["array"], Function::Max),
    fixed("max_by", &["array", "&key"], Function::MaxBy),
    Builtin {
        name: "merge",
        parameters: &["object", "..."],
        arity: 0..=usize::MAX,
        function: Function::Merge,
    },
    fixed("min", &["array"], Function::Min),
    fixed("min_by", &["array", "&key"], Function::MinBy),
    Builtin {
        name: "not_null",
        parameters: &["value", "..."],
        arity: 1..=usize::MAX,
        function: Function::NotNull,
    },
    fixed("reverse", &["subject"], Function::Reverse),
    fixed("sort", &["array"], Function::Sort),
    fixed("sort_by", &["array", "&key"], Function::SortBy),
    fixed("starts_with", &["string", "prefix"], Function::StartsWith),
    fixed("sum", &["numbers"], Function::Sum),
    fixed("to_array", &["value"], Function::ToList),
    fixed("to_number", &["value"], Function::ParseNumber),
    fixed("to_string", &["value"], Function::ToJson),
    fixed("type", &["value"], Function::Type),
    fixed("values", &["object"], Function::Values),
];

impl Builtin {
    pub(crate) fn named(name: &str) -> Option<&'static Self> {
        BUILTINS.iter().find(|builtin| builtin.name == name)
    }

    /// Whether the subject, which the IR puts first, is written last.
    pub(crate) fn has_subject_last(&self) -> bool {
        matches!(self.function, Function::Join | Function::Map)
    }

    /// Whether the argument written at `position` is an expression reference.
    pub(crate) fn takes_reference(&self, position: usize) -> bool {
        self.parameters.get(position).is_some_and(|parameter| parameter.starts_with('&'))
    }

    /// How it is called, such as `sort_by(array, &key)`.
    pub(crate) fn usage(&self) -> String {
        format!("{}({})", self.name, self.parameters.join(", "))
    }
}
