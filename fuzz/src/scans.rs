use std::ops::ControlFlow::Continue;

use polyq::{Dialect, Format, Input, Node, ReadOptions, Value};
use polyq_core::Reads;
use polyq_formats::plumbing::{Chunk, Delivery, Reader, Role, Scan, Shape};

use crate::{draw, limits, parse};

/// The records and faults of an input depend neither on where it is cut nor on which parts are built.
/// Its length chooses the path and the options.
pub(crate) fn agree(format: Option<Format>, bytes: &[u8]) {
    let mut options = ReadOptions::default();
    (options.format, options.skip_text, options.yaml_tags) =
        (format, bytes.len().is_multiple_of(7), bytes.len().is_multiple_of(2));
    let mut scan = Scan::default();
    (scan.limits, scan.keep_going, scan.marks_ends) = (limits(), true, true);
    scan.path = vec!["a".into(); bytes.len() % 3];
    let whole = shown(Input::bytes(bytes).options(&options), &scan);

    scan.reads = Reads::of(parse(Dialect::Expr, "a").unwrap().program());
    assert_eq!(shown(Input::bytes(bytes).options(&options), &scan), whole);
    // With more text at hand, the content may tell another format.
    if format.is_some() {
        scan.chunk_bytes = 1 + bytes.len() / 5;
        assert_eq!(shown(Input::reader(Trickle(bytes)).options(&options), &scan), whole);
    }
}

fn shown(input: Input<'_>, scan: &Scan) -> Vec<String> {
    let show = |chunk: &mut Chunk<'_>| {
        Some(match chunk.advance()?.inspect_err(draw) {
            // An end is no record, and has no place of its own.
            Ok(()) if chunk.role() == Role::End => "end".to_owned(),
            Ok(()) => {
                let (record, whole) = (chunk.record(), chunk.record().detached());
                record.printing_warnings().iter().for_each(draw);
                let [whole, member] = [Some(polyq::Document::root(&whole)), record.get("a")]
                    .map(|value| value.map(|value| Value::new(value).to_string()));
                format!("{:?}", (chunk.role(), record.line(), whole, member))
            }
            Err(error) => format!("{:?} {}", error.position(), error.code()),
        })
    };
    let work = |chunk: &mut Chunk<'_>| std::iter::from_fn(|| show(chunk)).collect::<Vec<_>>();
    let mut shown = Vec::new();
    let collect = |delivery| {
        if let Delivery::Made(mut made) = delivery {
            shown.append(&mut made);
        }
        Continue(())
    };
    _ = Reader::new(input, &scan.limits)
        .and_then(|reader| scan.run(reader, Shape::Pages, work, collect))
        .inspect_err(draw);
    shown
}

/// Gives a part of its bytes at a time, as a pipe does.
struct Trickle<'a>(&'a [u8]);

impl std::io::Read for Trickle<'_> {
    fn read(&mut self, room: &mut [u8]) -> std::io::Result<usize> {
        let size = room.len().min(4 + self.0.len() / 8);
        self.0.read(&mut room[..size])
    }
}
