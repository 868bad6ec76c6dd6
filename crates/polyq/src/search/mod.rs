//! Runs a query on text, files and notes.
//!
//! ```text
//! sources ──> batch ──> delivery ──> the caller
//! records     stages    budget, order
//! ```
//!
//! [`route`] divides the query into stages that take one record at a time and a rest that needs them
//! all. [`driver`] takes each input through them, whichever of the [`sources`] reads it.

mod batch;
mod call;
mod delivery;
mod driver;
mod found;
mod gathered;
mod ledger;
#[cfg(feature = "folders")]
mod paths;
mod place;
mod route;
mod runs;
mod setup;
mod sources;
mod steps;
mod usage;

use std::ops::ControlFlow;
use std::sync::LazyLock;

use polyq_formats::Input;

pub(crate) use self::batch::Collector;
use self::call::Inputs;
pub(crate) use self::found::TextValue;
pub use self::found::{Event, Found, Progress};
#[cfg(feature = "folders")]
pub use self::paths::Listing;
pub(crate) use self::place::pointer_of;
use self::route::Route;
pub(crate) use self::runs::Runs;
use crate::arrange::{Arranged, Arrangement};
use crate::{Data, Error, Pointer, Query, Result, Run};

static CORES: LazyLock<usize> = LazyLock::new(|| std::thread::available_parallelism().map_or(1, usize::from));

/// Runs a query on text in any [`Format`](crate::Format), and on files, folders and notes.
/// [`Query::search`] starts one.
///
/// The same records give the same results, errors and lines in every format, from a file or a pipe,
/// and on any number of threads. Where the format and the query allow it, records are read a chunk
/// at a time and on all cores, and only the fields that the query reads are built.
///
/// Each call takes two functions. `convert` makes something of a result while its record is at
/// hand. It runs on any thread, and some of what it makes is never delivered, so it should have no
/// other effect. `receive` gets what it made, in order and on the calling thread, until it breaks.
///
/// ```
/// use std::ops::ControlFlow;
///
/// use polyq::{Dialect, Event, Input, Query};
///
/// let log = "{\"level\": \"info\"}\nnot JSON\n{\"level\": \"error\", \"took\": 1.50}\n";
/// let query = Query::parse(Dialect::Expr, "level == 'error'")?;
/// let mut seen = Vec::new();
/// query.search().keep_going(true).select(
///     Input::bytes(log).named("app.jsonl"),
///     |found| Ok(format!("line {}: {}", found.line(), found.value())),
///     |event| {
///         match event {
///             Event::Found(text) => seen.push(text),
///             Event::Failed(error) => seen.push(error.to_string()),
///             _ => {}
///         }
///         ControlFlow::Continue(())
///     },
/// )?;
/// assert_eq!(seen[0], "app.jsonl:2:1: expected a value in the JSON, found `not`");
/// assert_eq!(seen[1], r#"line 3: {"level":"error","took":1.50}"#);
/// # Ok::<(), polyq::Error>(())
/// ```
#[derive(Debug)]
pub struct Search<'q> {
    query: &'q Query,
    /// It has the clock, and collects the query's own warnings.
    run: Run<'q>,
    route: Route,
    arranged: Arranged,
    choices: Choices<'q>,
    slurp: bool,
    /// The warnings of the arrangement, and those that say why nothing matched.
    later_warnings: Vec<Error>,
}

#[derive(Clone, Copy, Debug)]
struct Choices<'q> {
    pointer: Option<&'q Pointer>,
    keep_going: bool,
    threads: usize,
    explains: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Call {
    Select,
    /// `eval` on each document.
    Eval,
    /// `eval` on the list of the records.
    Slurp,
}

impl Query {
    /// Starts a [`Search`], which runs the query on text.
    ///
    /// ```
    /// use polyq::{Dialect, Input, Query};
    ///
    /// let query = Query::parse(Dialect::JmesPath, "[?age > `20`].name")?;
    /// let names = query.search().collect(Input::bytes("- {name: Ada, age: 36}\n- {name: Bo, age: 17}"))?;
    /// assert_eq!(names, ["Ada".into()]);
    /// # Ok::<(), polyq::Error>(())
    /// ```
    pub fn search(&self) -> Search<'_> {
        Search {
            query: self,
            run: self.run(),
            route: Route::of(self),
            arranged: Arranged::default(),
            choices: Choices { pointer: None, keep_going: false, threads: *CORES, explains: false },
            slurp: false,
            later_warnings: Vec::new(),
        }
    }
}

impl<'q> Search<'q> {
    /// Moves the root of every document to `pointer`, as [`Run::at`] does. To [`select`](Self::select),
    /// a pointer that starts with an index counts the documents of a stream.
    #[must_use]
    pub fn at(self, pointer: &'q Pointer) -> Self {
        Self { choices: Choices { pointer: Some(pointer), ..self.choices }, ..self }
    }

    /// Makes [`eval`](Self::eval) run once, on the list of an input's records. With
    /// [`at`](Self::at) they are those at the pointer, in each document of a stream.
    #[must_use]
    pub fn slurp(self, slurp: bool) -> Self {
        Self { slurp, ..self }
    }

