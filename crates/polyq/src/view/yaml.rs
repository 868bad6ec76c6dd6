//! Taking typed values out of a saved query's YAML, with errors that point at them.

use polyq_core::{Node, View};
use polyq_formats::Handle;
use polyq_ir::{Code, Error, Result, Span};

use super::description::Snippet;

/// A value in the YAML, and the key that messages call it by.
#[derive(Clone, Copy)]
pub(super) struct Setting<'a> {
    pub(super) key: &'a str,
    value: Handle<'a>,
}

impl<'a> Setting<'a> {
    /// The whole document.
    pub(super) fn root(value: Handle<'a>) -> Self {
        Self { key: "query", value }
    }

    pub(super) fn view(self) -> View<'a> {
        self.value.view()
    }

    pub(super) fn span(self) -> Span {
        self.value.span()
    }

    pub(super) fn key_span(self) -> Span {
        self.value.key_span().unwrap_or(self.span())
    }

    /// The member `key`, unless it is missing or left empty.
    pub(super) fn get(self, key: &'a str) -> Option<Self> {
        let member = Self { key, value: self.value.get(key)? };
        (!member.is_empty()).then_some(member)
    }

    pub(super) fn is_empty(self) -> bool {
        matches!(self.view(), View::Null | View::String("")) && !self.has_tag()
    }

    pub(super) fn members(self) -> Result<Vec<Self>> {
        if self.view() != View::Object {
            return Err(self.expected("lines of `key: value`"));
        }
        Ok(self.value.members().map(|(key, value)| Self { key, value }).collect())
    }

    /// The items of a list. Any other value is a list of one.
    pub(super) fn items(self) -> impl Iterator<Item = Self> {
        self.value.records().map(move |value| Self { value, ..self })
    }

    /// A scalar, as text.
    pub(super) fn text(self) -> Result<String> {
        match self.view() {
            View::String(text) => Ok(text.to_owned()),
            View::Number(number) => Ok(number.to_string()),
            View::Bool(value) => Ok(value.to_string()),
            _ => Err(self.expected("a name")),
        }
    }

    pub(super) fn expression(self) -> Result<Snippet> {
        if self.has_tag() {
            return Err(Error::new(Code::Syntax, "YAML reads a leading `!` as a tag, not as a negation")
                .with_label(self.span(), "the `!` before this is lost")
                .with_help("put the expression in quotes"));
        }
        let text = self.text().map_err(|_| {
            self.expected("an expression").with_help("quote one that starts with `[` or `{`, or holds `: `")
        })?;
        Ok(Snippet { text, span: self.span() })
    }

    pub(super) fn count(self) -> Result<usize> {
        self.text()
            .ok()
            .and_then(|text| text.parse().ok())
            .ok_or_else(|| self.expected("a whole number, 0 or more"))
    }

    pub(super) fn flag(self) -> Result<bool> {
        if let View::Bool(flag) = self.view() { Ok(flag) } else { Err(self.expected("`true` or `false`")) }
    }

    pub(super) fn expected(self, what: &str) -> Error {
        Error::new(Code::InvalidValue, format!("`{}` needs {what}", self.key))
            .with_label(self.span(), format!("expected {what}"))
    }

    /// Whether it has a YAML tag, which is what an unquoted `!done` turns into.
    fn has_tag(self) -> bool {
        // A tag is the only thing that printing a string or null can lose.
        matches!(self.view(), View::Null | View::String(_)) && !self.value.printing_warnings().is_empty()
    }
}
