//! Both views of a `kdl` document, without conversion.

use std::collections::HashMap;

use kdl::{KdlDocument, KdlEntry, KdlIdentifier, KdlNode, KdlValue};
use polyq_ir::Number;

use crate::{Document, Node, View};

/// The key under which a node that reads as an object keeps its arguments.
const ARGUMENTS: &str = "#args";
/// The name of a list's items.
const ITEM: &str = "-";
/// The members of an element's value.
const ELEMENT: [&str; 5] = ["name", "tag", "values", "props", "children"];

/// A handle into a [`KdlDocument`]. A query takes `&KdlDocument` and `&KdlNode` directly, and
/// its results hold these.
#[derive(Clone, Copy, Debug)]
pub struct KdlRef<'a>(Handle<'a>);

#[derive(Clone, Copy, Debug)]
enum Handle<'a> {
    Document(&'a KdlDocument),
    /// A node, read as a value.
    Node(&'a KdlNode),
    /// The siblings that share the name of the first in this slice.
    Repeated(&'a [KdlNode]),
    Entry(&'a KdlEntry),
    /// A node, read as an element; and the parts of that.
    Element(&'a KdlNode),
    Name(Option<&'a KdlIdentifier>),
    Arguments(&'a KdlNode),
    Properties(&'a KdlNode),
    Children(&'a KdlNode),
}

impl<'a> KdlRef<'a> {
    /// The node, if this is one, read as a value or as an element.
    pub fn as_node(self) -> Option<&'a KdlNode> {
        match self.0 {
            Handle::Node(node) | Handle::Element(node) => Some(node),
            _ => None,
        }
    }

    /// Whether it is a node that a route through elements ended on.
    pub fn is_element(self) -> bool {
        matches!(self.0, Handle::Element(_))
    }

    /// The byte offset of what it refers to, in the text that the document was parsed from.
    pub fn offset(self) -> usize {
        match self.0 {
            Handle::Document(_) | Handle::Name(None) => 0,
            Handle::Repeated(nodes) => nodes.first().map_or(0, |node| node.span().offset()),
            Handle::Entry(entry) => entry.span().offset(),
            Handle::Name(Some(name)) => name.span().offset(),
            Handle::Node(node)
            | Handle::Element(node)
            | Handle::Arguments(node)
            | Handle::Properties(node)
            | Handle::Children(node) => node.span().offset(),
        }
    }

    /// The entries and the child nodes that the members or elements of this are made of.
    #[inline(always)]
    fn contents(self) -> (&'a [KdlEntry], &'a [KdlNode]) {
        match self.0 {
            Handle::Document(document) => (&[], document.nodes()),
            Handle::Node(node) | Handle::Element(node) | Handle::Children(node) => {
                (node.entries(), children(node))
            }
            Handle::Arguments(node) | Handle::Properties(node) => (node.entries(), &[]),
            Handle::Repeated(nodes) => (&[], nodes),
            Handle::Entry(_) | Handle::Name(_) => (&[], &[]),
        }
    }

    /// The nodes of [`Self::contents`] that belong to it.
    #[inline(always)]
    fn nodes(self) -> impl Iterator<Item = &'a KdlNode> {
        let nodes = self.contents().1;
        let only = if let Handle::Repeated(_) = self.0 { nodes.first().map(name) } else { None };
        nodes.iter().filter(move |node| only.is_none_or(|only| name(node) == only))
    }
}

#[inline]
fn name(node: &KdlNode) -> &str {
    node.name().value()
}

#[inline]
fn children(node: &KdlNode) -> &[KdlNode] {
    node.children().map_or(&[], KdlDocument::nodes)
}

#[inline]
fn arguments(entries: &[KdlEntry]) -> impl Iterator<Item = KdlRef<'_>> {
    entries.iter().filter(|entry| entry.name().is_none()).map(|entry| KdlRef(Handle::Entry(entry)))
}

/// A scan by hand, because the crate's own lookup allocates.
#[inline(always)]
fn property<'a>(entries: &'a [KdlEntry], key: &str) -> Option<KdlRef<'a>> {
    let entry = entries.iter().rfind(|entry| entry.name().is_some_and(|name| name.value() == key))?;
    Some(KdlRef(Handle::Entry(entry)))
}

fn node_view(node: &KdlNode) -> View<'_> {
    let (entries, nodes) = (node.entries(), children(node));
    let annotation = node.ty().map(KdlIdentifier::value);
    let has_names =
        entries.iter().any(|entry| entry.name().is_some()) || nodes.iter().any(|node| name(node) != ITEM);
    match (annotation, entries) {
        _ if has_names => View::Object,
        (Some("object"), _) => View::Object,
        (Some("array"), _) => View::List,
        _ if !nodes.is_empty() => View::List,
        (_, []) if node.children().is_some() => View::Object,
        (_, []) => View::Bool(true),
        (_, [only]) => scalar(only),
        _ => View::List,
    }
}

fn document_is_list(document: &KdlDocument) -> bool {
    !document.nodes().is_empty() && document.nodes().iter().all(|node| name(node) == ITEM)
}

/// The members that properties and children make. A child replaces a property of its name.
fn members<'a>(
    first: Option<(&'a str, KdlRef<'a>)>,
    entries: &'a [KdlEntry],
    nodes: &'a [KdlNode],
) -> Vec<(&'a str, KdlRef<'a>)> {
    let mut members = Vec::from_iter(first);
    let mut places: HashMap<&str, (usize, Option<usize>)> =
        members.iter().map(|(key, _)| (*key, (0, None))).collect();
    let properties =
        entries.iter().filter_map(|entry| Some((entry.name()?.value(), Handle::Entry(entry), None)));
    let nodes_by_name =
        nodes.iter().enumerate().map(|(index, node)| (name(node), Handle::Node(node), Some(index)));
    for (key, handle, index) in properties.chain(nodes_by_name) {
        let (place, first_node) = places.entry(key).or_insert_with(|| {
            members.push((key, KdlRef(handle)));
            (members.len() - 1, None)
        });
        members[*place].1 = KdlRef(
            first_node.map_or(handle, |first| Handle::Repeated(&nodes[first..=index.unwrap_or(first)])),
        );
        *first_node = first_node.or(index);
    }
    members
}

fn element_member<'a>(node: &'a KdlNode, key: &str) -> Option<KdlRef<'a>> {
    Some(KdlRef(match key {
        "name" => Handle::Name(Some(node.name())),
        "tag" => Handle::Name(node.ty()),
        "values" => Handle::Arguments(node),
        "props" => Handle::Properties(node),
        "children" => Handle::Children(node),
        _ => return None,
    }))
}

