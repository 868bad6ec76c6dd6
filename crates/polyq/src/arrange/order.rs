//! One order over all values, for sorting and for groups.

use std::cmp::Ordering;
use std::sync::Arc;

use crate::{Node, NumberBuf, Run, Value, View};

/// How one key sorts.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Order {
    pub(crate) descending: bool,
    pub(crate) missing_first: bool,
    /// Lists and objects order by their size alone, as in mdbase.
    pub(crate) by_size: bool,
    /// Text orders without regard to case, and with its numbers by value, as in Obsidian.
    pub(crate) natural: bool,
}

/// A value as it is ordered. The variants are in the order of their types.
#[derive(Clone, Debug, PartialEq, PartialOrd)]
pub(super) enum Rank {
    Bool(bool),
    Number(Exact),
    /// In nanoseconds since 1970.
    Instant(i128),
    Text(Arc<str>),
    List(Vec<Rank>),
    /// In the order of the keys.
    Object(Vec<(Arc<str>, Rank)>),
    Size(usize),
    /// Null, an absent field, or NaN.
    Missing,
}

/// A number other than NaN.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Exact(pub(super) NumberBuf);

impl PartialOrd for Exact {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        self.0.get().partial_cmp(&other.0.get())
    }
}

impl Order {
    /// `run` gives the time zone.
    pub(super) fn rank<'a, N: Node<'a>>(self, value: &Value<'a, N>, run: &mut Run<'_>) -> Rank {
        match value.view() {
            View::Null => Rank::Missing,
            View::Bool(value) => Rank::Bool(value),
            View::Number(number) => match number.decoded() {
                number if number.as_f64().is_nan() => Rank::Missing,
                number => Rank::Number(Exact(number.into())),
            },
            View::String(_) if let Some(number) = Run::quantity(value) => {
                Rank::Number(Exact(crate::Number::from(number).into()))
            }
            View::String(_) if let Some(instant) = run.instant(value) => Rank::Instant(instant),
            View::String(text) if self.natural => Rank::Text(naturally(text).into()),
            View::String(text) => Rank::Text(text.into()),
            View::List | View::Object if self.by_size => {
                Rank::Size(value.items().count() + value.members().count())
            }
            View::List => Rank::List(value.items().map(|item| self.rank(&item, run)).collect()),
            View::Object => {
                let mut members: Vec<(Arc<str>, _)> = value
                    .members()
                    .map(|(key, member)| (Arc::from(&*key), self.rank(&member, run)))
                    .collect();
                members.sort_by(|(left, _), (right, _)| left.cmp(right));
                Rank::Object(members)
            }
        }
    }

    #[inline]
    pub(super) fn compare(self, left: &Rank, right: &Rank) -> Ordering {
        let is_reversed = match (left, right) {
            (Rank::Missing, _) | (_, Rank::Missing) => self.missing_first,
            _ => self.descending,
        };
        let ordering = left.partial_cmp(right).unwrap_or(Ordering::Equal);
        if is_reversed { ordering.reverse() } else { ordering }
    }
}

/// Text whose order by code point is the natural order of `text`: in lower case, with each run of
/// digits after its length.
fn naturally(text: &str) -> String {
    let (lower, mut key) = (text.to_lowercase(), String::new());
    let mut rest = lower.as_str();
    while let Some(start) = rest.find(|c: char| c.is_ascii_digit()) {
        let end =
            rest[start..].find(|c: char| !c.is_ascii_digit()).map_or(rest.len(), |length| start + length);
        let digits = rest[start..end].trim_start_matches('0');
        key.extend([&rest[..start], &format!("{:010}", digits.len()), digits]);
        rest = &rest[end..];
    }
    key + rest
}

/// Appends bytes that are the same for two values exactly when those are equal. Two links are if they
/// name the same note, which `run` resolves.
pub(crate) fn fingerprint<'a, N: Node<'a>>(value: &Value<'a, N>, run: &mut Run<'_>, out: &mut Vec<u8>) {
    let mut tagged = |tag: u8, bytes: &[u8]| {
        // The tag shares a word with the length, since hashing goes by words.
        out.extend_from_slice(&((bytes.len() as u64) << 8 | u64::from(tag)).to_le_bytes());
        out.extend_from_slice(bytes);
    };
    match value.view() {
        View::Bool(value) => tagged(u8::from(value), &[]),
        View::String(_) if let Some(path) = run.linked_path(value) => tagged(b'n', path.as_bytes()),
        View::String(_) if let Some(length) = value.duration_millis() => tagged(b'd', &length.to_le_bytes()),
        View::String(text) => tagged(b's', text.as_bytes()),
        View::Number(number) => match (number.decoded(), number.as_i128()) {
            (_, Some(integer)) => tagged(b'i', &integer.to_le_bytes()),
            (number, _) if number.as_f64().is_nan() => tagged(b'0', &[]),
            // An integer beyond 128 bits, which no float holds exactly.
            (number, _) if number != crate::Number::from(number.as_f64()) => {
                tagged(b'l', number.to_string().as_bytes())
            }
            (number, _) => tagged(b'f', &number.as_f64().to_le_bytes()),
        },
        View::Null => tagged(b'0', &[]),
        View::List => {
            tagged(b'[', &value.items().count().to_le_bytes());
            value.items().for_each(|item| fingerprint(&item, run, out));
        }
        View::Object => {
            tagged(b'{', &value.members().count().to_le_bytes());
            let mut members: Vec<_> = value.members().collect();
            members.sort_by(|(left, _), (right, _)| left.cmp(right));
            for (key, member) in members {
                out.extend_from_slice(&key.len().to_le_bytes());
                out.extend_from_slice(key.as_bytes());
                fingerprint(&member, run, out);
            }
        }
    }
}
