//! Builds the tree of a KDL document.
//!
//! A node's slot is the node read as a value, by the rules of `spec/documents.md`. Its [`Details`] give
//! KQL its arguments, properties and children. Both usually refer to the same run of slots:
//!
//! ```text
//! arguments | `#args` | properties | children
//!           |<----- an object's members ---->|
//! ```

use std::collections::HashMap;
use std::ops::Range;

use polyq_ir::Result;

use super::grammar::parse;
use super::syntax::{Annotated, Builder, Key, Version};
use crate::tree::{Details, Extent, Form, Kind, Slot, Tree};

/// The key under which a node that reads as an object keeps its arguments.
const ARGUMENTS: &str = "#args";
/// The name of a list's items.
const ITEM: &str = "-";

pub(super) fn read(text: &str, version: Version, nesting: usize, tree: &mut Tree) -> Result<Slot> {
    let arguments_key = tree.keep(text, ARGUMENTS);
    let mut builder =
        Values { text, tree, arguments_key, open: Vec::new(), properties: Vec::new(), written_up_to: 0 };
    parse(text, 0, version, nesting, &mut builder)?;
    let document = Open { has_block: true, ..Open::default() };
    Ok(builder.close(&document, Form::Document, text.len()..text.len()))
}

struct Values<'a> {
    text: &'a str,
    tree: &'a mut Tree,
    arguments_key: Extent,
    open: Vec<Open>,
    /// The properties of the open nodes. Their arguments and children are pending in the tree.
    properties: Vec<Slot>,
    /// Where the last node ended, or its parent's block began.
    written_up_to: usize,
}

/// A node whose end has not come.
#[derive(Default)]
struct Open {
    name: Extent,
    annotation: Option<Extent>,
    /// Where the space and comments before it start.
    leading: usize,
    start: usize,
    first_pending: usize,
    first_property: usize,
    arguments: usize,
    has_block: bool,
}

impl Builder for Values<'_> {
    #[inline]
    fn start_node(&mut self, name: &Annotated<'_>) {
        let node = Open {
            name: self.tree.keep(self.text, &name.scalar.content),
            annotation: self.annotation(name),
            leading: self.written_up_to,
            start: name.start(),
            first_pending: self.tree.pending.len(),
            first_property: self.properties.len(),
            ..Open::default()
        };
        self.open.push(node);
    }

    #[inline]
    fn entry(&mut self, key: Option<&Key<'_>>, value: &Annotated<'_>) {
        let start = key.map_or(value.start(), |key| key.name.span.start);
        let content = self.tree.keep(self.text, &value.scalar.content);
        let mut slot = Slot::new(value.scalar.kind, content, start..value.scalar.span.end);
        if let annotation @ Some(_) = self.annotation(value) {
            self.tree.attach(&mut slot, Details { annotation, ..Details::default() });
        }
        if let Some(key) = key {
            slot.key = self.tree.keep(self.text, &key.name.content);
            self.properties.push(slot);
        } else if let Some(node) = self.open.last_mut() {
            node.arguments += 1;
            self.tree.pending.push(slot);
        }
    }

    fn open_block(&mut self, brace: usize) {
        self.written_up_to = brace + 1;
        if let Some(node) = self.open.last_mut() {
            node.has_block = true;
        }
    }

    fn close_block(&mut self, _: usize) {}

    fn end_node(&mut self, terminator: Range<usize>) {
        self.written_up_to = terminator.end;
        if let Some(node) = self.open.pop() {
            let slot = self.close(&node, Form::Node, terminator);
            self.tree.pending.push(slot);
        }
    }
}

impl Values<'_> {
    #[inline]
    fn annotation(&mut self, annotated: &Annotated<'_>) -> Option<Extent> {
        Some(self.tree.keep(self.text, &annotated.annotation.as_ref()?.name.content))
    }

    fn close(&mut self, node: &Open, form: Form, terminator: Range<usize>) -> Slot {
        let (text, tree, span) = (self.text, &mut *self.tree, node.start..terminator.start);
        let first_child = node.first_pending + node.arguments;
        let annotation = node.annotation.map(|name| tree.text(text, name));
        let (is_array, is_object) = (annotation == Some("array"), annotation == Some("object"));
        let is_object = is_object
            || self.properties.len() > node.first_property
            || tree.pending[first_child..].iter().any(|child| tree.text(text, child.key) != ITEM);

        let arguments = tree.settle(node.first_pending..first_child);
        let first_member = arguments.range().end;
        if is_object && node.arguments > 0 {
            let mut list = Slot::new(Kind::List, arguments, span.clone());
            list.key = self.arguments_key;
            tree.add(list);
        }
        let first_property = tree.pending.len();
        tree.pending.extend(self.properties.drain(node.first_property..));
        let properties = tree.close_members(text, first_property);
        let children = tree.settle(first_child..first_property);
        tree.pending.truncate(node.first_pending);

        let end = children.range().end;
        let mut slot = match (tree.slots(arguments), children.range().len()) {
            _ if is_object => self.object((first_member..end).into(), children, span),
            ([], 0) if !is_array => {
                Slot::new(if node.has_block { Kind::Object } else { Kind::True }, Extent::default(), span)
            }
            ([only], 0) if !is_array => Slot::new(only.kind, only.content, span),
            _ => Slot::new(Kind::List, (arguments.range().start..end).into(), span),
        };
        slot.key = node.name;
        let (annotation, written) = (node.annotation, (node.leading..terminator.end).into());
        let details =
            Details { form, annotation, arguments, properties, children, written, ..Details::default() };
        self.tree.attach(&mut slot, details);
        slot
    }

    /// The object of `members`, which end with `children`. Children of one name make a list, and a
    /// child replaces a property of its name.
    fn object(&mut self, members: Extent, children: Extent, span: Range<usize>) -> Slot {
        let (text, tree) = (self.text, &mut *self.tree);
        if tree.are_few_and_distinct(text, tree.slots(members)) {
            return Slot::new(Kind::Object, members, span);
        }
        let first = tree.pending.len();
        let mut all = tree.slots((members.range().start..children.range().start).into()).to_vec();
        for namesakes in by_name(text, tree, children) {
            all.push(if let [only] = namesakes[..] { only } else { list_of(&namesakes, tree) });
        }
        tree.pending.append(&mut all);
        tree.close_object(text, first, span)
    }
}

/// The nodes of each name, in the order in which the names first come.
fn by_name(text: &str, tree: &Tree, nodes: Extent) -> Vec<Vec<Slot>> {
    let (mut groups, mut places) = (Vec::<Vec<Slot>>::new(), HashMap::new());
    for node in tree.slots(nodes) {
        let place = *places.entry(tree.text(text, node.key)).or_insert(groups.len());
        match groups.get_mut(place) {
            Some(group) => group.push(*node),
            None => groups.push(vec![*node]),
        }
    }
    groups
}

fn list_of(namesakes: &[Slot], tree: &mut Tree) -> Slot {
    let [first, .., last] = namesakes else { return Slot::default() };
    let written = tree.details(first).written.range().start..tree.details(last).written.range().end;
    let pending = tree.pending.len();
    tree.pending.extend_from_slice(namesakes);
    let mut list = tree.close_list(pending, first.span.range().start..last.span.range().end);
    list.key = first.key;
    let details = Details { children: list.content, written: written.into(), ..Details::default() };
    tree.attach(&mut list, details);
    list
}
