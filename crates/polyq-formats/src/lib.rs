//! JSON, JSON Lines, KDL, YAML and TOML readers for polyq.
//!
//! [`decode`] makes text of bytes, and [`Parsed`] makes a document of text. [`Scan`] goes through
//! the records of JSON text without holding them all. Applications reach these through the `polyq` crate.
//!
//! ```
//! use polyq_core::{Document, Node, View};
//! use polyq_formats::{Format, Parsed, decode};
//!
//! let text = decode(b"\xEF\xBB\xBFcountry: no\r\n", None)?;
//! let parsed = Parsed::parse(&*text, Format::from_content(&text), &Default::default())?;
//! assert_eq!(parsed.root().get("country").map(Node::view), Some(View::String("no")));
//! # Ok::<(), polyq_ir::Error>(())
//! ```

mod encoding;
mod format;
mod handle;
mod json;
mod kdl;
mod number;
mod parsed;
mod sniff;
mod source;
mod stream;
mod toml;
mod tree;
mod yaml;

pub use encoding::{Encoding, decode};
pub use format::Format;
pub use handle::Handle;
pub use parsed::{Broken, Parsed};
pub use stream::{Chunk, Delivery, Input, Origin, Reader, Scan, Shape};
pub use yaml::yaml_to_data;
