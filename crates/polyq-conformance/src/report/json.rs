use polyq::Data;

use super::{Outcome, Report};

impl Report {
    /// The report as one line of JSON: `{"passed", "failed", "cases"}`, where a case is
    /// `{"file", "line", "dialect", "comment", "expression", "passed", "failure"}`.
    pub fn to_json(&self) -> String {
        let cases = Data::list(self.outcomes.iter().map(case));
        let members = [("passed", self.passed().into()), ("failed", self.failed().into()), ("cases", cases)];
        format!("{}\n", Data::object(members))
    }
}

fn case(outcome: &Outcome) -> Data {
    let or_null = |text: Option<&str>| text.map_or(Data::Null, Data::from);
    let failure = outcome.failure.as_ref().map(|_| outcome.explanation().join("\n"));
    Data::object([
        ("file", (*outcome.file.to_string_lossy()).into()),
        ("line", outcome.line.into()),
        ("dialect", or_null(outcome.dialect.map(polyq::Dialect::name))),
        ("comment", or_null(outcome.comment.as_deref())),
        ("expression", or_null(outcome.expression.as_deref())),
        ("passed", failure.is_none().into()),
        ("failure", or_null(failure.as_deref())),
    ])
}
