//! The example filters that help texts show.

use polyq_ir::text::JsonString;

use crate::json::Member;

/// An example longer than this is no help.
pub(super) const EXAMPLE_BYTES: usize = 200;

pub(super) const EXAMPLE: &str = r#"a filter is a JSON object, such as `{"age": {"$gt": 20}}`"#;
pub(super) const SHELL: &str =
    "a shell replaces an operator such as `$gt` with nothing: put the filter in single quotes";

/// `help`, and then a whole filter: the object of `members`, under `field` if there is one.
pub(super) fn example(help: &str, field: Option<&Member<'_>>, members: &str) -> String {
    let object = format!("{{{members}}}");
    let filter = field.map_or_else(|| object.clone(), |field| format!("{{{}}}", pair(&field.key, &object)));
    if filter.len() > EXAMPLE_BYTES { help.into() } else { format!("{help}: `{filter}`") }
}

/// The text of a member.
pub(super) fn pair(key: &str, value: &str) -> String {
    format!("{}: {value}", JsonString(key))
}
