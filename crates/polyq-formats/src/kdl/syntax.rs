//! KDL's characters, and the pieces that the grammar hands to a builder.

use std::borrow::Cow;
use std::ops::Range;

use crate::tree::Kind;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Version {
    One,
    Two,
}

impl Version {
    pub(super) fn is_newline(self, character: char) -> bool {
        matches!(character, '\n' | '\r' | '\u{c}' | '\u{85}' | '\u{2028}' | '\u{2029}')
            || character == '\u{b}' && self == Self::Two
    }

    pub(super) fn is_space(self, character: char) -> bool {
        character.is_whitespace() && !Self::Two.is_newline(character)
            || character == '\u{feff}' && self == Self::One
    }

    /// The length of the line break that `text` starts with, if it does.
    #[inline]
    pub(super) fn newline(self, text: &str) -> Option<usize> {
        match text.as_bytes() {
            [b'\n', ..] => Some(1),
            [b'\r', b'\n', ..] => Some(2),
            [b' '..0x80, ..] => None,
            _ => text.chars().next().filter(|&first| self.is_newline(first)).map(char::len_utf8),
        }
    }

    /// Whether a character may only be written as an escape.
    pub(super) fn forbids(self, character: char) -> bool {
        let is_control = matches!(character, '\0'..='\u{8}' | '\u{e}'..='\u{1f}');
        let is_direction_mark =
            matches!(character, '\u{200e}' | '\u{200f}' | '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}');
        self == Self::Two && (is_control || is_direction_mark || character == '\u{feff}')
    }

    /// Whether a bare name, a number or a keyword may hold this character.
    #[inline]
    pub(super) fn is_in_word(self, character: char) -> bool {
        match character {
            'a'..='z' | 'A'..='Z' | '0'..='9' | '-' | '_' | '.' => true,
            ..=' ' | '\\' | '/' | '(' | ')' | '{' | '}' | '[' | ']' | ';' | '=' | '"' => false,
            '#' => self == Self::One,
            '<' | '>' | ',' => self == Self::Two,
            _ => !self.is_space(character) && !self.is_newline(character) && !self.forbids(character),
        }
    }
}

/// A name or a value.
pub(super) struct Scalar<'t> {
    pub(super) kind: Kind,
    /// A string's text, or a number in JSON's spelling.
    pub(super) content: Cow<'t, str>,
    pub(super) span: Range<usize>,
}

/// A type annotation.
pub(super) struct Annotation<'t> {
    pub(super) name: Scalar<'t>,
    /// Includes the parentheses.
    pub(super) span: Range<usize>,
}

/// A node's name or a value, with any annotation before it.
pub(super) struct Annotated<'t> {
    pub(super) annotation: Option<Annotation<'t>>,
    pub(super) scalar: Scalar<'t>,
}

impl Annotated<'_> {
    pub(super) fn start(&self) -> usize {
        self.annotation.as_ref().map_or(self.scalar.span.start, |annotation| annotation.span.start)
    }
}

/// The `name=` of a property.
pub(super) struct Key<'t> {
    pub(super) name: Scalar<'t>,
    /// The offset of the `=`.
    pub(super) equals: usize,
}

/// Is told of all that a document holds, in order, except what `/-` hides.
pub(super) trait Builder {
    fn start_node(&mut self, name: &Annotated<'_>);

    fn entry(&mut self, key: Option<&Key<'_>>, value: &Annotated<'_>);

    fn open_block(&mut self, brace: usize);

    fn close_block(&mut self, brace: usize);

    /// `terminator` is the `;`, line break or `//` comment, and is empty before a `}` or at the end.
    fn end_node(&mut self, terminator: Range<usize>);
}
