//! What the paths on the command line stand for.

use std::io::{self, IsTerminal, Read};
use std::path::{Path, PathBuf};
use std::rc::Rc;

use polyq::{Code, Error, Format, Limits};
use polyq_notes::{Notes, OpenOptions};

use super::InputArgs;
use crate::exit::{Failure, Outcome};

pub(super) const STANDARD_INPUT: &str = "<stdin>";

/// One thing to run the query on.
pub(super) enum Source {
    /// A file, or standard input.
    Document(Option<PathBuf>),
    /// Some notes of a collection, which make one stream.
    Notes(Rc<Notes>, Vec<usize>),
    /// What stands in the place of something that could not be listed.
    Problem(Error),
}

/// The files under a folder, and what kept others from being listed.
type Walked = Vec<polyq::Result<PathBuf>>;

/// Turns paths into sources, opening each collection of notes once.
struct Listing<'a> {
    args: &'a InputArgs,
    options: OpenOptions,
    /// The paths with the roots that they would have as notes.
    rooted: Vec<(&'a Path, PathBuf)>,
    collections: Vec<(PathBuf, Option<Rc<Notes>>)>,
    /// Whether the notes of a collection make one stream even where other files lie between them.
    gather_notes: bool,
    sources: Vec<Source>,
}

impl InputArgs {
    pub(super) fn sources(
        &self,
        paths: &[PathBuf],
        limits: Limits,
        gather_notes: bool,
    ) -> Outcome<Vec<Source>> {
        if paths.is_empty() && io::stdin().is_terminal() {
            let help = "name a file or a folder, or pipe a document in; `-` waits for typing, and `eval -n` needs no input";
            return Err(Failure::misuse("there is no input", help));
        }
        let mut options = OpenOptions::default();
        (options.limits, options.encoding) = (limits, self.encoding);
        let may_hold_notes = |path: &&PathBuf| path.is_dir() || (self.is_note(path) && path.exists());
        let root = |path: &Path| self.root.clone().unwrap_or_else(|| polyq_notes::root_of(path));
        let rooted = paths.iter().filter(may_hold_notes).map(|path| (path.as_path(), root(path))).collect();
        let mut listing = Listing {
            args: self,
            options,
            rooted,
            collections: Vec::new(),
            gather_notes,
            sources: Vec::new(),
        };
        for path in paths {
            listing.add(path);
        }
        if paths.is_empty() {
            listing.add(Path::new("-"));
        }
        Ok(listing.sources)
    }
}

