//! Values as a reader would have them: `3 days` for a duration, and no offset on a datetime.

use std::collections::BTreeMap;
use std::fmt::{self, Write};

use jiff::tz::TimeZone;
use polyq_ir::text::{document_too_deep, link_target};
use polyq_ir::{Code, Error, Expr, Kind, Operator, Result, Span};

use super::convert::write_text;
use super::{Args, Outcome};
use crate::eval::Evaluator;
use crate::time::{self, Moment};
use crate::value::{Link, ListBuilder, Meaning, Repr};
use crate::{Node, Value};

/// A duration below this many milliseconds prints as `a few seconds`.
const FEW_SECONDS_MS: f64 = 45_000.0;

impl<'a, N: Node<'a>> Evaluator<'_, '_, 'a, N> {
    /// The readable text of the values, with `separator` between them.
    pub(crate) fn readable_text(
        &mut self,
        values: impl IntoIterator<Item = Value<'a, N>>,
        separator: &str,
    ) -> Result<Value<'a, N>> {
        let zone = self.zone();
        self.text_of(|out| {
            values.into_iter().enumerate().try_for_each(|(index, value)| {
                out.write_str(if index == 0 { "" } else { separator })?;
                write_readable(out, &value, &zone)
            })
        })
    }

    /// A result in [`Notation::Readable`](polyq_ir::Notation). Its parts keep their meanings.
    pub(crate) fn readable(&mut self, value: Value<'a, N>) -> Result<Value<'a, N>> {
        if value.duration_millis().is_some_and(|length| length != 0.0 && length.abs() < FEW_SECONDS_MS)
            && let Some(span) = last_division(self.run.plan.program.root(), self.run.plan.program.formulas())
        {
            self.warn(Code::Suspicious, span, || {
                Error::new(
                    Code::Suspicious,
                    "a duration divided by a number is still a duration, and this one is tiny",
                )
                .with_label(span, "this prints as `a few seconds`")
                .with_help("for a number, take a field of the duration, as in `(today() - due).days`")
            });
        }
        self.readable_within(&value, 0)
    }

    fn readable_within(&mut self, value: &Value<'a, N>, depth: usize) -> Result<Value<'a, N>> {
        let limits = self.limits();
        if depth > limits.document_nesting.saturating_add(limits.computed_nesting()) {
            return Err(document_too_deep(limits.document_nesting));
        }
        self.spend(1)?;
        match &value.0 {
            Repr::Node(_) | Repr::Str(_) | Repr::Data(_) => Ok(value.clone()),
            _ if value.meaning().is_some() => self.readable_scalar(value),
            _ if value.is_list() => {
                let mut list = ListBuilder::new(limits);
                for item in value.items() {
                    list.push(self.readable_within(&item, depth + 1)?)?;
                }
                Ok(list.finish())
            }
            _ if value.is_object() => {
                let mut members = Vec::new();
                for (key, member) in value.members() {
                    members.push((key.into_shared(), self.readable_within(&member, depth + 1)?));
                }
                Value::object(members, limits)
            }
            _ => self.readable_scalar(value),
        }
    }

    fn readable_scalar(&mut self, value: &Value<'a, N>) -> Result<Value<'a, N>> {
        Ok(match value.meaning() {
            None | Some(Meaning::Link(_)) if let Some(target) = shown_target(value) => {
                let link = match value.meaning() {
                    Some(Meaning::Link(link)) => link.clone(),
                    _ => Link {
                        text: value.as_str().unwrap_or_default().into(),
                        origin: value.origin(),
                        note: None,
                    },
                };
                Value::special(Meaning::Link(link), target)
            }
            None => value.clone(),
            Some(meaning) => {
                self.spend(time::STEPS)?;
                Value::special(meaning.clone(), self.readable_text([value.clone()], "")?.to_data())
            }
        })
    }
}

/// The span of `expr`, or of the formula that it is, if that ends with a division.
fn last_division(expr: &Expr, formulas: &BTreeMap<String, Expr>) -> Option<Span> {
    let expr = if let Kind::Formula(name) = expr.kind() { formulas.get(name)? } else { expr };
    let Kind::Arithmetic { rest, .. } = expr.kind() else { return None };
    matches!(rest.last(), Some((Operator::Divide, _))).then(|| expr.span())
}

/// What a link points to, without its brackets and its display text.
fn shown_target<'v, 'a, N: Node<'a>>(link: &'v Value<'a, N>) -> Option<&'v str> {
    link.as_str().and_then(link_target)?.split('|').next()
}

/// Writes a list as its items with commas between them, however they are nested.
fn write_readable<'a, N: Node<'a>>(
    out: &mut impl Write,
    value: &Value<'a, N>,
    zone: &TimeZone,
) -> fmt::Result {
    let mut separator = "";
    for part in value.nested_items() {
        if part.is_list() {
            // Writing nothing is charged too, so that a list of empty lists is not free.
            out.write_str("")?;
            continue;
        }
        out.write_str(std::mem::replace(&mut separator, ", "))?;
        match part.meaning() {
            Some(Meaning::Duration(duration)) => out.write_str(&duration.in_words())?,
            Some(Meaning::Moment(instant @ Moment::Instant(_))) => {
                write!(
                    out,
                    "{}",
                    instant.clone().in_zone(|| zone.clone()).civil().strftime("%Y-%m-%dT%H:%M:%S")
                )?;
            }
            _ if part.as_note().is_some()
                && let Some(path) = part.get("path") =>
            {
                write_text(out, &path)?
            }
            _ => write_text(out, &part)?,
        }
    }
    Ok(())
}

/// The subject's readable text, as a value of the type `name`.
pub(super) fn typed_text<'a, N: Node<'a>>(
    args: &mut Args<'_, '_, '_, 'a, N>,
    name: &'static str,
) -> Outcome<'a, N> {
    let text = args.evaluator.readable_text([args.subject().clone()], "")?;
    Ok(Value::special(Meaning::Text(name), text.to_data()))
}

pub(super) fn link_as_text<'a, N: Node<'a>>(args: &mut Args<'_, '_, '_, 'a, N>) -> Outcome<'a, N> {
    let subject = args.subject();
    match shown_target(subject).filter(|_| subject.is_link() || subject.origin().is_some()) {
        Some(target) => args.text(target),
        None => Ok(subject.clone()),
    }
}

pub(super) fn join<'a, N: Node<'a>>(args: &mut Args<'_, '_, '_, 'a, N>) -> Outcome<'a, N> {
    Ok(args.evaluator.readable_text(args.list()?.items(), args.string(1)?)?)
}

pub(super) fn image<'a, N: Node<'a>>(args: &mut Args<'_, '_, '_, 'a, N>) -> Outcome<'a, N> {
    let path = args.subject().as_note().and_then(|_| args.subject().get("path"));
    let source = match path.as_ref().and_then(Value::as_str).or_else(|| shown_target(args.subject())) {
        Some(source) => source,
        None => args.string(0)?,
    };
    args.evaluator.allocate(source.len() + 5)?;
    Ok(Value::special(Meaning::Text("image"), format!("![]({source})")))
}
