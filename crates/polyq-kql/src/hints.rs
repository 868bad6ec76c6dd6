//! Finds queries that are valid and probably not what was meant.
//!
//! A bare KDL name may hold almost any character, so many habits from CSS and XPath parse, as the
//! name of a node that no document has.

use pest::Parser;
use polyq_ir::text::{is_identifier, shortened};
use polyq_ir::{Axis, Code, Data, Error, Kind, Program, Span};
use polyq_syntax::{Mistake, full_span};

use crate::grammar::{Grammar, Pair, Rule};

const PSEUDO_CLASSES: [&str; 5] = [":first-child", ":last-child", ":only-child", ":root", ":empty"];

pub(crate) fn all(text: &str, program: &Program) -> Vec<Error> {
    let mut hints = Vec::new();
    program.root().walk(|expr| match expr.kind() {
        Kind::Literal(Data::Bool(false)) => {
            hints.push(never_matches(expr.span(), text.get(expr.span().range()).unwrap_or_default()));
        }
        Kind::Literal(Data::String(string)) => hints.extend(unbound_parameter(text, expr.span(), string)),
        Kind::Elements(routes) => {
            let firsts = routes.iter().filter_map(|route| route.first());
            let siblings = firsts.filter(|hop| matches!(hop.axis, Axis::NextSibling | Axis::LaterSibling));
            hints.extend(siblings.map(|hop| sibling_of_top(hop.test.span())));
        }
        _ => {}
    });
    // Whether a name was quoted is not in the IR, and quoting is how to say that it is meant.
    for pair in Grammar::parse(Rule::query, text).into_iter().flat_map(|pairs| pairs.flatten()) {
        let rule = pair.as_rule();
        let words = pair.into_inner().enumerate().filter(|(_, part)| part.as_rule() == Rule::bare);
        hints.extend(words.filter_map(|(index, word)| match rule {
            Rule::element => false_quotes(&word).or_else(|| node_name(&word)),
            Rule::matcher if index == 0 => false_quotes(&word).or_else(|| property_name(&word)),
            _ => false_quotes(&word).or_else(|| stray_operator(&word)),
        }));
    }
    hints.sort_by_key(Error::span);
    hints
}

fn never_matches(span: Span, written: &str) -> Error {
    let help = match written {
        _ if written.contains("#nan") => "`#nan` equals nothing, and has no order",
        _ if written.trim_end_matches([']', ' ']).ends_with(')') => {
            "a `(type)` goes with `=` or `!=` on a value"
        }
        _ if ["^=", "$=", "*="].iter().any(|operator| written.contains(operator)) => {
            "`^=`, `$=` and `*=` need a string"
        }
        _ if written.contains("name(") || written.contains("tag(") => {
            "`name()` and `tag()` are strings, and have no order"
        }
        _ if written.contains(['<', '>']) => "only numbers and strings have an order",
        _ => "a value is never a list or an object; write a selector for each alternative",
    };
    Error::new(Code::Suspicious, "no element can pass this matcher")
        .with_label(span, "never true")
        .with_help(help)
}

fn sibling_of_top(span: Span) -> Error {
    Error::new(Code::Suspicious, "before a combinator `top()` is the document, which has no siblings")
        .with_label(span, "never reached")
        .with_help("step down to the top-level nodes first, as in `top() > [] + []`")
}

fn false_quotes(word: &Pair<'_>) -> Option<Error> {
    let inner = word.as_str().strip_prefix(Mistake::FALSE_QUOTES)?.strip_suffix(Mistake::FALSE_QUOTES)?;
    Some(
        Error::new(Code::Suspicious, "these quotes are part of the string")
            .with_label(full_span(word), "only `\"` quotes a string")
            .with_help(format!("write `\"{}\"`", shortened(inner))),
    )
}

/// A bare `$name` that no parameter replaced. `$HOME` is more likely meant as a string.
fn unbound_parameter(text: &str, span: Span, string: &str) -> Option<Error> {
    let name = string
        .strip_prefix('$')
        .filter(|name| is_identifier(name) && name.starts_with(char::is_lowercase))?;
    let is_operand = text.get(..span.start())?.trim_end().ends_with('=');
    (is_operand && text.get(span.range()) == Some(string)).then(|| {
        let name = shortened(name);
        Error::new(
            Code::Suspicious,
            format!("no parameter `{name}` is bound, so this is the string `${name}`"),
        )
        .with_label(span, "a string")
        .with_help(format!("bind it with `--arg {name}=TEXT`; if the string is meant, write `\"${name}\"`"))
    })
}

/// `[a =~x]` compares with the string `~x`. A path such as `~/x` does not parse without quotes.
fn stray_operator(word: &Pair<'_>) -> Option<Error> {
    let before = word.get_input().get(..word.as_span().start())?;
    let is_regex_match = before.ends_with(" =") && word.as_str().starts_with('~');
    is_regex_match.then(|| {
        Error::new(Code::Suspicious, "there is no `=~`, so the `~` is part of the string")
            .with_label(full_span(word), "all of this is one string")
            .with_help("`*=` finds a substring; if the `~` is meant, quote the string")
    })
}

fn node_name(word: &Pair<'_>) -> Option<Error> {
    let name = word.as_str();
    let advice = match name {
        "*" => "write `[]` for any node",
        _ if name.starts_with('!') => "write `[name() != x]` to exclude a name",
        ".." => "a selector cannot step up to a parent",
        _ if name.contains(',') => "write `||` between selectors",
        _ if name.starts_with('.') => "write `(type)` for a type annotation, or `[class = x]` for a property",
        _ if name.contains('*') => "match a part of a name with `[name() ^= x]`, `$=` or `*=`",
        _ if name.contains("++") || name.ends_with('+') => {
            "put a space before `+` or `++` to select a sibling"
        }
        _ if PSEUDO_CLASSES.iter().any(|class| name.ends_with(class)) => "KQL has no pseudo-classes",
        _ => return None,
    };
    Some(literal_name(word, "node", advice))
}

fn property_name(word: &Pair<'_>) -> Option<Error> {
    let advice = match word.as_str() {
        name if name.starts_with('@') => "a property needs no `@`",
        name if name.starts_with('!') => {
            "a matcher cannot be negated; `[key != x]` needs the key to be there"
        }
        name if name.ends_with('~') => "there is no `~=`; `*=` finds a substring",
        _ => return None,
    };
    Some(literal_name(word, "property", advice))
}

fn literal_name(word: &Pair<'_>, what: &str, advice: &str) -> Error {
    let name = shortened(word.as_str());
    Error::new(Code::Suspicious, format!("this looks for a {what} whose name is `{name}`"))
        .with_label(full_span(word), "all of this is one name")
        .with_help(format!("{advice}; if the name is meant, write `\"{name}\"`"))
}
