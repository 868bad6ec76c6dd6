//! Reads a JSON string, or finds the fault in it.

use std::borrow::Cow;

use polyq_ir::Span;
use polyq_ir::text::{JsonString, unquote_json};
use polyq_syntax::Mistake;

/// The value of the string `quoted`, which stands at `span`.
pub(crate) fn read(quoted: &str, span: Span) -> Result<Cow<'_, str>, Mistake> {
    unquote_json(quoted).ok_or_else(|| fault(quoted, span))
}

fn fault(quoted: &str, span: Span) -> Mistake {
    let mut at = 0;
    while let Some(skipped) = quoted[at..].find(|c| c == '\\' || c < ' ') {
        at += skipped;
        let rest = &quoted[at..];
        let is_valid = |length: &usize| {
            rest.get(..*length).is_some_and(|escape| unquote_json(&format!("\"{escape}\"")).is_some())
        };
        // An escape is a letter, a code unit or a surrogate pair.
        match [2, 6, 12].into_iter().find(is_valid) {
            Some(length) => at += length,
            None => return bad_escape(rest, span.start() + at),
        }
    }
    Mistake::new(span, "this string is malformed", "not a JSON string")
}

fn bad_escape(rest: &str, at: usize) -> Mistake {
    let mut characters = rest.chars();
    match (characters.next().unwrap_or_default(), characters.next().unwrap_or_default()) {
        ('\\', 'u') => {
            let digits = characters.take(4).take_while(char::is_ascii_hexdigit).count();
            Mistake::new(at..at + 2 + digits, "this escape names no Unicode character", "here")
                .help(r"`\u` takes four hex digits, and surrogates come in pairs")
        }
        ('\\', letter) => {
            Mistake::new(at..at + 1 + letter.len_utf8(), format!(r"JSON has no escape `\{letter}`"), "here")
                .help(format!(r"a backslash is written twice in JSON: `\\{letter}`"))
                .fix_at(at..at, r"\")
        }
        (control, _) => {
            let escape = JsonString(&control.to_string()).to_string().replace('"', "");
            Mistake::new(at..at + 1, "a string cannot hold a control character", "here")
                .help(format!("write `{escape}`"))
                .fix(escape)
        }
    }
}
