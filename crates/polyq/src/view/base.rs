//! Reads one view of an Obsidian `.base` file.

use polyq_core::View;
use polyq_ir::text::nearest;
use polyq_ir::{Code, Error, Result, Span};

use super::clauses;
use super::description::{Description, Property, Snippet};
use super::yaml::Setting;
use crate::Dialect;

const BASE_KEYS: [&str; 5] = ["filters", "formulas", "properties", "summaries", "views"];
const VIEW_KEYS: [&str; 6] = ["filters", "order", "sort", "groupBy", "limit", "summaries"];

/// Whether the YAML has a key that only a base has.
pub(super) fn is_base(document: Setting<'_>) -> bool {
    document.get("views").or(document.get("filters")).is_some()
}

/// Reads the view called `name`, or the first. A fault in another view does no harm.
pub(super) fn read(document: Setting<'_>, name: Option<&str>) -> Result<Description> {
    let mut description = Description::new(Dialect::Bases);
    description.warnings = misspelt_keys(document, &BASE_KEYS)?;
    for formula in clauses::members(document.get("formulas"))? {
        // Obsidian saves a formula before anything is typed into it.
        let body = if formula.is_empty() { Ok(null(formula.key_span())) } else { formula.expression() };
        description.formulas.push((formula.key.to_owned(), body));
    }
    description.filters.extend(document.get("filters").map(clauses::condition).transpose()?);
    description.display_names = clauses::display_names(document.get("properties"), &property)?;

    if let Some(view) = choose_view(document, name)? {
        description.warnings.extend(misspelt_keys(view, &VIEW_KEYS)?);
        let list = |key| view.get(key).into_iter().flat_map(Setting::items);
        // Obsidian's first releases wrote `column`.
        let order = |key| clauses::order(key, &["property", "column"], &property);
        description.filters.extend(view.get("filters").map(clauses::condition).transpose()?);
        description.columns =
            list("order").map(|name| Ok(property(&name.text()?, name))).collect::<Result<_>>()?;
        description.sort = list("sort").map(order).collect::<Result<_>>()?;
        description.group = view.get("groupBy").map(order).transpose()?;
        description.summaries =
            clauses::summaries(view.get("summaries"), document.get("summaries"), &property)?;
        // Obsidian saves 0 for no limit.
        description.limit = view.get("limit").map(Setting::count).transpose()?.filter(|&limit| limit > 0);
    }
    if description.columns.is_empty() {
        description.columns.push(Property::computed("file.name", Span::default()));
    }
    Ok(description)
}

fn choose_view<'a>(document: Setting<'a>, name: Option<&str>) -> Result<Option<Setting<'a>>> {
    let views: Vec<_> = document.get("views").into_iter().flat_map(Setting::items).collect();
    let Some(name) = name else { return Ok(views.first().copied()) };
    let named: Vec<_> =
        views.into_iter().filter_map(|view| Some((view.get("name")?.text().ok()?, view))).collect();
    if let Some((_, view)) = named.iter().find(|(known, _)| known == name) {
        return Ok(Some(*view));
    }
    let names: Vec<_> = named.iter().map(|(known, _)| known.as_str()).collect();
    let help = match nearest(name, names.iter().copied()) {
        Some(meant) => format!("did you mean `{meant}`?"),
        None if names.is_empty() => "none of its views has a name".to_owned(),
        None => format!("its views are `{}`", names.join("`, `")),
    };
    Err(Error::new(Code::InvalidValue, format!("this base has no view `{name}`")).with_help(help))
}

/// A property is a namespace and a name, never an expression. Without a namespace it is the note's.
fn property(id: &str, setting: Setting<'_>) -> Property {
    match id.split_once('.') {
        Some((namespace @ ("note" | "formula"), key)) => Property::member(namespace, key, setting.span()),
        Some(("file", _)) => Property::computed(id, setting.span()),
        _ => Property::member("note", id, setting.span()),
    }
}

fn null(span: Span) -> Snippet {
    Snippet { text: "null".to_owned(), span }
}

/// Layouts and plugins add keys of their own, so only a key that is all but a known one gets a warning.
fn misspelt_keys(setting: Setting<'_>, known: &[&str]) -> Result<Vec<Error>> {
    let stem = |key: &str| key.to_lowercase().replace(['_', '-'], "").trim_end_matches('s').to_owned();
    let is_misspelt = |member: &Setting<'_>| {
        !known.contains(&member.key)
            && member.view() != View::Null
            && known.iter().any(|key| stem(key) == stem(member.key))
    };
    let misspelt = setting.members()?.into_iter().filter(is_misspelt);
    Ok(misspelt.map(|member| clauses::unknown_key(member, known).into_warning()).collect())
}
