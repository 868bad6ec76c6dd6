//! The lines that go to and come from another implementation.

use polyq::{Code, Data, Error, Node, Result};
use polyq_ir::text::shortened;

use crate::case::{Answer, Call, Case, Refusal, malformed, unknown};
use crate::input::Given;
use crate::json;

const REPLY_KEYS: &[&str] = &["result", "error", "message", "warnings"];

/// The case without its expectation, under the keys that it has in a case file.
pub(crate) fn request(case: &Case) -> Result<String> {
    let call = match case.call() {
        Call::Parse => "parse",
        Call::Eval => "eval",
        Call::Select => "select",
    };
    let mut members: Vec<(&str, Data)> = vec![
        ("call", call.into()),
        ("dialect", case.dialect.name().into()),
        ("expression", (*case.expression).into()),
    ];
    match &case.input.given {
        Given::Json(text) => members.push(("given", json::parse_data(text)?)),
        Given::Text(text, format) => {
            members.extend([("text", (**text).into()), ("format", format.name().into())])
        }
        Given::Path(path, format) => {
            let path = path.canonicalize().map_err(Error::from).map_err(crate::files::naming(path))?;
            members.push(("file", (*path.to_string_lossy()).into()));
            members.extend(format.map(|format| ("format", format.name().into())));
        }
        Given::Notes(files) => {
            members
                .push(("files", Data::object(files.iter().map(|(path, text)| (&**path, (**text).into())))));
        }
    }
    let flags = &case.flags;
    let flags = [
        ("at", flags.at.as_ref().map(ToString::to_string)),
        ("this", flags.this.clone()),
        ("note", flags.note.clone()),
    ];
    members.extend(flags.into_iter().filter_map(|(name, value)| Some((name, value?.into()))));
    Ok(format!("{}\n", Data::object(members)))
}

pub(crate) fn reply(line: &[u8], call: Call) -> Result<Answer> {
    let read = || answer(&json::parse_data(&polyq::decode(line, None)?)?, call);
    read().map_err(|error| {
        malformed(format!("the implementation's reply is malformed: {error}"))
            .with_help(format!("it wrote: {}", shortened(String::from_utf8_lossy(line).trim_end())))
    })
}

fn answer(reply: &Data, call: Call) -> Result<Answer> {
    if let Some((key, _)) = reply.members().find(|(key, _)| !REPLY_KEYS.contains(key)) {
        return Err(unknown("key", key, REPLY_KEYS));
    }
    let code =
        |name: &Data| name.as_str().ok_or_else(|| malformed("a code must be a string"))?.parse::<Code>();
    let value = match (reply.get("result"), reply.get("error")) {
        (Some(result), None) if call == Call::Select && !matches!(result, Data::List(_)) => {
            return Err(malformed("the result of `select` must be a list"));
        }
        (Some(result), None) => Ok(result.clone()),
        (None, Some(name)) => {
            let message = reply.get("message").and_then(Data::as_str).unwrap_or("(no message)");
            Err(Refusal::Query(Error::new(code(name)?, message)))
        }
        _ => return Err(malformed("it needs either `result` or `error`")),
    };
    let warnings =
        reply.get("warnings").into_iter().flat_map(Node::records).map(code).collect::<Result<_>>()?;
    Ok(Answer { value, warnings })
}
