//! [`Handle`], through which queries and callers see a [`Parsed`] document.

mod data;
mod detached;
mod kdl_ref;
mod node;
mod warnings;

use std::fmt;

use kdl::KdlNode;
use polyq_core::{Document, Node};
use polyq_ir::Span;

pub use self::data::{to_data, yaml_to_data};
use crate::Parsed;
use crate::tree::{Aspect, Details, Form, Part, Slot};

/// A value in a [`Parsed`] document of any format.
#[derive(Clone, Copy)]
pub struct Handle<'a> {
    document: &'a Parsed<'a>,
    slot: &'a Slot,
    aspect: Aspect,
}

impl<'a> Document<'a> for &'a Parsed<'_> {
    type Node = Handle<'a>;

    #[inline]
    fn root(self) -> Handle<'a> {
        Handle { document: self, slot: &self.root, aspect: self.root_aspect }
    }
}

impl<'a> Handle<'a> {
    /// The line that it starts on, from 1.
    pub fn line(self) -> usize {
        self.document.source.line(self.slot.span.range().start)
    }

    /// The KDL node, if it is one, read as a value or as an element. It is built on the first call.
    pub fn kdl_node(self) -> Option<&'a KdlNode> {
        let is_whole = self.aspect.wraps == 0 && matches!(self.aspect.part, Part::Value | Part::Element);
        let Parsed { kdl, source, tree, .. } = self.document;
        let nodes = kdl.as_ref().filter(|_| is_whole && self.details().form == Form::Node)?;
        nodes.node(&source.text, tree, self.slot)
    }

    /// Its text as it was written, if that is strict JSON. The list that a stream reads as has none.
    pub fn json_text(self) -> Option<&'a str> {
        let is_json = self.document.format.is_json() && self.aspect.wraps == 0 && !self.slot.is_relaxed;
        self.document.source.text.get(self.slot.span.range()).filter(|text| is_json && !text.is_empty())
    }

    /// A list that holds only this value.
    ///
    /// ```
    /// use polyq_core::{Document, Node};
    /// use polyq_formats::{Format, Parsed};
    ///
    /// let parsed = Parsed::parse("id: 7", Format::Yaml, &Default::default())?;
    /// assert!(parsed.root().alone().at(0).unwrap().get("id").is_some());
    /// # Ok::<(), polyq_ir::Error>(())
    /// ```
    #[inline]
    #[must_use]
    pub fn alone(mut self) -> Self {
        self.aspect.wraps = self.aspect.wraps.saturating_add(1);
        self
    }

    /// Another value of the same document.
    #[inline]
    pub(crate) fn to(self, slot: &'a Slot) -> Self {
        Self { document: self.document, slot, aspect: Aspect::default() }
    }

    #[inline]
    fn as_part(self, part: Part) -> Self {
        Self { aspect: Aspect { part, wraps: 0 }, ..self }
    }

    #[inline]
    fn details(self) -> &'a Details {
        self.document.tree.details(self.slot)
    }
}

#[doc(hidden)]
impl Handle<'_> {
    /// Whether it is a whole KDL document, whose records are its nodes.
    #[inline]
    pub fn is_kdl_document(self) -> bool {
        self.details().form == Form::Document
    }

    /// A number that tells this value from the others of its document. A KDL node has the same one as
    /// a value and as an element.
    pub fn identity(self) -> usize {
        match self.details() {
            node if node.form == Form::Node => std::ptr::from_ref(node).addr(),
            _ => std::ptr::from_ref(self.slot).addr(),
        }
    }

    /// Where it is written, in the text that its document was parsed from.
    pub fn span(self) -> Span {
        self.slot.span.range().into()
    }

    /// Where a member's key is written, without any quotes. `None` if it has escapes.
    pub fn key_span(self) -> Option<Span> {
        let key = self.slot.key.range();
        (!key.is_empty() && key.end <= self.document.source.text.len()).then(|| key.into())
    }
}

impl fmt::Debug for Handle<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:?} on line {}", self.view(), self.line())
    }
}
