//! Results, in order, to standard output.

use std::io::{self, Write};

use polyq::{Data, Value};

use super::render::{Body, Rendered, Renderer, Style};
use super::row::{Row, spread};
use super::table::Table;
use crate::console::Console;
use crate::progress::Progress;

/// How much output is gathered for one write.
const BUFFER_BYTES: usize = 64 << 10;

pub(crate) struct Printer<'r> {
    renderer: &'r Renderer,
    progress: &'r Progress,
    /// Whole lines only, so that the progress bar never lands within one.
    buffer: Vec<u8>,
    /// The last item of `-o json`'s list, whose line ends once it is known whether more follow.
    held: Option<String>,
    table: Table,
    count: u64,
    pub(crate) found_something: bool,
}

impl<'r> Printer<'r> {
    pub(crate) fn new(renderer: &'r Renderer, progress: &'r Progress) -> Self {
        Self {
            renderer,
            progress,
            buffer: Vec::new(),
            held: None,
            table: Table::default(),
            count: 0,
            found_something: false,
        }
    }

    pub(crate) fn print(&mut self, rendered: Rendered) -> io::Result<()> {
        self.count += 1;
        self.found_something |= rendered.is_something;
        match rendered.body {
            Body::Counted => return Ok(()),
            Body::Rows(rows) if self.renderer.style == Some(Style::Tsv) => {
                for row in rows {
                    let cells = self.table.columns.place(row);
                    writeln!(
                        self.buffer,
                        "{}",
                        spread(&cells, self.table.columns.headings.len()).join("\t")
                    )?;
                }
            }
            Body::Text(text)
                if self.renderer.style == Some(Style::Yaml) && !self.renderer.matches && self.count > 1 =>
            {
                writeln!(self.buffer, "---\n{text}")?;
            }
            Body::Rows(rows) => rows.into_iter().for_each(|row| self.table.push(row)),
            Body::Text(text) if self.prints_list() => match self.held.replace(text) {
                Some(before) => writeln!(self.buffer, "  {before},")?,
                None => writeln!(self.buffer, "[")?,
            },
            Body::Text(text) => writeln!(self.buffer, "{text}")?,
        }
        if self.renderer.on_terminal || self.buffer.len() >= BUFFER_BYTES { self.flush() } else { Ok(()) }
    }

    pub(crate) fn flush(&mut self) -> io::Result<()> {
        if self.buffer.is_empty() {
            return Ok(());
        }
        let written = self.progress.printing(|| io::stdout().lock().write_all(&self.buffer));
        self.buffer.clear();
        written
    }

    /// Prints what had to wait for the last result.
    pub(crate) fn finish(&mut self) -> io::Result<()> {
        match self.held.take() {
            _ if self.renderer.counting => writeln!(self.buffer, "{}", self.count)?,
            Some(last) => writeln!(self.buffer, "  {last}\n]")?,
            None => match self.renderer.style {
                Some(Style::Json | Style::Yaml) if self.renderer.matches && self.count == 0 => {
                    writeln!(self.buffer, "[]")?
                }
                Some(Style::Table) => {
                    self.table.write(&mut self.buffer, Console::width(), &self.renderer.palette)?
                }
                Some(Style::Csv) => self.table.write_csv(&mut self.buffer)?,
                _ => {}
            },
        }
        self.flush()
    }

    fn prints_list(&self) -> bool {
        self.renderer.matches && self.renderer.style == Some(Style::Json)
    }
}

/// Prints values that are at hand: as the rows of one list under `headings`, or without those each by itself.
pub(crate) fn print_values(
    style: Style,
    values: &[Data],
    headings: Option<&[String]>,
    console: &Console,
) -> io::Result<()> {
    let (renderer, progress) =
        (Renderer::new(Some(style), headings.is_some(), console), Progress::start(false));
    let mut printer = Printer::new(&renderer, &progress);
    if let Some(headings) = headings.filter(|_| values.is_empty() && style == Style::Csv) {
        let blank = Data::object(headings.iter().map(|heading| (heading.as_str(), Data::Null)));
        printer.table.columns.place(Row::new([], &blank, style));
    }
    for value in values {
        printer.print(renderer.render_value(String::new(), None, &Value::new(value), false))?;
    }
    printer.finish()
}
