//! Builds the `kdl` crate's types, with the spans and formatting that its own parser gives them.

use std::ops::Range;
use std::sync::OnceLock;

use kdl::{
    KdlDocument, KdlDocumentFormat, KdlEntry, KdlEntryFormat, KdlIdentifier, KdlNode, KdlNodeFormat, KdlValue,
};

use super::grammar::parse;
use super::syntax::{Annotated, Builder, Key, Scalar, Version};
use crate::tree::{Kind, Slot, Tree};

type Lazy<T> = OnceLock<Option<Box<T>>>;

/// The parts of a document that were asked for as the `kdl` crate's types. Those are large, so each
/// is built from its text when it is first needed.
#[derive(Debug)]
pub(crate) struct Nodes {
    version: Version,
    document: Lazy<KdlDocument>,
    /// One for each of the tree's details.
    nodes: OnceLock<Box<[Lazy<KdlNode>]>>,
}

impl Nodes {
    pub(super) fn new(version: Version) -> Self {
        Self { version, document: OnceLock::new(), nodes: OnceLock::new() }
    }

    /// The same for another text of this version.
    pub(crate) fn emptied(&self) -> Self {
        Self::new(self.version)
    }

    pub(crate) fn document(&self, text: &str) -> Option<&KdlDocument> {
        self.document.get_or_init(|| self.build(text, 0..text.len()).map(Box::new)).as_deref()
    }

    pub(crate) fn node(&self, text: &str, tree: &Tree, node: &Slot) -> Option<&KdlNode> {
        let nodes = self.nodes.get_or_init(|| (0..tree.details_count()).map(|_| OnceLock::new()).collect());
        let build = || self.build(text, tree.details(node).written.range())?.nodes_mut().pop().map(Box::new);
        nodes.get(node.details_index()?)?.get_or_init(build).as_deref()
    }

    fn build(&self, text: &str, written: Range<usize>) -> Option<KdlDocument> {
        let text = text.get(..written.end)?;
        let mut builder = CrateNodes { text, done: written.start, open: Vec::new(), blocks: Vec::new() };
        builder.start_block();
        // The nesting was checked when the text was first read.
        parse(text, written.start, self.version, usize::MAX, &mut builder).ok()?;
        builder.end_block(written.end)
    }
}

struct CrateNodes<'t> {
    text: &'t str,
    /// How much of the text was given to a node or entry.
    done: usize,
    open: Vec<KdlNode>,
    blocks: Vec<KdlDocument>,
}

impl Builder for CrateNodes<'_> {
    fn start_node(&mut self, name: &Annotated<'_>) {
        let mut node = KdlNode::new(self.identifier(&name.scalar));
        let leading = self.take(name.start());
        let [before_ty_name, after_ty_name, after_ty] = self.space_around_annotation(name);
        node.set_format(KdlNodeFormat {
            leading,
            before_ty_name,
            after_ty_name,
            after_ty,
            ..Default::default()
        });
        name.annotation.iter().for_each(|annotation| node.set_ty(self.identifier(&annotation.name)));
        node.set_span(name.start()..name.scalar.span.end);
        self.done = name.scalar.span.end;
        self.open.push(node);
    }

    fn entry(&mut self, key: Option<&Key<'_>>, value: &Annotated<'_>) {
        let span = key.map_or(value.start(), |key| key.name.span.start)..value.scalar.span.end;
        let mut entry = KdlEntry::new(crate_value(&value.scalar));
        let [before_ty_name, after_ty_name, after_ty] = self.space_around_annotation(value);
        entry.set_format(KdlEntryFormat {
            leading: self.take(span.start),
            value_repr: self.text[value.scalar.span.clone()].into(),
            after_key: key.map_or("", |key| &self.text[key.name.span.end..key.equals]).into(),
            after_eq: key.map_or("", |key| &self.text[key.equals + 1..value.start()]).into(),
            before_ty_name,
            after_ty_name,
            after_ty,
            ..Default::default()
        });
        entry.set_name(key.map(|key| self.identifier(&key.name)));
        value.annotation.iter().for_each(|annotation| entry.set_ty(self.identifier(&annotation.name)));
        self.done = span.end;
        entry.set_span(span);
        if let Some(node) = self.open.last_mut() {
            node.entries_mut().push(entry);
        }
    }

    fn open_block(&mut self, brace: usize) {
        let before = self.take(brace);
        if let Some(format) = self.open.last_mut().and_then(KdlNode::format_mut) {
            format.before_children = before;
        }
        self.done = brace + 1;
        self.start_block();
    }

    fn close_block(&mut self, brace: usize) {
        let children = self.end_block(brace);
        self.done = brace + 1;
        if let Some(node) = self.open.last_mut() {
            *node.children_mut() = children;
        }
    }

    fn end_node(&mut self, terminator: Range<usize>) {
        let Some(mut node) = self.open.pop() else { return };
        node.set_span(node.span().offset()..terminator.start);
        if let Some(format) = node.format_mut() {
            format.before_terminator = self.take(terminator.start);
            format.terminator = self.take(terminator.end);
        }
        if let Some(block) = self.blocks.last_mut() {
            block.nodes_mut().push(node);
        }
    }
}

impl CrateNodes<'_> {
    /// The text from what is done up to `end`.
    fn take(&mut self, end: usize) -> String {
        self.text[std::mem::replace(&mut self.done, end)..end].into()
    }

    fn start_block(&mut self) {
        let mut block = KdlDocument::new();
        block.set_span(self.done..self.done);
        self.blocks.push(block);
    }

    fn end_block(&mut self, end: usize) -> Option<KdlDocument> {
        let mut block = self.blocks.pop()?;
        block.set_span(block.span().offset()..end);
        block.set_format(KdlDocumentFormat { leading: String::new(), trailing: self.take(end) });
        Some(block)
    }

    fn identifier(&self, name: &Scalar<'_>) -> KdlIdentifier {
        let mut identifier = KdlIdentifier::from(&*name.content);
        identifier.set_repr(&self.text[name.span.clone()]);
        identifier.set_span(name.span.clone());
        identifier
    }

    /// The space after the `(`, before the `)`, and after the `)`.
    fn space_around_annotation(&self, annotated: &Annotated<'_>) -> [String; 3] {
        let Some(annotation) = &annotated.annotation else { return Default::default() };
        let (outer, inner) = (&annotation.span, &annotation.name.span);
        [outer.start + 1..inner.start, inner.end..outer.end - 1, outer.end..annotated.scalar.span.start]
            .map(|space| self.text[space].into())
    }
}

fn crate_value(scalar: &Scalar<'_>) -> KdlValue {
    let content = &*scalar.content;
    match scalar.kind {
        Kind::String => content.into(),
        Kind::Number => content
            .parse()
            .map_or_else(|_| KdlValue::Float(content.parse().unwrap_or(f64::NAN)), KdlValue::Integer),
        Kind::True => true.into(),
        Kind::False => false.into(),
        Kind::Null | Kind::List | Kind::Object => KdlValue::Null,
    }
}
