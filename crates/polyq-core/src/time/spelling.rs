//! Which strings spell a date.

use jiff::fmt::temporal::Pieces;

/// Longer than any datetime, with room for the spaces that YAML allows in one.
const LONGEST: usize = 64;

/// Reads ISO 8601's `2024-02-16` and `2024-02-16T09:30`, with optional seconds and offset, and the
/// looser datetimes of YAML and Jekyll, such as `2024-2-16 9:30:00 +0800` and `... UTC`.
pub(super) fn pieces(text: &str) -> Option<Pieces<'static>> {
    // ISO 8601 has terser forms, but `20240216` is more often an identifier than a date.
    let [b'0'..=b'9', _, _, _, b'-', rest @ ..] = text.as_bytes() else { return None };
    if text.len() > LONGEST || rest.contains(&b'[') {
        return None;
    }
    let parse = |text: &str| Pieces::parse(text).ok().map(Pieces::into_owned);
    let has_iso_shape = matches!(rest, [_, _, b'-', _, _] | [_, _, b'-', _, _, _, _, _, b':', ..]);
    has_iso_shape.then(|| parse(text)).flatten().or_else(|| parse(&in_iso_form(text)?))
}

/// Pads the numbers of a loose datetime, and closes its gaps. The result may still be no datetime.
fn in_iso_form(text: &str) -> Option<String> {
    const SPACE: [char; 2] = [' ', '\t'];
    let (date, rest) = text.split_once([' ', '\t', 'T', 't'])?;
    let (year, month_and_day) = date.split_once('-')?;
    let (month, day) = month_and_day.split_once('-')?;
    let rest = rest.trim_start_matches(SPACE);
    let zone = rest.trim_start_matches(|mark: char| mark.is_ascii_digit() || matches!(mark, ':' | '.'));
    let (hour, minutes_and_seconds) = rest[..rest.len() - zone.len()].split_once(':')?;
    let offset = match zone.trim_start_matches(SPACE) {
        "UTC" | "GMT" => "Z".to_owned(),
        short
            if matches!(
                short.as_bytes(),
                [b'+' | b'-', b'0'..=b'9'] | [b'+' | b'-', b'0'..=b'9', b':', ..]
            ) =>
        {
            format!("{}0{}", &short[..1], &short[1..])
        }
        other if other.is_empty() || other.starts_with(['+', '-', 'Z', 'z']) => other.to_owned(),
        _ => return None,
    };
    (!hour.is_empty())
        .then(|| format!("{year}-{month:0>2}-{day:0>2}T{hour:0>2}:{minutes_and_seconds}{offset}"))
}

#[cfg(test)]
mod tests {
    use rstest::rstest;

    use super::*;

    #[rstest]
    #[case("2019-08-08 14:10:00 +0800", "2019-08-08T14:10:00+08:00")]
    #[case("2019-08-08 14:10 -05:30", "2019-08-08T14:10:00-05:30")]
    #[case("2019-08-08 14:10:00 UTC", "2019-08-08T14:10:00Z")]
    #[case("2019-08-08 14:10:00 Z", "2019-08-08T14:10:00Z")]
    #[case("2001-12-14t21:59:43.10-05:00", "2001-12-14T21:59:43.1-05:00")]
    #[case("2001-12-14   21:59:43.10 -5", "2001-12-14T21:59:43.1-05:00")]
    #[case("2001-1-5 2:59:43", "2001-01-05T02:59:43")]
    fn reads_what_yaml_and_jekyll_write(#[case] text: &str, #[case] expected: &str) {
        assert_eq!(pieces(text).unwrap().to_string(), expected);
    }

    #[rstest]
    #[case("2019-8-8")]
    #[case("20190808")]
    #[case("2019-08-08 14")]
    #[case("2019-08-08 :10")]
    #[case("2019-08-08 14:10 :30")]
    #[case("2019-08-08 14:10:00 EST")]
    #[case("2019-08-08 14:10 lunch")]
    #[case("2019-02-30 14:10:00 +0800")]
    fn other_text_is_no_date(#[case] text: &str) {
        assert!(pieces(text).is_none());
    }
}
