//! A progress bar on standard error, on a terminal, once a run has lasted a second.

use std::fs::File;
use std::io::{self, IsTerminal, Seek};
use std::sync::{Arc, Mutex, PoisonError};
use std::thread;
use std::time::Duration;

use indicatif::{ProgressBar, ProgressDrawTarget, ProgressFinish, ProgressStyle};
use polyq_ir::syntax::printable;

const PATIENCE: Duration = Duration::from_secs(1);
const TICK: Duration = Duration::from_millis(100);

/// `None` where nothing is to be shown.
pub(crate) struct Progress(Option<Arc<Shared>>);

struct Shared {
    bar: ProgressBar,
    /// A second handle to the file that is being read, which shares the reader's position.
    file: Mutex<Option<File>>,
}

impl Progress {
    pub(crate) fn start(wanted: bool) -> Self {
        if !wanted || !io::stderr().is_terminal() {
            return Self(None);
        }
        let bar = ProgressBar::hidden().with_finish(ProgressFinish::AndClear);
        let shared = Arc::new(Shared { bar, file: Mutex::default() });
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

    /// Goes on to an input that is read from `file`, or whose length is unknown.
    pub(crate) fn reading(&self, name: &str, file: Option<&File>) {
        let Some(shared) = &self.0 else { return };
        let length = file
            .and_then(|file| file.metadata().ok())
            .filter(|metadata| metadata.is_file())
            .map(|metadata| metadata.len());
        shared.begin(name, length, file.and_then(|file| file.try_clone().ok()));
    }

    /// Goes on to an input that is `length` notes.
    pub(crate) fn counting(&self, name: &str, length: usize) {
        self.0.iter().for_each(|shared| shared.begin(name, Some(length as u64), None));
    }

    pub(crate) fn advance(&self, notes: usize) {
        self.0.iter().for_each(|shared| shared.bar.inc(notes as u64));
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
    fn begin(&self, name: &str, length: Option<u64>, file: Option<File>) {
        let template = if length.is_some() {
            "{bar:30} {percent:>3}% {elapsed} {wide_msg}"
        } else {
            "{spinner} {elapsed} {wide_msg}"
        };
        self.bar.set_style(
            ProgressStyle::with_template(template).unwrap_or_else(|_| ProgressStyle::default_bar()),
        );
        self.bar.set_length(length.unwrap_or(0));
        self.bar.set_position(0);
        self.bar.set_message(printable(name).into_owned());
        *self.file.lock().unwrap_or_else(PoisonError::into_inner) = file;
    }

    fn tick(&self) {
        if let Some(Ok(position)) =
            self.file.lock().unwrap_or_else(PoisonError::into_inner).as_mut().map(Seek::stream_position)
        {
            self.bar.set_position(position);
        }
        self.bar.tick();
    }
}
