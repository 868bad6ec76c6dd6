//! Compares dates that are stored as text with a date or a datetime, by instant.
//!
//! An engine's own parser accepts other spellings than polyq's, and fails on text that is no date.
//! So the clause checks the spelling itself, and takes the text apart by position.

use std::cmp::Ordering;

use jiff::ToSpan;
use polyq_ir::Comparison;
use polyq_translate::{Moment, Relation, Tree};

use crate::numbers::toward;
use crate::params::Params;
use crate::{Engine, logic};

/// Sorts after every character that can follow a date.
const AFTER_ANY_TIME: char = '~';

/// The dates and datetimes that the evaluator reads, as a regex for PostgreSQL and for Java.
const ISO: &str = concat!(
    "^([0-9]{4}-((0[1-9]|1[0-2])-(0[1-9]|1[0-9]|2[0-8])|(0[13-9]|1[0-2])-(29|30)|(0[13578]|1[02])-31)",
    "|([0-9]{2}(0[48]|[2468][048]|[13579][26])|([02468][048]|[13579][26])00)-02-29)",
    "([Tt ]([01][0-9]|2[0-3]):[0-5][0-9](:([0-5][0-9]|60)([.,][0-9]{1,9})?)?",
    "([Zz]|[+-](?!25:?59:?59[.,][5-9])([01][0-9]|2[0-5])",
    "(:[0-5][0-9](:[0-5][0-9]([.,][0-9]{1,9})?)?|[0-5][0-9]([0-5][0-9]([.,][0-9]{1,9})?)?)?)?)?",
);

/// What is known of the text.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Spelling {
    /// It is in a `datetime` field, whose offset has the form `Z` or `+01:00`.
    Datetime,
    /// It is any date or datetime that the evaluator reads.
    AnyIso,
}

/// Whether `text`, which can be any string, spells a date that stands in `relation` to `moment`.
/// With `whole_days` only its date counts.
pub(crate) fn compare_any_text(
    text: &str,
    relation: Relation,
    moment: &Moment,
    whole_days: bool,
    params: &mut Params,
) -> Tree<String> {
    let engine = params.engine;
    let name = if engine == Engine::Sqlite { text } else { "t" };
    let ends = day_as_range(relation, moment).map(|ends| {
        Tree::all(
            ends.into_iter()
                .map(|(side, end)| Tree::Leaf(format!("{name} {} {}", side.symbol(), params.typed(end)))),
        )
    });
    let by_day = logic::sql(&Tree::any(ends));
    let is_iso = match engine {
        Engine::Sqlite => is_iso_in_sqlite(text),
        Engine::Postgres => format!("t ~ {}", params.typed(format!("{ISO}$"))),
        Engine::Spark => format!("t RLIKE {}", params.typed(format!(r"{ISO}\z"))),
    };
    let test = if whole_days {
        format!("CASE WHEN {is_iso} THEN {by_day} ELSE FALSE END")
    } else {
        let by_instant = logic::sql(&compare(name, Spelling::AnyIso, relation, moment, params));
        format!(
            "CASE WHEN NOT ({is_iso}) THEN FALSE WHEN length({name}) = 10 THEN {by_day} ELSE {by_instant} END"
        )
    };
    Tree::Leaf(match engine {
        Engine::Sqlite => test,
        Engine::Postgres => format!("(SELECT {test} FROM (SELECT {text}) d(t))"),
        Engine::Spark => format!("transform(array({text}), t -> {test})[0]"),
    })
}

/// The comparisons that say of ISO text that its date stands in `relation` to `moment`. `None` if
/// no date does.
pub(crate) fn day_as_range(relation: Relation, moment: &Moment) -> Option<Vec<(Comparison, String)>> {
    let (start, end) = (moment.day.to_string(), format!("{}{AFTER_ANY_TIME}", moment.day));
    let Relation::Order(comparison) = relation else {
        let ends = vec![(Comparison::GreaterOrEqual, start), (Comparison::Less, end)];
        return moment.day_start.is_eq().then_some(ends);
    };
    Some(vec![match toward(comparison, moment.day_start) {
        side @ (Comparison::Less | Comparison::GreaterOrEqual) => (side, start),
        side => (side, end),
    }])
}

/// Whether the datetime that `text` spells stands in `relation` to `moment`. No offset moves a time
/// by more than two days, so beyond that the written date decides, and an index on the text serves.
pub(crate) fn compare(
    text: &str,
    spelling: Spelling,
    relation: Relation,
    moment: &Moment,
    params: &mut Params,
) -> Tree<String> {
    let [seconds, nanoseconds] = instant(params.engine, text, spelling, Some(moment));
    let whole = moment.since_epoch.as_nanos().div_euclid(1_000_000_000);
    let fraction = moment.since_epoch.as_nanos() - whole * 1_000_000_000;
    let [whole, fraction] = [whole, fraction].map(|number| params.typed(number));
    let exact = format!("sign({seconds} - {whole}) * 1e9 + {nanoseconds} {} {fraction}", relation.symbol());
    let day = crate::typed::in_utc(moment.since_epoch).map_or(moment.day, |time| time.date());
    let (first, last) = (day.saturating_sub(2.days()), day.saturating_add(2.days()));
    let ends = [first.to_string(), format!("{last}{AFTER_ANY_TIME}")].map(|end| params.typed(end));
    within_range(text, ends, relation, Tree::Leaf(exact))
}

