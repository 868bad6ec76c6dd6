//! Mistakes between `[` and `]`.

use polyq_ir::Span;
use polyq_ir::text::shortened;
use polyq_syntax::{Mistake, Stop};

use super::{last_word, unclosed};
use crate::string;

const OPERATORS: &str =
    "the operators are =, !=, <, <=, >, >=, ^= (starts with), $= (ends with) and *= (contains)";
const CONJUNCTION: &str = "give each test its own brackets: `[a = 1][b = 2]`";
const DISJUNCTION: &str = "write a selector for each alternative: `[a = 1] || [a = 2]`";

pub(super) fn no_accessor(stop: &Stop<'_>) -> Mistake {
    let mistake = stop.expected("a property or an accessor");
    match stop.found {
        "" => unclosed(stop, '[', "]"),
        "(" => mistake
            .help("a node's annotation goes before the brackets, as `(type)`, or in them as `tag() = type`"),
        _ => mistake.help("write `[key = x]` for a property, `[val() = x]` for a value, or `[name() = x]`"),
    }
}

pub(super) fn no_operator(stop: &Stop<'_>) -> Mistake {
    let mistake = stop.expected("an operator or `]`");
    match &*stop.found.to_lowercase() {
        _ if stop.before.ends_with(':') => mistake.help("compare with `=`").fix_at(stop.last(1), " ="),
        "contains" => mistake.help(OPERATORS).fix("*="),
        "~" | "~=" | "|=" => mistake.help(OPERATORS),
        "in" => mistake.help(DISJUNCTION),
        _ => second_test(stop).unwrap_or_else(|| mistake.help(OPERATORS)),
    }
}

pub(super) fn no_operand(stop: &Stop<'_>) -> Mistake {
    let start = stop.before.trim_end_matches(['=', '!', '<', '>']).len();
    let written = stop.text[start..].split(|c| !"=!<>".contains(c)).next().unwrap_or_default();
    let meant = match written {
        "==" | "===" => "=",
        "<>" | "!==" => "!=",
        "=>" => ">=",
        "=<" => "<=",
        _ if stop.rest.starts_with('/') => return unquoted(stop, stop.at),
        _ if stop.rest.starts_with('[') => return stop.expected("a value").help(DISJUNCTION),
        _ => {
            let help = "write a string, a number, `#true`, `#false`, `#null` or a `(type)`; `\"\"` is the empty string";
            return stop.expected("a value").help(help);
        }
    };
    Mistake::new(start..start + written.len(), format!("`{written}` is not an operator"), "unknown")
        .help(format!("write `{meant}`"))
        .fix(meant)
}

pub(super) fn no_bracket(stop: &Stop<'_>) -> Mistake {
    let (word, mistake) = (last_word(stop), stop.expected("`]`"));
    if let Some(mistake) = second_test(stop) {
        mistake
    } else if word == "r" && stop.rest.starts_with(['"', '#']) {
        mistake.help(r##"a raw string in KDL 2 is `#"text"#`, without `r`"##)
    } else if stop.before.ends_with(')') {
        mistake.help("test the annotation and the value apart: `[val() = (u8)][val() = 5]`")
    } else if let Some(comma) = word.find(',').filter(|_| stop.rest.starts_with(['=', '<', '>'])) {
        let comma = stop.before.len() - word.len() + comma;
        mistake.help(CONJUNCTION).fix_at(comma..comma + 1, "][")
    } else if word.is_empty() || stop.found == ")" {
        mistake.help("a matcher makes one comparison, and has no flags")
    } else {
        unquoted(stop, stop.before.len() - word.len())
    }
}

/// A matcher that is not closed before the next test, selector or the end.
fn second_test(stop: &Stop<'_>) -> Option<Mistake> {
    let mistake = stop.expected("`]`");
    let inside = stop.rest.split(']').next().unwrap_or_default();
    let follows_space = stop.before.len() < stop.at;
    if inside == stop.rest || inside.contains('[') {
        return Some(unclosed(stop, '[', "]"));
    }
    let compares = |test: &str| test.contains(['=', '<', '>']);
    // In `[a = x, y]` the `y` is more likely a second value than a second test.
    let is_second_test = compares(inside) || !compares(stop.before.rsplit('[').next().unwrap_or_default());
    let mistake = match &*stop.found.to_lowercase() {
        "and" | "&" | "&&" | "," | ";" => mistake.help(CONJUNCTION).fix_at(stop.padded_span(), "]["),
        "or" | "|" | "||" => mistake.help(DISJUNCTION),
        _ if stop.before.ends_with(',') => {
            mistake.help(CONJUNCTION).fix_at(stop.last(1).to(stop.gap()), "][")
        }
        _ if follows_space && compares(inside) => mistake.help(CONJUNCTION).fix_at(stop.gap(), "]["),
        _ => return None,
    };
    Some(mistake.only_if(is_second_test))
}

/// A value that starts at `start` and holds what only a quoted string may.
fn unquoted(stop: &Stop<'_>, start: usize) -> Mistake {
    let value = stop.text[start..].split(']').next().unwrap_or_default().trim_end();
    let span = Span::new(start, start + value.len());
    let is_regex = value.starts_with("~ ") || (value.starts_with('/') && value.ends_with('/'));
    let quoted = |text| format!("write `{}`", shortened(&string::write(text)));
    match value.strip_prefix(Mistake::FALSE_QUOTES).and_then(|rest| rest.strip_suffix(Mistake::FALSE_QUOTES))
    {
        Some(inner) => Mistake::new(span, "a string needs straight double quotes", "other quotes")
            .help(quoted(inner))
            .fix(string::write(inner)),
        None => Mistake::new(span, "this value needs quotes", "not one bare word")
            .help(quoted(value) + "; if you did, the shell removed them: put the query in single quotes")
            .fix(string::write(value))
            .only_if(!is_regex),
    }
}
