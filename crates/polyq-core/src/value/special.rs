use std::sync::Arc;

use polyq_ir::Data;
use polyq_ir::text::link_target;

use super::{Repr, Value};
use crate::Node;
use crate::time::{Duration, Moment};

/// A value of a type that JSON lacks, such as a date or a link, with the JSON that it prints as.
pub(crate) struct Special {
    pub(crate) meaning: Meaning,
    pub(crate) form: Data,
}

#[derive(Clone)]
pub(crate) enum Meaning {
    Moment(Moment),
    Duration(Duration),
    Link(Link),
    /// A note, whose members are its front matter.
    Note(NoteRef),
    /// A note, whose members are the properties of its file.
    File(NoteRef),
    /// As `File`, with the properties of [`Function::File`](polyq_ir::Function::File).
    VaultFile(NoteRef),
    /// A string that equals the same tag in another case, with or without its `#`.
    Tag,
    /// A regex, which prints as `/pattern/flags`.
    Regex,
    /// A string of the type with this name. It is not read as a link, whatever it spells.
    Text(&'static str),
    /// A number that was written out as a string, and still orders as that number.
    Decimal,
}

#[derive(Clone)]
pub(crate) struct Link {
    /// The link as the host reads it.
    pub(crate) text: Arc<str>,
    /// The note that it is written in.
    pub(crate) origin: Option<NoteRef>,
    /// The note that it was made from. Its text may be ambiguous, as a path can hold `#` and `|`.
    pub(crate) note: Option<usize>,
}

/// A note, and how many links were followed to reach it.
#[derive(Clone, Copy, Debug)]
pub(crate) struct NoteRef {
    pub(crate) note: usize,
    pub(crate) hops: usize,
}

impl Meaning {
    pub(super) fn described(&self) -> &'static str {
        match self {
            Self::Moment(_) => "a date",
            Self::Duration(_) => "a duration",
            Self::Link(..) => "a link",
            Self::Note(_) | Self::File(_) | Self::VaultFile(_) => "a note",
            Self::Tag | Self::Text(_) | Self::Decimal => "a string",
            Self::Regex => "a regex",
        }
    }
}

impl<'a, N: Node<'a>> Value<'a, N> {
    pub(crate) fn special(meaning: Meaning, form: impl Into<Data>) -> Self {
        Self(Repr::Special(Arc::new(Special { meaning, form: form.into() })))
    }

    pub(crate) fn moment(moment: Moment) -> Self {
        let text = moment.to_string();
        Self::special(Meaning::Moment(moment), text)
    }

    /// A link, from its text as the host reads it. One from the root prints without the `/`.
    pub(crate) fn link(text: Arc<str>, origin: Option<NoteRef>, note: Option<usize>) -> Self {
        let shown = text.strip_prefix("[[/").map_or_else(|| text.clone(), |rest| format!("[[{rest}").into());
        Self::special(Meaning::Link(Link { text, origin, note }), Data::String(shown))
    }

    pub(crate) fn duration(duration: Duration) -> Self {
        Self::special(Meaning::Duration(duration), duration.milliseconds())
    }

    #[inline]
    pub(crate) fn meaning(&self) -> Option<&Meaning> {
        match &self.0 {
            Repr::Special(special) => Some(&special.meaning),
            _ => None,
        }
    }

    /// Whether it was computed as a date or a datetime, unlike a string that only spells one.
    pub fn is_date(&self) -> bool {
        matches!(self.meaning(), Some(Meaning::Moment(_)))
    }

    /// Its length in milliseconds, if it is a duration. A month counts as 30 days, a year as 365.
    pub fn duration_millis(&self) -> Option<f64> {
        match self.meaning()? {
            Meaning::Duration(duration) => Some(duration.milliseconds().as_f64()),
            _ => None,
        }
    }

    /// The number that it spells, if it is a [`Meaning::Decimal`].
    pub(crate) fn decimal(&self) -> Option<f64> {
        self.as_str().filter(|_| matches!(self.meaning(), Some(Meaning::Decimal)))?.parse().ok()
    }

    /// Whether it was computed as a link or a note, unlike a string that only spells a link.
    pub(crate) fn is_link(&self) -> bool {
        matches!(self.meaning(), Some(Meaning::Link(_))) || self.as_note().is_some()
    }

    /// Whether it is a string that is wholly `[[a wikilink]]`.
    pub(crate) fn spells_wikilink(&self) -> bool {
        self.as_str().and_then(link_target).is_some()
    }

    pub(crate) fn is_tag(&self) -> bool {
        matches!(self.meaning(), Some(Meaning::Tag))
    }

    /// Its text as tags are compared: in lower case and without a `#`.
    pub(crate) fn folded_tag(&self) -> Option<String> {
        self.as_str().map(|tag| tag.strip_prefix('#').unwrap_or(tag).to_lowercase())
    }

    /// The value and, if it is a list, its items and theirs, depth first. It does not recurse.
    pub(crate) fn nested_items(&self) -> impl Iterator<Item = Self> + use<'a, N> {
        let (mut first, mut open) = (Some(self.clone()), Vec::new());
        std::iter::from_fn(move || {
            let mut next = first.take();
            loop {
                if let Some(value) = next {
                    open.extend(value.is_list().then(|| value.items()));
                    return Some(value);
                }
                next = open.last_mut()?.next();
                if next.is_none() {
                    open.pop();
                }
            }
        })
    }

    /// Whether it is a string that is wholly `[a Markdown](link)`, which front matter may hold.
    pub(crate) fn spells_markdown_link(&self) -> bool {
        self.as_str().is_some_and(|text| text.starts_with('[') && text.ends_with(')') && text.contains("]("))
    }

    /// Whether one of the two is null, or is an empty string where a date belongs.
    pub(crate) fn is_missing_beside(&self, other: &Self) -> bool {
        let lacks =
            |value: &Self, other: &Self| value.is_null() || (other.is_date() && value.as_str() == Some(""));
        lacks(self, other) || lacks(other, self)
    }

    /// The note, if it is one or the file of one.
    pub(crate) fn as_note(&self) -> Option<NoteRef> {
        match self.meaning()? {
            Meaning::Note(origin) | Meaning::File(origin) | Meaning::VaultFile(origin) => Some(*origin),
            _ => None,
        }
    }

    /// The note that it was read from, if that is known.
    pub(crate) fn origin(&self) -> Option<NoteRef> {
        match (&self.0, self.meaning()) {
            (Repr::Field(_, origin), _) => Some(*origin),
            (_, Some(Meaning::Link(link))) => link.origin,
            _ => None,
        }
    }
}
