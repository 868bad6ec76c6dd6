//! Running case files.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::time::Duration;

use polyq::{Code, Dialect, Error, Format, Result};

use crate::case_file::CaseFile;
use crate::check::Check;
use crate::malformed::unknown;
use crate::{Harness, Implementation, Outcome, Report, files};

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
    skipped_tags: Vec<String>,
    harness: Harness,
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

    /// Leaves out the cases that have `tag`, whatever other tags they have.
    #[must_use]
    pub fn skip_tag(mut self, tag: impl Into<String>) -> Self {
        self.skipped_tags.push(tag.into());
        self
    }

    /// Chooses the implementations to test and their known failures. It replaces what
    /// [`exec`](Self::exec) and [`timeout`](Self::timeout) have set.
    #[must_use]
    pub fn harness(self, harness: Harness) -> Self {
        Self { harness, ..self }
    }

    /// Tests one other implementation: a shell command that answers each line of JSON with another.
    #[must_use]
    pub fn exec(mut self, command: impl Into<String>) -> Self {
        self.harness.implementations = vec![Implementation::command(command)];
        self
    }

    /// How long that command may take over one case. Default: 10 seconds.
    #[must_use]
    pub fn timeout(self, timeout: Duration) -> Self {
        Self { harness: self.harness.timeout(timeout), ..self }
    }

    /// Runs the case files among `paths`, and the `.json` files under those that are folders. A
    /// malformed case and an unreadable file are failures in the report.
    ///
    /// # Errors
    ///
    /// `invalid-value` if there is no case to run, `io` if a command cannot start, and `io` or
    /// `invalid-document` if a file of known failures cannot be used.
    pub fn run(&self, paths: &[impl AsRef<Path>]) -> Result<Report> {
        let mut checks = self.read_all(paths);
        checks.iter_mut().for_each(|check| check.is_chosen = self.wants(&check.label));
        let unused_tags = self.unused_tags(&checks);
        if !checks.iter().any(|check| check.is_chosen) {
            let help = match (unused_tags.first(), checks.is_empty()) {
                (_, true) => "case files end in `.json`".to_owned(),
                (Some(unused), _) => format!("{unused}; {}", unused.help().unwrap_or_default()),
                (None, _) => "widen the filter, or name another dialect or tag".to_owned(),
            };
            return Err(Error::new(Code::InvalidValue, "found no case to run").with_help(help));
        }
        let mut report = self.harness.run(&checks)?;
        report.warnings.extend(unused_tags);
        Ok(report)
    }

    /// A case that is too malformed to have a query is always wanted, so that no filter hides it.
    fn wants(&self, case: &Outcome) -> bool {
        let file = case.file.file_name().map(|name| name.to_string_lossy().into_owned());
        let mut names = [&case.expression, &case.comment, &case.group, &file].into_iter().flatten();
        let has_any = |tags: &[String]| tags.iter().any(|tag| case.tags.contains(tag));
        case.expression.is_none()
            || self.dialect.zip(case.dialect).is_none_or(|(wanted, own)| wanted == own)
                && self.filter.as_ref().is_none_or(|text| names.any(|name| name.contains(text)))
                && (self.tags.is_empty() || has_any(&self.tags))
                && !has_any(&self.skipped_tags)
    }

    /// A warning for each given tag that no case has, which is probably misspelt.
    fn unused_tags(&self, checks: &[Check]) -> Vec<Error> {
        let used: BTreeSet<_> =
            checks.iter().flat_map(|check| &check.label.tags).map(String::as_str).collect();
        let used = Vec::from_iter(used);
        let warn = |tag: &String| {
            let choices = unknown("tag", tag, &used);
            let help = choices.help().filter(|_| !used.is_empty()).unwrap_or("these cases have no tags");
            Error::new(Code::Suspicious, format!("no case has the tag `{tag}`")).with_help(help)
        };
        self.tags
            .iter()
            .chain(&self.skipped_tags)
            .filter(|tag| !used.contains(&tag.as_str()))
            .map(warn)
            .collect()
    }

    fn read_all(&self, paths: &[impl AsRef<Path>]) -> Vec<Check> {
        let read = |found: Result<PathBuf>| match found {
            Ok(path) => (path.clone(), CaseFile::read(&path)),
            Err(error) => (error.file().unwrap_or_default().into(), Err(error)),
        };
        let is_json =
            |path: &Path| Format::from_path(path) == Some(Format::Json) && !self.harness.has_file(path);
        let mut files: Vec<_> = files::find(paths, is_json).into_iter().map(read).collect();
        // A document that cases run on may lie beside them, and is no case file.
        let inputs: Vec<_> =
            files.iter().flat_map(|(_, file)| file).flat_map(|file| file.inputs.clone()).collect();
        files.retain(|(path, file)| {
            let is_input =
                || path.canonicalize().is_ok_and(|real| inputs.iter().any(|input| real.starts_with(input)));
            file.as_ref().is_ok_and(|file| file.checks.iter().any(|check| check.label.expression.is_some()))
                || paths.iter().any(|named| named.as_ref() == path)
                || !is_input()
        });
        let checks = |(_, file): (_, Result<CaseFile>)| {
            file.map_or_else(|error| vec![Check::unreadable(error)], |file| file.checks)
        };
        files.into_iter().flat_map(checks).collect()
    }
}
