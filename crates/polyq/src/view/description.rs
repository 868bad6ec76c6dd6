//! What a saved query asks for, whichever kind of file it was read from.

use polyq_ir::{Error, Result, Span};

use crate::Dialect;

/// A saved query. Every span in it points into its YAML.
#[derive(Clone, Debug)]
pub(super) struct Description {
    pub(super) dialect: Dialect,
    pub(super) filters: Vec<Condition>,
    /// Conditions that some note should meet, as the query names a folder or a type. Each has the warning for when none does.
    pub(super) scopes: Vec<(Snippet, String)>,
    /// The types that a note must have one of.
    pub(super) types: Option<Vec<String>>,
    /// One that could not be read is an error only where it is used.
    pub(super) formulas: Vec<(String, Result<Snippet>)>,
    pub(super) columns: Vec<Property>,
    /// The heading of each property that has one, by its [`Property::name`].
    pub(super) display_names: Vec<(String, String)>,
    pub(super) sort: Vec<Order>,
    pub(super) group: Option<Order>,
    pub(super) summaries: Vec<Summary>,
    pub(super) offset: usize,
    pub(super) limit: Option<usize>,
    pub(super) include_body: bool,
    pub(super) warnings: Vec<Error>,
}

/// An expression, and the YAML scalar that it is written in or was derived from.
#[derive(Clone, Debug)]
pub(super) struct Snippet {
    pub(super) text: String,
    pub(super) span: Span,
}

#[derive(Clone, Debug)]
pub(super) enum Condition {
    Holds(Snippet),
    All(Vec<Self>),
    Any(Vec<Self>),
    NoneOf(Vec<Self>),
}

/// Something that each note has a value of.
#[derive(Clone, Debug)]
pub(super) struct Property {
    /// Such as `status`, `file.name` or `formula.score`.
    pub(super) name: String,
    pub(super) value: Snippet,
}

#[derive(Clone, Debug)]
pub(super) struct Order {
    pub(super) property: Property,
    pub(super) is_descending: bool,
}

/// A summary of a property.
#[derive(Clone, Debug)]
pub(super) struct Summary {
    pub(super) property: Property,
    /// The name of a built-in function, or of `formula`.
    pub(super) function: Snippet,
    /// A custom summary: an expression on `values`.
    pub(super) formula: Option<Snippet>,
}

impl Description {
    /// The query for every note.
    pub(super) fn new(dialect: Dialect) -> Self {
        Self {
            dialect,
            filters: Vec::new(),
            scopes: Vec::new(),
            types: None,
            formulas: Vec::new(),
            columns: Vec::new(),
            display_names: Vec::new(),
            sort: Vec::new(),
            group: None,
            summaries: Vec::new(),
            offset: 0,
            limit: None,
            include_body: false,
            warnings: Vec::new(),
        }
    }

    pub(super) fn is_base(&self) -> bool {
        self.dialect == Dialect::Bases
    }

    /// The heading of the property `name`.
    pub(super) fn heading<'a>(&'a self, name: &'a str) -> &'a str {
        self.display_names.iter().find(|(known, _)| known == name).map_or(name, |(_, heading)| heading)
    }
}

impl Property {
    /// The member `key` of `note` or `formula`, whatever characters it has.
    pub(super) fn member(namespace: &str, key: &str, span: Span) -> Self {
        let name = if namespace == "note" { key.to_owned() } else { format!("{namespace}.{key}") };
        Self { name, value: Snippet { text: format!("{namespace}[{}]", quoted(key)), span } }
    }

    /// The value of an expression, which is also its name.
    pub(super) fn computed(text: &str, span: Span) -> Self {
        Self { name: text.to_owned(), value: Snippet { text: text.to_owned(), span } }
    }
}

/// `text` as a string literal.
pub(super) fn quoted(text: &str) -> String {
    format!("\"{}\"", text.replace('\\', "\\\\").replace('"', "\\\"").replace('\n', "\\n"))
}
