//! The report as one page that needs no script and loads nothing: a table of implementations
//! against features, whose cells link to the cases that did not pass.

use std::collections::{BTreeSet, HashSet};

use polyq::Dialect;

use super::markup::{escaped, escaped_lines};
use super::outcome::{Tally, explanation};
use super::{Outcome, Report};

const HEAD: &str = concat!(
    "<!doctype html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n",
    "<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n",
    "<meta http-equiv=\"Content-Security-Policy\" content=\"default-src 'none'; style-src 'unsafe-inline'\">\n",
    "<title>Conformance report</title>\n<style>\n",
    include_str!("page.css"),
    "</style>\n</head>\n<body>\n<h1>Conformance report</h1>\n",
    "<p>Each cell shows how many cases pass, out of those that ran. A known failure does not pass here. ",
    "A dash stands for a language that an implementation lacks. Follow a link to see the cases that failed or were skipped.</p>\n",
);

/// How many characters of a document are shown.
const LONGEST_DOCUMENT: usize = 2000;

impl Report {
    /// The report as a self-contained HTML page. A feature is a group of cases, or the examples
    /// under one heading.
    pub fn to_html(&self) -> String {
        let mut page =
            Page { columns: self.by_implementation().map(Column::new).collect(), ..Page::default() };
        let cases = page.columns.first().map(|column| column.outcomes).unwrap_or_default();
        let all: Vec<_> = (0..cases.len()).collect();
        page.total_row("total", "All cases", &all);
        for tag in cases.iter().flat_map(|case| &case.tags).collect::<BTreeSet<_>>() {
            let tagged: Vec<_> = all.iter().copied().filter(|&case| cases[case].tags.contains(tag)).collect();
            let name = format!("tagged {tag}");
            page.feature_row("tagged", &name, &name, &tagged);
        }
        for in_file in all.chunk_by(|&left, &right| cases[left].file == cases[right].file) {
            let file = cases[in_file[0]].file.to_string_lossy();
            let features = features(cases, in_file);
            if let [(None, _)] = features[..] {
                page.feature_row("file", &file, &file, in_file);
                continue;
            }
            page.total_row("file", &file, in_file);
            for (group, members) in features {
                let name = group.unwrap_or("other cases");
                page.feature_row("feature", name, &format!("{file}: {name}"), &members);
            }
        }
        page.finish()
    }
}

/// The cases of one file by their group, in the order that the groups first appear.
fn features<'o>(cases: &'o [Outcome], in_file: &[usize]) -> Vec<(Option<&'o str>, Vec<usize>)> {
    let mut features: Vec<(_, Vec<_>)> = Vec::new();
    for &case in in_file {
        let group = cases[case].group.as_deref();
        match features.iter_mut().rfind(|(known, _)| *known == group) {
            Some((_, members)) => members.push(case),
            None => features.push((group, vec![case])),
        }
    }
    features
}

/// The outcomes of one implementation. One index is the same case in every column.
struct Column<'r> {
    outcomes: &'r [Outcome],
    /// The dialects of which it ran any case.
    dialects: HashSet<Option<Dialect>>,
}

impl<'r> Column<'r> {
    fn new(outcomes: &'r [Outcome]) -> Self {
        let ran = outcomes.iter().filter(|outcome| outcome.skipped.is_none());
        Self { outcomes, dialects: ran.map(|outcome| outcome.dialect).collect() }
    }

    /// The outcomes of `cases`, without those of a dialect that it lacks.
    fn of(&self, cases: &[usize]) -> impl Iterator<Item = &'r Outcome> {
        let is_shown = |outcome: &&Outcome| {
            self.dialects.is_empty() || self.dialects.contains(&outcome.dialect) || outcome.dialect.is_none()
        };
        cases.iter().map(|&case| &self.outcomes[case]).filter(is_shown)
    }

    fn name(&self) -> String {
        escaped(self.outcomes[0].implementation_name())
    }
}

#[derive(Default)]
struct Page<'r> {
    columns: Vec<Column<'r>>,
    rows: String,
    /// One for each cell that has a link.
    sections: Vec<String>,
}

