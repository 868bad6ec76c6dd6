//! One result as it will be printed. This part of printing runs on any thread.

use std::io::{self, IsTerminal};

use clap::{Args, ValueEnum};
use polyq::{Data, Dialect, Found, Node, Query, Result, Value, View};
use polyq_ir::text::{is_unprintable, printable};

use super::palette::{Palette, paint};
use super::table::Row;
use super::{json, kdl};
use crate::console::Console;
use crate::exit::{Failure, Outcome};

#[derive(Args)]
#[command(next_help_heading = "Output")]
pub(crate) struct OutputArgs {
    /// How to print results [default: KDL nodes as KDL, notes as their paths, the rest as JSON]
    #[arg(short, long, value_name = "FORMAT")]
    output: Option<Style>,

    /// Print this JMESPath expression of each result's JSON form
    #[arg(long, value_name = "JMESPATH")]
    pick: Option<String>,

    /// Put `file:line:` before each result
    #[arg(long)]
    with_location: bool,

    /// Exit with 1 if nothing matches, or if no value is other than null or false
    #[arg(short, long)]
    pub(crate) exit_status: bool,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub(super) enum Style {
    /// One compact JSON value per line
    Jsonl,
    /// One indented value; for select, the list of the matches
    Json,
    /// As jsonl, with strings unquoted
    Raw,
    /// Columns for a person
    Table,
}

/// A result, and where it is.
pub(crate) enum Item<'r> {
    Found {
        found: &'r Found<'r>,
        file: &'r str,
    },
    /// A note in its JSON form, or with `is_note` false something computed from notes.
    Data {
        data: &'r Data,
        is_note: bool,
        file: &'r str,
    },
}

pub(crate) struct Rendered {
    pub(super) body: Body,
    /// Whether it counts for `-e`.
    pub(super) is_something: bool,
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
    with_location: bool,
    pick: Option<Query>,
}

impl OutputArgs {
    pub(crate) fn renderer(&self, query: &Query, matches: bool, console: &Console) -> Outcome<Renderer> {
        if self.with_location && self.output == Some(Style::Json) {
            return Err(Failure::misuse(
                "`--with-location` would break the JSON of `-o json`",
                "use `-o jsonl` or `-o table`",
            ));
        }
        let (dialect, options) = (Dialect::JmesPath, query.options());
        let parse =
            |pick| dialect.check(pick, options).and_then(|()| Query::parse_with(dialect, pick, options));
        let pick = self.pick.as_deref().map(parse).transpose();
        let colors = console.colors(&io::stdout());
        Ok(Renderer {
            style: self.output,
            palette: Palette::new(colors),
            matches,
            counting: false,
            on_terminal: io::stdout().is_terminal(),
            colors,
            nodes_as_kdl: matches && query.dialect() != Some(Dialect::JmesPath),
            with_location: self.with_location,
            pick: pick.map_err(|error| Failure::usage(error.with_help("`--pick` takes JMESPath")))?,
        })
    }
}

impl Renderer {
    /// Makes only the number of the results matter.
    pub(crate) fn counting(self, counting: bool) -> Self {
        Self { counting, ..self }
    }

    pub(crate) fn render(&self, item: &Item<'_>) -> Result<Rendered> {
        if self.counting {
            return Ok(Rendered { body: Body::Counted, is_something: true });
        }
        let location = self.with_location.then(|| match *item {
            Item::Found { found, file } => format!("{}:{}", printable(file), found.line()),
            Item::Data { file, .. } => format!("{}:1", printable(file)),
        });
        let mut text = String::new();
        if let Some(location) = &location {
            paint(&mut text, self.palette.location, format_args!("{location}:"));
        }
        if self.matches && self.pick.is_none() && self.write_as_it_stands(&mut text, item) {
            return Ok(Rendered { body: Body::Text(text), is_something: true });
        }
        match *item {
            Item::Found { found, .. } => self.render_value(text, location, found.value(), false),
            Item::Data { data, is_note, .. } => self.render_value(text, location, Value::new(data), is_note),
        }
    }

    /// Writes a match from its source, if that is how it is to look.
    fn write_as_it_stands(&self, out: &mut String, item: &Item<'_>) -> bool {
        let is_plain = !self.colors && !self.on_terminal && matches!(self.style, None | Some(Style::Jsonl));
        match *item {
            Item::Found { found, .. } if is_plain && let Some(text) = found.json_text() => {
                json::write_compacted(out, text)
            }
            _ if self.style.is_some() => return false,
            Item::Found { found, .. }
                if self.nodes_as_kdl
                    && let Some(node) = found.kdl_node() =>
            {
                kdl::write(out, node, 0, &self.palette)
            }
            Item::Data { data, is_note: true, .. }
                if let Some(path) = data.get("path").and_then(Data::as_str) =>
            {
                out.push_str(&if self.on_terminal { printable(path) } else { path.into() });
            }
            _ => return false,
        }
        true
    }

    fn render_value<'a, N: Node<'a>>(
        &self,
        mut text: String,
        location: Option<String>,
        mut value: Value<'a, N>,
        is_note: bool,
    ) -> Result<Rendered> {
        if let Some(pick) = &self.pick {
            value = pick.run().eval_value(&value)?;
        }
        let is_something = self.matches || !matches!(value.view(), View::Null | View::Bool(false));
        match (self.style, value.as_str()) {
            (Some(Style::Table), _) => {
                let rows = self.rows(location, &value.to_data(), is_note && self.pick.is_none());
                return Ok(Rendered { body: Body::Rows(rows), is_something });
            }
            (Some(Style::Raw), Some(string)) if self.on_terminal => {
                let is_harmless = |c: char| c == '\n' || c == '\t' || !is_unprintable(c);
                string.chars().for_each(|c| {
                    if is_harmless(c) { text.push(c) } else { text.extend(c.escape_default()) }
                });
            }
            (Some(Style::Raw), Some(string)) => text.push_str(string),
            (Some(Style::Json), _) => {
                json::write(&mut text, &value, Some(if self.matches { 2 } else { 0 }), &self.palette)
            }
            (None, _) if self.on_terminal => json::write(&mut text, &value, Some(0), &self.palette),
            _ => json::write(&mut text, &value, None, &self.palette),
        }
        Ok(Rendered { body: Body::Text(text), is_something })
    }

    fn rows(&self, location: Option<String>, data: &Data, is_note: bool) -> Vec<Row> {
        let leading = || location.clone().map(|location| ("location", location)).into_iter();
        match (data.get("path").and_then(Data::as_str), data.get("frontmatter")) {
            (Some(path), Some(fields)) if is_note => {
                vec![Row::new(leading().chain([("path", path.to_owned())]), fields)]
            }
            _ if !self.matches && data.view() == View::List => {
                data.items().map(|item| Row::new(leading(), item)).collect()
            }
            _ => vec![Row::new(leading(), data)],
        }
    }
}
