use std::fmt;

use kdl::KdlNode;
use polyq_core::{Document, KdlRef, Node, View};
use polyq_ir::{Number, Position};

use crate::source::Source;
use crate::tree::{Kind, Slot};
use crate::{Format, Parsed};

/// A value in a [`Parsed`] document of any format.
#[derive(Clone, Copy)]
pub struct Handle<'a> {
    document: &'a Parsed<'a>,
    target: Target<'a>,
}

#[derive(Clone, Copy, Debug)]
enum Target<'a> {
    Slot(&'a Slot),
    Kdl(KdlRef<'a>),
}

impl<'a> Document<'a> for &'a Parsed<'_> {
    type Node = Handle<'a>;

    #[inline]
    fn root(self) -> Handle<'a> {
        let target = self.kdl.as_deref().map_or(Target::Slot(&self.root), |kdl| Target::Kdl(kdl.root()));
        Handle { document: self, target }
    }
}

impl<'a> Handle<'a> {
    /// The line that it starts on, from 1.
    pub fn line(self) -> usize {
        self.document.source.line(match self.target {
            Target::Slot(slot) => slot.span.range().start,
            Target::Kdl(kdl) => kdl.offset(),
        })
    }

    /// The KDL node, if it is one, read as a value or as an element.
    pub fn kdl_node(self) -> Option<&'a KdlNode> {
        self.kdl()?.as_node()
    }

    /// The handle into the KDL document, if it is in one.
    #[inline]
    pub fn kdl(self) -> Option<KdlRef<'a>> {
        if let Target::Kdl(kdl) = self.target { Some(kdl) } else { None }
    }

    /// Its text as it was written, if that was JSON. The list that a stream reads as has none.
    pub fn json_text(self) -> Option<&'a str> {
        let is_json = matches!(self.document.format, Format::Json | Format::JsonLines);
        let Target::Slot(slot) = self.target else { return None };
        self.document.source.text.get(slot.span.range()).filter(|text| is_json && !text.is_empty())
    }

    /// A document of its own with all of its JSON text, of which a [`Chunk`](crate::Chunk) may have
    /// built only parts. It is null if there is no such text.
    #[doc(hidden)]
    pub fn completed(self) -> Parsed<'static> {
        let text = self.json_text().unwrap_or_default().to_owned();
        let origin = Position { line: self.line(), ..Position::START };
        let mut whole = Parsed::empty(Source::new(text.into(), origin), Format::Json);
        whole.root = whole.reread(0);
        whole
    }

    /// Tells one list or object from another, and is the same for a YAML alias and its anchor.
    pub(crate) fn first_child_address(self) -> Option<usize> {
        let first = self.slots(Kind::List).first().or(self.slots(Kind::Object).first())?;
        Some(std::ptr::from_ref(first).addr())
    }

    #[inline]
    fn to_slot(self, slot: &'a Slot) -> Self {
        Self { target: Target::Slot(slot), ..self }
    }

    #[inline]
    fn to_kdl(self, kdl: KdlRef<'a>) -> Self {
        Self { target: Target::Kdl(kdl), ..self }
    }

    #[inline]
    fn slots(self, kind: Kind) -> &'a [Slot] {
        if let Target::Slot(slot) = self.target { self.document.tree.children(slot, kind) } else { &[] }
    }

    #[inline]
    fn slot_items(self) -> impl Iterator<Item = Self> {
        self.slots(Kind::List).iter().map(move |item| self.to_slot(item))
    }

    #[inline]
    fn slot_members(self) -> impl Iterator<Item = (&'a str, Self)> {
        self.slots(Kind::Object)
            .iter()
            .map(move |member| (self.document.text(member.key), self.to_slot(member)))
    }

    /// What `of_kdl` lists if this is KDL, and otherwise `of_slot`.
    #[inline]
    fn either<S, K>(self, of_slot: S, of_kdl: impl FnOnce(KdlRef<'a>) -> K) -> Either<S, K> {
        self.kdl().map_or(Either::Slots(of_slot), |kdl| Either::Kdl(of_kdl(kdl)))
    }
}

