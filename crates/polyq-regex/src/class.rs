//! Sets of characters.

use regex_syntax::hir::{Class, ClassUnicode, ClassUnicodeRange, HirKind};

pub(super) const DIGIT: &[(char, char)] = &[('0', '9')];
pub(super) const WORD: &[(char, char)] = &[('0', '9'), ('A', 'Z'), ('_', '_'), ('a', 'z')];
pub(super) const LINE_END: &[(char, char)] = &[('\n', '\n'), ('\r', '\r'), ('\u{2028}', '\u{2029}')];
pub(super) const SPACE: &[(char, char)] = &[
    ('\t', '\r'),
    (' ', ' '),
    ('\u{a0}', '\u{a0}'),
    ('\u{1680}', '\u{1680}'),
    ('\u{2000}', '\u{200a}'),
    ('\u{2028}', '\u{2029}'),
    ('\u{202f}', '\u{202f}'),
    ('\u{205f}', '\u{205f}'),
    ('\u{3000}', '\u{3000}'),
    ('\u{feff}', '\u{feff}'),
];

/// One code point, which may be a lone surrogate, or a set such as `\d`.
pub(super) enum Member {
    Char(u32),
    Class(ClassUnicode),
}

impl Member {
    pub(super) fn class(self) -> ClassUnicode {
        match self {
            Self::Char(code) => between(code, code),
            Self::Class(class) => class,
        }
    }
}

pub(super) fn of(ranges: &[(char, char)]) -> ClassUnicode {
    ClassUnicode::new(ranges.iter().map(|&(first, last)| ClassUnicodeRange::new(first, last)))
}

pub(super) fn negated_if(negate: bool, mut class: ClassUnicode) -> ClassUnicode {
    if negate {
        class.negate();
    }
    class
}

/// The characters among these code points. A lone surrogate is in no text, so it is left out.
pub(super) fn between(first: u32, last: u32) -> ClassUnicode {
    let first = char::from_u32(first).unwrap_or('\u{e000}');
    let last = char::from_u32(last).unwrap_or('\u{d7ff}');
    if first <= last { of(&[(first, last)]) } else { ClassUnicode::empty() }
}

/// The characters that `\p{name}` stands for.
pub(super) fn property(name: &str) -> Option<ClassUnicode> {
    match regex_syntax::parse(&format!("\\p{{{name}}}")).ok()?.into_kind() {
        HirKind::Class(Class::Unicode(class)) => Some(class),
        HirKind::Literal(bytes) => {
            let only = std::str::from_utf8(&bytes.0).ok()?.chars().next()?;
            Some(of(&[(only, only)]))
        }
        _ => None,
    }
}

/// A class in the form that is quickest to test.
#[derive(Debug)]
pub(super) struct CharSet {
    ascii: u128,
    beyond: Box<[ClassUnicodeRange]>,
}

impl CharSet {
    pub(super) fn new(class: &ClassUnicode) -> Self {
        let ascii = class.iter().flat_map(|range| u32::from(range.start())..=u32::from(range.end()).min(127));
        Self {
            ascii: ascii.fold(0, |bits, code| bits | 1 << code),
            beyond: class.iter().filter(|range| !range.end().is_ascii()).copied().collect(),
        }
    }

    #[inline]
    pub(super) fn contains(&self, c: char) -> bool {
        if c.is_ascii() {
            return self.ascii >> u32::from(c) & 1 == 1;
        }
        let candidate = self.beyond.partition_point(|range| range.end() < c);
        self.beyond.get(candidate).is_some_and(|range| range.start() <= c)
    }
}
