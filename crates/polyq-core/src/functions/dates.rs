use jiff::civil::DateTime;
use jiff::tz::TimeZone;
use polyq_ir::text::shortened;
use polyq_ir::{Code, Error, Property};

use super::{Args, Fault, Outcome};
use crate::numbers::tidy;
use crate::time::{self, Duration, Instant, Moment, Tokens};
use crate::value::Meaning;
use crate::{Node, Value};

pub(super) fn now<'a, N: Node<'a>>(args: &mut Args<'_, '_, '_, 'a, N>) -> Outcome<'a, N> {
    args.evaluator.spend(time::STEPS)?;
    Ok(Value::moment(Moment::Instant(Instant::at(args.evaluator.run.now, args.evaluator.zone()))))
}

pub(super) fn today<'a, N: Node<'a>>(args: &mut Args<'_, '_, '_, 'a, N>) -> Outcome<'a, N> {
    args.evaluator.spend(time::STEPS)?;
    Ok(Value::moment(Moment::Date(args.evaluator.zone().to_datetime(args.evaluator.run.now).date())))
}

/// The subject as a date, where a string that is none is a bad value rather than a bad type.
fn parsed<'a, N: Node<'a>>(args: &mut Args<'_, '_, '_, 'a, N>) -> Result<Moment, Fault> {
    args.moment().map_err(|fault| match (&fault, args.subject().as_str()) {
        (Fault::Type { found: "a string", .. }, Some(text)) => {
            Fault::malformed(text, "a date", "write it as 2024-02-16, or with a time as 2024-02-16T09:30:00Z")
        }
        _ => fault,
    })
}

pub(super) fn date<'a, N: Node<'a>>(args: &mut Args<'_, '_, '_, 'a, N>) -> Outcome<'a, N> {
    Ok(Value::moment(Moment::Date(parsed(args)?.civil().date())))
}

pub(super) fn datetime<'a, N: Node<'a>>(args: &mut Args<'_, '_, '_, 'a, N>) -> Outcome<'a, N> {
    Ok(Value::moment(Moment::Instant(parsed(args)?.instant(|| args.evaluator.zone()))))
}

pub(super) fn local_date<'a, N: Node<'a>>(args: &mut Args<'_, '_, '_, 'a, N>) -> Outcome<'a, N> {
    Ok(Value::moment(parsed(args)?.in_zone(|| args.evaluator.zone())))
}

pub(super) fn in_zone<'a, N: Node<'a>>(args: &mut Args<'_, '_, '_, 'a, N>) -> Outcome<'a, N> {
    if args.evaluator.moment(args.subject()).is_some() {
        local_date(args)
    } else {
        Ok(args.subject().clone())
    }
}

pub(super) fn time<'a, N: Node<'a>>(args: &mut Args<'_, '_, '_, 'a, N>) -> Outcome<'a, N> {
    let clock = args.moment()?.civil();
    args.text(clock.strftime("%H:%M:%S").to_string())
}

pub(super) fn format<'a, N: Node<'a>>(args: &mut Args<'_, '_, '_, 'a, N>, tokens: Tokens) -> Outcome<'a, N> {
    let (moment, pattern, span) = (args.moment()?, args.string(1)?, args.call.span);
    args.evaluator.spend(2 * pattern.len())?;
    if tokens == Tokens::Moment {
        let instant = moment.instant(|| args.evaluator.zone());
        return Ok(args.evaluator.text_of(|out| time::format(out, &instant, pattern, tokens))?);
    }
    if let Some(token) = time::copied_token(pattern) {
        args.evaluator.warn(Code::Suspicious, span, || {
            Error::new(Code::Suspicious, format!("`{token}` is no token of a date pattern here"))
                .with_label(span, "in this pattern")
                .with_help(format!(
                    "write `[{token}]` if it is text; `-d bases` has all the tokens of Moment.js"
                ))
        });
    }
    // The basic tokens show no offset, so a date's midnight need not exist in the run's zone.
    let instant = moment.instant(|| TimeZone::UTC);
    Ok(args.evaluator.text_of(|out| time::format(out, &instant, pattern, tokens))?)
}

pub(super) fn relative<'a, N: Node<'a>>(args: &mut Args<'_, '_, '_, 'a, N>) -> Outcome<'a, N> {
    let (moment, zone) = (args.moment()?, args.evaluator.zone());
    let now = Moment::Instant(Instant::at(args.evaluator.run.now, zone.clone()));
    let zone = || zone.clone();
    let moment = moment.in_zone(zone);
    args.text(match moment.since(&now, zone).is_positive() {
        true => format!("in {}", moment.months_since(&now, zone).in_words()),
        false => format!("{} ago", now.months_since(&moment, zone).in_words()),
    })
}

/// A part of a date, or the length of a duration in some unit.
pub(super) fn component<'a, N: Node<'a>>(
    args: &mut Args<'_, '_, '_, 'a, N>,
    property: Property,
) -> Outcome<'a, N> {
    let part: fn(DateTime) -> i16 = match property {
        Property::Year => DateTime::year,
        Property::Month => |clock| clock.month().into(),
        Property::Day => |clock| clock.day().into(),
        Property::Hour => |clock| clock.hour().into(),
        Property::Minute => |clock| clock.minute().into(),
        Property::Second => |clock| clock.second().into(),
        Property::Millisecond => DateTime::millisecond,
        Property::DayOfWeek => |clock| clock.weekday().to_sunday_zero_offset().into(),
        unit => return measure(args.subject(), unit),
    };
    Ok(Value::of(i32::from(part(args.moment()?.civil()))))
}

fn measure<'a, N: Node<'a>>(value: &Value<'a, N>, unit: Property) -> Outcome<'a, N> {
    match value.meaning() {
        Some(Meaning::Duration(duration)) if let Some(length) = duration.measured_in(unit) => {
            Ok(Value::of(tidy(length)))
        }
        _ => Err(Fault::expected("a duration", value)),
    }
}

pub(super) fn duration<'a, N: Node<'a>>(args: &mut Args<'_, '_, '_, 'a, N>) -> Outcome<'a, N> {
    if let Some(Meaning::Duration(_)) = args.subject().meaning() {
        return Ok(args.subject().clone());
    }
    let text = args.string(0)?;
    args.evaluator.spend(time::STEPS)?;
    Duration::parse(text).map(Value::duration).ok_or_else(|| Fault::Text {
        code: Code::InvalidType,
        text: shortened(text).into_owned(),
        expected: "a duration",
        help: Duration::HELP.into(),
    })
}
