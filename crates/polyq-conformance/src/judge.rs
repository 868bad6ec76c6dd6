//! Comparing an answer with what the case expects.

use std::collections::BTreeMap;

use polyq::{Code, Data, Error, Node, Result};
use polyq_ir::text::shortened;

use crate::case::{Answer, Case, Expected};
use crate::json;

/// The part of an answer that is compared with the expectation: the picked value, or the count.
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
        Expected::Select(_) | Expected::Unordered(_) => {
            value.items().map(pick).collect::<Result<_>>().map(Data::List)
        }
        Expected::Count(_) => Ok(value.size().into()),
        Expected::Error(_) | Expected::Parses => Ok(value.clone()),
    }
}

/// Fails if the answer is not the expected one. The error's help holds the diff.
pub(crate) fn judge(case: &Case, answer: &Answer) -> Result<()> {
    let value = answer.value.as_ref().map_err(|refusal| refusal.error());
    match (&case.expected, value) {
        (Expected::Error(Some(code)), Err(error)) if error.code() != *code => {
            return Err(wrong(format!("expected the error `{code}`, got `{}`: {error}", error.code())));
        }
        // The query never ran.
        (Expected::Error(None), Err(error)) if error.code() == Code::InvalidDocument => {
            return Err(wrong(format!(
                "expected an error of the query, but the document is broken: {error}"
            )));
        }
        (Expected::Error(_), Err(_)) => {}
        (Expected::Error(code), Ok(value)) => {
            let error = code.map_or_else(|| "an error".to_owned(), |code| format!("the error `{code}`"));
            return Err(wrong(format!("expected {error}, got {}", shortened(&value.to_string()))));
        }
        (_, Err(error)) => return Err(wrong(format!("unexpected error `{}`: {error}", error.code()))),
        (Expected::Result(expected), Ok(value)) => compare("result", expected, &observed(case, value)?)?,
        (Expected::Select(expected), Ok(value)) => compare("matches", expected, &observed(case, value)?)?,
        (Expected::Unordered(expected), Ok(value)) => {
            compare("matches, in any order", &sorted(expected), &sorted(&observed(case, value)?))?
        }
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

/// Equal numbers may be spelt differently, so the items sort by text with every number as a float.
fn sorted(list: &Data) -> Data {
    fn key(value: &Data) -> String {
        match value {
            Data::Number(number) => (number.get().as_f64() + 0.0).to_string(),
            Data::List(items) => format!("{:?}", Vec::from_iter(items.iter().map(key))),
            Data::Object(_) => {
                format!("{:?}", BTreeMap::from_iter(value.members().map(|(k, v)| (k, key(v)))))
            }
            scalar => scalar.to_string(),
        }
    }
    let mut items: Vec<_> = list.items().cloned().collect();
    items.sort_by_cached_key(|item| (key(item), item.to_string()));
    Data::list(items)
}

fn wrong(message: String) -> Error {
    Error::new(Code::InvalidValue, message)
}
