//! Computes in SQL the instant that an ISO datetime spells, by taking its text apart by position.

use polyq_translate::Moment;

use super::DateText;
use crate::Engine;

/// The seconds since 1970 and the nanoseconds of the datetime. Without an offset it is in the zone
/// of `near`, which is exact near that moment, or else in UTC.
pub(crate) fn instant(date: &DateText, near: Option<&Moment>) -> [String; 2] {
    let (engine, DateText { text, seconds, offset, is_rfc_3339, .. }) = (date.engine, date);
    let local_offset = |clock: &str| match near.map(|near| (near.offset, near.change)) {
        Some((before, Some((at, after)))) => {
            format!("CASE WHEN {clock} < {at} THEN {before} ELSE {after} END")
        }
        near => near.map_or(0, |(offset, _)| offset).to_string(),
    };
    if engine == Engine::Sqlite && *is_rfc_3339 {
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
