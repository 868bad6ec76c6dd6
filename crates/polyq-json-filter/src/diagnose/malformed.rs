//! Says what is wrong with text that is not JSON.

use polyq_ir::text::{JsonString, shortened};
use polyq_syntax::{Mistake, Stop, brackets};

use super::example::{EXAMPLE, SHELL};
use crate::grammar::Rule;

pub(crate) fn failure(text: &str, at: usize, due: &[Rule]) -> Mistake {
    let stop = &Stop::new(text, at, first_token);
    let wants = |rule| due.contains(&rule);
    match foreign(stop) {
        Some(mistake) => mistake,
        None if wants(Rule::expected_value) => no_value(stop),
        None if wants(Rule::expected_key) => no_key(stop),
        None if wants(Rule::expected_colon) => no_colon(stop),
        None if wants(Rule::expected_brace) => no_end(stop, "}"),
        None if wants(Rule::expected_bracket) => no_end(stop, "]"),
        None => too_much(stop),
    }
}

pub(crate) fn empty(text: &str) -> Mistake {
    Mistake::new(0..text.len(), "the filter is empty", "expected `{`").help("`{}` matches every record")
}

/// The string, the word or the single character that `rest` starts with.
fn first_token(rest: &str) -> &str {
    let line = first_line(rest);
    let ends_word = |c: char| c.is_whitespace() || r#"{}[]:,""#.contains(c);
    let length = match line.chars().next() {
        Some('"') => line[1..].find('"').map(|inner| inner + 2),
        Some(first) if ends_word(first) => Some(first.len_utf8()),
        _ => line.find(ends_word),
    };
    &line[..length.unwrap_or(line.len())]
}

fn first_line(text: &str) -> &str {
    text.lines().next().unwrap_or_default()
}

/// The last bracket that is still open at the end of `text`.
fn opener(text: &str) -> Option<usize> {
    let mut open = Vec::new();
    for (at, bracket) in brackets(text, b"\"") {
        if matches!(bracket, b'{' | b'[') {
            open.push(at);
        } else {
            open.pop();
        }
    }
    open.pop()
}

