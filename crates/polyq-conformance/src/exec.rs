//! Another implementation, as a process that answers one line with another.

use std::io::{BufRead, BufReader, Read, Write};
use std::process::{Child, Command, ExitStatus, Stdio};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::thread;
use std::time::Duration;

use polyq::{Code, Error, Result};

use crate::case::{Answer, Case};
use crate::protocol;

const LONGEST_REPLY: u64 = 256 << 20;
/// How long a process may take to end by itself once its input is closed.
const FAREWELL: Duration = Duration::from_secs(1);

/// Starts its command when first asked, and again after any reply that was not in order.
pub(crate) struct Implementation<'c> {
    command: &'c str,
    timeout: Duration,
    process: Option<Process>,
}

impl<'c> Implementation<'c> {
    pub(crate) fn new(command: &'c str, timeout: Duration) -> Self {
        Self { command, timeout, process: None }
    }

    pub(crate) fn answer(&mut self, case: &Case) -> Result<Answer> {
        let request = protocol::request(case)?;
        let mut process = self.process.take().map_or_else(|| Process::start(self.command), Ok)?;
        // If it cannot be sent the process has ended, which waiting for the reply finds out.
        let _ = process.requests.send(request);
        let problem = match process.replies.recv_timeout(self.timeout) {
            Ok(line) => {
                let answer = protocol::reply(&line, case.call())?;
                self.process = Some(process);
                return Ok(answer);
            }
            Err(RecvTimeoutError::Timeout) => format!("timed out: no reply within {:?}", self.timeout),
            Err(RecvTimeoutError::Disconnected) => {
                format!("the implementation ended without a reply ({})", process.child.stop()?)
            }
        };
        Err(Error::new(Code::Io, problem))
    }
}

impl Drop for Implementation<'_> {
    fn drop(&mut self) {
        if let Some(Process { child, requests, replies }) = self.process.take() {
            drop(requests);
            let _ = replies.recv_timeout(FAREWELL);
            drop(child);
        }
    }
}

/// Threads do its reading and writing, since a pipe has no time-out.
struct Process {
    child: Family,
    requests: Sender<String>,
    replies: Receiver<Vec<u8>>,
}

impl Process {
    fn start(command: &str) -> Result<Self> {
        let (shell, flag) = if cfg!(windows) { ("cmd", "/C") } else { ("sh", "-c") };
        let mut shell = Command::new(shell);
        shell.args([flag, command]).stdin(Stdio::piped()).stdout(Stdio::piped());
        #[cfg(unix)]
        std::os::unix::process::CommandExt::process_group(&mut shell, 0);
        let mut child = Family { leader: shell.spawn()?, status: None };
        let pipes = child.leader.stdin.take().zip(child.leader.stdout.take());
        let (mut input, output) =
            pipes.ok_or_else(|| Error::new(Code::Io, "the implementation has no pipes"))?;

        let (requests, pending) = mpsc::channel::<String>();
        thread::Builder::new()
            .spawn(move || pending.iter().try_for_each(|line| input.write_all(line.as_bytes())))?;
        let (answered, replies) = mpsc::sync_channel(0);
        thread::Builder::new().spawn(move || {
            let (mut output, mut line) = (BufReader::new(output), Vec::new());
            while output
                .by_ref()
                .take(LONGEST_REPLY)
                .read_until(b'\n', &mut line)
                .is_ok_and(|length| length > 0)
                && answered.send(std::mem::take(&mut line)).is_ok()
            {}
        })?;
        Ok(Self { child, requests, replies })
    }
}

/// The shell and whatever it started, which end when this is dropped.
struct Family {
    leader: Child,
    status: Option<ExitStatus>,
}

impl Family {
    fn stop(&mut self) -> std::io::Result<ExitStatus> {
        // Once the leader has been waited for, its number may be another process's.
        if let Some(status) = self.status {
            return Ok(status);
        }
        #[cfg(unix)]
        {
            use rustix::process::{Pid, Signal, kill_process_group};
            let _ = kill_process_group(Pid::from_child(&self.leader), Signal::KILL);
        }
        let _ = self.leader.kill();
        Ok(*self.status.insert(self.leader.wait()?))
    }
}

impl Drop for Family {
    fn drop(&mut self) {
        let _ = self.stop();
    }
}