impl<'a> Node<'a> for Handle<'a> {
    #[inline(always)]
    fn view(self) -> View<'a> {
        let slot = match self.target {
            Target::Slot(slot) => slot,
            Target::Kdl(kdl) => return kdl.view(),
        };
        match slot.kind {
            Kind::Null => View::Null,
            Kind::False => View::Bool(false),
            Kind::True => View::Bool(true),
            Kind::Number => {
                let text = self.document.text(slot.content);
                View::Number(Number::parse(text).unwrap_or_else(|| text.parse().unwrap_or(f64::NAN).into()))
            }
            Kind::String => View::String(self.document.text(slot.content)),
            Kind::List => View::List,
            Kind::Object => View::Object,
        }
    }

    #[inline]
    fn items(self) -> impl Iterator<Item = Self> {
        self.either(self.slot_items(), |kdl| kdl.items().map(move |item| self.to_kdl(item)))
    }

    #[inline]
    fn members(self) -> impl Iterator<Item = (&'a str, Self)> {
        self.either(self.slot_members(), |kdl| {
            kdl.members().map(move |(key, value)| (key, self.to_kdl(value)))
        })
    }

    #[inline(always)]
    fn get(self, key: &str) -> Option<Self> {
        let Parsed { tree, source, .. } = self.document;
        match self.target {
            Target::Slot(slot) => tree.member(&source.text, slot, key).map(|member| self.to_slot(member)),
            Target::Kdl(kdl) => kdl.get(key).map(|member| self.to_kdl(member)),
        }
    }

    #[inline]
    fn at(self, index: usize) -> Option<Self> {
        match self.target {
            Target::Slot(_) => self.slots(Kind::List).get(index).map(|item| self.to_slot(item)),
            Target::Kdl(kdl) => kdl.at(index).map(|item| self.to_kdl(item)),
        }
    }

    fn size(self) -> usize {
        self.kdl().map_or(self.slots(Kind::List).len() + self.slots(Kind::Object).len(), Node::size)
    }

    #[inline]
    fn scan_cost(self) -> usize {
        match self.target {
            // Each look at a number reads all its digits.
            Target::Slot(slot) if slot.kind == Kind::Number => slot.content.range().len(),
            Target::Slot(_) => 0,
            Target::Kdl(kdl) => kdl.scan_cost(),
        }
    }

    fn records(self) -> impl Iterator<Item = Self> {
        let records = self.slot_items().chain((self.view() != View::List).then_some(self));
        self.either(records, |kdl| kdl.records().map(move |record| self.to_kdl(record)))
    }

    #[inline]
    fn elements(self) -> impl Iterator<Item = (&'a str, Self)> {
        let elements = self.slot_members().chain(self.slot_items().map(|item| ("-", item)));
        self.either(elements, |kdl| kdl.elements().map(move |(name, element)| (name, self.to_kdl(element))))
    }

    #[inline]
    fn values(self) -> impl Iterator<Item = Self> {
        let values = std::iter::once(self).chain(self.slot_items()).filter(|value| value.view().is_scalar());
        self.either(values, |kdl| kdl.values().map(move |value| self.to_kdl(value)))
    }

    fn properties(self) -> impl Iterator<Item = Self> {
        let scalars = self.slot_members().map(|(_, value)| value).filter(|value| value.view().is_scalar());
        self.either(scalars, |kdl| kdl.properties().map(move |value| self.to_kdl(value)))
    }

    #[inline]
    fn property(self, name: &str) -> Option<Self> {
        match self.target {
            Target::Slot(_) => self.get(name).filter(|value| value.view().is_scalar()),
            Target::Kdl(kdl) => kdl.property(name).map(|value| self.to_kdl(value)),
        }
    }

    #[inline]
    fn annotation(self) -> Option<&'a str> {
        self.kdl()?.annotation()
    }
}

impl fmt::Debug for Handle<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:?} on line {}", self.view(), self.line())
    }
}

enum Either<S, K> {
    Slots(S),
    Kdl(K),
}

impl<S: Iterator, K: Iterator<Item = S::Item>> Iterator for Either<S, K> {
    type Item = S::Item;

    #[inline]
    fn next(&mut self) -> Option<S::Item> {
        match self {
            Self::Slots(slots) => slots.next(),
            Self::Kdl(kdl) => kdl.next(),
        }
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        match self {
            Self::Slots(slots) => slots.size_hint(),
            Self::Kdl(kdl) => kdl.size_hint(),
        }
    }
}
