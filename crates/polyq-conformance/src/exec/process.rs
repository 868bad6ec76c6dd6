//! A shell command that reads lines and writes lines.

use std::io::{BufRead, BufReader, Read, Write};
use std::process::{Child, Command, ExitStatus, Stdio};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::thread;
use std::time::{Duration, Instant};

use polyq::{Code, Error, Result};

const LONGEST_REPLY: u64 = 256 << 20;
/// How long a process may take to end by itself, once its input or its output is closed.
const TIME_TO_END: Duration = Duration::from_secs(1);

pub(super) enum Received {
    Line(Vec<u8>),
    /// The time ran out.
    Nothing,
    Ended(ExitStatus),
}

/// Threads do its reading and writing, since a pipe has no time-out.
pub(super) struct Process {
    child: ProcessGroup,
    requests: Sender<String>,
    replies: Receiver<Vec<u8>>,
}

impl Process {
    pub(super) fn start(command: &str, errors: Stdio) -> Result<Self> {
        let (shell, flag) = if cfg!(windows) { ("cmd", "/C") } else { ("sh", "-c") };
        let mut shell = Command::new(shell);
        shell.args([flag, command]).stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(errors);
        #[cfg(unix)]
        std::os::unix::process::CommandExt::process_group(&mut shell, 0);
        let mut child = ProcessGroup { leader: shell.spawn()?, status: None };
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

    pub(super) fn send(&self, line: String) {
        // If this fails the process has ended, which the next `receive` finds out.
        let _ = self.requests.send(line);
    }

    pub(super) fn receive(&mut self, timeout: Duration) -> Result<Received> {
        Ok(match self.replies.recv_timeout(timeout) {
            Ok(line) => Received::Line(line),
            Err(RecvTimeoutError::Timeout) => Received::Nothing,
            Err(RecvTimeoutError::Disconnected) => Received::Ended(self.child.finish()?),
        })
    }

    /// Closes its input, and gives it a moment to end by itself.
    pub(super) fn close(self) {
        let Self { mut child, requests, replies } = self;
        drop(requests);
        let _ = child.finish();
        drop(replies);
    }
}

/// The shell and whatever it started, which end when this is dropped.
struct ProcessGroup {
    leader: Child,
    status: Option<ExitStatus>,
}

impl ProcessGroup {
    /// Waits a moment before stopping it. A process closes its output just before it ends, and
    /// killing it in between would hide its exit status.
    fn finish(&mut self) -> std::io::Result<ExitStatus> {
        let deadline = Instant::now() + TIME_TO_END;
        while self.is_running() && Instant::now() < deadline {
            thread::sleep(Duration::from_millis(2));
        }
        self.stop()
    }

    /// Does not reap the leader, so that the group's number stays ours until `stop`.
    #[cfg(unix)]
    fn is_running(&mut self) -> bool {
        use rustix::process::{Pid, WaitId, WaitIdOptions, waitid};
        let options = WaitIdOptions::EXITED | WaitIdOptions::NOHANG | WaitIdOptions::NOWAIT;
        matches!(waitid(WaitId::Pid(Pid::from_child(&self.leader)), options), Ok(None))
    }

    #[cfg(not(unix))]
    fn is_running(&mut self) -> bool {
        matches!(self.leader.try_wait(), Ok(None))
    }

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

impl Drop for ProcessGroup {
    fn drop(&mut self) {
        let _ = self.stop();
    }
}
