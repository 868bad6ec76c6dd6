//! The mistakes that people make in every language that has brackets, `&&`, `||`, `!` and `==`.

use polyq_ir::Span;
use polyq_ir::text::shortened;

use super::tokens::{CURLY_QUOTES, closing_quote};
use super::{Mistake, Tokens};

/// Operators that other languages write as a word.
const LOGIC_WORDS: [&str; 5] = ["and", "or", "xor", "nand", "nor"];
const OTHER_OPERATOR_WORDS: [&str; 10] =
    ["not", "in", "is", "like", "between", "contains", "matches", "has", "mod", "div"];

impl Tokens<'_> {
    /// What is expected after a complete operand.
    pub fn operator_or_end(&self) -> String {
        match self.closer() {
            Some(mark) => format!("an operator or `{mark}`"),
            None => "an operator or the end of the query".to_owned(),
        }
    }

    /// Says what was `expected`, and that `span` was found.
    pub fn error(&self, expected: &str, span: Span, label: &str) -> Mistake {
        Mistake::new(span, self.message(expected, span), label)
    }

    /// The general [`error`](Self::error), for when no particular mistake was recognised.
    pub fn unexpected(&self, expected: &str) -> Mistake {
        let label = if self.token(0).is_empty() { "something is missing here" } else { "unexpected" };
        self.error(expected, self.span(0), label)
    }

    /// An [`error`](Self::error) that is mended by `replacement`.
    pub fn correction(&self, expected: &str, span: Span, help: &str, replacement: &str) -> Mistake {
        let label = if replacement.is_empty() {
            "remove this".to_owned()
        } else {
            format!("write {}", shortened(replacement))
        };
        self.error(expected, span, &label).help(help).fix(replacement)
    }

    /// A bad quote, another language's operator, or a query that ends too soon.
    pub fn common_mistake(&self, expected: &str) -> Option<Mistake> {
        self.bad_character(expected)
            .or_else(|| self.foreign_operator(expected))
            .or_else(|| self.unfinished(expected))
    }

    /// Words with only spaces between them, which `quoted` writes as a field and as a string.
    /// After a comparison they are more likely a string whose quotes a shell took.
    pub fn spaced_words(&self, expected: &str, quoted: impl FnOnce(&str) -> [String; 2]) -> Option<Mistake> {
        let is_plain = |at| self.is_word(at) && !self.is_any_of(at, &LOGIC_WORDS);
        let last = (-1..).take_while(|&at| is_plain(at)).last().filter(|&last| last >= 0)?;
        let words = self.span(-1).to(self.span(last));
        let [field, string] = quoted(self.slice(words));
        let mistake = self.error(expected, self.span(0), "no operator comes before this");
        Some(if self.token(-2).ends_with('=') {
            mistake.help("text needs quotes, which a shell may have removed").fix_at(words, string)
        } else {
            mistake
                .help("add the operator, or quote a field that has spaces in its name")
                .fix_at(words, field)
                .only_if(!(-1..=last).any(|at| self.is_any_of(at, &OTHER_OPERATOR_WORDS)))
        })
    }

    fn message(&self, expected: &str, span: Span) -> String {
        match shortened(self.slice(span)) {
            found if found.is_empty() => format!("expected {expected}, found the end of the query"),
            found if found.contains('`') => format!("expected {expected}, found {found}"),
            found => format!("expected {expected}, found `{found}`"),
        }
    }

    fn bad_character(&self, expected: &str) -> Option<Mistake> {
        let (found, span) = (self.token(0), self.span(0));
        let first = found.chars().next()?;
        if self.is_string(0) && closing_quote(found).is_none() {
            let message = format!("expected a closing {first}, found the end of the query");
            let text = found.split([')', ']', '}']).next().unwrap_or(found).trim_end();
            return Some(
                Mistake::new(span, message, "this is never closed")
                    .help(format!("end it with {first}; inside it, that mark is written \\{first}"))
                    .fix(format!("{text}{first}{}", &found[text.len()..]))
                    .only_if(!text.contains(['&', '|', '=', '<', '>', ','])),
            );
        }
        let last = self.rest().last()?;
        if self.is_string(-1) && self.is_string(last) && closing_quote(self.token(last)).is_none() {
            return Some(
                Mistake::new(
                    self.span(-1),
                    self.message(expected, span),
                    "this string runs on to the next quote",
                )
                .help("a closing quote is missing, or a quote inside the string needs a backslash"),
            );
        }
        if CURLY_QUOTES.contains(&first) {
            let inner = found.trim_matches(CURLY_QUOTES);
            let is_value = self.token(-1).ends_with('=') && !inner.contains('\'');
            let quote = if is_value || matches!(first, '‘' | '’') { '\'' } else { '"' };
            let straight = format!("{quote}{inner}{quote}");
            return Some(self.correction(expected, span, "curly quotes must be straight ones", &straight));
        }
        let is_invisible =
            first.is_whitespace() || first.is_control() || matches!(first, '\u{200b}' | '\u{feff}');
        is_invisible.then(|| {
            let message = format!("expected {expected}, found U+{:04X}", u32::from(first));
            Mistake::new(span, message, "an invisible character")
                .help("replace it with a plain space")
                .fix(if first.is_whitespace() { " " } else { "" })
        })
    }

    fn foreign_operator(&self, expected: &str) -> Option<Mistake> {
        if self.is_any_of(-1, &["not"]) && (self.is_word(0) || self.is_string(0)) {
            return Some(self.not_as_a_word());
        }
        let (meaning, ours, last) = match self.token(0).to_ascii_lowercase().as_str() {
            "and" | "&" => ("and", "&&", 0),
            "or" | "|" => ("or", "||", 0),
            "is" if self.is_any_of(1, &["not"]) => ("not equal", "!=", 1),
            "=" | "===" | "is" | "eq" => ("equal", "==", 0),
            "<>" | "!==" | "≠" | "ne" => ("not equal", "!=", 0),
            "=<" | "≤" | "le" => ("at most", "<=", 0),
            "=>" | "≥" | "ge" => ("at least", ">=", 0),
            "lt" => ("less than", "<", 0),
            "gt" => ("greater than", ">", 0),
            _ => return None,
        };
        let help = format!("\"{meaning}\" is written `{ours}`");
        let has_another_reading = match self.token(0) {
            // A test of bits, or an arrow function.
            "&" | "|" => self.is_digits(1),
            // `a == 1 or 2` means `a == 1 || a == 2`.
            _ if ours == "||" => {
                (self.is_digits(1) || self.token(1).starts_with(['"', '\'']))
                    && matches!(self.token(2), "" | ")" | "]")
            }
            "=>" => self.token(-1) == ")" || self.rest().any(|at| at > 0 && self.token(at) == self.token(-1)),
            _ => false,
        };
        self.ends_operand(-1).then(|| {
            self.correction(expected, self.span(0).to(self.span(last)), &help, ours)
                .only_if(!has_another_reading)
        })
    }

    /// The word `not` applies to a whole comparison, and `!` may not. So a long operand gets parentheses.
    fn not_as_a_word(&self) -> Mistake {
        let ends = |at| {
            self.is_any_of(at, &LOGIC_WORDS) || self.is_any_of(at, &["&&", "||", "&", "|", ",", "?", ":"])
        };
        let end = self.same_level(0).find(|&at| ends(at)).unwrap_or_else(|| self.end_of_level(0));
        let operand = self.span(0).to(self.span((end - 1).max(0)));
        let fix = if end > 1 { format!("!({})", self.slice(operand)) } else { format!("!{}", self.token(0)) };
        self.correction("an expression", self.span(-1), "\"not\" is written `!`", "!")
            .fix_at(self.span(-1).to(operand), fix)
    }

    fn unclosed(&self, expected: &str, open: isize, closer: &str) -> Mistake {
        self.error(expected, self.span(0), &format!("`{closer}` is missing"))
            .also(self.span(open), "to close this")
            .help(format!("close the `{}` with `{closer}`", self.token(open)))
            .fix(closer)
            .only_if(!self.may_close_earlier(open))
    }

    /// Whether the bracket at `open` could as well be closed before one of the operators after it.
    fn may_close_earlier(&self, open: isize) -> bool {
        let is_filter = self.token(open + 1) == "?";
        self.same_level(open + 1).take_while(|&at| at < 0).any(|at| match self.token(at) {
            "|" => true,
            _ if is_filter => false,
            token => token == "!=" || token.starts_with(['&', '|', '=', '<', '>', '+', '-', '*', '/', '%']),
        })
    }

    fn unfinished(&self, expected: &str) -> Option<Mistake> {
        let (previous, found, span) = (self.token(-1), self.token(0), self.span(0));
        if !matches!(found, "" | ")" | "]" | "}") {
            return None;
        }
        Some(match (self.open_bracket().zip(self.closer()), previous) {
            // If more follows, it is as likely that the opening bracket was forgotten.
            (None, _) if !found.is_empty() => {
                self.correction(expected, span, "no bracket is open here", "").only_if(self.token(1).is_empty())
            }
            (_, "") => self.unexpected(expected).help("the query is empty"),
            (_, ",") if !found.is_empty() => {
                let help = "the last item has no comma after it";
                self.unexpected(expected).help(help).fix_at(self.span(-1).to(span), found)
            }
            _ if previous.starts_with(['=', '<', '>']) || previous == "!=" => self.unexpected(expected).help(format!(
                "the expression is incomplete after `{previous}`; a shell removes `backticks` and $names unless \
                 the query is in single quotes"
            )),
            _ if previous.starts_with(['&', '|', '!', '?', '+', '-', '/', '%']) => {
                self.unexpected(expected).help(format!("the expression is incomplete after `{previous}`"))
            }
            (Some((open, closer)), _) if found != closer => {
                self.unclosed(expected, open, closer)
            }
            _ => return None,
        })
    }
}
