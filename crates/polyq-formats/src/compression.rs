//! gzip and zstd, known by their first bytes and expanded as they are read.

use std::borrow::Cow;
use std::io::{self, BufRead, BufReader, Read};

use flate2::bufread::MultiGzDecoder;
use polyq_ir::{Code, Error, Limits, Result};
use ruzstd::decoding::errors::{FrameDecoderError, ReadFrameHeaderError};
use ruzstd::decoding::{BlockDecodingStrategy, FrameDecoder};

use crate::{ReadOptions, decode};

/// How many times its own size compressed input may expand to before the limit starts to count.
const FREE_RATIO: u64 = 100;
/// How much compressed input is read at once.
const READ_BYTES: usize = 64 << 10;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Compression {
    Gzip,
    Zstd,
}

impl Compression {
    /// Whether more bytes than these are needed to tell.
    pub(crate) fn is_undecided(bytes: &[u8]) -> bool {
        bytes.len() < 4 && matches!(bytes, [] | [_] | [0x28, 0xB5, ..] | [0x50..=0x5F, 0x2A, ..])
    }

    pub(crate) fn detect(bytes: &[u8]) -> Option<Self> {
        match bytes {
            [0x1F, 0x8B, ..] => Some(Self::Gzip),
            // A frame, or one of the skippable frames that `pzstd` starts with.
            [0x28, 0xB5, 0x2F, 0xFD, ..] | [0x50..=0x5F, 0x2A, 0x4D, 0x18, ..] => Some(Self::Zstd),
            _ => None,
        }
    }
}

/// Whether `bytes` start as gzip or zstd does.
pub fn is_compressed(bytes: &[u8]) -> bool {
    Compression::detect(bytes).is_some()
}

/// As [`decode`], for bytes that may be compressed.
///
/// # Errors
///
/// `invalid-document` if they cannot be expanded or decoded, or `limit-exceeded`.
pub fn to_text<'b>(bytes: &'b [u8], options: &ReadOptions, limits: &Limits) -> Result<Cow<'b, str>> {
    let Some(compression) = Compression::detect(bytes) else { return decode(bytes, options.encoding) };
    let mut expanded = Vec::new();
    Expander::new(bytes, compression, limits).read_to_end(&mut expanded).map_err(read_error)?;
    decode(&expanded, options.encoding).map(|text| text.into_owned().into())
}

/// The error of a read that may have gone through an [`Expander`].
pub(crate) fn read_error(error: io::Error) -> Error {
    error.downcast().unwrap_or_else(Error::from)
}

/// Reads what compressed input expands to. Its own errors hold an [`Error`].
pub(crate) struct Expander<R> {
    codec: Codec<R>,
    expanded: u64,
    limit: u64,
}

enum Codec<R> {
    Gzip(Box<MultiGzDecoder<Compressed<R>>>),
    Zstd(Box<FrameDecoder>, Compressed<R>),
}

impl<R: Read> Expander<R> {
    pub(crate) fn new(reader: R, compression: Compression, limits: &Limits) -> Self {
        let input = BufReader::with_capacity(
            READ_BYTES,
            Counted { reader, count: 0, has_ended: false, has_failed: false },
        );
        let codec = match compression {
            Compression::Gzip => Codec::Gzip(Box::new(MultiGzDecoder::new(input))),
            Compression::Zstd => Codec::Zstd(Box::new(FrameDecoder::new()), input),
        };
        Self { codec, expanded: 0, limit: limits.decompressed_bytes as u64 }
    }
}

impl<R: Read> Read for Expander<R> {
    fn read(&mut self, room: &mut [u8]) -> io::Result<usize> {
        let (name, read, input) = match &mut self.codec {
            Codec::Gzip(decoder) => ("gzip", decoder.read(room), decoder.get_ref()),
            Codec::Zstd(decoder, input) => ("zstd", read_zstd(decoder, input, room), &*input),
        };
        let count = read.map_err(|error| explain(name, error, input.get_ref()))?;
        self.expanded += count as u64;
        let used = input.get_ref().count - input.buffer().len() as u64;
        if self.expanded > self.limit.saturating_add(used.saturating_mul(FREE_RATIO)) {
            let message = format!(
                "the {name} data expands to more than {FREE_RATIO} times its size plus {} bytes",
                self.limit
            );
            let help = "if it is meant to, raise the limit with `--max decompressed-bytes=N`";
            return Err(io::Error::other(Error::new(Code::LimitExceeded, message).with_help(help)));
        }
        Ok(count)
    }
}

fn explain<R>(name: &str, error: io::Error, input: &Counted<R>) -> io::Error {
    if input.has_failed {
        return error;
    }
    io::Error::other(if input.has_ended {
        Error::new(Code::InvalidDocument, format!("the {name} data is cut short"))
            .with_help("the file looks truncated, or is still being written")
    } else {
        Error::new(Code::InvalidDocument, format!("the {name} data cannot be expanded: {error}"))
            .with_help(format!("if `{name} -dc` can read it, pipe its output to polyq"))
    })
}

/// Reads from one frame after another, and checks the sum of each that has one.
fn read_zstd<R: Read>(
    decoder: &mut FrameDecoder,
    input: &mut Compressed<R>,
    room: &mut [u8],
) -> io::Result<usize> {
    while decoder.can_collect() == 0 {
        if !decoder.is_finished() {
            decoder
                .decode_blocks(&mut *input, BlockDecodingStrategy::UptoBlocks(1))
                .map_err(io::Error::other)?;
            continue;
        }
        if decoder.get_checksum_from_data().is_some_and(|sum| Some(sum) != decoder.get_calculated_checksum())
        {
            return Err(io::Error::other("its checksum is wrong"));
        }
        if input.fill_buf()?.is_empty() {
            return Ok(0);
        }
        match decoder.reset(&mut *input) {
            Err(FrameDecoderError::ReadFrameHeaderError(ReadFrameHeaderError::SkipFrame {
                length, ..
            })) => {
                if io::copy(&mut input.take(length.into()), &mut io::sink())? < length.into() {
                    return Err(io::ErrorKind::UnexpectedEof.into());
                }
            }
            started => started.map_err(io::Error::other)?,
        }
    }
    decoder.read(room)
}

type Compressed<R> = BufReader<Counted<R>>;

/// Remembers what came of its reads, which the decoders' errors do not tell.
struct Counted<R> {
    reader: R,
    count: u64,
    has_ended: bool,
    has_failed: bool,
}

impl<R: Read> Read for Counted<R> {
    fn read(&mut self, room: &mut [u8]) -> io::Result<usize> {
        let read = read_once(&mut self.reader, room);
        (self.has_ended, self.has_failed) = (matches!(read, Ok(0)), read.is_err());
        read.inspect(|&count| self.count += count as u64)
    }
}

/// Reads once, and again if a signal interrupted it.
pub(crate) fn read_once(reader: &mut impl Read, room: &mut [u8]) -> io::Result<usize> {
    loop {
        match reader.read(room) {
            Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
            result => return result,
        }
    }
}
