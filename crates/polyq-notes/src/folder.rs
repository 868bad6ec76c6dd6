//! A folder on its way to becoming a collection.

use std::path::{Path, PathBuf};

use polyq_formats::yaml_to_data;
use polyq_ir::{Code, Error, Result};

use crate::collection::{Contents, File, Notes, Storage};
use crate::content;
use crate::location::{self, OBSIDIAN_FOLDER, canonical, is_vault};
use crate::options::OpenOptions;
use crate::path::slashed;
use crate::settings::{self, Settings};
use crate::types::{self, TypeDefinition};
use crate::walk::{self, Entry, EntryKind};

/// The root of a collection, with the files that have been found for it so far.
///
/// A search lists the documents and the notes of a folder in one walk: it [walks](Self::walk) the
/// folder itself, and [adds](Self::add_entries) what it found if there are notes among it.
#[derive(Debug)]
pub struct Folder {
    /// As the caller spelt it, which is how messages name it.
    path: PathBuf,
    real: PathBuf,
    options: OpenOptions,
    settings: Settings,
    files: Vec<File>,
    has_every_file: bool,
    problems: Vec<Error>,
}

impl Folder {
    /// Reads the settings of the collection at `root`. `options.include` is left to the caller.
    pub fn open(root: &Path, options: &OpenOptions) -> Result<Self> {
        let real = canonical(root)?;
        if !real.is_dir() {
            return Err(Error::new(Code::Io, "the root of a collection must be a folder")
                .in_file(root.to_string_lossy()));
        }
        let mut problems = Vec::new();
        let settings = read_settings(root, options, &mut problems).unwrap_or_default();
        let reserved = root.join(settings::RESERVED_FOLDER);
        if settings.types_folder.as_ref().is_some_and(|own| own != settings::RESERVED_FOLDER)
            && reserved.is_dir()
        {
            let warning =
                Error::new(Code::Suspicious, "left out: mdbase reserves this name for type definitions")
                    .with_help(
                        "move its files to the collection's `types_folder`, or rename it if they are notes",
                    );
            problems.push(warning.in_file(reserved.to_string_lossy()).into_warning());
        }
        let (path, options) = (root.to_owned(), options.clone());
        Ok(Self { path, real, options, settings, files: Vec::new(), has_every_file: false, problems })
    }

    /// Whether the collection takes a file of this name for a note.
    pub fn is_note(&self, file: &Path) -> bool {
        self.settings.is_note(file)
    }

    /// The keys of front matter that declare a note's types. Of those that a note has, the last counts.
    pub fn type_keys(&self) -> &[String] {
        &self.settings.type_keys
    }

    /// The collection's type definitions, as far as they can be read.
    pub fn type_definitions(&self) -> Vec<TypeDefinition> {
        let folder = self.settings.types_folder.as_ref().map(|folder| self.path.join(folder));
        let notes =
            folder.and_then(|folder| Self::open(&folder, &self.options).and_then(Self::into_notes).ok());
        notes.as_ref().map(types::definitions).unwrap_or_default()
    }

    /// The time zone that the collection's settings name.
    pub fn timezone(&self) -> Option<&str> {
        self.settings.timezone.as_deref()
    }

    /// The path from the root to `path`, which must exist and lie within the root.
    pub fn locate(&self, path: &Path) -> Result<PathBuf> {
        location::relative(&self.real, path)
    }

