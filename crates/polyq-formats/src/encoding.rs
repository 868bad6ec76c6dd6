//! From bytes to text.

use std::borrow::Cow;
use std::fmt;
use std::str::FromStr;

use encoding_rs::{DecoderResult, UTF_8, UTF_16BE, UTF_16LE};
use polyq_ir::text::shortened;
use polyq_ir::{Code, Error, Result};

/// What a [`Decoder`] writes for input that it cannot decode. No UTF-8 holds this byte.
const UNDECODABLE: u8 = 0xFF;
/// A control character of one byte, which JSON allows nowhere.
pub(crate) const STAND_IN: char = '\u{1a}';

/// A character encoding, named by any label of the WHATWG Encoding Standard.
///
/// ```
/// let encoding = "latin1".parse()?;
/// assert_eq!(polyq_formats::decode(b"caf\xE9", Some(encoding))?, "café");
/// # Ok::<(), polyq_ir::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Encoding(&'static encoding_rs::Encoding);

impl Encoding {
    pub(crate) const UTF_8: Self = Self(UTF_8);

    /// Whether [`Self::detect`] needs no more of a text than `bytes`.
    pub(crate) fn can_detect(bytes: &[u8]) -> bool {
        matches!(bytes, [1..0x80, 1..=0xFF, ..] | [_, _, _, _, ..])
    }

    /// The encoding of a text that starts with `bytes`, and the length of its byte-order mark.
    pub(crate) fn detect(bytes: &[u8], declared: Option<Self>) -> Result<(Self, usize)> {
        if let [0xFF, 0xFE, 0, 0, ..]
        | [0, 0, 0xFE, 0xFF, ..]
        | [1..0x80, 0, 0, 0, ..]
        | [0, 0, 0, 1..0x80, ..] = bytes
        {
            return Err(Error::new(Code::InvalidDocument, "the text is UTF-32, which is not supported")
                .with_help("save it as UTF-8"));
        }
        if let Some((encoding, mark)) = encoding_rs::Encoding::for_bom(bytes) {
            return Ok((Self(encoding), mark));
        }
        // No format allows a NUL, so one beside an ASCII character is half of a UTF-16 unit.
        let apparent = match bytes {
            [1..0x80, 0, ..] => UTF_16LE,
            [0, 1..0x80, ..] => UTF_16BE,
            _ => UTF_8,
        };
        Ok((declared.unwrap_or(Self(apparent)), 0))
    }

    /// The error for the byte at `offset` of the decoded text.
    pub(crate) fn malformed(self, offset: usize) -> Error {
        Error::new(Code::InvalidDocument, format!("the text is not valid {self}"))
            .with_label(offset..offset + 1, "this cannot be decoded")
            .with_help("name its encoding, as in `--encoding windows-1252`, or save it as UTF-8")
    }
}

impl fmt::Display for Encoding {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.0.name())
    }
}

impl FromStr for Encoding {
    type Err = Error;

    fn from_str(label: &str) -> Result<Self> {
        let known = |label: &str| encoding_rs::Encoding::for_label_no_replacement(label.as_bytes());
        // People also write `latin-1` and `utf16`, which the standard spells otherwise.
        let squeezed = label.to_ascii_lowercase().replace(['-', '_'], "");
        let found = known(label).or(known(&squeezed)).or(known(&squeezed.replace("utf", "utf-")));
        found.map(Self).ok_or_else(|| {
            Error::new(Code::InvalidValue, format!("unknown encoding `{}`", shortened(label)))
                .with_help("choose a label such as utf-8, utf-16le, windows-1252, latin1, shift_jis or gbk")
        })
    }
}

/// The text that `bytes` hold, without a byte-order mark.
///
/// A byte-order mark decides the encoding; then `encoding`; then UTF-16 is known by its NULs.
/// Anything else is UTF-8, and is borrowed.
///
/// ```
/// assert_eq!(polyq_formats::decode(b"\xFF\xFE[\0]\0", None)?, "[]");
/// # Ok::<(), polyq_ir::Error>(())
/// ```
///
/// # Errors
///
/// `invalid-document`, at the first byte that is not of that encoding.
pub fn decode(bytes: &[u8], encoding: Option<Encoding>) -> Result<Cow<'_, str>> {
    let (encoding, mark) = Encoding::detect(bytes, encoding)?;
    let bytes = &bytes[mark..];
    if encoding == Encoding::UTF_8 {
        return simdutf8::basic::from_utf8(bytes).map(Cow::Borrowed).map_err(|_| refusal(bytes, encoding));
    }
    let mut decoded = Vec::new();
    Decoder::new(encoding).push(bytes, true, &mut decoded);
    into_text(decoded, encoding).map(Cow::Owned)
}

/// The text of bytes that are UTF-8, or that a [`Decoder`] made of `encoding`.
fn into_text(decoded: Vec<u8>, encoding: Encoding) -> Result<String> {
    String::from_utf8(decoded).map_err(|error| refusal(error.as_bytes(), encoding))
}

fn refusal(decoded: &[u8], encoding: Encoding) -> Error {
    let offset = decoded.utf8_chunks().next().map_or(0, |chunk| chunk.valid().len());
    encoding.malformed(offset).with_source(&with_stand_ins(&decoded[..decoded.len().min(offset + 100)]))
}

/// `bytes` as text, with [`STAND_IN`] for each byte that is no UTF-8. Unless they are the last, a
/// character that is cut short is left out.
pub(crate) fn lenient_text(bytes: &[u8], is_last: bool) -> Cow<'_, str> {
    let bytes = whole_characters(bytes, is_last);
    simdutf8::basic::from_utf8(bytes).map_or_else(|_| with_stand_ins(bytes).into(), Cow::Borrowed)
}

/// `bytes` without a character that is cut short at their end, unless they are the last.
pub(crate) fn whole_characters(bytes: &[u8], is_last: bool) -> &[u8] {
    let is_unfinished = |tail: &[u8]| {
        str::from_utf8(tail).is_err_and(|error| error.valid_up_to() == 0 && error.error_len().is_none())
    };
    let cut =
        (bytes.len().saturating_sub(3)..bytes.len()).find(|&at| !is_last && is_unfinished(&bytes[at..]));
    &bytes[..cut.unwrap_or(bytes.len())]
}

pub(crate) fn with_stand_ins(bytes: &[u8]) -> String {
    let mut text = String::with_capacity(bytes.len());
    for chunk in bytes.utf8_chunks() {
        text.push_str(chunk.valid());
        text.extend(chunk.invalid().iter().map(|_| STAND_IN));
    }
    text
}

/// Turns an encoding into UTF-8, piece by piece. What is malformed stays malformed, so that it
/// is reported where and as bad UTF-8 is.
pub(crate) struct Decoder(encoding_rs::Decoder);

impl Decoder {
    pub(crate) fn new(encoding: Encoding) -> Self {
        Self(encoding.0.new_decoder_without_bom_handling())
    }

    pub(crate) fn push(&mut self, mut bytes: &[u8], is_last: bool, decoded: &mut Vec<u8>) {
        let mut buffer = [0; 4096];
        loop {
            let (result, read, written) =
                self.0.decode_to_utf8_without_replacement(bytes, &mut buffer, is_last);
            decoded.extend_from_slice(&buffer[..written]);
            bytes = &bytes[read..];
            match result {
                DecoderResult::InputEmpty => return,
                DecoderResult::OutputFull => {}
                DecoderResult::Malformed(..) => decoded.push(UNDECODABLE),
            }
        }
    }
}
