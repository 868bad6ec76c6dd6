//! Says what is wrong with a filter that does not parse.

use polyq_ir::Span;
use polyq_ir::text::{nearest, shortened};
use polyq_syntax::{Mistake, Stop, misspelling};

use crate::grammar::{Rule, is_key, is_value_character};
use crate::keys::Keys;

const SEPARATORS: [char; 2] = [',', '|'];
const GLOBS: &str = "`*` matches any text: `x*` is a prefix, `*x` a suffix and `*x*` a substring";

/// The condition in which parsing stopped: the text between two separators.
struct Condition<'a> {
    stop: Stop<'a>,
    /// The offset of the condition.
    start: usize,
    /// The condition up to the stop.
    head: &'a str,
    /// The condition from there on.
    tail: &'a str,
}

pub(crate) fn failure(text: &str, at: usize, due: &[Rule], keys: Keys<'_>) -> Mistake {
    let stop = Stop::new(text, at, first_token);
    let head = text[..at].rsplit(SEPARATORS).next().unwrap_or_default().trim_start();
    let condition = Condition { stop, start: at - head.len(), head, tail: up_to_separator(stop.rest) };
    if let Some(mistake) = condition.punctuation().or_else(|| condition.lone_word(keys)) {
        mistake
    } else if due.contains(&Rule::operator) {
        condition.no_operator(keys)
    } else if head.is_empty() {
        condition.no_key()
    } else {
        condition.after_value()
    }
}

/// The word, the run of operator characters or the single character that `rest` starts with.
fn first_token(rest: &str) -> &str {
    let tail = up_to_separator(rest);
    let is_symbol = |c| "=!<>~^&".contains(c);
    let length = match tail.chars().next() {
        Some(first) if first.is_ascii_alphanumeric() => tail.find(|c| !is_value_character(c)),
        Some(first) if is_symbol(first) => tail.find(|c| !is_symbol(c)),
        first => first.map(char::len_utf8),
    };
    &tail[..length.unwrap_or(tail.len())]
}

fn up_to_separator(text: &str) -> &str {
    text.split(SEPARATORS).next().unwrap_or_default().trim_end()
}

fn is_quote(character: char) -> bool {
    character == '"' || Mistake::FALSE_QUOTES.contains(&character)
}

/// Whether the brackets in `text` may matter: it has a negation, or may mix "or" with "and".
fn brackets_may_group(text: &str) -> bool {
    let has_word =
        |word| text.split(|c: char| !c.is_alphanumeric()).any(|part| part.eq_ignore_ascii_case(word));
    let has_negation = has_word("not") || text.replace("!=", "").contains('!');
    let may_have_and = text.contains([',', '&', ';', ' ']) || text.contains("][") || text.contains(")(");
    has_negation || ((text.contains('|') || has_word("or")) && may_have_and)
}

pub(crate) fn unknown_key(key: &str, span: Span, keys: Keys<'_>) -> Mistake {
    let mistake = Mistake::new(span, format!("unknown key `{}`", shortened(key)), "not a key");
    if let Some(key) = key.strip_suffix('$').filter(|key| keys.path(key).is_some()) {
        return mistake.help(format!("there is no `$=`; write `{key}=*x` for a suffix"));
    }
    let key = key.strip_prefix("name.").unwrap_or(key);
    let meant = misspelling(key, keys.names());
    match meant.or_else(|| nearest(key, keys.names())) {
        Some(near) => mistake.help(format!("did you mean `{near}`?")).maybe_fix(meant),
        None => mistake.help(format!("the keys are {}", Vec::from_iter(keys.names()).join(", "))),
    }
}