    /// What is under `folder`, in path order, without what the options and settings leave out.
    /// Naming a folder that would be left out includes it.
    pub fn walk(&self, folder: &Path) -> Vec<Entry> {
        let real = folder.canonicalize().unwrap_or_else(|_| folder.to_owned());
        let obeys_git = !self.options.no_ignore && !real.ancestors().any(is_vault);
        let mut walker = walk::walker(folder, &real, obeys_git);
        walker.hidden(!self.options.hidden);
        let inner = real.strip_prefix(&self.real).ok();
        // A folder in a collection goes by that collection's settings, even if it is searched as a root.
        let of_enclosing = || {
            real.ancestors().find_map(|above| {
                Some((read_settings(above, &self.options, &mut Vec::new())?, real.strip_prefix(above).ok()?))
            })
        };
        let own =
            inner.filter(|_| self.settings.has_exclusions()).map(|inner| (self.settings.clone(), inner));
        if let Some((settings, inner)) = own.or_else(of_enclosing) {
            let (folder, inner) = (folder.to_owned(), inner.to_owned());
            walker.filter_entry(move |entry| {
                let from_root = inner.join(entry.path().strip_prefix(&folder).unwrap_or(entry.path()));
                if entry.file_type().is_some_and(|kind| kind.is_dir()) {
                    !settings.excludes_folder(&from_root, || entry.path().join(settings::FILE).is_file())
                } else {
                    !settings.excludes_file(&from_root)
                }
            });
        }
        walk::entries(&walker, folder, if inner.is_some() { &self.real } else { &real })
    }

    /// Adds the files that a [walk](Self::walk) of `folder` found.
    pub fn add_entries(&mut self, folder: &Path, entries: &[Entry]) -> Result<()> {
        let inner = self.locate(folder)?;
        self.has_every_file |= inner.as_os_str().is_empty();
        self.files.reserve(entries.len());
        for entry in entries.iter().filter(|entry| matches!(entry.kind, EntryKind::File)) {
            let from_root = inner.join(entry.path.strip_prefix(folder).unwrap_or(&entry.path));
            self.add_file(&from_root, self.is_note(&from_root));
        }
        Ok(())
    }

    /// Adds the file at this path from the root. With `is_note` it is a note, whatever its extension.
    pub fn add_file(&mut self, inner: &Path, is_note: bool) {
        self.files.push(File {
            path: slashed(inner),
            storage: Storage::Disk(self.path.join(inner)),
            is_note,
        });
    }

    /// Walks `folder` and adds its files. Gives the entries that were left out.
    fn add_folder(&mut self, folder: &Path) -> Result<Vec<Entry>> {
        let mut entries = self.walk(folder);
        self.add_entries(folder, &entries)?;
        entries.retain(|entry| !matches!(entry.kind, EntryKind::File));
        Ok(entries)
    }

    /// Adds the note or the folder at `path`, and notes all that is left out of a folder.
    pub(crate) fn include(&mut self, path: &Path) -> Result<()> {
        if !path.is_dir() {
            let inner = self.locate(path)?;
            self.add_file(&inner, true);
            return Ok(());
        }
        for problem in self.add_folder(path)?.iter().filter_map(Entry::problem) {
            if self.problems.iter().all(|known| known.file() != problem.file()) {
                self.problems.push(problem);
            }
        }
        Ok(())
    }

    /// The collection of the files that were added and of all others under the root, which links may name.
    pub fn into_notes(mut self) -> Result<Notes> {
        if !self.has_every_file {
            // Symbolic links are reported only in the folders that are searched.
            let left_out = self.add_folder(&self.path.clone())?;
            let unreadable = left_out.iter().filter(|entry| matches!(entry.kind, EntryKind::Unreadable(_)));
            self.problems.extend(unreadable.filter_map(Entry::problem));
        }
        let is_obsidian_vault = self.real.join(OBSIDIAN_FOLDER).exists();
        let Self { path, options, settings, files, problems, .. } = self;
        Ok(Notes::new(Contents { root: Some(path), is_obsidian_vault, files, settings, problems }, options))
    }
}

/// `None` unless `folder` is the root of an mdbase collection.
fn read_settings(folder: &Path, options: &OpenOptions, problems: &mut Vec<Error>) -> Option<Settings> {
    let file = Some(folder.join(settings::FILE)).filter(|file| file.is_file())?;
    let config = content::with_text(&file, options, |text| yaml_to_data(text, &options.limits));
    Some(Settings::of_collection(config, &file.to_string_lossy(), problems))
}
