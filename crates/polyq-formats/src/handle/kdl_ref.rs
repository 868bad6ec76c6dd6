//! Finds what a handle refers to in the `kdl` crate's own document.

use polyq_core::{Document, KdlRef, Node};

use super::Handle;
use crate::tree::{Form, Kind, Part};

impl<'a> Handle<'a> {
    /// The same place in a [`kdl::KdlDocument`], if it is in KDL. The first call builds that whole
    /// document, so [`kdl_node`](Self::kdl_node) is cheaper where it will do.
    pub fn kdl(self) -> Option<KdlRef<'a>> {
        let has_nodes = !self.document.root().details().written.range().is_empty()
            || self.details().form == Form::Document;
        let nodes = self.document.kdl.as_ref().filter(|_| has_nodes && self.aspect.wraps == 0)?;
        let document = nodes.document(&self.document.source.text)?.root();
        let offset = self.slot.span.range().start;
        let (mut parent, mut element) = (document, document);
        while let Some(child) = child_around(element, offset) {
            (parent, element) = (element, child);
        }
        let as_value = |element: KdlRef<'a>| element.as_node().map_or(document, Document::root);
        match (self.details().form, self.aspect.part) {
            (Form::Document, _) => Some(document),
            (Form::Node, Part::Value) => Some(as_value(element)),
            (Form::Node, Part::Element) => Some(element),
            (Form::Node, Part::Name) => element.get("name"),
            (Form::Node, Part::Tag) => element.get("tag"),
            (Form::Node, Part::Arguments) => element.get("values"),
            (Form::Node, Part::Properties) => element.get("props"),
            (Form::Node, Part::Children) => element.get("children"),
            (Form::Value, _) if self.slot.kind != Kind::List => {
                element.values().chain(element.properties()).find(|entry| entry.offset() == offset)
            }
            (Form::Value, _) if self.details().children.range().is_empty() => element.get("values"),
            (Form::Value, _) => as_value(parent).get(self.document.text(self.slot.key)),
        }
    }
}

/// The child of `element` whose text holds `offset`.
fn child_around(element: KdlRef<'_>, offset: usize) -> Option<KdlRef<'_>> {
    let holds = |child: &KdlRef<'_>| {
        child
            .as_node()
            .is_some_and(|node| (child.offset()..child.offset() + node.span().len()).contains(&offset))
    };
    element.elements().map(|(_, child)| child).find(holds)
}
