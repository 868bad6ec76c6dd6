//! Functions on lists, several of which take a string too.

use std::collections::HashMap;
use std::hash::{BuildHasher, RandomState};
use std::ops::ControlFlow;

use polyq_ir::Result;
use polyq_ir::text::link_target;

use super::args::{byte_offset, clamped};
use super::{Args, Fault, Outcome};
use crate::eval::Comparing;
use crate::value::{Event, ListBuilder};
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
    Ok(Value::of(args.evaluator.fields(args.subject()).is_empty()))
}

fn has<'a, N: Node<'a>>(
    args: &mut Args<'_, '_, '_, 'a, N>,
    sought: &Value<'a, N>,
    how: Comparing,
) -> Result<bool, Fault> {
    let subject = args.subject();
    match subject.view() {
        // A field that holds one link is used like a list that holds it.
        View::String(text) if sought.is_link() && link_target(text).is_some() => {
            Ok(args.evaluator.equal(subject, sought, how)?)
        }
        View::String(text) => {
            args.evaluator.scan(text.len())?;
            Ok(sought.as_str().is_some_and(|sought| text.contains(sought)))
        }
        View::List => {
            for item in subject.items() {
                if args.evaluator.equal(&item, sought, how)? {
                    return Ok(true);
                }
            }
            Ok(false)
        }
        _ => Err(Fault::expected(SEQUENCE, subject)),
    }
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

pub(super) fn unique<'a, N: Node<'a>>(args: &mut Args<'_, '_, '_, 'a, N>) -> Outcome<'a, N> {
    let hasher = RandomState::new();
    let (mut kept, mut by_print) = (Vec::new(), HashMap::<u64, Vec<usize>>::new());
    'items: for item in args.list()?.items() {
        let alike = by_print.entry(fingerprint(args, &item, &hasher)?).or_default();
        for &earlier in alike.iter() {
            if args.evaluator.equal(&kept[earlier], &item, Comparing::LINKS)? {
                continue 'items;
            }
        }
        alike.push(kept.len());
        kept.push(item);
    }
    Ok(args.evaluator.list_of(kept)?)
}

/// A number that equal values share: the sum of the hashes of their parts and those parts' places,
/// as order does not count in an object.
fn fingerprint<'a, N: Node<'a>>(
    args: &mut Args<'_, '_, '_, 'a, N>,
    value: &Value<'a, N>,
    hasher: &RandomState,
) -> Result<u64> {
    let evaluator = &mut *args.evaluator;
    let mut hash = |part: &Value<'a, N>, key_bytes: usize| -> Result<u64> {
        evaluator.spend(6)?;
        evaluator.scan(2 * (key_bytes + part.text_len()))?;
        Ok(match part.view() {
            _ if part.is_link() || part.as_str().and_then(link_target).is_some() => {
                hasher.hash_one(evaluator.target(part)?)
            }
            View::String(text) => evaluator
                .since_epoch(part)
                .map_or_else(|| hasher.hash_one(text), |time| hasher.hash_one(time)),
            View::Number(number) => hasher.hash_one(number.as_i128().ok_or(number.as_f64().to_bits())),
            View::Bool(value) => hasher.hash_one(value),
            View::Null | View::List | View::Object => 1,
        })
    };
    if value.is_link() {
        return hash(value, 0);
    }
    // For each open list or object: the hash of its place, and how many children it has had.
    let (mut sum, mut open) = (0_u64, vec![(0, 0_usize)]);
    let walked = value.walk(|event| {
        let Event::Enter(key, part) = event else {
            open.pop();
            return ControlFlow::Continue(());
        };
        let place = open.last_mut().map_or(0, |(above, count)| {
            *count += 1;
            hasher.hash_one((*above, key.as_deref().ok_or(*count)))
        });
        open.extend((!part.view().is_scalar()).then_some((place, 0)));
        let own = hash(part, key.map_or(0, |key| key.len()));
        own.map(|own| sum = sum.wrapping_add(hasher.hash_one((place, own))))
            .map_or_else(ControlFlow::Break, ControlFlow::Continue)
    });
    walked.break_value().map_or(Ok(sum), Err)
}
