//! From text to JSON.

use std::borrow::Cow;
use std::collections::HashSet;

use pest::iterators::Pair;
use polyq_ir::{Data, Number};
use polyq_syntax::{Mistake, full_span, parse_pairs};

use crate::diagnose::{malformed, misuse};
use crate::grammar::{Grammar, Rule};
use crate::json::{Json, Member, Shape};
use crate::string;

/// Up to this many keys, a scan finds a repeated one faster than a hash.
const SCANNED: usize = 8;

pub(crate) fn json(text: &str) -> Result<Json<'_>, Mistake> {
    let mut pairs =
        parse_pairs::<Grammar, _>(Rule::filter, text, |at, due| malformed::failure(text, at, due))?;
    pairs.next().map_or_else(|| Err(malformed::empty(text)), value)
}

fn value(pair: Pair<'_, Rule>) -> Result<Json<'_>, Mistake> {
    let (text, span) = (pair.as_str(), full_span(&pair));
    let shape = match pair.as_rule() {
        Rule::object => Shape::Object(members(pair)?),
        Rule::list => Shape::List(pair.into_inner().map(value).collect::<Result<_, _>>()?),
        Rule::string => Shape::Scalar(Data::from(&*string(&pair)?)),
        _ => Shape::Scalar(match text {
            "true" => true.into(),
            "false" => false.into(),
            _ => Number::parse(text).map_or(Data::Null, Data::from),
        }),
    };
    Ok(Json { shape, span })
}

fn members(object: Pair<'_, Rule>) -> Result<Vec<Member<'_>>, Mistake> {
    let mut parts = object.into_inner();
    let mut members = Vec::with_capacity(parts.len() / 2);
    while let (Some(key), Some(member)) = (parts.next(), parts.next()) {
        members.push(Member { key: string(&key)?, key_span: full_span(&key), value: value(member)? });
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
