//! The arguments that say what a query is.

use std::collections::BTreeMap;
use std::ffi::OsString;
use std::io::Read;
use std::path::{Path, PathBuf};

use clap::Args;
use clap::builder::{PossibleValuesParser, TypedValueParser};
use polyq::{Code, Data, Dialect, Document, Error, Format, Limits, Options, Parsed, Query, Value};
use polyq_ir::text::one_of;

use crate::exit::{Failure, Outcome};

/// The most that `--max` lets either nesting limit be, so that every thread's stack suffices.
const DEEPEST: usize = 512;

type Limit = (&'static str, fn(&mut Limits, usize));

const LIMITS: [Limit; 9] = [
    ("query-bytes", |limits, n| limits.query_bytes = n),
    ("query-nesting", |limits, n| limits.query_nesting = Some(n)),
    ("link-hops", |limits, n| limits.link_hops = n),
    ("document-nesting", |limits, n| limits.document_nesting = n),
    ("value-bytes", |limits, n| limits.value_bytes = n),
    ("steps", |limits, n| limits.steps = n as u64),
    ("steps-per-value", |limits, n| limits.steps_per_value = n as u64),
    ("regex-backtracking", |limits, n| limits.regex_backtracking = n),
    ("decompressed-bytes", |limits, n| limits.decompressed_bytes = n),
];

/// Parses a dialect's name, and lists the names in help and in completions.
pub(crate) fn dialect_parser() -> impl TypedValueParser<Value = Dialect> {
    PossibleValuesParser::new(Dialect::ALL.iter().map(|dialect| dialect.name()))
        .try_map(|name| name.parse::<Dialect>())
}

#[derive(Args)]
pub(crate) struct QueryArgs {
    /// The query's language [default: $POLYQ_DIALECT]
    #[arg(short, long, value_parser = dialect_parser())]
    dialect: Option<Dialect>,

    /// The query, unless -f gives it; put `--` before one that starts with `-`
    #[arg(value_name = "QUERY")]
    first: Option<OsString>,

    /// Read the query from a file, or from standard input with `-`
    #[arg(short = 'f', long = "from-file", value_name = "FILE")]
    file: Option<PathBuf>,

    /// Bind the parameter $NAME to a string
    #[arg(long, value_name = "NAME=TEXT", value_parser = assignment)]
    arg: Vec<(String, String)>,

    /// Bind the parameter $NAME to a JSON value
    #[arg(long, value_name = "NAME=JSON", value_parser = assignment)]
    argjson: Vec<(String, String)>,

    /// Allow only the fields of this schema, and check their types
    #[arg(long, value_name = "FILE")]
    schema: Option<PathBuf>,

    /// tokens: accept one more key, as in colorFamily=name.colorFamily
    #[arg(long, value_name = "KEY=PATH", value_parser = assignment, help_heading = "Dialects")]
    key: Vec<(String, String)>,

    /// jmespath: order two strings by code point, where the specification gives null
    #[arg(long, help_heading = "Dialects")]
    order_strings: bool,

    /// expr: define formula.NAME
    #[arg(long, value_name = "NAME=EXPR", value_parser = assignment, help_heading = "Dialects")]
    formula: Vec<(String, String)>,

    #[command(flatten)]
    run: RunArgs,
}

/// The clock and the limits.
#[derive(Args)]
pub(crate) struct RunArgs {
    /// expr: stop the clock at this ISO date or datetime
    #[arg(long, value_name = "DATETIME", help_heading = "Dialects")]
    now: Option<String>,

    /// expr: the zone of dates, as Europe/Paris, +05:30 or UTC [default: the system's]
    #[arg(long, value_name = "ZONE", allow_hyphen_values = true, help_heading = "Dialects")]
    timezone: Option<String>,

    /// Set a limit: query-bytes, query-nesting, link-hops, document-nesting, value-bytes, steps,
    /// steps-per-value, regex-backtracking or decompressed-bytes
    #[arg(long, value_name = "LIMIT=N", value_parser = assignment, help_heading = "Dialects")]
    max: Vec<(String, String)>,
}

fn assignment(text: &str) -> Result<(String, String), &'static str> {
    let (name, value) = text
        .split_once('=')
        .filter(|(name, _)| !name.trim().is_empty())
        .ok_or("write a name, `=` and a value")?;
    Ok((name.trim().to_owned(), value.to_owned()))
}

impl RunArgs {
    pub(crate) fn options(&self) -> Outcome<Options> {
        let mut options = Options::default().limits(self.limits()?);
        options = self
            .timezone
            .iter()
            .try_fold(options, |options, zone| options.timezone(zone))
            .map_err(Failure::usage)?;
        self.now.iter().try_fold(options, |options, now| options.now_at(now)).map_err(Failure::usage)
    }

    fn limits(&self) -> Outcome<Limits> {
        let mut limits = Limits::default();
        for (name, value) in &self.max {
            let (_, set) = one_of("limit", name, &LIMITS, |limit| limit.0).map_err(Failure::usage)?;
            let most = if name.ends_with("nesting") { DEEPEST } else { usize::MAX };
            let value = value.parse().ok().filter(|value| *value <= most).ok_or_else(|| {
                Failure::misuse(
                    format!("`{value}` is no value for {name}"),
                    format!("write a whole number from 0 to {most}"),
                )
            })?;
            set(&mut limits, value);
        }
        Ok(limits)
    }
}

impl QueryArgs {
    /// The query of a command that takes no paths.
    pub(crate) fn query_alone(&self) -> Outcome<Query> {
        match self.leading_path() {
            Some(_) => Err(Failure::misuse("there is both a query and `-f`", "give only one of the two")),
            None => self.query(),
        }
    }

