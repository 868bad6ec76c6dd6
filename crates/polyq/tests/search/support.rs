use std::ops::ControlFlow::Continue;

use polyq::{Error, Event, Found, Input, Search};
use proptest::test_runner::{Config, RngSeed};

pub(crate) fn config(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Call {
    Select,
    Eval,
}

/// Each result as `show` puts it, and each failure as `!code`, with its place if its input has a name.
pub(crate) fn outcomes(
    mut search: Search<'_>,
    call: Call,
    input: Input<'_>,
    show: fn(&Found<'_>) -> String,
) -> Vec<String> {
    let failure = |error: Error| match error.file().zip(error.position()) {
        Some((file, at)) => format!("!{} {file}:{}:{}", error.code(), at.line, at.column),
        None if let Some((_, line)) = error.input() => format!("!{} on line {line}", error.code()),
        None => format!("!{}", error.code()),
    };
    let mut seen = Vec::new();
    let receive = |event| {
        match event {
            Event::Found(shown) => seen.push(shown),
            Event::Failed(error) => seen.push(failure(error)),
            _ => {}
        }
        Continue(())
    };
    let convert = |found: &Found<'_>| Ok(show(found));
    let ended = match call {
        Call::Select => search.select(input, convert, receive),
        Call::Eval => search.eval(input, convert, receive),
    };
    seen.extend(ended.err().map(failure));
    seen
}

pub(crate) fn value(found: &Found<'_>) -> String {
    found.value().to_string()
}

pub(crate) fn located(found: &Found<'_>) -> String {
    format!("{}:{}", found.line(), found.value())
}
