use std::fmt;

use polyq_ir::{Error, Limits, Result};

use super::Input;
use super::feed::Feed;
use super::opening::{LOOKAHEAD, has_a_record_to_a_line, opens_long_list, sniff};
use super::scan::CHUNK_BYTES;
use crate::encoding::lenient_text;
use crate::json::{self, Skimmed, after_space, starts_value};
use crate::{Broken, Format, Parsed, undecodable};

/// An input of which the start has been read.
///
/// ```
/// use polyq_formats::{Format, Input, Reader, Shape};
///
/// let mut reader = Reader::open(Input::bytes("[1]\n[2]\n"))?;
/// assert_eq!(reader.format(), Format::Json);
/// assert_eq!(reader.shape(&Default::default())?, Shape::Stream);
/// # Ok::<(), polyq_ir::Error>(())
/// ```
pub struct Reader<'a> {
    pub(super) feed: Feed<'a>,
    format: Format,
    origin: Origin,
}

/// What the errors of an input say about it.
#[derive(Clone, Debug)]
pub struct Origin {
    name: Option<String>,
    guessed: Option<Format>,
}

impl Origin {
    /// Names the file in a fault of its text, and says so if the format was a guess.
    pub fn attach(&self, mut error: Error) -> Error {
        if let Some(format) =
            self.guessed.filter(|&format| format != Format::Json && error.position().is_some())
        {
            error = error
                .with_help(format!("the content looked like {format}; if it is not, say so with `--format`"));
        }
        self.name.iter().fold(error, Error::in_file)
    }

    /// The name of its file.
    pub fn name(&self) -> Option<&str> {
        self.name.as_deref()
    }

    /// Whether the content had to tell the format.
    pub fn is_guessed(&self) -> bool {
        self.guessed.is_some()
    }
}

/// What a JSON text has at its top.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Shape {
    /// One list.
    List,
    /// Values one after another, or none.
    Stream,
    /// One value that is no list.
    Single,
}

impl<'a> Reader<'a> {
    /// Reads enough to tell the encoding and the format.
    ///
    /// # Errors
    ///
    /// `io`, or `invalid-document` for UTF-32. These name the file; the errors of other calls get
    /// that from [`Origin::attach`].
    pub fn open(input: Input<'a>) -> Result<Self> {
        Self::new(input, &Limits::default())
    }

    /// As [`Self::open`], under `limits`.
    ///
    /// # Errors
    ///
    /// As [`Self::open`].
    pub fn new(input: Input<'a>, _limits: &Limits) -> Result<Self> {
        let declared = input.options.format.or_else(|| Format::from_path(input.name.as_ref()?));
        let mut origin = Origin { name: input.name, guessed: None };
        let opened = Feed::open(input.supply, input.options.encoding, CHUNK_BYTES).and_then(|mut feed| {
            let format = match declared {
                None => sniff(&mut feed)?,
                // Whatever the file is called, a list that spans lines is not a line of JSON Lines.
                Some(Format::JsonLines) if input.options.format.is_none() && opens_long_list(&mut feed)? => {
                    Format::Json
                }
                Some(format) => format,
            };
            Ok((feed, format))
        });
        let (feed, format) = opened.map_err(|error| origin.attach(error))?;
        origin.guessed = declared.is_none().then_some(format);
        Ok(Self { feed, format, origin })
    }

    /// The format that was given, or else that its name or its content shows.
    pub fn format(&self) -> Format {
        self.format
    }

    /// What its errors should say about it.
    pub fn origin(&self) -> Origin {
        self.origin.clone()
    }

    /// Reads all the rest, as [`Parsed::salvage`] does. A byte that cannot be decoded breaks its record.
    ///
    /// # Errors
    ///
    /// `io`, or as [`Parsed::salvage`].
    pub fn salvage(mut self, limits: &Limits, keep_going: bool) -> Result<(Parsed<'static>, Vec<Broken>)> {
        while !self.feed.has_ended() {
            self.feed.read()?;
        }
        match String::from_utf8(self.feed.buffer.into_vec()) {
            Ok(text) => Parsed::salvage(text, self.format, limits, keep_going),
            Err(bad) => {
                undecodable::salvage(bad.as_bytes(), self.feed.encoding, self.format, limits, keep_going)
            }
        }
    }

