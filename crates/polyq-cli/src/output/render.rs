//! One result as it will be printed. This part of printing runs on any thread.

use std::io::{self, IsTerminal};

use clap::{Args, ValueEnum};
use polyq::{Data, Dialect, Error, Found, Node, Query, Value, View};
use polyq_ir::Kind;
use polyq_ir::text::{is_unprintable, printable};

use super::palette::{Palette, paint};
use super::row::Row;
use super::{json, kdl, yaml};
use crate::console::Console;
use crate::exit::{Failure, Outcome};
use crate::scan::Task;

#[derive(Args)]
#[command(next_help_heading = "Output")]
pub(crate) struct OutputArgs {
    /// How to print results [default: KDL nodes as KDL, notes as their paths, the rest as JSON]
    #[arg(short, long, value_name = "FORMAT")]
    output: Option<Style>,

    /// Print this JMESPath expression of each result's JSON form
    #[arg(long, value_name = "JMESPATH")]
    pub(crate) pick: Option<String>,

    /// Put `file:line:` before each result
    #[arg(long)]
    with_location: bool,

    /// Exit with 1 if nothing matches, or if no value is other than null or false
    #[arg(short, long)]
    pub(crate) exit_status: bool,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub(crate) enum Style {
    /// One compact JSON value per line
    Jsonl,
    /// One indented value; for select, the list of the matches
    Json,
    /// As jsonl, with strings unquoted
    Raw,
    /// Columns for a person
    Table,
    /// For pipes: one line a row and no heading, with tabs and newlines escaped
    Tsv,
    /// For spreadsheets: a heading, quoting, and a ' before text that would run as a formula
    Csv,
    /// As json, in YAML that reads the same in versions 1.1 and 1.2
    Yaml,
}

pub(crate) struct Rendered {
    pub(super) body: Body,
    /// Whether it counts for `-e`.
    pub(super) is_something: bool,
    /// What printing it loses.
    pub(crate) warnings: Vec<Error>,
}

pub(super) enum Body {
    Counted,
    Text(String),
    Rows(Vec<Row>),
}

pub(crate) struct Renderer {
    pub(super) style: Option<Style>,
    pub(super) palette: Palette,
    /// Whether the results are matches, which make one list, rather than values.
    pub(super) matches: bool,
    pub(super) counting: bool,
    pub(super) on_terminal: bool,
    colors: bool,
    /// Whether a result that is a KDL node was asked for as a node, and not as its value.
    nodes_as_kdl: bool,
    /// Whether a list is the rows of a table, and not one row.
    lists_are_rows: bool,
    with_location: bool,
}

impl OutputArgs {
    pub(crate) fn renderer(&self, query: &Query, task: Task, console: &Console) -> Outcome<Renderer> {
        if self.with_location && matches!(self.output, Some(Style::Json | Style::Yaml)) {
            return Err(Failure::misuse(
                "`--with-location` would break the one document of `-o json` or `-o yaml`",
                "use `-o jsonl` or `-o table`, or put `$file` and `$line` in `--columns`",
            ));
        }
        let matches = matches!(task, Task::Select | Task::Count);
        let is_jmespath = query.dialect().map(Dialect::language) == Some(Dialect::JmesPath);
        Ok(Renderer {
            counting: task == Task::Count,
            nodes_as_kdl: matches && !is_jmespath && self.pick.is_none(),
            lists_are_rows: !matches && !writes_out_a_list(query),
            with_location: self.with_location,
            ..Renderer::new(self.output, matches, console)
        })
    }
}

/// Whether the query ends in a list such as `[name, size]`, whose items are cells.
fn writes_out_a_list(query: &Query) -> bool {
    match query.program().root().stages().last().map(polyq_ir::Expr::kind) {
        Some(Kind::UnlessNull(operand)) => matches!(operand.kind(), Kind::List(_)),
        last => matches!(last, Some(Kind::List(_))),
    }
}

impl Renderer {
    pub(super) fn new(style: Option<Style>, matches: bool, console: &Console) -> Self {
        let colors = console.colors(&io::stdout());
        Self {
            style,
            palette: Palette::new(colors),
            matches,
            counting: false,
            on_terminal: io::stdout().is_terminal(),
            colors,
            nodes_as_kdl: false,
            lists_are_rows: false,
            with_location: false,
        }
    }

