//! Date patterns such as `YYYY-MM-DD`, with the tokens of Moment.js in its English locale.

use std::fmt::{self, Write};

use jiff::civil::Date;

use super::Instant;

/// Which tokens a pattern has. All other text is copied.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Tokens {
    Basic,
    Moment,
}

/// In each list a token comes before its own prefixes.
#[rustfmt::skip]
const BASIC: &[&str] = &[
    "YYYY", "YY", "MMMM", "MMM", "MM", "M", "DD", "D", "dddd", "ddd", "HH", "H", "hh", "A", "mm", "ss", "SSS",
];
#[rustfmt::skip]
const MOMENT: &[&str] = &[
    "YYYYYY", "YYYYY", "YYYY", "YY", "Y", "yyyy", "yyy", "yy", "yo", "y", "NNNNN", "NNNN", "NNN", "NN", "N",
    "Qo", "Q", "MMMM", "MMM", "MM", "Mo", "M", "DDDD", "DDDo", "DDD", "DD", "Do", "D",
    "dddd", "ddd", "dd", "do", "d", "e", "E", "ww", "wo", "w", "WW", "Wo", "W",
    "ggggg", "gggg", "gg", "GGGGG", "GGGG", "GG", "HH", "H", "hh", "h", "kk", "k", "A", "a", "mm", "m", "ss", "s",
    "SSSSSSSSS", "SSSSSSSS", "SSSSSSS", "SSSSSS", "SSSSS", "SSSS", "SSS", "SS", "S", "ZZ", "Z", "zz", "z", "X", "x",
    "LTS", "LT", "LLLL", "LLL", "LL", "L", "llll", "lll", "ll", "l",
];