    /// Whether JSON is one list that goes on past its first line.
    ///
    /// # Errors
    ///
    /// `io`.
    pub fn is_long_list(&mut self, limits: &Limits) -> Result<bool> {
        Ok(self.may_be_list()? && opens_long_list(&mut self.feed)? && self.shape(limits)? == Shape::List)
    }

    /// Whether JSON starts with a list that may be the whole document. If not, its records are
    /// those of a [`Shape::Stream`], and there is no need to wait for a second one to know that.
    ///
    /// # Errors
    ///
    /// `io`.
    pub fn may_be_list(&mut self) -> Result<bool> {
        Ok(self.format == Format::Json && self.first_from(0)?.is_some_and(|(_, first)| first == b'['))
    }

    /// Whether JSON starts with a value that fills one line, as JSON Lines does.
    ///
    /// # Errors
    ///
    /// `io`.
    pub fn starts_with_line(&mut self, limits: &Limits) -> Result<bool> {
        let Some((start, _)) = self.first_from(0)? else { return Ok(false) };
        let Skimmed::Ends(end) = self.skim(start, limits)? else { return Ok(false) };
        if self.feed.buffer.bytes()[start..end].contains(&b'\n') {
            return Ok(false);
        }
        loop {
            match self.feed.buffer.bytes()[end..].iter().find(|byte| !b" \t".contains(byte)) {
                None if !self.feed.has_ended() => self.feed.read_on()?,
                next => return Ok(matches!(next, None | Some(b'\n' | b'\r'))),
            }
        }
    }

    /// Reads as much of JSON as it takes to tell its shape.
    ///
    /// # Errors
    ///
    /// `io`. Faults in the JSON are left for whoever reads it.
    pub fn shape(&mut self, limits: &Limits) -> Result<Shape> {
        if self.format == Format::JsonLines {
            return Ok(Shape::Stream);
        }
        let Some((start, first)) = self.first_from(0)? else { return Ok(Shape::Stream) };
        let next = match self.skim(start, limits)? {
            Skimmed::Ends(end) => self.first_from(end)?.map(|(_, next)| next),
            _ if first == b'[' => return Ok(Shape::List),
            _ => return Ok(Shape::Stream),
        };
        Ok(match (first, next) {
            (b'[', next) if !next.is_some_and(starts_value) => Shape::List,
            (_, None) => Shape::Single,
            _ => Shape::Stream,
        })
    }

    /// The first byte from `start` on that is no white space, with its offset.
    fn first_from(&mut self, mut start: usize) -> Result<Option<(usize, u8)>> {
        loop {
            start = after_space(self.feed.buffer.bytes(), start);
            match self.feed.buffer.bytes().get(start) {
                None if !self.feed.has_ended() => self.feed.read()?,
                first => return Ok(first.map(|&first| (start, first))),
            }
        }
    }

    /// Reads to the end of the value at `start`, unless it is a list that can be read as it comes.
    fn skim(&mut self, start: usize, limits: &Limits) -> Result<Skimmed> {
        loop {
            let bytes = &self.feed.buffer.bytes()[start..];
            let is_list = bytes.starts_with(b"[");
            match json::skim(&lenient_text(bytes, false), self.feed.has_ended(), limits) {
                Skimmed::Ends(end) => return Ok(Skimmed::Ends(start + end)),
                Skimmed::Unfinished if !is_list => self.feed.read_on()?,
                Skimmed::Unfinished
                    if bytes.len() <= LOOKAHEAD
                        && !(self.feed.may_wait() && has_a_record_to_a_line(bytes)) =>
                {
                    self.feed.read()?
                }
                skimmed => return Ok(skimmed),
            }
        }
    }
}

impl fmt::Debug for Reader<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Reader")
            .field("format", &self.format)
            .field("origin", &self.origin)
            .finish_non_exhaustive()
    }
}
