//! Comparing an answer with what the case expects.

use polyq::{Code, Data, Error, Node, Result};

use crate::case::{Answer, Case, Expected};
use crate::json;

/// An answer in the terms of the expectation: picked, or counted.
pub(crate) fn observed(case: &Case, value: &Data) -> Result<Data> {
    let pick = |value: &Data| match &case.flags.pick {
        Some(pick) => pick
            .eval(value)
            .map(|picked| picked.to_data())
            .map_err(|error| Error::new(error.code(), format!("`pick` failed: {}", error.message()))),
        None => Ok(value.clone()),
    };
    match case.expected {
        Expected::Result(_) => pick(value),
        Expected::Select(_) => value.items().map(pick).collect::<Result<_>>().map(Data::List),
        Expected::Count(_) => Ok(value.size().into()),
        Expected::Error(_) | Expected::Parses => Ok(value.clone()),
    }
}

/// An error says how the answer is wrong, with any diff as its help.
pub(crate) fn judge(case: &Case, answer: &Answer) -> Result<()> {
    let value = answer.value.as_ref().map_err(|refusal| refusal.error());
    match (&case.expected, value) {
        (Expected::Error(code), Err(error)) if error.code() == *code => {}
        (Expected::Error(code), Err(error)) => {
            return Err(wrong(format!("expected the error `{code}`, got `{}`: {error}", error.code())));
        }
        (Expected::Error(code), Ok(value)) => {
            let value = value.to_string();
            return Err(wrong(format!(
                "expected the error `{code}`, got {}",
                polyq_ir::text::shortened(&value)
            )));
        }
        (_, Err(error)) => return Err(wrong(format!("unexpected error `{}`: {error}", error.code()))),
        (Expected::Result(expected), Ok(value)) => compare("result", expected, &observed(case, value)?)?,
        (Expected::Select(expected), Ok(value)) => compare("matches", expected, &observed(case, value)?)?,
        (Expected::Count(expected), Ok(value)) => {
            compare("count", &(*expected).into(), &observed(case, value)?)?
        }
        (Expected::Parses, Ok(_)) => {}
    }
    judge_warning(case, answer)
}

pub(crate) fn judge_warning(case: &Case, answer: &Answer) -> Result<()> {
    let Some(missing) = case.warning.filter(|code| !answer.warnings.contains(code)) else { return Ok(()) };
    let given: Vec<_> = answer.warnings.iter().map(|code| format!("`{code}`")).collect();
    let given = if given.is_empty() { "none".to_owned() } else { given.join(", ") };
    Err(wrong(format!("expected the warning `{missing}`, got {given}")))
}

fn compare(what: &str, expected: &Data, actual: &Data) -> Result<()> {
    if json::same(expected, actual) {
        return Ok(());
    }
    let error = wrong(format!("wrong {what} (- expected, + actual)"));
    Err(json::diff(expected, actual).iter().fold(error, Error::with_help))
}

fn wrong(message: String) -> Error {
    Error::new(Code::InvalidValue, message)
}
