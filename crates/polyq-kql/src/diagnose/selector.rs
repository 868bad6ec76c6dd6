//! Mistakes outside brackets.

use polyq_ir::Span;
use polyq_ir::text::{is_identifier, shortened};
use polyq_syntax::{Mistake, Stop};

use super::last_word;
use crate::grammar::is_reserved;
use crate::matcher::ACCESSORS;
use crate::string;

const EXAMPLE: &str = "a query looks like `package > dependencies[platform = windows]`";
const COMBINATORS: &str = "write `a > b` for a child, and `a >> b` for a descendant";
const COMPARISONS: &str = "a comparison goes in brackets: `[key = value]` or `node[val() = value]`";
const NO_FUNCTIONS: &str =
    "KQL has no `not()` or other functions; `[name() != a]` excludes a name, and `[key != x]` a value";

pub(super) fn no_element(stop: &Stop<'_>) -> Mistake {
    let operator = &stop.before[stop.before.trim_end_matches(['>', '+', '|']).len()..];
    let mistake = stop.expected("a name, `(` or `[`");
    match stop.found {
        "" if operator.is_empty() => {
            Mistake::new(0..stop.text.len(), "the query is empty", "expected a selector")
                .help("`[]` selects every node, and `top()` those at the top level")
        }
        "" | "||" if !operator.is_empty() => Mistake::new(
            stop.last(operator.len()),
            format!("nothing follows `{}`", shortened(operator)),
            "dangling",
        )
        .help("name a node after it, or write `[]` for any node")
        .fix_at(stop.last(0), " []")
        .only_if(operator != "||"),
        ">" | ">>" if operator.is_empty() || operator == "||" => {
            mistake.help("to start from the document, write `top()`").fix(format!("top() {}", stop.found))
        }
        ">" | ">>" => mistake.help(COMBINATORS),
        "/" => mistake.help("start with `top() >` for a top-level node").fix("top() > "),
        "//" => mistake.help("a selector already searches at every depth").fix(""),
        "=" => mistake.help(COMPARISONS),
        _ => id(stop).unwrap_or_else(|| mistake.help(EXAMPLE)),
    }
}

/// CSS's `#id`.
fn id(stop: &Stop<'_>) -> Option<Mistake> {
    let word = stop.found.strip_prefix('#')?;
    let mistake = Mistake::new(stop.span(), "a name cannot hold `#` unless it is quoted", "here");
    if stop.rest[stop.found.len()..].starts_with('(') || word.contains(':') {
        return Some(mistake.help(NO_FUNCTIONS));
    } else if is_reserved(word) {
        return Some(mistake.help(COMPARISONS));
    }
    let matcher = format!("[id = {}]", string::write(word));
    Some(mistake.help(format!("to match a property, write `{}`", shortened(&matcher))).fix(matcher))
}

pub(super) fn no_combinator(stop: &Stop<'_>) -> Mistake {
    if let Some(mistake) = id(stop).or_else(|| call(stop)).or_else(|| swallowed_operator(stop)) {
        return mistake;
    }
    let mistake = stop.expected("`>`, `>>`, `+`, `++` or `||`");
    let (help, operator) = match &*stop.found.to_lowercase() {
        _ if last_word(stop).eq_ignore_ascii_case("select") => return mistake.help(EXAMPLE),
        "|" => return mistake.help("write `||` between selectors, or `>` to step down to a child"),
        "," | "or" => ("write `||` between selectors", " || "),
        "/" => (COMBINATORS, " > "),
        "//" => (COMBINATORS, " >> "),
        "~" => ("write `a ++ b` for a later sibling", " ++ "),
        "and" | "&" | "&&" => return mistake.help("matchers in a row must all hold: `node[a][b = 1]`"),
        "=>" => return mistake.help(pick(stop.rest["=>".len()..].trim())),
        "]" | ")" => return mistake.help("it closes nothing; remove it").fix(""),
        ";" => return mistake.help("a query has no terminator").fix(""),
        "\\" => return mistake.help("quote a name that has special characters, as in `\"a>b\"`"),
        "{" | "}" => return mistake.help(EXAMPLE),
        found if found == "where" || found.contains(['=', '<']) => return mistake.help(COMPARISONS),
        _ => return adjacent(stop, mistake),
    };
    mistake.help(help).fix_at(stop.padded_span(), operator)
}

