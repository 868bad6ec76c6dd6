//! Where a record or a result lies.

use std::borrow::Cow;
use std::collections::HashMap;
use std::fmt::Debug;
use std::panic::RefUnwindSafe;

use polyq_formats::Handle;

use crate::{Data, Error, Host, Node, View};

/// Notes, as a search sees them.
pub(crate) trait Collection: Debug + Sync + RefUnwindSafe {
    fn host(&self) -> &dyn Host;

    /// The note that the query calls `this`.
    fn this(&self) -> Option<usize>;

    /// The file of a note, or without one the folder of the collection.
    fn file(&self, note: Option<usize>) -> String;

    /// What printing a note's front matter as JSON would lose, as far as `printed` holds it.
    fn printing_warnings(&self, note: usize, printed: &Data) -> Vec<Error>;
}

/// The input that is being searched.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Within<'a> {
    Text {
        name: Option<&'a str>,
        pointers: Option<&'a Pointers>,
    },
    #[cfg_attr(not(feature = "folders"), expect(dead_code))]
    Notes(&'a dyn Collection),
    /// Values that were computed from all the inputs, or from none.
    Nowhere,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Place<'a> {
    pub(crate) within: Within<'a>,
    pub(crate) note: Option<usize>,
    pub(super) line: Line<'a>,
}

/// Finding a value's line takes time, so it waits until someone asks.
#[derive(Clone, Copy, Debug)]
pub(super) enum Line<'a> {
    Of(Handle<'a>),
    Number(usize),
}

impl<'a> Place<'a> {
    /// The input as a whole.
    pub(super) fn start_of(within: Within<'a>) -> Self {
        Self { within, note: None, line: Line::Number(1) }
    }

    /// The place of `node`, if there is one. A computed value lies where its record does.
    #[inline]
    pub(super) fn narrowed_to(self, node: Option<Handle<'a>>) -> Self {
        Self { line: node.map_or(self.line, Line::Of), ..self }
    }

    pub(crate) fn file(self) -> Option<Cow<'a, str>> {
        match self.within {
            Within::Text { name, .. } => name.map(Cow::Borrowed),
            Within::Notes(notes) => Some(notes.file(self.note).into()),
            Within::Nowhere => None,
        }
    }

    pub(crate) fn line(self) -> usize {
        match self.line {
            Line::Of(node) => node.line(),
            Line::Number(line) => line,
        }
    }

    /// Says which input the query was running on. The error's own span stays in the query.
    pub(super) fn blame(self, error: Error) -> Error {
        let line = self.line();
        match (self.within, self.file()) {
            (Within::Nowhere, _) => error,
            (_, None) => error.with_help(format!("the input was at line {line}")),
            (Within::Notes(_), Some(file)) => {
                error.with_help(format!("the input was {file}")).on_input(&file, line)
            }
            (_, Some(file)) => {
                error.with_help(format!("the input was at {file}:{line}")).on_input(&file, line)
            }
        }
    }
}

/// The way to each value of a document from its root.
#[derive(Debug)]
pub(crate) struct Pointers(HashMap<usize, (usize, Data)>);

impl Pointers {
    pub(super) fn of(root: Handle<'_>) -> Self {
        let (mut parents, mut pending) = (HashMap::new(), vec![root]);
        while let Some(parent) = pending.pop() {
            let members = parent.members().map(|(key, child)| (Data::from(key), child));
            let items = parent.items().enumerate().map(|(index, child)| (Data::from(index), child));
            let first = pending.len();
            for (key, child) in members.chain(items) {
                // A YAML alias shares its contents with its anchor, whose pointers they keep.
                if child.identity() != root.identity() && !parents.contains_key(&child.identity()) {
                    parents.insert(child.identity(), (parent.identity(), key));
                    pending.push(child);
                }
            }
            pending[first..].reverse();
        }
        parents.insert(root.identity(), (root.identity(), Data::Null));
        Self(parents)
    }

    /// The keys and indexes that lead to `node`.
    pub(super) fn steps_to(&self, node: Handle<'_>) -> Option<Vec<Data>> {
        let (mut steps, mut identity) = (Vec::new(), node.identity());
        loop {
            let (parent, key) = self.0.get(&identity)?;
            if key.view() == View::Null {
                steps.reverse();
                return Some(steps);
            }
            steps.push(key.clone());
            identity = *parent;
        }
    }
}

/// The JSON Pointer of these keys and indexes.
pub(crate) fn pointer_of(steps: &[Data]) -> String {
    let token = |step: &Data| match step.as_str() {
        Some(key) => format!("/{}", key.replace('~', "~0").replace('/', "~1")),
        None => format!("/{step}"),
    };
    steps.iter().map(token).collect()
}
