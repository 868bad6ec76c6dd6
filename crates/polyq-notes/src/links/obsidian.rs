//! What a link names by Obsidian's rules: the end of a path, in any case and either Unicode form.

use std::borrow::Cow;
use std::collections::HashMap;
use std::sync::Arc;

use unicode_normalization::UnicodeNormalization;

use super::syntax::{Form, Link};
use crate::path;

/// The files of a vault, by each way that their paths end: `a/b.md` and `b.md`.
#[derive(Debug)]
pub(crate) struct Endings {
    /// In the order of their folded paths.
    files: Vec<File>,
    namesakes: HashMap<Box<str>, Namesakes>,
}

#[derive(Debug)]
struct File {
    folded: String,
    path: Arc<str>,
}

/// The files whose paths end alike, as indices into [`Endings::files`].
#[derive(Debug)]
struct Namesakes {
    all: Vec<usize>,
    shortest: usize,
}

impl Endings {
    pub(crate) fn new<'a>(paths: impl Iterator<Item = &'a Arc<str>>) -> Self {
        let mut files: Vec<_> = paths.map(|path| File { folded: fold(path), path: path.clone() }).collect();
        files.sort_by(|left, right| left.folded.cmp(&right.folded));
        let mut namesakes = HashMap::<Box<str>, _>::new();
        for (index, File { folded, .. }) in files.iter().enumerate() {
            for start in std::iter::once(0).chain(folded.match_indices('/').map(|(at, _)| at + 1)) {
                let known = namesakes
                    .entry(folded[start..].into())
                    .or_insert(Namesakes { all: Vec::new(), shortest: index });
                known.all.push(index);
                if folded.len() < files[known.shortest].folded.len() {
                    known.shortest = index;
                }
            }
        }
        Self { files, namesakes }
    }

    /// The path of the file that `written` names in a note in `folder`. `.md` may be left out.
    pub(crate) fn find(&self, written: &str, folder: &str) -> Option<&Arc<str>> {
        let as_written = path::split_extension(written).and_then(|_| self.find_spelling(written, folder));
        as_written.or_else(|| self.find_spelling(&format!("{written}.md"), folder)).map(|file| &file.path)
    }

    /// A whole path counts first, then the shortest one under `folder`, then the shortest of all.
    fn find_spelling(&self, written: &str, folder: &str) -> Option<&File> {
        if written.starts_with('/') || path::is_relative(written) {
            return self.at(&path::join(folder, written));
        }
        self.at(written).or_else(|| {
            let Namesakes { all, shortest } = self.namesakes.get(&*fold(written))?;
            let prefix = fold(folder) + "/";
            let first = all.partition_point(|&index| self.files[index].folded < prefix);
            let files = all[first..].iter().map(|&index| &self.files[index]);
            let near = files
                .take_while(|file| file.folded.starts_with(&prefix))
                .min_by_key(|file| file.folded.len());
            near.or(Some(&self.files[*shortest]))
        })
    }

    /// Of files whose paths differ only in case, the one that is spelt as `path` counts.
    fn at(&self, path: &str) -> Option<&File> {
        let folded = fold(path);
        let first = self.files.partition_point(|file| file.folded < folded);
        self.files[first..]
            .iter()
            .take_while(|file| file.folded == folded)
            .min_by_key(|file| *file.path != *path)
    }
}

/// The form in which texts are equal if they differ only in case or Unicode form.
pub(crate) fn fold(text: &str) -> String {
    if text.is_ascii() { text.to_ascii_lowercase() } else { text.to_lowercase().nfc().collect() }
}

/// The wikilink that means what `link` does. `None` for a URL.
pub(crate) fn as_wikilink(link: Link<'_>) -> Option<Link<'_>> {
    let link = match link.form {
        Form::Wiki => link,
        Form::Bare => Link { form: Form::Wiki, ..link },
        Form::Markdown if link.is_url() => return None,
        Form::Markdown => {
            Link { destination: decode_uri(&link.destination).into(), form: Form::Wiki, ..link }
        }
    };
    (!link.is_url()).then_some(link)
}

/// The form in which a note lists `link`, which always has the text that Obsidian shows.
pub(crate) fn listed(link: Link<'_>) -> Option<Arc<str>> {
    let Link { destination, mut alias, .. } =
        as_wikilink(link).filter(|link| !link.destination.is_empty())?;
    if alias.is_empty() {
        alias = destination.split('#').filter(|part| !part.is_empty()).collect::<Vec<_>>().join(" > ").into();
    }
    // The alias of a Markdown link may hold what would end a wikilink.
    let alias = alias.replace("[[", "").replace("]]", "").replace('\n', " ");
    Some(format!("[[{destination}|{}]]", alias.trim_end_matches(']')).into())
}

/// Decodes as JavaScript's `decodeURI` does, which leaves the characters that are reserved in a URL.
fn decode_uri(encoded: &str) -> String {
    let is_reserved =
        |escape: &str| u8::from_str_radix(escape, 16).is_ok_and(|byte| b"#$&+,/:;=?@".contains(&byte));
    let mut pieces = encoded.split('%');
    let mut protected = pieces.next().unwrap_or_default().to_owned();
    for piece in pieces {
        protected += if piece.get(..2).is_some_and(is_reserved) { "%25" } else { "%" };
        protected += piece;
    }
    let decoded = percent_encoding::percent_decode_str(&protected).decode_utf8();
    decoded.map_or_else(|_| encoded.to_owned(), Cow::into_owned)
}
