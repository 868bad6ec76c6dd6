//! Parsing JSON with exact numbers, comparing it, and printing it for a person.

use polyq::{Data, Document, Format, Limits, Parsed, Result, Value};
use polyq_ir::text::{JsonString, printable};
use serde::de::{Deserializer, IgnoredAny, MapAccess, Visitor};
use similar::TextDiff;

use crate::malformed::malformed;

/// A list or object that is longer than this takes a line for each entry.
const WIDTH: usize = 72;
const DIFF_LINES: usize = 40;
const DIFF_COLUMNS: usize = 200;

/// Parses one JSON value. The nesting limit is doubled, since a case file wraps its documents.
pub(crate) fn parse(text: &str) -> Result<Parsed<'_>> {
    let mut limits = Limits::default();
    limits.document_nesting *= 2;
    let parsed = Parsed::parse(text, Format::Json, &limits)?;
    if parsed.is_stream() { Err(malformed("expected exactly one JSON value")) } else { Ok(parsed) }
}

pub(crate) fn parse_data(text: &str) -> Result<Data> {
    Ok(Value::new(parse(text)?.root()).to_data())
}

/// Whether two values are the same JSON: numbers by exact value, objects in any order.
pub(crate) fn same(left: &Data, right: &Data) -> bool {
    canonical(left) == canonical(right)
}

/// The value with sorted keys, and with null for the numbers that JSON cannot hold.
pub(crate) fn canonical(value: &Data) -> Data {
    match value {
        Data::Number(number) if !number.get().is_json() => Data::Null,
        Data::List(items) => Data::list(items.iter().map(canonical)),
        Data::Object(map) => {
            let mut members: Vec<_> =
                map.members().iter().map(|(key, value)| (key.clone(), canonical(value))).collect();
            members.sort_by(|(left, _), (right, _)| left.cmp(right));
            Data::object(members)
        }
        scalar => scalar.clone(),
    }
}

/// The lines of `value` as indented JSON, in which whatever is short stays on one line.
pub(crate) fn lines(value: &Data) -> Vec<String> {
    let (open, close, entries): (_, _, Vec<_>) = match value {
        Data::List(items) => ('[', ']', items.iter().map(lines).collect()),
        Data::Object(map) => {
            let keyed = map.members().iter().map(|(key, member)| {
                let mut lines = lines(member);
                lines[0].insert_str(0, &format!("{}: ", JsonString(key)));
                lines
            });
            ('{', '}', keyed.collect())
        }
        scalar => return vec![scalar.to_string()],
    };
    if entries.iter().all(|entry| entry.len() == 1)
        && entries.iter().map(|entry| entry[0].len() + 2).sum::<usize>() <= WIDTH
    {
        return vec![format!("{open}{}{close}", entries.concat().join(", "))];
    }
    let mut lines = vec![open.to_string()];
    for (index, entry) in entries.iter().enumerate() {
        if let Some(previous) = lines.last_mut().filter(|_| index > 0) {
            previous.push(',');
        }
        lines.extend(entry.iter().map(|line| format!("  {line}")));
    }
    lines.push(close.to_string());
    lines
}

/// The lines that tell two values apart: `-` for `old` and `+` for `new`.
pub(crate) fn diff(old: &Data, new: &Data) -> Vec<String> {
    let [old, new] = [old, new].map(|value| lines(&canonical(value)).join("\n") + "\n");
    let diff = TextDiff::configure().timeout(std::time::Duration::from_secs(1)).diff_lines(&old, &new);
    let mut shown = Vec::new();
    for group in diff.grouped_ops(2) {
        if !shown.is_empty() {
            shown.push("  …".to_owned());
        }
        for change in group.iter().flat_map(|op| diff.iter_changes(op)) {
            let line = printable(change.value().trim_end());
            let end = line.char_indices().nth(DIFF_COLUMNS).map_or(line.len(), |(end, _)| end);
            shown.push(format!(
                "{} {}{}",
                change.tag(),
                &line[..end],
                if end < line.len() { "…" } else { "" }
            ));
        }
    }
    if shown.len() > DIFF_LINES {
        let more = format!("  … and {} more lines", shown.len() - DIFF_LINES);
        shown.splice(DIFF_LINES.., [more]);
    }
    shown
}

/// How many members the text of an object has, repeated keys included.
pub(crate) fn count_members(object: &str) -> Option<usize> {
    struct Counter;

    impl<'de> Visitor<'de> for Counter {
        type Value = usize;

        fn expecting(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
            f.write_str("an object")
        }

        fn visit_map<A: MapAccess<'de>>(self, mut members: A) -> Result<usize, A::Error> {
            let mut count = 0;
            while members.next_entry::<IgnoredAny, IgnoredAny>()?.is_some() {
                count += 1;
            }
            Ok(count)
        }
    }

    serde_json::Deserializer::from_str(object).deserialize_map(Counter).ok()
}
