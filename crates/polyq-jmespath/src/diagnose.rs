//! Says why a query did not parse, from the tokens around the place where the parser stopped.

use polyq_ir::{Number, Span};
use polyq_syntax::{Mistake, Tokens};

use crate::operators::arithmetic;
use crate::variant::Variant;

const KEY: &str = "a key";
const COLON: &str = "`:`";
const COMMUNITY: &str = "JMESPath Community has this: use `-d jmespath-community`";

pub(crate) fn diagnose(tokens: &Tokens<'_>, variant: Variant) -> Mistake {
    let expected = expected(tokens);
    let diagnosis = Diagnosis { tokens, expected: &expected, variant };
    (diagnosis.community_syntax())
        .or_else(|| diagnosis.unquoted_name())
        .or_else(|| diagnosis.bare_number())
        .or_else(|| diagnosis.bracket_misuse())
        .or_else(|| diagnosis.misplaced_mark())
        .or_else(|| diagnosis.foreign_habit())
        .or_else(|| tokens.common_mistake(&expected))
        .or_else(|| tokens.spaced_words(&expected, |words| [format!("\"{words}\""), format!("'{words}'")]))
        .unwrap_or_else(|| tokens.unexpected(&expected))
}

/// What the grammar allows after the last token that it understood.
fn expected(tokens: &Tokens<'_>) -> String {
    let closer = tokens.closer();
    let starts_entry = |position| closer == Some("}") && matches!(tokens.token(position), "{" | ",");
    let in_subscript = subscript(tokens).is_some();
    match tokens.token(-1) {
        "." => "a field name, `*`, `[` or `{`".into(),
        _ if starts_entry(-1) => KEY.into(),
        _ if starts_entry(-2) => COLON.into(),
        "[" if in_subscript => "an index, a slice, `*` or `?`".into(),
        ":" if closer == Some("]") => "an integer or `]`".into(),
        _ if in_subscript => "`]`".into(),
        _ if ends_operand(tokens, -1) => tokens.operator_or_end(),
        _ => "an expression".into(),
    }
}

fn ends_operand(tokens: &Tokens<'_>, position: isize) -> bool {
    // After an operand, `*` multiplies.
    tokens.ends_operand(position) || tokens.token(position) == "*" && !tokens.ends_operand(position - 1)
}

/// The position of the open `[`, if it follows an operand and starts neither a filter nor a list.
fn subscript(tokens: &Tokens<'_>) -> Option<isize> {
    let holds_expressions = |open| {
        let follows_projection = matches!(tokens.token(open - 1), "]" | "*");
        tokens.token(open + 1) == "?" || (follows_projection && tokens.is_word(open + 1))
    };
    tokens.open_bracket().filter(|&open| {
        tokens.token(open) == "["
            && ends_operand(tokens, open - 1)
            && (open == -1 || !holds_expressions(open))
    })
}

struct Diagnosis<'s> {
    tokens: &'s Tokens<'s>,
    expected: &'s str,
    variant: Variant,
}

