//! Rows under a heading: in columns for a person, or as CSV.

use std::io::{self, Write};

use unicode_segmentation::UnicodeSegmentation;
use unicode_width::UnicodeWidthStr;

use super::palette::Palette;
use super::row::{Columns, Row, spread};

const GAP: &str = "  ";
/// A column is left out rather than cut to less than this.
const NARROWEST: usize = 10;

/// Rows that wait for the last, which may bring another column.
#[derive(Default)]
pub(super) struct Table {
    pub(super) columns: Columns,
    rows: Vec<Vec<(usize, String)>>,
}

impl Table {
    pub(super) fn push(&mut self, row: Row) {
        self.rows.push(self.columns.place(row));
    }

    pub(super) fn write_csv(&self, out: &mut impl Write) -> io::Result<()> {
        let headings = &self.columns.headings;
        let rows = self.rows.iter().map(|row| spread(row, headings.len()).join(","));
        let mut lines = [headings.join(",")].into_iter().chain(rows).filter(|_| !headings.is_empty());
        // Readers skip an empty line, so a lone empty cell is quoted.
        lines.try_for_each(|line| write!(out, "{}\r\n", if line.is_empty() { "\"\"" } else { &line }))
    }

    /// Writes it within `width`. A last column of `…` stands for those that do not fit.
    pub(super) fn write(
        &self,
        out: &mut impl Write,
        width: Option<usize>,
        palette: &Palette,
    ) -> io::Result<()> {
        if self.columns.headings.is_empty() {
            return Ok(());
        }
        let mut widths: Vec<_> = self.columns.headings.iter().map(|heading| heading.width()).collect();
        for (place, text) in self.rows.iter().flatten() {
            widths[*place] = widths[*place].max(text.width());
        }
        if let Some(width) = width {
            fit(&mut widths, width);
        }
        let more = if widths.len() < self.columns.headings.len() { "…" } else { "" };
        let headings =
            line(self.columns.headings.iter().map(String::as_str).chain([more]).collect(), &widths, more);
        writeln!(out, "{}{headings}{:#}", palette.key, palette.key)?;
        for row in &self.rows {
            writeln!(out, "{}", line(spread(row, widths.len()), &widths, ""))?;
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
