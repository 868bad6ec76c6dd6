//! What `select` and `eval` share: running a query over the inputs, and printing what comes.

mod documents;
mod input_args;
mod notes;
mod sources;

use std::io;
use std::path::PathBuf;

use polyq::{Code, Data, Error, Query, Run, Search};

pub(crate) use self::input_args::InputArgs;
use self::sources::Source;
use crate::console::{Console, ErrorFormat};
use crate::exit::{Exit, Failure, Outcome};
use crate::output::{Item, OutputArgs, Printer, Rendered, Renderer};
use crate::progress::Progress;
use crate::query_args::QueryArgs;

#[derive(clap::Args)]
pub(crate) struct ScanArgs {
    #[command(flatten)]
    pub(crate) query: QueryArgs,
    #[command(flatten)]
    pub(crate) input: InputArgs,
    #[command(flatten)]
    output: OutputArgs,
}

/// What to do with the inputs.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Task {
    Select { count: bool, limit: Option<u64> },
    EvalEach,
    EvalSlurped,
    EvalNull,
}

/// Why the scan ends before its inputs do.
enum Stop {
    /// It has printed all that was asked for, or has reported why it cannot go on.
    Enough,
    Failure(Failure),
}

impl From<io::Error> for Stop {
    fn from(error: io::Error) -> Self {
        Self::Failure(error.into())
    }
}

type Going = Result<(), Stop>;

struct Scan<'s> {
    query: &'s Query,
    task: Task,
    input: &'s InputArgs,
    renderer: &'s Renderer,
    /// The run on everything but text, which a search reads.
    run: Run<'s>,
    report: Report<'s>,
}

/// Where results and problems go.
struct Report<'s> {
    console: &'s Console,
    progress: &'s Progress,
    printer: Printer<'s>,
    limit: Option<u64>,
    exit: Exit,
}

impl ScanArgs {
    pub(crate) fn run(&self, query: &Query, task: Task, console: &Console) -> Outcome {
        let (count, limit) =
            if let Task::Select { count, limit } = task { (count, limit) } else { (false, None) };
        let renderer =
            self.output.renderer(query, matches!(task, Task::Select { .. }), console)?.counting(count);
        let paths: Vec<PathBuf> =
            self.query.leading_path().into_iter().chain(self.input.paths.iter().cloned()).collect();
        let sources = match task {
            Task::EvalNull if paths.is_empty() => Vec::new(),
            Task::EvalNull => {
                return Err(Failure::misuse(
                    "`-n` reads no input, but a path is given",
                    "leave out one of the two",
                ));
            }
            _ => self.input.sources(
                &paths,
                self.query.limits()?,
                task == Task::EvalSlurped || !tests_records(query),
            )?,
        };
        if self.input.this.is_some() && !sources.iter().any(|source| !matches!(source, Source::Document(_))) {
            return Err(Failure::misuse(
                "`--this` names a note, but no notes are searched",
                "give a folder of notes, or a note",
            ));
        }

        let progress = Progress::start(console.error_format == ErrorFormat::Human);
        let report = Report {
            console,
            progress: &progress,
            printer: Printer::new(&renderer, &progress),
            limit,
            exit: Exit::Done,
        };
        let mut scan =
            Scan { query, task, input: &self.input, renderer: &renderer, run: query.run(), report };
        let mut search = scan.search(query).slurp(task == Task::EvalSlurped);
        if limit != Some(0)
            && let Err(Stop::Failure(failure)) = scan.all(&sources, &mut search)
        {
            return Err(failure);
        }
        let Scan { mut report, run, .. } = scan;
        report.printer.finish()?;
        for warning in search.warnings().iter().chain(&run.warnings()) {
            progress.suspend(|| console.report_briefly(warning));
        }
        // The process is about to end, which frees a large collection much faster than dropping it.
        std::mem::forget(sources);
        let found_nothing = self.output.exit_status && !report.printer.found_something;
        Ok(report.exit.max(if found_nothing { Exit::Failed } else { Exit::Done }))
    }
}

fn tests_records(query: &Query) -> bool {
    query.program().selection() == polyq_ir::Selection::Records
}

impl<'s> Scan<'s> {
    fn all(&mut self, sources: &[Source], search: &mut Search<'_>) -> Going {
        match (self.task, sources) {
            (Task::EvalNull, _) => self.eval_data(&Data::Null, "-"),
            (Task::EvalSlurped, [Source::Document(path)]) => self.document(path.as_deref(), search),
            (Task::EvalSlurped, _) => self.slurp(sources),
            _ => sources.iter().try_for_each(|source| match source {
                Source::Document(path) => self.document(path.as_deref(), search),
                Source::Notes(notes, members) => self.notes(notes, members),
                Source::Problem(problem) => self.report.problem(problem),
            }),
        }
    }

    /// Evaluates once, on the list of the records of all the sources.
    fn slurp(&mut self, sources: &[Source]) -> Going {
        let mut records = Vec::new();
        for source in sources {
            match source {
                Source::Document(path) => self.gather(path.as_deref(), &mut records)?,
                Source::Notes(notes, members) => self.gather_notes(notes, members, &mut records)?,
                Source::Problem(problem) => self.report.problem(problem)?,
            }
        }
        // An answer from a part of the records would pass for that of all.
        if self.report.exit == Exit::BadInput && !self.input.keep_going {
            return Ok(());
        }
        self.eval_data(&Data::list(records), "-")
    }

    fn eval_data(&mut self, data: &Data, file: &str) -> Going {
        let value = self.run.eval(data).map(|value| value.to_data());
        let rendered =
            value.and_then(|data| self.renderer.render(&Item::Data { data: &data, is_note: false, file }));
        self.report.outcome(rendered)
    }
}

impl Report<'_> {
    fn outcome(&mut self, outcome: polyq::Result<Rendered>) -> Going {
        match outcome {
            Ok(rendered) => self.printer.print(rendered)?,
            Err(error) => return self.problem(&error),
        }
        if self.limit.is_some_and(|limit| self.printer.count >= limit) { Err(Stop::Enough) } else { Ok(()) }
    }

    /// Reports it after the results so far. Only a query that runs away ends the scan, as it
    /// would do so again on the next input.
    fn problem(&mut self, problem: &Error) -> Going {
        self.printer.flush()?;
        if problem.is_warning() {
            self.progress.suspend(|| self.console.report_briefly(problem));
            return Ok(());
        }
        self.progress.suspend(|| self.console.report(problem));
        self.exit = Exit::BadInput;
        if problem.code() == Code::LimitExceeded && problem.file().is_none() {
            Err(Stop::Enough)
        } else {
            Ok(())
        }
    }
}
