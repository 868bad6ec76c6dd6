//! KDL's bare names, numbers and keywords.

use std::borrow::Cow;
use std::ops::Range;

use polyq_ir::text::shortened;
use polyq_ir::{Error, Result};

use super::strings;
use super::syntax::{Scalar, Version};
use crate::number::{decimal, from_radix};
use crate::source::invalid;
use crate::tree::Kind;

/// What a scalar stands as.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Use {
    Name,
    Value,
    /// A property's name if `=` follows, and otherwise an argument.
    KeyOrValue,
}

/// The scalar at `start`, or `None` if none starts there.
#[inline]
pub(super) fn scalar(text: &str, start: usize, version: Version, used_as: Use) -> Result<Option<Scalar<'_>>> {
    if let Some(string) = strings::string(text, start, version)? {
        return Ok(Some(string));
    }
    let rest = &text[start..];
    let hash = usize::from(rest.starts_with('#'));
    let length = rest[hash..].find(|next| !version.is_in_word(next)).map_or(rest.len(), |end| hash + end);
    if length == 0 {
        return Ok(None);
    }
    let (word, span) = (&rest[..length], start..start + length);
    let is_name = used_as == Use::Name || used_as == Use::KeyOrValue && rest[length..].starts_with('=');
    let (kind, content) = match version {
        Version::One => word_of_version_1(word, is_name, &span)?,
        Version::Two => word_of_version_2(word, &span)?,
    };
    if is_name && kind != Kind::String {
        return Err(invalid(format!("in KDL, `{}` needs quotes to be a name", shortened(word)), span));
    }
    Ok(Some(Scalar { kind, content, span }))
}

type Meaning<'t> = (Kind, Cow<'t, str>);

#[inline]
fn word_of_version_2<'t>(word: &'t str, span: &Range<usize>) -> Result<Meaning<'t>> {
    match unsigned(word).as_bytes() {
        [b'0'..=b'9', ..] | [b'.', b'0'..=b'9', ..] => number(word, span),
        _ if let Some(name) = word.strip_prefix('#') => keyword(name).ok_or_else(|| {
            invalid(format!("KDL 2 has no keyword `{}`", shortened(word)), span.clone()).with_help(
                "write `#true`, `#false`, `#null`, `#inf`, `#-inf` or `#nan`, or put text in quotes",
            )
        }),
        _ if keyword(word).is_some() => {
            Err(invalid(format!("KDL 2 does not allow a bare `{word}`"), span.clone())
                .with_help(format!("write `#{word}`, or `\"{word}\"` for the string")))
        }
        _ => Ok((Kind::String, word.into())),
    }
}

fn word_of_version_1<'t>(word: &'t str, is_name: bool, span: &Range<usize>) -> Result<Meaning<'t>> {
    let digits = if is_name { word } else { unsigned(word) };
    match keyword(word) {
        Some(meaning) if meaning.0 != Kind::Number => Ok(meaning),
        _ if digits.starts_with(|first: char| first.is_ascii_digit()) => {
            number(&word.to_ascii_lowercase(), span).map(|(kind, json)| {
                (kind, if json.eq_ignore_ascii_case(word) { word.into() } else { json.into_owned().into() })
            })
        }
        _ if is_name => Ok((Kind::String, word.into())),
        _ => Err(bare_value(word, span)),
    }
}

#[cold]
fn bare_value(word: &str, span: &Range<usize>) -> Error {
    let error = invalid(format!("KDL 1 does not allow a bare `{}`", shortened(word)), span.clone());
    match word {
        "#true" | "#false" | "#null" => error.with_help(format!("write `{}`", &word[1..])),
        _ => error.with_help("put text in quotes"),
    }
}

#[inline]
fn keyword(name: &str) -> Option<Meaning<'_>> {
    let kind = match name {
        "true" => Kind::True,
        "false" => Kind::False,
        "null" => Kind::Null,
        "inf" | "-inf" | "nan" => Kind::Number,
        _ => return None,
    };
    Some((kind, name.into()))
}

fn unsigned(word: &str) -> &str {
    word.strip_prefix(['+', '-']).unwrap_or(word)
}

fn number<'t>(word: &'t str, span: &Range<usize>) -> Result<Meaning<'t>> {
    let magnitude = unsigned(word);
    let radix = match magnitude.as_bytes() {
        [b'0', b'x', ..] => 16,
        [b'0', b'o', ..] => 8,
        [b'0', b'b', ..] => 2,
        _ => 10,
    };
    let json = if radix != 10 && are_digits(&magnitude[2..], radix) {
        let digits = from_radix(&magnitude[2..], radix, span.clone())?;
        Some(if word.starts_with('-') && digits != "0" { format!("-{digits}") } else { digits }.into())
    } else if !is_decimal(magnitude) {
        None
    } else if word.contains('_') {
        decimal(&word.replace('_', "")).map(|json| json.into_owned().into())
    } else {
        decimal(word)
    };
    json.map(|json| (Kind::Number, json)).ok_or_else(|| {
        invalid(format!("invalid KDL: `{}` is not a number", shortened(word)), span.clone())
            .with_help("write a number as in `-0.5e3` or `0xff`, and put other text in quotes")
    })
}

fn is_decimal(magnitude: &str) -> bool {
    let (mantissa, exponent) = magnitude.split_once(['e', 'E']).unwrap_or((magnitude, "0"));
    let (whole, fraction) = mantissa.split_once(['.']).unwrap_or((mantissa, "0"));
    [whole, fraction, unsigned(exponent)].into_iter().all(|digits| are_digits(digits, 10))
}

/// Whether it is a digit, followed by digits and underscores.
fn are_digits(text: &str, radix: u32) -> bool {
    text.starts_with(|first: char| first.is_digit(radix))
        && text.chars().all(|digit| digit == '_' || digit.is_digit(radix))
}
