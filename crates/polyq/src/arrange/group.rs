//! Groups of matches, each with its count and its summaries.

use std::collections::HashMap;

use super::Arranged;
use super::order::{Order, Rank, fingerprint};
use super::summary::Tally;
use crate::search::{Collector, Found, Runs};
use crate::{Data, Error, Result};

pub(crate) struct Grouper<'g>(&'g Arranged);

/// Groups by the fingerprint of their keys.
#[derive(Default)]
pub(crate) struct Groups {
    groups: HashMap<Box<[u8]>, Group>,
    /// Room for the fingerprint of the next match.
    next: Vec<u8>,
}

struct Group {
    /// As its first match has them.
    keys: Vec<(Rank, Data)>,
    /// What printing those would lose.
    warnings: Vec<Error>,
    count: u64,
    tallies: Vec<Tally>,
}

/// Up to this many keys and summaries, their values stay on the stack.
const INLINE: usize = 4;
/// How many warnings about the keys of groups are passed on.
const MOST_WARNINGS: usize = 3;

impl Groups {
    /// Adds the groups of a batch to those before it.
    pub(crate) fn merge(&mut self, later: Self) {
        for (print, later) in later.groups {
            let Some(group) = self.groups.get_mut(&print) else {
                self.groups.insert(print, later);
                continue;
            };
            group.count += later.count;
            group.tallies.iter_mut().zip(later.tallies).for_each(|(tally, later)| tally.merge(later));
        }
    }
}

impl<'g> Grouper<'g> {
    /// `None` if there is no group key and no summary.
    pub(crate) fn of(arranged: &'g Arranged) -> Option<Self> {
        (!arranged.groups.is_empty() || !arranged.summaries.is_empty()).then_some(Self(arranged))
    }

    /// An object for each group, in key order. Values that a summary could not use get a warning.
    pub(crate) fn finish(&self, groups: Groups, warnings: &mut Vec<Error>) -> Vec<Data> {
        let Arranged { keys, summaries, .. } = self.0;
        let mut groups = Vec::from_iter(groups.groups);
        if groups.is_empty() && self.0.groups.is_empty() {
            groups.push((Box::default(), self.empty_group(Vec::new())));
        }
        groups.sort_by(|(left_print, left), (right_print, right)| {
            let pairs = left.keys.iter().zip(&right.keys);
            let mut orderings = pairs.map(|(left, right)| Order::default().compare(&left.0, &right.0));
            orderings.find(|ordering| ordering.is_ne()).unwrap_or_else(|| left_print.cmp(right_print))
        });
        for (index, (_, function, key)) in summaries.iter().enumerate() {
            let unused = function.unused(groups.iter().map(|(_, group)| &group.tallies[index]));
            warnings.extend(unused.map(|warning| keys[*key].name_in(warning)));
        }
        warnings.extend(groups.iter().flat_map(|(_, group)| &group.warnings).take(MOST_WARNINGS).cloned());
        let object = |(_, group): (_, Group)| {
            let names = self.0.groups.iter().map(|(name, _)| name.clone());
            let summed =
                summaries.iter().zip(group.tallies).map(|((name, ..), tally)| (name.clone(), tally.finish()));
            let keys = names.zip(group.keys.into_iter().map(|(_, data)| data));
            Data::object(keys.chain([("count".into(), group.count.into())]).chain(summed))
        };
        groups.into_iter().map(object).collect()
    }

    fn empty_group(&self, keys: Vec<(Rank, Data)>) -> Group {
        Group {
            keys,
            warnings: Vec::new(),
            count: 0,
            tallies: self.0.summaries.iter().map(|(_, function, _)| Tally::new(*function)).collect(),
        }
    }
}

impl Collector for Grouper<'_> {
    type Part = Groups;

    fn start(&self) -> Groups {
        Groups::default()
    }

    fn add(&self, part: &mut Groups, found: &Found<'_>, runs: &mut Runs<'_, '_>) -> Result<()> {
        // The group keys come first among the keys, and then those of the summaries.
        let (group_keys, summary_keys) =
            self.0.keys[..self.0.groups.len() + self.0.summaries.len()].split_at(self.0.groups.len());
        let (mut inline, mut spilled) = ([const { None }; INLINE], Vec::new());
        let values = inline.get_mut(..group_keys.len() + summary_keys.len()).unwrap_or_else(|| {
            spilled.resize(group_keys.len() + summary_keys.len(), None);
            &mut spilled
        });
        // All are evaluated first, so that a match that fails counts nowhere.
        for (value, key) in values.iter_mut().zip(&self.0.keys) {
            *value = Some(key.of(found, runs)?);
        }
        let (group_values, summary_values) = values.split_at(group_keys.len());
        part.next.clear();
        for (key, value) in group_keys.iter().zip(group_values.iter().flatten()) {
            fingerprint(value, key.run(runs), &mut part.next);
        }
        let group = match part.groups.get_mut(&part.next[..]) {
            Some(group) => group,
            None => {
                let keys = group_keys
                    .iter()
                    .zip(group_values.iter().flatten())
                    .map(|(key, value)| (Order::default().rank(value, key.run(runs)), value.to_data()));
                let shown = group_values
                    .iter()
                    .flatten()
                    .map(|value| Found::in_place_of(found, value.clone(), Vec::new()));
                let warnings = shown.flat_map(|shown| shown.warnings()).collect();
                part.groups
                    .entry(part.next[..].into())
                    .or_insert(Group { warnings, ..self.empty_group(keys.collect()) })
            }
        };
        group.count += 1;
        for ((tally, key), value) in
            group.tallies.iter_mut().zip(summary_keys).zip(summary_values.iter().flatten())
        {
            tally.add(value, key.run(runs));
        }
        Ok(())
    }
}
