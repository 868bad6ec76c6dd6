//! Dropping the items that equal an earlier one. `==` alone decides that; hashes only say which items
//! need comparing.

use std::collections::HashMap;
use std::hash::{BuildHasher, RandomState};
use std::ops::ControlFlow;

use polyq_ir::Result;

use super::{Args, Outcome};
use crate::eval::{Comparing, Evaluator};
use crate::value::Event;
use crate::{Node, Value, View};

/// When two links are the same item.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Links {
    ByFile,
    AsWritten,
}

pub(super) fn unique<'a, N: Node<'a>>(args: &mut Args<'_, '_, '_, 'a, N>, links: Links) -> Outcome<'a, N> {
    let list = args.list()?;
    let hasher = Fingerprints {
        state: RandomState::new(),
        has_computed_links: has_computed_link(args.evaluator, list)?,
    };
    let (mut kept, mut seen) = (Vec::new(), HashMap::<u64, Vec<Value<'a, N>>>::new());
    for item in list.items() {
        let alike = seen.entry(hasher.of(args.evaluator, &item)?).or_default();
        let mut is_repeated = false;
        for earlier in alike.iter() {
            let is_other_text =
                links == Links::AsWritten && item.spells_wikilink() && earlier.as_str() != item.as_str();
            is_repeated = args.evaluator.equal(earlier, &item, Comparing::LINKS)? && !is_other_text;
            if is_repeated {
                break;
            }
        }
        // A computed date or link equals strings that differ from each other, so the first is
        // remembered even if it is dropped.
        if !is_repeated
            || (item.meaning().is_some() && alike.iter().all(|earlier| earlier.meaning().is_none()))
        {
            alike.push(item.clone());
        }
        kept.extend((!is_repeated).then_some(item));
    }
    Ok(args.evaluator.list_of(kept)?)
}

fn has_computed_link<'a, N: Node<'a>>(
    evaluator: &mut Evaluator<'_, '_, 'a, N>,
    list: &Value<'a, N>,
) -> Result<bool> {
    if list.built_depth() == 0 {
        return Ok(false);
    }
    let found = list.walk(|event| match (evaluator.spend(1), event) {
        (Err(error), _) => ControlFlow::Break(Err(error)),
        (_, Event::Enter(_, part)) if part.is_link() => ControlFlow::Break(Ok(true)),
        _ => ControlFlow::Continue(()),
    });
    found.break_value().unwrap_or(Ok(false))
}

/// Makes numbers that equal values share.
struct Fingerprints {
    state: RandomState,
    /// A string `[text](path)` is a link only when it is compared with a computed one.
    has_computed_links: bool,
}

impl Fingerprints {
    /// The sum of the hashes of the value's parts and their places, as order does not count in an object.
    fn of<'a, N: Node<'a>>(
        &self,
        evaluator: &mut Evaluator<'_, '_, 'a, N>,
        value: &Value<'a, N>,
    ) -> Result<u64> {
        if value.is_link() {
            return self.of_part(evaluator, value, 0).map(|own| self.state.hash_one((0_u64, own)));
        }
        // For each open list or object: the hash of its place, and how many children it has had. A note
        // equals a link to it, so its members have no place.
        let (mut sum, mut open) = (0_u64, Vec::<Option<(u64, usize)>>::new());
        let walked = value.walk(|event| {
            let Event::Enter(key, part) = event else {
                open.pop();
                return ControlFlow::Continue(());
            };
            let place = open.last_mut().map_or(Some(0), |parent| {
                let (above, count) = parent.as_mut()?;
                *count += 1;
                Some(self.state.hash_one((*above, key.as_deref().ok_or(*count))))
            });
            if !part.view().is_scalar() {
                open.push(place.filter(|_| !part.is_link()).map(|place| (place, 0)));
            }
            let own = self.of_part(evaluator, part, key.map_or(0, |key| key.len()));
            own.map(|own| sum = sum.wrapping_add(place.map_or(0, |place| self.state.hash_one((place, own)))))
                .map_or_else(ControlFlow::Break, ControlFlow::Continue)
        });
        walked.break_value().map_or(Ok(sum), Err)
    }

    fn of_part<'a, N: Node<'a>>(
        &self,
        evaluator: &mut Evaluator<'_, '_, 'a, N>,
        part: &Value<'a, N>,
        key_bytes: usize,
    ) -> Result<u64> {
        evaluator.spend(6)?;
        evaluator.scan(2 * (key_bytes + part.text_len()))?;
        let is_link = part.is_link()
            || part.spells_wikilink()
            || (self.has_computed_links && part.spells_markdown_link());
        Ok(match part.view() {
            _ if is_link => self.state.hash_one(evaluator.target(part)?),
            View::String(_) if let Some(time) = evaluator.since_epoch(part) => self.state.hash_one(time),
            // Any string may equal a tag in another case.
            View::String(_) => self.state.hash_one(part.folded_tag()),
            View::Number(number) => self.state.hash_one(number.as_i128().ok_or(number.as_f64().to_bits())),
            View::Bool(value) => self.state.hash_one(value),
            View::Null | View::List | View::Object => 1,
        })
    }
}
