//! What paths turn out to stand for.

use std::path::PathBuf;
use std::sync::Arc;

use polyq_core::Host;
use polyq_ir::Error;
use polyq_notes::Notes;

/// The file name that messages give standard input.
pub(crate) const STANDARD_INPUT: &str = "<stdin>";

/// One thing to run a query on.
#[derive(Debug)]
pub(crate) enum Listed {
    /// A file, or `None` for standard input.
    Document(Option<PathBuf>),
    /// Some notes of a collection, which make one stream of records.
    Notes { collection: Arc<Notes>, members: Vec<usize>, this: Option<usize> },
    /// An error or a warning, in the place of what could not be listed.
    Problem(Error),
}

/// The file name to show for a note, or with `None` for the whole collection.
pub(crate) fn file_name(collection: &Notes, note: Option<usize>) -> String {
    match note {
        Some(note) => collection
            .file_path(note)
            .map_or_else(|| collection.path(note).to_string(), |file| file.to_string_lossy().into_owned()),
        None => collection.root().map_or_else(|| ".".to_owned(), |root| root.to_string_lossy().into_owned()),
    }
}

/// The warnings about the links that a query has followed in these collections.
pub(crate) fn warnings_after_run(listed: &[Listed]) -> Vec<Error> {
    let mut collections: Vec<&Arc<Notes>> = Vec::new();
    for item in listed {
        if let Listed::Notes { collection, .. } = item
            && !collections.iter().any(|known| Arc::ptr_eq(known, collection))
        {
            collections.push(collection);
        }
    }
    collections.into_iter().flat_map(|collection| collection.link_warnings()).collect()
}
