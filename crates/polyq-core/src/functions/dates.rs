use polyq_ir::text::shortened;
use polyq_ir::{Code, Property};

use super::{Args, Fault, Outcome};
use crate::time::{self, Duration, Instant, Moment};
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

pub(super) fn time<'a, N: Node<'a>>(args: &mut Args<'_, '_, '_, 'a, N>) -> Outcome<'a, N> {
    let civil = args.moment()?.civil();
    Ok(args.evaluator.text_of(|out| time::format(out, civil, "HH:mm:ss"))?)
}

pub(super) fn format<'a, N: Node<'a>>(args: &mut Args<'_, '_, '_, 'a, N>) -> Outcome<'a, N> {
    let (civil, pattern) = (args.moment()?.civil(), args.string(1)?);
    args.evaluator.spend(pattern.len())?;
    Ok(args.evaluator.text_of(|out| time::format(out, civil, pattern))?)
}

pub(super) fn component<'a, N: Node<'a>>(
    args: &mut Args<'_, '_, '_, 'a, N>,
    property: Property,
) -> Outcome<'a, N> {
    let civil = args.moment()?.civil();
    let component = match property {
        Property::Year => return Ok(Value::of(i32::from(civil.year()))),
        Property::Month => civil.month(),
        Property::Day => civil.day(),
        Property::Hour => civil.hour(),
        Property::Minute => civil.minute(),
        Property::Second => civil.second(),
        Property::DayOfWeek => civil.weekday().to_sunday_zero_offset(),
        _ => return Ok(Value::NULL),
    };
    Ok(Value::of(i32::from(component)))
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
