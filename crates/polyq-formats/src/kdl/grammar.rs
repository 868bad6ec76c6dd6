//! The structure of a KDL document: nodes, entries, blocks, and the space between them.

use std::ops::Range;

use polyq_ir::{Error, Result};

use super::scalars::{Use, scalar};
use super::syntax::{Annotated, Annotation, Builder, Key, Version};
use crate::source::{invalid, too_deep};
use crate::tree::Kind;

pub(super) const NO_SPACE: &str = "KDL needs a space here";

/// Reads the nodes of `text` from `start` on, in which blocks may nest `nesting` deep.
pub(super) fn parse(
    text: &str,
    start: usize,
    version: Version,
    nesting: usize,
    builder: &mut impl Builder,
) -> Result<()> {
    let mut parser = Parser { text, at: start, version, nesting, depth: 0, is_hidden: false, builder };
    parser.nodes()?;
    match parser.peek() {
        None => Ok(()),
        Some(_) => Err(invalid("this `}` closes no KDL block", parser.here())),
    }
}

struct Parser<'t, 'b, B> {
    text: &'t str,
    at: usize,
    version: Version,
    nesting: usize,
    depth: usize,
    /// Whether a `/-` hides what is being read.
    is_hidden: bool,
    builder: &'b mut B,
}

