//! The format of a file of known failures: JSON Lines, with a header and then one entry on each line.

use std::path::{Path, PathBuf};

use polyq::{Code, Data, Error, Result};
use polyq_ir::text::is_unprintable;
use serde::{Deserialize, Serialize};

use crate::case::{Case, Expected};
use crate::malformed::malformed;
use crate::{exec, json};

const VERSION: u64 = 1;
const FORMAT: &str = "polyq-known-failures";

#[derive(Deserialize)]
struct Header {
    format: String,
    version: u64,
}

/// A case that is known to fail. It has no line number, so that it survives edits to its file.
#[derive(Clone, Debug, Deserialize, Serialize, PartialEq, Eq, PartialOrd, Ord)]
#[serde(deny_unknown_fields)]
pub(super) struct Entry {
    /// Without a name, the entry is for any implementation.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) implementation: Option<String>,
    /// The case's file, relative to the folder of the known failures, with `/` between folders.
    pub(super) file: String,
    pub(super) expression: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) comment: Option<String>,
    /// The case's [`digest`], which tells apart cases that have the same query.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) digest: Option<String>,
    /// A person's remark, which blessing keeps.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) why: Option<String>,
}

pub(super) fn parse(text: &str) -> Result<Vec<Entry>> {
    let mut lines = (1..).zip(text.lines()).filter(|(_, line)| !line.trim().is_empty());
    let Some((_, first)) = lines.next() else { return Ok(Vec::new()) };
    match serde_json::from_str::<Header>(first).ok().filter(|header| header.format == FORMAT) {
        Some(Header { version: VERSION, .. }) => {}
        Some(Header { version, .. }) => {
            return Err(malformed(format!(
                "these known failures have version {version}, and polyq reads {VERSION}"
            ))
            .with_help("use a newer polyq"));
        }
        None => {
            return Err(malformed("this is no file of known failures")
                .with_help(format!("its first line must be {}", header())));
        }
    }
    let entry = |(number, line): (usize, &str)| {
        serde_json::from_str(line).map_err(|error| {
            let reason = error.to_string();
            let reason = reason.rsplit_once(" at line ").map_or(&*reason, |(reason, _)| reason);
            Error::new(Code::InvalidDocument, format!("line {number} is no known failure: {reason}"))
        })
    };
    lines.map(entry).collect()
}

pub(super) fn print(entries: &[Entry]) -> String {
    let lines = entries.iter().filter_map(|entry| serde_json::to_string(entry).ok());
    std::iter::once(header()).chain(lines).map(|line| visible(&line) + "\n").collect()
}

/// JSON with escapes for the characters that an editor would hide, obey, or take for a line break.
fn visible(json: &str) -> String {
    let is_hidden = |c| is_unprintable(c) || matches!(c, '\u{2028}' | '\u{2029}' | '\u{feff}');
    json.chars().map(|c| if is_hidden(c) { format!("\\u{:04x}", u32::from(c)) } else { c.into() }).collect()
}

fn header() -> String {
    format!(r#"{{"format":"{FORMAT}","version":{VERSION}}}"#)
}

/// A hash of what a case asks and expects. It is stored, so it must stay the same in every release:
/// 64-bit FNV-1a over compact JSON with sorted keys.
pub(super) fn digest(case: &Case) -> Option<String> {
    let name_alone = |path: &Path| Ok(path.file_name().map(PathBuf::from).unwrap_or_default());
    let mut members = exec::question(case, name_alone).ok()?;
    members.push(match &case.expected {
        Expected::Result(value) | Expected::Select(value) => ("expected", value.clone()),
        Expected::Unordered(matches) => ("unordered", matches.clone()),
        Expected::Count(count) => ("count", (*count).into()),
        Expected::Error(code) => ("error", code.map(Code::name).unwrap_or_default().into()),
        Expected::Parses => ("expected", Data::Null),
    });
    members.extend(case.warning.map(|code| ("warning", code.name().into())));
    members.extend(case.flags.pick.as_ref().and_then(|pick| Some(("pick", pick.text()?.into()))));
    let text = json::canonical(&Data::object(members)).to_string();
    let step = |hash: u64, byte| (hash ^ u64::from(byte)).wrapping_mul(0x0100_0000_01b3);
    Some(format!("{:016x}", text.bytes().fold(0xcbf2_9ce4_8422_2325, step)))
}
