//! polyq's readers: JSON and its relatives, KDL, YAML and TOML, plain or compressed.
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

mod compression;
mod encoding;
mod foreign;
mod format;
mod handle;
mod json;
mod kdl;
mod number;
mod options;
mod parsed;
mod reading;
mod sniff;
mod source;
mod stream;
mod toml;
mod tree;
mod yaml;

pub use encoding::{Encoding, decode};
pub use format::Format;
pub use handle::{Handle, yaml_to_data};
pub use options::ReadOptions;
pub use parsed::Parsed;
pub use stream::Input;

/// What polyq's other crates build on. It is no part of the interface.
#[doc(hidden)]
pub mod plumbing {
    pub use crate::compression::{is_compressed, to_text};
    pub use crate::handle::to_data;
    pub use crate::json::{Role, Shape};
    pub use crate::reading::Broken;
    pub use crate::stream::{Chunk, Delivery, Origin, Reader, Scan, Workers};
    pub use crate::yaml::is_template;
}
