//! A progress bar on standard error, on a terminal, once a run has lasted a second.

use std::io::{self, IsTerminal};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::thread;
use std::time::Duration;

use indicatif::{ProgressBar, ProgressDrawTarget, ProgressFinish, ProgressStyle};
use polyq_ir::text::printable;

const PATIENCE: Duration = Duration::from_secs(1);
const TICK: Duration = Duration::from_millis(100);
const BAR: &str = "{bar:30} {percent:>3}% {elapsed} {wide_msg}";
const SPINNER: &str = "{spinner} {elapsed} {wide_msg}";

/// `None` where nothing is to be shown.
pub(crate) struct Progress(Option<Arc<Shared>>);

struct Shared {
    bar: ProgressBar,
    output_is_pipe: bool,
    /// Whether results have gone to a program, which may print them on this terminal at any time.
    has_piped: AtomicBool,
}

impl Progress {
    pub(crate) fn start(wanted: bool) -> Self {
        if !wanted || !io::stderr().is_terminal() {
            return Self(None);
        }
        let bar = ProgressBar::hidden().with_style(style(SPINNER)).with_finish(ProgressFinish::AndClear);
        let shared =
            Arc::new(Shared { bar, output_is_pipe: output_is_pipe(), has_piped: AtomicBool::new(false) });
        let watched = Arc::downgrade(&shared);
        // Without a thread there is no bar, and the run goes on.
        let _ = thread::Builder::new().spawn(move || {
            thread::sleep(PATIENCE);
            if let Some(shared) = watched.upgrade() {
                shared.bar.set_draw_target(ProgressDrawTarget::stderr());
            }
            while let Some(()) = watched.upgrade().map(|shared| shared.tick()) {
                thread::sleep(TICK);
            }
        });
        Self(Some(shared))
    }

    pub(crate) fn show(&self, at: &polyq::Progress) {
        self.0.iter().for_each(|shared| shared.set(&at.name, at.done, at.total));
    }

    /// As [`Self::suspend`], for a write to standard output.
    pub(crate) fn printing<T>(&self, write: impl FnOnce() -> T) -> T {
        if let Some(shared) = self.0.as_ref().filter(|shared| shared.output_is_pipe) {
            shared.has_piped.store(true, Relaxed);
            shared.give_way();
        }
        self.suspend(write)
    }

    /// Takes the bar off the screen while `write` runs.
    pub(crate) fn suspend<T>(&self, write: impl FnOnce() -> T) -> T {
        match &self.0 {
            Some(shared) => shared.bar.suspend(write),
            None => write(),
        }
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        self.0.iter().for_each(|shared| shared.bar.finish_and_clear());
    }
}

impl Shared {
    fn set(&self, name: &str, position: u64, length: Option<u64>) {
        self.bar.set_position(position);
        match length {
            Some(length) => self.bar.set_length(length),
            None => self.bar.unset_length(),
        }
        self.give_way();
        self.bar.set_message(printable(name).into_owned());
    }

    fn tick(&self) {
        self.bar.set_style(style(template(self.bar.position(), self.bar.length())));
        self.bar.tick();
    }

    /// Ends a bar that has no end in sight, once another program's lines may land in it.
    fn give_way(&self) {
        if self.has_piped.load(Relaxed) && self.bar.length().is_none() && !self.bar.is_finished() {
            self.bar.finish_and_clear();
        }
    }
}

/// Once all is read, nothing tells how long parsing and evaluating will take.
fn template(position: u64, length: Option<u64>) -> &'static str {
    if length.is_some_and(|length| position < length) { BAR } else { SPINNER }
}

fn style(template: &str) -> ProgressStyle {
    ProgressStyle::with_template(template).unwrap_or_else(|_| ProgressStyle::default_bar())
}

#[cfg(unix)]
fn output_is_pipe() -> bool {
    use std::os::fd::AsFd;
    use std::os::unix::fs::FileTypeExt;

    let metadata =
        io::stdout().as_fd().try_clone_to_owned().and_then(|output| std::fs::File::from(output).metadata());
    metadata.is_ok_and(|metadata| metadata.file_type().is_fifo() || metadata.file_type().is_socket())
}

#[cfg(not(unix))]
fn output_is_pipe() -> bool {
    !io::stdout().is_terminal()
}

#[cfg(test)]
mod tests {
    use rstest::rstest;

    use super::*;

    #[rstest]
    #[case(9, Some(10), BAR)]
    #[case(10, Some(10), SPINNER)]
    #[case(9, None, SPINNER)]
    fn a_share_is_shown_only_while_there_is_more_to_read(
        #[case] position: u64,
        #[case] length: Option<u64>,
        #[case] expected: &str,
    ) {
        assert_eq!(template(position, length), expected);
    }

    #[rstest]
    #[case(true, None, true)]
    #[case(true, Some(10), false)]
    #[case(false, None, false)]
    fn an_endless_bar_stops_once_results_go_to_a_pipe(
        #[case] output_is_pipe: bool,
        #[case] length: Option<u64>,
        #[case] stops: bool,
    ) {
        let (bar, has_piped) = (ProgressBar::hidden(), AtomicBool::new(false));
        let shared = Arc::new(Shared { bar, output_is_pipe, has_piped });
        let progress = Progress(Some(shared.clone()));
        shared.set("input", 0, length);
        assert!(!shared.bar.is_finished());
        progress.printing(|| ());
        assert_eq!(shared.bar.is_finished(), stops);
    }
}
