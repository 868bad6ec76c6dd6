//! Reads a query of mdbase's chapter 10.

use polyq_core::View;
use polyq_ir::Result;

use super::clauses;
use super::description::{Condition, Description, Order, Property, Snippet, quoted};
use super::yaml::Setting;
use crate::Dialect;

const KEYS: [&str; 12] = [
    "types",
    "folder",
    "where",
    "order_by",
    "limit",
    "offset",
    "include_body",
    "formulas",
    "groupBy",
    "summaries",
    "property_summaries",
    "properties",
];

pub(super) fn read(document: Setting<'_>) -> Result<Description> {
    let mut description = Description::new(Dialect::Expr);
    let is_wrapped = document.members()?.iter().any(|member| member.key == "query");
    if is_wrapped {
        allow_only(document, &["query"])?;
    }
    let Some(query) = (if is_wrapped { document.get("query") } else { Some(document) }) else {
        return Ok(description);
    };
    allow_only(query, &KEYS)?;

    for formula in clauses::members(query.get("formulas"))? {
        description.formulas.push((formula.key.to_owned(), formula.expression()));
        description.columns.push(Property::member("formula", formula.key, formula.key_span()));
    }
    if let Some(types) = query.get("types") {
        let names: Vec<_> =
            types.items().map(|name| Ok(name.text()?.to_lowercase())).collect::<Result<_>>()?;
        if !names.is_empty() {
            let listed = names.iter().map(|name| quoted(name)).collect::<Vec<_>>().join(", ");
            let test = Snippet { text: format!("types.containsAny({listed})"), span: types.span() };
            description.scopes.push((test, format!("no note has the type `{}`", names.join("` or `"))));
            description.types = Some(names);
        }
    }
    if let Some(folder) = query.get("folder") {
        let test =
            Snippet { text: format!("file.inFolder({})", quoted(&folder.text()?)), span: folder.span() };
        description.scopes.push((test, format!("no note is in the folder `{}`", folder.text()?)));
    }
    description.filters.extend(description.scopes.iter().map(|(test, _)| Condition::Holds(test.clone())));
    description.filters.extend(query.get("where").map(clauses::condition).transpose()?);
    let sort = query.get("order_by").into_iter().flat_map(Setting::items);
    description.sort = sort.map(|key| order(key, "field")).collect::<Result<_>>()?;
    description.group = query.get("groupBy").map(|key| order(key, "property")).transpose()?;
    description.summaries =
        clauses::summaries(query.get("property_summaries"), query.get("summaries"), &property)?;
    description.display_names = clauses::display_names(query.get("properties"), &property)?;
    description.limit = query.get("limit").map(Setting::count).transpose()?;
    description.offset = query.get("offset").map_or(Ok(0), Setting::count)?;
    description.include_body = query.get("include_body").map_or(Ok(false), Setting::flag)?;
    Ok(description)
}

fn order(setting: Setting<'_>, key: &'static str) -> Result<Order> {
    if setting.view() == View::Object {
        allow_only(setting, &[key, "direction"])?;
    }
    clauses::order(setting, &[key], &property)
}

/// A plain name is a field or a formula, even with a `-` or a space in it. Anything else is an
/// expression, such as `file.embeds.length`.
fn property(name: &str, setting: Setting<'_>) -> Property {
    let is_plain = |name: &str| name.chars().all(|c| c.is_alphanumeric() || matches!(c, '_' | '-' | ' '));
    match name.split_once('.') {
        None if is_plain(name) && name != "types" => Property::member("note", name, setting.span()),
        Some((namespace @ ("note" | "formula"), key)) if is_plain(key) => {
            Property::member(namespace, key, setting.span())
        }
        _ => Property::computed(name, setting.span()),
    }
}

/// A misspelt clause would otherwise widen the answer without a word.
fn allow_only(setting: Setting<'_>, keys: &[&str]) -> Result<()> {
    let unknown = setting.members()?.into_iter().find(|member| !keys.contains(&member.key));
    unknown.map_or(Ok(()), |member| Err(clauses::unknown_key(member, keys)))
}
