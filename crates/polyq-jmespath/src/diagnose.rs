//! Says why a query did not parse, from the tokens around the place where the parser stopped.

use polyq_ir::syntax::Stop;
use polyq_ir::{Error, Number, Span};

pub(crate) fn diagnose(stop: &Stop<'_>) -> Error {
    let expected = expected(stop);
    let diagnosis = Diagnosis { stop, expected: &expected };
    (diagnosis.unquoted_name())
        .or_else(|| diagnosis.bare_number())
        .or_else(|| diagnosis.bracket_misuse())
        .or_else(|| diagnosis.foreign_habit())
        .or_else(|| stop.common_mistake(&expected))
        .unwrap_or_else(|| diagnosis.unexplained())
}

/// What the grammar allows after the last token that it understood.
fn expected(stop: &Stop<'_>) -> String {
    let closer = stop.closer();
    let starts_entry = |position| closer == Some("}") && matches!(stop.token(position), "{" | ",");
    let in_subscript = subscript(stop).is_some();
    match stop.token(-1) {
        "." => "a field name, `*`, `[` or `{`".into(),
        _ if starts_entry(-1) => "a key".into(),
        _ if starts_entry(-2) => "`:`".into(),
        "[" if in_subscript => "an index, a slice, `*` or `?`".into(),
        ":" if closer == Some("]") => "an integer or `]`".into(),
        _ if in_subscript => "`]`".into(),
        previous if stop.ends_operand(-1) || matches!(previous, "@" | "*") => stop.operator_or_end(),
        _ => "an expression".into(),
    }
}

/// The position of the open `[`, if it follows an operand and starts no filter.
fn subscript(stop: &Stop<'_>) -> Option<isize> {
    stop.open_bracket().filter(|&open| {
        let follows_operand = stop.ends_operand(open - 1) || matches!(stop.token(open - 1), "@" | "*");
        stop.token(open) == "[" && follows_operand && (open == -1 || stop.token(open + 1) != "?")
    })
}

struct Diagnosis<'s> {
    stop: &'s Stop<'s>,
    expected: &'s str,
}

