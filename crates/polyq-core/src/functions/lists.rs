//! Functions on lists, several of which take a string too.

use polyq_ir::{Code, Error, Mismatch};

use super::args::{byte_offset, clamped};
use super::links::is_within;
use super::{Args, Fault, Outcome};
use crate::eval::Comparing;
use crate::value::{ListBuilder, Meaning};
use crate::{Node, Value, View};

const SEQUENCE: &str = "a string or a list";

pub(super) fn length<'a, N: Node<'a>>(args: &mut Args<'_, '_, '_, 'a, N>) -> Outcome<'a, N> {
    match args.subject().view() {
        View::String(text) => Ok(Value::of(text.chars().count())),
        View::List | View::Object => Ok(Value::of(args.subject().size())),
        _ => Err(Fault::expected("a string, a list or an object", args.subject())),
    }
}

pub(super) fn is_empty<'a, N: Node<'a>>(args: &mut Args<'_, '_, '_, 'a, N>) -> Outcome<'a, N> {
    let is_file = matches!(args.subject().meaning(), Some(Meaning::VaultFile(_)));
    Ok(Value::of(!is_file && args.evaluator.fields(args.subject()).is_empty()))
}

fn has<'a, N: Node<'a>>(
    args: &mut Args<'_, '_, '_, 'a, N>,
    sought: &Value<'a, N>,
    how: Comparing,
) -> Result<bool, Fault> {
    let subject = args.subject();
    match subject.view() {
        // A field that holds one link is used like a list that holds it.
        View::String(_)
            if sought.is_link() && (subject.spells_wikilink() || subject.spells_markdown_link()) =>
        {
            Ok(args.evaluator.equal(subject, sought, how)?)
        }
        View::String(_) if sought.spells_wikilink() && args.evaluator.equal(subject, sought, how)? => {
            Ok(true)
        }
        View::String(text) => {
            args.evaluator.scan(text.len())?;
            if !(sought.as_str().is_some() || sought.is_null() || sought.is_link()) {
                warn_never_found(args, sought);
            }
            Ok(sought.as_str().is_some_and(|sought| text.contains(sought)))
        }
        View::List => {
            for item in subject.items() {
                if args.evaluator.equal(&item, sought, how)? || is_nested_tag(&item, sought) {
                    return Ok(true);
                }
            }
            if sought.is_list() && !subject.is_empty() && !subject.items().any(|item| item.is_list()) {
                warn_never_found(args, sought);
            }
            Ok(false)
        }
        _ => Err(Fault::expected(SEQUENCE, subject)),
    }
}

/// Warns that the subject cannot hold a value of the type of `sought`.
fn warn_never_found<'a, N: Node<'a>>(args: &mut Args<'_, '_, '_, 'a, N>, sought: &Value<'a, N>) {
    if args.call.mismatch != Mismatch::Warn {
        return;
    }
    let span = args.call.span;
    args.evaluator.warn(Code::InvalidType, span, || {
        let (message, help) = match sought.is_list() {
            true => (
                "this looks for a whole list as one value".to_owned(),
                "pass the values one by one, or test a list's items: `wanted.filter(tags.contains(value))`",
            ),
            false => (
                format!("a string cannot contain {}", sought.described()),
                "to look for its text, put it in quotes",
            ),
        };
        Error::new(Code::InvalidType, message).with_label(span, "it is not found").with_help(help)
    });
}

/// Whether `item` is a tag below `sought`, as `#work/client` is below `work`.
fn is_nested_tag<'a, N: Node<'a>>(item: &Value<'a, N>, sought: &Value<'a, N>) -> bool {
    item.is_tag()
        && item.folded_tag().zip(sought.folded_tag()).is_some_and(|(tag, parent)| is_within(&tag, &parent))
}

pub(super) fn contains<'a, N: Node<'a>>(args: &mut Args<'_, '_, '_, 'a, N>) -> Outcome<'a, N> {
    has(args, args.get(1), Comparing::PLAIN).map(Value::of)
}

pub(super) fn includes<'a, N: Node<'a>>(args: &mut Args<'_, '_, '_, 'a, N>) -> Outcome<'a, N> {
    if !args.subject().is_object() {
        return contains(args);
    }
    Ok(Value::of(args.get(1).as_str().is_some_and(|key| args.subject().get(key).is_some())))
}

/// Whether the subject has `all` of the other arguments, or else any.
pub(super) fn contains_each<'a, N: Node<'a>>(
    args: &mut Args<'_, '_, '_, 'a, N>,
    all: bool,
) -> Outcome<'a, N> {
    for sought in args.rest() {
        if has(args, sought, Comparing::LINKS)? != all {
            return Ok(Value::of(!all));
        }
    }
    Ok(Value::of(all))
}

pub(super) fn reverse<'a, N: Node<'a>>(args: &mut Args<'_, '_, '_, 'a, N>) -> Outcome<'a, N> {
    match args.subject().view() {
        View::String(text) => {
            args.evaluator.spend(text.len() / 8)?;
            args.text(text.chars().rev().collect::<String>())
        }
        View::List => {
            let items = args.items()?;
            Ok(args.evaluator.list_of(items.into_iter().rev())?)
        }
        _ => Err(Fault::expected(SEQUENCE, args.subject())),
    }
}

pub(super) fn slice<'a, N: Node<'a>>(args: &mut Args<'_, '_, '_, 'a, N>) -> Outcome<'a, N> {
    let subject = args.subject();
    let size = match subject.view() {
        View::String(text) => text.chars().count(),
        View::List => subject.size(),
        _ => return Err(Fault::expected(SEQUENCE, subject)),
    };
    let place = |position| clamped(position, size);
    let start = place(args.whole(1)?);
    let end = args.optional_whole(2)?.map_or(size, place).max(start);
    let Some(text) = subject.as_str() else {
        args.evaluator.spend(start)?;
        return Ok(args.evaluator.list_of(subject.items().take(end).skip(start))?);
    };
    args.evaluator.spend(end / 8)?;
    args.text(&text[byte_offset(text, start)..byte_offset(text, end)])
}

pub(super) fn flat<'a, N: Node<'a>>(args: &mut Args<'_, '_, '_, 'a, N>) -> Outcome<'a, N> {
    Ok(args.evaluator.flatten(args.list()?)?)
}

pub(super) fn zip<'a, N: Node<'a>>(args: &mut Args<'_, '_, '_, 'a, N>) -> Outcome<'a, N> {
    if let Some(other) = args.values.iter().find(|value| !value.is_list()) {
        return Err(Fault::expected("a list", other));
    }
    let mut columns: Vec<_> = args.values.iter().map(Value::items).collect();
    let mut rows = ListBuilder::new(args.evaluator.limits());
    for _ in 0..args.values.iter().map(Value::size).min().unwrap_or(0) {
        rows.push(args.evaluator.list_of(columns.iter_mut().filter_map(Iterator::next))?)?;
    }
    Ok(rows.finish())
}

pub(super) fn flat_deep<'a, N: Node<'a>>(args: &mut Args<'_, '_, '_, 'a, N>) -> Outcome<'a, N> {
    let mut flat = ListBuilder::new(args.evaluator.limits());
    for item in args.list()?.nested_items() {
        args.evaluator.spend(1)?;
        if !item.is_list() {
            flat.push(item)?;
        }
    }
    Ok(flat.finish())
}
