//! KDL 2 and KDL 1, with the `kdl` crate behind a guard.

mod guard;
mod tokens;

use std::ops::Range;

use kdl::{KdlDocument, KdlError, KdlNode};
use polyq_ir::{Code, Error, Limits, Result};

use self::guard::{COMMENT_MARKS, Survey};
use crate::source::invalid;

/// Generous bounds on the stack that the crate takes, in a debug build.
const STACK_PER_BLOCK: usize = 128 << 10;
const STACK_PER_COMMENT_MARK: usize = 8 << 10;
/// What may be taken of the caller's stack. Beyond it, a thread of our own parses.
const CALLER_STACK: usize = 1 << 20;

/// KDL 2 is parsed as the children of a node. Parsed as a document, the crate starts over, one
/// call deeper, after each character that it cannot place.
const WRAPPER: (&str, &str) = ("_{", "\n\n}");

#[derive(Clone, Copy, PartialEq, Eq)]
enum Version {
    One = 1,
    Two = 2,
}

pub(crate) fn read(text: &str, limits: &Limits) -> Result<KdlDocument> {
    let survey = guard::survey(text, limits.document_nesting)?;
    let marks = if text.contains("/*") { text.matches(['*', '/']).take(COMMENT_MARKS).count() } else { 0 };
    let stack =
        (survey.depth + 2).saturating_mul(STACK_PER_BLOCK).saturating_add(marks * STACK_PER_COMMENT_MARK);
    if stack <= CALLER_STACK {
        return parse(&survey);
    }
    std::thread::scope(|scope| {
        let parser = std::thread::Builder::new().stack_size(stack).spawn_scoped(scope, || parse(&survey))?;
        parser.join().unwrap_or_else(|_| Err(Error::new(Code::InvalidDocument, "the KDL cannot be read")))
    })
}

fn parse(survey: &Survey) -> Result<KdlDocument> {
    let as_version_2 = survey.not_version_2.clone().map_or_else(|| version_2(&survey.text), Err);
    if survey.is_unfit_for_version_1 {
        return as_version_2;
    }
    as_version_2.or_else(|error_2| {
        version_1(&survey.text)
            .map_err(|error_1| if survey.closer_version() == Version::One { error_1 } else { error_2 })
    })
}

fn version_2(text: &str) -> Result<KdlDocument> {
    let unwrapped = |offset: usize| offset.saturating_sub(WRAPPER.0.len()).min(text.len());
    match KdlNode::parse(&[WRAPPER.0, text, WRAPPER.1].concat()) {
        Ok(mut wrapper) => {
            let mut document = wrapper.children_mut().take().unwrap_or_default();
            unwrap_spans(&mut document);
            Ok(document)
        }
        Err(error) => Err(explain(Version::Two, &error, |span| unwrapped(span.start)..unwrapped(span.end))),
    }
}

fn unwrap_spans(document: &mut KdlDocument) {
    let moved = |offset: usize, length: usize| (offset.saturating_sub(WRAPPER.0.len()), length);
    for node in document.nodes_mut() {
        node.set_span(moved(node.span().offset(), node.span().len()));
        for entry in node.entries_mut() {
            entry.set_span(moved(entry.span().offset(), entry.span().len()));
        }
        node.children_mut().iter_mut().for_each(unwrap_spans);
    }
}

fn version_1(text: &str) -> Result<KdlDocument> {
    let parsed = text.parse::<kdl1::KdlDocument>();
    parsed.map(upgrade).map_err(|error| explain(Version::One, &error.into(), |span| span))
}

/// The crate's own conversion copies every block once for each block around it.
fn upgrade(mut old: kdl1::KdlDocument) -> KdlDocument {
    let nodes = std::mem::take(old.nodes_mut());
    let mut document = KdlDocument::from(old);
    document.nodes_mut().extend(nodes.into_iter().map(|mut old| {
        let children = old.children_mut().take().map(upgrade);
        let mut node = KdlNode::from(old);
        *node.children_mut() = children;
        node
    }));
    document
}

/// The crate's first complaint, with its span where `place` puts it.
fn explain(version: Version, error: &KdlError, place: impl Fn(Range<usize>) -> Range<usize>) -> Error {
    let describe = |what: &str, span| invalid(format!("invalid KDL {}: {what}", version as u8), place(span));
    // The guard has matched the braces, so a block that seems unclosed holds something out of place.
    let first = error
        .diagnostics
        .iter()
        .find(|found| found.message.as_deref() != Some("No closing '}' for child block"));
    let Some(first) = first.or(error.diagnostics.first()) else {
        return describe("this is out of place", 0..0);
    };
    let span = first.span.offset()..first.span.offset() + first.span.len();
    let Some(message) = first.message.as_deref().filter(|message| !message.contains("losing '}'")) else {
        return describe("this is out of place", span.end..span.end + 1);
    };
    let mut message = message.trim_end_matches('.').to_owned();
    message.get_mut(..1).map(str::make_ascii_lowercase);
    first.help.iter().flat_map(|help| help.lines()).fold(describe(&message, span), Error::with_help)
}
