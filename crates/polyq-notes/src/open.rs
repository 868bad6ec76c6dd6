//! Making a collection from a folder, or from texts.

use std::path::Path;
use std::time::{Duration, SystemTime};

use polyq_formats::yaml_to_data;
use polyq_ir::Result;

use crate::collection::{Contents, File, Notes, Storage};
use crate::folder::Folder;
use crate::location::OBSIDIAN_FOLDER;
use crate::options::OpenOptions;
use crate::path;
use crate::settings::{self, Settings};

impl Notes {
    /// The notes under `root`, without hidden ones. A [vault](crate::is_vault) has its git-ignored
    /// notes too, and an mdbase collection leaves out what its settings say. No note is read yet.
    ///
    /// ```
    /// use polyq_core::Host;
    ///
    /// let vault = tempfile::tempdir()?;
    /// std::fs::write(vault.path().join("plan.md"), "---\npriority: 3\n---\nShip it.")?;
    /// let notes = polyq_notes::Notes::open(vault.path())?;
    /// assert_eq!(notes.front_matter(0).to_string(), r#"{"priority":3}"#);
    /// # Ok::<(), polyq_ir::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// `io` if `root` is no folder. Lesser problems are in [`skipped`](Self::skipped).
    pub fn open(root: impl AsRef<Path>) -> Result<Self> {
        Self::open_with(root, &OpenOptions::default())
    }

    /// As [`open`](Self::open), with options.
    ///
    /// # Errors
    ///
    /// `io` if `root` is no folder, or a path to include is not inside it.
    pub fn open_with(root: impl AsRef<Path>, options: &OpenOptions) -> Result<Self> {
        let mut folder = Folder::open(root.as_ref(), options)?;
        folder.include(root.as_ref())?;
        options.include.iter().try_for_each(|path| folder.include(path))?;
        folder.into_notes()
    }

    /// A collection of files given as their paths from the root and their texts. Those that are not
    /// Markdown are attachments. Each counts as written a second ago.
    pub fn from_texts(files: impl IntoIterator<Item = (impl AsRef<str>, impl Into<String>)>) -> Self {
        Self::from_texts_with(files, &OpenOptions::default())
    }

    /// As [`from_texts`](Self::from_texts), with options. Those about walking a folder do not apply.
    pub fn from_texts_with(
        files: impl IntoIterator<Item = (impl AsRef<str>, impl Into<String>)>,
        options: &OpenOptions,
    ) -> Self {
        let texts = files.into_iter().map(|(path, text)| (path::join("", path.as_ref()), text.into()));
        let (texts, mut problems): (Vec<(String, String)>, _) = (texts.collect(), Vec::new());
        let config = texts.iter().rfind(|(path, _)| path == settings::FILE);
        let settings = config.map_or_else(Settings::default, |(file, text)| {
            Settings::of_collection(yaml_to_data(text, &options.limits), file, &mut problems)
        });
        let is_obsidian_vault = texts.iter().any(|(path, _)| path::split(path).0 == OBSIDIAN_FOLDER);

        let written = SystemTime::now() - Duration::from_secs(1);
        let files = texts.into_iter().map(|(path, text)| File {
            is_note: settings.is_note(Path::new(&path)),
            storage: Storage::Memory { text, written },
            path,
        });
        let files = files.collect();
        Self::new(Contents { root: None, is_obsidian_vault, files, settings, problems }, options.clone())
    }
}
