//! The values of names, raw strings and backtick literals.

use std::borrow::Cow;

use pest::Parser;
use polyq_ir::text::unquote_json;
use polyq_ir::{Data, Map, Number};
use polyq_syntax::{Mistake, Nesting, check_brackets, span_of, text_of};

use super::Result;
use crate::grammar::{Grammar, Pair, Rule};
use crate::variant::Variant;

/// The key that a name stands for, quoted or not.
pub(super) fn key(name: &Pair<'_>) -> Result<String> {
    if name.as_rule() == Rule::name {
        return Ok(text_of(name).to_owned());
    }
    unquote_json(name.as_str()).map(Cow::into_owned).ok_or_else(|| {
        let label = "this has a bad escape, or a raw control character";
        Mistake::new(span_of(name), "a quoted name must be a JSON string", label)
            .help(r#"the escapes are \" \\ \/ \b \f \n \r \t and \uXXXX; a backslash itself is \\"#)
    })
}

/// The text of a raw string. `\'` is an escape, and in JMESPath Community so is `\\`.
pub(super) fn raw_string<'t>(quoted: &Pair<'t>, variant: Variant) -> Cow<'t, str> {
    unescaped(quoted, if variant == Variant::Community { "'\\" } else { "'" })
}

/// The text between a pair of quotes. A backslash before one of `escaped` is dropped, and any other stays.
fn unescaped<'t>(quoted: &Pair<'t>, escaped: &str) -> Cow<'t, str> {
    let inner = &quoted.as_str()[1..quoted.as_str().len() - 1];
    if !inner.contains('\\') {
        return inner.into();
    }
    let (mut text, mut characters) = (String::with_capacity(inner.len()), inner.chars());
    while let Some(character) = characters.next() {
        let next = if character == '\\' { characters.next() } else { None };
        if !next.is_some_and(|next| escaped.contains(next)) {
            text.push(character);
        }
        text.extend(next);
    }
    text.into()
}

/// The JSON between backticks. Except in JMESPath Community, other text is a string without its quotes.
pub(super) fn json(literal: &Pair<'_>, variant: Variant, nesting: Nesting) -> Result<Data> {
    let (content, span) = (unescaped(literal, "`"), span_of(literal));
    let text = content.trim_start_matches([' ', '\n', '\t', '\r']);
    if let Some(data) = scalar(text) {
        return Ok(data);
    }
    check_brackets(text, b"\"", nesting.room()).map_err(|_| nesting.exceeded(span))?;
    if let Some(data) = Grammar::parse(Rule::json, text).ok().and_then(|mut top| value(top.next()?)) {
        return Ok(data);
    }
    if content.is_empty() {
        return Err(Mistake::new(span, "there is nothing between these backticks", "an empty literal")
            .help("the empty string is ''")
            .fix("''"));
    }
    let help = "check its quotes, commas and escapes, or put plain text in single quotes";
    match variant {
        Variant::Community => {
            let is_word = text.starts_with(char::is_alphabetic) && !text.contains(['\'', '\\']);
            let is_constant = ["true", "false", "null", "none"].contains(&&*text.to_lowercase());
            let mistake = Mistake::new(span, "a literal must be JSON", "this is not").help(help);
            Err(mistake.fix(format!("'{text}'")).only_if(is_word && !is_constant))
        }
        Variant::Py | Variant::Standard => scalar(&format!("\"{text}\"")).ok_or_else(|| {
            let message = "a literal must be JSON, or a JSON string without its quotes";
            Mistake::new(span, message, "this is neither").help(help)
        }),
    }
}

fn scalar(text: &str) -> Option<Data> {
    match text {
        "null" => Some(Data::Null),
        "true" => Some(true.into()),
        "false" => Some(false.into()),
        _ => Number::parse(text).map(Data::from).or_else(|| Some(Data::from(&*unquote_json(text)?))),
    }
}

fn value(pair: Pair<'_>) -> Option<Data> {
    match pair.as_rule() {
        Rule::json_array => pair.into_inner().map(value).collect::<Option<_>>().map(Data::List),
        Rule::json_object => {
            let (mut parts, mut members) = (pair.into_inner(), Map::default());
            while let (Some(key), Some(member)) = (parts.next(), parts.next()) {
                members.insert(unquote_json(key.as_str())?.into(), value(member)?);
            }
            Some(Data::Object(members.into()))
        }
        _ => scalar(pair.as_str()),
    }
}
