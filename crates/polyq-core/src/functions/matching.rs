//! Regular expressions, built and searched under the limits.

use polyq_ir::{Code, Error};
use polyq_regex::{Regex, RegexError};

use super::{Args, Fault, Outcome};
use crate::plan::Op;
use crate::{Node, Value};

/// What a regex is charged that turns out to be unusable, per byte and in all.
const REFUSAL_STEPS: (usize, usize) = (8, 100);

pub(super) fn matches<'a, N: Node<'a>>(args: &mut Args<'_, '_, '_, 'a, N>) -> Outcome<'a, N> {
    let (text, pattern, call) = (args.string(0)?, args.string(1)?, args.call);
    let is_constant = matches!(call.args.get(1), Some(Op::Const(_)));
    let fresh;
    let regex = if let Some(known) = call.regex.get() {
        known
    } else {
        let built = Regex::new(pattern);
        let refusal = REFUSAL_STEPS.0 * pattern.len() + REFUSAL_STEPS.1;
        args.evaluator
            .spend(built.as_ref().map_or(refusal, |regex| regex.cost().try_into().unwrap_or(usize::MAX)))?;
        if is_constant {
            call.regex.get_or_init(|| built)
        } else {
            fresh = built;
            &fresh
        }
    };
    match regex {
        Ok(regex) => search(args, regex, text),
        Err(RegexError::Invalid(reason)) => {
            Err(Fault::malformed(pattern, "a regular expression", reason.clone()))
        }
        Err(RegexError::TooLarge) => Err(exceeded(
            "the regular expression is too large",
            "use a shorter pattern, or nest fewer groups",
        )),
    }
}

fn search<'a, N: Node<'a>>(args: &mut Args<'_, '_, '_, 'a, N>, regex: &Regex, text: &str) -> Outcome<'a, N> {
    let evaluator = &mut *args.evaluator;
    let backtracking = evaluator.limits().regex_backtracking;
    loop {
        match regex.is_match(text, backtracking, &mut evaluator.run.budget.steps) {
            Ok(found) => return Ok(Value::of(found)),
            Err(_) if !evaluator.run.budget.earned => evaluator.earn(),
            Err(_) => {
                let help =
                    "avoid a repetition within a repetition, or raise the regex backtracking and step limits";
                return Err(exceeded("the regular expression takes too many steps", help));
            }
        }
    }
}

fn exceeded(message: &str, help: &str) -> Fault {
    Fault::Fatal(Error::new(Code::LimitExceeded, message).with_help(help))
}
