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
    #[arg(long, value_name = "TARGET", value_parser = target_parser())]
    to: Target,

    /// Assume that no field which the query tests holds a list
    #[arg(long)]
    scalar_fields: bool,

    /// SQL: the column that holds the JSON
    #[arg(long, value_name = "NAME", default_value = "doc")]
    column: String,

    /// How to print it
    #[arg(short, long, value_name = "FORMAT", default_value = "text")]
    output: Format,
}

#[derive(Clone, Copy)]
enum Target {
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

fn target_parser() -> impl TypedValueParser<Value = Target> {
    let names = Dialect::ALL
        .iter()
        .map(|dialect| dialect.name())
        .chain(SqlEngine::ALL.iter().map(|engine| engine.name()));
    PossibleValuesParser::new(names)
        .try_map(|name| name.parse().map(Target::Dialect).or_else(|_| name.parse().map(Target::Sql)))
}

impl Args {
    pub(super) fn run(&self) -> Outcome {
        let query = self.query.query_alone()?;
        let options = TranslateOptions::default().scalar_fields(self.scalar_fields).column(&self.column);
        let (text, json) = match self.to {
            Target::Dialect(dialect) => {
                let text = query.translate_with(dialect, &options).map_err(Failure::usage)?;
                (text.clone(), Data::object([("query", text.into())]))
            }
            Target::Sql(engine) => {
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
}