impl Listing<'_> {
    fn add(&mut self, path: &Path) {
        if path == Path::new("-") {
            let source = if self.args.is_note(path) { self.piped_note() } else { Ok(Source::Document(None)) };
            self.sources.push(source.unwrap_or_else(|error| Source::Problem(error.in_file(STANDARD_INPUT))));
        } else if path.is_dir() {
            let before = self.sources.len();
            self.add_folder(path);
            if self.sources.len() == before && !matches!(self.sources.last(), Some(Source::Notes(..))) {
                let warning = Error::new(Code::Suspicious, "this folder has no file to search")
                    .with_help("files of unknown formats, and hidden and git-ignored ones, are left out");
                let warning = if self.args.format.is_none() && polyq_notes::is_vault(path) {
                    warning
                        .with_help("a vault stands for its notes alone, unless `--format` names other files")
                } else {
                    warning
                };
                self.sources.push(Source::Problem(warning.in_file(path.to_string_lossy())));
            }
        } else if let Some((notes, range)) = self.notes_under(path, None) {
            range.for_each(|note| self.add_note(&notes, note));
        } else if !self.args.is_note(path) || !path.exists() {
            self.sources.push(Source::Document(Some(path.to_owned())));
        }
    }

    fn add_folder(&mut self, folder: &Path) {
        let only = self.args.format.or(polyq_notes::is_vault(folder).then_some(Format::Markdown));
        let walked = (only != Some(Format::Markdown))
            .then(|| Notes::walk_root(folder).unwrap_or_else(|problem| vec![Err(problem)]));
        let (mut documents, mut has_notes) = (Vec::new(), walked.is_none());
        for entry in walked.iter().flatten() {
            let file = match entry {
                Ok(file) => file,
                // Only notes are kept within their root.
                Err(problem) if let Some(link) = link_of(problem).filter(|link| link.is_file()) => link,
                Err(problem) => {
                    self.add_skipped(problem, folder);
                    continue;
                }
            };
            match Format::from_path(file).filter(|&format| only.is_none_or(|only| only == format)) {
                Some(Format::Markdown) => has_notes = true,
                Some(_) if self.args.admits(file.strip_prefix(folder).unwrap_or(file)) => {
                    documents.push(file.to_owned());
                }
                _ => {}
            }
        }
        let mut documents = documents.into_iter().peekable();
        if let Some((notes, range)) = has_notes.then(|| self.notes_under(folder, walked)).flatten() {
            for problem in notes.skipped().iter().filter(|problem| link_of(problem).is_some()) {
                self.add_skipped(problem, folder);
            }
            let depth = self.depth_below_root(folder);
            for note in range {
                let path = polyq::Host::path(&*notes, note);
                let inner = path.splitn(depth + 1, '/').last().unwrap_or_default();
                let is_before =
                    |file: &PathBuf| *file.strip_prefix(folder).unwrap_or(file).to_string_lossy() < *inner;
                while let Some(file) = documents.next_if(is_before) {
                    self.sources.push(Source::Document(Some(file)));
                }
                if self.args.admits(Path::new(inner)) {
                    self.add_note(&notes, note);
                }
            }
        }
        self.sources.extend(documents.map(|file| Source::Document(Some(file))));
    }

    /// Reports what a walk left out, unless it is a link that `folder` would not stand for anyway.
    fn add_skipped(&mut self, problem: &Error, folder: &Path) {
        let is_missed = |link: &Path| match path_within(link, folder) {
            Some(inner) if link.is_dir() => !self.args.excludes(&inner, true),
            Some(inner) => Format::from_path(link) == Some(Format::Markdown) && self.args.admits(&inner),
            None => false,
        };
        if link_of(problem).is_none_or(is_missed) {
            self.add_problem(problem);
        }
    }

    fn add_problem(&mut self, problem: &Error) {
        let is_same =
            |source: &Source| matches!(source, Source::Problem(known) if known.file() == problem.file());
        if !self.sources.iter().any(is_same) {
            self.sources.push(Source::Problem(problem.clone()));
        }
    }

    fn depth_below_root(&self, folder: &Path) -> usize {
        let depth = |path: &Path| path.canonicalize().map_or(0, |real| real.components().count());
        self.args.root.as_ref().map_or(0, |root| depth(folder).saturating_sub(depth(root)))
    }

    fn add_note(&mut self, collection: &Rc<Notes>, note: usize) {
        let reach = if self.gather_notes { self.sources.len() } else { 1 };
        let stream = self.sources.iter_mut().rev().take(reach).find_map(|source| match source {
            Source::Notes(notes, members) if Rc::ptr_eq(notes, collection) => Some(members),
            _ => None,
        });
        match stream {
            Some(members) => members.push(note),
            None => self.sources.push(Source::Notes(collection.clone(), vec![note])),
        }
    }

    /// The notes that `path` stands for. `None` if it is no note, or after noting a problem.
    fn notes_under(
        &mut self,
        path: &Path,
        walked: Option<Walked>,
    ) -> Option<(Rc<Notes>, std::ops::Range<usize>)> {
        let root = self.rooted.iter().find(|(known, _)| *known == path)?.1.clone();
        let walked = walked.filter(|_| root == path);
        let notes = self.collection(root, walked)?;
        let range = notes.under(path).map_err(|problem| self.sources.push(Source::Problem(problem))).ok()?;
        Some((notes, range))
    }

    fn collection(&mut self, root: PathBuf, walked: Option<Walked>) -> Option<Rc<Notes>> {
        if let Some((_, known)) = self.collections.iter().find(|(known, _)| *known == root) {
            return known.clone();
        }
        let mut options = self.options.clone();
        options
            .include
            .extend(self.rooted.iter().filter(|(_, own)| *own == root).map(|(path, _)| path.to_path_buf()));
        let notes = walked
            .map_or_else(|| Notes::walk_root(&root), Ok)
            .and_then(|walked| Notes::open_walked(&root, walked, &options))
            .map_err(|problem| self.sources.push(Source::Problem(problem)))
            .ok();
        // Links are reported with the folders that they are missed in.
        for problem in notes.iter().flat_map(Notes::skipped).filter(|problem| link_of(problem).is_none()) {
            self.add_problem(problem);
        }
        self.collections.push((root, notes.map(Rc::new)));
        self.collections.last()?.1.clone()
    }

    fn piped_note(&self) -> polyq::Result<Source> {
        let mut bytes = Vec::new();
        io::stdin().read_to_end(&mut bytes)?;
        let text = polyq::decode(&bytes, self.args.encoding)?;
        Ok(Source::Notes(Rc::new(Notes::from_texts([("stdin.md", text)])), vec![0]))
    }
}

/// The symbolic link that a walk left out, if that is the problem.
fn link_of(problem: &Error) -> Option<&Path> {
    let path = Path::new(problem.file()?);
    (problem.is_warning() && problem.code() == Code::Io && path.is_symlink()).then_some(path)
}

/// The path from `folder` to the link itself, however the two are spelt.
fn path_within(link: &Path, folder: &Path) -> Option<PathBuf> {
    let parent = link.parent()?.canonicalize().ok()?;
    Some(parent.strip_prefix(folder.canonicalize().ok()?).ok()?.join(link.file_name()?))
}
