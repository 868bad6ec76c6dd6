//! Time zones, by the names that people give them.

use jiff::fmt::temporal::DateTimeParser;
use jiff::tz::{Offset, TimeZone};
use polyq_ir::text::shortened;
use polyq_ir::{Code, Error, Result};

/// The zone with this IANA name or offset, or that this POSIX string describes.
///
/// POSIX counts hours westwards, and everyone else eastwards. `UTC+2` and `GMT+2` are read as people
/// mean them, ahead of UTC. `EST-5` could be meant either way, and is refused.
pub(crate) fn parse(name: &str) -> Result<TimeZone> {
    if matches!(name, "UTC" | "Z") {
        return Ok(TimeZone::fixed(Offset::UTC));
    }
    let (letters, rest) = name.split_at(name.find(|c: char| !c.is_ascii_alphabetic()).unwrap_or(name.len()));
    let is_from_utc = ["", "UTC", "GMT", "UT"].iter().any(|base| letters.eq_ignore_ascii_case(base));
    let zone = match rest.trim_start().split_at_checked(1) {
        Some(("+" | "-", digits)) if is_from_utc => seconds(digits).and_then(|seconds| {
            Offset::from_seconds(if rest.contains('-') { -seconds } else { seconds })
                .ok()
                .map(TimeZone::fixed)
        }),
        Some(("+" | "-", digits)) if seconds(digits).is_some() => return Err(ambiguous(name)),
        _ if is_from_utc && seconds(rest).is_some_and(|seconds| seconds != 0) => return Err(ambiguous(name)),
        _ => DateTimeParser::new().parse_time_zone(name).ok(),
    };
    zone.ok_or_else(|| {
        Error::new(Code::InvalidValue, format!("unknown time zone `{}`", shortened(name)))
            .with_help("write an IANA name such as Europe/Paris, an offset such as +05:30, or UTC")
    })
}

/// The length of `2`, `5:30` or `0530`.
fn seconds(digits: &str) -> Option<i32> {
    let padding = if digits.split(':').next()?.len() % 2 == 1 { "0" } else { "" };
    let zone = DateTimeParser::new().parse_time_zone(format!("+{padding}{digits}")).ok()?;
    Some(zone.to_fixed_offset().ok()?.seconds())
}

fn ambiguous(name: &str) -> Error {
    Error::new(
        Code::InvalidValue,
        format!("the time zone `{}` could be ahead of UTC or behind it", shortened(name)),
    )
    .with_help("write an offset, such as +02:00 for two hours ahead, or an IANA name such as Europe/Paris")
}

#[cfg(test)]
mod tests {
    use rstest::rstest;

    use super::*;

    #[rstest]
    #[case("UTC+2", Some(120))]
    #[case("utc-3:30", Some(-210))]
    #[case("GMT+0545", Some(345))]
    #[case("GMT +11", Some(660))]
    #[case("+2", Some(120))]
    #[case("-08:00", Some(-480))]
    #[case("EST5", Some(-300))]
    #[case("CET-1CEST,M3.5.0,M10.5.0/3", Some(60))]
    #[case("CET+1", None)]
    #[case("EST-5", None)]
    #[case("UTC2", None)]
    #[case("UTC+99", None)]
    #[case("UTC+", None)]
    #[case("é", None)]
    fn minutes_ahead_of_utc(#[case] name: &str, #[case] expected: Option<i32>) {
        let offset = |zone: TimeZone| zone.to_offset(jiff::Timestamp::UNIX_EPOCH).seconds() / 60;
        assert_eq!(parse(name).ok().map(offset), expected);
    }
}
