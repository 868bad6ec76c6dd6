//! Reports the problems of a search. Many of one kind are a few examples and a count.

use std::collections::{BTreeSet, HashMap};
use std::path::Path;

use polyq::{Code, Error};
use polyq_formats::plumbing::is_template;

use crate::console::{Console, ErrorFormat};
use crate::exit::Exit;
use crate::progress::Progress;

/// How many problems of one kind are shown.
const EXAMPLES: usize = 3;
/// How many kinds have examples. The problems of any further kinds are counted together.
const KINDS: usize = 12;
/// The most `--glob` flags that are worth suggesting.
const GLOBS: usize = 4;

pub(crate) struct Faults<'f> {
    console: &'f Console,
    progress: &'f Progress,
    /// In the order of their first problems.
    kinds: Vec<Kind>,
    places: HashMap<String, usize>,
    /// Warnings about results, which would come between them on a terminal.
    postponed: Vec<Error>,
    has_errors: bool,
}

struct Kind {
    first: Error,
    count: usize,
    /// For templates: the folders or the files that a `--glob` would have to leave out.
    templates: BTreeSet<String>,
}

impl<'f> Faults<'f> {
    pub(crate) fn new(console: &'f Console, progress: &'f Progress) -> Self {
        Self {
            console,
            progress,
            kinds: Vec::new(),
            places: HashMap::new(),
            postponed: Vec::new(),
            has_errors: false,
        }
    }

    pub(crate) fn has_errors(&self) -> bool {
        self.has_errors
    }

    pub(crate) fn report(&mut self, problem: &Error) {
        if self.counts_as_example(problem) {
            self.show(problem);
        }
    }

    pub(crate) fn report_later(&mut self, warning: Error) {
        // One anchor or one note may be printed many times.
        let is_known = |known: &Error| (known.file(), known.span()) == (warning.file(), warning.span());
        if !self.postponed.iter().rev().take(EXAMPLES * KINDS).any(is_known)
            && self.counts_as_example(&warning)
        {
            self.postponed.push(warning);
        }
    }

    /// Sums up what was not shown. `is_withheld` says that the errors cost the answer.
    pub(crate) fn finish(self, is_withheld: bool) -> Exit {
        self.postponed.iter().for_each(|warning| self.show(warning));
        if self.console.error_format == ErrorFormat::Human {
            self.kinds
                .iter()
                .enumerate()
                .filter_map(|(place, kind)| kind.summary(place))
                .for_each(|summary| self.brief(&summary));
            if is_withheld {
                let note = Error::new(
                    Code::InvalidDocument,
                    "no answer is printed, since it would leave out what failed",
                );
                self.brief(&note.with_help("`--keep-going` answers from the rest"));
            }
        }
        if self.has_errors { Exit::BadInput } else { Exit::Done }
    }

    fn counts_as_example(&mut self, problem: &Error) -> bool {
        self.has_errors |= !problem.is_warning();
        let next = self.kinds.len().min(KINDS);
        let place = *self.places.entry(kind_of(problem)).or_insert(next);
        if place == self.kinds.len() {
            self.kinds.push(Kind { first: problem.clone(), count: 0, templates: BTreeSet::new() });
        }
        let kind = &mut self.kinds[place];
        kind.count += 1;
        if kind.first.is_warning() && !problem.is_warning() {
            kind.first = problem.clone();
        }
        kind.templates.extend(problem.file().filter(|_| is_template(problem)).map(glob_for));
        // A program gets them all.
        kind.count <= EXAMPLES || self.console.error_format == ErrorFormat::Json
    }

    fn show(&self, problem: &Error) {
        if problem.is_warning() {
            self.brief(problem)
        } else {
            self.progress.suspend(|| self.console.report(problem))
        }
    }

    fn brief(&self, problem: &Error) {
        self.progress.suspend(|| self.console.warn(problem));
    }
}

impl Kind {
    fn summary(&self, place: usize) -> Option<Error> {
        let more = self.count.saturating_sub(EXAMPLES);
        let all = "`--error-format json` lists them all";
        let (message, help) = if !self.templates.is_empty() && place < KINDS {
            let globs = self.templates.iter().take(GLOBS).map(|glob| format!("--glob '!{glob}'"));
            let rest = if self.templates.len() > GLOBS { " and so on" } else { "" };
            let faults = if self.count == 1 {
                "1 fault is in a template".into()
            } else {
                format!("{} faults are in templates", self.count)
            };
            (
                format!("{faults}, and a template is not YAML until it is rendered"),
                format!("leave them out with {}{rest}", globs.collect::<Vec<_>>().join(" ")),
            )
        } else if place == KINDS {
            (format!("and {more} more problems of other kinds"), all.to_owned())
        } else {
            (format!("and {more} more like \"{}\"", self.first.message()), all.to_owned())
        };
        let summary = Error::new(self.first.code(), message).with_help(help);
        (more > 0 || !self.templates.is_empty())
            .then(|| if self.first.is_warning() { summary.into_warning() } else { summary })
    }
}

/// What problems of one kind share: the message, without what it quotes and without numbers.
fn kind_of(problem: &Error) -> String {
    if is_template(problem) {
        return "template".to_owned();
    }
    let unquoted = problem.message().split('`').step_by(2).flat_map(str::chars);
    problem.code().name().chars().chain(unquoted.filter(|c| !c.is_ascii_digit())).collect()
}

/// The pattern that leaves out a template: its folder if that is named for templates, or else its name.
fn glob_for(file: &str) -> String {
    let mut names = Path::new(file).iter().map(|name| name.to_string_lossy());
    let own = names.next_back().unwrap_or_default();
    names
        .rfind(|name| name.to_lowercase().contains("template"))
        .map_or(own.into_owned(), |folder| format!("{folder}/"))
}
