//! serde for [`Dialect`] and [`Query`], so that they can stand in a request or a configuration file.

use serde::de::DeserializeSeed;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use crate::{Dialect, Error, Options, Query};

/// As its [name](Dialect::name).
impl Serialize for Dialect {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(self.name())
    }
}

impl<'de> Deserialize<'de> for Dialect {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        String::deserialize(deserializer)?.parse().map_err(Error::into_serde)
    }
}

#[derive(Serialize, Deserialize)]
#[serde(rename = "Query", deny_unknown_fields, expecting = "an object with `dialect` and `text`")]
struct StoredQuery<Text> {
    dialect: Dialect,
    text: Text,
}

/// As `{"dialect": ..., "text": ...}`, without its options. A combined query has no text, and fails
/// to serialize: store its [program](Query::program).
impl Serialize for Query {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let (dialect, text) = self.dialect().zip(self.text()).ok_or_else(|| {
            serde::ser::Error::custom("this query was not parsed from a text; serialize its `program()`")
        })?;
        StoredQuery { dialect, text }.serialize(serializer)
    }
}

/// Parses the query with the default [`Options`]. For others, use `&Options` as a [`DeserializeSeed`].
impl<'de> Deserialize<'de> for Query {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        (&Options::default()).deserialize(deserializer)
    }
}

/// Deserializes a [`Query`], and parses it with these options.
impl<'de> DeserializeSeed<'de> for &Options {
    type Value = Query;

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<Query, D::Error> {
        let stored = StoredQuery::<String>::deserialize(deserializer)?;
        Query::parse_with(stored.dialect, &stored.text, self).map_err(Error::into_serde)
    }
}
