//! The clauses that mdbase's queries and Obsidian's bases write alike.

use polyq_core::View;
use polyq_ir::text::nearest;
use polyq_ir::{Code, Error, Result};

use super::description::{Condition, Order, Property, Snippet, Summary};
use super::yaml::Setting;

/// Reads the name of a property.
pub(super) type ReadProperty<'r> = &'r dyn Fn(&str, Setting<'_>) -> Property;

/// An expression, or `and`, `or` or `not` with conditions. `not` is true if none of them is.
pub(super) fn condition(setting: Setting<'_>) -> Result<Condition> {
    if setting.view() == View::List {
        return Err(setting.expected("one condition").with_help("put the list under `and:` or `or:`"));
    }
    if setting.view() != View::Object {
        return setting.expression().map(Condition::Holds);
    }
    let group = |group: Setting<'_>| {
        let combine = match group.key {
            "and" => Condition::All,
            "or" => Condition::Any,
            "not" => Condition::NoneOf,
            _ => {
                let help = "a condition is an expression, which needs quotes if it holds `: `";
                return Err(unknown_key(group, &["and", "or", "not"]).with_help(help));
            }
        };
        let operands: Vec<_> =
            group.items().filter(|item| !item.is_empty()).map(condition).collect::<Result<_>>()?;
        // An empty group is one that its author has not filled in yet.
        Ok(if operands.is_empty() { Condition::All(operands) } else { combine(operands) })
    };
    setting.members()?.into_iter().map(group).collect::<Result<_>>().map(Condition::All)
}

/// A property, under one of `keys`, and a `direction`; or just a property.
pub(super) fn order(
    setting: Setting<'_>,
    keys: &[&'static str],
    property: ReadProperty<'_>,
) -> Result<Order> {
    let named = match setting.view() {
        View::Object => keys.iter().find_map(|key| setting.get(key)),
        _ => Some(setting),
    };
    let named = named.ok_or_else(|| setting.expected(&format!("a `{}`", keys[0])))?;
    let is_descending = match setting.get("direction") {
        None => false,
        Some(direction) => match &*direction.text()?.to_lowercase() {
            "asc" => false,
            "desc" => true,
            _ => return Err(direction.expected("`asc` or `desc`")),
        },
    };
    Ok(Order { property: property(&named.text()?, named), is_descending })
}

/// The summary that `assigned` gives each property. `custom` defines formulas for that.
pub(super) fn summaries(
    assigned: Option<Setting<'_>>,
    custom: Option<Setting<'_>>,
    property: ReadProperty<'_>,
) -> Result<Vec<Summary>> {
    let summary = |assignment: Setting<'_>| {
        let function = Snippet { text: assignment.text()?, span: assignment.span() };
        let formula = members(custom)?.into_iter().find(|formula| formula.key == function.text);
        let formula = formula.map(Setting::expression).transpose()?;
        Ok(Summary { property: property(assignment.key, assignment), function, formula })
    };
    members(assigned)?.into_iter().filter(|assignment| !assignment.is_empty()).map(summary).collect()
}

/// The `displayName` of each property that has one.
pub(super) fn display_names(
    properties: Option<Setting<'_>>,
    property: ReadProperty<'_>,
) -> Result<Vec<(String, String)>> {
    let display_name = |setting: Setting<'_>| {
        Some(setting.get("displayName")?.text().map(|name| (property(setting.key, setting).name, name)))
    };
    members(properties)?.into_iter().filter_map(display_name).collect()
}

/// The members of a mapping that may be left out.
pub(super) fn members(setting: Option<Setting<'_>>) -> Result<Vec<Setting<'_>>> {
    setting.map_or(Ok(Vec::new()), Setting::members)
}

pub(super) fn unknown_key(setting: Setting<'_>, known: &[&str]) -> Error {
    let help = match nearest(setting.key, known.iter().copied()) {
        Some(meant) => format!("did you mean `{meant}`?"),
        None => format!("the keys here are {}", known.join(", ")),
    };
    Error::new(Code::InvalidValue, format!("unknown key `{}`", setting.key))
        .with_label(setting.key_span(), "not known here")
        .with_help(help)
}
