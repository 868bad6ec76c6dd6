//! Tests of a scalar against constants.

use std::cmp::Ordering;

use polyq_ir::{Comparison, Data, FieldType, Glob};
use polyq_translate::{Lowered, Predicate, Reason, Relation, Tree, Type, past_prefix};

use super::bounds::Bound;
use crate::numbers::{EXACT_FLOATS, INTEGERS, is_below, plain, toward};
use crate::params::Params;
use crate::refusals::unsupported;
use crate::{Engine, json, logic, text};

/// The most values that get a placeholder each, which the planner can then count. More travel as
/// one JSON list.
const MAX_LISTED: usize = 1000;

/// A SQL expression that holds a scalar of one type, or NULL.
#[derive(Clone)]
pub(crate) struct Column {
    pub(crate) engine: Engine,
    pub(crate) sql: String,
    pub(crate) field_type: FieldType,
    pub(crate) is_nullable: bool,
    /// It is read out of JSON, where dates are text and numbers are kept as they were written.
    pub(crate) is_extracted: bool,
}

impl Column {
    /// A value that a clause computes where it is known not to be NULL.
    pub(crate) fn computed(engine: Engine, sql: String, field_type: FieldType) -> Self {
        Self { engine, sql, field_type, is_nullable: false, is_extracted: false }
    }

    /// `test` of the value: true or false, never NULL.
    pub(crate) fn test(&self, test: &Predicate, params: &mut Params) -> Lowered<String> {
        let passing = test.passing();
        let of_values = match test {
            Predicate::Truthy(_) if self.field_type == FieldType::Boolean => {
                self.one_of(&[true.into()], params)?
            }
            Predicate::Truthy(_) => return Err(unsupported(test)),
            Predicate::Present if self.is_nullable => return Err(crate::refusals::null_or_absent()),
            _ if !passing.has(self.json_type()) => Tree::constant(false),
            _ => self.test_value(test, params)?,
        };
        Ok(Tree::any([self.unless_null(&of_values), self.is_null_if(passing.has(Type::Null))]))
    }

    /// `test` of the value where it is not NULL.
    fn test_value(&self, test: &Predicate, params: &mut Params) -> Lowered<String> {
        match test {
            Predicate::Present | Predicate::Is(_) => Ok(Tree::constant(true)),
            Predicate::In(values) => self.one_of(values, params),
            Predicate::Order(comparison, bound) => self.compare(Relation::Order(*comparison), bound, params),
            Predicate::Like(pattern) => self.like(pattern, params),
            Predicate::Lowercase(test) => text::lowercase(&self.text(), test, params),
            Predicate::Length { test, .. } => text::length(&self.text(), test, params),
            Predicate::Date { relation, moment, whole_days } => {
                self.compare_date(*relation, moment, *whole_days, params)
            }
            _ => Err(unsupported(test)),
        }
    }

    pub(super) fn json_type(&self) -> Type {
        Type::of_field(self.field_type).unwrap_or(Type::Object)
    }

    /// Whether it has the engine's own date or timestamp type.
    pub(super) fn is_native_date(&self) -> bool {
        matches!(self.field_type, FieldType::Date | FieldType::DateTime)
            && !self.is_extracted
            && self.engine != Engine::Sqlite
    }

    /// `condition`, made false where the value is NULL. SQL would give NULL there, also under `NOT`.
    pub(super) fn unless_null(&self, condition: &Tree<String>) -> Tree<String> {
        let guard = format!("{} IS NOT NULL", self.sql);
        match condition.as_constant() {
            Some(truth) if !(truth && self.is_nullable) => Tree::constant(truth),
            Some(_) => Tree::Leaf(format!("({guard})")),
            None => {
                let guard = self.is_nullable.then_some(Tree::Leaf(guard));
                let all = Tree::all([condition.clone()].into_iter().chain(guard));
                Tree::Leaf(if let Tree::Leaf(only) = &all { format!("({only})") } else { logic::sql(&all) })
            }
        }
    }

