//! Tests of a `list` column: an array, or JSON text on SQLite.

use polyq_ir::{Data, FieldType, Number};
use polyq_translate::{Check, Lowered, Predicate, Tree, Type};

use super::Column;
use crate::params::Params;
use crate::refusals::null_or_absent;
use crate::{Engine, json, logic};

/// The most items that are looked for with a placeholder each.
const MAX_WANTED: usize = 1000;

/// Inside `json_each(...)` these names mean its own columns, not the table's.
const JSON_EACH_COLUMNS: [&str; 11] =
    ["key", "value", "type", "atom", "id", "parent", "fullkey", "path", "json", "root", "json_each"];

pub(crate) struct List {
    pub(crate) column: Column,
    /// The type of its items, if the schema states it.
    pub(crate) items: Option<FieldType>,
}

impl List {
    /// `check`, whose path starts at the list. What has no plain form is tested on the list as JSON.
    pub(crate) fn check(&self, check: &Check, params: &mut Params) -> Lowered<String> {
        let Column { engine, sql, .. } = &self.column;
        let plain = match &check.test {
            _ if !check.path.is_empty() => None,
            Predicate::Present if self.column.is_nullable => return Err(null_or_absent()),
            Predicate::Present | Predicate::Is(_) => return self.column.test(&check.test, params),
            Predicate::ItselfOrItem(test) if let Predicate::In(values) = &**test => {
                self.has_any(values, params)
            }
            test if !test.passing().has(Type::List) => return self.column.test(test, params),
            Predicate::Length { test, .. } => Some(self.length(test, params)?),
            Predicate::Truthy(_) => Some(!self.length(&Predicate::equals(0), params)?),
            Predicate::In(values) if !values.iter().any(has_items) => {
                let is_empty = self.column.unless_null(&self.length(&Predicate::equals(0), params)?);
                return Ok(Tree::any([is_empty, self.column.is_null_if(values.contains(&Data::Null))]));
            }
            test => test.wanted_items().and_then(|values| self.has_any(values, params)),
        };
        let as_json = match engine {
            Engine::Sqlite => sql.clone(),
            Engine::Postgres => format!("to_jsonb({sql})"),
            Engine::Spark => format!("CAST({sql} AS VARIANT)"),
        };
        plain
            .map_or_else(|| json::check(&as_json, check, params), |plain| Ok(self.column.unless_null(&plain)))
    }

    fn length(&self, test: &Predicate, params: &mut Params) -> Lowered<String> {
        let function = match self.column.engine {
            Engine::Sqlite => "json_array_length",
            Engine::Postgres | Engine::Spark => "cardinality",
        };
        let length = format!("{function}({})", self.column.sql);
        Column::computed(self.column.engine, length, FieldType::Integer).test(test, params)
    }

    /// Whether an item equals one of `values`. `None` if that has no plain form.
    fn has_any(&self, values: &[Data], params: &mut Params) -> Option<Tree<String>> {
        let Column { engine, sql, .. } = &self.column;
        let items = self.items.or(values.iter().all(is_only_text).then_some(FieldType::String))?;
        if values.len() > MAX_WANTED || values.contains(&Data::Null) {
            return None;
        }
        if *engine == Engine::Sqlite {
            let is_hidden = |part: &str| JSON_EACH_COLUMNS.iter().any(|own| own.eq_ignore_ascii_case(part));
            let item = Column { is_extracted: true, ..Column::computed(*engine, "value".into(), items) };
            let test = logic::sql(&item.test(&Predicate::In(values.to_vec()), params).ok()?);
            let exists = format!("EXISTS (SELECT 1 FROM json_each({sql}) WHERE {test})");
            return (!sql.split('`').any(is_hidden)).then_some(Tree::Leaf(exists));
        }
        let item = Column::computed(*engine, String::new(), items);
        let wanted =
            Vec::from_iter(item.storable(values).ok()?.into_iter().map(|value| item.bind(value, params)));
        // The cast lets any array type run. Where it changes nothing, an index still serves.
        let (of, all) = (item.sql_type(), wanted.join(", "));
        Some(Tree::Leaf(match (engine, wanted.len()) {
            (_, 0) => return Some(Tree::constant(false)),
            (Engine::Spark, _) if items == FieldType::Number && values.contains(&0.into()) => return None,
            (Engine::Spark, _) => {
                format!(
                    "coalesce(arrays_overlap(CAST({sql} AS ARRAY<{of}>), CAST(array({all}) AS ARRAY<{of}>)), FALSE)"
                )
            }
            (_, 1) => format!("{sql}::{of}[] @> ARRAY[{all}]"),
            _ => format!("{sql}::{of}[] && ARRAY[{all}]"),
        }))
    }
}

fn has_items(value: &Data) -> bool {
    matches!(value, Data::List(items) if !items.is_empty())
}

/// Whether it is a string that no number or boolean becomes when its array is cast to text.
fn is_only_text(value: &Data) -> bool {
    value.as_str().is_some_and(|text| Number::parse(text).is_none() && !matches!(text, "true" | "false"))
}
