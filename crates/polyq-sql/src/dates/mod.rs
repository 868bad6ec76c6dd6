//! Compares dates that are stored as text with a date or a datetime, by instant.

mod instant;
mod spelling;

use std::cmp::Ordering;

use jiff::ToSpan;
use polyq_ir::Comparison;
use polyq_translate::{Moment, Relation, Tree};

pub(crate) use self::instant::instant;
use crate::numbers::toward;
use crate::params::Params;
use crate::{Engine, logic};

/// Sorts after every character that can follow a date.
const AFTER_ANY_TIME: char = '~';

/// SQL for an ISO datetime, and for what follows its minutes.
pub(crate) struct DateText {
    engine: Engine,
    text: String,
    /// Such as `:07.25`, or empty.
    seconds: String,
    /// Such as `Z` or `+01:00`, or empty.
    offset: String,
    /// It is in a `datetime` field, and so has none of ISO's rarer forms.
    is_rfc_3339: bool,
}

impl DateText {
    /// The text of a `datetime` field.
    pub(crate) fn new(engine: Engine, text: &str) -> Self {
        let offset = without_leading(engine, &format!("substr({text}, 17)"), "0123456789:.,");
        let seconds = format!("substr(substr({text}, 17), 1, length(substr({text}, 17)) - length({offset}))");
        Self { engine, text: text.into(), seconds, offset, is_rfc_3339: true }
    }
}

fn without_leading(engine: Engine, text: &str, characters: &str) -> String {
    match engine {
        Engine::Spark => format!("trim(LEADING '{characters}' FROM {text})"),
        Engine::Sqlite | Engine::Postgres => format!("ltrim({text}, '{characters}')"),
    }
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
    Tree::Leaf(spelling::if_date(text, params, |date, params| {
        let ends = day_as_range(relation, moment).map(|ends| {
            let each = ends
                .into_iter()
                .map(|(side, end)| format!("{} {} {}", date.text, side.symbol(), params.typed(end)));
            Tree::all(each.map(Tree::Leaf))
        });
        let by_day = logic::sql(&Tree::any(ends));
        if whole_days {
            return by_day;
        }
        let by_instant = logic::sql(&compare(date, relation, moment, params));
        format!("CASE WHEN length({}) = 10 THEN {by_day} ELSE {by_instant} END", date.text)
    }))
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

/// Whether the datetime stands in `relation` to `moment`. No offset moves a time
/// by more than two days, so beyond that the written date decides, and an index on the text serves.
pub(crate) fn compare(
    date: &DateText,
    relation: Relation,
    moment: &Moment,
    params: &mut Params,
) -> Tree<String> {
    let [seconds, nanoseconds] = instant(date, Some(moment));
    let whole = moment.since_epoch.as_nanos().div_euclid(1_000_000_000);
    let fraction = moment.since_epoch.as_nanos() - whole * 1_000_000_000;
    let [whole, fraction] = [whole, fraction].map(|number| params.typed(number));
    let mut distance = format!("sign({seconds} - {whole}) * 1e9 + {nanoseconds}");
    let mut margin = 2.days();
    if date.engine == Engine::Sqlite && date.is_rfc_3339 {
        // The usual spelling, in UTC and without a fraction, need not be taken apart.
        let text = &date.text;
        distance = format!("iif(length({text}) = 20, (unixepoch({text}) - {whole}) * 1e9, {distance})");
        // SQLite reads no offset of 15 hours or more.
        margin = 1.day();
    }
    let exact = format!("{distance} {} {fraction}", relation.symbol());
    let day = crate::typed::in_utc(moment.since_epoch).map_or(moment.day, |time| time.date());
    let (first, last) = (day.saturating_sub(margin), day.saturating_add(margin));
    let ends = [first.to_string(), format!("{last}{AFTER_ANY_TIME}")].map(|end| params.typed(end));
    within_range(&date.text, ends, relation, Tree::Leaf(exact))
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
