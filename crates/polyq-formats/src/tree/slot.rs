//! One value of a tree, and what is known about it.

use std::ops::Range;

/// A range of slots or bytes. Half the width of a `Range<usize>`, to keep a slot at 32 bytes.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Extent {
    start: u32,
    end: u32,
}

impl Extent {
    const EMPTY: Self = Self { start: 0, end: 0 };

    #[inline]
    pub(crate) fn len(self) -> usize {
        self.end.wrapping_sub(self.start) as usize
    }

    #[inline]
    pub(crate) fn range(self) -> Range<usize> {
        self.start as usize..self.end as usize
    }
}

/// An offset that does not fit is cut here, and refused by `Tree::check_size`.
impl From<Range<usize>> for Extent {
    #[inline]
    fn from(range: Range<usize>) -> Self {
        Self { start: range.start as u32, end: range.end as u32 }
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Kind {
    #[default]
    Null,
    False,
    True,
    /// Its content is spelt as JSON would, or is `inf`, `-inf` or `nan`.
    Number,
    String,
    List,
    Object,
}

impl Kind {
    #[inline]
    pub(crate) fn is_scalar(self) -> bool {
        !matches!(self, Self::List | Self::Object)
    }
}

impl From<bool> for Kind {
    fn from(value: bool) -> Self {
        if value { Self::True } else { Self::False }
    }
}

/// One value.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Slot {
    pub(crate) kind: Kind,
    /// The text of its key, if it is a member.
    pub(crate) key: Extent,
    /// A scalar's text, or the slots of a list or object.
    pub(crate) content: Extent,
    /// Where it is written.
    pub(crate) span: Extent,
    /// Whether its text is JSONC or JSON5 that strict JSON does not allow.
    pub(crate) is_relaxed: bool,
    /// The place of its [`Details`] in the tree, counted from 1; or 0 if it has none.
    pub(super) details: u32,
}

impl Slot {
    #[inline]
    pub(crate) fn new(kind: Kind, content: Extent, span: Range<usize>) -> Self {
        Self { kind, content, span: span.into(), ..Self::default() }
    }

    /// The same value as the member with this key.
    #[inline(always)]
    pub(crate) fn under(self, key: Extent) -> Self {
        Self { key, ..self }
    }

    #[inline]
    pub(crate) fn details_index(&self) -> Option<usize> {
        (self.details as usize).checked_sub(1)
    }
}

/// What few values have, and a slot has no room for.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Details {
    pub(crate) form: Form,
    /// The text of a KDL type annotation, or of a YAML tag.
    pub(crate) annotation: Option<Extent>,
    /// The slots of a KDL node's arguments, properties and children.
    pub(crate) arguments: Extent,
    pub(crate) properties: Extent,
    pub(crate) children: Extent,
    /// A KDL node's text with the comments before it and its terminator; or where a YAML value is
    /// written, which for an alias is at its anchor.
    pub(crate) written: Extent,
    /// Whether it has each [`Loss`].
    pub(crate) losses: [bool; 2],
}

impl Details {
    pub(super) const NONE: Self = Self {
        form: Form::Value,
        annotation: None,
        arguments: Extent::EMPTY,
        properties: Extent::EMPTY,
        children: Extent::EMPTY,
        written: Extent::EMPTY,
        losses: [false; 2],
    };

    pub(crate) fn has(&self, loss: Loss) -> bool {
        self.losses[loss as usize]
    }
}

/// What a slot is to KDL.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Form {
    #[default]
    Value,
    Node,
    Document,
}

/// Something that a value is written with and that JSON cannot show.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Loss {
    LeadingZeros,
    Tag,
}

impl Loss {
    pub(crate) const ALL: [Self; 2] = [Self::LeadingZeros, Self::Tag];
}

/// What a handle makes of its slot.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Aspect {
    pub(crate) part: Part,
    /// How many lists of one item `Handle::alone` has put around it.
    pub(crate) wraps: u32,
}

/// A KDL node that KQL found reads as an object of five parts. All else is a plain value.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Part {
    #[default]
    Value,
    Element,
    Name,
    Tag,
    Arguments,
    Properties,
    Children,
}
