use std::sync::Arc;

use polyq_ir::{Error, Span};

/// The texts that a program's spans point into: a query, its formulas, the queries it was
/// combined with. They lie end to end in one range of offsets.
#[derive(Clone, Debug, Default)]
pub struct Sources(Vec<QueryText>);

#[derive(Clone, Debug)]
struct QueryText {
    start: usize,
    text: Arc<str>,
    checks_members: bool,
}

impl Sources {
    /// Adds a text, and returns the offset by which its spans must be shifted.
    pub fn push(&mut self, text: &str) -> usize {
        let offset = self.end();
        self.0.push(QueryText { start: offset, text: text.into(), checks_members: false });
        offset
    }

    /// Adds all of `other`, and returns the offset by which its spans must be shifted.
    pub fn append(&mut self, other: &Self) -> usize {
        let offset = self.end();
        // Spans without a text must not come to point into the next one.
        if other.0.is_empty() {
            return self.push("");
        }
        self.0.extend(other.0.iter().map(|own| QueryText { start: own.start + offset, ..own.clone() }));
        offset
    }

    /// The text that was added first.
    pub fn first(&self) -> &str {
        self.0.first().map_or("", |first| &first.text)
    }

    /// Gives `error` the text that its first label points into. Labels in other texts are dropped.
    pub fn attach(&self, error: Error) -> Error {
        let Some(span) = error.span().filter(|_| error.position().is_none()) else { return error };
        let Some(QueryText { start, text, .. }) = self.around(span) else { return error.map_spans(|_| None) };
        let within = |span: Span| {
            let local = Span::new(span.start().checked_sub(*start)?, span.end() - start);
            (local.end() <= text.len()).then_some(local)
        };
        error.map_spans(within).with_source(text)
    }

    /// Asks for a warning wherever a path in the texts so far takes a member of a value that has
    /// none, as `size.days` does of a number. The path's value is null either way, so this belongs
    /// to the text and not to the program.
    pub fn check_members(&mut self) {
        self.0.iter_mut().for_each(|text| text.checks_members = true);
    }

    pub(crate) fn checks_members(&self, span: Span) -> bool {
        self.around(span).is_some_and(|text| text.checks_members)
    }

    fn around(&self, span: Span) -> Option<&QueryText> {
        self.0[..self.0.partition_point(|text| text.start <= span.start())].last()
    }

    /// One past the last text's end, so that an empty span at that end is still its own.
    fn end(&self) -> usize {
        self.0.last().map_or(0, |last| last.start + last.text.len() + 1)
    }
}
