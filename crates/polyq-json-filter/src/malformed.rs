//! Says what is wrong with text that is not JSON.

use pest::error::{Error, ErrorVariant, InputLocation};
use polyq_ir::syntax::{JsonString, shortened};
use polyq_ir::{Code, Mistake, Span};

use crate::json::Rule;
use crate::misuse::{EXAMPLE, SHELL};

/// The place where parsing stopped.
struct Stop<'a> {
    text: &'a str,
    at: usize,
    /// The text up to the last token that was read.
    before: &'a str,
    /// The text from the stop to the end of its line.
    line: &'a str,
}

pub(crate) fn failure(text: &str, error: &Error<Rule>) -> Mistake {
    let (InputLocation::Pos(at) | InputLocation::Span((at, _))) = error.location;
    let ErrorVariant::ParsingError { positives, .. } = &error.variant else {
        return polyq_ir::Error::new(Code::LimitExceeded, "the filter nests too deeply for the stack").into();
    };
    let (before, after) = text.split_at(at);
    let stop = Stop { text, at, before: before.trim_end(), line: after.lines().next().unwrap_or_default() };
    let wants = |rule| positives.contains(&rule);
    match stop.foreign() {
        Some(mistake) => mistake,
        None if wants(Rule::expected_value) => stop.no_value(),
        None if wants(Rule::expected_key) => stop.no_key(),
        None if wants(Rule::expected_colon) => stop.no_colon(),
        None if wants(Rule::expected_brace) => stop.no_end("}"),
        None if wants(Rule::expected_bracket) => stop.no_end("]"),
        None => stop.too_much(),
    }
}

pub(crate) fn empty(text: &str) -> Mistake {
    Mistake::new(0..text.len(), "the filter is empty", "expected `{`").help("`{}` matches every record")
}

