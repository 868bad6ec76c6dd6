//! An expression on a match.

use polyq_ir::text::shortened;
use polyq_ir::{Expr, Kind, Span};

use crate::search::{Found, Runs, TextValue, pointer_of};
use crate::unmatched::{Probes, Survey};
use crate::{Code, Data, Dialect, Error, Options, Query, Result, Run};

#[derive(Clone, Debug)]
pub(crate) enum KeySource {
    Text(String),
    /// One that a view has parsed, with the name that messages call it by.
    #[cfg(feature = "folders")]
    Query(String, Query),
}

/// A parameter that says where a match lies.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Locator {
    Key,
    Path,
    File,
    Line,
}

/// Each is a formula of this name, whose value is given for each match.
const LOCATORS: [(&str, Locator); 4] =
    [("$key", Locator::Key), ("$path", Locator::Path), ("$file", Locator::File), ("$line", Locator::Line)];

#[derive(Debug)]
pub(crate) struct Key {
    pub(crate) query: Query,
    /// Its place among the keys of its arrangement.
    lane: usize,
    /// What messages call it, such as "the sort key `took`".
    label: String,
    /// Each with the index of its formula.
    locators: Vec<(usize, Locator)>,
    pub(super) is_pick: bool,
}

impl Key {
    /// `role` says what it is for, such as "sort key".
    pub(super) fn new(
        source: &KeySource,
        role: &str,
        lane: usize,
        dialect: Dialect,
        options: &Options,
    ) -> Result<Self> {
        let label = |text: &str| format!("the {role} `{}`", shortened(text.trim()));
        let (query, label) = match source {
            #[cfg(feature = "folders")]
            KeySource::Query(name, query) => (Ok(query.clone()), label(name)),
            KeySource::Text(text) => (parse(dialect, text, options), label(text)),
        };
        let usage = match role {
            "sort key" => "; write one KEY, or KEY:desc, and repeat `--sort` for more",
            "group key" => "; repeat `--group-by` for more keys",
            _ => "",
        };
        let query = query.map_err(|error| {
            error.with_help(format!("this is {label}, in the `{dialect}` dialect{usage}"))
        })?;
        let names = query.program().formulas().keys().enumerate();
        let locators = names.filter_map(|(index, name)| {
            LOCATORS.iter().find(|(known, _)| known == name).map(|&(_, locator)| (index, locator))
        });
        Ok(Self { locators: locators.collect(), query, lane, label, is_pick: false })
    }

    pub(super) fn needs_pointers(&self) -> bool {
        self.locators.iter().any(|(_, locator)| matches!(locator, Locator::Key | Locator::Path))
    }

    /// Its value on a match.
    #[inline(always)]
    pub(super) fn of<'a>(&self, found: &Found<'a>, runs: &mut Runs<'_, '_>) -> Result<TextValue<'a>> {
        match runs.field(self.lane, found.fields_read()) {
            Some(field) => Ok(field),
            None => self.on(found.fields_read(), found, runs),
        }
    }

    /// Its value on `subject`, which is `found` or was made of it.
    pub(super) fn on<'a>(
        &self,
        subject: &TextValue<'a>,
        found: &Found<'_>,
        runs: &mut Runs<'_, '_>,
    ) -> Result<TextValue<'a>> {
        let given =
            self.locators.iter().map(|&(index, locator)| (index, locator.of(found).unwrap_or_default()));
        runs.eval(self.lane, subject, found, given.collect()).map_err(|error| self.name_in(error))
    }

    /// Its run, which has the time zone and the notes that its values are read with.
    #[inline]
    pub(super) fn run<'x, 'r>(&self, runs: &'x mut Runs<'r, '_>) -> &'x mut Run<'r> {
        runs.unmetered(self.lane)
    }

    /// Names the fields that it reads and that no match had.
    pub(crate) fn explain(&self, probes: &Probes, survey: &Survey, warnings: &[Error]) -> Vec<Error> {
        let missing = probes.explain_key(&self.query, survey, warnings);
        if !self.is_pick || survey.has_result || survey.is_empty() {
            return missing;
        }
        let always_null = Error::new(Code::Suspicious, "the value is null for every match");
        let causes = missing.iter().flat_map(|cause| [Some(cause.message()), cause.help()]).flatten();
        vec![causes.fold(always_null, Error::with_help)]
    }

    /// Says that a problem is this key's, and not the query's.
    pub(crate) fn name_in(&self, problem: Error) -> Error {
        let message = format!("in {}: {}", self.label, problem.message());
        problem.with_message(message)
    }
}

impl Locator {
    fn of(self, found: &Found<'_>) -> Option<Data> {
        match self {
            Self::Key => found.steps()?.pop(),
            Self::Path => found.steps().map(|steps| pointer_of(&steps).into()),
            Self::File => found.file().map(|file| Data::from(&*file)),
            Self::Line => Some(found.line().into()),
        }
    }
}

fn parse(dialect: Dialect, text: &str, options: &Options) -> Result<Query> {
    let mut options = options.clone();
    LOCATORS.iter().for_each(|(name, _)| options.bindings.defer(&name[1..]));
    // A key has one language, so its errors should suggest no other.
    crate::frontends::lower(dialect, text, &options)?;
    let query = Query::parse_with(dialect, text, &options)?;
    let (program, mut formulas) = (query.program(), query.program().formulas().clone());
    for tree in program.formulas().values().chain([program.root()]) {
        tree.walk(|expr| {
            if let Kind::Formula(name) = expr.kind()
                && LOCATORS.iter().any(|(known, _)| known == name)
            {
                formulas.insert(name.clone(), Expr::literal(Data::Null, Span::default()));
            }
        });
    }
    if formulas.len() == program.formulas().len() {
        return Ok(query);
    }
    query.with_program(program.clone().with_formulas(formulas)?)
}
