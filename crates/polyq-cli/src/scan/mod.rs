//! What `select` and `eval` share: the flags of a search, and printing what comes of it.

mod faults;
mod input_args;

use std::io;
use std::ops::ControlFlow::{Break, Continue};
use std::path::PathBuf;

use polyq::{Arrangement, Event, Found, Query};

pub(crate) use self::faults::Faults;
pub(crate) use self::input_args::FolderArgs;
use self::input_args::{InputArgs, standard_input};
use crate::console::{Console, ErrorFormat};
use crate::exit::{Exit, Failure, Outcome};
use crate::output::{OutputArgs, Printer, Rendered};
use crate::progress::Progress;
use crate::query_args::QueryArgs;

#[derive(clap::Args)]
pub(crate) struct ScanArgs {
    #[command(flatten)]
    pub(crate) query: QueryArgs,
    #[command(flatten)]
    input: InputArgs,
    #[command(flatten)]
    output: OutputArgs,
}

/// What to do with the inputs.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Task {
    Select,
    Count,
    Eval,
    EvalSlurped,
    EvalNull,
}

impl ScanArgs {
    /// `waits` says that the arrangement gives nothing until all inputs are read.
    pub(crate) fn run(
        &self,
        query: &Query,
        task: Task,
        arrangement: Arrangement,
        waits: bool,
        console: &Console,
    ) -> Outcome {
        let renderer = self.output.renderer(query, task, console)?;
        let arrangement =
            self.output.pick.iter().filter(|_| task != Task::Count).fold(arrangement, Arrangement::pick);
        let search =
            self.input.configure(query.search()).slurp(task == Task::EvalSlurped).explain_empty(true);
        let mut search = search.arrange(&arrangement).map_err(Failure::usage)?;
        let paths = self.paths(task)?;
        let types_input =
            paths.iter().any(|path| path.as_os_str() == "-") && io::IsTerminal::is_terminal(&io::stdin());
        let listing = search.list(&self.input.paths(paths)?).map_err(Failure::usage)?;
        query.hints().iter().for_each(|hint| console.warn(hint));

        // A bar would be drawn over what is being typed.
        let progress = Progress::start(console.error_format == ErrorFormat::Human && !types_input);
        let (mut printer, mut faults) = (Printer::new(&renderer, &progress), Faults::new(console, &progress));
        let mut written = Ok(());
        let render = |found: &Found<'_>| Ok(renderer.render(found));
        let receive = |event: Event<Rendered>| {
            written = match event {
                Event::Found(mut rendered) => {
                    rendered.warnings.drain(..).for_each(|warning| faults.report_later(warning));
                    printer.print(rendered)
                }
                // A problem comes after the results that were before it.
                Event::Failed(problem) | Event::Warned(problem) => {
                    printer.flush().map(|()| faults.report(&problem))
                }
                Event::Progress(at) => {
                    progress.show(&at);
                    Ok(())
                }
                _ => printer.flush(),
            };
            if written.is_ok() { Continue(()) } else { Break(()) }
        };
        let searched = match task {
            Task::Select | Task::Count => search.select_in(&listing, render, receive),
            Task::Eval | Task::EvalSlurped => search.eval_in(&listing, render, receive),
            Task::EvalNull => search.eval_null(render, receive),
        };
        written.and_then(|()| printer.flush())?;
        searched.unwrap_or_else(|error| faults.report(&error));
        let is_withheld =
            faults.has_errors() && !self.input.keep_going && (waits || task == Task::EvalSlurped);
        if !is_withheld {
            printer.finish()?;
        }
        let exit = faults.finish(is_withheld);
        progress.suspend(|| search.warnings().iter().for_each(|warning| console.warn(warning)));
        // The process is about to end, which frees a large collection much faster than dropping it.
        std::mem::forget(listing);
        let found_nothing = self.output.exit_status && !printer.found_something;
        Ok(exit.max(if found_nothing { Exit::Failed } else { Exit::Done }))
    }

    fn paths(&self, task: Task) -> Outcome<Vec<PathBuf>> {
        let paths: Vec<_> =
            self.query.leading_path().into_iter().chain(self.input.paths.iter().cloned()).collect();
        match (task, paths.is_empty()) {
            (Task::EvalNull, false) => {
                Err(Failure::misuse("`-n` reads no input, but a path is given", "leave out one of the two"))
            }
            (Task::EvalNull, true) | (_, false) => Ok(paths),
            (_, true) => Ok(vec![standard_input()?]),
        }
    }
}
