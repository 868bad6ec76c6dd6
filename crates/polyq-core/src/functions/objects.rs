use polyq_ir::{Function, Mismatch, Number, Property, Step};

use super::args::integer;
use super::{Args, Fault, Outcome};
use crate::value::ListBuilder;
use crate::{Node, Value, View};

impl<'a, N: Node<'a>> Args<'_, '_, '_, 'a, N> {
    /// The subject if it is an object, or its front matter if it is a note.
    fn object(&self) -> Outcome<'a, N> {
        let object = self.evaluator.fields(self.subject());
        if object.is_object() { Ok(object) } else { Err(Fault::expected("an object", &object)) }
    }

    fn item(&self, index: Number<'_>) -> Option<Value<'a, N>> {
        self.subject().at(index.as_i128()?.try_into().ok()?)
    }

    fn member(&mut self, key: &str) -> Outcome<'a, N> {
        Ok(self.evaluator.member(self.subject(), key)?.unwrap_or(Value::NULL))
    }
}

pub(super) fn keys<'a, N: Node<'a>>(args: &mut Args<'_, '_, '_, 'a, N>) -> Outcome<'a, N> {
    Ok(args.evaluator.list_of(args.object()?.members().map(|(key, _)| key.into_value()))?)
}

pub(super) fn values<'a, N: Node<'a>>(args: &mut Args<'_, '_, '_, 'a, N>) -> Outcome<'a, N> {
    Ok(args.evaluator.member_values(&args.object()?)?)
}

pub(super) fn items<'a, N: Node<'a>>(args: &mut Args<'_, '_, '_, 'a, N>) -> Outcome<'a, N> {
    let mut pairs = ListBuilder::new(args.evaluator.limits());
    for (key, value) in args.object()?.members() {
        pairs.push(args.evaluator.list_of([key.into_value(), value])?)?;
    }
    Ok(pairs.finish())
}

pub(super) fn from_items<'a, N: Node<'a>>(args: &mut Args<'_, '_, '_, 'a, N>) -> Outcome<'a, N> {
    let mut members = Vec::new();
    for pair in args.list()?.items() {
        let (Some(key), Some(value), None) = (pair.at(0), pair.at(1), pair.at(2)) else {
            return Err(Fault::expected("a pair of a key and a value", &pair));
        };
        let key = key.as_str().ok_or_else(|| Fault::expected("a string as the key", &key))?;
        args.evaluator.spend(8 + key.len() / 8)?;
        members.push((key.into(), value));
    }
    Ok(Value::object(members, args.evaluator.limits())?)
}

pub(super) fn merge<'a, N: Node<'a>>(args: &mut Args<'_, '_, '_, 'a, N>) -> Outcome<'a, N> {
    let mut merged = polyq_ir::Map::default();
    for object in args.values {
        if !object.is_object() {
            return Err(Fault::expected("an object", object));
        }
        for (key, value) in object.members() {
            args.evaluator.spend(8 + key.len() / 8)?;
            merged.insert(key.into_shared(), value);
        }
    }
    Ok(Value::object(merged.members().iter().cloned(), args.evaluator.limits())?)
}

pub(super) fn has_property<'a, N: Node<'a>>(args: &mut Args<'_, '_, '_, 'a, N>) -> Outcome<'a, N> {
    Ok(Value::of(match args.get(1).as_number() {
        Some(index) => args.item(index).is_some(),
        None => args.object()?.get(args.string(1)?).is_some(),
    }))
}

pub(super) fn at<'a, N: Node<'a>>(args: &mut Args<'_, '_, '_, 'a, N>) -> Outcome<'a, N> {
    let step = match args.get(1).view() {
        View::String(key) => Step::key(key),
        View::Number(index) => match integer(index) {
            Ok(index @ 0..) => Step::Index(index),
            Err(fraction) if args.call.mismatch == Mismatch::Warn => return Err(fraction),
            _ => return Ok(Value::NULL),
        },
        _ => return Err(Fault::expected("an index or a key", args.get(1))),
    };
    let (path, subject) = (&[step], args.subject());
    Ok(match args.call.mismatch {
        Mismatch::Warn => args.evaluator.checked_path(path, args.call.span, subject)?,
        _ => args.evaluator.path(path, subject)?,
    })
}

pub(super) fn property<'a, N: Node<'a>>(args: &mut Args<'_, '_, '_, 'a, N>) -> Outcome<'a, N> {
    let Function::Property(property) = args.call.function else { return Ok(Value::NULL) };
    match property {
        _ if args.subject().is_object() => args.member(property.name()),
        Property::Length => super::lists::length(args),
        _ => super::dates::component(args, property),
    }
}
