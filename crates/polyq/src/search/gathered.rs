//! The values that wait for the part of a query that needs all of them.

use polyq_formats::{Handle, Parsed};

use super::found::{Form, Found, for_each_node};
use super::place::{Line, Place};
use crate::{Data, Document, Error, Node, Value, View};

/// A copy of a value that outlives its batch, with its place.
pub(super) struct Kept {
    content: Content,
    line: usize,
    note: Option<usize>,
    is_note: bool,
    /// About how much memory it takes, if the query computed it.
    pub(super) computed_bytes: usize,
}

enum Content {
    /// A part of the input, whose own parts still know their lines.
    Parsed(Box<Parsed<'static>>),
    Data(Data, Vec<Error>),
}

impl Kept {
    pub(super) fn of(found: &Found<'_>) -> Self {
        let (content, computed_bytes) = match found.value.as_node() {
            Some(node) => (Content::Parsed(Box::new(node.detached())), 0),
            None => {
                let data = found.value.to_data();
                let bytes = if found.is_note() { 0 } else { size_of_text(&data) };
                (Content::Data(data, found.warnings()), bytes)
            }
        };
        Self { content, line: found.line(), note: found.place.note, is_note: found.is_note(), computed_bytes }
    }

    fn root(&self) -> Held<'_> {
        match &self.content {
            Content::Parsed(parsed) => Held::Parsed(parsed.root(), self),
            Content::Data(data, _) => Held::Data(data, self),
        }
    }
}

/// About the length of `data` as JSON.
fn size_of_text(data: &Data) -> usize {
    let (mut bytes, mut pending) = (0, vec![data]);
    while let Some(data) = pending.pop() {
        bytes += data.as_str().map_or(1, str::len) + 1;
        pending.extend(data.items());
        for (key, member) in data.members() {
            bytes += key.len();
            pending.push(member);
        }
    }
    bytes
}

/// A handle into the list of the kept values. A part of one remembers which that is.
#[derive(Clone, Copy)]
pub(super) enum Held<'a> {
    List(&'a [Kept]),
    Parsed(Handle<'a>, &'a Kept),
    Data(&'a Data, &'a Kept),
}

/// The result that `value` is, where it was computed from kept values. What is no part of one lies at `start`.
pub(super) fn result<'a>(value: &Value<'a, Held<'a>>, start: Place<'a>) -> Found<'a> {
    let place_of =
        |kept: &Kept| Place { within: start.within, note: kept.note, line: Line::Number(kept.line) };
    let mut warnings = Vec::new();
    let found = match value.as_node() {
        Some(Held::Parsed(node, kept)) => return Found::new(Value::new(node), place_of(kept)),
        Some(Held::Data(data, kept)) => {
            let is_root = matches!(&kept.content, Content::Data(root, _) if std::ptr::eq(root, data));
            let form = if is_root && kept.is_note { Form::Note } else { Form::Whole };
            Found { form, ..Found::new(data.clone().into(), place_of(kept)) }
        }
        // The items of a long list are borrowed, not copied.
        _ if value.view() == View::List && value.items().all(|item| item.as_node().is_some()) => {
            let items = value.items().map(|item| result(&item, start)).map(|item| {
                warnings.extend(item.copied_warnings);
                item.value
            });
            let list = items.collect();
            return Found { copied_warnings: warnings, ..Found::new(list, start) };
        }
        _ => Found::new(value.to_data().into(), start),
    };
    for_each_node(value, |node| node.add_warnings(&mut warnings));
    Found { copied_warnings: warnings, ..found }
}

/// Joins what a method lists for each of the three kinds of handle.
macro_rules! children {
    ($held:expr, $method:ident, $of_list:expr, |$child:pat_param, $wrap:ident| $wrapped:expr) => {{
        let (list, parsed, data) = match $held {
            Held::List(list) => (list, None, None),
            Held::Parsed(node, kept) => (&[][..], Some((node.$method(), kept)), None),
            Held::Data(node, kept) => (&[][..], None, Some((node.$method(), kept))),
        };
        let parsed = parsed.into_iter().flat_map(|(children, kept)| {
            let $wrap = move |node| Held::Parsed(node, kept);
            children.map(move |$child| $wrapped)
        });
        let data = data.into_iter().flat_map(|(children, kept)| {
            let $wrap = move |node| Held::Data(node, kept);
            children.map(move |$child| $wrapped)
        });
        list.iter().filter_map($of_list).chain(parsed).chain(data)
    }};
}

impl Held<'_> {
    fn add_warnings(self, warnings: &mut Vec<Error>) {
        match self {
            Self::List(list) => list.iter().for_each(|kept| kept.root().add_warnings(warnings)),
            Self::Parsed(node, _) => warnings.extend(node.printing_warnings()),
            Self::Data(_, Kept { content: Content::Data(_, own), .. }) => warnings.extend_from_slice(own),
            Self::Data(..) => {}
        }
    }
}

impl<'a> Node<'a> for Held<'a> {
    fn view(self) -> View<'a> {
        match self {
            Self::List(_) => View::List,
            Self::Parsed(node, _) => node.view(),
            Self::Data(data, _) => data.view(),
        }
    }

    fn items(self) -> impl Iterator<Item = Self> {
        children!(self, items, |kept| Some(kept.root()), |item, wrap| wrap(item))
    }

    fn members(self) -> impl Iterator<Item = (&'a str, Self)> {
        children!(self, members, |_| None, |(key, member), wrap| (key, wrap(member)))
    }

    fn get(self, key: &str) -> Option<Self> {
        match self {
            Self::List(_) => None,
            Self::Parsed(node, kept) => Some(Self::Parsed(node.get(key)?, kept)),
            Self::Data(data, kept) => Some(Self::Data(data.get(key)?, kept)),
        }
    }

    fn at(self, index: usize) -> Option<Self> {
        match self {
            Self::List(list) => list.get(index).map(Kept::root),
            Self::Parsed(node, kept) => Some(Self::Parsed(node.at(index)?, kept)),
            Self::Data(data, kept) => Some(Self::Data(data.at(index)?, kept)),
        }
    }

    fn size(self) -> usize {
        match self {
            Self::List(list) => list.len(),
            Self::Parsed(node, _) => node.size(),
            Self::Data(data, _) => data.size(),
        }
    }

    fn scan_cost(self) -> usize {
        if let Self::Parsed(node, _) = self { node.scan_cost() } else { 0 }
    }

    fn annotation(self) -> Option<&'a str> {
        if let Self::Parsed(node, _) = self { node.annotation() } else { None }
    }
}
