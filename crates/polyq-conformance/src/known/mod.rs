//! Known failures: finding the cases that a file lists, and bringing the file up to date.

mod stored;

use std::collections::{HashMap, HashSet};
use std::path::{Component, Path, PathBuf};

use polyq::{Code, Error, Result};
use polyq_ir::text::shortened;

use self::stored::Entry;
use crate::Outcome;
use crate::check::{Check, Judged};
use crate::files::{naming, read_text, write_whole};

pub(crate) struct KnownFailures {
    path: PathBuf,
    /// The canonical folder that the entries' paths start from.
    folder: PathBuf,
    entries: Vec<Entry>,
}

/// What an entry stands for in one run.
enum Listed {
    /// These checks, by index. There are several only if they are the same case.
    Checks(Vec<usize>),
    /// It is for another implementation, or for a file that is not part of this run.
    Elsewhere,
    /// A case that no longer exists.
    Gone,
}

impl KnownFailures {
    /// Opens each distinct path. A missing file is an error unless it is about to be written.
    pub(crate) fn open_all<'p>(paths: impl Iterator<Item = &'p Path>, may_be_new: bool) -> Result<Vec<Self>> {
        let mut seen = HashSet::new();
        let open = |path: &Path| Self::open(path, may_be_new).map_err(naming(path));
        paths.filter(|path| seen.insert(*path)).map(open).collect()
    }

    fn open(path: &Path, may_be_new: bool) -> Result<Self> {
        let entries = match (path.exists(), may_be_new) {
            (true, _) => stored::parse(&read_text(path)?)?,
            (false, true) => Vec::new(),
            (false, false) => {
                return Err(Error::new(Code::Io, "there is no such file of known failures")
                    .with_help("run once with --bless to write it"));
            }
        };
        let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(".".as_ref());
        Ok(Self { path: path.to_owned(), folder: folder.canonicalize()?, entries })
    }

    pub(crate) fn path(&self) -> &Path {
        &self.path
    }

    pub(crate) fn save(&self) -> Result<()> {
        write_whole(&self.path, stored::print(&self.entries).as_bytes()).map_err(naming(&self.path))
    }

    /// Lets the listed failures among `outcomes` pass, and fails the listed cases that passed.
    /// Returns a warning if entries are for cases that no longer exist.
    pub(crate) fn apply(
        &self,
        name: Option<&str>,
        checks: &[impl Judged],
        outcomes: &mut [Option<Outcome>],
    ) -> Option<Error> {
        let (mut gone, mut seen) = (Vec::new(), HashSet::new());
        for (entry, listed) in self.entries.iter().zip(self.resolve(name, &self.describe(name, checks))) {
            let indexes = match listed {
                Listed::Checks(indexes) => indexes,
                Listed::Gone => {
                    gone.push(entry);
                    continue;
                }
                Listed::Elsewhere => continue,
            };
            for index in indexes.into_iter().filter(|&index| seen.insert(index)) {
                let Some(outcome) = outcomes[index].as_mut().filter(|outcome| outcome.skipped.is_none())
                else {
                    continue;
                };
                match outcome.failure.take() {
                    Some(failure) => {
                        outcome.known_failure = Some(entry.why.iter().fold(failure, Error::with_help))
                    }
                    None => outcome.failure = Some(checks[index].locate(self.passes_now())),
                }
            }
        }
        let first = gone.first()?;
        let others = if gone.len() > 1 { format!(", and {} more", gone.len() - 1) } else { String::new() };
        let message = format!(
            "a listed case no longer exists: `{}` in {}{others}",
            shortened(&first.expression),
            first.file
        );
        Some(naming(&self.path)(
            Error::new(Code::Suspicious, message).with_help("--bless removes such entries"),
        ))
    }

    /// Replaces the entries for the checks that ran with entries for those that failed.
    pub(crate) fn update(
        &mut self,
        name: Option<&str>,
        checks: &[impl Judged],
        outcomes: &[Option<Outcome>],
    ) {
        let mut described = self.describe(name, checks);
        let resolved = self.resolve(name, &described);
        let has_run =
            |&index: &usize| outcomes[index].as_ref().is_some_and(|outcome| outcome.skipped.is_none());
        let mut entries = Vec::new();
        for (entry, listed) in std::mem::take(&mut self.entries).into_iter().zip(resolved) {
            match listed {
                Listed::Checks(indexes) if indexes.iter().any(has_run) => {
                    for index in indexes {
                        described[index].iter_mut().for_each(|(_, fresh)| fresh.why.clone_from(&entry.why));
                    }
                }
                Listed::Checks(_) | Listed::Elsewhere => entries.push(entry),
                Listed::Gone => {}
            }
        }
        let has_failed =
            |outcome: &Option<Outcome>| outcome.as_ref().is_some_and(|ran| ran.failure.is_some());
        let failing = described.into_iter().zip(outcomes).filter(|(_, outcome)| has_failed(outcome));
        entries.extend(failing.filter_map(|(described, _)| Some(described?.1)));
        entries.sort();
        entries.dedup();
        self.entries = entries;
    }

    fn passes_now(&self) -> Error {
        Error::new(
            Code::InvalidValue,
            format!("this passes, but {} lists it as a known failure", self.path.display()),
        )
        .with_help("remove its line there, or run with --bless")
    }

    /// For each check, its canonical file and the entry that would list it. A check that is too
    /// malformed to have a query cannot be listed.
    fn describe(&self, name: Option<&str>, checks: &[impl Judged]) -> Vec<Option<(PathBuf, Entry)>> {
        let name = self.name_or_only_one(name);
        let describe = |check: &Check| {
            let file = check.label.file.canonicalize().unwrap_or_else(|_| check.label.file.clone());
            let entry = Entry {
                implementation: name.map(str::to_owned),
                file: relative(&file, &self.folder),
                expression: check.label.expression.clone()?,
                comment: check.label.comment.clone(),
                digest: check.case().and_then(stored::digest),
                why: None,
            };
            Some((file, entry))
        };
        checks.iter().map(Judged::check).map(describe).collect()
    }

    /// An implementation without a name may use a file that is about one implementation only.
    fn name_or_only_one<'n>(&'n self, name: Option<&'n str>) -> Option<&'n str> {
        let first = self.entries.first().and_then(|entry| entry.implementation.as_deref());
        let is_only_one = self.entries.iter().all(|entry| entry.implementation.as_deref() == first);
        name.or(first.filter(|_| is_only_one))
    }

    /// Finds each entry's case among those with its query: by its digest, or else, since the case
    /// may have been edited, as the only one with its comment that no other entry lists.
    fn resolve(&self, name: Option<&str>, described: &[Option<(PathBuf, Entry)>]) -> Vec<Listed> {
        let name = self.name_or_only_one(name);
        let mut by_query = HashMap::<&str, Vec<_>>::new();
        let mut files = HashSet::new();
        for (index, (file, entry)) in described.iter().enumerate().filter_map(|(i, d)| Some((i, d.as_ref()?)))
        {
            by_query.entry(&entry.expression).or_default().push((index, file, entry));
            files.insert(file);
        }
        let find = |entry: &Entry, is_it: &dyn Fn(usize, &Entry) -> bool| {
            // If its file is not where it was, it may have been renamed or moved: any file will do.
            let file = self.folder.join(&entry.file).canonicalize().ok();
            let is_for_another = entry.implementation.is_some() && entry.implementation.as_deref() != name;
            if is_for_another || file.as_ref().is_some_and(|file| !files.contains(file)) {
                return Listed::Elsewhere;
            }
            let candidates = by_query.get(&*entry.expression).into_iter().flatten();
            let found: Vec<_> = candidates
                .filter(|(index, its_file, case)| {
                    file.as_ref().is_none_or(|file| file == *its_file) && is_it(*index, case)
                })
                .map(|(index, ..)| *index)
                .collect();
            if found.is_empty() { Listed::Gone } else { Listed::Checks(found) }
        };
        let by_digest = |entry: &Entry| find(entry, &|_, case| case.digest == entry.digest);
        let mut resolved: Vec<_> = self.entries.iter().map(by_digest).collect();
        let taken: HashSet<usize> = resolved.iter().flat_map(Listed::indexes).copied().collect();
        for (entry, listed) in
            self.entries.iter().zip(&mut resolved).filter(|(_, l)| matches!(l, Listed::Gone))
        {
            let edited = find(entry, &|index, case| case.comment == entry.comment && !taken.contains(&index));
            if edited.indexes().len() == 1 {
                *listed = edited;
            }
        }
        resolved
    }
}

impl Listed {
    fn indexes(&self) -> &[usize] {
        if let Self::Checks(indexes) = self { indexes } else { &[] }
    }
}

/// The way from `folder` to `file`, both canonical, with `/` between folders.
fn relative(file: &Path, folder: &Path) -> String {
    let shared = file.components().zip(folder.components()).take_while(|(left, right)| left == right).count();
    let up = folder.components().skip(shared).map(|_| Component::ParentDir);
    let steps: Vec<_> =
        up.chain(file.components().skip(shared)).map(|step| step.as_os_str().to_string_lossy()).collect();
    steps.join("/")
}