/// What to write in place of KQL 1's `=> accessor`.
fn pick(accessor: &str) -> String {
    let path = match accessor.strip_suffix(')').and_then(|call| call.split_once('(')) {
        Some(("val", "")) => "values[0]".into(),
        Some(("val", position)) if position.parse::<usize>().is_ok() => format!("values[{position}]"),
        Some((part @ ("name" | "tag" | "values" | "props"), "")) => part.into(),
        Some(("prop", key)) if is_identifier(key) => format!("props.{key}"),
        None if is_identifier(accessor) => format!("props.{accessor}"),
        _ => {
            return "a query selects whole nodes; take their parts with `--pick`, as in `--pick 'values[0]'`"
                .into();
        }
    };
    format!("a query selects whole nodes; leave this out, and add `--pick '{}'`", shortened(&path))
}

/// Two parts of a selector, with no combinator between them.
fn adjacent(stop: &Stop<'_>, mistake: Mistake) -> Mistake {
    if stop.before.ends_with("top()") {
        mistake.help("`top()` takes no matchers; step down to the top-level nodes").fix_at(stop.gap(), " > ")
    } else if stop.before.ends_with(')') || stop.found == "[" {
        mistake.help("to test one node, leave out the space; for a descendant, write `>>`")
    } else if stop.gap().range().is_empty() {
        mistake.help("a node is written as `(type)name[matcher]`, in that order")
    } else {
        let is_logic = ["not", "xor", "nor", "nand"]
            .iter()
            .any(|word| stop.found.eq_ignore_ascii_case(word) || last_word(stop).eq_ignore_ascii_case(word));
        mistake
            .help(COMBINATORS)
            .help("a name with a space needs quotes, and a value is tested as `node[val() = x]`")
            .fix_at(stop.gap(), " >> ")
            .only_if(!is_logic && !stop.found.starts_with('"'))
    }
}

/// A name with `(` right after it.
fn call(stop: &Stop<'_>) -> Option<Mistake> {
    let name = Some(last_word(stop)).filter(|name| !name.is_empty() && stop.before.len() == stop.at)?;
    let (inside, _) = stop.rest.strip_prefix('(')?.split_once(')')?;
    let span = Span::new(stop.at - name.len(), stop.at + inside.len() + 2);
    let mistake = |message| Mistake::new(span, message, "here");
    Some(match name {
        "top" if inside.trim().is_empty() => mistake("`top()` can only start a selector")
            .help("it stands for the document, as in `top() > a`; `a > []` selects the children of `a`"),
        "top" => {
            mistake("`top()` takes no argument").help("step down from it").fix(format!("top() > {inside}"))
        }
        _ if ACCESSORS.contains(&name) => mistake("an accessor must be in brackets").help(COMPARISONS),
        _ if name.contains(':') || name == "not" => mistake("KQL has no pseudo-classes or functions")
            .help("`[name() != a]` excludes a name, and `a + b` follows a sibling"),
        _ => mistake("a type annotation goes before the name")
            .help("a node is written as `(type)name[matcher]`, and KQL has no functions"),
    })
}

/// An operator that was read as the end of the name before it, as in `a+ b`.
fn swallowed_operator(stop: &Stop<'_>) -> Option<Mistake> {
    let word = last_word(stop);
    let name = word.trim_end_matches([',', '+']);
    let operator = Some(&word[name.len()..]).filter(|operator| matches!(*operator, "," | "+" | "++"))?;
    let message = format!("this `{operator}` is part of the name `{}`", shortened(word));
    let mistake = Mistake::new(stop.last(operator.len()), message, "not an operator");
    Some(match (name, operator) {
        (_, ",") => mistake.help("write `||` between selectors").fix(" ||"),
        ("", _) => mistake.help(format!("name the sibling that comes first, as in `a {operator} b`")),
        _ => mistake
            .help(format!("after a bare name, `{operator}` needs a space first"))
            .fix(format!(" {operator}")),
    })
}
