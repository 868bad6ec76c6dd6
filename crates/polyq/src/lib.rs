//! Five query languages, one evaluator, any document.
//!
//! ```
//! use polyq::{Dialect, Query};
//! use serde_json::json;
//!
//! let people = json!([{"name": "Ada", "age": 36}, {"name": "Bo", "age": 17}]);
//!
//! let dialect: Dialect = "json-filter".parse()?;
//! let query = Query::parse(dialect, r#"{"age": {"$gt": 20}}"#)?;
//!
//! assert!(query.matches(&people[0])?);
//! assert_eq!(query.select(&people)?[0].as_node(), Some(&people[0]));
//! # Ok::<(), polyq::Error>(())
//! ```
//!
//! A [`Query`] runs on `&serde_json::Value`, on `&kdl::KdlDocument`, on [any `Serialize`
//! type](Query::matches_serialized), and on any type that has a [`Node`] handle. [`Options`] binds
//! parameters, and holds the [`Schema`] and the [`Limits`] that make untrusted queries safe to run.
//!
//! # Features
//!
//! All are on by default.
//!
//! | feature | gives |
//! |---|---|
//! | `tokens`, `kql`, `jmespath`, `json-filter`, `expr` | that [`Dialect`] |
//! | `kdl` | queries on `&kdl::KdlDocument` |
//! | `formats` | queries on text, bytes and readers |
//! | `folders` | queries on files, folders and Markdown notes |
//! | `sql` | translation to a SQL `WHERE` clause |

#[cfg(feature = "formats")]
mod arrange;
mod combine;
mod dialect;
mod fitting;
mod frontends;
mod options;
mod parse;
#[cfg(feature = "folders")]
mod paths;
mod query;
mod records;
mod schema;
#[cfg(feature = "formats")]
mod search;
mod serialized;
#[cfg(feature = "sql")]
mod sql;
mod stored;
mod translate;
mod unmatched;
#[cfg(feature = "folders")]
mod view;

#[cfg(feature = "kdl")]
pub use polyq_core::KdlRef;
pub use polyq_core::{
    Document, Host, JsonRef, Key, Metadata, Node, NoteMatch, Pointer, Run, Target, Value, View,
};
#[cfg(feature = "formats")]
pub use polyq_formats::{Encoding, Format, Handle, Input, Parsed, ReadOptions, decode};
pub use polyq_ir::{
    Code, Data, Error, Field, FieldType, Limits, Map, Number, NumberBuf, Position, Program, Result, Schema,
    Span,
};
#[cfg(feature = "sql")]
pub use polyq_sql::{Clause as SqlClause, Engine as SqlEngine};

#[cfg(feature = "formats")]
pub use crate::arrange::{Arrangement, Direction, Summary};
pub use crate::dialect::Dialect;
pub use crate::options::Options;
#[cfg(feature = "folders")]
pub use crate::paths::Paths;
pub use crate::query::Query;
#[cfg(feature = "folders")]
pub use crate::search::Listing;
#[cfg(feature = "formats")]
pub use crate::search::{Event, Found, Progress, Search};
pub use crate::serialized::to_data;
pub use crate::translate::TranslateOptions;
#[cfg(feature = "folders")]
pub use crate::view::{SavedQuery, ViewGroup, ViewResults};
