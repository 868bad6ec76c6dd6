//! The stored form of a [`Schema`].

use std::fmt;
use std::str::FromStr;

use serde::de::{self, MapAccess, Visitor};
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::{Field, Schema};
use crate::{Code, Error, Result};

const VERSION: u32 = 1;

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields, expecting = "an object with `fields`")]
struct StoredSchema {
    #[serde(default = "first_version", deserialize_with = "known_version")]
    version: u32,
    #[serde(serialize_with = "write_fields", deserialize_with = "read_fields")]
    fields: Schema,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields, expecting = "an object with a `type`")]
struct StoredField {
    r#type: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    items: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    column: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    nullable: Option<bool>,
}

fn first_version() -> u32 {
    1
}

fn known_version<'de, D: Deserializer<'de>>(deserializer: D) -> Result<u32, D::Error> {
    match u32::deserialize(deserializer)? {
        VERSION => Ok(VERSION),
        other => Err(de::Error::custom(format!("this schema has version {other}; upgrade polyq to read it"))),
    }
}

fn write_fields<S: Serializer>(schema: &Schema, serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_map(schema.fields().map(|field| {
        let stored = StoredField {
            r#type: field.field_type.to_string(),
            items: field.items.map(|items| items.to_string()),
            column: field.column.clone(),
            nullable: (!field.nullable).then_some(false),
        };
        (&field.name, stored)
    }))
}

/// Reads entry by entry, because a map would drop one of two fields with the same name.
fn read_fields<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Schema, D::Error> {
    struct Entries;

    impl<'de> Visitor<'de> for Entries {
        type Value = Schema;

        fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
            f.write_str("an object with a member for each field")
        }

        fn visit_map<A: MapAccess<'de>>(self, mut entries: A) -> Result<Schema, A::Error> {
            let mut fields = Vec::new();
            while let Some((name, stored)) = entries.next_entry::<String, StoredField>()? {
                let field = Field::new(name, stored.r#type.parse().map_err(Error::into_serde)?);
                let items = stored.items.map(|items| items.parse()).transpose().map_err(Error::into_serde)?;
                fields.push(Field {
                    items,
                    column: stored.column,
                    nullable: stored.nullable != Some(false),
                    ..field
                });
            }
            Schema::new(fields).map_err(Error::into_serde)
        }
    }

    deserializer.deserialize_map(Entries)
}

impl Serialize for Schema {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        StoredSchema { version: VERSION, fields: self.clone() }.serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for Schema {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Ok(StoredSchema::deserialize(deserializer)?.fields)
    }
}

/// Reads a schema file's JSON. The error is `invalid-value`, with the place in `text`.
impl FromStr for Schema {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        serde_json::from_str(text).map_err(|error| {
            let message = error.to_string();
            let place = format!(" at line {} column {}", error.line(), error.column());
            let lines_above = text.split_inclusive('\n').take(error.line().saturating_sub(1));
            let end = text.ceil_char_boundary(lines_above.map(str::len).sum::<usize>() + error.column());
            Error::new(Code::InvalidValue, format!("invalid schema: {}", message.trim_end_matches(&place)))
                .with_label(text.floor_char_boundary(end.saturating_sub(1))..end, "read up to here")
                .with_help(r#"a schema looks like {"fields": {"status": {"type": "string"}}}"#)
                .with_source(text)
        })
    }
}