/// What is wrong wherever it stands.
fn foreign(stop: &Stop<'_>) -> Option<Mistake> {
    let line = first_line(stop.rest);
    let first = line.chars().next()?;
    Some(if line.starts_with("//") || line.starts_with("/*") {
        let length = line.find("*/").filter(|_| line.starts_with("/*")).map(|end| end + 2);
        Mistake::new(stop.next(length.unwrap_or(line.len())), "JSON has no comments", "a comment")
            .help("remove it")
            .fix("")
    } else if line.starts_with(r#"\""#) {
        Mistake::new(stop.next(2), "this quote is escaped", "outside a string")
            .help("inside a shell's single quotes, `\"` needs no backslash")
            .fix_at(0..stop.text.len(), stop.text.replace(r#"\""#, "\""))
    } else if first.is_whitespace() {
        let message = format!("U+{:04X} is not a space in JSON", u32::from(first));
        Mistake::new(stop.next(first.len_utf8()), message, "here").help("write a plain space").fix(" ")
    } else {
        return None;
    })
}

/// A string that is never closed, or that has the wrong quotes.
fn bad_string(stop: &Stop<'_>) -> Option<Mistake> {
    let line = first_line(stop.rest);
    if line.starts_with('"') {
        let body = line.trim_end_matches([' ', '}', ']', ',']);
        let mistake =
            Mistake::new(stop.next(body.len()), "this string is not closed on its line", "it starts here");
        let closed = [body.trim_end_matches(Mistake::FALSE_QUOTES), "\""].concat();
        return Some(mistake.help(r#"end it with `"`; a line break in a string is `\n`"#).fix(closed));
    }
    let rest = line.strip_prefix(Mistake::FALSE_QUOTES)?;
    let mistake = |length| {
        Mistake::new(stop.next(length), "a JSON string needs straight double quotes", "other quotes")
            .help("write `\"` on each side")
    };
    let opened = line.len() - rest.len();
    let is_quote = |c| c == '"' || Mistake::FALSE_QUOTES.contains(&c);
    let ends_string = |after: &str| after.trim_start().chars().next().is_none_or(|c| ":,}]".contains(c));
    let closer = rest.match_indices(is_quote).find(|(at, quote)| ends_string(&rest[at + quote.len()..]));
    Some(match closer {
        Some((at, quote)) => mistake(opened + at + quote.len()).fix(JsonString(&rest[..at]).to_string()),
        None => mistake(opened),
    })
}

/// A comma with nothing after it, or the end of the text inside a list or an object.
fn cut_short(stop: &Stop<'_>) -> Option<Mistake> {
    let line = first_line(stop.rest);
    if stop.before.ends_with(',') && (line.is_empty() || line.starts_with([',', '}', ']'])) {
        let comma = stop.last(1);
        return Some(Mistake::new(comma, "nothing follows this comma", "trailing").help("remove it").fix(""));
    }
    (line.is_empty() && stop.before.ends_with(['{', '['])).then(|| unclosed(stop).help(EXAMPLE))
}

fn unclosed(stop: &Stop<'_>) -> Mistake {
    let at = opener(stop.before).unwrap_or_default();
    let bracket = stop.text.get(at..=at).unwrap_or_default();
    Mistake::new(at..at + bracket.len(), format!("this `{bracket}` is never closed"), "it opens here")
}

fn no_value(stop: &Stop<'_>) -> Mistake {
    let line = first_line(stop.rest);
    if stop.before.trim_start_matches('\u{feff}').is_empty() {
        return no_filter(stop);
    } else if let Some(mistake) = bad_string(stop).or_else(|| cut_short(stop)) {
        return mistake;
    }
    let bare = line.split([',', '}', ']']).next().unwrap_or_default().trim_end();
    let mistake = Mistake::expected("a value", if bare.is_empty() { stop.found } else { bare }, stop.at);
    let number = bare.parse::<f64>().ok();
    let (help, fix) = match (&*bare.to_lowercase(), number) {
        ("", _) => ("write a value, or `null` for a field that is null or absent", None),
        (word @ ("true" | "false" | "null"), _) => ("JSON writes it in lower case", Some(word.into())),
        ("none" | "nil" | "undefined", _) => ("JSON calls it `null`", Some("null".into())),
        (_, Some(number)) => {
            // A float would round a long number, and `007` may be meant as a string.
            let is_exact = number.is_finite() && bare.len() < 16 && !bare.starts_with('0');
            ("a JSON number looks like `0.5`, `-12` or `1e3`", is_exact.then(|| number.to_string()))
        }
        _ if bare.starts_with('$') => (r#"a parameter is written `{"$param": "name"}`"#, None),
        _ if bare.starts_with(['<', '>', '=', '!']) => (r#"a comparison is an object: `{"$gt": 20}`"#, None),
        _ if bare.starts_with('/') => {
            (r#"there are no patterns; `{"$contains": "x"}` finds a substring"#, None)
        }
        _ if bare.contains(['"', '(', '{', '[', '|', '&', '~']) || bare.contains(" or ") => {
            ("write a plain string, number, list or object", None)
        }
        _ => ("a string needs double quotes", Some(JsonString(bare).to_string())),
    };
    mistake.help(help).maybe_fix(fix)
}

fn no_filter(stop: &Stop<'_>) -> Mistake {
    let line = first_line(stop.rest);
    let mistake = stop.expected("`{`");
    match line.strip_prefix(Mistake::FALSE_QUOTES) {
        _ if line.is_empty() => empty(stop.text),
        Some(rest) if rest.starts_with('{') => mistake
            .help("leave out the quotes around the filter: the shell passed them on")
            .fix_at(0..stop.text.len(), stop.text.trim().trim_matches(Mistake::FALSE_QUOTES)),
        _ => mistake.help(EXAMPLE),
    }
}

fn no_key(stop: &Stop<'_>) -> Mistake {
    if let Some(mistake) = bad_string(stop).or_else(|| cut_short(stop)) {
        return mistake;
    }
    let (found, mistake) = (stop.found, stop.expected("a key in double quotes"));
    match found {
        ":" => mistake.help(SHELL),
        "{" | "[" | "]" | "," => {
            mistake.help(r#"`{}` holds pairs such as `"id": 1`, and `[]` a list of filters"#)
        }
        _ => {
            let key = found.split(['=', '<', '>']).next().map(|key| key.trim_end_matches('!'));
            let key = key.filter(|key| !key.is_empty()).unwrap_or(found);
            mistake
                .help("if you wrote the quotes, the shell removed them: put the filter in single quotes")
                .fix_at(stop.next(key.len()), JsonString(key).to_string())
        }
    }
}

fn no_colon(stop: &Stop<'_>) -> Mistake {
    let mistake = stop.expected("`:` after the key");
    match stop.found {
        "=>" | "==" => mistake.help("a colon joins a key and its value").fix(":"),
        found if found.starts_with('=') => {
            mistake.help("a colon joins a key and its value").fix_at(stop.next(1), ":")
        }
        found if found.starts_with(['<', '>', '!']) => {
            mistake.help(r#"a comparison is an object: `{"age": {"$gt": 20}}`"#)
        }
        "" | "," | "}" | "]" => {
            mistake.help(r#"a key needs a value; `{"$contains": "key"}` tests that it is there"#)
        }
        found => stray_quote(stop, found)
            .unwrap_or_else(|| mistake.help("add the missing colon").fix_at(stop.last(0), ":")),
    }
}

/// A word that touches a string's last quote: that quote was not meant to end it.
fn stray_quote(stop: &Stop<'_>, found: &str) -> Option<Mistake> {
    let touches = stop.before.len() == stop.at && stop.before.ends_with('"');
    (touches && found.starts_with(|first: char| first.is_alphabetic() || first == '$')).then(|| {
        Mistake::new(
            stop.at - 1..stop.at,
            format!("a string ends here, before `{}`", shortened(found)),
            "this quote",
        )
        .help(r#"close the string before it, or write `\"` for a quote inside a string"#)
    })
}

fn no_end(stop: &Stop<'_>, closer: &str) -> Mistake {
    let mistake = stop.expected(&format!("`,` or `{closer}`"));
    // Under these, a comma does not mean "and", and it matters where a brace is closed.
    let only_conjoins = !["$or", "$not", "!$and"].iter().any(|combinator| stop.text.contains(combinator));
    match &*stop.found.to_lowercase() {
        "" => unclosed(stop)
            .help(format!("add `{closer}`"))
            .fix_at(stop.last(0), closer)
            .only_if(only_conjoins || stop.before.ends_with(']')),
        "}" | "]" => {
            let opener = opener(stop.before).unwrap_or_default();
            mistake
                .also(opener..opener + 1, "this is still open")
                .help(format!("close it with `{closer}`"))
                .fix_at(stop.last(0), closer)
        }
        ":" => mistake.help(r#"a key and its value need braces of their own: `{"id": 1}`"#),
        ";" | "and" | "&&" => mistake
            .help("a comma joins conditions that must all hold")
            .fix(",")
            .only_if(only_conjoins && closer == "}"),
        "or" | "||" => mistake.help(r#"list the alternatives: `{"$or": [{"id": 1}, {"id": 2}]}`"#),
        found => stray_quote(stop, found)
            .unwrap_or_else(|| mistake.help("add the missing comma before it").fix_at(stop.last(0), ",")),
    }
}

fn too_much(stop: &Stop<'_>) -> Mistake {
    let mistake = stop.expected("the end of the filter");
    match stop.found {
        "}" | "]" => mistake.help("it closes nothing; remove it").fix(""),
        ":" if stop.before.ends_with('"') => mistake
            .help("put braces around the filter")
            .fix_at(0..stop.text.len(), format!("{{{}}}", stop.text)),
        _ => mistake.help(r#"combine filters as `{"$and": [{"a": 1}, {"b": 2}]}`, or with `$or`"#),
    }
}
