//! What a translation knows besides the query.

use polyq_ir::{Field, FieldType, Fields, Schema, Step};

use crate::{Constants, Type, Types};

/// What may be assumed of the records, and how constants are computed.
#[derive(Clone, Copy, Default)]
pub struct Context<'a> {
    /// Whether fields can hold lists.
    pub fields: Fields,
    /// The types that the fields have in every record.
    pub schema: Option<&'a Schema>,
    /// Without it, only literals are constants.
    pub constants: Option<&'a dyn Constants>,
}

impl<'a> Context<'a> {
    /// The schema's field at `path` or the nearest above it, and the steps from that field on.
    pub fn field<'p>(&self, path: &'p [Step]) -> Option<(&'a Field, &'p [Step])> {
        let schema = self.schema?;
        let keys = path.iter().map_while(|step| match step {
            Step::Key(key) => Some(key.clone()),
            Step::KeyOrIndex(index) => Some(index.to_string()),
            _ => None,
        });
        let field = schema.find(&Vec::from_iter(keys))?;
        Some((field, path.get(field.path().len()..)?))
    }

    /// The types that the value at `path` can have.
    pub fn types(&self, path: &[Step]) -> Types {
        if self.schema.is_some() && path.is_empty() {
            return Type::Object.into();
        }
        let Some((field, [])) = self.field(path) else { return Types::ALL };
        match (Type::of_field(field.field_type()), field.is_nullable()) {
            (Some(only), true) => only | Type::Null,
            (Some(only), false) => only.into(),
            (None, _) => Types::ALL,
        }
    }
}

impl Type {
    /// The JSON type of a field's values. `None` if it can have any.
    pub fn of_field(field_type: FieldType) -> Option<Self> {
        match field_type {
            FieldType::String | FieldType::Date | FieldType::DateTime => Some(Self::String),
            FieldType::Integer | FieldType::Number => Some(Self::Number),
            FieldType::Boolean => Some(Self::Boolean),
            FieldType::List => Some(Self::List),
            _ => None,
        }
    }
}
