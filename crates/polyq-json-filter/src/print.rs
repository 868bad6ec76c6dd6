//! From the IR to text.

use std::collections::HashSet;

use polyq_ir::text::JsonString;
use polyq_ir::{
    Code, Data, Equality, Error, Expr, Function, Kind, Limits, Mismatch, Ordered, Program, Result, Selection,
};
use polyq_syntax::check_brackets;

use crate::json::PARAMETER;
use crate::key::{self, Operator};

/// A key, and the text of its value.
type Member = (String, String);

/// A comparator on a field, or on the record itself.
struct Comparator {
    field: Option<String>,
    operator: Operator,
    negated: bool,
    operand: Data,
}

pub(crate) fn program(program: &Program) -> Result<String> {
    if program.selection() != Selection::Records {
        return Err(refusal(program.root(), "a filter can only test records"));
    }
    // A list of alternatives reads best, but takes two levels of nesting where an object takes one.
    let listed = Printer { prefers_lists: true }.filter(program.root())?;
    match check_brackets(&listed, b"\"", Limits::QUERY_NESTING) {
        Ok(()) => Ok(listed),
        Err(_) => Printer { prefers_lists: false }.filter(program.root()),
    }
}

#[derive(Clone, Copy)]
struct Printer {
    prefers_lists: bool,
}

impl Printer {
    fn filter(self, expr: &Expr) -> Result<String> {
        Ok(match expr.kind() {
            Kind::Literal(Data::Bool(true)) => "{}".into(),
            Kind::Literal(Data::Bool(false)) => "[false]".into(),
            Kind::And { operands, .. } => {
                let members = self.conjunction(operands)?;
                object(&if are_distinct(&members) { members } else { vec![("$and".into(), list(&members))] })
            }
            _ => object(&[self.member(expr)?]),
        })
    }

    fn member(self, expr: &Expr) -> Result<Member> {
        if let Some(comparator) = Comparator::of(expr) {
            return Ok(comparators(&[comparator]));
        }
        let (negated, positive) = expr.without_not();
        let (key, value) = match (positive.kind(), negated) {
            (Kind::Literal(Data::Bool(value)), true) => ("$not", format!("[{value}]")),
            (Kind::Literal(Data::Bool(value)), false) => ("$and", format!("[[{value}]]")),
            (Kind::And { operands, .. }, _) => {
                (if negated { "$not" } else { "$and" }, object_or_list(&self.conjunction(operands)?))
            }
            (Kind::Or { operands, .. }, _) => {
                (if negated { "!$or" } else { "$or" }, self.disjunction(operands)?)
            }
            _ => {
                return Err(refusal(
                    positive,
                    "a filter can only compare a field with JSON that has no `$param` key",
                ));
            }
        };
        Ok((key.into(), value))
    }

    /// A member for each operand, but one for a run of different comparators on one field.
    fn conjunction(self, operands: &[Expr]) -> Result<Vec<Member>> {
        let mut members = Vec::new();
        let mut run: Vec<Comparator> = Vec::new();
        for operand in operands {
            let comparator = Comparator::of(operand);
            if !run.iter().all(|earlier| comparator.as_ref().is_some_and(|next| earlier.goes_with(next))) {
                members.push(comparators(&std::mem::take(&mut run)));
            }
            match comparator {
                Some(comparator) => run.push(comparator),
                None => members.push(self.member(operand)?),
            }
        }
        members.extend((!run.is_empty()).then(|| comparators(&run)));
        Ok(members)
    }

    fn disjunction(self, operands: &[Expr]) -> Result<String> {
        if self.prefers_lists {
            let filters = operands.iter().map(|operand| self.filter(operand)).collect::<Result<Vec<_>>>()?;
            return Ok(format!("[{}]", filters.join(", ")));
        }
        let mut members = Vec::new();
        for operand in operands {
            members.push(self.member(operand)?);
        }
        Ok(object_or_list(&members))
    }
}

