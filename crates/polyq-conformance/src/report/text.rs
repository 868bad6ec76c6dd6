use std::collections::BTreeSet;
use std::fmt;

use polyq::Dialect;
use polyq_ir::text::printable;

use super::{Outcome, Report, failures};

/// Each failure, then a line for each file and dialect, then the totals.
impl fmt::Display for Report {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let name = |outcome: &Outcome| printable(&outcome.file.to_string_lossy()).into_owned();
        for outcome in self.outcomes.iter().filter(|outcome| outcome.failure.is_some()) {
            let comment = outcome.comment.as_ref().map(|comment| format!(": {}", printable(comment)));
            writeln!(f, "FAIL {}:{}{}", name(outcome), outcome.line, comment.unwrap_or_default())?;
            if let Some(expression) = &outcome.expression {
                writeln!(
                    f,
                    "  {}: {}",
                    outcome.dialect.map_or("query", Dialect::name),
                    printable(expression)
                )?;
            }
            outcome.explanation().iter().try_for_each(|line| writeln!(f, "  {line}"))?;
            writeln!(f)?;
        }
        let width = self.by_file().map(|file| name(&file[0]).chars().count()).max().unwrap_or(0);
        for file in self.by_file() {
            for dialect in file.iter().map(|outcome| outcome.dialect).collect::<BTreeSet<_>>() {
                let cases = || file.iter().filter(|outcome| outcome.dialect == dialect);
                let (total, dialect) = (cases().count(), dialect.map_or("-", Dialect::name));
                let (passed, verdict) = match failures(cases()) {
                    0 => (total, "ok"),
                    failed => (total - failed, "FAILED"),
                };
                writeln!(f, "{:width$}  {dialect:11} {passed:>5}/{total:<5} {verdict}", name(&file[0]))?;
            }
        }
        writeln!(f, "\n{} passed, {} failed", self.passed(), self.failed())
    }
}