impl Diagnosis<'_> {
    fn correction(&self, span: Span, advice: &str, replacement: &str) -> Error {
        self.stop.correction(self.expected, span, advice, replacement)
    }

    /// `max-age`, `$ref`, `größe`, `a.2024`.
    fn unquoted_name(&self) -> Option<Error> {
        let stop = self.stop;
        let is_odd = |at| matches!(stop.token(at), "-" | "$" | "@" | "/" | "#") && stop.touches_next(at);
        let is_part = |at| stop.token(at).starts_with(|first: char| first.is_alphanumeric() || first == '_');
        let first = match (stop.token(-1), stop.token(0)) {
            (_, found) if stop.is_word(0) && !found.is_ascii() => 0,
            _ if stop.is_word(-1) && stop.touches_next(-1) && is_odd(0) && is_part(1) => -1,
            ("@", _) if is_odd(-1) && stop.is_word(0) => -1,
            (".", _) if is_part(0) || (is_odd(0) && stop.is_word(1)) => 0,
            (_, "$") if is_odd(0) && stop.is_word(1) && !stop.ends_operand(-1) => 0,
            _ => return None,
        };
        let last = (first..).find(|&at| !(stop.touches_next(at) && (is_part(at + 1) || is_odd(at + 1))))?;
        let span = stop.span(first).to(stop.span(last));
        let name = stop.slice(span);
        let error = stop
            .error("a name of ASCII letters, digits and `_`", span, "this name needs double quotes")
            .with_help(format!("write: {}", stop.edited(span, &format!("\"{name}\""))));
        Some(if name.bytes().all(|byte| byte.is_ascii_digit()) {
            let index = stop.edited(stop.span(-1).to(span), &format!("[{name}]"));
            error.with_help(format!("or, for an item of a list: {index}"))
        } else {
            error
        })
    }

    /// `age > 20`, and whatever else starts like a number.
    fn bare_number(&self) -> Option<Error> {
        let stop = self.stop;
        let is_digits = |at| stop.token(at).starts_with(|first: char| first.is_ascii_digit());
        if stop.ends_operand(-1)
            || subscript(stop).is_some()
            || !(is_digits(0) || (stop.token(0) == "-" && is_digits(1)))
        {
            return None;
        }
        let continues =
            |at| is_digits(at) || (matches!(stop.token(at), "." | "-" | ":") && is_digits(at + 1));
        let last = (0..).find(|&at| !(stop.touches_next(at) && continues(at + 1)))?;
        let span = stop.span(0).to(stop.span(last));
        let written = stop.slice(span);
        Some(match Number::parse(written) {
            _ if self.expected == "a key" => {
                self.correction(span, "this key needs quotes", &format!("\"{written}\""))
            }
            Some(_) => self.correction(span, "a number goes between backticks", &format!("`{written}`")),
            None => self.correction(span, "a string goes between single quotes", &format!("'{written}'")),
        })
    }

    /// `a[b == c]`, `a['b']`, `a[0, 1]`, `a[ ?b]`.
    fn bracket_misuse(&self) -> Option<Error> {
        let (stop, open) = (self.stop, subscript(self.stop)?);
        let (found, span) = (stop.token(0), stop.span(0));
        let help = |advice: &str, span: Span, replacement: &str| {
            format!("{advice}: {}", stop.edited(span, replacement))
        };
        let error = stop.error(self.expected, span, "this does not belong in an index");
        let bracket = stop.span(open);
        Some(match (open, found.chars().next()?) {
            (-1, '?') => {
                error.with_help(help("a filter starts with `[?`, without a space", bracket.to(span), "[?"))
            }
            (-1, '\'' | '"') if stop.token(1) == "]" => {
                let name = format!(".\"{}\"", found.trim_matches(['\'', '"']));
                error.with_help(help("a field follows a dot", bracket.to(stop.span(1)), &name))
            }
            (-1, _) if stop.is_word(0) && stop.token(1) == "," => {
                error.with_help(help("a list of fields follows a dot", bracket, ".["))
            }
            (-1, first) if stop.is_word(0) || matches!(first, '"' | '@' | '!') => {
                error.with_help(help("a filter starts with `[?`", bracket, "[?"))
            }
            (_, ',') => error.with_help("take several items with a slice, `[0:2]`, or a list, `.[[0], [2]]`"),
            _ => return None,
        })
    }

    /// What jq, JSONPath, SQL and JavaScript have and JMESPath has not.
    fn foreign_habit(&self) -> Option<Error> {
        let stop = self.stop;
        let (previous, found, span) = (stop.token(-1), stop.token(0), stop.span(0));
        let is_after_operand = stop.ends_operand(-1);
        let help = match found.to_ascii_lowercase().as_str() {
            "$" if stop.token(1) == "." => {
                return Some(self.correction(
                    span.to(stop.span(1)),
                    "a path starts with its first field",
                    "",
                ));
            }
            "." if !is_after_operand && previous != "." => {
                let replacement =
                    if stop.is_word(1) || stop.token(1).starts_with(['"', '[']) { "" } else { "@" };
                return Some(self.correction(span, "a path does not start with a dot", replacement));
            }
            "{" if is_after_operand => {
                return Some(self.correction(span, "a dot is missing before this", ".{"));
            }
            "," | "}" if self.expected == "`:`" => {
                let entry = format!(": {previous}{found}");
                return Some(self.correction(span, "a key needs a value", &entry));
            }
            "&" if !is_after_operand => "`&` can only start an argument, as in sort_by(people, &age)",
            ".." => "there is no recursive descent; name each level, with `*` for any key",
            "(" if previous.starts_with('"') => "a function's name has no quotes",
            _ if !is_after_operand || stop.open_bracket().is_some_and(|open| stop.token(open) == "{") => {
                return None;
            }
            "+" | "-" | "*" | "/" | "%" => {
                "there is no arithmetic; `sum([a, b])` adds, and `join('', [a, b])` joins"
            }
            "??" | "//" => "the first value that is not null is `not_null(a, b)`",
            "in" => "membership is a function: contains(['a', 'b'], field)",
            "contains" | "like" | "=~" => {
                "matching is done by functions: contains(name, 'a'), starts_with(name, 'a')"
            }
            "," if stop.open_bracket().is_none() => {
                "several values go in a list, `[a, b]`, or an object, `{a: a, b: b}`"
            }
            _ if found.eq_ignore_ascii_case("where") || stop.token(-1).eq_ignore_ascii_case("select") => {
                "JMESPath is not SQL; filter and then pick, as in people[?age > `20`].name"
            }
            _ => return None,
        };
        Some(stop.error(self.expected, span, "this is not JMESPath").with_help(help))
    }

    fn unexplained(&self) -> Error {
        let stop = self.stop;
        let (found, span) = (stop.token(0), stop.span(0));
        let error = stop.unexpected(self.expected);
        match (stop.token(-1), found.chars().next()) {
            ("", None) => error.with_help("the query is empty; `@` is the whole document"),
            (previous, Some('\'')) if previous == "." || self.expected == "a key" => {
                let name = format!("\"{}\"", found.trim_matches('\''));
                error.with_help(format!("a name has double quotes: {}", stop.edited(span, &name)))
            }
            (".", Some('`')) => {
                error.with_help("a literal cannot follow a dot; `a.{b: `1`}` puts one in an object")
            }
            _ if stop.is_word(-1) && stop.is_word(0) => {
                error.with_help(stop.words_help(|words| [format!("\"{words}\""), format!("'{words}'")]))
            }
            _ => error,
        }
    }
}
