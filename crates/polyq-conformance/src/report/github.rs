//! The report as workflow commands, which GitHub Actions shows beside the lines of a pull request.

use polyq::Error;
use polyq_ir::text::{printable, shortened};

use super::Report;

impl Report {
    /// An annotation for each failure and warning, and then the [summary](Self::summary).
    pub fn to_github(&self) -> String {
        let failures = self.outcomes.iter().filter_map(|outcome| {
            let failure = outcome.failure.as_ref()?;
            let name = outcome.comment.as_deref().or(outcome.expression.as_deref());
            let title = self.prefix(outcome) + &shortened(name.unwrap_or(failure.code().name()));
            let file = outcome.file.to_string_lossy();
            // A case's failure may point into its document, which is another file.
            let place = match failure.position().filter(|_| failure.file() == Some(&printable(&file))) {
                Some(at) => place(&file, at.line, Some(at.column)),
                None => place(&file, outcome.line, None),
            };
            Some(annotation("error", &place, &title, failure))
        });
        let warnings = self.warnings.iter().map(|warning| {
            let at = warning.position();
            let place =
                warning.file().map(|file| place(file, at.map_or(1, |at| at.line), at.map(|at| at.column)));
            annotation("warning", &place.unwrap_or_default(), warning.code().name(), warning)
        });
        failures.chain(warnings).chain([self.summary()]).collect()
    }
}

fn place(file: &str, line: usize, column: Option<usize>) -> String {
    let column = column.map(|column| format!("col={column},")).unwrap_or_default();
    format!("file={},line={line},{column}", property(file.strip_prefix("./").unwrap_or(file)))
}

fn annotation(level: &str, place: &str, title: &str, problem: &Error) -> String {
    let text = [Some(problem.message()), problem.help()].into_iter().flatten().collect::<Vec<_>>().join("\n");
    format!("::{level} {place}title={}::{}\n", property(&printable(title)), message(&text))
}

fn message(text: &str) -> String {
    text.replace('%', "%25").replace('\r', "%0D").replace('\n', "%0A")
}

fn property(text: &str) -> String {
    message(text).replace(':', "%3A").replace(',', "%2C")
}
