//! Filters as text in each dialect. They are written here, not by the printers under test.

use polyq::Dialect::{self, Expr, JmesPath, JsonFilter, Kql, Tokens};
use polyq::{Options, Query};
use proptest::prelude::*;
use proptest::sample::select;

use crate::records::{KEYS, NUMBERS, STRINGS, key, quoted, sample, values};

/// Which conditions a filter is made of.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Class {
    /// Equality, `in` and numeric ordering, which always translate among the three record
    /// dialects, and to SQL.
    Basic,
    /// Those, and presence, string ordering, prefixes, suffixes, globs, contains and types, which
    /// always translate to SQL.
    Common,
    /// Those, and what a target may refuse.
    Any,
}

/// Dates in `expr`, near the clock of [`whole`], whose zone skips 02:30 on that day.
pub(crate) const MOMENTS: &[&str] = &[
    "today()",
    "now()",
    "today() - '7d'",
    "now() - '1s'",
    "today() + '1d'",
    "datetime('2026-03-29T01:30:00.5Z')",
    "datetime('2026-03-29T01:30:00.000000001Z')",
    "datetime('2026-10-25T02:30')",
    "datetime('2026-10-25T01:30Z')",
    "datetime('1969-12-31T23:59:59.5Z')",
    "date('9999-12-31')",
    "datetime('9999-12-31T23:00-05:00')",
];

