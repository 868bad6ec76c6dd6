use polyq_ir::text::printable;

use super::{Outcome, Report, failures};

impl Report {
    /// The report as JUnit XML, with a test suite for each file.
    pub fn to_junit(&self) -> String {
        let counts = |cases: &[Outcome]| format!(r#"tests="{}" failures="{}""#, cases.len(), failures(cases));
        let mut xml =
            format!("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<testsuites {}>\n", counts(&self.outcomes));
        for cases in self.by_file() {
            let file = escaped(&cases[0].file.to_string_lossy());
            xml += &format!("  <testsuite name=\"{file}\" {}>\n", counts(cases));
            xml.extend(cases.iter().map(|outcome| case(outcome, &file)));
            xml += "  </testsuite>\n";
        }
        xml + "</testsuites>\n"
    }
}

fn case(outcome: &Outcome, file: &str) -> String {
    let (line, class) = (outcome.line, outcome.dialect.map_or("malformed", polyq::Dialect::name));
    let name = escaped(outcome.comment.as_ref().or(outcome.expression.as_ref()).map_or("", String::as_str));
    let head =
        format!(r#"    <testcase name="{line}: {name}" classname="{class}" file="{file}" line="{line}""#);
    let Some(failure) = &outcome.failure else { return head + "/>\n" };
    let details: Vec<_> =
        outcome.expression.iter().chain(&outcome.explanation()).map(|line| escaped(line)).collect();
    let (message, details) = (escaped(failure.message()), details.join("\n"));
    format!("{head}>\n      <failure message=\"{message}\">{details}</failure>\n    </testcase>\n")
}

/// XML cannot hold control characters, U+FFFE or U+FFFF even as references.
fn escaped(text: &str) -> String {
    let entities = [('&', "&amp;"), ('<', "&lt;"), ('>', "&gt;"), ('"', "&quot;")];
    let text = printable(text).replace(['\u{fffe}', '\u{ffff}'], "\u{fffd}");
    entities.iter().fold(text, |text, (special, entity)| text.replace(*special, entity))
}
