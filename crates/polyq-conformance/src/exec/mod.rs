//! Asking another implementation, which runs as a process that answers each line with one line.

mod process;
mod protocol;

use std::process::Stdio;
use std::time::{Duration, Instant};

use polyq::{Code, Error, Result};

use self::process::{Process, Received};
use self::protocol::ReplyReader;
pub(crate) use self::protocol::question;
use crate::case::{Case, Reply};
use crate::malformed::malformed;

/// The command's reply to each case, in order.
///
/// # Errors
///
/// `io` if the command cannot start.
pub(crate) fn ask(command: &str, timeout: Duration, cases: &[&Case]) -> Result<Vec<Reply>> {
    let mut adapter = Adapter { command, timeout, running: None, is_known_to_start: false };
    let mut replies = Vec::with_capacity(cases.len());
    for (id, case) in (1..).zip(cases) {
        let has_answered = adapter.running.is_some();
        let mut attempt = adapter.ask(case, id)?;
        // A bad line may be left over from the previous case. Asking a new process shows whose it is.
        if let (true, Attempt::BadLine(line, _)) = (has_answered, &attempt) {
            let stray = malformed("the implementation wrote a stray line after its reply to this case")
                .with_help(protocol::quoted(line))
                .with_help("each request gets one line, with its id; anything else goes to standard error");
            attempt = adapter.ask(case, id)?;
            let previous = replies.iter_mut().rfind(|reply| !matches!(reply, Reply::Failed(_)));
            if let (Attempt::Replied(_), Some(previous)) = (&attempt, previous) {
                *previous = Reply::Failed(stray);
            }
        }
        replies.push(match attempt {
            Attempt::Replied(reply) => reply,
            Attempt::BadLine(_, error) | Attempt::NoLine(error) => Reply::Failed(error),
        });
    }
    if let Some((process, _)) = adapter.running {
        process.close();
    }
    Ok(replies)
}

/// Starts its command when first asked, and again after anything but a proper reply.
struct Adapter<'c> {
    command: &'c str,
    timeout: Duration,
    running: Option<(Process, ReplyReader)>,
    is_known_to_start: bool,
}

enum Attempt {
    Replied(Reply),
    BadLine(Vec<u8>, Error),
    NoLine(Error),
}

impl Adapter<'_> {
    fn ask(&mut self, case: &Case, id: usize) -> Result<Attempt> {
        let request = match protocol::request(case, id) {
            Ok(request) => request,
            Err(error) => return Ok(Attempt::NoLine(error)),
        };
        let started = Instant::now();
        let (mut process, mut reader) = match self.running.take() {
            Some(running) => running,
            None => (self.start(Stdio::inherit())?, ReplyReader::default()),
        };
        process.send(request);
        let problem = match process.receive(self.timeout)? {
            Received::Line(line) => match reader.read(&line, id, case.call()) {
                Ok(reply) => {
                    (self.running, self.is_known_to_start) = (Some((process, reader)), true);
                    return Ok(Attempt::Replied(reply));
                }
                Err(error) => {
                    self.check_that_it_starts(started.elapsed())?;
                    return Ok(Attempt::BadLine(line, error));
                }
            },
            Received::Nothing => format!("timed out: no reply within {:?}", self.timeout),
            Received::Ended(status) => {
                self.check_that_it_starts(started.elapsed())?;
                format!("the implementation ended without a reply ({status})")
            }
        };
        Ok(Attempt::NoLine(Error::new(Code::Io, problem)))
    }

    /// Tells a command that cannot start from one that the first case crashes: only the former
    /// also fails when it is sent nothing. `took` is how long it ran with that case.
    fn check_that_it_starts(&mut self, took: Duration) -> Result<()> {
        if std::mem::replace(&mut self.is_known_to_start, true) {
            return Ok(());
        }
        // Its complaint has been shown once already.
        let mut idle = self.start(Stdio::null())?;
        let deadline = Instant::now() + took * 3 + Duration::from_secs(1);
        while let Some(left) = deadline.checked_duration_since(Instant::now()) {
            match idle.receive(left)? {
                Received::Ended(status) if !status.success() => {
                    return Err(self.cannot_start(status));
                }
                Received::Line(_) => {}
                Received::Ended(_) | Received::Nothing => break,
            }
        }
        Ok(())
    }

    fn start(&self, errors: Stdio) -> Result<Process> {
        // An unset shell variable leaves this, which a shell would run without complaint.
        if self.command.trim().is_empty() {
            return Err(self.cannot_start("it is empty"));
        }
        Process::start(self.command, errors).map_err(|error| self.cannot_start(error))
    }

    fn cannot_start(&self, cause: impl std::fmt::Display) -> Error {
        Error::new(Code::Io, format!("cannot start `{}` ({cause})", self.command))
            .with_help("try it in a shell: it should wait for requests on its standard input")
    }
}
