//! Reading a case file: a JSON list of groups, each a document with its cases.

use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::str::FromStr;

use polyq::{Dialect, Document, Error, Format, Handle, Node, Result, Value, View};

use crate::case::{Case, Expected};
use crate::check::Check;
use crate::files::{naming, read_text};
use crate::flags::Flags;
use crate::input::{Given, Input};
use crate::malformed::{malformed, unknown};
use crate::{Outcome, json};

/// The keys of a group or a case, beside the [`Flags::NAMES`], which both may have.
const GROUP_KEYS: &[&str] =
    &["dialect", "given", "text", "format", "file", "files", "cases", "comment", "tags"];
const CASE_KEYS: &[&str] = &[
    "expression",
    "comment",
    "dialect",
    "tags",
    "result",
    "select",
    "unordered",
    "count",
    "error",
    "warning",
    "bench",
];
/// JMESPath Community's suite has this misspelling of `comment`, and must run unchanged.
const MISSPELT_COMMENT: &str = "command";

#[derive(Debug, Default)]
pub(crate) struct CaseFile {
    pub(crate) checks: Vec<Check>,
    /// The canonical paths of the files and folders that its cases run on.
    pub(crate) inputs: Vec<PathBuf>,
}

impl CaseFile {
    pub(crate) fn read(path: &Path) -> Result<Self> {
        let text = read_text(path)?;
        let parsed = json::parse(&text).map_err(naming(path))?;
        if parsed.root().view() != View::List {
            return Err(naming(path)(malformed("a case file is a list of groups")));
        }
        let (mut file, folder) = (Self::default(), path.parent().unwrap_or(path));
        for group in parsed.root().items() {
            let input = input(group, folder).map(Rc::new);
            if let Ok(Given::Path(path, _)) = input.as_ref().map(|input| &input.given) {
                file.inputs.extend(path.canonicalize());
            }
            match (input, group.get("cases").filter(|cases| cases.view() == View::List)) {
                (Ok(input), Some(cases)) => file.checks.extend(
                    cases.items().map(|node| Check::new(label(path, node, group), case(node, group, &input))),
                ),
                (input, _) => {
                    let error = input.err().unwrap_or_else(|| malformed("a group needs `cases`, a list"));
                    file.checks.push(Check::new(label(path, group, group), Err(error)));
                }
            }
        }
        Ok(file)
    }
}

/// Whatever names can be read, so that a malformed case is still reported with them.
fn label(path: &Path, node: Handle<'_>, group: Handle<'_>) -> Outcome {
    let owned = |node, key| string(node, key).ok().flatten().map(str::to_owned);
    let mut tags = [group, node].map(|node| tags(node).unwrap_or_default()).concat();
    tags.sort();
    tags.dedup();
    Outcome {
        dialect: dialect(node, group).ok().filter(|_| node.get("expression").is_some()),
        group: owned(group, "comment"),
        comment: owned(node, "comment").or_else(|| owned(node, MISSPELT_COMMENT)),
        expression: owned(node, "expression"),
        tags,
        ..Outcome::at(path, node.line())
    }
}

fn input(group: Handle<'_>, folder: &Path) -> Result<Input> {
    check_keys(group, "group", GROUP_KEYS)?;
    tags(group)?;
    let format: Option<Format> = parsed(group, "format")?;
    let given = match one_of(group, &["given", "text", "file", "files"])? {
        Some(("text", node)) => {
            let text = text(node, "text")?;
            Given::Text(text.to_owned(), format.unwrap_or_else(|| Format::from_content(text)))
        }
        Some(("file", node)) => Given::Path(folder.join(text(node, "file")?), format),
        _ if format.is_some() => return Err(malformed("`format` goes with `text` or `file`")),
        Some(("given", node)) => Given::Json(node.json_text().unwrap_or_default().to_owned()),
        Some((_, files)) if files.view() == View::Object => {
            let notes =
                files.members().map(|(path, node)| Ok((path.to_owned(), text(node, path)?.to_owned())));
            Given::Notes(notes.collect::<Result<_>>()?)
        }
        Some(_) => return Err(malformed("`files` must be an object, from path to text")),
        None => return Ok(Input::null()),
    };
    Ok(Input::new(given))
}