impl Diagnosis<'_> {
    fn correction(&self, span: Span, help: &str, replacement: &str) -> Mistake {
        self.tokens.correction(self.expected, span, help, replacement)
    }

    /// How often these tokens stand in a row before the stop.
    fn count(&self, run: &[&str]) -> usize {
        let before = (1..).map(|back: isize| -back).take_while(|&at| !self.tokens.token(at).is_empty());
        before.filter(|&first| (first..).zip(run).all(|(at, token)| self.tokens.token(at) == *token)).count()
    }

    /// What only JMESPath Community has: missing elsewhere, and malformed there.
    fn community_syntax(&self) -> Option<Mistake> {
        let tokens = self.tokens;
        let (previous, found, follows_operand) =
            (tokens.token(-1), tokens.token(0), ends_operand(tokens, -1));
        if self.variant == Variant::Community {
            let is_in_let = self.count(&["let", "$"]) > self.count(&["in"]);
            return if follows_operand && is_in_let && found != "(" {
                Some(
                    tokens
                        .unexpected("`=`, `,` or `in`")
                        .help("variables are bound as in `let $a = b, $c = d in [$a, $c]`"),
                )
            } else if follows_operand && self.count(&["?"]) > self.count(&[":"]) + self.count(&["[", "?"]) {
                Some(
                    tokens
                        .unexpected("an operator or `:`")
                        .help("a condition has both branches: `test ? a : b`"),
                )
            } else {
                None
            };
        }
        let is_in_name = tokens.touches_next(-1)
            && tokens.touches_next(0)
            && tokens.is_word(-1)
            && matches!(found, "-" | "/");
        let missing = match found {
            "$" if previous == "let" => "there is no `let`",
            "$" if !follows_operand
                && !tokens.is_word(1)
                && previous != "."
                && tokens.open_bracket().is_some() =>
            {
                "there is no way back to the root"
            }
            "?" if follows_operand && !matches!(tokens.token(1), "." | "[" | "") => {
                "there is no `test ? a : b`"
            }
            "+" | "-" | "\u{2212}" if !follows_operand && tokens.is_word(1) && previous != "." => {
                "there is no sign"
            }
            _ if follows_operand && found != "//" && arithmetic(found).is_some() && !is_in_name => {
                "there is no arithmetic; sum([a, b]) adds, and join('', [a, b]) joins"
            }
            _ => return None,
        };
        Some(
            tokens.error(self.expected, tokens.span(0), "this is not JMESPath").help(missing).help(COMMUNITY),
        )
    }

    /// `max-age`, `$ref`, `größe`, `a.2024`.
    fn unquoted_name(&self) -> Option<Mistake> {
        let tokens = self.tokens;
        let is_mark = |at| matches!(tokens.token(at), "-" | "$" | "@" | "/" | "#") && tokens.touches_next(at);
        let is_part = |at| tokens.is_word(at) || tokens.is_digits(at);
        let first = match (tokens.token(-1), tokens.token(0)) {
            (_, found) if tokens.is_word(0) && !found.is_ascii() => 0,
            _ if tokens.is_word(-1) && tokens.touches_next(-1) && is_mark(0) && is_part(1) => -1,
            ("@", _) if is_mark(-1) && tokens.is_word(0) => -1,
            (".", _) if is_part(0) || (is_mark(0) && is_part(1)) => 0,
            (_, "$") if is_mark(0) && tokens.is_word(1) && !ends_operand(tokens, -1) => 0,
            _ => return None,
        };
        let span = tokens.run(first, |at| is_part(at) || is_mark(at));
        let (name, expected) = (tokens.slice(span), "a name of ASCII letters, digits and `_`");
        Some(if name.parse::<i64>().is_ok() {
            tokens
                .error(expected, span, "a number")
                .help(format!("an item of a list is [{name}], and a field of that name is .\"{name}\""))
                .fix_at(tokens.span(-1).to(span), format!("[{name}]"))
        } else if self.expected == KEY && name.starts_with('$') {
            tokens
                .error(expected, span, "this is not JMESPath")
                .help("a filter is written in brackets: [?age > `20`]")
        } else {
            tokens.correction(expected, span, "any other name needs double quotes", &format!("\"{name}\""))
        })
    }

    /// `age > 20`, and whatever else starts like a number.
    fn bare_number(&self) -> Option<Mistake> {
        let tokens = self.tokens;
        let is_part =
            |at| tokens.is_digits(at) || (matches!(tokens.token(at), "." | "-") && tokens.is_digits(at + 1));
        if !is_part(0) || tokens.token(0) == "." || ends_operand(tokens, -1) || subscript(tokens).is_some() {
            return None;
        }
        let span = tokens.run(0, is_part);
        let (help, quote) = match Number::parse(tokens.slice(span)) {
            _ if self.expected == KEY => ("a key that starts with a digit needs double quotes", '"'),
            Some(_) => {
                ("a number goes between backticks; in a shell, single-quote the query to keep them", '`')
            }
            None => ("a string goes between single quotes", '\''),
        };
        Some(self.correction(span, help, &format!("{quote}{}{quote}", tokens.slice(span))))
    }

    /// `a[b == c]`, `a['b']`, `a[0, 1]`, `a[ ?b]`.
    fn bracket_misuse(&self) -> Option<Mistake> {
        let (tokens, open) = (self.tokens, subscript(self.tokens)?);
        let (found, span, bracket) = (tokens.token(0), tokens.span(0), tokens.span(open));
        let mistake = tokens.error(self.expected, span, "this does not belong in an index");
        Some(match (open, found.chars().next()?) {
            (-1, '?') => {
                mistake.help("a filter starts with `[?`, without a space").fix_at(bracket.to(span), "[?")
            }
            (-1, '\'' | '"') if tokens.token(1) == "]" => mistake
                .help("a field follows a dot, in double quotes if it needs any")
                .fix_at(bracket.to(tokens.span(1)), format!(".\"{}\"", found.trim_matches(['\'', '"']))),
            (-1, _) if tokens.is_word(0) && tokens.token(1) == "," => {
                mistake.help("a list of fields follows a dot").fix_at(bracket, ".[")
            }
            (-1, first) if tokens.is_word(0) || matches!(first, '"' | '@' | '!' | '(') => {
                // `a[b]` may as well mean the field `b`.
                mistake
                    .help("a filter starts with `[?`")
                    .fix_at(bracket, "[?")
                    .only_if(tokens.token(1) != "]")
            }
            (_, ',') => mistake.help("take several items with a slice, `[0:2]`, or a list, `.[[0], [2]]`"),
            _ => return None,
        })
    }

    /// A dot, a brace or a quote where another belongs.
    fn misplaced_mark(&self) -> Option<Mistake> {
        let tokens = self.tokens;
        let (previous, found, span) = (tokens.token(-1), tokens.token(0), tokens.span(0));
        let (follows_operand, wants_name) =
            (ends_operand(tokens, -1), previous == "." || self.expected == KEY);
        Some(match found {
            "$" if !follows_operand && !wants_name => {
                let correction = match tokens.token(1) {
                    "." => self.correction(
                        span.to(tokens.span(1)),
                        "a path starts with its first field, not with `$.`",
                        "",
                    ),
                    _ => self.correction(span, "the current value is `@`", "@"),
                };
                // After a pipe, the current value is no longer the root.
                correction
                    .only_if(self.count(&["|"]) == 0)
                    .help("`-d jmespath-community` has `$` for the root")
            }
            "." if !follows_operand && !wants_name => {
                let starts_path = tokens.is_word(1) || tokens.token(1).starts_with(['"', '[', '*']);
                let help = "a path does not start with a dot, and the current value is `@`";
                self.correction(span, help, if starts_path { "" } else { "@" })
            }
            "{" if follows_operand => self.correction(span, "a dot is missing before the brace", ".{"),
            "," | "}" if self.expected == COLON => {
                self.correction(span, "each key needs a value", &format!(": {previous}{found}"))
            }
            _ if wants_name && found.len() > 1 && found.starts_with('\'') && found.ends_with('\'') => self
                .correction(span, "a name has double quotes", &format!("\"{}\"", found.trim_matches('\''))),
            "(" if previous.starts_with('"') => tokens
                .error("a function's name", tokens.span(-1), "this is a field")
                .help("a function's name has no quotes")
                .fix(previous.trim_matches('"')),
            _ => return None,
        })
    }

    /// What jq, JSONPath, SQL, MongoDB and JavaScript have, and JMESPath has not.
    fn foreign_habit(&self) -> Option<Mistake> {
        let tokens = self.tokens;
        let follows_operand = ends_operand(tokens, -1);
        let help = match tokens.token(0).to_ascii_lowercase().as_str() {
            "&" if !follows_operand => "`&` can only start an argument, as in sort_by(people, &age)",
            ".." => "there is no recursive descent; name each level, with `*` for any key",
            found if found.starts_with('`') && tokens.token(-1) == "." => {
                "a literal cannot follow a dot; put it in a list or an object, as in a.{kind: 'b'}"
            }
            _ if !follows_operand => return None,
            "??" => "the first value that is not null is not_null(a, b)",
            "//" => {
                "the first value that is not null is not_null(a, b); `-d jmespath-community` divides with `//`"
            }
            "in" => "membership is a function: contains(['a', 'b'], field)",
            "contains" | "like" | "=~" => {
                "functions do the matching: contains(name, 'a'), starts_with(name, 'a')"
            }
            "," if tokens.open_bracket().is_none() => {
                "several values go in a list, [a, b], or an object, {a: a, b: b}"
            }
            found if found == "where" || tokens.is_sql() => {
                "this is not SQL; filter and then pick, as in people[?age > `20`].name"
            }
            _ => return None,
        };
        Some(tokens.error(self.expected, tokens.span(0), "this is not JMESPath").help(help))
    }
}
