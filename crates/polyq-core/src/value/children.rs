//! Navigation into a value, however it is stored.

use std::hash::{Hash, Hasher};
use std::ops::Deref;
use std::sync::Arc;

use polyq_ir::Data;

use super::{Repr, Value};
use crate::Node;
use crate::budget::SCANNED_PER_STEP;

/// The key of an object's member. It dereferences to `str`.
#[derive(Clone, Debug)]
pub struct Key<'a>(Either<&'a str, Arc<str>>);

impl Deref for Key<'_> {
    type Target = str;

    #[inline]
    fn deref(&self) -> &str {
        match &self.0 {
            Either::Borrowed(key) => key,
            Either::Owned(key) => key,
        }
    }
}

impl PartialEq for Key<'_> {
    fn eq(&self, other: &Self) -> bool {
        **self == **other
    }
}

impl Eq for Key<'_> {}

impl Hash for Key<'_> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        (**self).hash(state);
    }
}

impl<'a> Key<'a> {
    pub(crate) fn into_shared(self) -> Arc<str> {
        match self.0 {
            Either::Borrowed(key) => key.into(),
            Either::Owned(key) => key,
        }
    }

    pub(crate) fn into_value<N: Node<'a>>(self) -> Value<'a, N> {
        match self.0 {
            Either::Borrowed(key) => Value::borrowed(key),
            Either::Owned(key) => Value::of(Data::String(key)),
        }
    }
}

#[derive(Clone, Debug)]
enum Either<B, O> {
    Borrowed(B),
    Owned(O),
}

impl<B: Iterator, O: Iterator<Item = B::Item>> Iterator for Either<B, O> {
    type Item = B::Item;

    #[inline]
    fn next(&mut self) -> Option<B::Item> {
        match self {
            Self::Borrowed(children) => children.next(),
            Self::Owned(children) => children.next(),
        }
    }
}

impl<'a, N: Node<'a>> Value<'a, N> {
    /// An object's member.
    #[inline]
    pub fn get(&self, key: &str) -> Option<Self> {
        match &self.0 {
            Repr::Node(node) => node.get(key).map(Self::new),
            Repr::Object(object) => object.contents.get(key).cloned(),
            _ => self.data()?.get(key).map(|member| self.part(member)),
        }
    }

    /// A list's item.
    #[inline]
    pub fn at(&self, index: usize) -> Option<Self> {
        match &self.0 {
            Repr::Node(node) => node.at(index).map(Self::new),
            Repr::List(list) => list.contents.get(index).cloned(),
            _ => self.data()?.at(index).map(|item| self.part(item)),
        }
    }

    /// A list's items. Empty for any other value.
    #[inline]
    pub fn items(&self) -> impl Iterator<Item = Self> + use<'a, N> {
        if let Repr::Node(node) = self.0 {
            return Either::Borrowed(node.items().map(Self::new));
        }
        let list = self.clone();
        Either::Owned((0..usize::MAX).map_while(move |index| list.at(index)))
    }

    /// An object's members, in order. Empty for any other value.
    pub fn members(&self) -> impl Iterator<Item = (Key<'a>, Self)> + use<'a, N> {
        if let Repr::Node(node) = self.0 {
            return Either::Borrowed(
                node.members().map(|(key, value)| (Key(Either::Borrowed(key)), Self::new(value))),
            );
        }
        let object = self.clone();
        Either::Owned((0..usize::MAX).map_while(move |index| {
            let (key, value) = match (&object.0, object.data()) {
                (Repr::Object(built), _) => built.contents.members().get(index).cloned()?,
                (_, Some(Data::Object(map))) => {
                    map.members().get(index).map(|(key, value)| (key.clone(), object.part(value)))?
                }
                _ => return None,
            };
            Some((Key(Either::Owned(key)), value))
        }))
    }

    /// How many items or members it has.
    pub(crate) fn size(&self) -> usize {
        match &self.0 {
            Repr::Node(node) => node.size(),
            Repr::List(list) => list.contents.len(),
            Repr::Object(object) => object.contents.members().len(),
            _ => self.data().map_or(0, Node::size),
        }
    }

    /// The extra steps to charge for a lookup in it, where that is a scan.
    #[inline]
    pub(crate) fn scan_cost(&self) -> usize {
        self.as_node().map_or(0, |node| node.scan_cost() / SCANNED_PER_STEP)
    }

    /// Its JSON form, if that is stored whole.
    #[inline]
    pub(crate) fn data(&self) -> Option<&Data> {
        match &self.0 {
            Repr::Data(data) | Repr::Field(data, _) => Some(data),
            Repr::Special(special) => Some(&special.form),
            _ => None,
        }
    }

    /// A part of its data, which comes from the same note.
    #[inline]
    fn part(&self, part: &Data) -> Self {
        match self.0 {
            Repr::Field(_, origin) => Self(Repr::Field(part.clone(), origin)),
            _ => Self::of(part.clone()),
        }
    }
}
