//! The fields that a query may read, with their types and their SQL columns.

mod stored;

use std::collections::BTreeMap;
use std::fmt;
use std::str::FromStr;
use std::sync::Arc;

use crate::text::{one_of, shortened};
use crate::{Code, Error, Result};

/// The fields of a record that a query may read, their types, and their columns in SQL. It is
/// cheap to clone.
///
/// Build it in Rust, or read it from JSON with [`str::parse`] or serde.
///
/// ```
/// use polyq_ir::{Field, FieldType, Schema};
///
/// let built = Schema::new([
///     Field::new("status", FieldType::String),
///     Field::new("owner.id", FieldType::Integer).with_column("u.id").with_nullable(false),
/// ])?;
/// let read: Schema = r#"{"fields": {
///     "status": {"type": "string"},
///     "owner.id": {"type": "integer", "column": "u.id", "nullable": false}
/// }}"#
///     .parse()?;
/// assert_eq!(built, read);
/// assert!(built.allows(&["owner", "id"]) && !built.allows(&["owner", "email"]));
/// # Ok::<(), polyq_ir::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Schema(Arc<BTreeMap<Vec<String>, Field>>);

/// One field of a [`Schema`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Field {
    name: String,
    path: Vec<String>,
    field_type: FieldType,
    items: Option<FieldType>,
    column: Option<String>,
    nullable: bool,
}

/// What a [`Field`] holds, when it is not null.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum FieldType {
    /// Text.
    String,
    /// A whole number.
    Integer,
    /// Any number.
    Number,
    /// `true` or `false`.
    Boolean,
    /// A day. In JSON it is a string such as `2026-03-01`.
    Date,
    /// An instant. In JSON it is a string such as `2026-03-01T09:30:00Z`.
    DateTime,
    /// A list of scalars.
    List,
    /// Any value. A query may read everything below it.
    Json,
}

impl Schema {
    /// The schema that allows these fields and no others.
    ///
    /// # Errors
    ///
    /// `invalid-value` if a name is empty or repeated, lies below a field that is not `json`, or
    /// has items that it cannot have.
    pub fn new(fields: impl IntoIterator<Item = Field>) -> Result<Self> {
        let mut by_path = BTreeMap::new();
        for field in fields {
            if field.path.iter().any(String::is_empty) {
                return Err(field.invalid("has an empty part", r"write a dot within a key as `\.`"));
            }
            if field.items.is_some_and(|items| {
                field.field_type != FieldType::List || !FieldType::ITEMS.contains(&items)
            }) {
                let help = "only a `list` has `items`, which are `string`, `integer`, `number` or `boolean`";
                return Err(field.invalid("cannot have these items", help));
            }
            if let Some(earlier) = by_path.insert(field.path.clone(), field) {
                return Err(earlier.invalid("is in the schema twice", "remove one of the two"));
            }
        }
        let schema = Self(Arc::new(by_path));
        for field in schema.fields() {
            let parent = schema.find(&field.path[..field.path.len() - 1]);
            if let Some(parent) = parent.filter(|parent| parent.field_type != FieldType::Json) {
                let problem = format!("lies below `{}`, whose type is {}", parent.name, parent.field_type);
                return Err(field.invalid(&problem, "remove one of the two"));
            }
        }
        Ok(schema)
    }

    /// Its fields, ordered by their paths.
    pub fn fields(&self) -> impl Iterator<Item = &Field> {
        self.0.values()
    }

    /// The field at the keys of `path`, or else the nearest field above it.
    pub fn find(&self, path: &[impl AsRef<str>]) -> Option<&Field> {
        let covers = |field: &&Field| {
            field.path.len() <= path.len() && field.path.iter().zip(path).all(|(a, b)| a == b.as_ref())
        };
        self.0.values().rev().find(covers)
    }

    /// Whether a query may read the value at the keys of `path`: it is a field, or lies below a
    /// `json` field.
    pub fn allows(&self, path: &[impl AsRef<str>]) -> bool {
        self.find(path)
            .is_some_and(|field| field.path.len() == path.len() || field.field_type == FieldType::Json)
    }
}

impl Field {
    /// A field that may be null, and has no column of its own.
    ///
    /// Dots in `name` separate the keys of nested objects. Within a key, write a dot as `\.` and a
    /// backslash as `\\`.
    pub fn new(name: impl Into<String>, field_type: FieldType) -> Self {
        let name = name.into();
        Self { path: split_keys(&name), name, field_type, items: None, column: None, nullable: true }
    }

    /// Says what the items of a `list` field are: strings, integers, numbers or booleans. An index
    /// on a PostgreSQL array needs this.
    #[must_use]
    pub fn with_items(mut self, items: FieldType) -> Self {
        self.items = Some(items);
        self
    }

    /// Names its SQL column, which may be qualified, as in `u.id`.
    #[must_use]
    pub fn with_column(mut self, column: impl Into<String>) -> Self {
        self.column = Some(column.into());
        self
    }

    /// Says whether it may be null or absent. If it may not, SQL leaves out the test for `NULL`.
    #[must_use]
    pub fn with_nullable(mut self, nullable: bool) -> Self {
        self.nullable = nullable;
        self
    }

    /// Its name, such as `owner.id`.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The keys that lead to it from the record.
    pub fn path(&self) -> &[String] {
        &self.path
    }

    /// What it holds.
    pub fn field_type(&self) -> FieldType {
        self.field_type
    }

    /// The type of a list's items, if one was given.
    pub fn items(&self) -> Option<FieldType> {
        self.items
    }

    /// Its SQL column, if one was named.
    pub fn column(&self) -> Option<&str> {
        self.column.as_deref()
    }

    /// Whether it may be null or absent.
    pub fn is_nullable(&self) -> bool {
        self.nullable
    }

    fn invalid(&self, problem: &str, help: &str) -> Error {
        Error::new(Code::InvalidValue, format!("the field `{}` {problem}", shortened(&self.name)))
            .with_help(help)
    }
}

fn split_keys(name: &str) -> Vec<String> {
    let (mut keys, mut key) = (Vec::new(), String::new());
    let mut characters = name.chars().peekable();
    while let Some(character) = characters.next() {
        match character {
            '.' => keys.push(std::mem::take(&mut key)),
            '\\' => key.push(characters.next_if(|next| matches!(next, '.' | '\\')).unwrap_or('\\')),
            _ => key.push(character),
        }
    }
    keys.push(key);
    keys
}

impl FieldType {
    const ITEMS: [Self; 4] = [Self::String, Self::Integer, Self::Number, Self::Boolean];
    const ALL: [Self; 8] = [
        Self::String,
        Self::Integer,
        Self::Number,
        Self::Boolean,
        Self::Date,
        Self::DateTime,
        Self::List,
        Self::Json,
    ];

    /// Its name in a schema file, such as `datetime`.
    pub fn name(self) -> &'static str {
        match self {
            Self::String => "string",
            Self::Integer => "integer",
            Self::Number => "number",
            Self::Boolean => "boolean",
            Self::Date => "date",
            Self::DateTime => "datetime",
            Self::List => "list",
            Self::Json => "json",
        }
    }
}

impl fmt::Display for FieldType {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

impl FromStr for FieldType {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        one_of("field type", name, &Self::ALL, Self::name)
    }
}
