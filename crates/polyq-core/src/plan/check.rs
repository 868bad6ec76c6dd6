use std::collections::HashSet;
use std::sync::Arc;

use memchr::memmem::Finder;
use polyq_ir::{Data, Glob, NumberBuf};

use super::Ordering;
use crate::View;
use crate::numbers::total_order;

/// A comparison with a constant.
#[derive(Debug)]
pub(crate) enum Check {
    Equals(Data),
    In(Box<Set>),
    Order(Data, Ordering),
    Like(Box<Pattern>),
}

/// Constants, arranged so that looking for a scalar does not depend on how many there are.
#[derive(Debug, Default)]
pub(crate) struct Set {
    strings: HashSet<Arc<str>>,
    /// In order.
    numbers: Vec<NumberBuf>,
    /// Whether it has `false`, `true` and null.
    keywords: [bool; 3],
    /// The lists and objects.
    pub(crate) containers: Vec<Data>,
}

impl Set {
    pub(super) fn new<'d>(constants: impl IntoIterator<Item = &'d Data>) -> Self {
        let mut set = Self::default();
        for constant in constants {
            match constant {
                Data::Bool(value) => set.keywords[usize::from(*value)] = true,
                Data::Null => set.keywords[2] = true,
                Data::Number(number) if number.get().as_f64().is_nan() => {}
                Data::Number(number) => set.numbers.push(number.get().decoded().into()),
                Data::String(text) => drop(set.strings.insert(text.clone())),
                Data::List(_) | Data::Object(_) => set.containers.push(constant.clone()),
            }
        }
        set.numbers.sort_unstable_by(|left, right| total_order(left.get(), right.get()));
        set
    }

    /// Whether it has this scalar.
    #[inline]
    pub(crate) fn has(&self, scalar: View<'_>) -> bool {
        match scalar {
            View::Bool(value) => self.keywords[usize::from(value)],
            View::Null => self.keywords[2],
            View::Number(number) => {
                let number = number.decoded();
                self.numbers.binary_search_by(|known| total_order(known.get(), number)).is_ok()
            }
            View::String(text) => self.strings.contains(text),
            View::List | View::Object => false,
        }
    }

    /// Its strings, which a date or a link can equal without being spelt the same.
    pub(crate) fn strings(&self) -> impl Iterator<Item = Data> {
        self.strings.iter().cloned().map(Data::String)
    }
}

/// A glob, ready to match in one pass.
#[derive(Debug)]
pub(crate) struct Pattern {
    prefix: Box<str>,
    middle: Vec<Finder<'static>>,
    /// `None` if there is no wildcard.
    suffix: Option<Box<str>>,
}

impl Pattern {
    pub(super) fn new(glob: &Glob) -> Self {
        let mut pieces = glob.pieces().iter().map(String::as_str);
        let (prefix, suffix) = (pieces.next().unwrap_or_default().into(), pieces.next_back().map(Into::into));
        Self { prefix, middle: pieces.map(|piece| Finder::new(piece).into_owned()).collect(), suffix }
    }

    /// Taking each piece at its first occurrence leaves the most room for the rest, so no other
    /// split needs trying.
    #[inline]
    pub(crate) fn matches(&self, text: &str) -> bool {
        let Some(rest) = text.strip_prefix(&*self.prefix) else { return false };
        let Some(suffix) = &self.suffix else { return rest.is_empty() };
        let Some(rest) = rest.strip_suffix(&**suffix) else { return false };
        let after = |rest: &'_ [u8], piece: &Finder<'_>| piece.find(rest).map(|at| at + piece.needle().len());
        self.middle
            .iter()
            .try_fold(rest.as_bytes(), |rest, piece| Some(&rest[after(rest, piece)?..]))
            .is_some()
    }
}
