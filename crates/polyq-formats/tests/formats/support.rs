use std::io::{self, Read};
use std::ops::ControlFlow::Continue;

use polyq_core::{Document, Node, View};
use polyq_formats::plumbing::{Broken, Chunk, Delivery, Reader, Role, Scan, Shape};
use polyq_formats::{Format, Input, Parsed};
use polyq_ir::{Data, Error, Limits};
use proptest::test_runner::{Config, RngSeed};

pub(crate) fn seeded(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() }
}

pub(crate) fn data<'a>(node: impl Node<'a>) -> Data {
    match node.view() {
        View::Null => Data::Null,
        View::Bool(value) => value.into(),
        View::Number(number) => number.into(),
        View::String(text) => text.into(),
        View::List => Data::list(node.items().map(data)),
        View::Object => Data::object(node.members().map(|(key, value)| (key, data(value)))),
    }
}

pub(crate) fn parse(text: &str, format: Format) -> Result<Parsed<'_>, Error> {
    Parsed::parse(text, format, &Limits::default())
}

/// The document as compact JSON.
#[track_caller]
pub(crate) fn read(text: &str, format: Format) -> String {
    data(parse(text, format).unwrap().root()).to_string()
}

/// An error as `line:column message`.
pub(crate) fn describe(error: &Error) -> String {
    let at = error.position().unwrap();
    format!("{}:{} {}", at.line, at.column, error.message())
}

#[track_caller]
pub(crate) fn assert_refused(text: &str, format: Format, expected: &str) {
    let error = parse(text, format).unwrap_err();
    assert_eq!(error.code(), polyq_ir::Code::InvalidDocument);
    assert!(describe(&error).starts_with(expected), "{}", describe(&error));
}

/// Runs `test` on a stack of the size that a server's threads have.
pub(crate) fn on_small_stack(test: impl FnOnce() + Send) {
    std::thread::scope(|scope| {
        std::thread::Builder::new().stack_size(2 << 20).spawn_scoped(scope, test).unwrap().join().unwrap();
    });
}

/// A reader that gives a few bytes at a time.
struct Trickle(io::Cursor<Vec<u8>>, usize);

impl Read for Trickle {
    fn read(&mut self, room: &mut [u8]) -> io::Result<usize> {
        let size = room.len().min(self.1);
        self.0.read(&mut room[..size])
    }
}

pub(crate) fn trickle(bytes: &[u8], size: usize) -> Input<'static> {
    Input::pipe(Trickle(io::Cursor::new(bytes.to_vec()), size))
}

pub(crate) fn settings(chunk_bytes: usize, threads: usize, keep_going: bool) -> Scan {
    let mut scan = Scan::default();
    (scan.chunk_bytes, scan.threads, scan.keep_going) = (chunk_bytes, threads, keep_going);
    scan
}

#[track_caller]
pub(crate) fn open(input: Input<'_>) -> Reader<'_> {
    Reader::new(input, &Limits::default()).unwrap()
}

/// Why an input cannot be opened.
#[track_caller]
pub(crate) fn refusal(input: Input<'_>) -> String {
    Reader::new(input, &Limits::default()).unwrap_err().to_string()
}

pub(crate) fn salvage(text: &str, format: Format, keep_going: bool) -> (Parsed<'static>, Vec<Broken>) {
    open(Input::bytes(text).format(format)).salvage(&Limits::default(), keep_going).unwrap()
}

/// All that a scan gives, between spaces: an item as JSON, a top-level value with `=` before it, the end
/// of a page as `|`, a broken record as `!` and its line, and last any failure to read.
pub(crate) fn scanned(input: Input<'_>, shape: Shape, scan: &Scan) -> String {
    let show = |chunk: &mut Chunk<'_>| {
        Some(match (chunk.advance()?, chunk.role()) {
            (Err(error), _) => format!("!{}", error.position().unwrap().line),
            (_, Role::Item) => data(chunk.record()).to_string(),
            (_, Role::Whole) => format!("={}", data(chunk.record())),
            (_, Role::End) => "|".into(),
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
    let read = Reader::new(input, &scan.limits).and_then(|reader| scan.run(reader, shape, work, collect));
    shown.extend(read.err().map(|error| error.to_string()));
    shown.join(" ")
}
