//! One question for an implementation, and the answer that it should give.

use std::rc::Rc;

use polyq::{Code, Data, Dialect, Error, Query, Result};

use crate::flags::Flags;
use crate::input::{Given, Input};
use crate::malformed::malformed;

#[derive(Debug)]
pub(crate) struct Case {
    pub(crate) dialect: Dialect,
    pub(crate) expression: String,
    pub(crate) input: Rc<Input>,
    pub(crate) flags: Flags,
    pub(crate) expected: Expected,
    pub(crate) warning: Option<Code>,
}

#[derive(Debug)]
pub(crate) enum Expected {
    Result(Data),
    Select(Data),
    /// These matches, in any order.
    Unordered(Data),
    Count(usize),
    /// An error with this code, or with any code.
    Error(Option<Code>),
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
    /// A case that passes if `expression` parses.
    pub(crate) fn parsing(dialect: Dialect, expression: &str) -> Self {
        Self {
            dialect,
            expression: expression.to_owned(),
            input: Rc::new(Input::null()),
            flags: Flags::default(),
            expected: Expected::Parses,
            warning: None,
        }
    }

    pub(crate) fn query(&self) -> Result<Query> {
        Query::parse_with(self.dialect, &self.expression, &self.flags.options()?)
    }

    pub(crate) fn call(&self) -> Call {
        match self.expected {
            Expected::Parses => Call::Parse,
            Expected::Select(_) | Expected::Unordered(_) | Expected::Count(_) => Call::Select,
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

/// What an implementation says when it is asked about a case.
#[derive(Debug)]
pub(crate) enum Reply {
    Answered(Answer),
    /// It declined, for this reason.
    Skipped(String),
    /// It gave no answer that can be judged.
    Failed(Error),
}

/// The result of running a case.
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
