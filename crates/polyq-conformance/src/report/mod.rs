//! What came of running case files.

mod json;
mod junit;
mod text;

use std::path::PathBuf;

use polyq::{Dialect, Error};

/// The outcome of every case, in the order that they ran. It prints as a report for a person.
///
/// ```
/// let suite = tempfile::tempdir()?;
/// let cases = r#"[{"given": {"a": 7}, "cases": [{"expression": "a", "result": 8}]}]"#;
/// std::fs::write(suite.path().join("basic.json"), cases)?;
///
/// let report = polyq_conformance::Runner::default().run(&[suite.path()])?;
/// assert_eq!(report.outcomes()[0].expression.as_deref(), Some("a"));
/// assert!(report.to_json().starts_with(r#"{"passed":0,"failed":1,"#));
/// assert!(report.to_junit().contains(r#"<testsuites tests="1" failures="1">"#));
/// # Ok::<(), polyq::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Report {
    outcomes: Vec<Outcome>,
    unreadable: Vec<Error>,
}

/// What came of one case. A file that cannot be read is one failed case.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Outcome {
    /// The case file.
    pub file: PathBuf,
    /// The line that the case starts on, from 1.
    pub line: usize,
    /// Its dialect, unless it is too malformed to have one.
    pub dialect: Option<Dialect>,
    /// Its comment.
    pub comment: Option<String>,
    /// Its query, unless it is too malformed to have one.
    pub expression: Option<String>,
    /// Why it failed, if it did. A diff is in the error's help.
    pub failure: Option<Error>,
}

impl Report {
    /// Every case that ran.
    pub fn outcomes(&self) -> &[Outcome] {
        &self.outcomes
    }

    /// How many cases passed.
    pub fn passed(&self) -> usize {
        self.outcomes.len() - self.failed()
    }

    /// How many cases failed.
    pub fn failed(&self) -> usize {
        failures(&self.outcomes)
    }

    /// Those of the failures that are files that could not be read.
    pub fn unreadable(&self) -> impl Iterator<Item = &Error> {
        self.unreadable.iter()
    }

    pub(crate) fn add(&mut self, outcome: Outcome) {
        self.outcomes.push(outcome);
    }

    pub(crate) fn add_unreadable(&mut self, file: PathBuf, error: Error) {
        self.unreadable.push(error.clone());
        let line = error.position().map_or(1, |position| position.line);
        self.add(Outcome {
            file,
            line,
            dialect: None,
            comment: None,
            expression: None,
            failure: Some(error),
        });
    }

    fn by_file(&self) -> impl Iterator<Item = &[Outcome]> {
        self.outcomes.chunk_by(|left, right| left.file == right.file)
    }
}

impl Outcome {
    /// The lines that say why it failed; none if it passed.
    fn explanation(&self) -> Vec<String> {
        let lines = |error: &Error| {
            let help = error.help().into_iter().flat_map(str::lines).map(str::to_owned);
            std::iter::once(error.to_string()).chain(help).collect()
        };
        self.failure.as_ref().map(lines).unwrap_or_default()
    }
}

fn failures<'o>(outcomes: impl IntoIterator<Item = &'o Outcome>) -> usize {
    outcomes.into_iter().filter(|outcome| outcome.failure.is_some()).count()
}
