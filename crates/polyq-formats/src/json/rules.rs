//! What counts as a record of a JSON text, and where between records a reader can be.

use super::syntax::Syntax;
use crate::reading::Reading;

/// What a text has at its top; and to a [`Scan`](crate::plumbing::Scan), what its records are.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Shape {
    /// One list, whose items are the records. A scan fails at a JSON value that follows it.
    List,
    /// Values one after another, or none. Each is a record.
    Stream,
    /// One value that is no list, and is the record.
    Single,
    /// Any values. The items of each list are records, and so is each other value.
    Pages,
}

/// What a scan has come to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    /// A top-level value.
    Whole,
    /// An item of a top-level list, or of the list at the scan's path.
    Item,
    /// No record, but the end of a top-level value whose items came before.
    End,
}

/// How every piece of one text is read.
#[derive(Debug)]
pub(crate) struct Rules {
    pub(crate) reading: Reading,
    pub(crate) shape: Shape,
    /// With [`Shape::Pages`], the keys that lead from a top-level value to its list.
    pub(crate) path: Vec<String>,
    /// Whether to report each [`Role::End`].
    pub(crate) marks_ends: bool,
    pub(super) syntax: Syntax,
}

impl Rules {
    pub(crate) fn new(reading: Reading, shape: Shape) -> Self {
        Self { reading, shape, path: Vec::new(), marks_ends: false, syntax: Syntax::of(&reading) }
    }

    pub(crate) fn start(&self) -> Place {
        if self.shape == Shape::List && self.reading.format.is_json() {
            Place::BeforeList
        } else {
            Place::BetweenValues
        }
    }
}

/// Where a record lies.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Layout {
    /// At the top, among values that follow one another.
    Stream,
    /// In a list.
    List,
}

/// All that a piece of text needs to know of those before it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Place {
    BetweenValues,
    BeforeList,
    /// An item or the end of the list may come.
    InList,
    AfterItem,
    AfterComma,
    /// After the one list of [`Shape::List`].
    AfterList,
    /// After the list at the path, with this many objects around it still to close.
    Closing(usize),
    /// After a fault in a page, at a line that may hold its next item or else the next top-level value.
    ItemOrValue,
    /// In a broken record, which ends before the next line that may start one: a line that is
    /// indented no further than `indent`, or without that any line (in a list, any that is not indented).
    Skipping {
        layout: Layout,
        indent: Option<usize>,
    },
    /// In a broken record of several lines that no indentation sets apart, with `open` brackets to close.
    Unwinding {
        layout: Layout,
        indent: usize,
        open: usize,
        awaits_value: bool,
    },
    /// After a fault that ends the reading.
    Stopped,
}
