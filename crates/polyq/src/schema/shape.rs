//! What the schema says about a value, and where a step from that value leads.

use polyq_ir::text::{nearest, shortened};
use polyq_ir::{Span, Step};

use crate::{Code, Error, Field, FieldType, Result, Schema};

/// How many field names an error lists.
const LISTED: usize = 20;

/// The properties of a note's file that a schema may allow, as `file.NAME`. The others lead to
/// front matter.
const FILE_PROPERTIES: [&str; 12] = [
    "path",
    "name",
    "basename",
    "display_name",
    "folder",
    "ext",
    "size",
    "ctime",
    "mtime",
    "body",
    "tags",
    "links",
];

/// What is known about the value of an expression before it runs.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Shape<'s> {
    /// A record with all its fields, or a list of such records. The only shape that holds hidden
    /// fields, so it must be cut before anything looks at it.
    Uncut,
    /// The file of a note. It can only be stepped into.
    File,
    /// The object at this path, such as `owner` if there is a field `owner.id`.
    Parent(&'s [String]),
    Field(&'s Field),
    /// An item of this list field.
    Item(&'s Field),
    /// Any other value that the query may see.
    Other,
}

impl<'s> Shape<'s> {
    /// A record that was cut, or a list of such records.
    pub(super) const RECORD: Self = Self::Parent(&[]);

    /// The shape at the end of `steps`.
    pub(super) fn follow(self, steps: &[Step], schema: &'s Schema, span: Span) -> Result<Self> {
        let mut shape = self;
        for (taken, step) in steps.iter().enumerate() {
            let next = match (step, shape) {
                (Step::Key(key), _) => shape.member(key, schema),
                (Step::KeyOrIndex(index), Self::Uncut | Self::File | Self::Parent(_)) => {
                    shape.member(&index.to_string(), schema)
                }
                (Step::Index(_) | Step::KeyOrIndex(_), _) => Some(shape.items(schema, span)?),
                _ => None,
            };
            shape = next.ok_or_else(|| unknown_field(&shape.name_of(&steps[taken..]), schema, span))?;
        }
        Ok(shape)
    }

    /// The shape of a member, or `None` if the schema does not allow it.
    pub(super) fn member(self, key: &str, schema: &'s Schema) -> Option<Self> {
        let parent = match self {
            Self::Uncut => &[],
            Self::Parent(path) => path,
            Self::Field(field) if field.field_type() == FieldType::Json => field.path(),
            Self::File => {
                let field = schema.fields().find(|field| field.path() == ["file", key]);
                return field.filter(|_| FILE_PROPERTIES.contains(&key)).map(Self::Field);
            }
            Self::Field(_) | Self::Item(_) => return None,
            Self::Other => return Some(self),
        };
        let known = Self::children(parent, schema).find(|(name, _)| *name == key);
        known.map(|(_, shape)| shape).or_else(|| schema.allows(parent).then_some(Self::Other))
    }

    /// The members that the schema names below `parent`. A name may come more than once.
    pub(super) fn children(
        parent: &'s [String],
        schema: &'s Schema,
    ) -> impl Iterator<Item = (&'s str, Self)> {
        schema.fields().filter_map(move |field| {
            let (key, rest) = field.path().strip_prefix(parent)?.split_first()?;
            let shape = if rest.is_empty() {
                Self::Field(field)
            } else {
                Self::Parent(&field.path()[..=parent.len()])
            };
            Some((key.as_str(), shape))
        })
    }

    /// The shape of the items, where this is used as a list.
    pub(super) fn items(self, schema: &Schema, span: Span) -> Result<Self> {
        match self {
            Self::Uncut | Self::Parent([]) => Ok(self),
            Self::File => Err(notes_refused(span)),
            Self::Parent(path) if !schema.allows(path) => {
                let name = path.join(".");
                Err(Error::new(Code::InvalidType, format!("`{name}` is an object in the schema, not a list"))
                    .with_label(span, "this needs a list")
                    .with_help(format!("name one of its fields, as in `{name}.NAME`")))
            }
            Self::Field(field) if field.field_type() == FieldType::List => Ok(Self::Item(field)),
            _ => Ok(Self::Other),
        }
    }

    /// Whether this is the parent of some fields, and so may have members that are hidden.
    pub(super) fn is_partly_hidden(self, schema: &Schema) -> bool {
        matches!(self, Self::Parent(path) if !schema.allows(path))
    }

    /// The dotted name of what `steps` would reach from here.
    pub(super) fn name_of(self, steps: &[Step]) -> String {
        let mut keys = match self {
            Self::File => vec!["file".to_owned()],
            Self::Parent(path) => path.to_vec(),
            Self::Field(field) | Self::Item(field) => vec![field.name().to_owned()],
            Self::Uncut | Self::Other => Vec::new(),
        };
        keys.extend(steps.iter().filter_map(|step| match step {
            Step::Key(key) => Some(key.replace('.', r"\.")),
            Step::KeyOrIndex(index) => Some(index.to_string()),
            _ => None,
        }));
        keys.join(".")
    }
}

pub(super) fn unknown_field(name: &str, schema: &Schema, span: Span) -> Error {
    let names: Vec<_> = schema.fields().map(Field::name).filter(|known| *known != name).collect();
    let with_that_key = || names.iter().copied().find(|known| known.split('.').any(|key| key == name));
    let help = match (nearest(name, names.iter().copied()).or_else(with_that_key), names.len()) {
        (Some(near), _) => format!("did you mean `{near}`?"),
        (None, 0) => "the schema allows no other field".to_owned(),
        (None, ..=LISTED) => format!("the fields are {}", names.join(", ")),
        (None, count) => {
            format!("the fields are {}, and {} more", names[..LISTED].join(", "), count - LISTED)
        }
    };
    Error::new(Code::UnknownField, format!("unknown field `{}`", shortened(name)))
        .with_label(span, "the schema does not allow this")
        .with_help(help)
}

pub(super) fn notes_refused(span: Span) -> Error {
    Error::new(Code::UnknownField, "under a schema, a query cannot read whole notes or files")
        .with_label(span, "this could reach fields outside the schema")
        .with_help("name a field of the schema; it may list properties of the file, such as `file.name`")
}
