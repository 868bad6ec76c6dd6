use std::io::{self, BufWriter, Write};

use clap::ValueEnum;
use polyq::Query;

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
                write!(out, "\nreads: {}", fields_read(&query))?;
            }
        }
        writeln!(out)?;
        out.flush()?;
        Ok(Exit::Done)
    }
}

fn fields_read(query: &Query) -> String {
    let name = |keys: &Vec<String>| match keys.is_empty() {
        true => "the whole record".to_owned(),
        false => tree::keys(keys),
    };
    let fields: Vec<_> = query.fields().iter().map(name).collect();
    if fields.is_empty() { "no fields".to_owned() } else { fields.join(", ") }
}
