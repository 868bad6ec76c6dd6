//! Folders of Markdown notes for polyq: front matter, links and tags.
//!
//! [`Notes`] is a [`Host`](polyq_core::Host), which is what a query runs in.
//!
//! ```
//! use polyq_core::{Host, Target};
//! use polyq_notes::Notes;
//!
//! let notes = Notes::from_texts([("films/Heat.md", "By [[Ada]]. #noir"), ("people/Ada.md", "")]);
//! let (heat, ada) = (notes.find("films/Heat.md")?, notes.find("people/Ada.md")?);
//! assert_eq!(notes.resolve("[[Ada]]", Some(heat)), Target::Note(ada));
//! assert_eq!(*notes.backlinks(ada), [heat]);
//! assert_eq!(&*notes.tags(heat)[0], "noir");
//! # Ok::<(), polyq_ir::Error>(())
//! ```

mod collection;
mod content;
mod folder;
mod front_matter;
mod globs;
mod links;
mod location;
mod open;
mod options;
mod parallel;
mod path;
mod resolve;
mod settings;
mod types;
mod walk;

pub use collection::Notes;
pub use location::{is_vault, root_of};
pub use options::{Conventions, OpenOptions};
pub use walk::walk;

/// What the `polyq` crate needs to search paths. It is no part of the interface.
#[doc(hidden)]
pub mod internal {
    pub use crate::folder::Folder;
    pub use crate::globs::Globs;
    pub use crate::location::collection_holding;
    pub use crate::path::slashed;
    pub use crate::types::{FieldRule, TypeDefinition};
    pub use crate::walk::{Entry, EntryKind};
}