#[inline(always)]
fn scalar(entry: &KdlEntry) -> View<'_> {
    match entry.value() {
        KdlValue::String(text) => View::String(text),
        KdlValue::Integer(int) => View::Number((*int).into()),
        KdlValue::Float(float) => View::Number(spelt(entry, *float)),
        KdlValue::Bool(value) => View::Bool(*value),
        KdlValue::Null => View::Null,
    }
}

/// The spelling is kept where JSON shares it, unless the value was changed since.
fn spelt(entry: &KdlEntry, float: f64) -> Number<'_> {
    let written = entry.format().and_then(|format| Number::parse(&format.value_repr));
    written.filter(|number| number.as_f64() == float).unwrap_or(float.into())
}

impl<'a> Node<'a> for KdlRef<'a> {
    #[inline(always)]
    fn view(self) -> View<'a> {
        match self.0 {
            Handle::Entry(entry) => scalar(entry),
            Handle::Name(name) => name.map_or(View::Null, |name| View::String(name.value())),
            Handle::Node(node) => node_view(node),
            Handle::Document(document) if document_is_list(document) => View::List,
            Handle::Repeated(_) | Handle::Arguments(_) | Handle::Children(_) => View::List,
            Handle::Document(_) | Handle::Element(_) | Handle::Properties(_) => View::Object,
        }
    }

    fn items(self) -> impl Iterator<Item = Self> {
        let list = if self.view() == View::List { self } else { Self(Handle::Name(None)) };
        let as_elements = matches!(list.0, Handle::Children(_));
        let entries = if as_elements { &[] } else { list.contents().0 };
        let read = if as_elements { Handle::Element } else { Handle::Node };
        arguments(entries).chain(list.nodes().map(move |node| Self(read(node))))
    }

    fn members(self) -> impl Iterator<Item = (&'a str, Self)> {
        let (entries, nodes) = self.contents();
        let members = match self.0 {
            _ if self.view() != View::Object => Vec::new(),
            Handle::Element(node) => {
                ELEMENT.iter().filter_map(|&key| Some((key, element_member(node, key)?))).collect()
            }
            Handle::Node(node) if arguments(entries).next().is_some() => {
                members(Some((ARGUMENTS, Self(Handle::Arguments(node)))), entries, nodes)
            }
            _ => members(None, entries, nodes),
        };
        members.into_iter()
    }

    fn get(self, key: &str) -> Option<Self> {
        match self.0 {
            Handle::Element(node) => return element_member(node, key),
            _ if self.view() != View::Object => return None,
            _ => {}
        }
        let (entries, nodes) = self.contents();
        let mut named = nodes.iter().enumerate().filter(|(_, node)| name(node) == key);
        match (named.next(), named.next(), self.0) {
            (Some((first, _)), Some(_), _) => Some(Self(Handle::Repeated(&nodes[first..]))),
            (Some((_, node)), None, _) => Some(Self(Handle::Node(node))),
            (None, _, Handle::Node(node)) if key == ARGUMENTS => {
                property(entries, key).or(arguments(entries).next().map(|_| Self(Handle::Arguments(node))))
            }
            (None, ..) => property(entries, key),
        }
    }

    #[inline]
    fn scan_cost(self) -> usize {
        let (entries, nodes) = self.contents();
        entries.len() + nodes.len()
    }

    fn records(self) -> impl Iterator<Item = Self> {
        let (nodes, other) = match self.0 {
            Handle::Document(document) => (document.nodes(), None),
            _ => (&[][..], Some(self)),
        };
        let other = other
            .into_iter()
            .flat_map(|value| value.items().chain((value.view() != View::List).then_some(value)));
        nodes.iter().map(|node| Self(Handle::Node(node))).chain(other)
    }

    #[inline(always)]
    fn elements(self) -> impl Iterator<Item = (&'a str, Self)> {
        self.nodes().map(|node| (name(node), Self(Handle::Element(node))))
    }

    fn element_name(self) -> Option<&'a str> {
        self.as_node().map(name)
    }

    #[inline]
    fn values(self) -> impl Iterator<Item = Self> {
        arguments(self.contents().0)
    }

    fn properties(self) -> impl Iterator<Item = Self> {
        members(None, self.contents().0, &[]).into_iter().map(|(_, value)| value)
    }

    #[inline(always)]
    fn property(self, name: &str) -> Option<Self> {
        property(self.contents().0, name)
    }

    #[inline]
    fn annotation(self) -> Option<&'a str> {
        let annotation = match self.0 {
            Handle::Entry(entry) => entry.ty(),
            _ => self.as_node()?.ty(),
        };
        annotation.map(KdlIdentifier::value)
    }
}

impl<'a> Document<'a> for &'a KdlDocument {
    type Node = KdlRef<'a>;

    fn root(self) -> KdlRef<'a> {
        KdlRef(Handle::Document(self))
    }
}

impl<'a> Document<'a> for &'a KdlNode {
    type Node = KdlRef<'a>;

    fn root(self) -> KdlRef<'a> {
        KdlRef(Handle::Node(self))
    }
}