impl Condition<'_> {
    /// Brackets and quotes, which are wrong wherever they stand.
    fn punctuation(&self) -> Option<Mistake> {
        let mistake = |message| Mistake::new(self.stop.span(), message, "not allowed");
        Some(match self.tail.chars().next()? {
            '(' | ')' => mistake("a filter cannot have parentheses")
                .help("`,` binds more tightly than `|`, so repeat what is shared: `a=x,b=y|a=x,b=z`")
                .fix("")
                .only_if(!brackets_may_group(self.stop.text)),
            '[' | ']' => mistake("a filter cannot have brackets")
                .help("write bare conditions, with `,` for and, and `|` for or")
                .fix(if self.tail.starts_with("][") { "," } else { "" })
                .only_if(!brackets_may_group(self.stop.text) && !self.stop.text.contains("],")),
            '{' | '}' => mistake("a filter cannot have braces")
                .help("write conditions as `component=button,state=hover`"),
            quote if is_quote(quote) => mistake("a filter cannot have quotes")
                .help("keys and values are always bare; a parameter can hold any text")
                .fix("")
                .only_if(!self.quotes_a_separator()),
            _ => return None,
        })
    }

    /// Whether a value starts with a quote, and a separator comes before the next quote.
    fn quotes_a_separator(&self) -> bool {
        let quoted = self.stop.rest.split(is_quote).nth(1).unwrap_or_default();
        self.head.trim_end().ends_with('=') && quoted.contains(SEPARATORS)
    }

    /// A condition that is only a key or only a value.
    fn lone_word(&self, keys: Keys<'_>) -> Option<Mistake> {
        let word = self.stop.text[self.start..self.stop.at + self.tail.len()].trim_end();
        let is_known = |key: &str| keys.path(key).is_some();
        if word.is_empty() || !word.chars().all(|c| is_value_character(c) || c == '$') {
            return None;
        }
        let (span, shown) = (Span::new(self.start, self.start + word.len()), shortened(word));
        if is_known(word) {
            let mistake = Mistake::new(span, format!("`{shown}` has no `=` or `!=`"), "only a key");
            return Some(mistake.help(format!("write `{shown}=value`, or `{shown}=*` for any value")));
        } else if is_known(self.head.trim_end()) {
            return None;
        }
        let mistake = Mistake::new(span, format!("`{shown}` is not a condition"), "no key");
        let Some((earlier, _)) = self.stop.text[..self.start].rsplit_once(SEPARATORS) else {
            return Some(mistake.help(format!("name the field, as in `component={shown}`")));
        };
        let mistake = mistake.help("each value needs its key again, as in `state=hover|state=focus`");
        let (key, _) = earlier.rsplit(SEPARATORS).next()?.split_once('=')?;
        let separator = if key.ends_with('!') { ',' } else { '|' };
        // Among other conditions, a new separator could regroup them.
        let is_alone = earlier.split(SEPARATORS).all(|condition| condition.split('=').next() == Some(key))
            && !self.stop.text[span.end()..].contains('=');
        let fix = format!("{separator}{}={word}", key.trim());
        Some(if is_alone { mistake.fix_at(earlier.len()..span.end(), fix) } else { mistake })
    }

    fn no_key(&self) -> Mistake {
        if let Some(negated) = self.tail.strip_prefix('!').filter(|rest| !rest.starts_with('=')) {
            return self.negation(1, negated);
        } else if !self.tail.is_empty() {
            let mistake = self.stop.expected("a key");
            return mistake.help(match self.tail.chars().next() {
                Some('=' | '!') => {
                    "if the key was `$schema`, the shell replaced it: put the filter in single quotes"
                }
                _ => "a condition is `key=value` or `key!=value`",
            });
        }
        let before = self.stop.before;
        if before.ends_with('|') && self.stop.text[before.len()..].starts_with('|') {
            let span = before.len() - 1..before.len() + 1;
            return Mistake::new(span, "`||` is not an operator", "doubled")
                .help("write `|` for or")
                .fix("|");
        }
        let (at, side) = before.len().checked_sub(1).map_or((self.stop.at, "before"), |last| (last, "after"));
        let separator = self.stop.text.get(at..=at).unwrap_or_default();
        Mistake::new(
            at..at + separator.len(),
            format!("there is no condition {side} this `{separator}`"),
            "dangling",
        )
        .help("remove it, or add a condition")
        .fix("")
        .only_if(before.is_empty() || self.stop.rest.is_empty() || self.stop.rest.starts_with(separator))
    }

    /// A `!` or `NOT` of `length` bytes before `condition`.
    fn negation(&self, length: usize, condition: &str) -> Mistake {
        let mistake =
            Mistake::new(self.start..self.start + length, "a condition cannot be negated", "not allowed")
                .help("write `key!=value`, or `key!=*` for a field that is absent");
        let (key, value) = condition.split_once('=').unwrap_or((condition, "*"));
        let whole = self.start..self.stop.at + self.tail.len();
        if is_key(key.trim()) { mistake.fix_at(whole, format!("{}!={value}", key.trim())) } else { mistake }
    }

    fn no_operator(&self, keys: Keys<'_>) -> Mistake {
        let key = self.head.trim_end();
        if key.eq_ignore_ascii_case("not") {
            return self.negation(key.len(), self.tail);
        }
        let is_key_like = |c: char| c.is_alphanumeric() || "$_.-".contains(c);
        let written = self.stop.text[self.start..].split(|c| !is_key_like(c)).next().unwrap_or(key);
        if written != key || keys.path(key).is_none() {
            return unknown_key(written, Span::new(self.start, self.start + written.len()), keys);
        }
        let mistake = self.stop.expected("`=` or `!=`");
        let glob = |fix: &str, value: &str| {
            (
                Span::new(self.start + key.len(), self.stop.at + self.tail.len()),
                fix.replace('x', value.trim()),
            )
        };
        let (span, fix) = match (&*self.stop.found.to_lowercase(), &self.tail[self.stop.found.len()..]) {
            (":", _) => return mistake.help("write `key=value`").fix("="),
            ("<>", _) => return mistake.help("write `!=` for not equal").fix("!="),
            ("in", _) => return mistake.help(format!("list the alternatives, as in `{key}=a|{key}=b`")),
            ("is", _) => {
                return mistake.help(format!("`{key}=*` needs the field, and `{key}!=*` its absence"));
            }
            ("<" | "<=" | ">" | ">=", _) => return mistake.help("values are only tested for equality"),
            ("like", pattern) => glob("=x", &pattern.replace('%', "*")),
            ("^=", prefix) => glob("=x*", prefix),
            ("*", rest) if rest.starts_with('=') => glob("=*x*", &rest[1..]),
            ("~" | "~=" | "contains", substring) => glob("=*x*", substring),
            _ => return mistake.help("a condition is `key=value` or `key!=value`"),
        };
        // In a regular expression `.` is any character, and in SQL's LIKE so is `_`.
        let wildcard = if self.stop.found.starts_with('~') { '.' } else { '_' };
        mistake.help(GLOBS).fix_at(span, &fix).only_if(!fix.contains(wildcard))
    }

    fn after_value(&self) -> Mistake {
        let found = self.stop.found;
        let operator = |span: Span| {
            Mistake::new(
                span,
                format!("`{}` is not an operator", shortened(&self.stop.text[span.range()])),
                "unknown",
            )
        };
        let follows_space = self.head.ends_with(char::is_whitespace);
        let key = self.tail.split_once('=').map(|(key, _)| key.trim_end_matches('!').trim_end());
        match &*found.to_lowercase() {
            "&" | "&&" | ";" | "and" => {
                operator(self.stop.span()).help("write `,` for and").fix_at(self.stop.padded_span(), ",")
            }
            "or" => operator(self.stop.span()).help("write `|` for or").fix_at(self.stop.padded_span(), "|"),
            "=" | "==" | "!" | "~" if self.head.ends_with('=') => {
                let mistake = operator(Span::new(self.stop.at - 1, self.stop.span().end()));
                match found {
                    "~" => mistake.help(GLOBS),
                    "!" => mistake.help("write `!=` for not equal").fix("!="),
                    _ => mistake.help("write a single `=`").fix("="),
                }
            }
            "=" | "!=" => Mistake::new(self.stop.span(), "a condition has only one operator", "a second one")
                .help("join conditions with `,` for and, or `|` for or"),
            _ if follows_space && key.is_some_and(is_key) => self
                .stop
                .expected("`,` or `|`")
                .help("join conditions with `,` for and, or `|` for or")
                .fix_at(self.stop.gap(), ","),
            _ if follows_space && found.starts_with(is_value_character) => {
                Mistake::new(self.stop.gap(), "a value cannot hold a space", "here")
                    .help("`*` stands for any text, and a parameter such as `$name` can hold a space")
            }
            _ => {
                let character = found.chars().next().unwrap_or_default();
                let span = self.stop.next(found.len().min(character.len_utf8()));
                Mistake::new(span, format!("a value cannot hold `{character}`"), "not allowed")
                    .help("a value is ASCII letters, digits and `-_./:`, with `*` for any text")
                    .help("for other text, write `$name` as the whole value, and bind it with `--arg name=TEXT`")
            }
        }
    }
}
