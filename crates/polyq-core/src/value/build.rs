//! Lists and objects that a query builds, within the limits on their size and depth.

use std::sync::Arc;

use polyq_ir::{Data, Limits, Map, Result};

use super::{Repr, Value};
use crate::Node;
use crate::budget::{too_deep, too_large};

/// The bytes that a value counts for, apart from its text and its contents.
pub(crate) const SLOT: usize = 32;

/// The contents of a computed list or object.
pub(crate) struct Built<T> {
    pub(crate) contents: T,
    /// Its bytes. A part that is shared counts each time, as it would when printed.
    weight: usize,
    depth: usize,
}

impl<T> Built<T> {
    fn new(contents: T) -> Self {
        Self { contents, weight: 0, depth: 1 }
    }

    #[inline]
    fn count<'a, N: Node<'a>>(&mut self, value: &Value<'a, N>, key_bytes: usize) {
        self.weight = self.weight.saturating_add(SLOT + key_bytes + value.weight());
        self.depth = self.depth.max(1 + value.built_depth());
    }

    #[inline]
    fn admit<'a, N: Node<'a>>(
        &mut self,
        value: &Value<'a, N>,
        key_bytes: usize,
        limits: &Limits,
    ) -> Result<()> {
        self.count(value, key_bytes);
        if self.weight > limits.value_bytes {
            return Err(too_large(limits));
        }
        if self.depth > limits.computed_nesting() {
            return Err(too_deep(limits));
        }
        Ok(())
    }
}

pub(crate) struct ListBuilder<'a, 'l, N> {
    list: Built<Vec<Value<'a, N>>>,
    limits: &'l Limits,
}

impl<'a, 'l, N: Node<'a>> ListBuilder<'a, 'l, N> {
    pub(crate) fn new(limits: &'l Limits) -> Self {
        Self { list: Built::new(Vec::new()), limits }
    }

    #[inline]
    pub(crate) fn push(&mut self, item: Value<'a, N>) -> Result<()> {
        self.list.admit(&item, 0, self.limits)?;
        self.list.contents.push(item);
        Ok(())
    }

    pub(crate) fn finish(self) -> Value<'a, N> {
        Value(Repr::List(Arc::new(self.list)))
    }
}

/// A list of the values. Its size is not checked against any limit.
impl<'a, N: Node<'a>> FromIterator<Self> for Value<'a, N> {
    fn from_iter<I: IntoIterator<Item = Self>>(items: I) -> Self {
        let mut list = Built::new(Vec::new());
        for item in items {
            list.count(&item, 0);
            list.contents.push(item);
        }
        Self(Repr::List(Arc::new(list)))
    }
}

impl<'a, N: Node<'a>> Value<'a, N> {
    /// An object of these members. Of a repeated key the last value counts.
    pub(crate) fn object(
        members: impl IntoIterator<Item = (Arc<str>, Self)>,
        limits: &Limits,
    ) -> Result<Self> {
        let mut object = Built::new(Map::default());
        for (key, value) in members {
            object.admit(&value, key.len(), limits)?;
            object.contents.insert(key, value);
        }
        Ok(Self(Repr::Object(Arc::new(object))))
    }

    /// A copy that borrows nothing, and keeps the meanings of its parts.
    pub(crate) fn detached<'b, M: Node<'b>>(&self) -> Value<'b, M> {
        Value(match &self.0 {
            Repr::Node(_) | Repr::Str(_) | Repr::Data(_) => Repr::Data(self.to_data()),
            Repr::Field(data, origin) => Repr::Field(data.clone(), *origin),
            Repr::Special(special) => Repr::Special(special.clone()),
            Repr::List(list) => return list.contents.iter().map(Self::detached).collect(),
            Repr::Object(object) => {
                let members =
                    object.contents.members().iter().map(|(key, value)| (key.clone(), value.detached()));
                Repr::Object(Arc::new(Built {
                    contents: members.collect(),
                    weight: object.weight,
                    depth: object.depth,
                }))
            }
        })
    }

    /// A list's items.
    pub(crate) fn into_items(self) -> Vec<Self> {
        match self.0 {
            Repr::List(list) => {
                Arc::try_unwrap(list).map_or_else(|shared| shared.contents.clone(), |list| list.contents)
            }
            _ => self.items().collect(),
        }
    }

    /// The bytes that it holds beyond its slot, without what it borrows.
    #[inline]
    pub(crate) fn weight(&self) -> usize {
        match &self.0 {
            Repr::List(list) => list.weight,
            Repr::Object(object) => object.weight,
            Repr::Data(Data::String(text)) => text.len(),
            Repr::Special(special) => 4 * SLOT + special.form.as_str().map_or(0, str::len),
            Repr::Node(_) | Repr::Str(_) | Repr::Data(_) | Repr::Field(..) => 0,
        }
    }

    /// How many computed lists and objects lie within each other here.
    #[inline]
    pub(crate) fn built_depth(&self) -> usize {
        match &self.0 {
            Repr::List(list) => list.depth,
            Repr::Object(object) => object.depth,
            _ => 0,
        }
    }
}
