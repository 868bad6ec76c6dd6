use polyq_ir::Data;
use polyq_translate::Reason;

use crate::numbers::{Large, is_below, plain};

/// The most values that are written out one by one. More travel as one JSON list.
pub(super) const LISTED: usize = 16;

/// A set of values by type, for an engine that compares each type in its own way.
#[derive(Default)]
pub(super) struct Scalars<'a> {
    pub(super) null: bool,
    pub(super) booleans: Vec<bool>,
    pub(super) numbers: Vec<Data>,
    pub(super) large: Vec<Large>,
    pub(super) strings: Vec<&'a str>,
}

impl<'a> Scalars<'a> {
    /// Numbers count as large from the magnitude `large_from` on.
    pub(super) fn new(values: &'a [Data], large_from: f64) -> Result<Self, Reason> {
        let mut set = Self::default();
        for value in values {
            match value {
                Data::Null => set.null = true,
                Data::Bool(truth) if set.booleans.contains(truth) => {}
                Data::Bool(truth) => set.booleans.push(*truth),
                Data::Number(number) if is_below(number.get(), large_from) => {
                    set.numbers.push(plain(number.get()))
                }
                Data::Number(number) => set.large.push(Large::new(number.get())?),
                Data::String(text) => set.strings.push(text),
                Data::List(_) | Data::Object(_) => {
                    return Err(Reason::new("something in this list or object cannot be compared exactly"));
                }
            }
        }
        Ok(set)
    }

    /// The digits of the large numbers.
    pub(super) fn large_digits(&self) -> Vec<Data> {
        self.large.iter().map(|large| large.digits.as_str().into()).collect()
    }

    /// The large numbers that a float can equal.
    pub(super) fn large_floats(&self) -> Vec<Data> {
        self.large.iter().filter_map(Large::as_float).map(Data::from).collect()
    }
}
