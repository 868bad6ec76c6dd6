//! Running case files.

use std::path::{Path, PathBuf};
use std::time::Duration;

use polyq::{Code, Dialect, Error, Format, Result};

use crate::case_file::{CaseFile, Entry};
use crate::exec::Implementation;
use crate::judge::judge;
use crate::{Outcome, Report, backends, files};

/// Runs case files. By default it runs every case, on polyq.
///
/// ```
/// use polyq::Dialect;
/// use polyq_conformance::Runner;
///
/// let suite = tempfile::tempdir()?;
/// let cases = r#"[{"dialect": "expr", "cases": [{"expression": "1 + 1", "result": 3}]}]"#;
/// std::fs::write(suite.path().join("sums.json"), cases)?;
///
/// let report = Runner::default().dialect(Dialect::Expr).filter("1 +").run(&[suite.path()])?;
/// assert!(report.to_string().ends_with("0 passed, 1 failed\n"));
/// # Ok::<(), polyq::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Runner {
    filter: Option<String>,
    dialect: Option<Dialect>,
    tags: Vec<String>,
    command: Option<String>,
    timeout: Option<Duration>,
}

impl Runner {
    /// Runs only the cases with `text` in their query, their comment, their group's comment or
    /// their file's name.
    #[must_use]
    pub fn filter(mut self, text: impl Into<String>) -> Self {
        self.filter = Some(text.into());
        self
    }

    /// Runs only the cases of one dialect.
    #[must_use]
    pub fn dialect(mut self, dialect: Dialect) -> Self {
        self.dialect = Some(dialect);
        self
    }

    /// Runs only the cases that have `tag`, or another that is given this way.
    #[must_use]
    pub fn tag(mut self, tag: impl Into<String>) -> Self {
        self.tags.push(tag.into());
        self
    }

    /// Tests another implementation: a shell command that answers each line of JSON with another.
    #[must_use]
    pub fn exec(mut self, command: impl Into<String>) -> Self {
        self.command = Some(command.into());
        self
    }

    /// How long that command may take over one case. Default: 10 seconds.
    #[must_use]
    pub fn timeout(mut self, timeout: Duration) -> Self {
        self.timeout = Some(timeout);
        self
    }

    /// Runs the case files among `paths`, and the `.json` files under those that are folders. A
    /// malformed case and an unreadable file are failures in the report.
    ///
    /// # Errors
    ///
    /// `invalid-value` if there is no case to run.
    pub fn run(&self, paths: &[impl AsRef<Path>]) -> Result<Report> {
        let timeout = self.timeout.unwrap_or(Duration::from_secs(10));
        let mut other = self.command.as_deref().map(|command| Implementation::new(command, timeout));
        let mut report = Report::default();
        for (path, file) in read_all(paths) {
            let entries = match file {
                Ok(file) => file.entries,
                Err(error) => {
                    report.add_unreadable(path, error);
                    continue;
                }
            };
            for entry in entries.into_iter().filter(|entry| self.wants(entry, &path)) {
                let Entry { line, dialect, comment, expression, case, .. } = entry;
                let verdict = case.and_then(|case| {
                    let answer =
                        other.as_mut().map_or_else(|| backends::answer(&case), |other| other.answer(&case));
                    judge(&case, &answer?)
                });
                let failure = verdict.err();
                report.add(Outcome { file: path.clone(), line, dialect, comment, expression, failure });
            }
        }
        if report.outcomes().is_empty() {
            let filtered = self.filter.is_some() || self.dialect.is_some();
            let help = if filtered {
                "widen the filter, or name another dialect"
            } else {
                "case files end in `.json`"
            };
            return Err(Error::new(Code::InvalidValue, "found no case to run").with_help(help));
        }
        Ok(report)
    }

    /// What is too malformed to have a dialect or a query might be wanted, so it is.
    fn wants(&self, entry: &Entry, path: &Path) -> bool {
        let file = path.file_name().map(|name| name.to_string_lossy().into_owned());
        let mut names = [&entry.expression, &entry.comment, &entry.group, &file].into_iter().flatten();
        self.dialect.zip(entry.dialect).is_none_or(|(wanted, own)| wanted == own)
            && (self.tags.is_empty() || self.tags.iter().any(|tag| entry.tags.contains(tag)))
            && self
                .filter
                .as_ref()
                .is_none_or(|text| entry.expression.is_none() || names.any(|name| name.contains(text)))
    }
}

fn read_all(paths: &[impl AsRef<Path>]) -> Vec<(PathBuf, Result<CaseFile>)> {
    let read = |found: Result<PathBuf>| match found {
        Ok(path) => (path.clone(), CaseFile::read(&path)),
        Err(error) => (error.file().unwrap_or_default().into(), Err(error)),
    };
    let mut files: Vec<_> = files::find(paths, Format::Json).into_iter().map(read).collect();
    // A document that cases run on may lie beside them, and is no case file.
    let inputs: Vec<_> =
        files.iter().flat_map(|(_, file)| file).flat_map(|file| file.inputs.clone()).collect();
    files.retain(|(path, file)| {
        let is_input =
            || path.canonicalize().is_ok_and(|real| inputs.iter().any(|input| real.starts_with(input)));
        file.as_ref().is_ok_and(|file| file.entries.iter().any(|entry| entry.expression.is_some()))
            || paths.iter().any(|named| named.as_ref() == path)
            || !is_input()
    });
    files
}