    pub(super) fn is_null_if(&self, is_wanted: bool) -> Tree<String> {
        match is_wanted && self.is_nullable {
            true => Tree::Leaf(format!("({} IS NULL)", self.sql)),
            false => Tree::constant(false),
        }
    }

    /// The value as an operand of `relation`. Strings then compare by code point, whatever the
    /// column's collation.
    pub(super) fn operand(&self, relation: Relation) -> String {
        let collation = match (self.engine, relation) {
            _ if self.json_type() != Type::String || self.is_native_date() => "",
            (Engine::Sqlite, _) if !self.is_extracted => " COLLATE BINARY",
            (Engine::Postgres, Relation::Order(_)) => " COLLATE \"C\"",
            _ => "",
        };
        format!("{}{collation}", self.sql)
    }

    /// Where `constant`, which has the column's JSON type, lies among the column's values.
    pub(super) fn bound(&self, constant: &Data) -> Result<Bound, Reason> {
        Ok(match (constant, self.field_type) {
            (Data::Number(number), FieldType::Integer) => Bound::integer(number.get())?,
            (Data::Number(number), _) if self.is_extracted && !is_below(number.get(), EXACT_FLOATS) => {
                return Err(Reason::new("the extraction would round a number this large"));
            }
            // SQLite compares its integers and floats exactly.
            (Data::Number(number), _)
                if self.engine == Engine::Sqlite && is_below(number.get(), INTEGERS) =>
            {
                Bound::exact(plain(number.get()))
            }
            (Data::Number(number), _) => Bound::float(number.get())?,
            (Data::String(text), FieldType::Date) if self.is_native_date() => Bound::date(text),
            (Data::String(text), _) if self.is_native_date() => super::timestamps::spelled(text),
            (Data::String(text), _) if self.engine != Engine::Spark => Bound::text_without_nul(text),
            _ => Bound::exact(constant.clone()),
        })
    }

