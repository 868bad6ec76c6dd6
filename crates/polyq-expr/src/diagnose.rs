//! Says why an expression did not parse, from the tokens around the place where the parser stopped.

use polyq_ir::Span;
use polyq_syntax::{Mistake, Tokens};

pub(crate) fn diagnose(tokens: &Tokens<'_>) -> Mistake {
    let expected = match tokens.token(-1) {
        "." => "a field or method name".into(),
        ":" => "a function name".into(),
        _ if tokens.is_word(-1) && tokens.token(-2) == ":" => "`(`".into(),
        _ if tokens.ends_operand(-1) => tokens.operator_or_end(),
        _ => "an expression".to_owned(),
    };
    odd_name(tokens)
        .or_else(|| odd_value(tokens))
        .or_else(|| foreign_habit(tokens, &expected))
        .or_else(|| tokens.common_mistake(&expected))
        .or_else(|| {
            tokens.spaced_words(&expected, |words| [format!("note[\"{words}\"]"), format!("\"{words}\"")])
        })
        .unwrap_or_else(|| tokens.unexpected(&expected))
}

/// `größe`, `$ref`, `a.2024`, `a."b"`.
fn odd_name(tokens: &Tokens<'_>) -> Option<Mistake> {
    let (found, is_member) = (tokens.token(0), tokens.token(-1) == ".");
    let span = match found {
        "$" | "@" if tokens.touches_next(0) && tokens.is_word(1) => tokens.span(0).to(tokens.span(1)),
        _ if tokens.is_word(0) && !found.is_ascii() => tokens.span(0),
        _ if is_member && (tokens.is_digits(0) || found.starts_with(['"', '\''])) => tokens.span(0),
        _ => return None,
    };
    let name = tokens.slice(span).trim_matches(['"', '\'']);
    let index = if found.parse::<u64>().is_ok() { format!("[{name}]") } else { format!("[\"{name}\"]") };
    let mistake = tokens
        .error("a name of ASCII letters, digits and `_`", span, "this needs brackets")
        .help(r#"any other field is note["name"] or a["name"], and an item of a list is a[0]"#);
    Some(if is_member {
        mistake.fix_at(tokens.span(-1).to(span), index)
    } else {
        mistake.fix(format!("note{index}"))
    })
}

/// `7d`, `.5`, `` `text` ``, `/regex/`, `#tag`: values as other notations write them.
fn odd_value(tokens: &Tokens<'_>) -> Option<Mistake> {
    if tokens.ends_operand(-1) || tokens.token(-1) == "." {
        return None;
    }
    let (found, span) = (tokens.token(0), tokens.span(0));
    let enclosed = || {
        let last =
            (1..).take_while(|&at| !tokens.token(at).is_empty()).find(|&at| tokens.token(at) == found)?;
        let text = tokens.slice(Span::new(span.end(), tokens.span(last).start()));
        Some((span.to(tokens.span(last)), format!("\"{}\"", text.replace('\\', "\\\\"))))
    };
    let (help, (span, replacement)) = match found {
        _ if tokens.is_digits(0) => {
            ("a duration, like any text, needs quotes", (span, format!("\"{found}\"")))
        }
        "." if tokens.is_digits(1) => ("a number starts with a digit", (span, "0.".into())),
        "." if tokens.is_word(1) => ("a field has no dot before it", (span, String::new())),
        "#" if tokens.is_word(1) => {
            let span = tokens.run(0, |at| {
                tokens.is_word(at) || tokens.is_digits(at) || matches!(tokens.token(at), "/" | "-")
            });
            let (before, text) = (tokens.slice(Span::new(0, span.start())).trim_end(), tokens.slice(span));
            let opens_call =
                before.strip_suffix('(').is_some_and(|name| name.ends_with(char::is_alphanumeric));
            if before.ends_with('=') {
                ("text needs quotes", (span, format!("\"{text}\"")))
            } else if opens_call || before.ends_with([',', '[']) {
                ("a tag is a string, without its `#`", (span, format!("\"{}\"", &text[1..])))
            } else {
                ("a method tests for a tag", (span, format!("file.hasTag(\"{}\")", &text[1..])))
            }
        }
        "`" => ("a string has quotes, not backticks", enclosed()?),
        "/" => ("a regex is a string, with its backslashes doubled", enclosed()?),
        _ => return None,
    };
    Some(tokens.correction("an expression", span, help, &replacement))
}

/// What JavaScript, Python, SQL and MongoDB have, and this language has not.
fn foreign_habit(tokens: &Tokens<'_>, expected: &str) -> Option<Mistake> {
    let (found, span) = (tokens.token(0), tokens.span(0));
    let help = match found.to_ascii_lowercase().as_str() {
        "{" => r#"there are no object literals; a filter is a test, such as age > 20 && name == "Ada""#,
        "//" | "#" => "there are no comments",
        "*" if tokens.token(-1) == "*" => "there is no power operator; multiply instead",
        _ if tokens.is_sql() => {
            r#"this is not SQL; write only the condition, such as age > 20 && name == "Ada""#
        }
        _ if !tokens.ends_operand(-1) => return None,
        "?" if tokens.token(1) == "." => {
            return Some(tokens.correction(expected, span, "a step after null already gives null", ""));
        }
        "?" => "a choice is written if(condition, then, otherwise)",
        "(" => "only a function's or a method's name can be called",
        ":" if tokens.closer() == Some("]") => "a part of a list or a string is .slice(start, end)",
        "in" => r#"membership is a method: ["a", "b"].contains(field), or tags.contains("a")"#,
        "contains" | "has" => r#"it is a method: tags.contains("a")"#,
        "like" | "=~" | "~" | "matches" => {
            r#"methods do the matching: name.startsWith("a"), name.matches("^a")"#
        }
        "between" => "a range is two comparisons: size >= 1 && size <= 9",
        "," if tokens.open_bracket().is_none() => "conditions are joined with `&&` or `||`",
        _ => return None,
    };
    Some(tokens.error(expected, span, "the language has no such thing").help(help))
}
