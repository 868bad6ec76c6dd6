//! Columns for a person.

use std::io::{self, Write};

use polyq::{Data, Map};
use polyq_ir::text::printable;
use unicode_segmentation::UnicodeSegmentation;
use unicode_width::UnicodeWidthStr;

use super::palette::Palette;

const GAP: &str = "  ";
/// A column is left out rather than cut to less than this.
const NARROWEST: usize = 10;

/// A row's cells by their headings. Objects within it get a column for each member.
pub(crate) struct Row(Vec<(String, String)>);

impl Row {
    pub(super) fn new(leading: impl IntoIterator<Item = (&'static str, String)>, value: &Data) -> Self {
        let mut row = Self(
            leading
                .into_iter()
                .map(|(heading, text)| (heading.to_owned(), printable(&text).into_owned()))
                .collect(),
        );
        match value {
            Data::Object(members) => {
                members.members().iter().for_each(|(key, value)| row.add(key.to_string(), value))
            }
            value => row.add("value".to_owned(), value),
        }
        row
    }

    fn add(&mut self, heading: String, value: &Data) {
        let text = match value {
            Data::Object(members) if !members.members().is_empty() => {
                return members
                    .members()
                    .iter()
                    .for_each(|(key, value)| self.add(format!("{heading}.{key}"), value));
            }
            Data::String(text) => text.to_string(),
            value => value.to_string(),
        };
        self.0.push((printable(&heading).into_owned(), printable(&text).into_owned()));
    }
}

#[derive(Default)]
pub(super) struct Table {
    /// Each column's place, by its heading and by how often a row had that heading before.
    places: Map<usize>,
    headings: Vec<String>,
    rows: Vec<Vec<(usize, String)>>,
}

impl Table {
    pub(super) fn push(&mut self, Row(cells): Row) {
        let mut taken = std::collections::HashSet::new();
        let row = cells.into_iter().map(|(heading, text)| {
            // `{"a.b": 1, "a": {"b": 2}}` has one heading twice, and needs both columns.
            let mut name = heading.clone();
            while !taken.insert(name.clone()) {
                name.push('\n');
            }
            let place = self.places.get(&name).copied().unwrap_or_else(|| {
                self.places.insert(name.into(), self.headings.len());
                self.headings.push(heading);
                self.headings.len() - 1
            });
            (place, text)
        });
        let row = row.collect();
        self.rows.push(row);
    }

    /// Writes it within `width`. A last column of `…` stands for those that do not fit.
    pub(super) fn write(
        &self,
        out: &mut impl Write,
        width: Option<usize>,
        palette: &Palette,
    ) -> io::Result<()> {
        if self.headings.is_empty() {
            return Ok(());
        }
        let mut widths: Vec<_> = self.headings.iter().map(|heading| heading.width()).collect();
        for (place, text) in self.rows.iter().flatten() {
            widths[*place] = widths[*place].max(text.width());
        }
        if let Some(width) = width {
            fit(&mut widths, width);
        }
        let more = if widths.len() < self.headings.len() { "…" } else { "" };
        let headings = line(self.headings.iter().map(String::as_str).chain([more]).collect(), &widths, more);
        writeln!(out, "{}{headings}{:#}", palette.key, palette.key)?;
        for row in &self.rows {
            let mut cells = vec![""; widths.len()];
            row.iter()
                .filter(|(place, _)| *place < widths.len())
                .for_each(|(place, text)| cells[*place] = text);
            writeln!(out, "{}", line(cells, &widths, ""))?;
        }
        Ok(())
    }
}

/// Drops the last columns if they cannot all be shown, then narrows the widest.
fn fit(widths: &mut Vec<usize>, mut room: usize) {
    let needed = |widths: &[usize], cap: usize| {
        widths.iter().map(|width| cap.min(*width) + GAP.len()).sum::<usize>() - GAP.len()
    };
    if needed(widths, NARROWEST) > room {
        room = room.saturating_sub(GAP.len() + 1);
        let fitting = (2..widths.len()).take_while(|&count| needed(&widths[..count], NARROWEST) <= room);
        widths.truncate(fitting.last().unwrap_or(1));
    }
    let widest = widths.iter().copied().max().unwrap_or(0).min(room);
    let cap = (1..=widest).rev().find(|&cap| needed(widths, cap) <= room).unwrap_or(1);
    widths.iter_mut().for_each(|width| *width = cap.min(*width));
}

fn line(cells: Vec<&str>, widths: &[usize], end: &str) -> String {
    let padded = cells.into_iter().zip(widths).map(|(text, &width)| {
        let text = cut(text, width);
        format!("{text}{}{GAP}", " ".repeat(width.saturating_sub(text.width())))
    });
    (padded.collect::<String>() + end).trim_end_matches(' ').to_owned()
}

/// `text`, or as much of it as fits `width` with an ellipsis.
fn cut(text: &str, width: usize) -> String {
    if text.width() <= width {
        return text.to_owned();
    }
    let mut used = 1;
    let fits = |grapheme: &&str| {
        used += grapheme.width();
        used <= width
    };
    text.graphemes(true).take_while(fits).chain(["…"]).collect()
}
