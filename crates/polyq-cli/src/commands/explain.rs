use std::io::{self, BufWriter, Write};

use clap::ValueEnum;
use polyq::Program;
use polyq_core::Reads;
use polyq_ir::{Expr, Kind, Selection, Step};

use crate::console::Console;
use crate::exit::{Exit, Outcome};
use crate::output::tree;
use crate::query_args::QueryArgs;

#[derive(clap::Args)]
pub(crate) struct Args {
    #[command(flatten)]
    query: QueryArgs,

    /// How to show it
    #[arg(short, long, value_name = "FORMAT", default_value = "tree")]
    output: Format,
}

#[derive(Clone, Copy, ValueEnum)]
enum Format {
    /// For a person
    Tree,
    /// The IR as it is stored, indented
    Json,
    /// The same, on one line
    Jsonl,
}

impl Args {
    pub(super) fn run(&self, console: &Console) -> Outcome {
        let query = self.query.query_alone()?;
        let program = query.program();
        let mut out = BufWriter::new(io::stdout().lock());
        match self.output {
            Format::Json => serde_json::to_writer_pretty(&mut out, program).map_err(io::Error::from)?,
            Format::Jsonl => serde_json::to_writer(&mut out, program).map_err(io::Error::from)?,
            Format::Tree => {
                tree::draw(&mut out, program, console.colors(&io::stdout()))?;
                write!(out, "\nreads: {}", fields_read(program))?;
            }
        }
        writeln!(out)?;
        out.flush()?;
        Ok(Exit::Done)
    }
}

fn fields_read(program: &Program) -> String {
    let mut fields = Vec::new();
    if program.selection() == Selection::Records {
        let reads = Reads::of(program);
        let keys = |path: Vec<&str>| path.into_iter().map(Step::key).collect::<Vec<_>>();
        fields.extend(reads.paths().into_iter().map(keys).map(|path| match path.is_empty() {
            true => "the whole record".to_owned(),
            false => tree::path(&path),
        }));
    } else {
        add_fields(program.root(), Some(""), &mut fields);
    }
    let mut seen = std::collections::HashSet::new();
    fields.retain(|field| seen.insert(field.clone()));
    if fields.is_empty() { "no fields".to_owned() } else { fields.join(", ") }
}

/// Notes the fields that `expr` reads of the value at the path `here`.
fn add_fields(expr: &Expr, here: Option<&str>, fields: &mut Vec<String>) {
    let place = follow(expr, here, fields);
    fields.extend(place.map(|place| if place.is_empty() { "the whole document".to_owned() } else { place }));
}

/// The path of what `expr` gives, as far as it only passes on a part of the document. The other
/// fields that it reads are noted.
fn follow(expr: &Expr, here: Option<&str>, fields: &mut Vec<String>) -> Option<String> {
    let below = |suffix: &str| here.map(|here| format!("{here}{suffix}"));
    match expr.kind() {
        Kind::Path(steps) => here.map(|here| tree::path_from(here, steps)),
        Kind::Pipe(stages) => {
            let start = here.map(str::to_owned);
            stages.iter().fold(start, |place, stage| follow(stage, place.as_deref(), fields))
        }
        Kind::Filter { test, .. } => {
            add_fields(test, below("[]").as_deref(), fields);
            below("")
        }
        Kind::Each(each) if each.is_current() => below(""),
        Kind::Each(each) => {
            add_fields(each, below("[]").as_deref(), fields);
            None
        }
        Kind::Flatten | Kind::Slice(_) => below(""),
        Kind::MemberValues => below(".*").map(|place| place.trim_start_matches('.').to_owned()),
        Kind::Call { args, .. }
            if let [list, lambda] = &args[..]
                && let Kind::Lambda { body, .. } = lambda.kind() =>
        {
            let list = follow(list, here, fields);
            add_fields(body, list.as_ref().map(|list| format!("{list}[]")).as_deref(), fields);
            fields.extend(list.filter(|list| !list.is_empty()));
            None
        }
        Kind::AnyPart { part, .. } => {
            fields.push(tree::part(part));
            None
        }
        kind => {
            kind.for_each_operand(|operand| add_fields(operand, here, fields));
            None
        }
    }
}
