//! JSON, JSON Lines, KDL, YAML and TOML readers for polyq.
//!
//! [`decode`] makes text of bytes, and [`Parsed`] makes a document of text. Applications reach these
//! through the `polyq` crate, which also goes through the records of an [`Input`] without holding them all.
//!
//! Hidden items are shared between polyq's crates, which pin each other's exact version. They are no
//! part of the interface.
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
mod undecodable;
mod yaml;

pub use encoding::{Encoding, decode};
pub use format::Format;
pub use handle::Handle;
#[doc(hidden)]
pub use parsed::Broken;
pub use parsed::Parsed;
pub use stream::Input;
#[doc(hidden)]
pub use stream::{Chunk, Delivery, Origin, Reader, Scan, Shape};
pub use yaml::yaml_to_data;