    /// Reports a record that is broken, or that the query fails on, as [`Event::Failed`], and goes
    /// on with the next. Without it such a record ends the call.
    #[must_use]
    pub fn keep_going(self, keep_going: bool) -> Self {
        Self { choices: Choices { keep_going, ..self.choices }, ..self }
    }

    /// How many threads may read records. With 1, or below a megabyte, none is started.
    #[must_use]
    pub fn threads(self, threads: usize) -> Self {
        Self { choices: Choices { threads, ..self.choices }, ..self }
    }

    /// Makes [`warnings`](Self::warnings) say why a call found nothing, as [`Query::why_empty`] does,
    /// and name the fields of an [`Arrangement`] that no match has.
    #[must_use]
    pub fn explain_empty(self, explains: bool) -> Self {
        Self { choices: Choices { explains, ..self.choices }, ..self }
    }

    /// Sorts, pages, groups or reshapes the results of each call. See [`Arrangement`] for an example.
    ///
    /// # Errors
    ///
    /// As [`Query::parse`], for a key; and `invalid-value` if two members would have one name.
    pub fn arrange(self, arrangement: &Arrangement) -> Result<Self> {
        Ok(Self { arranged: Arranged::new(self.query, arrangement)?, ..self })
    }

    /// Delivers the matches in `input`, however many documents it holds:
    ///
    /// - A filter tests each record. Lists one after another are pages of records, unless the query
    ///   reads a record as a list.
    /// - JMESPath that starts with a list projection runs on the list of all the records. A lone
    ///   document that is no list is a list of one.
    /// - JMESPath that starts with a field runs on each document.
    ///
    /// # Errors
    ///
    /// `io`, `invalid-document`, or what the query or `convert` fails with. The matches in the
    /// records before the fault have been delivered.
    pub fn select<T: Send>(
        &mut self,
        input: Input<'_>,
        convert: impl Fn(&Found<'_>) -> Result<T> + Sync,
        mut receive: impl FnMut(Event<T>) -> ControlFlow<()>,
    ) -> Result<()> {
        self.call(Call::Select, Inputs::One(input), &convert, &mut receive)
    }

    /// Delivers the query's value on `input`, or on each record if that is a stream.
    ///
    /// ```
    /// use polyq::{Dialect, Event, Input, Query};
    ///
    /// let query = Query::parse(Dialect::JmesPath, "sum([*].size)")?;
    /// let input = Input::bytes("{\"size\": 2}\n{\"size\": 3}\n");
    /// query.search().slurp(true).eval(input, |found| Ok(found.value().to_string()), |event| {
    ///     assert!(matches!(event, Event::Found(sum) if sum == "5"));
    ///     std::ops::ControlFlow::Continue(())
    /// })?;
    /// # Ok::<(), polyq::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// As [`Self::select`].
    pub fn eval<T: Send>(
        &mut self,
        input: Input<'_>,
        convert: impl Fn(&Found<'_>) -> Result<T> + Sync,
        mut receive: impl FnMut(Event<T>) -> ControlFlow<()>,
    ) -> Result<()> {
        self.call(self.evaluation(), Inputs::One(input), &convert, &mut receive)
    }

    /// Delivers the query's value on null, for a query that needs no input.
    ///
    /// # Errors
    ///
    /// What the query or `convert` fails with.
    pub fn eval_null<T: Send>(
        &mut self,
        convert: impl Fn(&Found<'_>) -> Result<T> + Sync,
        mut receive: impl FnMut(Event<T>) -> ControlFlow<()>,
    ) -> Result<()> {
        self.call(Call::Eval, Inputs::None, &convert, &mut receive)
    }

    /// Copies of all the matches in `input`.
    ///
    /// # Errors
    ///
    /// As [`Self::select`], at the first fault.
    pub fn collect(&mut self, input: Input<'_>) -> Result<Vec<Data>> {
        self.collect_from(Inputs::One(input))
    }

    /// The warnings of every call so far. One that came repeatedly is here once, with a count.
    pub fn warnings(&self) -> Vec<Error> {
        self.run.warnings().into_iter().chain(self.later_warnings.iter().cloned()).collect()
    }

    fn evaluation(&self) -> Call {
        if self.slurp { Call::Slurp } else { Call::Eval }
    }

    fn collect_from(&mut self, inputs: Inputs<'_>) -> Result<Vec<Data>> {
        let (mut matches, mut warnings, mut failure) = (Vec::new(), Vec::new(), None);
        let mut receive = |event| {
            match event {
                Event::Found(data) => matches.push(data),
                Event::Failed(error) => failure = Some(error),
                Event::Warned(warning) => warnings.push(warning),
                Event::Waiting | Event::Progress(_) => {}
            }
            if failure.is_some() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        };
        self.call(Call::Select, inputs, &|found| Ok(found.value().to_data()), &mut receive)?;
        self.later_warnings.extend(warnings);
        failure.map_or(Ok(matches), Err)
    }
}
