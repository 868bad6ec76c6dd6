//! An arrangement whose keys have been parsed for one query.

use std::collections::HashSet;
use std::sync::Arc;

use polyq_ir::text::shortened;

use super::{Arrangement, Key, KeySource, Order, Summary};
use crate::{Code, Data, Dialect, Error, Options, Query, Result};

/// Keys are named by their place in `keys`.
#[derive(Debug, Default)]
pub(crate) struct Arranged {
    pub(super) keys: Vec<Key>,
    pub(super) groups: Vec<(Arc<str>, usize)>,
    pub(super) summaries: Vec<(Arc<str>, Summary, usize)>,
    pub(super) sort: Vec<(usize, Order)>,
    pub(super) columns: Vec<(Arc<str>, usize)>,
    pub(super) pick: Option<usize>,
    page: Page,
}

/// Counts results through an offset and a limit.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Page {
    to_skip: u64,
    to_give: Option<u64>,
}

impl Page {
    pub(crate) fn admits_next(&mut self) -> bool {
        if self.to_skip > 0 {
            self.to_skip -= 1;
            return false;
        }
        self.to_give = self.to_give.map(|left| left.saturating_sub(1));
        true
    }

    pub(crate) fn is_full(self) -> bool {
        self.to_give == Some(0)
    }

    /// How many results come before its end.
    pub(super) fn end(self) -> Option<usize> {
        usize::try_from(self.to_skip.checked_add(self.to_give?)?).ok()
    }
}

impl Arranged {
    pub(crate) fn new(query: &Query, arrangement: &Arrangement) -> Result<Self> {
        let Arrangement { groups, summaries, sort, offset, limit, columns, pick } = arrangement;
        let dialect = query.dialect().filter(|dialect| *dialect == Dialect::Bases).unwrap_or(Dialect::Expr);
        let mut keys =
            Keys { keys: Vec::new(), dialect, options: query.options_for_matches(), members: Vec::new() };
        let groups = try_map(groups, |(name, key)| Ok((name[..].into(), keys.add(key, "group key")?)))?;
        let summaries = try_map(summaries, |(name, function, key)| {
            Ok((name[..].into(), *function, keys.add(key, "summary's key")?))
        })?;
        if !groups.is_empty() || !summaries.is_empty() {
            let names = groups.iter().map(|(name, _)| name).chain(summaries.iter().map(|(name, ..)| name));
            keys.now_on(names.cloned().chain([Arc::from("count")]).collect())?;
        }
        let sort = try_map(sort, |(key, order)| {
            let is_named = |name: &String| matches!(key, KeySource::Text(text) if text.trim() == name);
            let key = columns.iter().find(|(name, _)| is_named(name)).map_or(key, |(_, own)| own);
            Ok((keys.add(key, "sort key")?, *order))
        })?;
        let columns = try_map(columns, |(name, key)| Ok((name[..].into(), keys.add(key, "column")?)))?;
        if !columns.is_empty() {
            keys.now_on(columns.iter().map(|(name, _)| Arc::clone(name)).collect())?;
        }
        (keys.dialect, keys.members) = (Dialect::JmesPath, Vec::new());
        let pick = pick.clone().map(|text| keys.add(&KeySource::Text(text), "pick")).transpose()?;
        pick.into_iter().for_each(|pick| keys.keys[pick].is_pick = true);
        let page = Page { to_skip: *offset, to_give: *limit };
        Ok(Self { keys: keys.keys, groups, summaries, sort, columns, pick, page })
    }

    pub(crate) fn keys(&self) -> &[Key] {
        &self.keys
    }

    /// The keys that run on the matches themselves, and not on groups or columns.
    pub(crate) fn keys_on_matches(&self) -> impl Iterator<Item = &Query> {
        let count = match self.groups.len() + self.summaries.len() {
            0 if self.columns.is_empty() => self.keys.len(),
            0 => self.sort.len() + self.columns.len(),
            count => count,
        };
        self.keys[..count].iter().map(|key| &key.query)
    }

    pub(crate) fn needs_pointers(&self) -> bool {
        self.keys.iter().any(Key::needs_pointers)
    }

    pub(crate) fn page(&self) -> Page {
        self.page
    }
}

fn try_map<I, T>(items: &[I], convert: impl FnMut(&I) -> Result<T>) -> Result<Vec<T>> {
    items.iter().map(convert).collect()
}

/// Parses keys for whatever they run on.
struct Keys {
    keys: Vec<Key>,
    dialect: Dialect,
    options: Options,
    /// The members of the objects that they run on, if the arrangement made those.
    members: Vec<Arc<str>>,
}

impl Keys {
    fn add(&mut self, source: &KeySource, role: &str) -> Result<usize> {
        let lane = self.keys.len();
        let key = Key::new(source, role, lane, self.dialect, &self.options);
        self.keys.push(match source {
            // A member may be called `user.plan` or `sum(took)`, which as an expression means something else.
            KeySource::Text(text) if self.members.iter().any(|name| **name == *text.trim()) => {
                let member = KeySource::Text(format!("note[{}]", Data::from(text.trim())));
                Key::new(&member, role, lane, Dialect::Expr, &self.options)?
            }
            _ => key?,
        });
        Ok(lane)
    }

    /// Later keys run on objects with these members, which the schema does not describe.
    fn now_on(&mut self, members: Vec<Arc<str>>) -> Result<()> {
        let mut seen = HashSet::new();
        if let Some(name) = members.iter().find(|name| !seen.insert(*name)) {
            return Err(Error::new(
                Code::InvalidValue,
                format!("two members would be called `{}`", shortened(name)),
            )
            .with_help(if **name == *"count" {
                "a group has its own `count`; choose another name"
            } else {
                "write `NAME = KEY` to give one of them another name"
            }));
        }
        (self.options, self.members) = (self.options.for_computed_values(), members);
        Ok(())
    }
}
