//! Which type a scalar has.

use std::borrow::Cow;
use std::ops::Range;

use granit_parser::Tag;
use polyq_ir::Result;
use polyq_ir::text::shortened;

use super::version_1_1;
use crate::number::{decimal, from_radix};
use crate::source::invalid;
use crate::tree::Kind;

/// What `!!` stands for in a tag.
const STANDARD: &str = "tag:yaml.org,2002:";

/// Whether a key is `<<` with no tag or with `!!merge`.
pub(super) fn is_merge_key(text: &str, is_plain: bool, tag: Option<&Tag>) -> bool {
    text == "<<" && tag.map_or(is_plain, |tag| tag.suffix_in_namespace(STANDARD).as_deref() == Some("merge"))
}

/// The name of a tag that says more than which of JSON's types a value has: `Ref` for `!Ref`.
pub(super) fn tag_name(tag: &Tag) -> Option<String> {
    let standard = tag.suffix_in_namespace(STANDARD);
    let is_type =
        matches!(standard.as_deref(), Some("null" | "bool" | "int" | "float" | "str" | "seq" | "map"));
    let written = tag.original();
    let name = written.trim_start_matches('!').trim_start_matches('<').trim_end_matches('>');
    (!is_type && !name.is_empty()).then(|| name.to_owned())
}

/// Whether a number that is `written` so and has this `json` lost zeros at its start. An octal number of
/// YAML 1.1 loses none: its zero says what its base is.
pub(super) fn loses_zeros(written: &str, json: &str, is_version_1_1: bool) -> bool {
    matches!(written.trim_start_matches(['+', '-']).as_bytes(), [b'0', b'0'..=b'9', ..])
        && (!is_version_1_1 || json.contains('.') && !written.contains(':'))
}

/// A scalar's type and content. A tag from outside the core schema changes neither.
pub(super) fn resolve<'t>(
    text: &'t str,
    is_plain: bool,
    is_version_1_1: bool,
    tag: Option<&Tag>,
    span: Range<usize>,
) -> Result<(Kind, Cow<'t, str>)> {
    let string = Ok((Kind::String, text.into()));
    let Some(tag) = tag else { return if is_plain { plain(text, is_version_1_1, span) } else { string } };
    let name = tag.suffix_in_namespace(STANDARD);
    let kinds: &[Kind] = match name.as_deref() {
        Some("null") => &[Kind::Null],
        Some("bool") => &[Kind::False, Kind::True],
        Some("int" | "float") => &[Kind::Number],
        None if is_plain && tag.original() != "!" => return plain(text, is_version_1_1, span),
        _ => return string,
    };
    let (kind, content) = plain(text, is_version_1_1, span.clone())?;
    let is_whole = content.bytes().all(|byte| byte == b'-' || byte.is_ascii_digit());
    if kinds.contains(&kind) && (is_whole || name.as_deref() != Some("int")) {
        return Ok((kind, content));
    }
    Err(invalid(format!("`{}` is not what its tag `{}` says", shortened(text), tag.original()), span))
}

fn plain(text: &str, is_version_1_1: bool, span: Range<usize>) -> Result<(Kind, Cow<'_, str>)> {
    let (kind, content) = match text {
        "" | "~" | "null" | "Null" | "NULL" => (Kind::Null, ""),
        "true" | "True" | "TRUE" => (Kind::True, ""),
        "false" | "False" | "FALSE" => (Kind::False, ""),
        ".inf" | ".Inf" | ".INF" | "+.inf" | "+.Inf" | "+.INF" => (Kind::Number, "inf"),
        "-.inf" | "-.Inf" | "-.INF" => (Kind::Number, "-inf"),
        ".nan" | ".NaN" | ".NAN" => (Kind::Number, "nan"),
        _ if is_version_1_1 => return version_1_1::plain(text, span),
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
