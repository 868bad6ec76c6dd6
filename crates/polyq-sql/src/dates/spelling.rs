//! Tells in SQL which strings spell a date, by the evaluator's rules.
//!
//! An engine's own parser accepts other spellings, and can fail on text that is no date.

use super::DateText;
use crate::Engine;
use crate::params::Params;

/// The ISO dates and datetimes that the evaluator reads, as a regex for PostgreSQL and for Java.
const ISO: &str = concat!(
    "^([0-9]{4}-((0[1-9]|1[0-2])-(0[1-9]|1[0-9]|2[0-8])|(0[13-9]|1[0-2])-(29|30)|(0[13578]|1[02])-31)",
    "|([0-9]{2}(0[48]|[2468][048]|[13579][26])|([02468][048]|[13579][26])00)-02-29)",
    "([Tt ]([01][0-9]|2[0-3]):[0-5][0-9](:([0-5][0-9]|60)([.,][0-9]{1,9})?)?",
    "([Zz]|[+-](?!25:?59:?59[.,][5-9])([01][0-9]|2[0-5])",
    "(:[0-5][0-9](:[0-5][0-9]([.,][0-9]{1,9})?)?|[0-5][0-9]([0-5][0-9]([.,][0-9]{1,9})?)?)?)?)?",
);

/// The longest text that the evaluator reads as a date.
const LONGEST: usize = 64;

/// `test` of the date that `text` spells, and false if it spells none.
pub(super) fn if_date(
    text: &str,
    params: &mut Params,
    test: impl FnOnce(&DateText, &mut Params) -> String,
) -> String {
    let engine = params.engine;
    let mut steps = in_iso_form(engine, text);
    let parts = DateText::new(engine, "iso");
    steps.extend([("secs", parts.seconds), ("offs", parts.offset)]);
    let date = DateText { seconds: "secs".into(), offset: "offs".into(), is_rfc_3339: false, ..parts };
    let is_iso = match engine {
        Engine::Sqlite => is_iso_in_sqlite(&date),
        Engine::Postgres => format!("iso ~ {}", params.typed(format!("{ISO}$"))),
        Engine::Spark => format!("iso RLIKE {}", params.typed(format!(r"{ISO}\z"))),
    };
    with_names(engine, &steps, format!("CASE WHEN {is_iso} THEN {} ELSE FALSE END", test(&date, params)))
}

/// The named steps that compute `iso`: the text, with a loose datetime of YAML or Jekyll, such as
/// `2026-3-1 9:30 +8`, padded and closed up. The result may still be no date.
fn in_iso_form(engine: Engine, text: &str) -> Vec<(&'static str, String)> {
    let (find, tab) = match engine {
        Engine::Postgres => ("strpos", "chr(9)"),
        Engine::Sqlite | Engine::Spark => ("instr", "char(9)"),
    };
    let zero_if = |condition: &str| format!("CASE WHEN {condition} THEN '0' ELSE '' END");
    let (month, day, hour) =
        (zero_if("dash = 2"), zero_if("gap - dash = 7"), zero_if("substr(clock, 2, 1) = ':'"));
    let iso = format!(
        "CASE WHEN gap < 9 OR dash NOT IN (2, 3) OR length(given) > {LONGEST} \
         OR (substr(tail, 1, 1) NOT IN ('', '+', '-', 'Z', 'z') AND tail NOT IN ('UTC', 'GMT')) THEN stored \
         ELSE substr(given, 1, 5) || {month} || substr(given, 6, dash) || {day} \
         || substr(given, 6 + dash, gap - dash - 6) || 'T' || {hour} \
         || rtrim(substr(clock, 1, length(clock) - length(tail))) || CASE WHEN tail IN ('UTC', 'GMT') THEN 'Z' \
         WHEN substr(tail || ':', 3, 1) = ':' THEN substr(tail, 1, 1) || '0' || substr(tail, 2) ELSE tail END END"
    );
    vec![
        ("stored", text.into()),
        ("given", format!("replace(stored, {tab}, ' ')")),
        ("gap", format!("{find}(replace(replace(given, 'T', ' '), 't', ' '), ' ')")),
        ("dash", format!("{find}(substr(given, 6), '-')")),
        ("clock", "ltrim(substr(given, gap + 1))".into()),
        ("tail", format!("ltrim({})", super::without_leading(engine, "clock", "0123456789:."))),
        ("iso", iso),
    ]
}

/// `body`, in which each of the `steps` has its name. A step can use the earlier ones.
fn with_names(engine: Engine, steps: &[(&str, String)], body: String) -> String {
    if engine == Engine::Spark {
        let bind = |body, (name, value): &(_, _)| format!("transform(array({value}), {name} -> {body})[0]");
        return steps.iter().rfold(body, bind);
    }
    // `OFFSET` keeps the planner from copying a step into each place that uses it.
    let tables = steps.iter().enumerate().map(|(number, (name, value))| match number.checked_sub(1) {
        None => format!("d0 AS (SELECT {value} AS {name} LIMIT 1 OFFSET 0)"),
        Some(last) => format!("d{number} AS (SELECT *, {value} AS {name} FROM d{last} LIMIT 1 OFFSET 0)"),
    });
    format!("(WITH {} SELECT {body} FROM d{})", Vec::from_iter(tables).join(", "), steps.len() - 1)
}

/// [`ISO`] for SQLite, which has no regexes.
fn is_iso_in_sqlite(DateText { text, seconds, offset, .. }: &DateText) -> String {
    let fraction_from = |of: &str, from: u8| {
        format!(
            "(length({of}) < {from} OR length({of}) <= {} AND substr({of}, {from}) GLOB '[.,][0-9]*' \
             AND substr({of}, {}) NOT GLOB '*[^0-9]*')",
            from + 9,
            from + 1
        )
    };
    let (hh, mm) = ("[0-2][0-9]", "[0-5][0-9]");
    format!(
        "date(substr({text}, 1, 10), '+0 days') IS substr({text}, 1, 10) AND (length({text}) = 10 \
         OR substr({text}, 11) GLOB '[Tt ]{hh}:{mm}*' AND substr({text}, 12, 2) < '24' \
         AND ({seconds} = '' OR {seconds} GLOB ':[0-6][0-9]*' AND {seconds} < ':61' AND {}) \
         AND ({offset} IN ('', 'Z', 'z') OR substr({offset}, 2, 2) < '26' \
         AND replace({offset}, ':', '') NOT GLOB '[+-]255959[.,][5-9]*' AND ({offset} GLOB '[+-]{hh}' \
         OR {offset} GLOB '[+-]{hh}:{mm}' OR {offset} GLOB '[+-]{hh}{mm}' \
         OR {offset} GLOB '[+-]{hh}:{mm}:{mm}*' AND {} OR {offset} GLOB '[+-]{hh}{mm}{mm}*' AND {})))",
        fraction_from(seconds, 4),
        fraction_from(offset, 10),
        fraction_from(offset, 8),
    )
}
