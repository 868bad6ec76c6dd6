use polyq_core::{Document, Node, View};
use polyq_formats::{Format, Parsed};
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
