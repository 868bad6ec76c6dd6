use std::fmt;

use polyq_ir::{Limits, Position, Result};

use super::feed::Feed;
use super::input::Input;
use super::opening::{
    has_a_record_to_a_line, has_signs_of_kdl, named_format, opens_list_of_objects, opens_long_list, sniff,
};
use super::origin::Origin;
use crate::encoding::lenient_text;
use crate::json::{self, LOOKAHEAD, Shape, Skimmed, starts_value};
use crate::reading::{Broken, Reading};
use crate::source::Source;
use crate::{Format, Parsed, yaml};

/// An input of which the start has been read.
///
/// ```
/// use polyq_formats::plumbing::{Reader, Shape};
/// use polyq_formats::{Format, Input};
///
/// let mut reader = Reader::new(Input::bytes("[1]\n[2]\n"), &Default::default())?;
/// assert_eq!(reader.format(), Format::Json);
/// assert_eq!(reader.shape(&Default::default())?, Shape::Stream);
/// # Ok::<(), polyq_ir::Error>(())
/// ```
pub struct Reader<'a> {
    pub(super) feed: Feed<'a>,
    pub(super) reading: Reading,
    origin: Origin,
}

impl<'a> Reader<'a> {
    /// Reads enough to tell the compression, the encoding and the format.
    ///
    /// # Errors
    ///
    /// `io`, or `invalid-document` for UTF-32 and for kinds of file that are not read, such as CSV.
    /// These name the file; the errors of other calls get that from [`Origin::attach`].
    pub fn new(mut input: Input<'a>, limits: &Limits) -> Result<Self> {
        let mut origin = Origin { name: input.name.take(), guessed: None, is_kdl_by_default: false };
        match Self::start(input, limits, &mut origin) {
            Ok((feed, reading)) => Ok(Self { feed, reading, origin }),
            Err(error) => Err(origin.attach(error)),
        }
    }

    fn start(input: Input<'a>, limits: &Limits, origin: &mut Origin) -> Result<(Feed<'a>, Reading)> {
        let Input { supply, options, .. } = input;
        let declared = match (options.format, origin.name()) {
            (None, Some(name)) => named_format(name)?,
            (given, _) => given,
        };
        let mut feed = Feed::open(supply, options.encoding, limits)?;
        let mut reading = Reading::new(declared.unwrap_or(Format::Json), &options, limits);
        // A list of objects is no log, and passing over it would hide its records.
        reading.skip_text =
            options.skip_text && reading.format.is_json() && !opens_list_of_objects(&mut feed)?;
        match declared {
            _ if reading.skip_text && reading.format == Format::Json => reading.format = Format::JsonLines,
            None => {
                reading.format = sniff(&mut feed)?;
                origin.guessed = Some(reading.format);
                origin.is_kdl_by_default =
                    reading.format == Format::Kdl && !has_signs_of_kdl(feed.buffer.bytes());
            }
            // Whatever the file is called, a list that spans lines is not a line of JSON Lines.
            Some(Format::JsonLines)
                if options.format.is_none()
                    && !reading.skip_text
                    && opens_long_list(&mut feed, &reading)? =>
            {
                reading.format = Format::Json;
            }
            Some(_) => {}
        }
        Ok((feed, reading))
    }

    /// The format that was given, or else that its name or its content shows.
    pub fn format(&self) -> Format {
        self.reading.format
    }

    /// What its errors should say about it.
    pub fn origin(&self) -> Origin {
        self.origin.clone()
    }

    /// Reads all the rest into one document: the records of a stream or a JSON list up to the first
    /// broken one, or with `keep_going` all that can be read. A byte that cannot be decoded breaks its record.
    ///
    /// # Errors
    ///
    /// `io`; or as [`Parsed::parse`] for KDL and TOML, which are read or fail as a whole.
    pub fn salvage(mut self, limits: &Limits, keep_going: bool) -> Result<(Parsed<'static>, Vec<Broken>)> {
        while !self.feed.has_ended() {
            self.feed.read()?;
        }
        let source = match String::from_utf8(self.feed.buffer.into_vec()) {
            Ok(text) => Source::new(text.into(), Position::START),
            Err(bad) => Source::with_stand_ins(bad.as_bytes(), Position::START, self.feed.encoding),
        };
        let mut parsed = Parsed::empty(source, self.reading.format);
        let broken = parsed.fill(&Reading { limits: *limits, keep_going, ..self.reading })?;
        Ok((parsed, broken))
    }

    /// Whether JSON is one list that goes on past its first line.
    ///
    /// # Errors
    ///
    /// `io`.
    pub fn is_long_list(&mut self, limits: &Limits) -> Result<bool> {
        Ok(self.may_be_list()?
            && opens_long_list(&mut self.feed, &self.reading)?
            && self.shape(limits)? == Shape::List)
    }

