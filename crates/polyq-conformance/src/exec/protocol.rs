//! The lines that go to and come from another implementation.

use std::path::{Path, PathBuf};

use polyq::{Code, Data, Error, Node, Result};
use polyq_ir::text::shortened;

use crate::case::{Answer, Call, Case, Refusal, Reply};
use crate::files::naming;
use crate::input::Given;
use crate::json;
use crate::malformed::{malformed, unknown};

const REPLY_KEYS: &[&str] = &["id", "result", "error", "message", "warnings", "skip"];

pub(super) fn request(case: &Case, id: usize) -> Result<String> {
    let absolute = |path: &Path| path.canonicalize().map_err(Error::from).map_err(naming(path));
    let members = std::iter::once(("id", id.into())).chain(question(case, absolute)?);
    Ok(format!("{}\n", Data::object(members)))
}

/// The case without its expectation, under the keys that it has in a case file. `spell` chooses
/// how the path of its document is written.
pub(crate) fn question(
    case: &Case,
    spell: impl Fn(&Path) -> Result<PathBuf>,
) -> Result<Vec<(&'static str, Data)>> {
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
            members.push(("file", (*spell(path)?.to_string_lossy()).into()));
            members.extend(format.map(|format| ("format", format.name().into())));
        }
        Given::Notes(files) => {
            members
                .push(("files", Data::object(files.iter().map(|(path, text)| (&**path, (**text).into())))));
        }
    }
    members.extend(case.flags.for_request());
    Ok(members)
}

/// Reads the replies of one process.
#[derive(Default)]
pub(super) struct ReplyReader {
    /// Whether it has echoed an `id`. From then on, a line without one is no reply.
    echoes_ids: bool,
}

impl ReplyReader {
    /// Reads `line` as the reply to the request with `id`.
    pub(super) fn read(&mut self, line: &[u8], id: usize, call: Call) -> Result<Reply> {
        let mut read = || {
            let members = json::parse_data(&polyq::decode(line, None)?)?;
            match members.get("id") {
                Some(echoed) if *echoed == Data::from(id) => self.echoes_ids = true,
                Some(other) => {
                    return Err(malformed(format!("it has the id {other}, and the request had {id}")));
                }
                None if self.echoes_ids => {
                    return Err(malformed("it has no id, and earlier replies had one"));
                }
                None => {}
            }
            reply(&members, call)
        };
        read().map_err(|error| {
            malformed(format!("the implementation's reply is malformed: {error}")).with_help(quoted(line))
        })
    }
}

pub(super) fn quoted(line: &[u8]) -> String {
    format!("it wrote: {}", shortened(String::from_utf8_lossy(line).trim_end()))
}

fn reply(reply: &Data, call: Call) -> Result<Reply> {
    if let Some((key, _)) = reply.members().find(|(key, _)| !REPLY_KEYS.contains(key)) {
        return Err(unknown("key", key, REPLY_KEYS));
    }
    match reply.get("skip").map(Data::as_str) {
        None => answer(reply, call).map(Reply::Answered),
        Some(Some(why)) if reply.get("result").or(reply.get("error")).is_none() => {
            Ok(Reply::Skipped(why.to_owned()))
        }
        Some(_) => Err(malformed("`skip` must be a string, without `result` or `error`")),
    }
}

fn answer(reply: &Data, call: Call) -> Result<Answer> {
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
