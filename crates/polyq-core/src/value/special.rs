use std::sync::Arc;

use polyq_ir::Data;

use super::{Repr, Value};
use crate::Node;
use crate::time::{Duration, Moment};

/// A value that is more than the JSON it prints as.
pub(crate) struct Special {
    pub(crate) meaning: Meaning,
    pub(crate) form: Data,
}

pub(crate) enum Meaning {
    Moment(Moment),
    Duration(Duration),
    /// A link as the host reads it, and the note that it is written in.
    Link(Arc<str>, Option<Origin>),
    /// A note, whose members are its front matter.
    Note(Origin),
    /// A note, whose members are the properties of its file.
    File(Origin),
}

/// A note, and how many links were followed to reach it.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Origin {
    pub(crate) note: usize,
    pub(crate) hops: usize,
}

impl Meaning {
    pub(super) fn described(&self) -> &'static str {
        match self {
            Self::Moment(_) => "a date",
            Self::Duration(_) => "a duration",
            Self::Link(..) => "a link",
            Self::Note(_) | Self::File(_) => "a note",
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
        self.is_moment()
    }

    /// Its length in milliseconds, if it is a duration. A month counts as 30 days, a year as 365.
    pub fn duration_millis(&self) -> Option<f64> {
        match self.meaning()? {
            Meaning::Duration(duration) => Some(duration.milliseconds().as_f64()),
            _ => None,
        }
    }

    pub(crate) fn is_moment(&self) -> bool {
        matches!(self.meaning(), Some(Meaning::Moment(_)))
    }

    /// Whether it was computed as a link or a note, unlike a string that only spells a link.
    pub(crate) fn is_link(&self) -> bool {
        matches!(self.meaning(), Some(Meaning::Link(..) | Meaning::Note(_) | Meaning::File(_)))
    }

    /// Whether it is a string that is wholly `[a Markdown](link)`, which front matter may hold.
    pub(crate) fn spells_markdown_link(&self) -> bool {
        self.as_str().is_some_and(|text| text.starts_with('[') && text.ends_with(')') && text.contains("]("))
    }

    /// Whether one of the two is null, or is an empty string where a date belongs.
    pub(crate) fn is_missing_beside(&self, other: &Self) -> bool {
        let lacks =
            |value: &Self, other: &Self| value.is_null() || (other.is_moment() && value.as_str() == Some(""));
        lacks(self, other) || lacks(other, self)
    }

    /// The note, if it is one or the file of one.
    pub(crate) fn as_note(&self) -> Option<Origin> {
        match self.meaning()? {
            Meaning::Note(origin) | Meaning::File(origin) => Some(*origin),
            _ => None,
        }
    }

    /// The note that it was read from, if that is known.
    pub(crate) fn origin(&self) -> Option<Origin> {
        match (&self.0, self.meaning()) {
            (Repr::Field(_, origin), _) => Some(*origin),
            (_, Some(Meaning::Link(_, origin))) => *origin,
            _ => None,
        }
    }
}
