//! Fills a buffer with UTF-8, from a source that may have to wait.

use std::io::{self, Read};
use std::sync::mpsc::{Receiver, TryRecvError, sync_channel};

use polyq_ir::{Limits, Result};

use super::boundary::Brackets;
use crate::compression::{Compression, Expander, read_error, read_once};
use crate::encoding::Decoder;
use crate::{Encoding, Format, yaml};

/// Small enough to stay in a core's cache, large enough that handing it over costs nothing.
pub(super) const CHUNK_BYTES: usize = 256 << 10;
/// What a pipe holds, and so the most that one read of it gives.
const PIPE_BYTES: usize = 64 << 10;
/// How many reads a pipe's thread may be ahead.
const PIPE_READS: usize = 32;
/// The size of the first read. It doubles from there, so that a small input costs little.
const FIRST_READ: usize = 2 << 10;

pub(super) enum Supply<'a> {
    /// Never waits.
    Stored(Box<dyn Read + 'a>),
    Local(Box<dyn Read + 'a>),
    Pipe(Box<dyn Read + Send>),
    /// A pipe that its own thread reads.
    Detached(Receiver<io::Result<Vec<u8>>>),
    Ended,
}

/// Bytes, followed by room that is already initialised.
#[derive(Default)]
pub(super) struct Buffer {
    room: Vec<u8>,
    filled: usize,
}

impl Buffer {
    pub(super) fn bytes(&self) -> &[u8] {
        &self.room[..self.filled]
    }

    pub(super) fn len(&self) -> usize {
        self.filled
    }

    pub(super) fn extend(&mut self, bytes: &[u8]) {
        self.spare(bytes.len()).copy_from_slice(bytes);
        self.filled += bytes.len();
    }

    pub(super) fn truncate(&mut self, length: usize) {
        self.filled = self.filled.min(length);
    }

    pub(super) fn remove_first(&mut self, count: usize) {
        self.room.copy_within(count..self.filled, 0);
        self.filled -= count;
    }

    pub(super) fn into_vec(mut self) -> Vec<u8> {
        self.room.truncate(self.filled);
        self.room
    }

    fn spare(&mut self, size: usize) -> &mut [u8] {
        self.room.resize(self.room.len().max(self.filled + size), 0);
        &mut self.room[self.filled..][..size]
    }
}

pub(super) struct Feed<'a> {
    /// What was read and is not yet done with.
    pub(super) buffer: Buffer,
    pub(super) encoding: Encoding,
    /// How many bytes were read.
    pub(super) total: usize,
    /// The most to read at once.
    pub(super) read_bytes: usize,
    supply: Supply<'a>,
    decoder: Option<Decoder>,
}

impl<'a> Feed<'a> {
    /// Reads enough to tell the compression and the encoding.
    pub(super) fn open(supply: Supply<'a>, declared: Option<Encoding>, limits: &Limits) -> Result<Self> {
        let (buffer, encoding) = (Buffer::default(), Encoding::UTF_8);
        let mut feed = Self { buffer, encoding, total: 0, read_bytes: CHUNK_BYTES, supply, decoder: None };
        while !feed.has_ended() && Compression::is_undecided(feed.buffer.bytes()) {
            feed.read()?;
        }
        if let Some(compression) = Compression::detect(feed.buffer.bytes()) {
            feed.expand(compression, limits);
        }
        while !feed.has_ended() && !Encoding::can_detect(feed.buffer.bytes()) {
            feed.read()?;
        }
        let (encoding, mark) = Encoding::detect(feed.buffer.bytes(), declared)?;
        feed.buffer.remove_first(mark);
        feed.encoding = encoding;
        feed.decoder = (encoding != Encoding::UTF_8).then(|| Decoder::new(encoding));
        feed.decode_from(0);
        Ok(feed)
    }

    pub(super) fn has_ended(&self) -> bool {
        matches!(self.supply, Supply::Ended)
    }

    pub(super) fn may_wait(&self) -> bool {
        !matches!(self.supply, Supply::Stored(_) | Supply::Ended)
    }

    /// Reads once, and waits if it must.
    pub(super) fn read(&mut self) -> Result<()> {
        let (before, size) = (self.buffer.len(), self.total.max(FIRST_READ).min(self.read_bytes));
        let count = match &mut self.supply {
            Supply::Stored(reader) | Supply::Local(reader) => {
                read_once(reader, self.buffer.spare(size)).map_err(read_error)?
            }
            Supply::Pipe(reader) => read_once(reader, self.buffer.spare(size)).map_err(read_error)?,
            Supply::Detached(blocks) => {
                let block = blocks.recv().unwrap_or_else(|_| Err(thread_failed())).map_err(read_error)?;
                self.buffer.spare(block.len()).copy_from_slice(&block);
                block.len()
            }
            Supply::Ended => return Ok(()),
        };
        self.took(before, count);
        Ok(())
    }

