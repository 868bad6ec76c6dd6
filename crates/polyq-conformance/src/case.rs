//! One question for an implementation, and the answer that it should give.

use std::rc::Rc;

use polyq::{Code, Data, Dialect, Error, Pointer, Query, Result};

use crate::input::{Given, Input};

#[derive(Debug)]
pub(crate) struct Case {
    pub(crate) dialect: Dialect,
    pub(crate) expression: String,
    pub(crate) input: Rc<Input>,
    pub(crate) flags: Flags,
    pub(crate) expected: Expected,
    pub(crate) warning: Option<Code>,
}

/// What a case has in common with the command's flags.
#[derive(Debug, Default)]
pub(crate) struct Flags {
    pub(crate) pick: Option<Query>,
    pub(crate) at: Option<Pointer>,
    pub(crate) this: Option<String>,
    pub(crate) note: Option<String>,
}

impl Flags {
    pub(crate) const NAMES: [&str; 4] = ["pick", "at", "this", "note"];

    /// Sets the flag that has one of the [`NAMES`](Self::NAMES).
    pub(crate) fn set(&mut self, name: &str, value: &str) -> Result<()> {
        match name {
            "pick" => self.pick = Some(Query::parse(Dialect::JmesPath, value)?),
            "at" => self.at = Some(value.parse()?),
            "this" => self.this = Some(value.to_owned()),
            _ => self.note = Some(value.to_owned()),
        }
        Ok(())
    }
}

#[derive(Debug)]
pub(crate) enum Expected {
    Result(Data),
    Select(Data),
    Count(usize),
    Error(Code),
    Parses,
}

impl Expected {
    pub(crate) fn matches(list: Data) -> Result<Self> {
        if matches!(list, Data::List(_)) {
            Ok(Self::Select(list))
        } else {
            Err(malformed("the matches must be a list"))
        }
    }

    pub(crate) fn count(number: &Data) -> Result<Self> {
        let count = number.as_number().and_then(|number| number.as_i128()?.try_into().ok());
        count.map(Self::Count).ok_or_else(|| malformed("the count must be a whole number, from 0"))
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Call {
    Parse,
    Eval,
    Select,
}

impl Case {
    pub(crate) fn call(&self) -> Call {
        match self.expected {
            Expected::Parses => Call::Parse,
            Expected::Select(_) | Expected::Count(_) => Call::Select,
            // With no note to evaluate on, any note may be the one that fails.
            Expected::Error(_)
                if matches!(self.input.given, Given::Notes(_)) && self.flags.note.is_none() =>
            {
                Call::Select
            }
            Expected::Result(_) | Expected::Error(_) => Call::Eval,
        }
    }
}

/// What an implementation made of a case.
#[derive(Debug)]
pub(crate) struct Answer {
    /// The value, or the list of matches.
    pub(crate) value: Result<Data, Refusal>,
    pub(crate) warnings: Vec<Code>,
}

/// An error, and which text its spans point into.
#[derive(Debug)]
pub(crate) enum Refusal {
    Query(Error),
    Document(Error),
}

impl Refusal {
    pub(crate) fn error(&self) -> &Error {
        let (Self::Query(error) | Self::Document(error)) = self;
        error
    }
}

/// The error for a case that is itself at fault.
pub(crate) fn malformed(message: impl AsRef<str>) -> Error {
    Error::new(Code::InvalidDocument, message)
}

/// The error for a `word` that is none of the `known` ones.
pub(crate) fn unknown(what: &str, word: &str, known: &[&str]) -> Error {
    malformed(format!("unknown {what} `{word}`")).with_help(
        polyq_ir::text::nearest(word, known.iter().copied()).map_or_else(
            || format!("choose among {}", known.join(", ")),
            |meant| format!("did you mean `{meant}`?"),
        ),
    )
}
