//! Reads JSON, and keeps where each value and key stands.

use std::borrow::Cow;
use std::collections::HashSet;

use pest::iterators::Pair;
use polyq_ir::{Data, Number, Span};
use polyq_syntax::{Mistake, full_span, parse_pairs};

use crate::{malformed, misuse, string};

/// Up to this many keys, a scan finds a repeated one faster than a hash.
const SCANNED: usize = 8;

#[derive(pest_derive::Parser)]
#[grammar = "grammar.pest"]
struct Grammar;

/// A JSON value in a filter's text.
pub(crate) struct Json<'a> {
    pub(crate) shape: Shape<'a>,
    pub(crate) span: Span,
}

pub(crate) enum Shape<'a> {
    Scalar(Data),
    List(Vec<Json<'a>>),
    Object(Vec<Member<'a>>),
}

pub(crate) struct Member<'a> {
    pub(crate) key: Cow<'a, str>,
    pub(crate) key_span: Span,
    pub(crate) value: Json<'a>,
}

impl<'a> Json<'a> {
    pub(crate) fn parse(text: &'a str) -> Result<Self, Mistake> {
        let mut pairs =
            parse_pairs::<Grammar, _>(Rule::filter, text, |at, due| malformed::failure(text, at, due))?;
        pairs.next().map_or_else(|| Err(malformed::empty(text)), Self::read)
    }

    fn read(pair: Pair<'a, Rule>) -> Result<Self, Mistake> {
        let (text, span) = (pair.as_str(), full_span(&pair));
        let shape = match pair.as_rule() {
            Rule::object => Shape::Object(members(pair)?),
            Rule::list => Shape::List(pair.into_inner().map(Self::read).collect::<Result<_, _>>()?),
            Rule::string => Shape::Scalar(Data::from(&*string(&pair)?)),
            _ => Shape::Scalar(match text {
                "true" => true.into(),
                "false" => false.into(),
                _ => Number::parse(text).map_or(Data::Null, Data::from),
            }),
        };
        Ok(Self { shape, span })
    }

    pub(crate) fn to_data(&self) -> Data {
        match &self.shape {
            Shape::Scalar(data) => data.clone(),
            Shape::List(items) => Data::list(items.iter().map(Self::to_data)),
            Shape::Object(members) => {
                Data::object(members.iter().map(|member| (&*member.key, member.value.to_data())))
            }
        }
    }
}

impl Member<'_> {
    /// The key and the value.
    pub(crate) fn span(&self) -> Span {
        self.key_span.to(self.value.span)
    }
}

fn members(object: Pair<'_, Rule>) -> Result<Vec<Member<'_>>, Mistake> {
    let mut parts = object.into_inner();
    let mut members = Vec::with_capacity(parts.len() / 2);
    while let (Some(key), Some(value)) = (parts.next(), parts.next()) {
        members.push(Member { key: string(&key)?, key_span: full_span(&key), value: Json::read(value)? });
    }
    match repeated(&members) {
        Some((first, again)) => Err(misuse::repeated_key(first, again)),
        None => Ok(members),
    }
}

/// The first two members that share a key.
fn repeated<'m, 'a>(members: &'m [Member<'a>]) -> Option<(&'m Member<'a>, &'m Member<'a>)> {
    let mut seen = HashSet::new();
    members.iter().enumerate().find_map(|(index, again)| {
        let may_repeat = members.len() <= SCANNED || !seen.insert(&again.key);
        let earlier = if may_repeat { &members[..index] } else { &[] };
        Some((earlier.iter().find(|first| first.key == again.key)?, again))
    })
}

fn string<'a>(pair: &Pair<'a, Rule>) -> Result<Cow<'a, str>, Mistake> {
    string::read(pair.as_str(), full_span(pair))
}
