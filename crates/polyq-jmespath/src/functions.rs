//! The built-in functions: one table for the parser, the printer and the suggestions.

use std::ops::RangeInclusive;

use polyq_ir::Function;

use crate::variant::Variant;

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

/// Only the first `required` parameters must be given.
const fn optional(
    name: &'static str,
    parameters: &'static [&'static str],
    required: usize,
    function: Function,
) -> Builtin {
    Builtin { name, parameters, arity: required..=parameters.len(), function }
}

const fn variadic(
    name: &'static str,
    parameters: &'static [&'static str],
    required: usize,
    function: Function,
) -> Builtin {
    Builtin { name, parameters, arity: required..=usize::MAX, function }
}

static SHARED: [Builtin; 24] = [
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
    variadic("merge", &["object", "..."], 0, Function::Merge),
    fixed("min", &["array"], Function::Min),
    fixed("min_by", &["array", "&key"], Function::MinBy),
    variadic("not_null", &["value", "..."], 1, Function::NotNull),
    fixed("reverse", &["subject"], Function::Reverse),
    fixed("sort", &["array"], Function::Sort),
    fixed("sort_by", &["array", "&key"], Function::SortBy),
    fixed("starts_with", &["string", "prefix"], Function::StartsWith),
    fixed("sum", &["numbers"], Function::Sum),
    fixed("to_array", &["value"], Function::ToList),
    fixed("type", &["value"], Function::Type),
    fixed("values", &["object"], Function::Values),
];

static CONVERSIONS: [Builtin; 2] =
    [fixed("to_number", &["value"], Function::ParseNumber), fixed("to_string", &["value"], Function::ToJson)];

static PY_CONVERSIONS: [Builtin; 2] = [
    fixed("to_number", &["value"], Function::ParseNumberLeniently),
    fixed("to_string", &["value"], Function::ToAsciiJson),
];

static COMMUNITY: [Builtin; 15] = [
    optional("find_first", &["string", "part", "start?", "end?"], 2, Function::FindFirst),
    optional("find_last", &["string", "part", "start?", "end?"], 2, Function::FindLast),
    fixed("from_items", &["pairs"], Function::FromItems),
    fixed("group_by", &["objects", "&key"], Function::GroupBy),
    fixed("items", &["object"], Function::Items),
    fixed("lower", &["string"], Function::Lower),
    optional("pad_left", &["string", "width", "pad?"], 2, Function::PadLeft),
    optional("pad_right", &["string", "width", "pad?"], 2, Function::PadRight),
    optional("replace", &["string", "old", "new", "count?"], 3, Function::Replace),
    optional("split", &["string", "separator", "count?"], 2, Function::SplitAtMost),
    optional("trim", &["string", "characters?"], 1, Function::Trim),
    optional("trim_left", &["string", "characters?"], 1, Function::TrimStart),
    optional("trim_right", &["string", "characters?"], 1, Function::TrimEnd),
    fixed("upper", &["string"], Function::Upper),
    variadic("zip", &["array", "..."], 1, Function::Zip),
];

impl Builtin {
    pub(crate) fn all(variant: Variant) -> impl Iterator<Item = &'static Self> {
        let conversions = if variant == Variant::Py { &PY_CONVERSIONS } else { &CONVERSIONS };
        let added: &[Self] = if variant == Variant::Community { &COMMUNITY } else { &[] };
        SHARED.iter().chain(conversions).chain(added)
    }

    pub(crate) fn named(name: &str, variant: Variant) -> Option<&'static Self> {
        Self::all(variant).find(|builtin| builtin.name == name)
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
