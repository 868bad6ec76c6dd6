//! Warnings for where an mdbase collection's type definitions, which polyq does not apply, would
//! change an answer.

use polyq_ir::{Code, Error, Span};
use polyq_notes::internal::{FieldRule, TypeDefinition};

use super::description::Description;

/// `fields` are those that the query reads, with their places.
pub(super) fn warnings(
    description: &Description,
    fields: &[(String, Span)],
    all: &[TypeDefinition],
) -> Vec<Error> {
    let is_sort_key =
        |field: &str| description.sort.iter().chain(&description.group).any(|key| key.property.name == field);
    let (mut warnings, mut seen) = (Vec::new(), Vec::new());
    for (field, span) in fields {
        if seen.contains(&field) {
            continue;
        }
        seen.push(field);
        let rules = relevant(description, all).flat_map(|definition| {
            definition
                .fields
                .iter()
                .filter(|(name, _)| name == field)
                .map(|(_, rule)| (&definition.name, *rule))
        });
        let mut rules = rules.filter(|(_, rule)| *rule != FieldRule::Enumerated || is_sort_key(field));
        warnings.extend(
            rules.next().map(|(name, rule)| about_field(field, name, rule).with_label(*span, "used here")),
        );
    }
    if let Some((_, span)) = fields.iter().find(|(field, _)| field == "types") {
        let is_asked_for =
            |name: &String| description.types.as_ref().is_none_or(|names| names.contains(name));
        let matched =
            all.iter().find(|definition| definition.has_match_rules && is_asked_for(&definition.name));
        warnings.extend(matched.map(|definition| {
            let message =
                format!("the type `{}` has `match` rules, which polyq does not apply", definition.name);
            Error::new(Code::Suspicious, message)
                .with_label(*span, "only notes that declare their type have it")
                .with_help("write those rules under `where`")
        }));
    }
    warnings
}

/// The types that the query asks for and those that they extend, or else all.
fn relevant<'a>(
    description: &Description,
    all: &'a [TypeDefinition],
) -> impl Iterator<Item = &'a TypeDefinition> {
    let named = |name: &String| all.iter().find(|definition| definition.name == *name);
    // Taking no more than there are ends a cycle of `extends`.
    let lineage =
        |name| std::iter::successors(named(name), |child| named(child.parent.as_ref()?)).take(all.len());
    let found: Vec<_> = match &description.types {
        Some(names) => names.iter().flat_map(lineage).collect(),
        None => all.iter().collect(),
    };
    found.into_iter()
}

fn about_field(field: &str, type_name: &str, rule: FieldRule) -> Error {
    let (what, help) = match rule {
        FieldRule::Computed => ("is a computed field", "define it under `formulas` instead".to_owned()),
        FieldRule::Default => {
            ("has a default", format!("it is null where a note leaves it out; write `{field} ?? DEFAULT`"))
        }
        FieldRule::Enumerated => {
            ("has its own order", "it sorts as text; a formula can rank its values".to_owned())
        }
    };
    let message =
        format!("`{field}` {what} in the type `{type_name}`, and polyq does not apply type definitions");
    Error::new(Code::Suspicious, message).with_help(help)
}
