use std::fmt;
use std::fs::File;
use std::io::Read;
use std::path::Path;

use polyq_ir::{Error, Result};

use super::feed::Supply;
use crate::{Encoding, Format, ReadOptions};

/// The bytes of a document, and what is known about them.
///
/// Without a format, the name's extension tells it, and otherwise the content. Without an encoding,
/// the text is UTF-8 or UTF-16.
///
/// ```
/// use polyq_formats::{Format, Input};
///
/// let input = Input::bytes(b"name = 'caf\xE9'").format(Format::Toml).encoding("latin1".parse()?);
/// # Ok::<(), polyq_ir::Error>(())
/// ```
pub struct Input<'a> {
    pub(super) supply: Supply<'a>,
    pub(super) name: Option<String>,
    pub(super) options: ReadOptions,
}

impl<'a> Input<'a> {
    /// Bytes or text in memory.
    pub fn bytes(bytes: &'a (impl AsRef<[u8]> + ?Sized)) -> Self {
        Self::new(Supply::Stored(Box::new(bytes.as_ref())))
    }

    /// A file, named by its path.
    ///
    /// # Errors
    ///
    /// `io` if it cannot be opened.
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        let name = path.as_ref().display().to_string();
        let file = File::open(path).map_err(|error| Error::from(error).in_file(&name))?;
        Ok(Self::file(file).named(name))
    }

    /// A file that is open already.
    pub fn file(file: File) -> Self {
        let is_stored = file.metadata().is_ok_and(|metadata| metadata.is_file());
        if is_stored { Self::new(Supply::Stored(Box::new(file))) } else { Self::pipe(file) }
    }

    /// A reader that may have to wait, such as standard input or a socket.
    ///
    /// A large input is read by a thread of its own. If the run stops early, it does not wait for
    /// that thread, which drops the reader as soon as its last read returns.
    pub fn pipe(reader: impl Read + Send + 'static) -> Self {
        Self::new(Supply::Pipe(Box::new(reader)))
    }

    /// A reader that cannot be given to another thread. The calling thread does all the work.
    pub fn reader(reader: impl Read + 'a) -> Self {
        Self::new(Supply::Local(Box::new(reader)))
    }

    /// Gives it the file name that errors show.
    #[must_use]
    pub fn named(self, name: impl Into<String>) -> Self {
        Self { name: Some(name.into()), ..self }
    }

    /// Says which format it is in.
    #[must_use]
    pub fn format(mut self, format: impl Into<Option<Format>>) -> Self {
        self.options.format = format.into();
        self
    }

    /// Says which encoding it is in, unless it has a byte-order mark.
    #[must_use]
    pub fn encoding(mut self, encoding: Encoding) -> Self {
        self.options.encoding = Some(encoding);
        self
    }

    /// Says how to read it. A format or encoding that it has stays, unless `options` has one too.
    #[must_use]
    pub fn options(self, options: &ReadOptions) -> Self {
        let format = options.format.or(self.options.format);
        let encoding = options.encoding.or(self.options.encoding);
        Self { options: ReadOptions { format, encoding, ..*options }, ..self }
    }

    fn new(supply: Supply<'a>) -> Self {
        Self { supply, name: None, options: ReadOptions::default() }
    }
}

impl fmt::Debug for Input<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Input")
            .field("name", &self.name)
            .field("options", &self.options)
            .finish_non_exhaustive()
    }
}
