//! No text makes parsing, evaluating or reporting panic.

use polyq::{Dialect, Limits, Options, Query};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;
use serde_json::json;

use crate::generate::config;

const FRAGMENTS: &[&str] = &[
    "a", "b", "state", "@", "*", ".", ",", ":", "|", "||", "&&", "&", "!", "=", "==", "!=", "<", ">", ">>",
    "+", "++", "-", "/", "%", "??", "=>", "(", ")", "[", "]", "[?", "{", "}", "\"", "'", "`", "\\", "#", " ",
    "\n", "0", "1", "-1", "1e999", "é", "𝄞", "\u{1b}", "\"a\"", "\"$or\"", "val()", "top()", "#true", "null",
    "sort_by", "if", "file", "ext::",
];

const OPERANDS: &[&str] = &[
    "a",
    "b",
    "missing",
    "note",
    "0",
    "-1",
    "2.5",
    "1e308",
    "170141183460469231731687303715884105727",
    "-170141183460469231731687303715884105728",
    "''",
    "'é𝄞'",
    "'('",
    "'[[a]]'",
    "'9999-12-31'",
    "'0000-01-01T00:00+23:59'",
    "'9999-12-31T23:59:59-23:59'",
    "'99999999999y'",
    "'-0.5M'",
    "'YYYY [x'",
    "today()",
    "duration('1d')",
    "link('a')",
    "[1, [2], null]",
    "true",
];

const METHODS: &[&str] = &[
    "slice(_)",
    "slice(_, _)",
    "split(_, _)",
    "replace(_, _)",
    "repeat(_)",
    "matches(_)",
    "format(_)",
    "join(_)",
    "contains(_)",
    "isType(_)",
    "reverse()",
    "sort()",
    "unique()",
    "flat()",
    "title()",
    "toString()",
    "time()",
    "date()",
    "year",
    "length",
    "asFile()",
    "keys()",
    "map(_)",
    "reduce(acc + value, _)",
];

fn expression() -> impl Strategy<Value = String> {
    select(OPERANDS).prop_map(str::to_owned).prop_recursive(3, 10, 3, |inner| {
        let shape = prop_oneof![
            select(METHODS).prop_map(|method| format!("(_).{method}")),
            select(&["+", "-", "*", "/", "%", "<", "=="][..])
                .prop_map(|operator| format!("(_ {operator} _)")),
            select(&["-(_)", "(_)[_]", "number(_)", "datetime(_)", "duration(_)", "[_, _]"][..])
                .prop_map(str::to_owned),
        ];
        (shape, vec(inner, 3)).prop_map(|(shape, operands)| {
            operands.iter().fold(shape, |shape, operand| shape.replacen('_', operand, 1))
        })
    })
}

/// Whether the text parsed.
fn exercise(dialect: Dialect, text: &str) -> bool {
    let mut limits = Limits::default();
    (limits.steps, limits.value_bytes) = (10_000, 10_000);
    let document = json!({"a": [1, "x", {"b": null}], "b": "2024-02-29", "name": {"state": "a"}});
    let (mut problems, parsed) =
        (Vec::new(), Query::parse_with(dialect, text, &Options::default().limits(limits)));
    match &parsed {
        Ok(query) => {
            let mut run = query.run();
            match run.eval(&document) {
                Ok(value) => drop(serde_json::from_str::<serde::de::IgnoredAny>(&value.to_string()).unwrap()),
                Err(error) => problems.push(error),
            }
            problems.extend(run.warnings().into_iter().chain(query.hints()));
        }
        Err(error) => problems.push(error.clone()),
    }
    for problem in problems {
        assert!(problem.labels().all(|(span, _)| text.get(span.range()).is_some()), "{problem:?}");
        let mut report = String::new();
        miette::NarratableReportHandler::new().render_report(&mut report, &problem).unwrap();
        assert!(!report.contains('\u{1b}'), "{report:?}");
    }
    parsed.is_ok()
}

proptest! {
    #![proptest_config(config(1500))]

    #[test]
    fn any_text_gives_a_value_or_a_report(dialect in select(Dialect::ALL), fragments in vec(select(FRAGMENTS), 0..8)) {
        exercise(dialect, &fragments.concat());
    }

    #[test]
    fn any_function_takes_any_operands(text in expression()) {
        prop_assert!(exercise(Dialect::Expr, &text));
    }
}
