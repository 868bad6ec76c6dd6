//! The settings of `mdbase.yaml` that decide what a collection holds and what a link names.

use std::path::Path;

use globset::{GlobBuilder, GlobSet, GlobSetBuilder};
use polyq_core::Node;
use polyq_formats::Format;
use polyq_ir::{Code, Data, Error, Result};

use crate::path;

pub(crate) const FILE: &str = "mdbase.yaml";
/// Section 2.5 of the specification reserves this name, wherever the types are kept.
pub(crate) const RESERVED_FOLDER: &str = "_types";
const DEFAULT_TYPE_KEYS: [&str; 2] = ["type", "types"];
const DEFAULT_EXCLUDE: [&str; 3] = [".git", "node_modules", ".mdbase"];

#[derive(Clone, Debug)]
pub(crate) struct Settings {
    /// What makes a file a note, in the order that a link without an extension tries them.
    pub(crate) extensions: Vec<String>,
    pub(crate) id_field: String,
    /// The keys of front matter that declare a note's types.
    pub(crate) type_keys: Vec<String>,
    pub(crate) types_folder: Option<String>,
    pub(crate) timezone: Option<String>,
    /// `None` unless the folder is an mdbase collection.
    exclusions: Option<Exclusions>,
}

/// What sections 2.2 and 2.8 of the mdbase specification leave out of a collection.
#[derive(Clone, Debug)]
struct Exclusions {
    patterns: GlobSet,
    all_subfolders: bool,
}

/// The settings of a folder without `mdbase.yaml`.
impl Default for Settings {
    fn default() -> Self {
        let extensions = ["md", "markdown", "mdx"].map(str::to_owned).into();
        Self {
            extensions,
            id_field: "id".to_owned(),
            type_keys: DEFAULT_TYPE_KEYS.map(str::to_owned).into(),
            types_folder: None,
            timezone: None,
            exclusions: None,
        }
    }
}

impl Settings {
    /// The settings of an mdbase collection. What cannot be used is added to `problems`.
    pub(crate) fn of_collection(config: Result<Data>, file: &str, problems: &mut Vec<Error>) -> Self {
        let mut report = |problem: Error| problems.push(problem.in_file(file).into_warning());
        let config = config.map_err(&mut report).unwrap_or_default();
        let setting = |name| config.get("settings")?.get(name).filter(|value| **value != Data::Null);
        let text = |name, default| setting(name).and_then(Data::as_str).unwrap_or(default);
        let texts = |name| {
            let value = setting(name)?;
            Some(value.as_str().into_iter().chain(value.items().filter_map(Data::as_str)).collect::<Vec<_>>())
        };

        let mut patterns = GlobSetBuilder::new();
        let folders =
            [text("types_folder", RESERVED_FOLDER), text("cache_folder", ".mdbase"), RESERVED_FOLDER];
        let folders = folders.map(|folder| path::join("", folder));
        let types_folder = Some(folders[0].clone()).filter(|folder| !path::escapes(folder));
        let folders = folders.map(|folder| format!("/{}", globset::escape(&folder)));
        let type_keys = texts("explicit_type_keys").unwrap_or_else(|| DEFAULT_TYPE_KEYS.into());
        let excluded = texts("exclude").unwrap_or_else(|| DEFAULT_EXCLUDE.into());
        for pattern in excluded.into_iter().chain(folders.iter().map(String::as_str)) {
            add_exclusion(&mut patterns, pattern).unwrap_or_else(&mut report);
        }
        let extensions = ["md", "markdown"].into_iter().chain(texts("extensions").unwrap_or_default());
        Self {
            extensions: extensions.map(|name| name.trim_start_matches('.').to_lowercase()).collect(),
            id_field: text("id_field", "id").to_owned(),
            type_keys: type_keys.into_iter().map(str::to_owned).collect(),
            types_folder,
            timezone: setting("timezone").and_then(Data::as_str).map(str::to_owned),
            exclusions: Some(Exclusions {
                patterns: patterns.build().unwrap_or_default(),
                all_subfolders: setting("include_subfolders") == Some(&Data::Bool(false)),
            }),
        }
    }

    pub(crate) fn is_note(&self, file: &Path) -> bool {
        let has_extension =
            |known: &String| file.extension().is_some_and(|own| own.eq_ignore_ascii_case(known));
        // A compressed note goes by the extension before the last. mdbase has no such notes.
        self.extensions.iter().any(has_extension)
            || (!self.has_exclusions() && Format::from_path(file) == Some(Format::Markdown))
    }

    pub(crate) fn has_exclusions(&self) -> bool {
        self.exclusions.is_some()
    }

    /// Whether the collection leaves out the file at this path from its root.
    pub(crate) fn excludes_file(&self, inner: &Path) -> bool {
        self.exclusions.as_ref().is_some_and(|exclusions| exclusions.patterns.is_match(inner))
    }

    /// Whether the collection leaves out a folder, which `is_collection` if it has its own settings.
    pub(crate) fn excludes_folder(&self, inner: &Path, is_collection: impl FnOnce() -> bool) -> bool {
        self.exclusions.as_ref().is_some_and(|exclusions| {
            exclusions.all_subfolders || exclusions.patterns.is_match(inner) || is_collection()
        })
    }
}

/// A pattern with a `/` is a path from the root. One without matches a name at any depth.
fn add_exclusion(patterns: &mut GlobSetBuilder, written: &str) -> Result<()> {
    let pattern = written.trim_end_matches('/');
    let anywhere = if pattern.contains('/') { "" } else { "**/" };
    // `archive/**` stands for the folder, which then need not be walked.
    let pattern = pattern.trim_start_matches("./").trim_start_matches('/').trim_end_matches("/**");
    let glob = GlobBuilder::new(&format!("{anywhere}{pattern}")).literal_separator(true).build();
    patterns.add(glob.map_err(|error| {
        Error::new(
            Code::InvalidValue,
            format!("`{written}` in `settings.exclude` is no glob: {}", error.kind()),
        )
        .with_help("it leaves nothing out")
    })?);
    Ok(())
}
