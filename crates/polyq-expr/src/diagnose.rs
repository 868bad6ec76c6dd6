//! Says why an expression did not parse, from the tokens around the place where the parser stopped.

use polyq_ir::Span;
use polyq_syntax::{Mistake, Tokens};

use crate::suggest::TRY_BASES;
use crate::variant::Variant;

/// Words that are operators elsewhere. A run of words with one of them is neither a name nor text.
const OPERATOR_WORDS: [&str; 17] = [
    "after", "before", "between", "contains", "div", "else", "exists", "if", "is", "like", "mod", "nand",
    "nor", "not", "null", "then", "xor",
];

pub(crate) fn diagnose(tokens: &Tokens<'_>, variant: Variant) -> Mistake {
    let expected = match tokens.token(-1) {
        "." => "a field or method name".into(),
        ":" if tokens.token(-2) == ":" => "a function name".into(),
        _ if tokens.is_word(-1) && tokens.token(-2) == ":" && tokens.token(-3) == ":" => "`(`".into(),
        _ if tokens.ends_operand(-1) => tokens.operator_or_end(),
        _ => "an expression".to_owned(),
    };
    odd_name(tokens, variant)
        .or_else(|| odd_value(tokens, variant))
        .or_else(|| foreign_habit(tokens, &expected, variant))
        .or_else(|| tokens.common_mistake(&expected))
        .or_else(|| spaced_words(tokens, &expected))
        .unwrap_or_else(|| tokens.unexpected(&expected))
}

/// `due date` and `status == in progress`.
fn spaced_words(tokens: &Tokens<'_>, expected: &str) -> Option<Mistake> {
    let is_operator = |at| OPERATOR_WORDS.iter().any(|word| word.eq_ignore_ascii_case(tokens.token(at)));
    if !tokens.token(-2).ends_with('=') && (0..).take_while(|&at| tokens.is_word(at)).any(is_operator) {
        return Some(
            tokens
                .unexpected(expected)
                .help("the operators are symbols, such as `==`, `<`, `!`, `&&` and `||`"),
        );
    }
    tokens.spaced_words(expected, |words| [format!("note[\"{words}\"]"), format!("\"{words}\"")])
}

/// `größe`, `@id`, `a.2024`, `a."b"`.
fn odd_name(tokens: &Tokens<'_>, variant: Variant) -> Option<Mistake> {
    let (found, is_member) = (tokens.token(0), tokens.token(-1) == ".");
    let span = match found {
        "$" | "@" if (is_member || found == "@") && tokens.touches_next(0) && tokens.is_word(1) => {
            tokens.span(0).to(tokens.span(1))
        }
        _ if variant == Variant::Mdbase && tokens.is_word(0) && !found.is_ascii() => tokens.span(0),
        _ if is_member && (tokens.is_digits(0) || found.starts_with(['"', '\''])) => tokens.span(0),
        _ => return None,
    };
    let name = tokens.slice(span).trim_matches(['"', '\'']);
    // A small number is a position, and one such as `2024` or `01` a key.
    let is_position = found.parse::<u8>().is_ok_and(|position| position.to_string() == found);
    let index = if is_position { format!("[{name}]") } else { format!("[\"{name}\"]") };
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
fn odd_value(tokens: &Tokens<'_>, variant: Variant) -> Option<Mistake> {
    if tokens.ends_operand(-1) || tokens.token(-1) == "." {
        return None;
    }
    let (found, span) = (tokens.token(0), tokens.span(0));
    let enclosed = || {
        let last =
            (1..).take_while(|&at| !tokens.token(at).is_empty()).find(|&at| tokens.token(at) == found)?;
        let text = tokens.slice(Span::new(span.end(), tokens.span(last).start()));
        Some((span.to(tokens.span(last)), text, tokens.token(last + 1)))
    };
    let quoted = |text: &str| format!("\"{}\"", text.replace('\\', r"\\").replace('"', "\\\""));
    let refusal = |span, help| Some(tokens.error("an expression", span, "this is no value").help(help));
    let (help, (span, replacement)) = match found {
        _ if tokens.is_digits(0) && is_duration(found) => {
            ("a duration, like any text, needs quotes", (span, quoted(found)))
        }
        _ if tokens.is_digits(0) => {
            return refusal(
                span,
                r#"a number is decimal and has no unit, text needs quotes, and such a field is note["name"]"#,
            );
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
        "`" => {
            let (span, text, _) = enclosed()?;
            // Elsewhere backticks also hold JSON, a template or a field's name.
            let is_word = text.starts_with(char::is_alphabetic) && !matches!(text, "true" | "false" | "null");
            if !is_word || text.contains("${") || !tokens.token(-1).ends_with(['=', '(', ',']) {
                return refusal(span, r#"there are no backticks: write 20, "text" or note["a field"]"#);
            }
            ("a string has quotes, not backticks", (span, quoted(text)))
        }
        "/" if variant == Variant::Bases => {
            return refusal(span, "a regex is written /pattern/, on one line");
        }
        "/" => {
            let (span, text, next) = enclosed()?;
            let help = "a regex is a string, with its backslashes doubled, and only `.matches()` takes one";
            if (tokens.token(-2), next) != ("matches", ")") {
                return refusal(span, help).map(|mistake| mistake.help(TRY_BASES));
            }
            (help, (span, quoted(text)))
        }
        _ => return None,
    };
    Some(tokens.correction("an expression", span, help, &replacement))
}

/// Whether `word` is digits and a unit of time, such as `7d`.
fn is_duration(word: &str) -> bool {
    let unit = word.trim_start_matches(|digit: char| digit.is_ascii_digit());
    matches!(unit, "y" | "M" | "w" | "d" | "h" | "m" | "s")
        || ["year", "month", "week", "day", "hour", "minute", "second"].contains(&unit.trim_end_matches('s'))
}

/// What JavaScript, Python, SQL and MongoDB have, and this language has not.
fn foreign_habit(tokens: &Tokens<'_>, expected: &str, variant: Variant) -> Option<Mistake> {
    let (found, span) = (tokens.token(0), tokens.span(0));
    let is_bases = variant == Variant::Bases;
    // `!` would bind more tightly than the `not` did, so no correction is offered.
    if is_bases && tokens.token(-1).eq_ignore_ascii_case("not") && tokens.is_word(0) {
        let mistake = tokens.error("an expression", tokens.span(-1), "the language has no such word");
        return Some(mistake.help("negation is written `!(...)`"));
    }
    let help = match found.to_ascii_lowercase().as_str() {
        "like" | "=~" | "~" | "matches" if is_bases && tokens.ends_operand(-1) => {
            r#"methods do the matching: name.startsWith("a"), /^a/.matches(name)"#
        }
        _ if is_bases && tokens.closer() == Some("}") && matches!(tokens.token(-1), "{" | ":") => {
            r#"an object is written {"key": value}"#
        }
        "{" if !is_bases => {
            r#"there are no object literals; a filter is a test, such as age > 20 && name == "Ada""#
        }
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