impl Page<'_> {
    fn total_row(&mut self, class: &str, name: &str, cases: &[usize]) {
        let cells: String =
            self.columns.iter().map(|column| cell(Tally::of(column.of(cases)), None)).collect();
        self.row(class, name, &cells);
    }

    fn feature_row(&mut self, class: &str, name: &str, title: &str, cases: &[usize]) {
        let mut cells = String::new();
        for column in &self.columns {
            let outcomes = || column.of(cases);
            let listed: String = outcomes().filter_map(article).collect();
            let link = (!listed.is_empty()).then_some(self.sections.len());
            if let Some(id) = link {
                let (name, title) = (column.name(), escaped(title));
                self.sections.push(format!(
                    "<section id=\"cases-{id}\">\n<h2>{name} <small>{title}</small></h2>\n{listed}\
                     <p><a href=\"#cell-{id}\">Back to the table</a></p>\n</section>\n"
                ));
            }
            cells += &cell(Tally::of(outcomes()), link);
        }
        self.row(class, name, &cells);
    }

    fn row(&mut self, class: &str, name: &str, cells: &str) {
        self.rows += &format!("<tr class=\"{class}\"><th scope=\"row\">{}</th>{cells}</tr>\n", escaped(name));
    }

    fn finish(self) -> String {
        let names: String =
            self.columns.iter().map(|column| format!("<th scope=\"col\">{}</th>", column.name())).collect();
        format!(
            "{HEAD}<table>\n<thead><tr><th scope=\"col\">Feature</th>{names}</tr></thead>\n\
             <tbody>\n{}</tbody>\n</table>\n{}</body>\n</html>\n",
            self.rows,
            self.sections.concat()
        )
    }
}

fn cell(tally: Tally, link: Option<usize>) -> String {
    let (right, ran) = (tally.passed - tally.known, tally.passed + tally.failed);
    let (class, text) = match (ran, tally.skipped) {
        (0, 0) => ("skipped", "–".to_owned()),
        (0, _) => ("skipped", "skipped".to_owned()),
        (_, skipped) => {
            let class = if right == ran {
                "all"
            } else if right == 0 {
                "none"
            } else {
                "some"
            };
            let skipped =
                if skipped == 0 { String::new() } else { format!(" <small>{skipped} skipped</small>") };
            (class, format!("{right}/{ran}{skipped}"))
        }
    };
    match link {
        Some(id) => format!("<td class=\"{class}\" id=\"cell-{id}\"><a href=\"#cases-{id}\">{text}</a></td>"),
        None => format!("<td class=\"{class}\">{text}</td>"),
    }
}

/// The description of a case that failed or was skipped.
fn article(outcome: &Outcome) -> Option<String> {
    let (verdict, reason) = match (&outcome.failure, &outcome.known_failure) {
        (Some(failure), _) => ("failed", explanation(failure).join("\n")),
        (_, Some(failure)) => ("known failure", explanation(failure).join("\n")),
        (None, None) => ("skipped", outcome.skipped.clone()?),
    };
    let labels = [verdict].into_iter().chain(outcome.tags.iter().map(String::as_str));
    let labels: String = labels.map(|label| format!(" <span>{}</span>", escaped(label))).collect();
    let comment =
        outcome.comment.as_ref().map(|comment| format!(": {}", escaped(comment))).unwrap_or_default();
    let query = outcome
        .expression
        .as_ref()
        .map(|query| format!("<pre class=\"query\">{}</pre>\n", escaped_lines(query)));
    let document = outcome.document.as_ref().map(|text| {
        let shown = text
            .char_indices()
            .nth(LONGEST_DOCUMENT)
            .map_or(text.clone(), |(end, _)| format!("{}…", &text[..end]));
        format!("<details><summary>Document</summary><pre>{}</pre></details>\n", escaped_lines(&shown))
    });
    Some(format!(
        "<article>\n<h3>Line {}{comment}{labels}</h3>\n{}<pre>{}</pre>\n{}</article>\n",
        outcome.line,
        query.unwrap_or_default(),
        escaped_lines(&reason),
        document.unwrap_or_default()
    ))
}
