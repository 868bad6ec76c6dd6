use polyq_ir::Error;

use crate::Format;

/// What the errors of an input say about it.
#[derive(Clone, Debug)]
pub struct Origin {
    pub(super) name: Option<String>,
    /// The format, if the content had to tell it.
    pub(super) guessed: Option<Format>,
    pub(super) is_kdl_by_default: bool,
}

impl Origin {
    /// Names the file in a fault of its text, and says so if the format was a guess.
    pub fn attach(&self, error: Error) -> Error {
        let error = match self.guessed.filter(|_| error.position().is_some() && !error.is_warning()) {
            Some(_) if self.is_kdl_by_default => error
                .with_help("the content shows no format, so it was tried as KDL; name one with `--format`"),
            Some(format) if !format.is_json() => error
                .with_help(format!("the content looked like {format}; if it is not, say so with `--format`")),
            _ => error,
        };
        self.name.iter().fold(error, Error::in_file)
    }

    /// The name of its file.
    pub fn name(&self) -> Option<&str> {
        self.name.as_deref()
    }

    /// Whether it is taken for KDL only because it looks like nothing else: it has no block, property,
    /// quote or `#` keyword. Nearly any line of prose is such KDL.
    pub fn is_kdl_by_default(&self) -> bool {
        self.is_kdl_by_default
    }
}
