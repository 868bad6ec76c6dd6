//! Regular expressions, compiled and searched under the limits.
//!
//! A search is charged to the step budget, at a price that depends only on its pattern and text.
//! Compiling happens once for each pattern, on whichever record comes first, so it has an account
//! of its own in the run. That starts at the step limit and grows with each search and each record,
//! enough for a new short pattern every time.

use std::borrow::Cow;
use std::sync::Arc;

use polyq_ir::{Code, Error};
use polyq_regex::{Allowance, Captures, Exhausted, Regex, RegexError};

use super::{Args, Fault, Outcome};
use crate::plan::Op;
use crate::{Node, Value};

/// A computed pattern costs this many steps, and one more for each of its first bytes.
const LOOKUP_STEPS: usize = 16;
const SHORT_PATTERN: usize = 256;

/// What each of those steps adds to the account for compiling: enough to compile such a pattern.
const CREDIT_PER_STEP: u64 = 12;

/// Each record that searches adds the step limit, divided by this, to the account for compiling.
const RECORD_SHARE: u64 = 1 << 12;

/// The account for compiling holds at least this, however low the step limit is.
const LEAST_PREPARATION: u64 = 100_000;

pub(super) fn matches<'a, N: Node<'a>>(args: &mut Args<'_, '_, '_, 'a, N>) -> Outcome<'a, N> {
    let (text, pattern) = (args.string(0)?, args.string(1)?);
    let regex = args.regex(pattern)?;
    args.is_match(&regex, text).map(Value::of)
}

impl<'c, 'a, N: Node<'a>> Args<'c, '_, '_, 'a, N> {
    /// The regex of `pattern`, which is compiled only the first time that the plan meets its text.
    pub(super) fn regex(&mut self, pattern: &str) -> Result<Cow<'c, Arc<Regex>>, Fault> {
        self.pay_for_lookup(pattern)?;
        let call = self.call;
        if let Some((_, regex)) = call.first_regex.get().filter(|(first, _)| **first == *pattern) {
            return Ok(Cow::Borrowed(regex));
        }
        let cache = &self.evaluator.run.plan.regexes;
        match self.metered(|allowance| cache.get(pattern, allowance))? {
            Ok(regex) => {
                call.first_regex.get_or_init(|| (pattern.into(), regex.clone()));
                Ok(Cow::Owned(regex))
            }
            Err(RegexError::Invalid(reason)) => {
                Err(Fault::malformed(pattern, "a regular expression", reason))
            }
            Err(RegexError::TooLarge) => Err(exceeded(
                "the regular expression is too large",
                "use a shorter pattern, or nest fewer groups",
            )),
        }
    }

    pub(super) fn is_match(&mut self, regex: &Regex, text: &str) -> Result<bool, Fault> {
        self.metered(|allowance| regex.is_match(text, allowance))
    }

    /// The leftmost match at or after the byte `from`, with its groups.
    pub(super) fn find(&mut self, regex: &Regex, text: &str, from: usize) -> Result<Option<Captures>, Fault> {
        self.metered(|allowance| regex.find(text, from, allowance))
    }

    fn pay_for_lookup(&mut self, pattern: &str) -> Result<(), Fault> {
        let is_constant = matches!(self.call.args.get(1), Some(Op::Const(_)));
        let steps = if is_constant { 0 } else { LOOKUP_STEPS + pattern.len().min(SHORT_PATTERN) };
        let evaluator = &mut *self.evaluator;
        evaluator.spend(steps)?;
        let is_new_record = !std::mem::replace(&mut evaluator.has_searched, true);
        let share = if is_new_record { evaluator.limits().steps / RECORD_SHARE } else { 0 };
        let most = evaluator.limits().steps.max(LEAST_PREPARATION);
        let account = &mut evaluator.run.regex_preparation;
        *account = account
            .map_or(most, |left| left.saturating_add(CREDIT_PER_STEP * steps as u64 + share).min(most))
            .into();
        Ok(())
    }

    fn metered<T>(
        &mut self,
        mut work: impl FnMut(&mut Allowance) -> Result<T, Exhausted>,
    ) -> Result<T, Fault> {
        let evaluator = &mut *self.evaluator;
        loop {
            let mut allowance = Allowance {
                steps: evaluator.run.budget.steps,
                preparation: evaluator.run.regex_preparation.unwrap_or(0),
                backtracking: evaluator.limits().regex_backtracking,
            };
            let outcome = work(&mut allowance);
            (evaluator.run.budget.steps, evaluator.run.regex_preparation) =
                (allowance.steps, Some(allowance.preparation));
            match outcome {
                Ok(done) => return Ok(done),
                Err(_) if allowance.preparation == 0 => {
                    let help = "use fewer or smaller patterns, or raise the step limit";
                    return Err(exceeded("compiling regular expressions takes too many steps", help));
                }
                Err(_) if !evaluator.run.budget.earned => evaluator.earn(),
                Err(_) => {
                    let help = "avoid a repetition within a repetition, or raise the regex backtracking and step limits";
                    return Err(exceeded("the regular expression takes too many steps", help));
                }
            }
        }
    }
}

fn exceeded(message: &str, help: &str) -> Fault {
    Fault::Fatal(Error::new(Code::LimitExceeded, message).with_help(help))
}
