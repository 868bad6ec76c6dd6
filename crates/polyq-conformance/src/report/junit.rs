//! The report for CI servers.

use super::markup::escaped;
use super::outcome::{Tally, explanation};
use super::{Outcome, Report};

impl Report {
    /// The report as JUnit XML, with a test suite for each implementation and file.
    pub fn to_junit(&self) -> String {
        let mut xml =
            format!("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<testsuites {}>\n", counts(&self.outcomes));
        for cases in self.by_file() {
            let (prefix, file) =
                (escaped(&self.prefix(&cases[0])), escaped(&cases[0].file.to_string_lossy()));
            xml += &format!("  <testsuite name=\"{prefix}{file}\" {}>\n", counts(cases));
            xml.extend(cases.iter().map(|outcome| case(outcome, &prefix, &file)));
            xml += "  </testsuite>\n";
        }
        xml + "</testsuites>\n"
    }
}

fn counts(cases: &[Outcome]) -> String {
    let Tally { failed, skipped, .. } = Tally::of(cases);
    let skipped = if skipped == 0 { String::new() } else { format!(r#" skipped="{skipped}""#) };
    format!(r#"tests="{}" failures="{failed}"{skipped}"#, cases.len())
}

fn case(outcome: &Outcome, prefix: &str, file: &str) -> String {
    let (line, class) = (outcome.line, outcome.dialect.map_or("malformed", polyq::Dialect::name));
    let name = escaped(outcome.comment.as_ref().or(outcome.expression.as_ref()).map_or("", String::as_str));
    let head = format!(
        r#"    <testcase name="{line}: {name}" classname="{prefix}{class}" file="{file}" line="{line}""#
    );
    let body = match (&outcome.failure, &outcome.skipped) {
        (Some(failure), _) => {
            let details: Vec<_> =
                outcome.expression.iter().chain(&explanation(failure)).map(|line| escaped(line)).collect();
            format!(r#"<failure message="{}">{}</failure>"#, escaped(failure.message()), details.join("\n"))
        }
        (None, Some(why)) => format!(r#"<skipped message="{}"/>"#, escaped(why)),
        (None, None) => return head + "/>\n",
    };
    format!("{head}>\n      {body}\n    </testcase>\n")
}
