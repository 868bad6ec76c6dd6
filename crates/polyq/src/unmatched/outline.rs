//! The field names of some records, from which to suggest another for one that is missing.

use std::collections::{BTreeMap, VecDeque};

use super::probes::Reach;
use crate::{Node, Value};

/// How much of one record is outlined: levels, members of an object, items of a list, and values.
const DEPTH: usize = 8;
const MEMBERS: usize = 256;
const ITEMS: usize = 16;
const VALUES: usize = 2048;

/// The keys of objects and what lies below each, with all the items of lists laid over each other.
#[derive(Debug, Default)]
pub(crate) struct Outline {
    pub(super) members: BTreeMap<String, Outline>,
    pub(super) items: Option<Box<Outline>>,
}

impl Outline {
    pub(crate) fn add<'a, N: Node<'a>>(&mut self, record: Value<'a, N>) {
        self.add_within(&record, DEPTH, &mut { VALUES });
    }

    fn add_within<'a, N: Node<'a>>(&mut self, value: &Value<'a, N>, depth: usize, values: &mut usize) {
        let (Some(depth), Some(left)) = (depth.checked_sub(1), values.checked_sub(1)) else { return };
        *values = left;
        for (key, member) in value.members().take(MEMBERS) {
            self.members.entry(key.to_string()).or_default().add_within(&member, depth, values);
        }
        for item in value.items().take(ITEMS) {
            self.items.get_or_insert_default().add_within(&item, depth, values);
        }
    }

    /// The outline of the items of the list at these keys.
    #[cfg(feature = "formats")]
    pub(super) fn items_at(&mut self, keys: &[String]) -> &mut Self {
        let keys = keys.iter().take(DEPTH);
        keys.fold(self, |outline, key| outline.members.entry(key.clone()).or_default())
            .items
            .get_or_insert_default()
    }

    #[cfg(feature = "formats")]
    pub(super) fn merge(&mut self, other: Self) {
        other
            .members
            .into_iter()
            .for_each(|(key, member)| self.members.entry(key).or_default().merge(member));
        other.items.into_iter().for_each(|items| self.items.get_or_insert_default().merge(*items));
    }

    /// What `path` leads to.
    pub(super) fn at(&self, path: &[Reach]) -> Vec<&Self> {
        path.iter().fold(vec![self], |outlines, reach| {
            let onward = outlines.into_iter().flat_map(|outline| match reach {
                Reach::Key(key) => Vec::from_iter(outline.members.get(key)),
                Reach::Items => Vec::from_iter(outline.items.as_deref()),
                Reach::ItemsOrSelf => [outline].into_iter().chain(outline.items.as_deref()).collect(),
                Reach::MemberValues => outline.members.values().collect(),
                _ => outline.descendants().map(|(_, below)| below).collect(),
            });
            onward.collect()
        })
    }

    /// Itself and all that lies below it, the nearest first, each with the way there.
    pub(super) fn descendants(&self) -> impl Iterator<Item = (Vec<Reach>, &Self)> {
        let mut pending = VecDeque::from([(Vec::new(), self)]);
        std::iter::from_fn(move || {
            let (path, outline) = pending.pop_front()?;
            let members = outline.members.iter().map(|(key, member)| (Reach::Key(key.clone()), member));
            let children =
                outline.items.as_deref().map(|items| (Reach::Items, items)).into_iter().chain(members);
            pending.extend(children.map(|(reach, child)| ([&path[..], &[reach]].concat(), child)));
            Some((path, outline))
        })
    }
}