impl<'a> Stop<'a> {
    /// The string, the word or the single character where parsing stopped.
    fn found(&self) -> &'a str {
        let ends_word = |c: char| c.is_whitespace() || r#"{}[]:,""#.contains(c);
        let length = match self.line.chars().next() {
            Some('"') => self.line[1..].find('"').map(|inner| inner + 2),
            Some(first) if ends_word(first) => Some(first.len_utf8()),
            _ => self.line.find(ends_word),
        };
        &self.line[..length.unwrap_or(self.line.len())]
    }

    fn expected(&self, wanted: &str) -> Mistake {
        Mistake::expected(wanted, self.found(), self.at)
    }

    fn next(&self, length: usize) -> Span {
        Span::new(self.at, self.at + length)
    }

    /// The place just after the last token that was read.
    fn gap(&self) -> Span {
        Span::new(self.before.len(), self.before.len())
    }

    /// The last bracket that is still open.
    fn opener(&self) -> Option<usize> {
        let (mut open, mut in_string) = (Vec::new(), false);
        let mut bytes = self.before.bytes().enumerate();
        while let Some((at, byte)) = bytes.next() {
            match (in_string, byte) {
                (_, b'"') => in_string = !in_string,
                (true, b'\\') => drop(bytes.next()),
                (false, b'{' | b'[') => open.push(at),
                (false, b'}' | b']') => drop(open.pop()),
                _ => {}
            }
        }
        open.pop()
    }

    /// What is wrong wherever it stands.
    fn foreign(&self) -> Option<Mistake> {
        let first = self.line.chars().next()?;
        Some(if self.line.starts_with("//") || self.line.starts_with("/*") {
            let length = self.line.find("*/").filter(|_| self.line.starts_with("/*")).map(|end| end + 2);
            Mistake::new(self.next(length.unwrap_or(self.line.len())), "JSON has no comments", "a comment")
                .help("remove it")
                .fix("")
        } else if self.line.starts_with(r#"\""#) {
            Mistake::new(self.next(2), "this quote is escaped", "outside a string")
                .help("inside a shell's single quotes, `\"` needs no backslash")
                .fix_at(0..self.text.len(), self.text.replace(r#"\""#, "\""))
        } else if first.is_whitespace() {
            let message = format!("U+{:04X} is not a space in JSON", u32::from(first));
            Mistake::new(self.next(first.len_utf8()), message, "here").help("write a plain space").fix(" ")
        } else {
            return None;
        })
    }

    /// A string that is never closed, or that has the wrong quotes.
    fn bad_string(&self) -> Option<Mistake> {
        if self.line.starts_with('"') {
            let body = self.line.trim_end_matches([' ', '}', ']', ',']);
            let mistake = Mistake::new(
                self.next(body.len()),
                "this string is not closed on its line",
                "it starts here",
            );
            let closed = [body.trim_end_matches(Mistake::FALSE_QUOTES), "\""].concat();
            return Some(mistake.help(r#"end it with `"`; a line break in a string is `\n`"#).fix(closed));
        }
        let rest = self.line.strip_prefix(Mistake::FALSE_QUOTES)?;
        let mistake = |length| {
            Mistake::new(self.next(length), "a JSON string needs straight double quotes", "other quotes")
                .help("write `\"` on each side")
        };
        let opened = self.line.len() - rest.len();
        let is_quote = |c| c == '"' || Mistake::FALSE_QUOTES.contains(&c);
        let ends_string = |after: &str| after.trim_start().chars().next().is_none_or(|c| ":,}]".contains(c));
        let closer = rest.match_indices(is_quote).find(|(at, quote)| ends_string(&rest[at + quote.len()..]));
        Some(match closer {
            Some((at, quote)) => mistake(opened + at + quote.len()).fix(JsonString(&rest[..at]).to_string()),
            None => mistake(opened),
        })
    }

    /// A comma with nothing after it, or the end of the text inside a list or an object.
    fn cut_short(&self) -> Option<Mistake> {
        if self.before.ends_with(',') && (self.line.is_empty() || self.line.starts_with([',', '}', ']'])) {
            let comma = self.before.len() - 1..self.before.len();
            return Some(
                Mistake::new(comma, "nothing follows this comma", "trailing").help("remove it").fix(""),
            );
        }
        (self.line.is_empty() && self.before.ends_with(['{', '['])).then(|| self.unclosed().help(EXAMPLE))
    }

    fn unclosed(&self) -> Mistake {
        let at = self.opener().unwrap_or_default();
        let bracket = self.text.get(at..=at).unwrap_or_default();
        Mistake::new(at..at + bracket.len(), format!("this `{bracket}` is never closed"), "it opens here")
    }

    fn no_value(&self) -> Mistake {
        if self.before.trim_start_matches('\u{feff}').is_empty() {
            return self.no_filter();
        } else if let Some(mistake) = self.bad_string().or_else(|| self.cut_short()) {
            return mistake;
        }
        let bare = self.line.split([',', '}', ']']).next().unwrap_or_default().trim_end();
        let mistake =
            Mistake::expected("a value", if bare.is_empty() { self.found() } else { bare }, self.at);
        let number = bare.parse().ok().filter(|number: &f64| number.is_finite());
        let (help, fix) = match (&*bare.to_lowercase(), number) {
            ("", _) => ("write a value, or `null` for a field that is null or absent", None),
            (word @ ("true" | "false" | "null"), _) => ("JSON writes it in lower case", Some(word.into())),
            ("none" | "nil" | "undefined", _) => ("JSON calls it `null`", Some("null".into())),
            (_, Some(number)) => {
                // A float would round a long number.
                (
                    "a JSON number looks like `0.5`, `-12` or `1e3`",
                    (bare.len() < 16).then(|| number.to_string()),
                )
            }
            _ if bare.starts_with(['<', '>', '=', '!']) => {
                (r#"a comparison is an object: `{"$gt": 20}`"#, None)
            }
            _ if bare.starts_with('/') => {
                (r#"there are no patterns; `{"$contains": "x"}` finds a substring"#, None)
            }
            _ if bare.contains(['"', '(', '{', '[']) => {
                ("write a plain string, number, list or object", None)
            }
            _ => ("a string needs double quotes", Some(JsonString(bare).to_string())),
        };
        mistake.help(help).maybe_fix(fix)
    }

    fn no_filter(&self) -> Mistake {
        let mistake = self.expected("`{`");
        match self.line.strip_prefix(Mistake::FALSE_QUOTES) {
            _ if self.line.is_empty() => empty(self.text),
            Some(rest) if rest.starts_with('{') => mistake
                .help("leave out the quotes around the filter: the shell passed them on")
                .fix_at(0..self.text.len(), self.text.trim().trim_matches(Mistake::FALSE_QUOTES)),
            _ => mistake.help(EXAMPLE),
        }
    }

    fn no_key(&self) -> Mistake {
        if let Some(mistake) = self.bad_string().or_else(|| self.cut_short()) {
            return mistake;
        }
        let (found, mistake) = (self.found(), self.expected("a key in double quotes"));
        match found {
            ":" => mistake.help(SHELL),
            "{" | "[" | "]" | "," => {
                mistake.help(r#"`{}` holds pairs such as `"id": 1`, and `[]` a list of filters"#)
            }
            _ => {
                let key = found.split(['=', '<', '>']).next().filter(|key| !key.is_empty()).unwrap_or(found);
                mistake
                    .help("if you wrote the quotes, the shell removed them: put the filter in single quotes")
                    .fix_at(self.next(key.len()), JsonString(key).to_string())
            }
        }
    }

    fn no_colon(&self) -> Mistake {
        let mistake = self.expected("`:` after the key");
        match self.found() {
            "=>" | "==" => mistake.help("a colon joins a key and its value").fix(":"),
            found if found.starts_with('=') => {
                mistake.help("a colon joins a key and its value").fix_at(self.next(1), ":")
            }
            found if found.starts_with(['<', '>', '!']) => {
                mistake.help(r#"a comparison is an object: `{"age": {"$gt": 20}}`"#)
            }
            "" | "," | "}" | "]" => {
                mistake.help(r#"a key needs a value; `{"$contains": "key"}` tests that it is there"#)
            }
            found => self
                .stray_quote(found)
                .unwrap_or_else(|| mistake.help("add the missing colon").fix_at(self.gap(), ":")),
        }
    }

    /// A word that touches a string's last quote: that quote was not meant to end it.
    fn stray_quote(&self, found: &str) -> Option<Mistake> {
        let touches = self.before.len() == self.at && self.before.ends_with('"');
        (touches && found.starts_with(|first: char| first.is_alphabetic() || first == '$')).then(|| {
            Mistake::new(
                self.at - 1..self.at,
                format!("a string ends here, before `{}`", shortened(found)),
                "this quote",
            )
            .help(r#"close the string before it, or write `\"` for a quote inside a string"#)
        })
    }

    fn no_end(&self, closer: &str) -> Mistake {
        let mistake = self.expected(&format!("`,` or `{closer}`"));
        match &*self.found().to_lowercase() {
            "" => self.unclosed().help(format!("add `{closer}`")).fix_at(self.gap(), closer),
            "}" | "]" => {
                let opener = self.opener().unwrap_or_default();
                mistake
                    .also(opener..opener + 1, "this is still open")
                    .help(format!("close it with `{closer}`"))
                    .fix_at(self.gap(), closer)
            }
            ":" => mistake.help(r#"a key and its value need braces of their own: `{"id": 1}`"#),
            ";" | "and" | "&&" => mistake.help("a comma joins conditions that must all hold").fix(","),
            "or" | "||" => mistake.help(r#"list the alternatives: `{"$or": [{"id": 1}, {"id": 2}]}`"#),
            found => self
                .stray_quote(found)
                .unwrap_or_else(|| mistake.help("add the missing comma before it").fix_at(self.gap(), ",")),
        }
    }

    fn too_much(&self) -> Mistake {
        let mistake = self.expected("the end of the filter");
        match self.found() {
            "}" | "]" => mistake.help("it closes nothing; remove it").fix(""),
            ":" if self.before.ends_with('"') => mistake
                .help("put braces around the filter")
                .fix_at(0..self.text.len(), format!("{{{}}}", self.text)),
            _ => mistake.help(r#"combine filters as `{"$and": [{"a": 1}, {"b": 2}]}`, or with `$or`"#),
        }
    }
}