fn case(node: Handle<'_>, group: Handle<'_>, input: &Rc<Input>) -> Result<Case> {
    check_keys(node, "case", CASE_KEYS)?;
    tags(node)?;
    let mut flags = Flags::default();
    for (name, value) in group.members().chain(node.members()) {
        if Flags::NAMES.contains(&name) {
            let set = flags.set(name, &Value::new(value).to_data());
            set.map_err(|error| malformed(format!("in `{name}`: {error}")))?;
        }
    }
    Ok(Case {
        dialect: dialect(node, group)?,
        expression: string(node, "expression")?
            .ok_or_else(|| malformed("a case needs an `expression`"))?
            .to_owned(),
        input: input.clone(),
        flags,
        expected: expected(node)?,
        warning: parsed(node, "warning")?,
    })
}

fn expected(case: Handle<'_>) -> Result<Expected> {
    let data = |node| Value::new(node).to_data();
    let unordered = case.get("unordered").map(Node::view);
    if unordered.is_some_and(|flag| !matches!(flag, View::Bool(_)) || case.get("select").is_none()) {
        return Err(malformed("`unordered` is true or false, and goes with `select`"));
    }
    Ok(match one_of(case, &["result", "select", "count", "error"])? {
        Some(("select", node)) if unordered == Some(View::Bool(true)) && node.view() == View::List => {
            Expected::Unordered(data(node))
        }
        Some(("result", node)) => Expected::Result(data(node)),
        Some(("select", node)) => Expected::matches(data(node))?,
        Some(("count", node)) => Expected::count(&data(node))?,
        Some((key, node)) => Expected::Error(Some(text(node, key)?.parse()?)),
        None if case.get("bench").is_some() => Expected::Parses,
        None => {
            let help = "give it a `result`, `select`, `count` or `error`";
            return Err(malformed("the case has no expectation").with_help(help));
        }
    })
}

fn dialect(case: Handle<'_>, group: Handle<'_>) -> Result<Dialect> {
    Ok(parsed(case, "dialect")?.or(parsed(group, "dialect")?).unwrap_or(Dialect::JmesPath))
}

fn tags(node: Handle<'_>) -> Result<Vec<String>> {
    match node.get("tags") {
        None => Ok(Vec::new()),
        Some(list) if list.view() == View::List => {
            list.items().map(|tag| text(tag, "tags[]").map(str::to_owned)).collect()
        }
        Some(_) => Err(malformed("`tags` must be a list of strings")),
    }
}

fn check_keys(node: Handle<'_>, what: &str, known: &[&str]) -> Result<()> {
    if node.view() != View::Object {
        return Err(malformed(format!("a {what} must be an object")));
    }
    // Only the last of a repeated key would be read, and a check would be lost in silence.
    if node.json_text().and_then(json::count_members).is_some_and(|written| written > node.size()) {
        return Err(malformed(format!("this {what} has a key twice")));
    }
    let known = [known, &Flags::NAMES].concat();
    let stranger = node.members().find(|&(key, _)| !known.contains(&key) && key != MISSPELT_COMMENT);
    stranger.map_or(Ok(()), |(key, _)| Err(unknown(&format!("{what} key"), key, &known)))
}

/// The one member among `keys`, which exclude each other.
fn one_of<'a>(node: Handle<'a>, keys: &[&str]) -> Result<Option<(&'a str, Handle<'a>)>> {
    let mut present = node.members().filter(|(key, _)| keys.contains(key));
    match (present.next(), present.next()) {
        (Some((first, _)), Some((second, _))) => {
            Err(malformed(format!("`{first}` and `{second}` exclude each other")))
        }
        (only, _) => Ok(only),
    }
}

fn text<'a>(node: Handle<'a>, key: &str) -> Result<&'a str> {
    if let View::String(text) = node.view() {
        Ok(text)
    } else {
        Err(malformed(format!("`{key}` must be a string")))
    }
}

fn string<'a>(object: Handle<'a>, key: &str) -> Result<Option<&'a str>> {
    object.get(key).map(|node| text(node, key)).transpose()
}

fn parsed<T: FromStr<Err = Error>>(object: Handle<'_>, key: &str) -> Result<Option<T>> {
    string(object, key)?.map(str::parse).transpose()
}
