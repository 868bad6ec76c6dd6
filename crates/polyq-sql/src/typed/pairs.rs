//! Comparisons of two columns.

use std::cmp::Ordering;

use polyq_ir::{FieldType, Ordered};
use polyq_translate::{Relation, Tree, Type};

use super::Column;
use crate::{Engine, logic};

impl Column {
    /// Whether the two stand in `relation`. Two nulls are equal, and have no order.
    pub(crate) fn compare_columns(&self, relation: Relation, other: &Self, ordered: Ordered) -> Tree<String> {
        let is_comparable = match (relation, self.json_type()) {
            (Relation::Equal, _) | (_, Type::Number) => true,
            (_, own) => own == Type::String && ordered == Ordered::Scalars,
        };
        let of_values = match is_comparable && self.json_type() == other.json_type() {
            true => {
                let guard = other.is_nullable.then(|| format!("{} IS NOT NULL", other.sql));
                Tree::all([self.compare_values(relation, other)].into_iter().chain(guard).map(Tree::Leaf))
            }
            false => Tree::constant(false),
        };
        let nulls = [self, other].map(|column| column.is_null_if(relation == Relation::Equal));
        Tree::any([self.unless_null(&of_values), Tree::all(nulls)])
    }

    fn compare_values(&self, relation: Relation, other: &Self) -> String {
        let is_stored_alike =
            self.field_type == other.field_type && self.is_native_date() == other.is_native_date();
        match (self.field_type, other.field_type) {
            (FieldType::Number, FieldType::Integer) => other.compare_values(relation.flipped(), self),
            (FieldType::Integer, FieldType::Number) if self.engine != Engine::Sqlite => {
                integer_with_float(&self.sql, relation, &other.sql)
            }
            // A query compares two fields as strings, and within a second that is not the order of time.
            (FieldType::DateTime, _) if self.is_native_date() && relation != Relation::Equal => {
                self.as_text().compare_values(relation, &other.as_text())
            }
            _ if !is_stored_alike && (self.is_native_date() || other.is_native_date()) => {
                self.as_text().compare_values(relation, &other.as_text())
            }
            _ => format!("{} {} {}", self.operand(relation), relation.symbol(), other.operand(relation)),
        }
    }
}

/// The engine rounds the integer to a float. That decides unless the two are then equal; in that
/// case the float is whole, and fits an integer unless it is 2^63. A NULL must not reach the cast,
/// which fails on a large float.
fn integer_with_float(integer: &str, relation: Relation, float: &str) -> String {
    let (symbol, if_less) = (relation.symbol(), logic::keyword(relation.holds(Ordering::Less)));
    format!(
        "CASE WHEN ({integer} = {float}) IS NOT TRUE THEN {integer} {symbol} {float} \
         WHEN {float} >= 9223372036854775808 THEN {if_less} ELSE {integer} {symbol} CAST({float} AS BIGINT) END"
    )
}