    /// Whether JSON starts with a list that may be the whole document. If not, its records are
    /// those of a [`Shape::Stream`], and there is no need to wait for a second one to know that.
    ///
    /// # Errors
    ///
    /// `io`.
    pub fn may_be_list(&mut self) -> Result<bool> {
        let may_be_single = self.format().is_json() && !self.is_always_stream();
        Ok(may_be_single && self.token_from(0)?.is_some_and(|(_, first)| first == b'['))
    }

    /// Whether JSON starts with a value that is still unfinished after a megabyte. It reads no further.
    ///
    /// # Errors
    ///
    /// `io`.
    pub fn starts_with_long_value(&mut self, limits: &Limits) -> Result<bool> {
        let reading = Reading { limits: *limits, ..self.reading };
        if !reading.format.is_json() || reading.skip_text {
            return Ok(false);
        }
        let Some((start, _)) = self.token_from(0)? else { return Ok(false) };
        loop {
            let bytes = &self.feed.buffer.bytes()[start..];
            let first = lenient_text(&bytes[..bytes.len().min(LOOKAHEAD)], false);
            match json::skim(&first, 0, false, &reading) {
                Skimmed::Unfinished if bytes.len() >= LOOKAHEAD => return Ok(true),
                Skimmed::Unfinished if !self.feed.has_ended() => self.feed.read_on(reading.format)?,
                _ => return Ok(false),
            }
        }
    }

    /// Reads as much as it takes to tell the shape, which is never [`Shape::Pages`]. A JSON list that is
    /// longer than a megabyte is taken for the whole document.
    ///
    /// # Errors
    ///
    /// `io`. Faults in the text are left for whoever reads it.
    pub fn shape(&mut self, limits: &Limits) -> Result<Shape> {
        match self.format() {
            _ if self.is_always_stream() => Ok(Shape::Stream),
            format if format.is_json() => self.shape_of_json(limits),
            format if format.is_yaml() => self.shape_of_yaml(limits),
            _ => Ok(Shape::Single),
        }
    }

    fn is_always_stream(&self) -> bool {
        self.format() == Format::JsonLines || self.reading.skip_text
    }

    fn shape_of_json(&mut self, limits: &Limits) -> Result<Shape> {
        let Some((start, first)) = self.token_from(0)? else { return Ok(Shape::Stream) };
        let next = match self.skim(start, limits)? {
            Skimmed::Ends(end) => self.token_from(end)?.map(|(_, next)| next),
            _ if first == b'[' => return Ok(Shape::List),
            _ => return Ok(Shape::Stream),
        };
        Ok(match (first, next) {
            (b'[', next) if !next.is_some_and(starts_value) => Shape::List,
            (_, None) => Shape::Single,
            _ => Shape::Stream,
        })
    }

    fn shape_of_yaml(&mut self, limits: &Limits) -> Result<Shape> {
        let (mut start, mut shape) = (0, None);
        loop {
            let (bytes, has_ended) = (self.feed.buffer.bytes(), self.feed.has_ended());
            if has_ended && start == bytes.len() {
                return Ok(shape.unwrap_or(Shape::Stream));
            }
            let Some(end) = yaml::document_end(bytes, start).or(has_ended.then_some(bytes.len())) else {
                self.feed.read_on(self.reading.format)?;
                continue;
            };
            match yaml::is_list(&lenient_text(&bytes[start..end], true), limits) {
                Some(_) if shape.is_some() => return Ok(Shape::Stream),
                Some(is_list) => shape = Some(if is_list { Shape::List } else { Shape::Single }),
                None => {}
            }
            start = end;
        }
    }

    /// The first byte of JSON from `start` on that is no white space or comment, with its offset.
    fn token_from(&mut self, start: usize) -> Result<Option<(usize, u8)>> {
        loop {
            let rest = &self.feed.buffer.bytes()[start..];
            let found = match rest.iter().position(|byte| !b" \t\r\n".contains(byte)) {
                Some(at) if matches!(rest[at], b'/' | ..b' ' | 0x80..) => {
                    json::next_token(&lenient_text(rest, self.feed.has_ended()), at, &self.reading)
                }
                found => found,
            };
            if found.is_some() || self.feed.has_ended() {
                return Ok(found.map(|at| (start + at, rest[at])));
            }
            self.feed.read_on(self.reading.format)?;
        }
    }

    /// Reads to the end of the value at `start`, unless it is a list that can be read as it comes.
    fn skim(&mut self, start: usize, limits: &Limits) -> Result<Skimmed> {
        let reading = Reading { limits: *limits, ..self.reading };
        loop {
            let (bytes, has_ended) = (&self.feed.buffer.bytes()[start..], self.feed.has_ended());
            match json::skim(&lenient_text(bytes, has_ended), 0, has_ended, &reading) {
                Skimmed::Ends(end) => return Ok(Skimmed::Ends(start + end)),
                Skimmed::Unfinished if !bytes.starts_with(b"[") => self.feed.read_on(reading.format)?,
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
            .field("format", &self.format())
            .field("origin", &self.origin)
            .finish_non_exhaustive()
    }
}
