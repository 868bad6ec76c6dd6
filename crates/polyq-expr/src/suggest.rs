//! What a function that does not exist was probably meant to be.

use polyq_ir::text::{nearest, shortened};
use polyq_ir::{Code, Error, Span};
use polyq_syntax::Mistake;

use crate::functions::{BUILTINS, Builtin};

/// What other languages call the built-ins.
const SYNONYMS: [(&str, &str); 19] = [
    ("capitalize", "title"),
    ("coalesce", "default"),
    ("count", "length"),
    ("distinct", "unique"),
    ("flatten", "flat"),
    ("has", "contains"),
    ("iif", "if"),
    ("includes", "contains"),
    ("len", "length"),
    ("replaceAll", "replace"),
    ("select", "filter"),
    ("size", "length"),
    ("some", "filter"),
    ("string", "toString"),
    ("strip", "trim"),
    ("substring", "slice"),
    ("test", "matches"),
    ("toLowerCase", "lower"),
    ("toUpperCase", "upper"),
];

pub(crate) fn unknown_function(name: &str, has_subject: bool, at: Span) -> Mistake {
    let noun = if has_subject { "method" } else { "function" };
    let synonym = SYNONYMS.iter().find(|(other, _)| other.eq_ignore_ascii_case(name)).map(|(_, ours)| *ours);
    let meant = synonym
        .or_else(|| nearest(name, BUILTINS.iter().map(|builtin| builtin.name)))
        .and_then(|near| Builtin::named(near, has_subject).or_else(|| Builtin::named(near, !has_subject)));
    let help = match meant {
        _ if name.eq_ignore_ascii_case("not") => "negation is written `!(...)`".to_owned(),
        Some(builtin) if builtin.has_subject() == has_subject => {
            format!("did you mean `{}`?", builtin.usage())
        }
        Some(builtin) if has_subject => format!("did you mean the function `{}`?", builtin.usage()),
        Some(builtin) => format!("did you mean `{}`, written after its subject?", builtin.usage()),
        None => {
            format!("a function that the application registers is called as `ext::{}(...)`", shortened(name))
        }
    };
    let error = Error::new(Code::UnknownFunction, format!("unknown {noun} `{}`", shortened(name)))
        .with_label(at, format!("there is no such {noun}"))
        .with_help(help);
    match meant {
        Some(builtin) if builtin.has_subject() == has_subject => Mistake::from(error).fix(builtin.name),
        _ => error.into(),
    }
}
