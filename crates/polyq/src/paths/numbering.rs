//! The second pass of a listing: opens each collection once, and replaces each note's path by its number.

use std::collections::HashSet;
use std::sync::Arc;

use polyq_notes::Notes;
use polyq_notes::internal::Folder;

use super::listed::Listed;

/// What the first pass finds.
pub(super) enum Unnumbered {
    Listed(Listed),
    /// A note: the index of its root, and its path from there.
    Note(usize, String),
}

/// `roots` has `None` for a root where no note was found.
pub(super) fn number_notes(
    found: Vec<Unnumbered>,
    roots: impl Iterator<Item = Option<Folder>>,
    gather_notes: bool,
) -> Vec<Listed> {
    let (mut listed, mut collections) = (Vec::with_capacity(found.len()), Vec::new());
    for root in roots {
        let collection = root.map(Folder::into_notes).transpose().unwrap_or_else(|error| {
            listed.push(Listed::Problem(error));
            None
        });
        listed.extend(collection.iter().flat_map(Notes::skipped).cloned().map(Listed::Problem));
        collections.push(collection.map(Arc::new));
    }
    // For each collection, where in `listed` its latest stream is.
    let mut streams: Vec<Option<usize>> = vec![None; collections.len()];
    for item in found {
        let (root, path) = match item {
            Unnumbered::Note(root, path) => (root, path),
            Unnumbered::Listed(item) => {
                listed.push(item);
                continue;
            }
        };
        let Some(collection) = &collections[root] else { continue };
        let Some(note) = collection.position(&path) else { continue };
        let stream = streams[root].filter(|&at| gather_notes || at + 1 == listed.len());
        if let Some(Listed::Notes { members, .. }) = stream.map(|at| &mut listed[at]) {
            members.push(note);
        } else {
            streams[root] = Some(listed.len());
            listed.push(Listed::Notes { collection: collection.clone(), members: vec![note], this: None });
        }
    }
    // A problem may be met twice: paths can overlap, and a root is walked besides the folders in it.
    let mut seen = HashSet::new();
    listed.retain(|item| !matches!(item, Listed::Problem(problem) if !seen.insert(problem.to_string())));
    listed
}
