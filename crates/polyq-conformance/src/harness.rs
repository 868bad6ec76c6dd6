//! Putting checks to implementations, for the runner and the spec checker alike.

use std::path::{Path, PathBuf};
use std::time::Duration;

use polyq::{Code, Error, Result};

use crate::case::{Case, Reply};
use crate::check::{Check, Judged, Task};
use crate::known::KnownFailures;
use crate::{Outcome, Report, backends, exec};

/// An implementation to test.
#[derive(Clone, Debug)]
pub struct Implementation {
    command: Option<String>,
    name: Option<String>,
    known_failures: Option<PathBuf>,
}

impl Implementation {
    /// polyq itself.
    pub fn polyq() -> Self {
        Self { command: None, name: None, known_failures: None }
    }

    /// A shell command that answers each line of JSON with another.
    pub fn command(command: impl Into<String>) -> Self {
        Self { command: Some(command.into()), ..Self::polyq() }
    }

    /// Names it in reports and in files of known failures. The default is its command.
    #[must_use]
    pub fn named(self, name: impl Into<String>) -> Self {
        Self { name: Some(name.into()), ..self }
    }

    /// Reads its known failures from a file, which implementations may share. A listed failure
    /// passes, and a listed case that passes fails.
    #[must_use]
    pub fn known_failures(self, file: impl Into<PathBuf>) -> Self {
        Self { known_failures: Some(file.into()), ..self }
    }

    fn title(&self) -> &str {
        self.name.as_deref().or(self.command.as_deref()).unwrap_or("polyq")
    }
}

/// Which implementations a [`Runner`](crate::Runner) or a [`SpecChecker`](crate::SpecChecker)
/// tests, and how. The default is polyq alone.
///
/// ```
/// use polyq_conformance::{Harness, Implementation, Runner};
///
/// let suite = tempfile::tempdir()?;
/// std::fs::write(suite.path().join("a.json"), r#"[{"cases": [{"expression": "a", "result": 1}]}]"#)?;
///
/// let polyq = Implementation::polyq().known_failures(suite.path().join("known.jsonl"));
/// let harness = Harness::default().test(polyq);
/// Runner::default().harness(harness.clone().bless(true)).run(&[suite.path()])?;
///
/// let report = Runner::default().harness(harness).run(&[suite.path()])?;
/// assert!(report.failed() == 0 && report.outcomes()[0].known_failure.is_some());
/// # Ok::<(), polyq::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Harness {
    pub(crate) implementations: Vec<Implementation>,
    timeout: Option<Duration>,
    bless: bool,
}

impl Harness {
    /// Adds an implementation. Once there is one, polyq is tested only if it is added too.
    #[must_use]
    pub fn test(mut self, implementation: Implementation) -> Self {
        self.implementations.push(implementation);
        self
    }

    /// How long a command may take over one case. Default: 10 seconds.
    #[must_use]
    pub fn timeout(self, timeout: Duration) -> Self {
        Self { timeout: Some(timeout), ..self }
    }

    /// Writes the files of known failures, so that they list exactly the cases that fail now.
    /// Entries for cases that do not run are kept.
    #[must_use]
    pub fn bless(self, bless: bool) -> Self {
        Self { bless, ..self }
    }

    /// Whether `path` is one of its files of known failures.
    pub(crate) fn has_file(&self, path: &Path) -> bool {
        self.files()
            .flat_map(Path::canonicalize)
            .any(|file| path.canonicalize().is_ok_and(|path| path == file))
    }

    fn files(&self) -> impl Iterator<Item = &Path> {
        self.implementations.iter().filter_map(|tested| tested.known_failures.as_deref())
    }

    /// The report has an outcome for each chosen check, in order, for one implementation after another.
    pub(crate) fn run(&self, checks: &[impl Judged]) -> Result<Report> {
        let polyq = [Implementation::polyq()];
        let implementations =
            if self.implementations.is_empty() { &polyq[..] } else { &self.implementations };
        let several = implementations.len() > 1;
        check_titles(implementations)?;
        // A bad file is reported before the run, and none is written unless the whole run ends.
        let mut files = KnownFailures::open_all(self.files(), self.bless)?;

        let mut report = Report::default();
        for tested in implementations {
            let mut outcomes = self.outcomes(tested, checks)?;
            if let Some(known) =
                files.iter_mut().find(|file| Some(file.path()) == tested.known_failures.as_deref())
            {
                let name = tested.name.as_deref().or(several.then(|| tested.title()));
                if self.bless {
                    known.update(name, checks, &outcomes);
                }
                report.warnings.extend(known.apply(name, checks, &mut outcomes));
            }
            report.outcomes.extend(outcomes.into_iter().flatten());
        }
        if self.bless {
            files.iter().try_for_each(KnownFailures::save)?;
        }
        Ok(report)
    }

    /// The outcome of each check, or `None` if it is not chosen.
    fn outcomes(&self, tested: &Implementation, checks: &[impl Judged]) -> Result<Vec<Option<Outcome>>> {
        let chosen = checks.iter().map(Judged::check).filter(|check| check.is_chosen);
        let cases: Vec<_> = chosen.filter_map(Check::case).collect();
        let mut replies: Box<dyn Iterator<Item = Reply>> = match &tested.command {
            Some(command) => {
                let timeout = self.timeout.unwrap_or(Duration::from_secs(10));
                Box::new(exec::ask(command, timeout, &cases)?.into_iter())
            }
            None => Box::new(cases.into_iter().map(own_reply)),
        };
        let outcome = |judged: &dyn Judged| {
            let check = Some(judged.check()).filter(|check| check.is_chosen)?;
            let is_named =
                tested.name.is_some() || tested.command.is_some() || self.implementations.len() > 1;
            let implementation = is_named.then(|| tested.title().to_owned());
            let mut outcome = Outcome { implementation, ..check.label.clone() };
            match &check.task {
                Task::Skip(why) => outcome.skipped = Some(why.clone()),
                Task::Fail(error) => outcome.failure = Some(error.clone()),
                Task::Run(case) => {
                    match replies.next()? {
                        Reply::Answered(answer) => outcome.failure = judged.judge(case, &answer).err(),
                        Reply::Skipped(why) => outcome.skipped = Some(why),
                        Reply::Failed(error) => outcome.failure = Some(judged.locate(error)),
                    }
                    outcome.document = outcome.failure.as_ref().map(|_| case.input.given.shown());
                }
            }
            Some(outcome)
        };
        Ok(checks.iter().map(|check| check as &dyn Judged).map(outcome).collect())
    }
}

fn own_reply(case: &Case) -> Reply {
    backends::answer(case).map_or_else(Reply::Failed, Reply::Answered)
}

fn check_titles(implementations: &[Implementation]) -> Result<()> {
    for (index, title) in implementations.iter().map(Implementation::title).enumerate() {
        if implementations[..index].iter().any(|earlier| earlier.title() == title) {
            return Err(Error::new(Code::InvalidValue, format!("two implementations are called `{title}`"))
                .with_help("give each a name of its own"));
        }
    }
    Ok(())
}
