//! What a link names by mdbase's rules: an exact path, an id, or an exact file name.

use std::collections::HashMap;
use std::sync::Arc;

use polyq_ir::Data;

use super::syntax::{Form, Link};
use crate::path;
use crate::settings::Settings;

/// Where a link says to look.
#[derive(Debug, PartialEq, Eq)]
pub(crate) enum Address<'a> {
    /// A name, to be looked for in the whole collection.
    Name(&'a str),
    /// A path from the root.
    Path(String),
    /// The note that the link is written in.
    Here,
    Url,
}

impl<'a> Address<'a> {
    /// That of a link in a note in `folder`.
    pub(crate) fn of(link: &'a Link<'_>, folder: &str) -> Self {
        match link.file() {
            "" => Self::Here,
            _ if link.is_url() => Self::Url,
            encoded if link.form != Form::Wiki => {
                let decoded = percent_encoding::percent_decode_str(encoded).decode_utf8();
                Self::Path(path::join(folder, decoded.as_deref().unwrap_or(encoded)))
            }
            relative if path::is_relative(relative) => Self::Path(path::join(folder, relative)),
            rooted if rooted.contains('/') => Self::Path(path::join("", rooted)),
            name => Self::Name(name),
        }
    }

    /// The form in which a note lists the link, if it leads to a file.
    pub(crate) fn listed(&self) -> Option<Arc<str>> {
        match self {
            Self::Name(name) => Some(format!("[[{name}]]").into()),
            Self::Path(path) => Some(format!("[[/{path}]]").into()),
            Self::Here | Self::Url => None,
        }
    }
}

/// What bare names stand for.
#[derive(Debug, Default)]
pub(crate) struct Names {
    /// The notes that claim each id.
    ids: HashMap<Arc<str>, Vec<usize>>,
    /// For each file name, the path nearest to the root that has it.
    files: HashMap<Box<str>, Arc<str>>,
}

impl Names {
    /// Indexes the front matter of each note, and the paths of the notes and then of the attachments.
    pub(crate) fn new<'a>(
        front_matters: impl Iterator<Item = &'a Data>,
        paths: impl Iterator<Item = &'a Arc<str>>,
        settings: &Settings,
    ) -> Self {
        let mut names = Self::default();
        for (note, front_matter) in front_matters.enumerate() {
            let Data::Object(front_matter) = front_matter else { continue };
            let id = match front_matter.get(&settings.id_field) {
                Some(Data::String(id)) => id.clone(),
                Some(id @ Data::Number(_)) => id.to_string().into(),
                _ => continue,
            };
            names.ids.entry(id).or_default().push(note);
        }
        // The files come in path order, so of those nearest to the root the first stays.
        let depth = |path: &str| path.matches('/').count();
        for path in paths {
            let name = path::split(path).1;
            // `Note.MD` is found as `Note`, as `Note.md` would be.
            let folded = path::split_extension(name)
                .filter(|(_, extension)| {
                    extension.contains(char::is_uppercase) && settings.is_note(name.as_ref())
                })
                .map(|(stem, extension)| format!("{stem}.{}", extension.to_lowercase()));
            for name in folded.as_deref().into_iter().chain([name]) {
                let best = names.files.entry(name.into()).or_insert_with(|| path.clone());
                if depth(path) < depth(best) {
                    *best = path.clone();
                }
            }
        }
        names
    }

    pub(crate) fn with_id(&self, id: &str) -> &[usize] {
        self.ids.get(id).map_or(&[], Vec::as_slice)
    }

    pub(crate) fn nearest_root(&self, file_name: &str) -> Option<&str> {
        self.files.get(file_name).map(|path| &**path)
    }
}

/// The files that `written` may mean, most likely first: a link may leave the extension out.
pub(crate) fn spellings<'a>(written: &'a str, settings: &'a Settings) -> impl Iterator<Item = String> + 'a {
    let extended = settings.extensions.iter().map(move |extension| format!("{written}.{extension}"));
    let as_written = path::split_extension(written).is_some().then(|| written.to_owned());
    as_written.into_iter().chain(extended)
}

/// The path that a missing file would have: with `.md`, unless it ends in what looks like an extension.
pub(crate) fn path_of_missing(mut path: String) -> Arc<str> {
    let is_extension = |text: &str| {
        text.chars().all(|c| c.is_ascii_alphanumeric()) && text.contains(|c: char| c.is_ascii_alphabetic())
    };
    if !path::split_extension(&path).is_some_and(|(_, extension)| is_extension(extension)) {
        path.push_str(".md");
    }
    path.into()
}
