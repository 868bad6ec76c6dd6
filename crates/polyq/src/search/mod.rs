//! Runs a query on text: record by record where it can, and otherwise on the whole document.

mod found;
mod sink;
mod slurped;
mod split;
mod streamed;
mod survivors;
mod whole;

use std::ops::ControlFlow;
use std::sync::LazyLock;

use polyq_formats::{Format, Input, Reader, Shape};
use polyq_ir::Selection;

pub use self::found::{Event, Found};
use self::sink::{Failure, Sink};
use self::split::Split;
use crate::{Error, Limits, Pointer, Query, Result, Run};

static CORES: LazyLock<usize> = LazyLock::new(|| std::thread::available_parallelism().map_or(1, usize::from));

/// A query's way through files, bytes and readers of any [`Format`]. [`Query::search`] starts one.
///
/// Records of JSON are read a chunk at a time and on all cores, and only the parts that the query
/// reads are built. That covers every filter, KQL without siblings at the top, and JMESPath that
/// starts with `[?...]`, `[*]` or `[]`. Anything else is read whole. The answer is the same.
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
    run: Run<'q>,
    split: Option<Split>,
    pointer: Option<&'q Pointer>,
    slurp: bool,
    keep_going: bool,
    threads: usize,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Call {
    Select,
    Eval,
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
            split: Split::of(self),
            pointer: None,
            slurp: false,
            keep_going: false,
            threads: *CORES,
        }
    }
}

impl<'q> Search<'q> {
    /// Moves the root of every document to `pointer`, as [`Run::at`] does.
    #[must_use]
    pub fn at(self, pointer: &'q Pointer) -> Self {
        Self { run: self.run.at(pointer), pointer: Some(pointer), ..self }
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
        Self { keep_going, ..self }
    }

    /// How many threads may read records. With 1, or below a megabyte, none is started.
    #[must_use]
    pub fn threads(self, threads: usize) -> Self {
        Self { threads, ..self }
    }

    /// Delivers the matches in `input`. A stream reads as one list.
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
        self.call(Call::Select, input, &convert, &mut receive)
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
        self.call(Call::Eval, input, &convert, &mut receive)
    }

    /// Copies of all the matches in `input`.
    ///
    /// # Errors
    ///
    /// As [`Self::select`], at the first fault.
    pub fn collect(&mut self, input: Input<'_>) -> Result<Vec<crate::Data>> {
        let (mut matches, mut failure) = (Vec::new(), None);
        let receive = |event| {
            match event {
                Event::Found(data) => matches.push(data),
                Event::Failed(error) => failure = Some(error),
                Event::Waiting => {}
            }
            if failure.is_some() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        };
        self.select(input, |found| Ok(found.value().to_data()), receive)?;
        failure.map_or(Ok(matches), Err)
    }

    /// The warnings of every call so far, as [`Run::warnings`] gives them.
    pub fn warnings(&self) -> Vec<Error> {
        self.run.warnings()
    }

    fn call<T: Send>(
        &mut self,
        call: Call,
        input: Input<'_>,
        convert: &(dyn Fn(&Found<'_>) -> Result<T> + Sync),
        receive: &mut dyn FnMut(Event<T>) -> ControlFlow<()>,
    ) -> Result<()> {
        let mut reader = Reader::open(input)?;
        let sink = Sink { convert, receive, origin: &reader.origin() };
        match self.route(call, &mut reader).map_err(|error| sink.origin.attach(error))? {
            Route::Whole => self.read_whole(call, reader, sink),
            Route::EachValue => self.eval_each(reader, sink),
            Route::Split(split, shape) => self.read_split(call, &split, shape, reader, sink),
        }
    }

    /// Reads no further ahead than the choice needs, so that a slow pipe is answered at once.
    fn route(&self, call: Call, reader: &mut Reader<'_>) -> Result<Route> {
        if !matches!(reader.format(), Format::Json | Format::JsonLines) {
            return Ok(Route::Whole);
        }
        let per_value = call == Call::Eval && !self.slurp;
        let tests_records = self.query.program().selection() == Selection::Records;
        let split =
            self.split.clone().filter(|_| self.pointer.is_none() && (call == Call::Select || !tests_records));
        let limits = self.limits();
        let Some(split) = split else {
            // A sound list is one value either way, but what is left of a broken one is still a list.
            let is_whole = !per_value || self.keep_going && reader.is_long_list(limits)?;
            return Ok(if is_whole { Route::Whole } else { Route::EachValue });
        };
        // A value that is no list is one record, whether or not more follow. And what starts with a
        // projection would find nothing in it, so a first line that may be JSON Lines is taken for that.
        let is_stream = !reader.may_be_list()?
            && (tests_records
                || call == Call::Eval
                || split.needs_list && reader.origin().is_guessed() && reader.starts_with_line(limits)?);
        Ok(match if is_stream { Shape::Stream } else { reader.shape(limits)? } {
            Shape::Stream if per_value => Route::EachValue,
            Shape::Single => Route::Whole,
            shape => Route::Split(split, shape),
        })
    }

    fn limits(&self) -> &'q Limits {
        &self.query.0.options.settings.limits
    }
}

enum Route {
    Whole,
    /// `eval` on each value at the top of JSON.
    EachValue,
    Split(Split, Shape),
}
