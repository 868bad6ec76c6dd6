//! Reads a text into a value that owns its strings.

use std::collections::HashMap;

use polyq_core::{Document, Node, View};
use polyq_ir::{Data, Error, Limits, Result};

use super::Handle;
use crate::reading::Reading;
use crate::{Format, Parsed, ReadOptions};

/// Reads YAML, such as a note's front matter, into a value that owns its text. With no document
/// in it, it is null.
///
/// ```
/// let data = polyq_formats::yaml_to_data("due: 2026-03-01\ntags: [a, b]", &Default::default())?;
/// assert_eq!(data.to_string(), r#"{"due":"2026-03-01","tags":["a","b"]}"#);
/// # Ok::<(), polyq_ir::Error>(())
/// ```
///
/// # Errors
///
/// As [`Parsed::parse`].
pub fn yaml_to_data(text: &str, limits: &Limits) -> Result<Data> {
    to_data(text, Format::Yaml, &ReadOptions::default(), limits).map(|(data, _)| data)
}

/// As [`yaml_to_data`] for any format, with the value's [`Handle::printing_warnings`].
///
/// # Errors
///
/// As [`Parsed::parse`].
pub fn to_data(
    text: &str,
    format: Format,
    options: &ReadOptions,
    limits: &Limits,
) -> Result<(Data, Vec<Error>)> {
    let parsed = Parsed::read_all(
        text.into(),
        &Reading { skip_text: false, ..Reading::new(format, options, limits) },
    )?;
    let is_empty = parsed.is_stream() && parsed.root().size() == 0;
    let mut shared = (format.is_yaml() && text.contains('*')).then(HashMap::new);
    let data = if is_empty { Data::Null } else { convert(parsed.root(), &mut shared) };
    Ok((data, parsed.root().printing_warnings()))
}

/// With `shared`, what a YAML alias repeats is converted once. It is known by its first slot.
fn convert(value: Handle<'_>, shared: &mut Option<HashMap<usize, Data>>) -> Data {
    let identity = (value.size() > 0).then(|| value.slot.content.range().start);
    if let Some(known) = identity.and_then(|identity| shared.as_ref()?.get(&identity)) {
        return known.clone();
    }
    let data = match value.view() {
        View::Null => Data::Null,
        View::Bool(value) => value.into(),
        View::Number(number) => number.into(),
        View::String(text) => text.into(),
        View::List => Data::list(value.items().map(|item| convert(item, shared))),
        View::Object => Data::object(value.members().map(|(key, member)| (key, convert(member, shared)))),
    };
    if let (Some(identity), Some(shared)) = (identity, shared) {
        shared.insert(identity, data.clone());
    }
    data
}
