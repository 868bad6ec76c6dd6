//! Says why an expression did not parse, from the tokens around the place where the parser stopped.

use polyq_ir::syntax::Stop;
use polyq_ir::{Mistake, Span};

pub(crate) fn diagnose(stop: &Stop<'_>) -> Mistake {
    let expected = match stop.token(-1) {
        "." => "a field or method name".into(),
        ":" => "a function name".into(),
        _ if stop.is_word(-1) && stop.token(-2) == ":" => "`(`".into(),
        _ if stop.ends_operand(-1) => stop.operator_or_end(),
        _ => "an expression".to_owned(),
    };
    odd_name(stop)
        .or_else(|| odd_value(stop))
        .or_else(|| foreign_habit(stop, &expected))
        .or_else(|| stop.common_mistake(&expected))
        .or_else(|| {
            stop.spaced_words(&expected, |words| [format!("note[\"{words}\"]"), format!("\"{words}\"")])
        })
        .unwrap_or_else(|| stop.unexpected(&expected))
}

/// `größe`, `$ref`, `a.2024`, `a."b"`.
fn odd_name(stop: &Stop<'_>) -> Option<Mistake> {
    let (found, is_member) = (stop.token(0), stop.token(-1) == ".");
    let span = match found {
        "$" | "@" if stop.touches_next(0) && stop.is_word(1) => stop.span(0).to(stop.span(1)),
        _ if stop.is_word(0) && !found.is_ascii() => stop.span(0),
        _ if is_member && (stop.is_digits(0) || found.starts_with(['"', '\''])) => stop.span(0),
        _ => return None,
    };
    let name = stop.slice(span).trim_matches(['"', '\'']);
    let index = if found.parse::<u64>().is_ok() { format!("[{name}]") } else { format!("[\"{name}\"]") };
    let mistake = stop
        .error("a name of ASCII letters, digits and `_`", span, "this needs brackets")
        .help(r#"any other field is note["name"] or a["name"], and an item of a list is a[0]"#);
    Some(if is_member {
        mistake.fix_at(stop.span(-1).to(span), index)
    } else {
        mistake.fix(format!("note{index}"))
    })
}

/// `7d`, `.5`, `` `text` ``, `/regex/`, `#tag`: values as other notations write them.
fn odd_value(stop: &Stop<'_>) -> Option<Mistake> {
    if stop.ends_operand(-1) || stop.token(-1) == "." {
        return None;
    }
    let (found, span) = (stop.token(0), stop.span(0));
    let enclosed = || {
        let last = (1..).take_while(|&at| !stop.token(at).is_empty()).find(|&at| stop.token(at) == found)?;
        let text = stop.slice(Span::new(span.end(), stop.span(last).start()));
        Some((span.to(stop.span(last)), format!("\"{}\"", text.replace('\\', "\\\\"))))
    };
    let (help, (span, replacement)) = match found {
        _ if stop.is_digits(0) => ("a duration, like any text, needs quotes", (span, format!("\"{found}\""))),
        "." if stop.is_digits(1) => ("a number starts with a digit", (span, "0.".into())),
        "." if stop.is_word(1) => ("a field has no dot before it", (span, String::new())),
        "#" if stop.is_word(1) => {
            let span = stop
                .run(0, |at| stop.is_word(at) || stop.is_digits(at) || matches!(stop.token(at), "/" | "-"));
            ("a method tests for a tag", (span, format!("file.hasTag(\"{}\")", &stop.slice(span)[1..])))
        }
        "`" => ("a string has quotes, not backticks", enclosed()?),
        "/" => ("a regex is a string, with its backslashes doubled", enclosed()?),
        _ => return None,
    };
    Some(stop.correction("an expression", span, help, &replacement))
}

/// What JavaScript, Python, SQL and MongoDB have, and this language has not.
fn foreign_habit(stop: &Stop<'_>, expected: &str) -> Option<Mistake> {
    let (found, span) = (stop.token(0), stop.span(0));
    let help = match found.to_ascii_lowercase().as_str() {
        "{" => r#"there are no object literals; a filter is a test, such as age > 20 && name == "Ada""#,
        "//" | "#" => "there are no comments",
        "*" if stop.token(-1) == "*" => "there is no power operator; multiply instead",
        _ if stop.is_sql() => {
            r#"this is not SQL; write only the condition, such as age > 20 && name == "Ada""#
        }
        _ if !stop.ends_operand(-1) => return None,
        "?" if stop.token(1) == "." => {
            return Some(stop.correction(expected, span, "a step after null already gives null", ""));
        }
        "?" => "a choice is written if(condition, then, otherwise)",
        "(" => "only a function's or a method's name can be called",
        ":" if stop.closer() == Some("]") => "a part of a list or a string is .slice(start, end)",
        "in" => r#"membership is a method: ["a", "b"].contains(field), or tags.contains("a")"#,
        "contains" | "has" => r#"it is a method: tags.contains("a")"#,
        "like" | "=~" | "~" | "matches" => {
            r#"methods do the matching: name.startsWith("a"), name.matches("^a")"#
        }
        "between" => "a range is two comparisons: size >= 1 && size <= 9",
        "," if stop.open_bracket().is_none() => "conditions are joined with `&&` or `||`",
        _ => return None,
    };
    Some(stop.error(expected, span, "the language has no such thing").help(help))
}
