//! How a query navigates a document.

use polyq_core::{Node, View};
use polyq_ir::Number;

use super::Handle;
use crate::tree::{Aspect, Extent, Form, Kind, Part, Slot};

/// The members of a KDL node that is read as an element.
const ELEMENT: &[(&str, Part)] = &[
    ("name", Part::Name),
    ("tag", Part::Tag),
    ("values", Part::Arguments),
    ("props", Part::Properties),
    ("children", Part::Children),
];

impl<'a> Handle<'a> {
    /// Whether it is what its slot holds, as nearly every handle is.
    #[inline(always)]
    fn is_plain(self) -> bool {
        self.aspect == Aspect::default()
    }

    #[inline(always)]
    fn is_kdl(self) -> bool {
        self.document.kdl.is_some() && self.aspect.wraps == 0
    }

    /// The one item of a list that [`Handle::alone`] made.
    #[inline]
    fn wrapped(mut self) -> Option<Self> {
        self.aspect.wraps = self.aspect.wraps.checked_sub(1)?;
        Some(self)
    }

    #[inline]
    fn part(self) -> Option<Part> {
        (self.aspect.wraps == 0).then_some(self.aspect.part)
    }

    #[inline]
    fn slots(self, extent: Extent) -> &'a [Slot] {
        self.document.tree.slots(extent)
    }

    /// The slots of its items, and the part of them that they read as.
    #[inline]
    fn item_slots(self) -> (&'a [Slot], Part) {
        match self.part() {
            Some(Part::Value) => (self.document.tree.children(self.slot, Kind::List), Part::Value),
            Some(Part::Arguments) => (self.slots(self.details().arguments), Part::Value),
            Some(Part::Children) => (self.slots(self.details().children), Part::Element),
            _ => (&[], Part::Value),
        }
    }

    #[inline]
    fn member_slots(self) -> &'a [Slot] {
        match self.part() {
            Some(Part::Value) => self.document.tree.children(self.slot, Kind::Object),
            Some(Part::Properties) => self.slots(self.details().properties),
            _ => &[],
        }
    }

    #[inline]
    fn element_parts(self) -> &'static [(&'static str, Part)] {
        if self.part() == Some(Part::Element) { ELEMENT } else { &[] }
    }

    #[inline]
    fn kdl_property(self, name: &str) -> Option<Self> {
        let properties = self.details().properties;
        self.document.tree.member(&self.document.source.text, properties, name).map(|slot| self.to(slot))
    }

    #[inline(never)]
    fn view_of_part(self) -> View<'a> {
        match self.part() {
            Some(Part::Name) => View::String(self.document.text(self.slot.key)),
            Some(Part::Tag) => self.as_part(Part::Value).annotation().map_or(View::Null, View::String),
            Some(Part::Element | Part::Properties) => View::Object,
            _ => View::List,
        }
    }

    #[inline(never)]
    fn get_of_part(self, key: &str) -> Option<Self> {
        if self.part() == Some(Part::Properties) {
            return self.kdl_property(key);
        }
        self.element_parts().iter().find(|(name, _)| *name == key).map(|&(_, part)| self.as_part(part))
    }
}

impl<'a> Node<'a> for Handle<'a> {
    #[inline(always)]
    fn view(self) -> View<'a> {
        if !self.is_plain() {
            return self.view_of_part();
        }
        match self.slot.kind {
            Kind::Null => View::Null,
            Kind::False => View::Bool(false),
            Kind::True => View::Bool(true),
            Kind::Number => {
                let text = self.document.text(self.slot.content);
                View::Number(Number::parse(text).unwrap_or_else(|| text.parse().unwrap_or(f64::NAN).into()))
            }
            Kind::String => View::String(self.document.text(self.slot.content)),
            Kind::List => View::List,
            Kind::Object => View::Object,
        }
    }

    #[inline]
    fn items(self) -> impl Iterator<Item = Self> {
        let (slots, part) = self.item_slots();
        slots.iter().map(move |item| self.to(item).as_part(part)).chain(self.wrapped())
    }

    #[inline]
    fn members(self) -> impl Iterator<Item = (&'a str, Self)> {
        let members =
            self.member_slots().iter().map(move |member| (self.document.text(member.key), self.to(member)));
        members.chain(self.element_parts().iter().map(move |&(name, part)| (name, self.as_part(part))))
    }

    #[inline(always)]
    fn get(self, key: &str) -> Option<Self> {
        if !self.is_plain() {
            return self.get_of_part(key);
        }
        let members = (self.slot.kind == Kind::Object).then_some(self.slot.content)?;
        self.document.tree.member(&self.document.source.text, members, key).map(|member| self.to(member))
    }

    #[inline]
    fn at(self, index: usize) -> Option<Self> {
        let (slots, part) = self.item_slots();
        slots.get(index).map(|item| self.to(item).as_part(part)).or(self.wrapped().filter(|_| index == 0))
    }

    fn size(self) -> usize {
        let others = self.element_parts().len() + usize::from(self.aspect.wraps > 0);
        self.item_slots().0.len() + self.member_slots().len() + others
    }

    #[inline]
    fn scan_cost(self) -> usize {
        // Each look at a number reads all its digits.
        if self.slot.kind == Kind::Number { self.slot.content.range().len() } else { 0 }
    }

    fn records(self) -> impl Iterator<Item = Self> {
        let is_document = self.is_plain() && self.details().form == Form::Document;
        let (slots, part) =
            if is_document { (self.slots(self.details().children), Part::Value) } else { self.item_slots() };
        let only = if is_document || self.view() == View::List { self.wrapped() } else { Some(self) };
        slots.iter().map(move |record| self.to(record).as_part(part)).chain(only)
    }

    #[inline]
    fn elements(self) -> impl Iterator<Item = (&'a str, Self)> {
        let (slots, part, are_named) = match self.slot.kind {
            _ if self.is_kdl() => (self.slots(self.details().children), Part::Element, true),
            Kind::Object => (self.member_slots(), Part::Value, true),
            _ => (self.item_slots().0, Part::Value, false),
        };
        let elements = slots.iter().map(move |element| {
            (if are_named { self.document.text(element.key) } else { "-" }, self.to(element).as_part(part))
        });
        elements.chain(self.wrapped().map(|item| ("-", item)))
    }

    #[inline]
    fn values(self) -> impl Iterator<Item = Self> {
        let (slots, only) = if self.is_kdl() {
            (self.slots(self.details().arguments), None)
        } else {
            (self.item_slots().0, self.wrapped().or(Some(self)).filter(|value| value.view().is_scalar()))
        };
        slots.iter().filter(|slot| slot.kind.is_scalar()).map(move |value| self.to(value)).chain(only)
    }

    fn properties(self) -> impl Iterator<Item = Self> {
        let slots = if self.is_kdl() { self.slots(self.details().properties) } else { self.member_slots() };
        slots.iter().filter(|slot| slot.kind.is_scalar()).map(move |value| self.to(value))
    }

    #[inline]
    fn property(self, name: &str) -> Option<Self> {
        if self.is_kdl() {
            self.kdl_property(name)
        } else {
            self.get(name).filter(|value| value.slot.kind.is_scalar())
        }
    }

    fn element_name(self) -> Option<&'a str> {
        let is_node =
            matches!(self.part(), Some(Part::Value | Part::Element)) && self.details().form == Form::Node;
        is_node.then(|| self.document.text(self.slot.key))
    }

    #[inline]
    fn annotation(self) -> Option<&'a str> {
        let name =
            self.details().annotation.filter(|_| matches!(self.part(), Some(Part::Value | Part::Element)))?;
        Some(self.document.text(name))
    }
}
