//! The report for programs.

use polyq::{Data, Error};

use super::outcome::explanation;
use super::{Outcome, Report};

impl Report {
    /// The report as one line of JSON: `{"passed", "failed", "skipped", "cases"}`, where a case is
    /// `{"file", "line", "dialect", "comment", "expression", "passed", "failure"}`. It also has
    /// `implementation`, `tags`, `known_failure` and `skipped` where they apply.
    pub fn to_json(&self) -> String {
        let members = [
            ("passed", self.passed().into()),
            ("failed", self.failed().into()),
            ("skipped", self.skipped().into()),
            ("cases", Data::list(self.outcomes.iter().map(case))),
        ];
        format!("{}\n", Data::object(members))
    }
}

fn case(outcome: &Outcome) -> Data {
    let text = |text: &Option<String>| text.as_deref().map(Data::from);
    let explained =
        |error: &Option<Error>| error.as_ref().map(|error| Data::from(explanation(error).join("\n")));
    let always = [
        ("file", (*outcome.file.to_string_lossy()).into()),
        ("line", outcome.line.into()),
        ("dialect", outcome.dialect.map_or(Data::Null, |dialect| dialect.name().into())),
        ("comment", text(&outcome.comment).unwrap_or_default()),
        ("expression", text(&outcome.expression).unwrap_or_default()),
        ("passed", (outcome.failure.is_none() && outcome.skipped.is_none()).into()),
        ("failure", explained(&outcome.failure).unwrap_or_default()),
    ];
    let optional = [
        ("implementation", text(&outcome.implementation)),
        ("tags", (!outcome.tags.is_empty()).then(|| Data::list(outcome.tags.iter().cloned()))),
        ("known_failure", explained(&outcome.known_failure)),
        ("skipped", text(&outcome.skipped)),
    ];
    Data::object(
        always.into_iter().chain(optional.into_iter().filter_map(|(key, value)| Some((key, value?)))),
    )
}
