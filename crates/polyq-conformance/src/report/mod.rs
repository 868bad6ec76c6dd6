//! The results of a run, and the formats that they are written in.

mod github;
mod html;
mod json;
mod junit;
mod markup;
mod outcome;
mod text;

use polyq::Error;

pub use self::outcome::Outcome;
use self::outcome::Tally;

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
    pub(crate) outcomes: Vec<Outcome>,
    pub(crate) warnings: Vec<Error>,
}

impl Report {
    /// Every case that ran, for one implementation after another.
    pub fn outcomes(&self) -> &[Outcome] {
        &self.outcomes
    }

    /// How many cases passed, known failures included.
    pub fn passed(&self) -> usize {
        Tally::of(&self.outcomes).passed
    }

    /// How many cases failed.
    pub fn failed(&self) -> usize {
        Tally::of(&self.outcomes).failed
    }

    /// How many cases were skipped, by the implementation or by a mark.
    pub fn skipped(&self) -> usize {
        Tally::of(&self.outcomes).skipped
    }

    /// Those of the failures that are files that could not be read.
    pub fn unreadable(&self) -> impl Iterator<Item = &Error> {
        let first = self.by_implementation().next().unwrap_or_default();
        first.iter().filter(|outcome| outcome.is_unreadable).filter_map(|outcome| outcome.failure.as_ref())
    }

    /// Likely mistakes that fail nothing, such as a tag that no case has, or a hint on an example.
    pub fn warnings(&self) -> &[Error] {
        &self.warnings
    }

    /// Counts a file that could not be rewritten as one that could not be read.
    pub(crate) fn add_unwritable(&mut self, error: Error) {
        let implementation = self.outcomes.last().and_then(|last| last.implementation.clone());
        self.outcomes.push(Outcome {
            implementation,
            failure: Some(error.clone()),
            ..Outcome::unreadable(&error)
        });
    }

    fn by_implementation(&self) -> impl Iterator<Item = &[Outcome]> {
        self.outcomes.chunk_by(|left, right| left.implementation == right.implementation)
    }

    fn compares_several(&self) -> bool {
        let ends = self.outcomes.first().zip(self.outcomes.last());
        ends.is_some_and(|(first, last)| first.implementation != last.implementation)
    }

    /// `[name] ` to put before what is said about `outcome`, if there are several implementations.
    fn prefix(&self, outcome: &Outcome) -> String {
        if self.compares_several() {
            format!("[{}] ", polyq_ir::text::printable(outcome.implementation_name()))
        } else {
            String::new()
        }
    }

    fn by_file(&self) -> impl Iterator<Item = &[Outcome]> {
        self.by_implementation().flat_map(|outcomes| outcomes.chunk_by(|left, right| left.file == right.file))
    }
}