    pub(crate) fn query(&self) -> Outcome<Query> {
        let plain = self.options_without_formulas()?;
        let options =
            self.formula.iter().fold(plain.clone(), |options, (name, text)| options.formula(name, text));
        let (dialect, text) = match (self.dialect()?, self.text()?) {
            (Some(dialect), Some(text)) => (dialect, text),
            (None, text) => return Err(no_dialect(&text.unwrap_or_default(), &options)),
            (_, None) => {
                return Err(Failure::misuse(
                    "there is no query",
                    "put it after the dialect, in single quotes, or use `-f FILE`",
                ));
            }
        };
        Query::parse_with(dialect, &text, &options).map_err(|error| {
            Failure::usage(match &self.file {
                // Otherwise the error is in a formula, and the file is not to blame.
                Some(file) if Query::parse_with(dialect, &text, &plain).is_err() => {
                    error.in_file(file.to_string_lossy())
                }
                _ => error,
            })
        })
    }

    /// With `-f`, what stands in the query's place is the first path.
    pub(crate) fn leading_path(&self) -> Option<PathBuf> {
        self.file.as_ref().and(self.first.as_ref()).map(PathBuf::from)
    }

    fn options_without_formulas(&self) -> Outcome<Options> {
        let mut options = self.run.options()?.order_strings(self.order_strings);
        options = self.key.iter().fold(options, |options, (key, path)| options.key(key, path));
        for (name, value) in self.parameters()? {
            options = options.parameter(name, value);
        }
        if let Some(file) = &self.schema {
            let schema = read_text(file, "schema").and_then(|text| text.parse());
            options = options
                .schema(schema.map_err(|error| Failure::usage(error.in_file(file.to_string_lossy())))?);
        }
        Ok(options)
    }

    fn parameters(&self) -> Outcome<BTreeMap<&str, Data>> {
        let texts = self.arg.iter().map(|(name, text)| Ok((name, Data::from(text.as_str()))));
        let values =
            self.argjson.iter().map(|(name, json)| Ok((name, json_value(name, json, &self.limits()?)?)));
        let mut parameters = BTreeMap::new();
        for parameter in texts.chain(values) {
            let (name, value) = Outcome::from(parameter)?;
            if parameters.insert(name.strip_prefix('$').unwrap_or(name), value).is_some() {
                return Err(Failure::misuse(
                    format!("the parameter `{name}` is bound twice"),
                    "remove one of the two",
                ));
            }
        }
        Ok(parameters)
    }

    pub(crate) fn limits(&self) -> Outcome<Limits> {
        self.run.limits()
    }

    fn dialect(&self) -> Outcome<Option<Dialect>> {
        match std::env::var_os("POLYQ_DIALECT").filter(|name| self.dialect.is_none() && !name.is_empty()) {
            Some(name) => name.to_string_lossy().parse().map(Some).map_err(|error: Error| {
                Failure::usage(error.with_help("this is the value of the variable POLYQ_DIALECT"))
            }),
            None => Ok(self.dialect),
        }
    }

    fn text(&self) -> Outcome<Option<String>> {
        let text = match (&self.file, &self.first) {
            (Some(file), _) => {
                read_text(file, "query").map_err(|error| error.in_file(file.to_string_lossy()))
            }
            (None, Some(text)) => text.to_str().map(str::to_owned).ok_or_else(|| {
                Error::new(Code::Syntax, "the query is not UTF-8").with_help("set the terminal to UTF-8")
            }),
            (None, None) => return Ok(None),
        };
        text.map(Some).map_err(Failure::usage)
    }
}

fn json_value(name: &str, json: &str, limits: &Limits) -> Outcome<Data> {
    let help = format!("for a string, write `--arg {name}=TEXT`");
    let parsed = Parsed::parse(json, Format::Json, limits)
        .map_err(|error| Failure::usage(error.in_file(format!("--argjson {name}")).with_help(&help)))?;
    if parsed.is_stream() {
        return Err(Failure::misuse(format!("`--argjson {name}` needs exactly one JSON value"), help));
    }
    Ok(Value::new((&parsed).root()).to_data())
}

/// The text of a file, or of standard input for `-`. `what` says what it holds.
pub(crate) fn read_text(file: &Path, what: &str) -> polyq::Result<String> {
    let mut bytes = Vec::new();
    if file == Path::new("-") {
        std::io::stdin().read_to_end(&mut bytes)?;
    } else {
        bytes = std::fs::read(file)?;
    }
    let text = polyq::decode(&bytes, None)
        .map_err(|error| error.with_help(format!("a {what} file must be UTF-8 or UTF-16")))?;
    Ok(text.replace("\r\n", "\n").trim_end_matches('\n').to_owned())
}

fn no_dialect(text: &str, options: &Options) -> Failure {
    let error = Error::new(Code::InvalidValue, "which language is the query in?")
        .with_help("choose one of")
        .with_help("-d tokens        component=button,state!=hover")
        .with_help("-d kql           package >> dependencies[platform] > []")
        .with_help("-d jmespath      people[?age > `20`].name")
        .with_help(r#"-d json-filter   {"age": {"$gt": 20}}"#)
        .with_help(r#"-d expr          due < today() && tags.contains("urgent")"#)
        .with_help("or a variant: bases (Obsidian's expr), jmespath-py (the AWS and Azure CLIs'), jmespath-community")
        .with_help("POLYQ_DIALECT sets a default");
    let fitting: Vec<_> = Dialect::fitting(text, options).into_iter().map(Dialect::name).collect();
    Failure::usage(if fitting.is_empty() {
        error
    } else {
        error.with_help(format!("yours is valid in: {}", fitting.join(", ")))
    })
}