impl Comparator {
    fn of(expr: &Expr) -> Option<Self> {
        let (negated, positive) = expr.without_not();
        let (value, operator, operand) = match positive.kind() {
            Kind::Equal { left, right, equality: Equality::Plain } => {
                (left, Operator::Is, right.as_literal()?.clone())
            }
            Kind::In { value, set } => (value, Operator::In, Data::list(set.iter().cloned())),
            Kind::Order { comparison, left, right, ordered, mismatch: Mismatch::False } => {
                let bound = right.as_literal()?;
                let is_exact = *ordered == Ordered::Scalars || bound.as_number().is_some();
                (left, Operator::Order(*comparison), is_exact.then(|| bound.clone())?)
            }
            Kind::Call { function: Function::Includes, args, mismatch: Mismatch::False } => {
                let [value, item] = args.as_slice() else { return None };
                (value, Operator::Contains, item.as_literal()?.clone())
            }
            _ => return None,
        };
        let field = if value.is_current() { None } else { Some(key::spell(value.as_path()?)?) };
        (operand.is_json() && !reads_as_parameter(&operand)).then_some(Self {
            field,
            operator,
            negated,
            operand,
        })
    }

    /// Whether both can stand in one field's object.
    fn goes_with(&self, other: &Self) -> bool {
        self.field.is_some()
            && self.field == other.field
            && (self.operator, self.negated) != (other.operator, other.negated)
    }

    fn member(&self) -> Member {
        ([if self.negated { "!" } else { "" }, self.operator.name()].concat(), spaced(&self.operand))
    }

    /// Whether the operator can be left out, as in `{"a": 1}` and `{"a": [1, 2]}`.
    fn is_implied(&self) -> bool {
        let is_scalar = !matches!(self.operand, Data::List(_) | Data::Object(_));
        !self.negated && (self.operator == Operator::In || self.operator == Operator::Is && is_scalar)
    }
}

/// Whether a parser would take a part of this constant for a parameter.
fn reads_as_parameter(data: &Data) -> bool {
    match data {
        Data::List(items) => items.iter().any(reads_as_parameter),
        Data::Object(map) => {
            map.members().iter().any(|(key, value)| &**key == PARAMETER || reads_as_parameter(value))
        }
        _ => false,
    }
}

/// The member for comparators that go together.
fn comparators(run: &[Comparator]) -> Member {
    match (run, run.first().and_then(|first| first.field.clone())) {
        ([only], None) => only.member(),
        ([only], Some(field)) if only.is_implied() => (field, spaced(&only.operand)),
        (_, field) => {
            (field.unwrap_or_default(), object(&Vec::from_iter(run.iter().map(Comparator::member))))
        }
    }
}

fn are_distinct(members: &[Member]) -> bool {
    let mut keys = HashSet::new();
    members.iter().all(|(key, _)| keys.insert(key))
}

fn object_or_list(members: &[Member]) -> String {
    if are_distinct(members) { object(members) } else { list(members) }
}

fn object(members: &[Member]) -> String {
    let members: Vec<_> =
        members.iter().map(|(key, value)| format!("{}: {value}", JsonString(key))).collect();
    format!("{{{}}}", members.join(", "))
}

/// A list with a filter for each member.
fn list(members: &[Member]) -> String {
    format!("[{}]", Vec::from_iter(members.chunks(1).map(object)).join(", "))
}

/// JSON with a space after each comma and colon.
pub(crate) fn spaced(data: &Data) -> String {
    match data {
        Data::List(items) => format!("[{}]", Vec::from_iter(items.iter().map(spaced)).join(", ")),
        Data::Object(map) => {
            object(&Vec::from_iter(map.members().iter().map(|(key, value)| (key.to_string(), spaced(value)))))
        }
        _ => data.to_string(),
    }
}

fn refusal(expr: &Expr, reason: &str) -> Error {
    Error::new(Code::Untranslatable, "this cannot be written as a JSON filter")
        .with_label(expr.span(), reason)
}
