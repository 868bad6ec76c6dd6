//! The records of the formats whose documents are read whole: YAML one document at a time, and TOML
//! and KDL once the text has ended.

use std::collections::VecDeque;

use polyq_ir::Result;

use crate::json::{Place, Role, Rules, Shape};
use crate::tree::{Extent, Kind, Slot};
use crate::{Format, Parsed, yaml};

pub(super) struct Documents<'r> {
    /// How much of the text is done with.
    pub(super) done: usize,
    pub(super) place: Place,
    is_last: bool,
    rules: &'r Rules,
    /// The records of the last document that are still to come.
    queue: VecDeque<(Slot, Role)>,
}

impl<'r> Documents<'r> {
    pub(super) fn new(is_last: bool, rules: &'r Rules) -> Self {
        Self { done: 0, place: Place::BetweenValues, is_last, rules, queue: VecDeque::new() }
    }

    /// Makes the next record the root of `parsed`. `None` when the text is used up, or more is needed.
    pub(super) fn next(&mut self, parsed: &mut Parsed<'_>) -> Option<Result<Role>> {
        loop {
            if let Some((record, role)) = self.queue.pop_front() {
                parsed.root = record;
                return Some(Ok(role));
            }
            if self.place == Place::Stopped {
                return None;
            }
            let read = if self.rules.reading.format.is_yaml() {
                self.read_yaml(parsed)
            } else {
                self.read_whole(parsed)
            };
            if let Err(error) = read? {
                if !self.rules.reading.keep_going {
                    self.place = Place::Stopped;
                }
                return Some(Err(error));
            }
        }
    }

    fn read_yaml(&mut self, parsed: &mut Parsed<'_>) -> Option<Result<()>> {
        let (text, start) = (parsed.source.text.as_bytes(), self.done);
        self.done =
            yaml::document_end(text, start).or((self.is_last && start < text.len()).then_some(text.len()))?;
        parsed.tree.clear();
        let read = yaml::read_document(
            &parsed.source,
            start..self.done,
            &self.rules.reading,
            &mut 0,
            &mut parsed.tree,
        );
        parsed.tree.pending.iter().for_each(|&document| self.enqueue(document, parsed));
        Some(read)
    }

    fn read_whole(&mut self, parsed: &mut Parsed<'_>) -> Option<Result<()>> {
        self.done = self.is_last.then_some(parsed.source.text.len())?;
        self.place = Place::Stopped;
        Some(parsed.fill(&self.rules.reading).map(|_| self.enqueue(parsed.root, parsed)))
    }

    fn enqueue(&mut self, document: Slot, parsed: &Parsed<'_>) {
        let is_split = matches!(self.rules.shape, Shape::List | Shape::Pages) && parsed.format != Format::Kdl;
        let list = self.rules.path.iter().try_fold(&document, |value, key| {
            parsed.tree.member(
                &parsed.source.text,
                (value.kind == Kind::Object).then_some(value.content)?,
                key,
            )
        });
        let Some(list) = list.filter(|list| is_split && list.kind == Kind::List) else {
            return self.queue.push_back((document, Role::Whole));
        };
        self.queue.extend(parsed.tree.below(list).iter().map(|&item| (item, Role::Item)));
        if self.rules.marks_ends {
            let start = document.span.range().start;
            self.queue.push_back((Slot::new(Kind::Null, Extent::default(), start..start), Role::End));
        }
    }
}
