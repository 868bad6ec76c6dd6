//! The built command, as a user runs it.

mod checkers;
mod inputs;
#[cfg(unix)]
mod manual;
mod output;
mod pipes;
mod questions;
mod records;
mod usage;
mod views;
mod warnings;

use std::fs;
use std::io::Write;
use std::process::{Command, Stdio};

const POLYQ: &str = env!("CARGO_BIN_EXE_polyq");

/// A folder of files to run the command in.
struct Folder(tempfile::TempDir);

#[derive(Debug)]
struct Ran {
    status: i32,
    out: String,
    err: String,
}

impl Folder {
    fn with(files: &[(&str, impl AsRef<[u8]>)]) -> Self {
        let folder = tempfile::tempdir().unwrap();
        for (path, contents) in files {
            let path = folder.path().join(path);
            fs::create_dir_all(path.parent().unwrap()).unwrap();
            fs::write(path, contents).unwrap();
        }
        Self(folder)
    }

    fn empty() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    /// The command, with `arguments` split as a shell would split them at single quotes and spaces.
    fn command(&self, arguments: &str) -> Command {
        let words = arguments.split('\'').enumerate().flat_map(|(index, piece)| match index % 2 {
            0 => piece.split_whitespace().collect(),
            _ => vec![piece],
        });
        let mut command = Command::new(POLYQ);
        command
            .args(words)
            .current_dir(&self.0)
            .env_remove("COLUMNS")
            .env_remove("NO_COLOR")
            .env_remove("POLYQ_DIALECT");
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
        command
    }

    fn run(&self, arguments: &str) -> Ran {
        self.pipe("", arguments)
    }

    fn pipe(&self, input: &str, arguments: &str) -> Ran {
        finish(self.command(arguments), input)
    }
}

fn finish(mut command: Command, input: &str) -> Ran {
    let mut child = command.spawn().unwrap();
    // The command may end without reading.
    let _ = child.stdin.take().unwrap().write_all(input.as_bytes());
    let output = child.wait_with_output().unwrap();
    let text = |bytes| String::from_utf8(bytes).unwrap();
    Ran { status: output.status.code().unwrap(), out: text(output.stdout), err: text(output.stderr) }
}

impl Ran {
    /// The output of a run that went well, in silence.
    #[track_caller]
    fn ok(self) -> String {
        assert_eq!((self.status, &*self.err), (0, ""), "{}", self.out);
        self.out
    }

    #[track_caller]
    fn expect(self, status: i32, out: &str, in_err: &str) {
        assert!(self.status == status && self.out == out && self.err.contains(in_err), "{self:#?}");
    }
}
