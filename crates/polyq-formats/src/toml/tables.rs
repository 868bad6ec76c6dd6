//! TOML's tables, which stay open to later headers and dotted keys, and the rules on who may
//! add to which.

use std::borrow::Cow;
use std::collections::HashMap;
use std::ops::Range;

use polyq_ir::text::shortened;
use polyq_ir::{Error, Result};

use crate::source::{invalid, too_deep};
use crate::tree::{Kind, Slot, Tree};

/// One part of a dotted key.
pub(super) struct Key<'t> {
    pub(super) name: Cow<'t, str>,
    pub(super) span: Range<usize>,
}

/// The values so far, each known by its index.
pub(super) struct Tables<'t> {
    values: Vec<Value<'t>>,
    members: HashMap<(usize, Cow<'t, str>), usize>,
    nesting: usize,
}

struct Value<'t> {
    made: Made,
    slot: Slot,
    key: Cow<'t, str>,
    children: Vec<usize>,
    /// How many lists and tables it lies within.
    depth: usize,
}

/// How a value came to be, which decides what may add to it.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Made {
    /// The `a` of `[a.b]`, which may yet get a header of its own.
    Implied,
    Header,
    /// The list that `[[a]]` adds to.
    Headers,
    /// The `a` of `a.b = 1`.
    Dotted,
    /// A value after `=`, which nothing may add to.
    Inline,
}

impl<'t> Tables<'t> {
    pub(super) const ROOT: usize = 0;

    pub(super) fn new(nesting: usize) -> Result<Self> {
        let slot = container(Kind::Object, 0);
        let root = Value { made: Made::Header, slot, key: "".into(), children: Vec::new(), depth: 0 };
        let tables = Self { values: vec![root], members: HashMap::new(), nesting };
        if nesting == 0 { Err(too_deep(0, 0)) } else { Ok(tables) }
    }

    /// The table that `[keys]` opens, or with `is_list` the one that `[[keys]]` adds.
    pub(super) fn header(&mut self, keys: &[Key<'t>], is_list: bool) -> Result<usize> {
        let Some((last, path)) = keys.split_last() else { return Ok(Self::ROOT) };
        let parent = self.descend(Self::ROOT, path, Made::Implied)?;
        let table = container(Kind::Object, last.span.start);
        match (self.member(parent, last), is_list) {
            (None, false) => self.add(parent, Some(last), Made::Header, table),
            (Some((implied, Made::Implied)), false) => {
                self.values[implied].made = Made::Header;
                Ok(implied)
            }
            (None, true) => {
                let list =
                    self.add(parent, Some(last), Made::Headers, container(Kind::List, last.span.start))?;
                self.add(list, None, Made::Header, table)
            }
            (Some((list, Made::Headers)), true) => self.add(list, None, Made::Header, table),
            (Some(_), _) => Err(defined_twice(last)),
        }
    }

    /// Adds `keys = scalar` to a table, or with no keys the scalar to a list.
    pub(super) fn add_scalar(&mut self, parent: usize, keys: &[Key<'t>], scalar: Slot) -> Result<()> {
        self.assign(parent, keys, scalar).map(drop)
    }

    /// As [`Self::add_scalar`], for a list or inline table whose contents follow.
    pub(super) fn add_inline(
        &mut self,
        parent: usize,
        keys: &[Key<'t>],
        kind: Kind,
        at: usize,
    ) -> Result<usize> {
        self.assign(parent, keys, container(kind, at))
    }

    pub(super) fn into_slot(self, text: &str, tree: &mut Tree) -> Slot {
        self.build(&self.values[Self::ROOT], text, tree)
    }

    fn assign(&mut self, parent: usize, keys: &[Key<'t>], slot: Slot) -> Result<usize> {
        let Some((last, path)) = keys.split_last() else {
            return self.add(parent, None, Made::Inline, slot);
        };
        let parent = self.descend(parent, path, Made::Dotted)?;
        match self.member(parent, last) {
            Some(_) => Err(defined_twice(last)),
            None => self.add(parent, Some(last), Made::Inline, slot),
        }
    }

    /// Follows the leading parts of a header or dotted key, and makes the tables that are missing.
    fn descend(&mut self, from: usize, path: &[Key<'t>], made: Made) -> Result<usize> {
        path.iter().try_fold(from, |table, key| match (self.member(table, key), made) {
            (None, _) => self.add(table, Some(key), made, container(Kind::Object, key.span.start)),
            (Some((list, Made::Headers)), Made::Implied) => {
                Ok(self.values[list].children.last().copied().unwrap_or(list))
            }
            (Some((implied, Made::Implied)), Made::Dotted) => {
                // The dotted key defines it, so it can no longer get a header.
                self.values[implied].made = Made::Dotted;
                Ok(implied)
            }
            (Some((next, Made::Dotted)), _) | (Some((next, Made::Header | Made::Implied)), Made::Implied) => {
                Ok(next)
            }
            (Some(_), _) => Err(defined_twice(key)),
        })
    }

    fn member(&self, table: usize, key: &Key<'t>) -> Option<(usize, Made)> {
        self.members.get(&(table, key.name.clone())).map(|&member| (member, self.values[member].made))
    }

    fn add(&mut self, parent: usize, key: Option<&Key<'t>>, made: Made, slot: Slot) -> Result<usize> {
        let (index, depth) = (self.values.len(), self.values[parent].depth + 1);
        if depth >= self.nesting && matches!(slot.kind, Kind::List | Kind::Object) {
            return Err(too_deep(self.nesting, slot.span.range().start));
        }
        self.members.extend(key.map(|key| ((parent, key.name.clone()), index)));
        self.values[parent].children.push(index);
        let key = key.map(|key| key.name.clone()).unwrap_or_default();
        self.values.push(Value { made, slot, key, children: Vec::new(), depth });
        Ok(index)
    }

    fn build(&self, value: &Value<'t>, text: &str, tree: &mut Tree) -> Slot {
        let first = tree.pending.len();
        for &child in &value.children {
            let child = self.build(&self.values[child], text, tree);
            tree.pending.push(child);
        }
        let mut slot = match value.slot.kind {
            Kind::List => tree.close_list(first, value.slot.span.range()),
            Kind::Object => tree.close_object(text, first, value.slot.span.range()),
            _ => value.slot,
        };
        slot.key = tree.keep(text, &value.key);
        slot
    }
}

fn container(kind: Kind, at: usize) -> Slot {
    Slot::new(kind, Default::default(), at..at)
}

fn defined_twice(key: &Key<'_>) -> Error {
    invalid(format!("invalid TOML: duplicate key `{}`", shortened(&key.name)), key.span.clone())
        .with_help("a key or table is defined once, in one place; for a list of tables, write `[[name]]`")
}
