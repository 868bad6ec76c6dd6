//! Running the examples in Markdown files.

mod bless;
mod block;
mod marks;
mod page;

use std::path::Path;

use polyq::{Code, Dialect, Error, Format, Result, decode};

use crate::files;

/// Runs the examples in Markdown files: fenced blocks with marks after their language.
///
/// ~~~~
/// let spec = tempfile::tempdir()?;
/// let page = "```js query=expr\n1 + 1\n```\n\n```json result\n3\n```\n";
/// std::fs::write(spec.path().join("sums.md"), page)?;
///
/// let report = polyq_conformance::SpecChecker::default().run(&[spec.path()])?;
/// assert_eq!(report.failures[0].position().map(|at| at.line), Some(6));
/// # Ok::<(), polyq::Error>(())
/// ~~~~
#[derive(Clone, Debug, Default)]
pub struct SpecChecker {
    assumed: Vec<(String, Dialect)>,
    bless: bool,
}

/// What came of running the examples.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct SpecReport {
    /// How many examples are true.
    pub passed: usize,
    /// How many of those were made true by rewriting their expected block.
    pub blessed: usize,
    /// A diagnostic for each false example and each malformed block, which points into its file.
    pub failures: Vec<Error>,
    /// An error for each file that could not be read or rewritten.
    pub unreadable: Vec<Error>,
}

impl SpecChecker {
    /// Checks that every unmarked block in `language` parses as `dialect`.
    #[must_use]
    pub fn assume(mut self, language: impl Into<String>, dialect: Dialect) -> Self {
        self.assumed.push((language.into(), dialect));
        self
    }

    /// Rewrites each expected block that is wrong, and no other byte. It never turns a value into
    /// an error, or an error into a value.
    #[must_use]
    pub fn bless(mut self, bless: bool) -> Self {
        self.bless = bless;
        self
    }

    /// Checks the files among `paths`, whatever their extensions, and the Markdown files under
    /// those that are folders.
    ///
    /// # Errors
    ///
    /// `invalid-value` if there is no example to run.
    pub fn run(&self, paths: &[impl AsRef<Path>]) -> Result<SpecReport> {
        let mut report = SpecReport::default();
        for found in files::find(paths, Format::Markdown) {
            let checked = found.and_then(|path| self.check(&path, &mut report).map_err(files::naming(&path)));
            report.unreadable.extend(checked.err());
        }
        if report.passed + report.failures.len() + report.unreadable.len() == 0 {
            return Err(Error::new(Code::InvalidValue, "found no example to run")
                .with_help("mark a block, as in ```js query=expr, or assume a dialect for a language"));
        }
        Ok(report)
    }

    fn check(&self, path: &Path, report: &mut SpecReport) -> Result<()> {
        let bytes = std::fs::read(path)?;
        let text = decode(&bytes, None)?;
        let checked = page::check(&text, self);
        let located =
            checked.failures.into_iter().map(|failure| files::naming(path)(failure.with_source(&text)));
        report.failures.extend(located);
        report.passed += checked.passed;
        if !checked.edits.is_empty() {
            bless::rewrite(path, &bytes, &text, &checked.edits)?;
            report.passed += checked.edits.len();
            report.blessed += checked.edits.len();
        }
        Ok(())
    }

    fn dialect_of(&self, language: &str) -> Option<Dialect> {
        self.assumed
            .iter()
            .rfind(|(assumed, _)| assumed.eq_ignore_ascii_case(language))
            .map(|&(_, dialect)| dialect)
    }
}
