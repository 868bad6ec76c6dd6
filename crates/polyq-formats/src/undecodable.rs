//! Saves the sound records of a text in which some bytes cannot be decoded.

use std::ops::Range;

use polyq_ir::{Limits, Position, Result};

use crate::encoding::{STAND_IN, refusal, with_stand_ins};
use crate::source::Source;
use crate::tree::Kind;
use crate::{Broken, Encoding, Format, Parsed};

/// As [`Parsed::salvage`], for `bytes` that are not all UTF-8.
pub(crate) fn salvage(
    bytes: &[u8],
    encoding: Encoding,
    format: Format,
    limits: &Limits,
    keep_going: bool,
) -> Result<(Parsed<'static>, Vec<Broken>)> {
    let source = Source::new(with_stand_ins(bytes).into(), Position::START);
    let is_bad = |at: usize| {
        source.text.get(at..).is_some_and(|rest| rest.starts_with(STAND_IN)) && !bytes[at].is_ascii()
    };
    let malformed = |at| source.locate(encoding.malformed(at));
    let place = |broken: &Broken| broken.error.span().map(|span| span.start());
    match format {
        // JSON allows a stand-in nowhere, so each is found. It only needs its right name.
        Format::Json | Format::JsonLines => {
            let (parsed, mut broken) = Parsed::salvage(source.text.to_string(), format, limits, keep_going)?;
            for broken in &mut broken {
                if let Some(at) = place(broken).filter(|&at| is_bad(at)) {
                    broken.error = malformed(at);
                }
            }
            Ok((parsed, broken))
        }
        // A document with a bad byte is blanked out, which leaves no record and moves no other.
        Format::Yaml => {
            let (mut text, mut faults) = (String::with_capacity(bytes.len()), Vec::new());
            for document in yaml_documents(&source.text) {
                let Some(at) = document.clone().find(|&at| is_bad(at)) else {
                    text.push_str(&source.text[document]);
                    continue;
                };
                faults.push(at);
                if !keep_going {
                    break;
                }
                text.extend(bytes[document].iter().map(|&byte| if byte == b'\n' { '\n' } else { ' ' }));
            }
            let (mut parsed, mut broken) = Parsed::salvage(text, format, limits, keep_going)?;
            if !std::mem::replace(&mut parsed.is_stream, true) {
                parsed.hold_as_list(parsed.root);
            }
            let records = parsed.tree.children(&parsed.root, Kind::List);
            broken.extend(faults.into_iter().map(|at| Broken {
                after: records.partition_point(|record| record.span.range().start < at),
                error: malformed(at),
            }));
            broken.sort_by_key(place);
            broken.truncate(if keep_going { usize::MAX } else { 1 });
            Ok((parsed, broken))
        }
        _ => Err(refusal(bytes, encoding)),
    }
}

/// The text, cut before each `---` or `...` that starts a line. YAML allows neither within a document.
fn yaml_documents(text: &str) -> Vec<Range<usize>> {
    let is_marker = |&at: &usize| matches!(text.as_bytes()[at..], [b'-', b'-', b'-', next, ..] | [b'.', b'.', b'.', next, ..] if next.is_ascii_whitespace());
    let markers = text.match_indices('\n').map(|(at, _)| at + 1).filter(is_marker);
    let mut start = 0;
    markers.chain([text.len()]).map(|end| std::mem::replace(&mut start, end)..end).collect()
}
