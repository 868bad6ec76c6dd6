use std::sync::Arc;

use polyq_ir::{Error, Span};

/// The texts that a program's spans point into: a query, its formulas, the queries it was
/// combined with. They lie end to end in one range of offsets.
#[doc(hidden)]
#[derive(Clone, Debug, Default)]
pub struct Sources(Vec<(usize, Arc<str>)>);

impl Sources {
    /// Adds a text, and returns the offset by which its spans must be shifted.
    pub fn push(&mut self, text: &str) -> usize {
        let offset = self.end();
        self.0.push((offset, text.into()));
        offset
    }

    /// Adds all of `other`, and returns the offset by which its spans must be shifted.
    pub fn append(&mut self, other: &Self) -> usize {
        let offset = self.end();
        // Spans without a text must not come to point into the next one.
        if other.0.is_empty() {
            return self.push("");
        }
        self.0.extend(other.0.iter().map(|(start, text)| (start + offset, text.clone())));
        offset
    }

    /// The text that was added first.
    pub fn first(&self) -> &str {
        self.0.first().map_or("", |(_, text)| text)
    }

    /// Gives `error` the text that its first label points into. Labels in other texts are dropped.
    pub fn attach(&self, error: Error) -> Error {
        let Some(span) = error.span().filter(|_| error.position().is_none()) else { return error };
        let Some((start, text)) =
            self.0[..self.0.partition_point(|(start, _)| *start <= span.start())].last()
        else {
            return error.map_spans(|_| None);
        };
        let within = |span: Span| {
            let local = Span::new(span.start().checked_sub(*start)?, span.end() - start);
            (local.end() <= text.len()).then_some(local)
        };
        error.map_spans(within).with_source(text)
    }

    /// One past the last text's end, so that an empty span at that end is still its own.
    fn end(&self) -> usize {
        self.0.last().map_or(0, |(start, text)| start + text.len() + 1)
    }
}
