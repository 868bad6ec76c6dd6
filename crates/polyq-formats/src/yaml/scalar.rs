//! The core schema: which type a scalar has.

use std::borrow::Cow;
use std::ops::Range;

use granit_parser::Tag;
use polyq_ir::Result;
use polyq_ir::text::shortened;

use crate::number::{decimal, from_radix};
use crate::source::invalid;
use crate::tree::Kind;

/// A scalar's type and content. A tag from outside the core schema changes neither.
pub(super) fn resolve<'t>(
    text: &'t str,
    is_plain: bool,
    tag: Option<&Tag>,
    span: Range<usize>,
) -> Result<(Kind, Cow<'t, str>)> {
    let string = Ok((Kind::String, text.into()));
    let Some(tag) = tag else { return if is_plain { plain(text, span) } else { string } };
    let name = tag.suffix_in_namespace("tag:yaml.org,2002:");
    let kinds: &[Kind] = match name.as_deref() {
        Some("null") => &[Kind::Null],
        Some("bool") => &[Kind::False, Kind::True],
        Some("int" | "float") => &[Kind::Number],
        None if is_plain && tag.original() != "!" => return plain(text, span),
        _ => return string,
    };
    let (kind, content) = plain(text, span.clone())?;
    let is_whole = content.bytes().all(|byte| byte == b'-' || byte.is_ascii_digit());
    if kinds.contains(&kind) && (is_whole || name.as_deref() != Some("int")) {
        return Ok((kind, content));
    }
    Err(invalid(format!("`{}` is not what its tag `{}` says", shortened(text), tag.original()), span))
}

fn plain(text: &str, span: Range<usize>) -> Result<(Kind, Cow<'_, str>)> {
    let (kind, content) = match text {
        "" | "~" | "null" | "Null" | "NULL" => (Kind::Null, ""),
        "true" | "True" | "TRUE" => (Kind::True, ""),
        "false" | "False" | "FALSE" => (Kind::False, ""),
        ".inf" | ".Inf" | ".INF" | "+.inf" | "+.Inf" | "+.INF" => (Kind::Number, "inf"),
        "-.inf" | "-.Inf" | "-.INF" => (Kind::Number, "-inf"),
        ".nan" | ".NaN" | ".NAN" => (Kind::Number, "nan"),
        _ if !text.starts_with(|first| matches!(first, '0'..='9' | '-' | '+' | '.')) => (Kind::String, text),
        _ => {
            for (prefix, radix) in [("0x", 16), ("0o", 8)] {
                let are_digits = |digits: &&str| digits.chars().all(|digit| digit.is_digit(radix));
                if let Some(digits) =
                    text.strip_prefix(prefix).filter(|rest| !rest.is_empty()).filter(are_digits)
                {
                    return Ok((Kind::Number, from_radix(digits, radix, span)?.into()));
                }
            }
            return Ok(decimal(text).map_or((Kind::String, text.into()), |json| (Kind::Number, json)));
        }
    };
    Ok((kind, content.into()))
}
