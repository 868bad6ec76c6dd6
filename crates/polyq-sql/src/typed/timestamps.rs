//! Tests of `date` and `datetime` fields, and their order.
//!
//! In a record such a field is a string. A native timestamp stands for its spelling in UTC, such as
//! `2026-03-01T09:30:00Z`, with a fraction only where it is not zero.

use std::cmp::Ordering;

use jiff::SignedDuration;
use jiff::civil::DateTime;
use polyq_ir::{Comparison, FieldType};
use polyq_translate::{Lowered, Moment, Relation, Tree};

use super::Column;
use super::bounds::{Bound, first_not_before};
use crate::Engine;
use crate::dates::{self, DateText};
use crate::params::Params;

const TO_THE_SECOND: usize = "2026-03-01T09:30:00".len();

/// The timestamp that `text` is the spelling of, for a test of equality.
pub(super) fn spelled(text: &str) -> Bound {
    let time = text.strip_suffix('Z').and_then(|clock| clock.parse::<DateTime>().ok());
    match time.filter(|time| time.year() > 0 && time.nanosecond() == 0 && format!("{time}Z") == text) {
        Some(_) => Bound::exact(text),
        None => Bound::Beyond(Ordering::Less),
    }
}

/// The date or timestamp that `text`, a parameter in our own spelling, stands for. PostgreSQL folds
/// this into a constant. A cast from text depends on the session, so it would run again for each row.
pub(super) fn postgres_constant(text: &str, field_type: FieldType) -> String {
    let part = |start, length| format!("substr({text}, {start}, {length})::int");
    let day = [part(1, 4), part(6, 2), part(9, 2)].join(", ");
    if field_type == FieldType::Date {
        return format!("make_date({day})");
    }
    let (hour, minute, second) =
        (part(12, 2), part(15, 2), format!("rtrim(substr({text}, 18), 'Z')::float8"));
    format!("(make_timestamp({day}, {hour}, {minute}, {second}) AT TIME ZONE 'UTC')")
}

impl Column {
    /// The value as the string that a record has.
    pub(super) fn text(&self) -> String {
        let sql = &self.sql;
        match (self.engine, self.field_type) {
            _ if !self.is_native_date() => sql.clone(),
            (Engine::Spark, FieldType::Date) => format!("CAST({sql} AS STRING)"),
            (Engine::Spark, _) => format!(
                "(replace(CAST(TIMESTAMP_NTZ '1970-01-01 00:00:00' + unix_micros({sql}) \
                 * INTERVAL '0.000001' SECOND AS STRING), ' ', 'T') || 'Z')"
            ),
            (_, FieldType::Date) => format!("to_char({sql}::timestamp, 'YYYY-MM-DD')"),
            _ => format!(
                "(rtrim(rtrim(to_char({sql} AT TIME ZONE 'UTC', 'YYYY-MM-DD\"T\"HH24:MI:SS.US'), '0'), '.') || 'Z')"
            ),
        }
    }

    /// The same column as a `string` field.
    pub(super) fn as_text(&self) -> Self {
        Self { sql: self.text(), field_type: FieldType::String, ..self.clone() }
    }

    /// Spellings are in the order of time, except within one second: `00.5Z` is less than `00Z`.
    /// So only the second that `text` starts with is compared as text.
    pub(super) fn order_timestamp_as_text(
        &self,
        comparison: Comparison,
        text: &str,
        params: &mut Params,
    ) -> Tree<String> {
        let relation = Relation::Order(comparison);
        let start = text.get(..TO_THE_SECOND).unwrap_or(text);
        let Some((_, second)) =
            first_not_before(start, SignedDuration::from_secs(1), |time| time.to_string())
        else {
            return Tree::constant(comparison.holds(Ordering::Less));
        };
        if second != start || text == start {
            return self.compare_to(
                relation,
                Bound::Near(format!("{second}Z").into(), Ordering::Greater),
                params,
            );
        }
        let as_text = self.as_text();
        let bound =
            if self.engine == Engine::Spark { Bound::exact(text) } else { Bound::text_without_nul(text) };
        let exact = as_text.compare_to(relation, bound, params);
        let ends = ["Z", ".999999Z"].map(|end| self.bind(format!("{second}{end}").into(), params));
        dates::within_range(&self.sql, ends, relation, exact)
    }

    pub(super) fn compare_date(
        &self,
        relation: Relation,
        moment: &Moment,
        whole_days: bool,
        params: &mut Params,
    ) -> Lowered<String> {
        let day = moment.day.to_string();
        let text = self.operand(Relation::Order(Comparison::Less));
        Ok(match self.field_type {
            FieldType::Date => self.compare_to(relation, Bound::Near(day.into(), moment.day_start), params),
            FieldType::DateTime if whole_days => {
                let Some(ends) = dates::day_as_range(relation, moment) else {
                    return Ok(Tree::constant(false));
                };
                let each = ends
                    .into_iter()
                    .map(|(side, end)| self.compare(Relation::Order(side), &end.into(), params));
                Tree::all(each.collect::<Result<Vec<_>, _>>()?)
            }
            FieldType::DateTime if self.is_native_date() => {
                self.compare_to(relation, Bound::instant(moment), params)
            }
            FieldType::DateTime => {
                dates::compare(&DateText::new(self.engine, &text), relation, moment, params)
            }
            _ => dates::compare_any_text(&text, relation, moment, whole_days, params),
        })
    }

    /// What to sort by: strings by code point, and datetimes by instant.
    pub(crate) fn sort_keys(&self) -> Vec<String> {
        match self.field_type {
            FieldType::DateTime if !self.is_native_date() => {
                dates::instant(&DateText::new(self.engine, &self.sql), None).into()
            }
            _ => vec![self.operand(Relation::Order(Comparison::Less))],
        }
    }
}