enum Piece<'p> {
    Token(&'p str),
    /// What stands in `[brackets]`, or after a backslash.
    Quoted(&'p str),
    Character(&'p str),
}

fn pieces(mut pattern: &str, tokens: Tokens) -> impl Iterator<Item = Piece<'_>> {
    std::iter::from_fn(move || {
        let (piece, rest) = quoted(pattern, tokens).or_else(|| token_or_character(pattern, tokens))?;
        pattern = rest;
        Some(piece)
    })
}

fn token_or_character(pattern: &str, tokens: Tokens) -> Option<(Piece<'_>, &str)> {
    let known = if tokens == Tokens::Basic { BASIC } else { MOMENT };
    if let Some(token) = known.iter().find(|token| pattern.starts_with(**token)) {
        return Some((Piece::Token(token), &pattern[token.len()..]));
    }
    let (character, rest) = pattern.split_at(pattern.chars().next()?.len_utf8());
    Some((Piece::Character(character), rest))
}

fn quoted(pattern: &str, tokens: Tokens) -> Option<(Piece<'_>, &str)> {
    if tokens == Tokens::Moment
        && let Some(escaped) = pattern.strip_prefix('\\')
    {
        let rest = token_or_character(escaped, tokens).map_or("", |(_, rest)| rest);
        return Some((Piece::Quoted(&escaped[..escaped.len() - rest.len()]), rest));
    }
    let inside = pattern.strip_prefix('[')?;
    if tokens == Tokens::Basic {
        let (text, rest) = inside.split_once(']').unwrap_or((pattern, ""));
        return Some((Piece::Quoted(text), rest));
    }
    // Moment.js quotes up to the last `]` before the next `[`.
    let end = inside[..inside.find('[').unwrap_or(inside.len())].rfind(']')?;
    Some((Piece::Quoted(&inside[..end]), &inside[end + 1..]))
}

/// Writes `time` as `pattern` says.
pub(crate) fn format(out: &mut impl Write, time: &Instant, pattern: &str, tokens: Tokens) -> fmt::Result {
    pieces(pattern, tokens).try_for_each(|piece| match piece {
        Piece::Token(token) => write_token(out, time, token),
        Piece::Quoted(text) | Piece::Character(text) => out.write_str(text),
    })
}

/// A word of a basic pattern that Moment.js would read as one token, such as `Do` or `WW`.
pub(crate) fn copied_token(pattern: &str) -> Option<&str> {
    let unquoted = pattern.split('[').enumerate().filter_map(|(index, part)| match index {
        0 => Some(part),
        _ => part.split_once(']').map(|(_, after)| after),
    });
    let mut words = unquoted.flat_map(|part| part.split(|mark: char| !mark.is_alphabetic()));
    words.find(|word| MOMENT.contains(word) && !BASIC.contains(word))
}

fn write_token(out: &mut impl Write, time: &Instant, token: &str) -> fmt::Result {
    let clock = time.clock();
    if let Some(number) = number(time, token.trim_end_matches('o')) {
        return match token {
            "YY" | "gg" | "GG" => write!(out, "{:02}", number % 100),
            "YYYYYY" => write!(out, "{number:+07}"),
            "DDDD" => write!(out, "{number:03}"),
            "DDD" => write!(out, "{number}"),
            _ if token.ends_with('o') => write!(out, "{number}{}", ordinal_suffix(number)),
            _ => write!(out, "{number:0width$}", width = token.len()),
        };
    }
    let directive = match token {
        "MMMM" => "%B",
        "MMM" => "%b",
        "dddd" => "%A",
        "ddd" => "%a",
        "A" => "%p",
        "a" => "%P",
        "dd" => return out.write_str(&clock.strftime("%a").to_string()[..2]),
        "NNNN" => return out.write_str(if clock.year() > 0 { "Anno Domini" } else { "Before Christ" }),
        "N" | "NN" | "NNN" | "NNNNN" => return out.write_str(if clock.year() > 0 { "AD" } else { "BC" }),
        "Z" | "ZZ" => {
            let minutes = time.offset().seconds() / 60;
            let (sign, colon) = (if minutes < 0 { '-' } else { '+' }, if token == "Z" { ":" } else { "" });
            return write!(out, "{sign}{:02}{colon}{:02}", minutes.abs() / 60, minutes.abs() % 60);
        }
        _ if token.starts_with('S') => {
            return out.write_str(&format!("{:03}000000", clock.millisecond())[..token.len()]);
        }
        _ => return format(out, time, localized(token), Tokens::Moment),
    };
    write!(out, "{}", clock.strftime(directive))
}

/// The value of a token that stands for a number.
fn number(time: &Instant, token: &str) -> Option<i64> {
    let (clock, date) = (time.clock(), time.clock().date());
    Some(match token {
        "Y" | "YY" | "YYYY" | "YYYYY" | "YYYYYY" | "y" | "yy" | "yyy" | "yyyy" => date.year().into(),
        "Q" => ((date.month() + 2) / 3).into(),
        "M" | "MM" => date.month().into(),
        "D" | "DD" => date.day().into(),
        "DDD" | "DDDD" => date.day_of_year().into(),
        "d" | "e" => date.weekday().to_sunday_zero_offset().into(),
        "E" => date.weekday().to_monday_one_offset().into(),
        "w" | "ww" => week_from_sunday(date).1.into(),
        "gg" | "gggg" | "ggggg" => week_from_sunday(date).0.into(),
        "W" | "WW" => date.iso_week_date().week().into(),
        "GG" | "GGGG" | "GGGGG" => date.iso_week_date().year().into(),
        "H" | "HH" => clock.hour().into(),
        "h" | "hh" => ((clock.hour() + 11) % 12 + 1).into(),
        "k" | "kk" => ((clock.hour() + 23) % 24 + 1).into(),
        "m" | "mm" => clock.minute().into(),
        "s" | "ss" => clock.second().into(),
        "X" => time.since_epoch().as_millis().div_euclid(1000) as i64,
        "x" => time.since_epoch().as_millis() as i64,
        _ => return None,
    })
}

/// The year and the week, where weeks start on Sunday and the first holds 1 January.
fn week_from_sunday(date: Date) -> (i16, i16) {
    let saturday = date.day_of_year() + 6 - i16::from(date.weekday().to_sunday_zero_offset());
    if saturday > date.days_in_year() { (date.year() + 1, 1) } else { (date.year(), (saturday + 6) / 7) }
}

fn ordinal_suffix(number: i64) -> &'static str {
    match (number % 100, number % 10) {
        (11..=13, _) => "th",
        (_, 1) => "st",
        (_, 2) => "nd",
        (_, 3) => "rd",
        _ => "th",
    }
}

/// The pattern that a token such as `LL` is short for. `z`, the name of a zone, stands for nothing.
fn localized(token: &str) -> &'static str {
    match token {
        "LT" => "h:mm A",
        "LTS" => "h:mm:ss A",
        "L" => "MM/DD/YYYY",
        "LL" => "MMMM D, YYYY",
        "LLL" => "MMMM D, YYYY h:mm A",
        "LLLL" => "dddd, MMMM D, YYYY h:mm A",
        "l" => "M/D/YYYY",
        "ll" => "MMM D, YYYY",
        "lll" => "MMM D, YYYY h:mm A",
        "llll" => "ddd, MMM D, YYYY h:mm A",
        _ => "",
    }
}
