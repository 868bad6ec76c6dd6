//! What a case runs on. The cases of a group share it, so it is read once.

use std::cell::OnceCell;
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use polyq::{Dialect, Error, Format, Host, Limits, Parsed, Result};
use polyq_notes::{Conventions, Notes, OpenOptions};

use crate::files::{naming, read_text};

#[derive(Debug)]
pub(crate) struct Input {
    pub(crate) given: Given,
    /// As mdbase reads notes, and as Obsidian does.
    loaded: [OnceCell<Result<Loaded>>; 2],
}

#[derive(Debug)]
pub(crate) enum Given {
    /// The text of one JSON value.
    Json(String),
    Text(String, Format),
    /// A file or a folder.
    Path(PathBuf, Option<Format>),
    /// Paths with their texts.
    Notes(Vec<(String, String)>),
}

#[derive(Debug, Default)]
pub(crate) struct Loaded {
    pub(crate) documents: Vec<Document>,
    pub(crate) collection: Option<Collection>,
}

#[derive(Debug)]
pub(crate) struct Document {
    pub(crate) text: String,
    pub(crate) parsed: Parsed<'static>,
}

#[derive(Debug)]
pub(crate) struct Collection {
    pub(crate) notes: Arc<Notes>,
    /// The notes that are queried; links resolve among them all.
    pub(crate) queried: Range<usize>,
    /// Whether the input was one note and not a folder.
    pub(crate) is_one_note: bool,
}

impl Given {
    /// One JSON value is held as such, so that an implementation gets it as `given`.
    pub(crate) fn of_text(text: String, format: Format) -> Self {
        if format == Format::Json && crate::json::parse(&text).is_ok() {
            Self::Json(text)
        } else {
            Self::Text(text, format)
        }
    }

    /// The document as a report shows it.
    pub(crate) fn shown(&self) -> String {
        match self {
            Self::Json(text) | Self::Text(text, _) => text.clone(),
            Self::Path(path, _) => format!("the contents of {}", path.display()),
            Self::Notes(notes) => {
                notes.iter().map(|(path, text)| format!("==> {path} <==\n{text}\n")).collect()
            }
        }
    }
}

impl Input {
    pub(crate) fn new(given: Given) -> Self {
        Self { given, loaded: Default::default() }
    }

    pub(crate) fn null() -> Self {
        Self::new(Given::Json("null".to_owned()))
    }

    /// Why it cannot be read, if it cannot.
    pub(crate) fn fault(&self) -> Option<Error> {
        self.load(Dialect::Expr).err().cloned()
    }

    pub(crate) fn load(&self, dialect: Dialect) -> Result<&Loaded, &Error> {
        let is_obsidian = dialect == Dialect::Bases;
        let mut options = OpenOptions::default();
        options.conventions = if is_obsidian { Conventions::Obsidian } else { Conventions::Mdbase };
        let load = || match &self.given {
            Given::Json(text) => Document::parse(text.clone(), Format::Json).map(Loaded::from),
            Given::Text(text, Format::Markdown) => {
                Ok(Loaded::of_texts(&[("note.md".into(), text.clone())], true, &options))
            }
            Given::Text(text, format) => Document::parse(text.clone(), *format).map(Loaded::from),
            Given::Notes(files) => Ok(Loaded::of_texts(files, false, &options)),
            Given::Path(folder, format) if folder.is_dir() => Loaded::of_folder(folder, *format, &options),
            Given::Path(file, format) => match format.or_else(|| Format::from_path(file)) {
                Some(Format::Markdown) => Collection::open(file, &options).map(Loaded::from),
                format => Document::read(file, format).map(Loaded::from),
            },
        };
        self.loaded[usize::from(is_obsidian)].get_or_init(load).as_ref()
    }
}

impl Loaded {
    fn of_texts(files: &[(String, String)], is_one_note: bool, options: &OpenOptions) -> Self {
        let notes = Notes::from_texts_with(files.iter().cloned(), options);
        Collection { queried: 0..notes.count(), notes: Arc::new(notes), is_one_note }.into()
    }

    fn of_folder(folder: &Path, only: Option<Format>, options: &OpenOptions) -> Result<Self> {
        let only = only.or(polyq_notes::is_vault(folder).then_some(Format::Markdown));
        let mut loaded = Self::default();
        for entry in polyq_notes::walk(folder) {
            let file = match entry {
                Err(problem) if problem.is_warning() => continue,
                entry => entry?,
            };
            match Format::from_path(&file).filter(|&format| only.is_none_or(|only| only == format)) {
                Some(Format::Markdown) if loaded.collection.is_none() => {
                    loaded.collection = Some(Collection::open(folder, options)?);
                }
                Some(Format::Markdown) | None => {}
                format => loaded.documents.push(Document::read(&file, format)?),
            }
        }
        Ok(loaded)
    }
}

impl From<Document> for Loaded {
    fn from(document: Document) -> Self {
        Self { documents: vec![document], collection: None }
    }
}

impl From<Collection> for Loaded {
    fn from(collection: Collection) -> Self {
        Self { documents: Vec::new(), collection: Some(collection) }
    }
}

impl Document {
    pub(crate) fn parse(text: String, format: Format) -> Result<Self> {
        Ok(Self { parsed: Parsed::parse(text.clone(), format, &Limits::default())?, text })
    }

    fn read(file: &Path, format: Option<Format>) -> Result<Self> {
        let text = read_text(file)?;
        let format = format.unwrap_or_else(|| Format::from_content(&text));
        Self::parse(text, format).map_err(naming(file))
    }
}

impl Collection {
    fn open(path: &Path, options: &OpenOptions) -> Result<Self> {
        let mut options = options.clone();
        options.include.push(path.to_owned());
        let notes = Notes::open_with(polyq_notes::root_of(path), &options)?;
        Ok(Self { queried: notes.under(path)?, notes: Arc::new(notes), is_one_note: !path.is_dir() })
    }
}
