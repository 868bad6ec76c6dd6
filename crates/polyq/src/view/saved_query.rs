//! A saved query, read and ready to run.

use std::path::{Path, PathBuf};

use polyq_formats::{Format, Parsed, decode};
use polyq_notes::internal::collection_holding;

use super::description::Description;
use super::results::ViewResults;
use super::source::YamlText;
use super::yaml::Setting;
use super::{base, mdbase, run};
use crate::{Code, Document, Error, Limits, Options, Paths, Result};

/// A query that is saved as YAML: one of mdbase's, or a view of an Obsidian `.base` file.
///
/// ```
/// use polyq::{Options, Paths, SavedQuery};
///
/// let vault = tempfile::tempdir()?;
/// std::fs::write(vault.path().join("a.md"), "---\nrank: 1\n---\n")?;
/// std::fs::write(vault.path().join("b.md"), "---\nrank: 2\n---\n")?;
///
/// let top = SavedQuery::parse("order_by: [{field: rank, direction: desc}]\nlimit: 1", None)?;
/// let results = top.run(&Paths::new([vault.path()]), &Options::default())?;
/// assert_eq!(results.rows()[0].to_string(), r#"{"path":"b.md","rank":2}"#);
/// assert_eq!(results.total(), 2);
/// # Ok::<(), polyq::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct SavedQuery {
    description: Description,
    yaml: YamlText,
    file: Option<PathBuf>,
}

impl SavedQuery {
    /// Reads a file. `view` names one view of a base; the default is the first.
    ///
    /// # Errors
    ///
    /// `io` if it cannot be read, and otherwise as [`Self::parse`].
    pub fn open(file: impl AsRef<Path>, view: Option<&str>) -> Result<Self> {
        let (file, name) = (file.as_ref(), file.as_ref().to_string_lossy());
        let text = || Ok(decode(&std::fs::read(file)?, None)?.into_owned());
        let text = text().map_err(|error: Error| error.in_file(&name))?;
        Self::read(YamlText { text, file: Some(name.into_owned()) }, Some(file), view)
    }

    /// Reads YAML, which is a base if it has `views` or `filters`. Its expressions are parsed when it
    /// [runs](Self::run).
    ///
    /// # Errors
    ///
    /// `invalid-document` for malformed YAML, and `invalid-value` for a clause of the wrong form or an
    /// unknown `view`.
    pub fn parse(yaml: &str, view: Option<&str>) -> Result<Self> {
        let text = yaml.strip_prefix('\u{feff}').unwrap_or(yaml).to_owned();
        Self::read(YamlText { text, file: None }, None, view)
    }

    /// The collection that holds its file: the nearest vault above it, or else its folder. Without a
    /// file, the same for the current folder.
    pub fn collection(&self) -> PathBuf {
        collection_holding(self.file.as_deref().unwrap_or(Path::new(".")))
    }

    /// Runs it on the notes that `paths` stand for. Their links resolve in the vault that holds the
    /// first path, and `this` is the base's own file, unless `paths` says otherwise.
    ///
    /// # Errors
    ///
    /// A fault in an expression that this view uses, or a `this` that names no note. A note that
    /// cannot be read is among the [problems](ViewResults::problems).
    pub fn run(&self, paths: &Paths, options: &Options) -> Result<ViewResults> {
        let this = self.file.as_deref().filter(|_| self.description.is_base());
        run::run(&self.description, &self.yaml, paths, this, options)
    }

    fn read(yaml: YamlText, file: Option<&Path>, view: Option<&str>) -> Result<Self> {
        let is_base_file =
            file.and_then(Path::extension).is_some_and(|name| name.eq_ignore_ascii_case("base"));
        let describe = || {
            // A base that was just created is empty, and shows every file.
            let text = if is_base_file && yaml.text.trim().is_empty() { "{}" } else { &yaml.text };
            let parsed = Parsed::parse(text, Format::Yaml, &Limits::default())?;
            let document = Setting::root(parsed.root());
            match view {
                _ if is_base_file || base::is_base(document) => base::read(document, view),
                None => mdbase::read(document),
                Some(_) => Err(Error::new(Code::InvalidValue, "this is an mdbase query, which has no views")
                    .with_help("leave out the name of the view")),
            }
        };
        let description = describe().map_err(|error| yaml.locate(error))?;
        Ok(Self { description, yaml, file: file.map(Path::to_owned) })
    }
}
