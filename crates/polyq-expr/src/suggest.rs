//! What a call that cannot be made was probably meant to be. A correction is offered only where it
//! cannot change the meaning, so a name that merely looks like another gets none.

use std::collections::BTreeSet;

use polyq_ir::text::shortened;
use polyq_ir::{Code, Error, Span};
use polyq_syntax::{Mistake, misspelling};

use crate::builtins::Builtin;
use crate::variant::Variant;

/// What other languages call a built-in that does the same.
const SYNONYMS: [(&str, &str); 16] = [
    ("avg", "mean"),
    ("average", "mean"),
    ("coalesce", "default"),
    ("distinct", "unique"),
    ("iif", "if"),
    ("includes", "contains"),
    ("len", "length"),
    ("replaceAll", "replace"),
    ("reversed", "reverse"),
    ("size", "length"),
    ("sorted", "sort"),
    ("string", "toString"),
    ("strip", "trim"),
    ("toLowerCase", "lower"),
    ("toUpperCase", "upper"),
    ("uniq", "unique"),
];

/// Functions of other languages that no built-in does exactly, and what to write for them.
const ADVICE: [(&[&str], &str); 11] = [
    (
        &["splice"],
        "`.slice(start, end?)` gives a part of a list; its second argument is a place, not a count",
    ),
    (&["not"], "negation is written `!(...)`"),
    (&["some", "any"], "whether any item passes is `.filter(test).length > 0`"),
    (&["every", "all"], "whether all items pass is `.filter(!(test)).length == 0`"),
    (&["count"], "`.length` counts all items, and `.filter(test).length` those that pass"),
    (&["select", "where"], "`.filter(test)` keeps items, and `.map(expression)` changes them"),
    (&["has"], "`.contains(value)` looks for an item, and `exists(a.b)` for a key"),
    (&["test", "match"], "`.matches(...)` tests text against a regex"),
    (&["capitalize"], "`.title()` capitalizes every word, and `.upper()` every letter"),
    (&["substring", "substr"], "`.slice(start, end?)` gives a part of a string"),
    (&["flatten"], "`.flat()` replaces the lists in a list by their items"),
];

pub(crate) const TRY_BASES: &str = "for Obsidian's formulas, pass `-d bases`";

pub(crate) fn unknown_function(variant: Variant, name: &str, has_subject: bool, at: Span) -> Mistake {
    let noun = if has_subject { "method" } else { "function" };
    let error = Error::new(Code::UnknownFunction, format!("unknown {noun} `{}`", shortened(name)))
        .with_label(at, format!("there is no such {noun}"));
    if let Some(builtin) = Variant::Bases.builtin(name, has_subject) {
        return error
            .with_help(format!("`{}` belongs to Obsidian Bases; {TRY_BASES}", builtin.usage()))
            .into();
    }
    let advice = ADVICE.iter().find(|(names, _)| names.iter().any(|other| other.eq_ignore_ascii_case(name)));
    let help = match (advice, meant(variant, name, has_subject)) {
        (Some((_, advice)), _) => (*advice).to_owned(),
        (None, Some(builtin)) if builtin.has_subject() == has_subject => {
            return Mistake::from(error)
                .help(format!("did you mean `{}`?", builtin.usage()))
                .fix(builtin.name);
        }
        (None, Some(builtin)) if has_subject => format!("did you mean the function `{}`?", builtin.usage()),
        (None, Some(builtin)) => format!("did you mean `{}`, written after its subject?", builtin.usage()),
        (None, None) => match meant(Variant::Bases, name, has_subject) {
            Some(builtin) => format!("Obsidian Bases has `{}`; {TRY_BASES}", builtin.usage()),
            None => format!(
                "a function that the application registers is called as `ext::{}(...)`",
                shortened(name)
            ),
        },
    };
    error.with_help(help).into()
}

/// Adds to `error` how the built-in is called, which was given `count` arguments.
pub(crate) fn wrong_arity(error: Error, builtin: &Builtin, count: usize) -> Error {
    let error = error.with_help(format!("write it as `{}`", builtin.usage()));
    match Variant::Bases.builtin(builtin.name, builtin.has_subject()) {
        Some(other) if other.arity().contains(&count) => {
            error.with_help(format!("Obsidian Bases has `{}`; {TRY_BASES}", other.usage()))
        }
        _ => error,
    }
}

/// The built-in that `name` is a synonym or a misspelling of, if possible in the form that was used.
fn meant(variant: Variant, name: &str, has_subject: bool) -> Option<&'static Builtin> {
    let synonym = SYNONYMS.iter().find(|(other, _)| other.eq_ignore_ascii_case(name)).map(|(_, ours)| *ours);
    let names: BTreeSet<_> = variant.builtins().map(|builtin| builtin.name).collect();
    let name = synonym.or_else(|| misspelling(name, names))?;
    variant.builtin(name, has_subject).or_else(|| variant.builtin(name, !has_subject))
}
