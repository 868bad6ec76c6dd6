//! The report for a terminal.

use std::collections::BTreeSet;
use std::fmt;

use polyq::Dialect;
use polyq_ir::text::printable;

use super::outcome::{Tally, explanation};
use super::{Outcome, Report};

impl Report {
    /// The last lines of the text report: the totals of each implementation if there are several,
    /// the number of known failures if there are any, and `N passed, N failed`.
    pub fn summary(&self) -> String {
        let mut lines = String::new();
        if self.compares_several() {
            for outcomes in self.by_implementation() {
                let tally = Tally::of(outcomes);
                lines += &format!("{}{tally}{}\n", self.prefix(&outcomes[0]), counted(tally.known, "known"));
            }
        }
        let total = Tally::of(&self.outcomes);
        match total.known {
            0 => {}
            1 => lines += "1 known failure counts as passed\n",
            known => lines += &format!("{known} known failures count as passed\n"),
        }
        format!("{lines}{total}\n")
    }

    fn file_name(&self, outcome: &Outcome) -> String {
        self.prefix(outcome) + &printable(&outcome.file.to_string_lossy())
    }
}

/// Each failure, then a line for each file and dialect, then the summary.
impl fmt::Display for Report {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for outcome in &self.outcomes {
            let Some(failure) = &outcome.failure else { continue };
            let comment = outcome.comment.as_ref().map(|comment| format!(": {}", printable(comment)));
            writeln!(f, "FAIL {}:{}{}", self.file_name(outcome), outcome.line, comment.unwrap_or_default())?;
            if let Some(expression) = &outcome.expression {
                writeln!(
                    f,
                    "  {}: {}",
                    outcome.dialect.map_or("query", Dialect::name),
                    printable(expression)
                )?;
            }
            explanation(failure).iter().try_for_each(|line| writeln!(f, "  {line}"))?;
            writeln!(f)?;
        }
        let width = self.by_file().map(|file| self.file_name(&file[0]).chars().count()).max().unwrap_or(0);
        let dialects = self.outcomes.iter().filter_map(|outcome| outcome.dialect);
        let dialect_width = dialects.map(|dialect| dialect.name().len()).fold(11, usize::max);
        for file in self.by_file() {
            let name = self.file_name(&file[0]);
            for dialect in file.iter().map(|outcome| outcome.dialect).collect::<BTreeSet<_>>() {
                let Tally { passed, failed, skipped, known } =
                    Tally::of(file.iter().filter(|case| case.dialect == dialect));
                let (total, dialect) = (passed + failed + skipped, dialect.map_or("-", Dialect::name));
                let verdict = if failed == 0 { "ok" } else { "FAILED" };
                let remarks = counted(known, "known") + &counted(skipped, "skipped");
                writeln!(
                    f,
                    "{name:width$}  {dialect:dialect_width$} {passed:>5}/{total:<5} {verdict}{remarks}"
                )?;
            }
        }
        write!(f, "\n{}", self.summary())
    }
}

fn counted(count: usize, what: &str) -> String {
    if count == 0 { String::new() } else { format!(" ({count} {what})") }
}
