//! Which column holds a field, and so which kind of SQL tests it.

use polyq_ir::text::shortened;
use polyq_ir::{Field, FieldType, Ordered, Result, Schema, Step};
use polyq_translate::{Check, Context, Lowered, Predicate, Reason, Relation, Tree, Type};

use crate::params::Params;
use crate::refusals::{null_or_absent, unsupported};
use crate::typed::{Column, List, extracted};
use crate::{Engine, json};

/// The columns of a table.
#[derive(Clone, Debug)]
pub(crate) struct Layout {
    pub(crate) engine: Engine,
    pub(crate) schema: Option<Schema>,
    /// The quoted name of the JSON column for the fields that have no column of their own.
    pub(crate) document: Option<String>,
    /// What stands before a column's name that is not qualified: nothing, or a table and a dot.
    pub(crate) prefix: String,
}

/// Where the value at a path is stored.
struct Place<'a> {
    column: String,
    /// The steps from the column to the value.
    below: &'a [Step],
    /// The field that the column holds. `None` for the JSON column of whole records.
    holds: Option<&'a Field>,
}

impl Layout {
    pub(crate) fn check(&self, check: &Check, params: &mut Params) -> Lowered<String> {
        let scalar = self.scalar(&check.path)?;
        let pair = match &check.test {
            Predicate::EqualsField(other) => Some((Relation::Equal, other, Ordered::Scalars)),
            Predicate::OrderField { comparison, other, ordered } => {
                Some((Relation::Order(*comparison), other, *ordered))
            }
            _ => None,
        };
        if let Some((relation, other, ordered)) = pair {
            let (left, right) = scalar.zip(self.scalar(other)?).ok_or_else(|| unsupported(&check.test))?;
            return Ok(left.compare_columns(relation, &right, ordered));
        }
        if self.is_always_absent(&check.path) {
            return Ok(Tree::constant(Tree::Leaf(check.clone()).holds_of_null()));
        }
        match scalar.map(|scalar| (scalar.test(&check.test, params), scalar.is_extracted)) {
            Some((Ok(tree), _)) => return Ok(tree),
            // The JSON that it is extracted from can tell more.
            Some((Err(_), true)) if !matches!(check.test, Predicate::Truthy(_)) => {}
            Some((refusal, _)) => return refusal,
            None => {}
        }
        let Place { column, below, holds } = self.place(&check.path)?;
        let check = Check { path: below.into(), ..check.clone() };
        match holds {
            Some(field) if field.field_type() == FieldType::List => {
                List { column: self.column(column, field), items: field.items() }.check(&check, params)
            }
            Some(field) if below.is_empty() && check.test == Predicate::Present => {
                if field.is_nullable() {
                    Err(null_or_absent())
                } else {
                    Ok(Tree::constant(true))
                }
            }
            _ => json::check(&column, &check, params),
        }
    }

    /// The value at `path` as a plain SQL value, if the schema gives it a scalar type.
    pub(crate) fn scalar(&self, path: &[Step]) -> Result<Option<Column>, Reason> {
        let Some((field, [])) = self.field(path).filter(|(field, _)| is_scalar(field)) else {
            return Ok(None);
        };
        Ok(match self.place(path)? {
            Place { column, below: [], .. } => Some(self.column(column, field)),
            Place { column, below, .. } => extracted(self.engine, &column, below, field),
        })
    }

    /// Whether `path` leads below a scalar, or to a member of a list.
    fn is_always_absent(&self, path: &[Step]) -> bool {
        self.field(path).is_some_and(|(field, below)| match below {
            [] => false,
            [Step::Key(_), ..] => field.field_type() != FieldType::Json,
            _ => is_scalar(field),
        })
    }

    fn field<'a>(&'a self, path: &'a [Step]) -> Option<(&'a Field, &'a [Step])> {
        Context { schema: self.schema.as_ref(), ..Context::default() }.field(path)
    }

    fn column(&self, sql: String, field: &Field) -> Column {
        Column { is_nullable: field.is_nullable(), ..Column::computed(self.engine, sql, field.field_type()) }
    }

    /// A field is in its own column if it names one. Else it is inside the `json` field above it,
    /// or inside the JSON column if there is one, or in the column of its own name.
    fn place<'a>(&'a self, path: &'a [Step]) -> Result<Place<'a>, Reason> {
        let mut field = self.field(path).map(|(field, _)| field);
        while let Some(inner) = field.filter(|field| field.column().is_none())
            && let Some((outer, _)) = self.field(&path[..inner.path().len() - 1])
        {
            field = Some(outer);
        }
        match (field, &self.document) {
            (Some(field), document) if field.column().is_some() || document.is_none() => {
                let column = self.name(field).map_err(|error| Reason::new(error.message().to_owned()))?;
                Ok(Place { column, below: &path[field.path().len()..], holds: Some(field) })
            }
            (_, Some(document)) if !self.has_column_below(path) => {
                Ok(Place { column: format!("{}{document}", self.prefix), below: path, holds: None })
            }
            _ => Err(no_column(path)),
        }
    }

    /// Whether a part of the value at `path` is stored outside the JSON column.
    fn has_column_below(&self, path: &[Step]) -> bool {
        let is_below = |field: &Field| {
            field.path().len() > path.len()
                && path.iter().zip(field.path()).all(|(step, key)| *step == Step::key(key))
        };
        self.schema.iter().flat_map(Schema::fields).any(|field| field.column().is_some() && is_below(field))
    }

    /// The quoted name of the field's own column.
    pub(crate) fn name(&self, field: &Field) -> Result<String> {
        let parts: Vec<_> = match field.column() {
            Some(column) => column.split('.').collect(),
            None => field.path().iter().map(String::as_str).collect(),
        };
        let prefix = if parts.len() == 1 { self.prefix.as_str() } else { "" };
        Ok(format!("{prefix}{}", self.engine.qualified(parts)?))
    }
}

fn is_scalar(field: &Field) -> bool {
    Type::of_field(field.field_type()).is_some_and(Type::is_scalar)
}

fn no_column(path: &[Step]) -> Reason {
    let keys =
        path.iter().map_while(|step| if let Step::Key(key) = step { Some(key.as_str()) } else { None });
    let what = match Vec::from_iter(keys).join(".").as_str() {
        "" => "the whole record".into(),
        name => format!("`{}`", shortened(name)),
    };
    Reason::new(format!("no one column holds {what}"))
        .with_help("test a field of the schema, or name a JSON column for the other fields with `--column`")
}
