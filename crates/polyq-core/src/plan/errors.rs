//! What can be wrong with a program. An unknown name is a warning at run time, unless it is strict.

use polyq_ir::text::{nearest, shortened};
use polyq_ir::{Code, Error, Span};

use crate::settings::Environment;

pub(crate) fn unknown_formula(name: &str, span: Span, label: &str) -> Error {
    let name = shortened(name);
    Error::new(Code::InvalidValue, format!("there is no formula `{name}`"))
        .with_label(span, label)
        .with_help(format!("define it with `--formula '{name}=...'`, under `formulas:` in a saved query, or in the query's options"))
}

pub(crate) fn unknown_extension(name: &str, environment: &Environment, span: Span, label: &str) -> Error {
    let help = match nearest(name, environment.extensions.keys().map(String::as_str)) {
        Some(name) => format!("did you mean `ext::{name}`?"),
        None => "a program that uses polyq can register it in the query's options".to_owned(),
    };
    Error::new(Code::UnknownFunction, format!("there is no function `ext::{}`", shortened(name)))
        .with_label(span, label)
        .with_help(help)
}

pub(super) fn misplaced(what: &str, span: Span) -> Error {
    Error::new(Code::Syntax, what).with_label(span, "this cannot stand here")
}

pub(super) fn nested_route(span: Span) -> Error {
    misplaced("the test of an element can have no route, formula or root in it", span)
}

pub(super) fn lost_settings() -> Error {
    Error::new(
        Code::InvalidValue,
        "this program combines queries that differ in their functions, clock, zone or strictness",
    )
    .with_help("those are not stored; store each query alone, and combine them once they are loaded")
}