/// A comparison with a constant that `exact` decides for values from `first` to `last`. Values
/// outside that range are less or greater than the constant.
pub(crate) fn within_range(
    value: &str,
    [first, last]: [String; 2],
    relation: Relation,
    exact: Tree<String>,
) -> Tree<String> {
    let is = |symbol, end: &str| Tree::Leaf(format!("{value} {symbol} {end}"));
    Tree::all(match relation {
        Relation::Equal => vec![is(">=", &first), is("<=", &last), exact],
        _ if relation.holds(Ordering::Less) => vec![is("<=", &last), Tree::any([is("<", &first), exact])],
        _ => vec![is(">=", &first), Tree::any([is(">", &last), exact])],
    })
}

/// The seconds since 1970 and the nanoseconds of the datetime that `text` spells. Without an offset
/// it is in the zone of `near`, which is exact near that moment, or else in UTC.
pub(crate) fn instant(engine: Engine, text: &str, spelling: Spelling, near: Option<&Moment>) -> [String; 2] {
    let Parts { seconds, offset } = Parts::of(engine, text);
    let local_offset = |clock: &str| match near.map(|near| (near.offset, near.change)) {
        Some((before, Some((at, after)))) => {
            format!("CASE WHEN {clock} < {at} THEN {before} ELSE {after} END")
        }
        near => near.map_or(0, |(offset, _)| offset).to_string(),
    };
    if (engine, spelling) == (Engine::Sqlite, Spelling::Datetime) {
        // `unixepoch` rounds the fraction to milliseconds, so it gets the text without one.
        let whole = format!("unixepoch(substr({text}, 1, 19) || ltrim(substr({text}, 20), '.0123456789'))");
        let whole = match local_offset(&whole).as_str() {
            "0" => whole,
            local => format!("{whole} - iif({offset} = '', {local}, 0)"),
        };
        return [whole, format!("round(CAST('0' || substr({text}, 20) AS REAL) * 1e9)")];
    }
    let integer = |digits: String| format!("CAST({digits} AS BIGINT)");
    let digits = |of: &str, from: u8, count: u8| integer(format!("substr({of}, {from}, {count})"));
    let midnight = match engine {
        Engine::Sqlite => format!("unixepoch(substr({text}, 1, 10))"),
        // PostgreSQL has no year 0. The calendar repeats after 400 years.
        Engine::Postgres => format!(
            "(make_date(substr({text}, 1, 4)::int + 400, substr({text}, 6, 2)::int, substr({text}, 9, 2)::int) \
             - DATE '2370-01-01') * 86400::bigint"
        ),
        Engine::Spark => format!("unix_date(CAST(substr({text}, 1, 10) AS DATE)) * 86400L"),
    };
    // A leap second is read as the second before it.
    let second = integer(format!("replace(substr({seconds} || ':00', 2, 2), '60', '59')"));
    let clock =
        format!("{midnight} + {} * 3600 + {} * 60 + {second}", digits(text, 12, 2), digits(text, 15, 2));
    let compact = format!("replace({offset}, ':', '') || '00000000'");
    let [hours, minutes, rest] = [2, 4, 6].map(|from| digits(&compact, from, 2));
    let rounding = format!("CASE WHEN substr({compact}, 9, 1) >= '5' THEN 1 ELSE 0 END");
    let own_offset = format!(
        "({hours} * 3600 + {minutes} * 60 + {rest} + {rounding}) * CASE WHEN {offset} LIKE '-%' THEN -1 ELSE 1 END"
    );
    [
        format!("{clock} - CASE WHEN {offset} = '' THEN {} ELSE {own_offset} END", local_offset(&clock)),
        digits(&format!("substr({seconds}, 5) || '000000000'"), 1, 9),
    ]
}

/// What follows the minutes of a datetime, as SQL strings. Either can be empty.
struct Parts {
    /// Such as `:07.25`.
    seconds: String,
    /// Such as `Z` or `+01:00`.
    offset: String,
}

impl Parts {
    fn of(engine: Engine, text: &str) -> Self {
        let offset = match engine {
            Engine::Spark => format!("trim(LEADING '0123456789:.,' FROM substr({text}, 17))"),
            Engine::Sqlite | Engine::Postgres => format!("ltrim(substr({text}, 17), '0123456789:.,')"),
        };
        Self { seconds: format!("substr({text}, 17, length({text}) - 16 - length({offset}))"), offset }
    }
}

/// [`ISO`] for SQLite, which has no regexes.
fn is_iso_in_sqlite(text: &str) -> String {
    let Parts { seconds, offset } = Parts::of(Engine::Sqlite, text);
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
        fraction_from(&seconds, 4),
        fraction_from(&offset, 10),
        fraction_from(&offset, 8),
    )
}
