use std::io::{self, Write};

use clap::ValueEnum;
use clap::builder::{PossibleValuesParser, TypedValueParser};
use polyq::{Data, Dialect, SqlEngine, TranslateOptions};

use crate::exit::{Exit, Failure, Outcome};
use crate::query_args::QueryArgs;

#[derive(clap::Args)]
pub(crate) struct Args {
    #[command(flatten)]
    query: QueryArgs,

    /// A dialect, or a database; the query's own dialect tidies it
    #[arg(long, value_name = "TARGET", value_parser = destination_parser())]
    to: Destination,

    /// Assume that no field which the query tests holds a list
    #[arg(long)]
    scalar_fields: bool,

    /// SQL: the column that holds the JSON [default: doc, or with --schema a column for each field]
    #[arg(long, value_name = "NAME")]
    column: Option<String>,

    /// SQL: the table or alias to qualify columns with
    #[arg(long, value_name = "NAME")]
    table: Option<String>,

    /// SQL: the number of the first placeholder
    #[arg(long, value_name = "N")]
    first_placeholder: Option<usize>,

    /// How to print it
    #[arg(short, long, value_name = "FORMAT", default_value = "text")]
    output: Format,
}

#[derive(Clone, Copy)]
enum Destination {
    Dialect(Dialect),
    Sql(SqlEngine),
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
enum Format {
    /// The query; or the clause, with its parameters in a comment
    #[value(alias = "raw")]
    Text,
    /// {"query"}, or {"sql", "params"}
    #[value(alias = "jsonl")]
    Json,
}

fn destination_parser() -> impl TypedValueParser<Value = Destination> {
    let names = Dialect::ALL
        .iter()
        .map(|dialect| dialect.name())
        .chain(SqlEngine::ALL.iter().map(|engine| engine.name()));
    PossibleValuesParser::new(names).try_map(|name| {
        name.parse().map(Destination::Dialect).or_else(|_| name.parse().map(Destination::Sql))
    })
}

impl Args {
    pub(super) fn run(&self) -> Outcome {
        let query = self.query.query_alone()?;
        let options = self.options();
        let (text, json) = match self.to {
            Destination::Dialect(dialect) => {
                let text = query.translate_with(dialect, &options).map_err(Failure::usage)?;
                (text.clone(), Data::object([("query", text.into())]))
            }
            Destination::Sql(engine) => {
                let clause = query.to_sql_with(engine, &options).map_err(Failure::usage)?;
                let params = Data::list(clause.params().iter().cloned());
                (
                    format!("{}\n-- params: {params}", clause.sql()),
                    Data::object([("sql", clause.sql().into()), ("params", params)]),
                )
            }
        };
        writeln!(io::stdout(), "{}", if self.output == Format::Json { json.to_string() } else { text })?;
        Ok(Exit::Done)
    }

    fn options(&self) -> TranslateOptions {
        let mut options = TranslateOptions::default().scalar_fields(self.scalar_fields);
        if let Some(name) = &self.column {
            options = options.column(name);
        }
        if let Some(name) = &self.table {
            options = options.table(name);
        }
        if let Some(number) = self.first_placeholder {
            options = options.first_placeholder(number);
        }
        options
    }
}
