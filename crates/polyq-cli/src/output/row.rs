//! A result as cells under headings, for tables, TSV and CSV.

use std::collections::HashSet;

use polyq::{Data, Map};
use polyq_ir::text::{is_unprintable, printable};

use super::Style;

/// Cells by their headings, both escaped as their style requires.
pub(crate) struct Row(Vec<(String, String)>);

impl Row {
    /// An object has a cell for each member and a list one for each item.
    pub(super) fn new(
        leading: impl IntoIterator<Item = (&'static str, Data)>,
        value: &Data,
        style: Style,
    ) -> Self {
        let mut row = Self(Vec::new());
        leading.into_iter().for_each(|(heading, value)| row.add(heading, &value, style));
        match value {
            Data::Object(members) => {
                members.members().iter().for_each(|(key, value)| row.add(key, value, style))
            }
            Data::List(items) => {
                items.iter().enumerate().for_each(|(index, item)| row.add(&index.to_string(), item, style))
            }
            value => row.add("value", value, style),
        }
        row
    }

    fn add(&mut self, heading: &str, value: &Data, style: Style) {
        let cell = match value {
            // For a person, a nested object is spread out. For a program, a member stays one cell.
            Data::Object(members) if style == Style::Table && !members.members().is_empty() => {
                return members
                    .members()
                    .iter()
                    .for_each(|(key, value)| self.add(&format!("{heading}.{key}"), value, style));
            }
            Data::String(text) => escaped(text, style),
            Data::Null if style != Style::Table => String::new(),
            Data::Number(number) if !number.get().is_json() && style != Style::Table => String::new(),
            Data::Number(_) => value.to_string(),
            value => escaped(&value.to_string(), style),
        };
        self.0.push((escaped(heading, style), cell));
    }
}

fn escaped(text: &str, style: Style) -> String {
    match style {
        Style::Tsv => printable(&text.replace('\\', "\\\\")).into_owned(),
        Style::Csv => {
            // Spreadsheets pass over white space before a formula, and some take the wide forms too.
            let is_formula = text.starts_with(['\t', '\r', '\n'])
                || text.trim_start().starts_with(['=', '+', '-', '@', '＝', '＋', '－', '＠']);
            let text = if is_formula { format!("'{text}") } else { text.to_owned() };
            // Where the decimal mark is a comma, a spreadsheet splits cells at semicolons.
            let needs_quotes = text.contains(|c| matches!(c, ',' | ';' | '"') || is_unprintable(c));
            if needs_quotes { format!("\"{}\"", text.replace('"', "\"\"")) } else { text }
        }
        _ => printable(text).into_owned(),
    }
}

/// Gives each heading the column in which it first came, so that rows with different members line up.
#[derive(Default)]
pub(super) struct Columns {
    /// By heading, and by how often a row had that heading before.
    places: Map<usize>,
    pub(super) headings: Vec<String>,
}

impl Columns {
    /// The cells of a row, each with its column.
    pub(super) fn place(&mut self, Row(cells): Row) -> Vec<(usize, String)> {
        let is_as_before =
            cells.iter().map(|(heading, _)| heading).eq(self.headings.iter().take(cells.len()));
        if is_as_before {
            return cells.into_iter().map(|(_, text)| text).enumerate().collect();
        }
        let mut taken = HashSet::new();
        let placed = cells.into_iter().map(|(heading, text)| {
            // `{"a.b": 1, "a": {"b": 2}}` has one heading twice, and needs both columns.
            let mut name = heading.clone();
            while !taken.insert(name.clone()) {
                name.push('\0');
            }
            let place = self.places.get(&name).copied().unwrap_or_else(|| {
                self.places.insert(name.into(), self.headings.len());
                self.headings.push(heading);
                self.headings.len() - 1
            });
            (place, text)
        });
        placed.collect()
    }
}

/// The first `count` cells of a placed row, with nothing where it has none.
pub(super) fn spread(row: &[(usize, String)], count: usize) -> Vec<&str> {
    let mut cells = vec![""; count];
    row.iter().filter(|(place, _)| *place < count).for_each(|(place, text)| cells[*place] = text);
    cells
}