    pub(crate) fn render(&self, found: &Found<'_>) -> Rendered {
        if self.counting {
            return Rendered { body: Body::Counted, is_something: true, warnings: Vec::new() };
        }
        let location = self
            .with_location
            .then(|| format!("{}:{}", printable(found.file().as_deref().unwrap_or("-")), found.line()));
        let mut text = String::new();
        if let Some(location) = &location {
            paint(&mut text, self.palette.location, format_args!("{location}:"));
        }
        if self.matches && self.write_as_it_stands(&mut text, found) {
            return Rendered { body: Body::Text(text), is_something: true, warnings: Vec::new() };
        }
        let rendered = self.render_value(text, location, &found.value(), found.note_path().is_some());
        Rendered { warnings: found.warnings(), ..rendered }
    }

    /// Writes a match from its source, if that is how it is to look.
    fn write_as_it_stands(&self, out: &mut String, found: &Found<'_>) -> bool {
        let is_plain = !self.colors && !self.on_terminal && matches!(self.style, None | Some(Style::Jsonl));
        if is_plain && let Some(text) = found.json_text() {
            json::write_compacted(out, text);
        } else if self.style.is_some() {
            return false;
        } else if let Some(path) = found.note_path() {
            out.push_str(&if self.on_terminal { printable(&path) } else { (*path).into() });
        } else if let Some(node) = self.nodes_as_kdl.then(|| found.kdl_node()).flatten() {
            kdl::write(out, node, 0, &self.palette);
        } else {
            return false;
        }
        true
    }

    pub(super) fn render_value<'a, N: Node<'a>>(
        &self,
        mut text: String,
        location: Option<String>,
        value: &Value<'a, N>,
        is_note: bool,
    ) -> Rendered {
        let is_something = self.matches || !matches!(value.view(), View::Null | View::Bool(false));
        match (self.style, value.as_str()) {
            (Some(style @ (Style::Table | Style::Tsv | Style::Csv)), _) => {
                let rows = self.rows(location, &value.to_data(), is_note, style);
                return Rendered { body: Body::Rows(rows), is_something, warnings: Vec::new() };
            }
            (Some(Style::Raw), Some(string)) if self.on_terminal => {
                let is_harmless = |c: char| c == '\n' || c == '\t' || !is_unprintable(c);
                string.chars().for_each(|c| {
                    if is_harmless(c) { text.push(c) } else { text.extend(c.escape_default()) }
                });
            }
            (Some(Style::Raw), Some(string)) => text.push_str(string),
            (Some(Style::Json), _) => {
                json::write(&mut text, value, Some(if self.matches { 2 } else { 0 }), &self.palette)
            }
            (Some(Style::Yaml), _) => {
                text.push_str(if self.matches { "- " } else { "" });
                yaml::write(&mut text, value, if self.matches { 2 } else { 0 }, &self.palette);
            }
            (None, _) if self.on_terminal => json::write(&mut text, value, Some(0), &self.palette),
            _ => json::write(&mut text, value, None, &self.palette),
        }
        Rendered { body: Body::Text(text), is_something, warnings: Vec::new() }
    }

    fn rows(&self, location: Option<String>, data: &Data, is_note: bool, style: Style) -> Vec<Row> {
        let leading = || location.clone().map(|location| ("location", Data::from(location))).into_iter();
        match (data.get("path"), data.get("frontmatter")) {
            (Some(path), Some(fields)) if is_note => {
                vec![Row::new(leading().chain([("path", path.clone())]), fields, style)]
            }
            _ if self.lists_are_rows && data.view() == View::List => {
                data.items().map(|item| Row::new(leading(), item, style)).collect()
            }
            _ => vec![Row::new(leading(), data, style)],
        }
    }
}
