//! Evaluating an expression that reads no record, for a translation to use as a constant.

use std::ops::ControlFlow::{Break, Continue};

use polyq_ir::Data;

use super::Plan;
use crate::value::Event;

impl Plan {
    /// The plan's value on null, and whether that is a date or a datetime. `None` if it fails,
    /// warns, or holds anything else that JSON cannot say: a duration, a link, a date in a list.
    pub fn constant(&self) -> Option<(Data, bool)> {
        let mut run = self.run();
        let value = run.eval(&Data::Null).ok().filter(|_| run.warnings().is_empty())?;
        let special = value.walk(|event| match event {
            Event::Enter(_, part) if part.meaning().is_some() => Break(()),
            _ => Continue(()),
        });
        (value.is_date() || special.is_continue()).then(|| (value.to_data(), value.is_date()))
    }
}
