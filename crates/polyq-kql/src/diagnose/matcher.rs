//! Mistakes between `[` and `]`.

use polyq_ir::syntax::shortened;
use polyq_ir::{Mistake, Span};

use super::Stop;
use crate::string;

const OPERATORS: &str =
    "the operators are =, !=, <, <=, >, >=, ^= (starts with), $= (ends with) and *= (contains)";
const CONJUNCTION: &str = "give each test its own brackets: `[a = 1][b = 2]`";
const DISJUNCTION: &str = "write a selector for each alternative: `[a = 1] || [a = 2]`";

impl Stop<'_> {
    pub(super) fn no_accessor(&self) -> Mistake {
        let mistake = self.expected("a property or an accessor");
        match self.found() {
            "" => self.unclosed('[', "]"),
            "(" => mistake.help(
                "a node's annotation goes before the brackets, as `(type)`, or in them as `tag() = type`",
            ),
            _ => {
                mistake.help("write `[key = x]` for a property, `[val() = x]` for a value, or `[name() = x]`")
            }
        }
    }

    pub(super) fn no_operator(&self) -> Mistake {
        let mistake = self.expected("an operator or `]`");
        match &*self.found().to_lowercase() {
            _ if self.before.ends_with(':') => mistake.help("compare with `=`").fix_at(self.last(1), " ="),
            "contains" | "~" | "~=" => mistake.help(OPERATORS).fix("*="),
            "|=" => mistake.help(OPERATORS).fix("^="),
            "in" => mistake.help(DISJUNCTION),
            _ => self.second_test().unwrap_or_else(|| mistake.help(OPERATORS)),
        }
    }

    pub(super) fn no_operand(&self) -> Mistake {
        let start = self.before.trim_end_matches(['=', '!', '<', '>']).len();
        let written = self.text[start..].split(|c| !"=!<>".contains(c)).next().unwrap_or_default();
        let meant = match written {
            "==" | "===" => "=",
            "<>" | "!==" => "!=",
            "=>" => ">=",
            "=<" => "<=",
            _ if self.rest.starts_with('/') => return self.unquoted(self.at),
            _ if self.rest.starts_with('[') => return self.expected("a value").help(DISJUNCTION),
            _ => {
                let help = "write a string, a number, `#true`, `#false`, `#null` or a `(type)`; `\"\"` is the empty string";
                return self.expected("a value").help(help);
            }
        };
        Mistake::new(start..start + written.len(), format!("`{written}` is not an operator"), "unknown")
            .help(format!("write `{meant}`"))
            .fix(meant)
    }

    pub(super) fn no_bracket(&self) -> Mistake {
        let (word, mistake) = (self.last_word(), self.expected("`]`"));
        if let Some(mistake) = self.second_test() {
            mistake
        } else if word == "r" && self.rest.starts_with(['"', '#']) {
            mistake.help(r##"a raw string in KDL 2 is `#"text"#`, without `r`"##)
        } else if self.before.ends_with(')') {
            mistake.help("test the annotation and the value apart: `[val() = (u8)][val() = 5]`")
        } else if word.is_empty() || self.found() == ")" {
            mistake.help("a matcher makes one comparison, and has no flags")
        } else {
            self.unquoted(self.before.len() - word.len())
        }
    }

    /// A matcher that is not closed before the next test, selector or the end.
    fn second_test(&self) -> Option<Mistake> {
        let mistake = self.expected("`]`");
        let inside = self.rest.split(']').next().unwrap_or_default();
        let follows_space = self.before.len() < self.at;
        Some(match &*self.found().to_lowercase() {
            _ if inside == self.rest || inside.contains('[') => self.unclosed('[', "]"),
            "and" | "&" | "&&" | "," | ";" => mistake.help(CONJUNCTION).fix_at(self.padded_span(), "]["),
            "or" | "|" | "||" => mistake.help(DISJUNCTION),
            _ if self.before.ends_with(',') => {
                mistake.help(CONJUNCTION).fix_at(self.last(1).to(self.gap()), "][")
            }
            _ if follows_space && inside.contains(['=', '<', '>']) => {
                mistake.help(CONJUNCTION).fix_at(self.gap(), "][")
            }
            _ => return None,
        })
    }

    /// A value that starts at `start` and holds what only a quoted string may.
    fn unquoted(&self, start: usize) -> Mistake {
        let value = self.text[start..].split(']').next().unwrap_or_default().trim_end();
        let span = Span::new(start, start + value.len());
        let quoted = |text| format!("write `{}`", shortened(&string::write(text)));
        match value
            .strip_prefix(Mistake::FALSE_QUOTES)
            .and_then(|rest| rest.strip_suffix(Mistake::FALSE_QUOTES))
        {
            Some(inner) => Mistake::new(span, "a string needs straight double quotes", "other quotes")
                .help(quoted(inner))
                .fix(string::write(inner)),
            None => Mistake::new(span, "this value needs quotes", "not one bare word")
                .help(quoted(value) + "; if you did, the shell removed them: put the query in single quotes")
                .fix(string::write(value)),
        }
    }
}