    /// Reads once if that needs no waiting, and says whether it did.
    pub(super) fn read_if_ready(&mut self) -> Result<bool> {
        let block = match &self.supply {
            Supply::Stored(_) => return self.read().map(|()| true),
            Supply::Detached(blocks) => match blocks.try_recv() {
                Ok(block) => block.map_err(read_error)?,
                Err(TryRecvError::Empty) => return Ok(false),
                Err(TryRecvError::Disconnected) => return Err(thread_failed().into()),
            },
            _ => return Ok(false),
        };
        self.buffer.spare(block.len()).copy_from_slice(&block);
        self.took(self.buffer.len(), block.len());
        Ok(true)
    }

    /// Reads more of the unfinished value in the buffer. For a large one it reads until the buffer
    /// has doubled or the value seems to end, so that trying it again and again stays linear.
    pub(super) fn read_on(&mut self, format: Format) -> Result<()> {
        let enough = if self.buffer.len() > PIPE_BYTES { 2 * self.buffer.len() } else { 0 };
        let (mut brackets, mut seen) = (Brackets::default(), self.buffer.len());
        self.read()?;
        while self.buffer.len() < enough && !self.has_ended() {
            let bytes = self.buffer.bytes();
            let new = &bytes[std::mem::replace(&mut seen, bytes.len()).saturating_sub("\n---".len())..];
            if self.may_wait()
                && (format.is_json() && brackets.close_in(bytes) || format.is_yaml() && yaml::has_marker(new))
            {
                break;
            }
            self.read()?;
        }
        Ok(())
    }

    /// Gives a pipe a thread, so that what has arrived can be told from what has not.
    pub(super) fn detach(&mut self) -> Result<()> {
        self.supply = match std::mem::replace(&mut self.supply, Supply::Ended) {
            Supply::Pipe(mut reader) => {
                let (sender, blocks) = sync_channel(PIPE_READS);
                let mut room = vec![0; PIPE_BYTES.min(self.read_bytes)];
                std::thread::Builder::new().spawn(move || {
                    loop {
                        let block = read_once(&mut reader, &mut room).map(|count| room[..count].to_vec());
                        let is_last = !block.as_ref().is_ok_and(|block| !block.is_empty());
                        if sender.send(block).is_err() || is_last {
                            break;
                        }
                    }
                })?;
                Supply::Detached(blocks)
            }
            other => other,
        };
        Ok(())
    }

    /// Whether other threads can be given work without keeping results back during a wait.
    pub(super) fn can_share(&self) -> bool {
        !matches!(self.supply, Supply::Local(_))
    }

    /// Starts over, with what the input expands to.
    fn expand(&mut self, compression: Compression, limits: &Limits) {
        let start = io::Cursor::new(std::mem::take(&mut self.buffer).into_vec());
        self.total = 0;
        self.supply = match std::mem::replace(&mut self.supply, Supply::Ended) {
            Supply::Stored(rest) => {
                Supply::Stored(Box::new(Expander::new(start.chain(rest), compression, limits)))
            }
            Supply::Local(rest) => {
                Supply::Local(Box::new(Expander::new(start.chain(rest), compression, limits)))
            }
            Supply::Pipe(rest) => {
                Supply::Pipe(Box::new(Expander::new(start.chain(rest), compression, limits)))
            }
            Supply::Detached(_) | Supply::Ended => {
                Supply::Stored(Box::new(Expander::new(start, compression, limits)))
            }
        };
    }

    fn took(&mut self, before: usize, count: usize) {
        self.buffer.filled += count;
        self.total = self.total.saturating_add(count);
        if count == 0 {
            self.supply = Supply::Ended;
        }
        self.decode_from(before);
    }

    fn decode_from(&mut self, start: usize) {
        let is_last = self.has_ended();
        if let Some(decoder) = &mut self.decoder {
            let mut decoded = Vec::new();
            decoder.push(&self.buffer.bytes()[start..], is_last, &mut decoded);
            self.buffer.truncate(start);
            self.buffer.extend(&decoded);
        }
    }
}

fn thread_failed() -> io::Error {
    io::Error::other("the reader panicked")
}
