//! TOML 1.1, from the events of `toml_parser`.
//!
//! The `toml` crate, which is built on the same events, stops at 80 levels and sorts keys. Its
//! features that change this would change it for the whole of a user's build.

mod tables;

use std::borrow::Cow;

use polyq_ir::{Error, Limits, Result};
use toml_parser::decoder::{Encoding, ScalarKind};
use toml_parser::parser::{Event, EventKind, RecursionGuard, ValidateWhitespace, parse_document};
use toml_parser::{Expected, ParseError, Raw, Source};

use self::tables::{Key, Tables};
use crate::number::{decimal, from_radix};
use crate::source::{invalid, too_deep};
use crate::tree::{Kind, Slot, Tree};

pub(crate) fn read(text: &str, limits: &Limits, tree: &mut Tree) -> Result<Slot> {
    let mut tables = Tables::new(limits.document_nesting)?;
    let mut section = Tables::ROOT;
    // The lists and inline tables that are open.
    let mut open = Vec::new();
    let mut keys = Vec::new();
    for event in events(text, limits)? {
        let span = event.span().start()..event.span().end();
        let raw =
            Raw::new_unchecked(text.get(span.clone()).unwrap_or_default(), event.encoding(), event.span());
        let parent = open.last().copied().unwrap_or(section);
        match event.kind() {
            EventKind::SimpleKey => {
                let (name, ()) = decoded(|name, fault| raw.decode_key(name, fault))?;
                keys.push(Key { name, span });
                continue;
            }
            EventKind::StdTableClose => section = tables.header(&keys, false)?,
            EventKind::ArrayTableClose => section = tables.header(&keys, true)?,
            EventKind::Scalar => tables.add_scalar(parent, &keys, scalar(text, raw, span, tree)?)?,
            EventKind::ArrayOpen => open.push(tables.add_inline(parent, &keys, Kind::List, span.start)?),
            EventKind::InlineTableOpen => {
                open.push(tables.add_inline(parent, &keys, Kind::Object, span.start)?)
            }
            EventKind::ArrayClose | EventKind::InlineTableClose => drop(open.pop()),
            _ => continue,
        }
        keys.clear();
    }
    Ok(tables.into_slot(text, tree))
}

fn events(text: &str, limits: &Limits) -> Result<Vec<Event>> {
    let source = Source::new(text);
    let (mut events, mut fault) = (Vec::new(), None::<ParseError>);
    let mut validated = ValidateWhitespace::new(&mut events, source);
    let mut guarded =
        RecursionGuard::new(&mut validated, limits.document_nesting.try_into().unwrap_or(u32::MAX));
    parse_document(&source.lex().into_vec(), &mut guarded, &mut fault);
    match fault {
        Some(fault) if fault.description().contains("recurs") => {
            Err(too_deep(limits.document_nesting, fault.unexpected().map_or(0, |span| span.start())))
        }
        Some(fault) => Err(explain(&fault)),
        None => Ok(events),
    }
}

fn decoded<'t, T>(
    decode: impl FnOnce(&mut Cow<'t, str>, &mut Option<ParseError>) -> T,
) -> Result<(Cow<'t, str>, T)> {
    let (mut text, mut fault) = (Cow::Borrowed(""), None);
    let extra = decode(&mut text, &mut fault);
    fault.map_or(Ok((text, extra)), |fault| Err(explain(&fault)))
}

fn scalar(text: &str, raw: Raw<'_>, span: std::ops::Range<usize>, tree: &mut Tree) -> Result<Slot> {
    let (content, kind) = decoded(|content, fault| raw.decode_scalar(content, fault))?;
    // A file's line endings are no part of its strings, but an escaped `\r` is.
    let content = if raw.as_str().contains("\r\n") {
        let lines = raw.as_str().replace("\r\n", "\n");
        let span = toml_parser::Span::new_unchecked(0, lines.len());
        let encoding =
            if lines.starts_with('"') { Encoding::MlBasicString } else { Encoding::MlLiteralString };
        let raw = Raw::new_unchecked(&lines, Some(encoding), span);
        decoded(|content, fault| raw.decode_scalar(content, fault))?.0.into_owned().into()
    } else {
        content
    };
    let (kind, content) = match kind {
        ScalarKind::String => (Kind::String, content),
        ScalarKind::Boolean(value) => (value.into(), content),
        ScalarKind::DateTime => match content.parse::<toml_datetime::Datetime>() {
            Ok(_) => (Kind::String, iso(&content).into()),
            Err(error) => return Err(invalid(format!("invalid TOML: {error}"), span)),
        },
        ScalarKind::Integer(radix) if radix.value() != 10 => {
            if content.is_empty() || !content.chars().all(|digit| digit.is_digit(radix.value())) {
                return Err(invalid(format!("invalid TOML: {}", radix.invalid_description()), span));
            }
            (Kind::Number, from_radix(&content, radix.value(), span.clone())?.into())
        }
        ScalarKind::Float if content.ends_with("inf") || content.ends_with("nan") => (Kind::Number, content),
        ScalarKind::Integer(_) | ScalarKind::Float => {
            let json =
                decimal(&content).ok_or_else(|| invalid("invalid TOML: this is no number", span.clone()))?;
            return Ok(Slot::new(Kind::Number, tree.keep(text, &json), span));
        }
    };
    Ok(Slot::new(kind, tree.keep(text, &content), span))
}

/// A date or time as ISO 8601 writes it: with `T` and `Z`, and with the seconds that TOML may omit.
fn iso(written: &str) -> String {
    let mut iso = written.to_ascii_uppercase().replace(' ', "T");
    if let Some(minutes_end) = iso.find(':').map(|colon| colon + 3)
        && iso.get(minutes_end..).is_some_and(|rest| !rest.starts_with(':'))
    {
        iso.insert_str(minutes_end, ":00");
    }
    iso
}

fn explain(fault: &ParseError) -> Error {
    let span = fault.unexpected().or(fault.context()).map_or(0..0, |span| span.start()..span.end());
    let error = invalid(format!("invalid TOML: {}", fault.description()), span);
    let expected = fault.expected().unwrap_or_default().iter().filter_map(|expected| match expected {
        Expected::Literal("\n") => Some("a new line".to_owned()),
        Expected::Literal(literal) => Some(format!("`{literal}`")),
        Expected::Description(description) => Some((*description).to_owned()),
        _ => None,
    });
    let expected: Vec<_> = expected.collect();
    if expected.is_empty() { error } else { error.with_help(format!("expected {}", expected.join(" or "))) }
}