impl<'t, B: Builder> Parser<'t, '_, B> {
    /// Reads nodes up to a `}` or the end of the text.
    fn nodes(&mut self) -> Result<()> {
        loop {
            self.skip_lines()?;
            if matches!(self.peek(), None | Some(b'}')) {
                return Ok(());
            }
            let was_hidden = self.is_hidden;
            if self.skip_slashdash()? {
                self.is_hidden = true;
                self.skip_lines()?;
            }
            self.node()?;
            self.is_hidden = was_hidden;
        }
    }

    fn node(&mut self) -> Result<()> {
        self.name()?;
        let (mut has_block, mut takes_entries) = (false, true);
        loop {
            let is_apart = self.skip_space()?;
            if let Some(terminator) = self.terminator()? {
                self.tell(|builder| builder.end_node(terminator));
                return Ok(());
            }
            let (was_hidden, hides) = (self.is_hidden, self.skip_slashdash()?);
            self.is_hidden |= hides;
            // To KDL 1, what is hidden is space, and may stand anywhere.
            let is_space = hides && self.version == Version::One;
            if self.peek() == Some(b'{') && (hides || !has_block) {
                self.block()?;
                has_block |= !hides;
                takes_entries &= is_space;
            } else if is_space || takes_entries && (is_apart || hides) {
                self.entry()?;
            } else {
                return Err(self.misplaced(takes_entries));
            }
            self.is_hidden = was_hidden;
        }
    }

    fn name(&mut self) -> Result<()> {
        let name = self.annotated(Use::Name, "the name of a node")?;
        self.tell(|builder| builder.start_node(&name));
        Ok(())
    }

    fn block(&mut self) -> Result<()> {
        let open = self.at;
        if self.depth >= self.nesting {
            return Err(too_deep(self.nesting, open));
        }
        self.tell(|builder| builder.open_block(open));
        (self.at, self.depth) = (open + 1, self.depth + 1);
        self.nodes()?;
        let close = self.at;
        if self.peek().is_none() {
            return Err(invalid("a KDL block is never closed", open..open + 1)
                .with_label(close..close, "the text ends here")
                .with_help("add the `}`; or the file is truncated"));
        }
        self.tell(|builder| builder.close_block(close));
        (self.at, self.depth) = (close + 1, self.depth - 1);
        Ok(())
    }

    fn entry(&mut self) -> Result<()> {
        let first = self.annotated(Use::KeyOrValue, "a value, a property or a block")?;
        let end = self.at;
        self.skip_inner_space()?;
        if self.peek() != Some(b'=') {
            self.at = end;
            self.tell(|builder| builder.entry(None, &first));
            return Ok(());
        }
        if first.annotation.is_some() || first.scalar.kind != Kind::String {
            return Err(invalid("the name of a KDL property must be a plain string", first.start()..end)
                .with_help("put it in quotes; a type annotation goes after the `=`"));
        }
        let key = Key { name: first.scalar, equals: self.at };
        self.at += 1;
        self.skip_inner_space()?;
        let value = self.annotated(Use::Value, "a value after `=`")?;
        self.tell(|builder| builder.entry(Some(&key), &value));
        Ok(())
    }

    #[inline]
    fn annotated(&mut self, used_as: Use, expected: &str) -> Result<Annotated<'t>> {
        let annotation = if self.peek() == Some(b'(') { Some(self.annotation()?) } else { None };
        let scalar =
            scalar(self.text, self.at, self.version, used_as)?.ok_or_else(|| self.expected(expected))?;
        self.at = scalar.span.end;
        Ok(Annotated { annotation, scalar })
    }

    fn annotation(&mut self) -> Result<Annotation<'t>> {
        let start = self.at;
        self.at += 1;
        self.skip_inner_space()?;
        let name = scalar(self.text, self.at, self.version, Use::Name)?
            .ok_or_else(|| self.expected("the name of a type"))?;
        self.at = name.span.end;
        self.skip_inner_space()?;
        if self.peek() != Some(b')') {
            return Err(self.expected("`)`"));
        }
        self.at += 1;
        let span = start..self.at;
        self.skip_inner_space()?;
        Ok(Annotation { name, span })
    }

    /// Moves over what ends a node, if that comes next.
    #[inline]
    fn terminator(&mut self) -> Result<Option<Range<usize>>> {
        let start = self.at;
        match self.peek() {
            Some(b';') => self.at += 1,
            Some(b'}') if self.version == Version::One => {
                return Err(invalid("in KDL 1, a node needs a `;` or a line break before `}`", self.here()));
            }
            None | Some(b'}') => {}
            _ if self.skip_line_end() => {}
            _ => return Ok(None),
        }
        Ok(Some(start..self.at))
    }

    /// Moves over a `/-` and the space after it, and says whether there was one.
    #[inline]
    fn skip_slashdash(&mut self) -> Result<bool> {
        if !self.rest().starts_with("/-") {
            return Ok(false);
        }
        self.at += 2;
        if self.version == Version::Two { self.skip_lines() } else { self.skip_space().map(drop) }?;
        Ok(true)
    }

    #[inline]
    fn skip_lines(&mut self) -> Result<()> {
        loop {
            self.skip_space()?;
            if !self.skip_line_end() {
                return Ok(());
            }
        }
    }

    /// Moves over a line break or a `//` comment, and says whether there was one.
    #[inline]
    fn skip_line_end(&mut self) -> bool {
        let is_comment = self.rest().starts_with("//");
        if is_comment {
            self.at += self.rest().find(|next| self.version.is_newline(next)).unwrap_or(self.rest().len());
        }
        let newline = self.version.newline(self.rest());
        self.at += newline.unwrap_or(0);
        is_comment || newline.is_some()
    }

    /// Moves over the space that only KDL 2 allows: around `=`, and in and after an annotation.
    #[inline]
    fn skip_inner_space(&mut self) -> Result<()> {
        if self.version == Version::Two { self.skip_space().map(drop) } else { Ok(()) }
    }

    /// Moves over the space within a node, and says whether there was any.
    #[inline]
    fn skip_space(&mut self) -> Result<bool> {
        let start = self.at;
        loop {
            match self.peek() {
                Some(b' ' | b'\t') => self.at += 1,
                Some(b'\\') => self.skip_continuation()?,
                Some(b'/' | 0x80..) if self.skip_blank()? => {}
                _ => return Ok(self.at > start),
            }
        }
    }

    /// Moves over one character of white space or one `/* */` comment, if that comes next.
    fn skip_blank(&mut self) -> Result<bool> {
        let rest = self.rest();
        let length = if rest.starts_with("/*") {
            comment_length(rest.as_bytes())
                .ok_or_else(|| invalid("a KDL comment is never closed", self.here()))?
        } else {
            rest.chars().next().filter(|&next| self.version.is_space(next)).map_or(0, char::len_utf8)
        };
        self.at += length;
        Ok(length > 0)
    }

    fn skip_continuation(&mut self) -> Result<()> {
        let backslash = self.here();
        self.at += 1;
        while self.skip_blank()? {}
        if self.skip_line_end() || self.peek().is_none() && self.version == Version::Two {
            Ok(())
        } else {
            Err(invalid("in KDL, `\\` must end its line", backslash))
        }
    }

    #[cold]
    fn misplaced(&self, takes_entries: bool) -> Error {
        match self.rest().chars().next() {
            _ if !takes_entries => self.expected("the end of the node after its block"),
            Some('/') => invalid("in KDL, text with a `/` in it needs quotes", self.here()),
            Some(next) if next == '"' || self.version.is_in_word(next) => {
                invalid(NO_SPACE, self.at..self.at).with_help("or a quote is missing or spare")
            }
            _ => self
                .expected("a space or the end of the node")
                .with_help("put text that holds this in quotes"),
        }
    }

    #[cold]
    fn expected(&self, what: &str) -> Error {
        let error = invalid(format!("invalid KDL: expected {what}"), self.here());
        match self.peek() {
            None => invalid("the KDL ends in the middle of a node", self.here()),
            Some(b'{') => error.with_help("a node has one block, which starts on its line"),
            Some(b'/') => error.with_help("text with a `/` in it needs quotes"),
            _ => error,
        }
    }

    #[inline]
    fn tell(&mut self, event: impl FnOnce(&mut B)) {
        if !self.is_hidden {
            event(self.builder);
        }
    }

    #[inline]
    fn peek(&self) -> Option<u8> {
        self.text.as_bytes().get(self.at).copied()
    }

    #[inline]
    fn rest(&self) -> &'t str {
        &self.text[self.at..]
    }

    fn here(&self) -> Range<usize> {
        self.at..self.text.ceil_char_boundary(self.at + 1)
    }
}

/// The length of the `/* */` comment that `bytes` start with, in which others may nest.
fn comment_length(bytes: &[u8]) -> Option<usize> {
    let (mut depth, mut at) = (1_usize, 2);
    while depth > 0 {
        match bytes.get(at..at + 2)? {
            b"/*" => (depth, at) = (depth + 1, at + 2),
            b"*/" => (depth, at) = (depth - 1, at + 2),
            _ => at += 1,
        }
    }
    Some(at)
}
