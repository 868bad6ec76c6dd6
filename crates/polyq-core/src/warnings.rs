use std::collections::BTreeMap;

use polyq_ir::{Code, Error, Span};

use crate::Sources;

/// The first warning of each kind at each place in the query, and how often it came.
#[derive(Clone, Debug, Default)]
pub(crate) struct Warnings(BTreeMap<(Span, &'static str), (Error, u64)>);

impl Warnings {
    pub(crate) fn add(&mut self, code: Code, span: Span, describe: impl FnOnce() -> Error) {
        self.0.entry((span, code.name())).or_insert_with(|| (describe().into_warning(), 0)).1 += 1;
    }

    pub(crate) fn merge(&mut self, other: Self) {
        for (key, (warning, count)) in other.0 {
            self.0.entry(key).or_insert((warning, 0)).1 += count;
        }
    }

    pub(crate) fn summed_up(&self, sources: &Sources) -> Vec<Error> {
        let sum_up = |(warning, count): &(Error, u64)| match count {
            1 => warning.clone(),
            _ => warning.clone().with_message(format!("{} ({count} times)", warning.message())),
        };
        self.0.values().map(|entry| sources.attach(sum_up(entry))).collect()
    }
}
