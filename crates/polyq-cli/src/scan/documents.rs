//! The scan of a file, or of standard input.

use std::fs::File;
use std::io;
use std::ops::ControlFlow;
use std::path::Path;

use polyq::{Data, Dialect, Error, Event, Found, Input, Node, Query, Search};

use super::sources::STANDARD_INPUT;
use super::{Going, Report, Scan, Task};
use crate::output::Item;

impl<'s> Scan<'s> {
    pub(super) fn search<'q>(&self, query: &'q Query) -> Search<'q>
    where
        's: 'q,
    {
        let search = query.search().keep_going(self.input.keep_going).threads(self.input.threads());
        self.input.at.iter().fold(search, Search::at)
    }

    pub(super) fn document(&mut self, path: Option<&Path>, search: &mut Search<'_>) -> Going {
        let (file, renderer) = (&name(path), self.renderer);
        let render = |found: &Found<'_>| renderer.render(&Item::Found { found, file });
        let mut going = Ok(());
        let searched = self.open(path).and_then(|input| {
            let receive = |event| {
                self.report.receive(event, &mut going, |report, rendered| report.outcome(Ok(rendered)))
            };
            match self.task {
                Task::Select { .. } => search.select(input, render, receive),
                _ => search.eval(input, render, receive),
            }
        });
        going.and_then(|()| searched.or_else(|error| self.report.problem(&error)))
    }

    /// Adds the document's records to `records`: those that it would be slurped as if it were alone.
    pub(super) fn gather(&mut self, path: Option<&Path>, records: &mut Vec<Data>) -> Going {
        let mut going = Ok(());
        let searched = Query::parse_with(Dialect::JmesPath, "@", self.query.options()).and_then(|itself| {
            let mut keep = |_: &mut Report<'_>, list: Data| {
                records.extend(list.items().cloned());
                Ok(())
            };
            let (input, mut search) = (self.open(path)?, self.search(&itself).slurp(true));
            search.eval(
                input,
                |found| Ok(found.value().to_data()),
                |event| self.report.receive(event, &mut going, &mut keep),
            )
        });
        going.and_then(|()| searched.or_else(|error| self.report.problem(&error)))
    }

    fn open(&self, path: Option<&Path>) -> polyq::Result<Input<'static>> {
        let name = name(path);
        let file = path.map(File::open).transpose().map_err(|error| unopened(&error, &name))?;
        self.report.progress.reading(&name, file.as_ref());
        let input =
            file.map_or_else(|| Input::pipe(io::stdin()), Input::file).named(name).format(self.input.format);
        Ok(self.input.encoding.into_iter().fold(input, Input::encoding))
    }
}

impl Report<'_> {
    /// Handles an event of a search. If that ends the scan, `going` comes to say why.
    fn receive<T>(
        &mut self,
        event: Event<T>,
        going: &mut Going,
        found: impl FnOnce(&mut Self, T) -> Going,
    ) -> ControlFlow<()> {
        *going = match event {
            Event::Found(made) => found(self, made),
            Event::Failed(error) => self.problem(&error),
            _ => self.printer.flush().map_err(Into::into),
        };
        if going.is_ok() { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
    }
}

fn name(path: Option<&Path>) -> String {
    path.map_or(STANDARD_INPUT.into(), Path::to_string_lossy).into_owned()
}

fn unopened(error: &io::Error, name: &str) -> Error {
    let problem =
        Error::new(polyq::Code::Io, format!("cannot open `{name}`: {}", error.kind())).in_file(name);
    let is_query_text =
        name.starts_with(['=', '!', '<', '>', '&', '|', '{', '$']) || name.ends_with([',', ':', '}', ')']);
    if is_query_text {
        problem.with_help("if this is a part of the query, put the whole query in single quotes")
    } else {
        problem
    }
}