    /// The name of the type that the column's constants are cast to.
    pub(super) fn sql_type(&self) -> &'static str {
        let [postgres, spark] = match self.field_type {
            FieldType::Integer => ["bigint", "BIGINT"],
            FieldType::Number if self.is_extracted => ["numeric", "DOUBLE"],
            FieldType::Number => ["float8", "DOUBLE"],
            FieldType::Boolean => ["boolean", "BOOLEAN"],
            FieldType::Date if self.is_native_date() => ["date", "DATE"],
            FieldType::DateTime if self.is_native_date() => ["timestamptz", "TIMESTAMP"],
            _ => ["text", "STRING"],
        };
        if self.engine == Engine::Spark { spark } else { postgres }
    }

    /// The SQL for a value that the column can hold.
    pub(super) fn bind(&self, value: Data, params: &mut Params) -> String {
        let is_extracted_number = self.is_extracted && self.field_type == FieldType::Number;
        match self.engine {
            Engine::Sqlite if is_extracted_number => json::sqlite::scalar(&value, params),
            Engine::Postgres if is_extracted_number => {
                format!("{}::numeric", params.typed(value.to_string()))
            }
            Engine::Postgres if self.is_native_date() => {
                super::timestamps::postgres_constant(&params.typed(value), self.field_type)
            }
            Engine::Spark if self.is_native_date() => {
                format!("CAST({} AS {})", params.typed(value), self.sql_type())
            }
            _ => params.typed(value),
        }
    }

    pub(super) fn compare(
        &self,
        relation: Relation,
        constant: &Data,
        params: &mut Params,
    ) -> Lowered<String> {
        if let (Relation::Order(comparison), Data::String(text)) = (relation, constant)
            && self.is_native_date()
            && self.field_type == FieldType::DateTime
        {
            return Ok(self.order_timestamp_as_text(comparison, text, params));
        }
        Ok(self.compare_to(relation, self.bound(constant)?, params))
    }

    pub(super) fn compare_to(&self, relation: Relation, bound: Bound, params: &mut Params) -> Tree<String> {
        let (relation, value) = match (bound, relation) {
            (Bound::Beyond(ordering), _) => return Tree::constant(relation.holds(ordering)),
            (Bound::Near(value, ordering), Relation::Order(comparison)) => {
                (Relation::Order(toward(comparison, ordering)), value)
            }
            (Bound::Near(value, Ordering::Equal), _) => (relation, value),
            (Bound::Near(..), _) => return Tree::constant(false),
        };
        let is_spark_float =
            self.engine == Engine::Spark && self.field_type == FieldType::Number && !self.is_extracted;
        if is_spark_float && value == 0.into() && relation.holds(Ordering::Equal) {
            return self.compare_to_either_zero(relation, params);
        }
        Tree::Leaf(format!("{} {} {}", self.operand(relation), relation.symbol(), self.bind(value, params)))
    }

    /// Parquet tells -0.0 from 0.0 when it skips row groups, so this compares with the floats next to them.
    fn compare_to_either_zero(&self, relation: Relation, params: &mut Params) -> Tree<String> {
        let least = 0.0_f64.next_up();
        let ends = [(Ordering::Less, ">", -least), (Ordering::Greater, "<", least)];
        let needed = ends.into_iter().filter(|(side, ..)| !relation.holds(*side));
        Tree::all(
            needed.map(|(_, symbol, end)| Tree::Leaf(format!("{} {symbol} {}", self.sql, params.typed(end)))),
        )
    }

    /// Those of `values` that the column can hold, in its own type.
    pub(super) fn storable(&self, values: &[Data]) -> Result<Vec<Data>, Reason> {
        let of_its_type = values.iter().filter(|value| Type::of(value) == self.json_type());
        of_its_type.filter_map(|value| self.bound(value).map(Bound::equal).transpose()).collect()
    }

    fn one_of(&self, values: &[Data], params: &mut Params) -> Lowered<String> {
        let mut values = self.storable(values)?;
        if values.len() <= 1 {
            let only = values.pop().map(|only| self.compare_to(Relation::Equal, Bound::exact(only), params));
            return Ok(Tree::any(only));
        }
        let mut operand = self.operand(Relation::Equal);
        if self.engine == Engine::Spark && self.field_type == FieldType::Number && values.contains(&0.into())
        {
            // Adding zero turns -0.0 into 0.0, which Spark's lookup in a set tells apart.
            operand += " + 0";
        }
        // Some versions of SQLite read a float's text one bit off.
        let needs_binding = self.engine == Engine::Sqlite && self.field_type == FieldType::Number;
        if values.len() <= MAX_LISTED || needs_binding {
            let each = Vec::from_iter(values.into_iter().map(|value| self.bind(value, params)));
            return Ok(Tree::Leaf(format!("{operand} IN ({})", each.join(", "))));
        }
        let (list, of) = (params.typed(Data::list(values).to_string()), self.sql_type());
        Ok(Tree::Leaf(match self.engine {
            Engine::Sqlite => format!("{operand} IN (SELECT value FROM json_each({list}))"),
            Engine::Postgres => {
                format!("{operand} IN (SELECT jsonb_array_elements_text({list}::jsonb)::{of})")
            }
            Engine::Spark => {
                format!("array_contains(CAST(from_json({list}, 'ARRAY<STRING>') AS ARRAY<{of}>), {operand})")
            }
        }))
    }

    fn like(&self, pattern: &Glob, params: &mut Params) -> Lowered<String> {
        match pattern.texts()[..] {
            ["", ""] => Ok(Tree::constant(true)),
            [whole] => self.compare(Relation::Equal, &whole.into(), params),
            // As a range, which an index serves where a pattern would not.
            [prefix, ""] if self.engine == Engine::Sqlite || self.is_native_date() => {
                let start = (Comparison::GreaterOrEqual, prefix.to_owned());
                let ends = [start].into_iter().chain(past_prefix(prefix).map(|end| (Comparison::Less, end)));
                let each = ends.map(|(side, end)| self.compare(Relation::Order(side), &end.into(), params));
                Ok(Tree::all(each.collect::<Result<Vec<_>, _>>()?))
            }
            _ => text::like(&self.text(), pattern, params),
        }
    }
}
