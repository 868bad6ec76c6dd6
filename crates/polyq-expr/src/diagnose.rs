//! Says why an expression did not parse, from the tokens around the place where the parser stopped.

use polyq_ir::syntax::Stop;
use polyq_ir::{Error, Span};

pub(crate) fn diagnose(stop: &Stop<'_>) -> Error {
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
        .unwrap_or_else(|| {
            let error = stop.unexpected(&expected);
            if !(stop.is_word(-1) && stop.is_word(0)) {
                return error;
            }
            error.with_help(stop.words_help(|words| [format!("note[\"{words}\"]"), format!("\"{words}\"")]))
        })
}

/// `größe`, `$ref`, `a.2024`.
fn odd_name(stop: &Stop<'_>) -> Option<Error> {
    let (found, is_member) = (stop.token(0), stop.token(-1) == ".");
    let is_digits = found.starts_with(|first: char| first.is_ascii_digit());
    let span = match found {
        "$" | "@" if stop.touches_next(0) && stop.is_word(1) => stop.span(0).to(stop.span(1)),
        _ if stop.is_word(0) && !found.is_ascii() => stop.span(0),
        _ if is_member && (is_digits || found.starts_with(['"', '\''])) => stop.span(0),
        _ => return None,
    };
    let name = stop.slice(span).trim_matches(['"', '\'']);
    let index =
        if is_digits && name.parse::<u64>().is_ok() { format!("[{name}]") } else { format!("[\"{name}\"]") };
    let fixed = if is_member {
        stop.edited(stop.span(-1).to(span), &index)
    } else {
        stop.edited(span, &format!("note{index}"))
    };
    let error = stop.error("a name of ASCII letters, digits and `_`", span, "this needs brackets");
    Some(error.with_help(format!("write: {fixed}")))
}

/// `7d`, `.5`, `` `text` ``, `/regex/`, `#tag`: values as other notations write them.
fn odd_value(stop: &Stop<'_>) -> Option<Error> {
    let (found, span) = (stop.token(0), stop.span(0));
    let starts_with_digit = |token: &str| token.starts_with(|first: char| first.is_ascii_digit());
    let correction =
        |span, advice, replacement: String| stop.correction("an expression", span, advice, &replacement);
    let up_to = |mark| (1..).take_while(|&at| !stop.token(at).is_empty()).find(|&at| stop.token(at) == mark);
    let between = |last| stop.slice(Span::new(span.end(), stop.span(last).start()));
    match found {
        _ if stop.ends_operand(-1) || stop.token(-1) == "." => None,
        _ if starts_with_digit(found) => {
            Some(correction(span, "a duration, or any text, needs quotes", format!("\"{found}\"")))
        }
        "." if starts_with_digit(stop.token(1)) => {
            Some(correction(span, "a number starts with a digit", "0.".into()))
        }
        "." if stop.is_word(1) => Some(correction(span, "a field has no dot before it", String::new())),
        "#" if stop.is_word(1) => Some(correction(
            span.to(stop.span(1)),
            "a tag is tested with a method",
            format!("file.hasTag(\"{}\")", stop.token(1)),
        )),
        "`" => up_to("`").map(|last| {
            correction(
                span.to(stop.span(last)),
                "a string has quotes, not backticks",
                format!("\"{}\"", between(last)),
            )
        }),
        "/" => up_to("/").map(|last| {
            let regex = between(last).replace('\\', "\\\\");
            correction(span.to(stop.span(last)), "a regex is a string", format!("\"{regex}\""))
        }),
        _ => None,
    }
}

/// What JavaScript, Python, SQL and MongoDB have and this language has not.
fn foreign_habit(stop: &Stop<'_>, expected: &str) -> Option<Error> {
    let (found, span, follows_operand) = (stop.token(0), stop.span(0), stop.ends_operand(-1));
    let help = match found.to_ascii_lowercase().as_str() {
        "{" => r#"there are no object literals; a filter is a test, such as age > 20 && name == "Ada""#,
        "//" | "#" => "there are no comments",
        "!" if !follows_operand => "a negation inside arithmetic needs parentheses: 1 + (!a)",
        "*" if stop.token(-1) == "*" => "there is no power operator; multiply instead",
        _ if stop.token(-1).eq_ignore_ascii_case("select") => {
            r#"this is not SQL; write only the condition, such as age > 20 && name == "Ada""#
        }
        _ if !follows_operand => return None,
        "?" if stop.token(1) == "." => {
            return Some(stop.correction(expected, span, "a step after null already gives null", ""));
        }
        "?" => "a choice is written if(condition, then, otherwise)",
        "(" => "only a function's or a method's name can be called",
        ":" if stop.closer() == Some("]") => "a part of a list or a string is .slice(start, end)",
        "in" => r#"membership is a method: ["a", "b"].contains(field), or tags.contains("a")"#,
        "contains" | "has" => r#"it is a method: tags.contains("a")"#,
        "like" | "=~" | "~" | "matches" => {
            r#"matching is done by methods: name.startsWith("a"), name.matches("^a")"#
        }
        "between" => "a range is two comparisons: size >= 1 && size <= 9",
        "," if stop.open_bracket().is_none() => "conditions are joined with `&&` or `||`",
        _ => return None,
    };
    Some(stop.error(expected, span, "the language has no such thing").with_help(help))
}