// In a template P and Q are fields, V and W values, N a number, S a string and G a glob.
fn templates(dialect: Dialect, class: Class) -> Vec<&'static str> {
    #[rustfmt::skip]
    let by_class: [&[&str]; 3] = match dialect.language() {
        JsonFilter => [
            &[r#"{P: {"$is": V}}"#, r#"{P: {"!$is": V}}"#, "{P: [V, W]}", r#"{P: {"$lt": N}}"#, r#"{P: {"$gte": N}}"#,
                r#"{P: {"!$gt": N}}"#, r#"{P: {"$lte": N}}"#, r#"{P: {"$not": [V, W, N]}}"#, "{P: []}", r#"{"$is": V}"#],
            &[r#"{P: {"$contains": V}}"#, r#"{P: {"$lt": S}}"#, r#"{P: {"$gte": S}}"#, r#"{P: {"$gt": V}}"#,
                r#"{"$contains": S}"#, r#"{P: {"$gte": "a", "$lt": "b"}}"#, "[true]", "[false]"],
            &[],
        ],
        Expr => [
            &["P == V", "V != P", "[V, W].contains(P)", "P < N", "N <= P", "P > N"],
            &["exists(P)", "P.startsWith(S)", "P.endsWith(S)", "P.contains(V)", "P <= S", "S < P", "P", "P.isEmpty()",
                "P.containsAny(V, W)", "P.containsAll(V, S)", "list(P).contains(S)", "P.isTruthy()", "(P == V) == false",
                "P.isType('string')", "P.isType('number')", "P.isType('boolean')", "P.isType('list')",
                "P.isType('object')", "P.isType('string') && P.contains(S)", "P.filter(value > N).length > 0",
                "P.filter(x => x.a != V)", "P.keys().contains(S)", "P[1] == V", "exists(P[1])", "1 < N",
                "P.length > 1", "P.length == V", "!P.length", "(P ?? 1) == V", "(P ?? Q ?? '').startsWith(S)", "P ?? Q",
                "P < 2 * 3 - 5", "P == 'A'.lower() + 'b'", "if(P > N, Q, 1) == V", "P.lower() == 'a'", "P < today()",
                "exists(P) && P != V", "P != null && P < N", "tags.contains(S)"],
            &["P == Q", "P < Q", "P.lower() < S", "P + 1 == N", "P.filter(value == Q)", "(P ?? Q + 1) == V",
                "P.matches('^a')", "P.isType('date')", "(P > N) == false", "P.filter(index == 1)"],
        ],
        JmesPath => [
            &["P == V", "V != P", "contains(`[1, \"a\", null, {}]`, P)", "P < N", "N <= P"],
            &["P", "P[0] == V", "P[-1] == V", "P[-2].a != V", "P > S", "type(P) == 'null'", "type(P) != 'number'",
                "type(P) == 'string' && starts_with(P, S)", "type(P) != 'string' || ends_with(P, S)",
                "(type(P) == 'string' || type(P) == 'array') && contains(P, V)", "type(P) == 'array' && contains(P, V)",
                "type(P) == 'object' && contains(keys(P), S)", "contains(to_array(P), S)", "P[?@ != V]",
                "P[?a[?a == `1`]]", "P[?a >= N]", "@ != `null` && contains(['a', V], P)", "not_null(P, Q) == V", "(P || 'a') == V",
                "type(P) == 'object' && length(P) == `1`", "type(P) == 'string' && length(P) < N"],
            &["[P] == V", "P == Q", "P >= Q", "P[*] == V", "(P < N) == `null`"],
        ],
        Tokens => [&[], &["state=G", "state!=G", "uuid=G", "uuid!=G"], &[]],
        Kql => [&[], &["[P]", "[P = V]", "[P != V]", "[P < N]", "[P >= S]", "[P ^= S]", "[P $= S]", "[P *= S]"],
            &["[val()]", "[props() = V]", "[P < #inf]"]],
        _ => unreachable!(),
    };
    by_class[..=class as usize].concat().into_iter().filter(|template| is_in(dialect, template)).collect()
}

/// Whether the template of a language is valid in its variant `dialect`.
pub(crate) fn is_in(dialect: Dialect, template: &str) -> bool {
    dialect != Dialect::Bases
        || !["??", "exists(", "=>", ".matches("].iter().any(|own| template.contains(own))
}

const GLOBS: &[&str] =
    &["a", "A", "ab", "", "*", "a*", "*a", "*b*", "a*a", "a*b*a", "*a*b*", "_", "a_*", "1", ".", "a*b"];

fn string(dialect: Dialect, text: &str) -> String {
    match dialect.language() {
        Expr => format!("\"{}\"", text.replace('\\', r"\\").replace('"', "\\\"").replace('\n', r"\n")),
        Kql => format!("\"{}\"", text.chars().map(|c| c.escape_unicode().to_string()).collect::<String>()),
        _ => quoted(text),
    }
}

/// The literal for some JSON text, if the dialect has one.
pub(crate) fn literal(dialect: Dialect, json: &str) -> Option<String> {
    let text = serde_json::from_str::<String>(json).ok();
    match (dialect.language(), text) {
        (JmesPath, _) => Some(format!("`{}`", json.replace('`', r"\`"))),
        (_, Some(text)) => Some(string(dialect, &text)),
        (Expr, _) if json.contains('{') => None,
        (Kql, _) if json.starts_with(['{', '[']) => None,
        (Kql, _) if json.starts_with(char::is_alphabetic) => Some(format!("#{json}")),
        _ => Some(json.into()),
    }
}

fn field(dialect: Dialect, path: &[&str]) -> String {
    match dialect.language() {
        JsonFilter => {
            let escaped = |key: &&str| {
                key.replace('\\', r"\\").replace('.', r"\.").replace('<', r"\<").replace('$', r"\$")
            };
            quoted(&path.iter().map(escaped).collect::<Vec<_>>().join("."))
        }
        Expr => path.iter().fold("note".into(), |above, key| format!("{above}[{}]", string(Expr, key))),
        JmesPath => path.iter().map(|key| quoted(key)).collect::<Vec<_>>().join("."),
        _ => string(dialect, path[0]),
    }
}

pub(crate) fn filled(template: &str, mut fill: impl FnMut(char) -> Option<String>) -> String {
    let mut previous = ' ';
    let mut text = String::new();
    for character in template.chars() {
        let filling = (!previous.is_alphabetic()).then(|| fill(character)).flatten();
        text += &filling.unwrap_or_else(|| character.into());
        previous = character;
    }
    text
}

fn literals(dialect: Dialect, hole: char) -> Vec<String> {
    let jsons = match hole {
        'N' => NUMBERS.iter().map(ToString::to_string).collect(),
        'S' => STRINGS.iter().map(|text| quoted(text)).collect(),
        'G' => return GLOBS.iter().map(ToString::to_string).collect(),
        _ => values(),
    };
    jsons.iter().filter_map(|json| literal(dialect, json)).collect()
}

fn condition(dialect: Dialect, class: Class) -> BoxedStrategy<String> {
    // Only a JSON filter cannot say "the member `0`, and not the first item".
    let step =
        key().prop_filter("an exact step", move |key| dialect == JsonFilter || key.parse::<u8>().is_err());
    let path =
        prop_oneof![3 => prop::collection::vec(step.clone(), 1), 1 => prop::collection::vec(step, 2..4)];
    let holes = ['V', 'W', 'N', 'S', 'G'].map(|hole| select(literals(dialect, hole)));
    let parts = (select(templates(dialect, class)), [path.clone(), path], holes);
    let write = move |(template, paths, holes): (&str, [Vec<&str>; 2], [String; 5])| {
        filled(template, |hole| match "PQ".find(hole) {
            Some(which) => Some(field(dialect, &paths[which])),
            None => Some(holes["VWNSG".find(hole)?].clone()),
        })
    };
    parts.prop_map(write).boxed()
}

/// The query that filters records by `test`, with a fixed clock and zone.
pub(crate) fn whole(dialect: Dialect, test: &str) -> Query {
    let options = Options::default().timezone("Europe/Paris").unwrap().now_at("2026-03-29T03:30").unwrap();
    let text = match dialect.language() {
        JmesPath => format!("[?{test}]"),
        Kql => format!("top() > {}", test.replace(" || ", " || top() > ")),
        _ => test.into(),
    };
    Query::parse_with(dialect, &text, &options).unwrap_or_else(|error| panic!("{dialect} {text}: {error}"))
}

/// `count` random filters: conditions under and, or and not.
pub(crate) fn random(dialect: Dialect, class: Class, count: usize) -> Vec<Query> {
    combined(dialect, condition(dialect, class), count)
}

/// As [`random`], of other conditions.
pub(crate) fn combined(dialect: Dialect, condition: BoxedStrategy<String>, count: usize) -> Vec<Query> {
    let joined = |parts: BoxedStrategy<String>, least, [before, between, after]: [&'static str; 3]| {
        prop::collection::vec(parts, least..4)
            .prop_map(move |parts| [before, &parts.join(between), after].concat())
    };
    let [all, any, not_all] = match dialect.language() {
        JsonFilter => {
            [[r#"{"$and": ["#, ", ", "]}"], [r#"{"$or": ["#, ", ", "]}"], [r#"{"$not": [{}, "#, ", ", "]}"]]
        }
        Tokens => [["", ",", ""], ["", "|", ""], [""; 3]],
        Kql => [[""; 3], ["", " || ", ""], [""; 3]],
        _ => [["((", ") && (", "))"], ["((", ") || (", "))"], ["(!((", ") && (", ")))"]],
    };
    let filter = match dialect {
        Tokens | Kql => joined(joined(condition, 1, all).boxed(), 1, any).boxed(),
        _ => {
            let deeper = move |inner: BoxedStrategy<String>| {
                prop_oneof![
                    joined(inner.clone(), 2, all),
                    joined(inner.clone(), 2, any),
                    joined(inner, 1, not_all)
                ]
            };
            condition.prop_recursive(4, 8, 2, deeper).boxed()
        }
    };
    sample(filter, count).iter().map(|test| whole(dialect, test)).collect()
}

/// The template on the field `a`, once for every literal that its first hole can take.
pub(crate) fn every_literal(dialect: Dialect, template: &str) -> Vec<Query> {
    let hole = template.chars().find(|hole| "VNSG".contains(*hole)).unwrap();
    let with = |literal: &String| {
        filled(template, |c| {
            (c == 'P').then(|| field(dialect, &["a"])).or((c == hole).then(|| literal.clone()))
        })
    };
    literals(dialect, hole).iter().map(|literal| whole(dialect, &with(literal))).collect()
}

/// Every value in an equality, every number and string in an ordering, and every key in a path.
pub(crate) fn systematic(class: Class) -> Vec<Query> {
    let in_paths = |key: &&str| {
        format!(
            "{{\"$or\": [{{{}: 1}}, {{{}: \"a\"}}]}}",
            field(JsonFilter, &[key]),
            field(JsonFilter, &["b", key])
        )
    };
    let mut queries: Vec<_> = KEYS.iter().map(|key| whole(JsonFilter, &in_paths(key))).collect();
    let all_values =
        format!(r#"{{"a": [{}]}}"#, values().iter().step_by(2).cloned().collect::<Vec<_>>().join(", "));
    queries.push(whole(JsonFilter, &all_values));
    let mut templates =
        vec![(JsonFilter, r#"{P: {"$is": V}}"#), (Expr, "P < N"), (Expr, "P <= N"), (Expr, "!(P > N)")];
    if class != Class::Basic {
        templates.extend([
            (JsonFilter, r#"{P: {"$contains": V}}"#),
            (Expr, "P >= S"),
            (Expr, "P.startsWith(S)"),
        ]);
        templates.extend([(Expr, "P.endsWith(S)"), (Tokens, "uuid=G"), (Tokens, "state!=G")]);
    }
    queries.extend(templates.into_iter().flat_map(|(dialect, template)| every_literal(dialect, template)));
    queries
}
