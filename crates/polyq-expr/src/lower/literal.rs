//! The values of strings, numbers and regexes.

use polyq_ir::{Data, Expr, Function, Number};
use polyq_syntax::{Mistake, span_of};

use super::Result;
use super::nodes::library;
use crate::grammar::Pair;
use crate::variant::Variant;

pub(super) fn string(quoted: &Pair<'_>, variant: Variant) -> Result<String> {
    let written = quoted.as_str();
    let (mut text, mut rest) = (String::with_capacity(written.len()), &written[1..written.len() - 1]);
    while let Some((plain, escape)) = rest.split_once('\\') {
        text.push_str(plain);
        let Some((character, after)) = unescaped(escape, variant) else {
            return Err(unknown_escape(quoted, escape, variant));
        };
        text.push(character);
        rest = after;
    }
    Ok(text + rest)
}

/// The character that the text after a backslash stands for, and what follows it.
fn unescaped(escape: &str, variant: Variant) -> Option<(char, &str)> {
    let (first, rest) = escape.split_at_checked(1)?;
    let character = match first {
        "n" => '\n',
        "r" => '\r',
        "t" => '\t',
        "\\" => '\\',
        "\"" => '"',
        "'" => '\'',
        _ if variant == Variant::Mdbase => return None,
        "/" => '/',
        "b" => '\u{8}',
        "f" => '\u{c}',
        "u" => return code_point(rest),
        _ => return None,
    };
    Some((character, rest))
}

/// Reads `XXXX`, or the surrogate pair `XXXX\uXXXX`.
fn code_point<'t>(text: &'t str) -> Option<(char, &'t str)> {
    let unit = |text: &'t str| {
        let (digits, rest) = text.split_at_checked(4).filter(|(digits, _)| !digits.starts_with('+'))?;
        Some((u16::from_str_radix(digits, 16).ok()?, rest))
    };
    let (first, rest) = unit(text)?;
    if let Some(character) = char::from_u32(first.into()) {
        return Some((character, rest));
    }
    let (second, rest) = unit(rest.strip_prefix("\\u")?)?;
    Some((char::decode_utf16([first, second]).next()?.ok()?, rest))
}

/// `escape` is the rest of the string `quoted` after the backslash.
fn unknown_escape(quoted: &Pair<'_>, escape: &str, variant: Variant) -> Mistake {
    let (escaped, span) = (escape.chars().next().unwrap_or(' '), span_of(quoted));
    let at = span.end() - escape.len() - 2;
    let more = if variant == Variant::Bases { r" \/ \b \f \uXXXX" } else { "" };
    let message = format!(r#"expected one of the escapes \\ \" \' \n \r \t{more}, found `\{escaped}`"#);
    // Outside a regex, these stand for a character in other languages, and doubling would change that.
    let is_regex = quoted.get_input()[..span.start()].trim_end().ends_with("matches(");
    let may_double = is_regex || !matches!(escaped, 'u' | 'x' | 'b' | 'f' | 'v' | '0' | '/' | '\n');
    Mistake::new(at..at + 1 + escaped.len_utf8(), message, "unknown escape")
        .help(format!(r"a backslash that belongs to the text, as in a regex, is doubled: `\\{escaped}`"))
        .maybe_fix(may_double.then(|| format!(r"\\{escaped}")))
}

/// `/pattern/flags`.
pub(super) fn regex(written: &Pair<'_>) -> Result<Expr> {
    let span = span_of(written);
    let (pattern, flags) = written.as_str()[1..].rsplit_once('/').unwrap_or_default();
    let is_wrong = |&(at, flag): &(usize, char)| !"dgimsuy".contains(flag) || flags[..at].contains(flag);
    if let Some((at, flag)) = flags.char_indices().find(is_wrong) {
        let at = span.end() - flags.len() + at;
        return Err(Mistake::new(
            at..at + 1,
            format!("expected a regex flag, found `{flag}`"),
            "not allowed here",
        )
        .help("the flags are d, g, i, m, s, u and y, each at most once"));
    }
    Ok(library(Function::Regex, vec![Expr::literal(pattern, span), Expr::literal(flags, span)], span))
}

/// The grammar's numbers are JSON's, with any leading zeros.
pub(super) fn number(mut digits: &str) -> Data {
    while let [b'0', b'0'..=b'9', ..] = digits.as_bytes() {
        digits = &digits[1..];
    }
    Number::parse(digits).map(Data::from).unwrap_or_default()
}

/// The number with the other sign and the same digits, if `data` is a number.
pub(super) fn opposite(data: &Data) -> Option<Data> {
    let text = data.as_number()?.to_string();
    let opposite = text.strip_prefix('-').map_or_else(|| format!("-{text}"), str::to_owned);
    Number::parse(&opposite).map(Data::from)
}
