//! Spark, over `VARIANT`. A cast converts between types, so each test first checks the value's type.
//!
//! A variant can also hold dates, timestamps, UUIDs and bytes. Each counts as the string that
//! `to_json` writes for it.

use std::cmp::Ordering;

use polyq_ir::{Comparison, Data, Number, Step};
use polyq_translate::{Check, Lowered, Predicate, Reason, Tree, Type};

use super::scalars::{LISTED, Scalars};
use crate::numbers::{EXACT_FLOATS, Large, is_below, plain};
use crate::params::{self, Params, is_plain};
use crate::refusals::{unknown_step, unsupported};
use crate::{dates, logic, text};

/// The most digits that Spark keeps. It reads a longer integer as a float.
const DIGITS: usize = 38;
const WHOLE: &str = "DECIMAL(38,0)";

/// The most conditions that Spark is left to compile.
const MAX_COMPILED: usize = 100;

pub(super) fn check(root: &str, check: &Check, params: &mut Params) -> Lowered<String> {
    let value = Variant::at(root, &check.path, params)?;
    let typed = |wanted, condition| total(&format!("{} AND {condition}", value.is(wanted)));
    let of_type = |wanted, condition| typed(wanted, logic::sql(&condition));
    let string = text_of(&value.0);
    Ok(match &check.test {
        Predicate::Present => Tree::Leaf(format!("({} IS NOT NULL)", value.0)),
        Predicate::Is(wanted) => total(&value.is(*wanted)),
        Predicate::In(values) => one_of(&value, values, params)?,
        Predicate::Order(comparison, Data::Number(bound)) => {
            typed(Type::Number, order(&value, *comparison, bound.get(), params)?)
        }
        Predicate::Order(comparison, bound) => {
            let bound = params.bind(bound.clone());
            typed(Type::String, format!("{string} {} {bound}", comparison.symbol()))
        }
        Predicate::Like(pattern) => of_type(Type::String, text::like(&string, pattern, params)?),
        Predicate::Lowercase(test) => of_type(Type::String, text::lowercase(&string, test, params)?),
        Predicate::Date { relation, moment, whole_days } => {
            of_type(Type::String, dates::compare_any_text(&string, *relation, moment, *whole_days, params))
        }
        Predicate::Size(of, count) => typed(*of, format!("{} = {count}", value.length(*of))),
        Predicate::Length { within, test } => {
            let each =
                within.iter().map(|of| Ok(of_type(of, text::number_passes(value.length(of), test, params)?)));
            Tree::any(each.collect::<Result<Vec<_>, Reason>>()?)
        }
        Predicate::Item(filter) => {
            let item = logic::sql(&filter.lower_part(|check| self::check("item", check, params))?);
            typed(Type::List, format!("exists({}, item -> {item})", value.items()))
        }
        test => return Err(unsupported(test)),
    })
}

/// How often `sql` reads a variant.
pub(crate) fn reads(sql: &str) -> usize {
    sql.matches("try_").count()
}

/// The variant as a string, if it is one or `to_json` writes it as one.
pub(crate) fn text_of(variant: &str) -> String {
    format!(
        "try_cast(if(schema_of_variant({variant}) = 'STRING', {variant}, parse_json(to_json({variant}))) AS STRING)"
    )
}

/// Keeps Spark from compiling the long ones among a clause's conjuncts, and those that read a
/// variant once there are many. It would compile them into one method, in memory that grows with the
/// square of its length. What stands inside `zip_with` is interpreted.
pub(crate) fn interpret_if_long(conjuncts: &mut [String]) {
    let mut compiled = 0;
    for sql in conjuncts {
        compiled += reads(sql);
        // A set of values compiles to one lookup.
        let conditions = params::count(sql).min(sql.matches(" THEN ").count() + sql.matches(" OR ").count());
        if conditions > MAX_COMPILED || (reads(sql) > 0 && compiled > MAX_COMPILED) {
            // The lambda's parameters must not hide a column or a table.
            let lower = sql.to_lowercase();
            let name =
                (0..).map(|n| format!("unused{n}")).find(|name| !lower.contains(name)).unwrap_or_default();
            *sql = format!("zip_with(array(0), array(0), ({name}a, {name}b) -> {sql})[0]");
        }
    }
}

fn total(condition: &str) -> Tree<String> {
    Tree::Leaf(format!("coalesce({condition}, FALSE)"))
}

/// An expression of type `VARIANT`, which is NULL where the value is absent.
struct Variant(String);

impl Variant {
    fn at(root: &str, path: &[Step], params: &mut Params) -> Result<Self, Reason> {
        let mut value = Self(root.into());
        for steps in path.chunk_by(|a, b| in_path_syntax(a).is_some() && in_path_syntax(b).is_some()) {
            value = Self(match (steps.iter().map(in_path_syntax).collect::<Option<String>>(), steps) {
                (Some(path), _) => value.get(&path),
                (None, [Step::Key(key)]) => {
                    format!("try_element_at({}, {})", value.members(), params.key(key))
                }
                (None, [Step::Index(index)]) => match i32::try_from(*index) {
                    Ok(index) if index > i32::MIN => format!("try_element_at({}, {index})", value.items()),
                    _ => "CAST(NULL AS VARIANT)".into(),
                },
                (None, [Step::KeyOrIndex(index)]) => {
                    let (parent, key) = (Self("parent".into()), format!(".{index}"));
                    let item =
                        i32::try_from(*index).map_or("NULL".into(), |_| parent.get(&format!("[{index}]")));
                    format!(
                        "transform(array({}), parent -> coalesce({item}, {}))[0]",
                        value.0,
                        parent.get(&key)
                    )
                }
                _ => return Err(unknown_step()),
            });
        }
        Ok(value)
    }

    fn get(&self, path: &str) -> String {
        format!("try_variant_get({}, '${path}')", self.0)
    }

    fn cast(&self, to: &str) -> String {
        format!("try_cast({} AS {to})", self.0)
    }

    fn items(&self) -> String {
        self.cast("ARRAY<VARIANT>")
    }

    fn members(&self) -> String {
        self.cast("MAP<STRING, VARIANT>")
    }

    fn length(&self, of: Type) -> String {
        match of {
            Type::String => format!("length({})", text_of(&self.0)),
            Type::List => format!("size({})", self.items()),
            _ => format!("size({})", self.members()),
        }
    }

    fn is(&self, wanted: Type) -> String {
        let schema = format!("schema_of_variant({})", self.0);
        match wanted {
            Type::Null => format!("coalesce({schema}, 'VOID') = 'VOID'"),
            Type::Boolean => format!("{schema} = 'BOOLEAN'"),
            Type::Number => format!("{schema} RLIKE '^(BIGINT|DECIMAL|DOUBLE|FLOAT)'"),
            Type::String => format!("{schema} RLIKE '^(STRING|DATE|TIME|UUID|BINARY)'"),
            Type::List => format!("startswith({schema}, 'ARRAY')"),
            Type::Object => format!("startswith({schema}, 'OBJECT')"),
        }
    }

    /// `of_whole` if it is stored as an integer, and else `of_float`.
    fn by_storage(&self, of_whole: &str, of_float: &str) -> String {
        format!(
            "if(schema_of_variant({}) RLIKE '^(BIGINT|DECIMAL.[0-9]+,0)', {of_whole}, {of_float})",
            self.0
        )
    }
}

/// The step as part of a variant path, whose syntax has no escapes and no negative index.
fn in_path_syntax(step: &Step) -> Option<String> {
    match step {
        Step::Key(key) if is_plain(key) => Some(format!(".{key}")),
        Step::Index(index @ 0..) if i32::try_from(*index).is_ok() => Some(format!("[{index}]")),
        _ => None,
    }
}

fn one_of(value: &Variant, values: &[Data], params: &mut Params) -> Lowered<String> {
    let set = Scalars::new(values, EXACT_FLOATS)?;
    values.iter().filter_map(Data::as_number).try_for_each(check_digits)?;
    // Adding zero turns -0.0 into 0.0, which a lookup tells apart.
    let float = format!("{} + 0", value.cast("DOUBLE"));
    let mut among = |operand: &str, of: &str, values: Vec<Data>| match values.len() {
        0 => "FALSE".to_owned(),
        1..=LISTED => {
            let each = values.into_iter().map(|value| format!("CAST({} AS {of})", params.bind(value)));
            format!("{operand} IN ({})", each.collect::<Vec<_>>().join(", "))
        }
        _ => {
            let list = params.bind(Data::list(values).to_string());
            format!("array_contains(from_json({list}, 'ARRAY<{of}>'), {operand})")
        }
    };
    let mut cases = Vec::from_iter(set.null.then(|| total(&value.is(Type::Null))));
    let mut add =
        |wanted, condition: String| cases.push(total(&format!("{} AND {condition}", value.is(wanted))));
    for truth in &set.booleans {
        add(Type::Boolean, format!("{} = {truth}", value.cast("BOOLEAN")));
    }
    if !set.strings.is_empty() {
        add(
            Type::String,
            among(&text_of(&value.0), "STRING", set.strings.iter().map(|&s| s.into()).collect()),
        );
    }
    if !set.numbers.is_empty() {
        add(Type::Number, among(&float, "DOUBLE", set.numbers.clone()));
    }
    if !set.large.is_empty() {
        let mut digits = set.large_digits();
        digits.retain(|digits| digits.as_str().is_some_and(fits_whole));
        let of_whole = among(&value.cast(WHOLE), WHOLE, digits);
        add(Type::Number, value.by_storage(&of_whole, &among(&float, "DOUBLE", set.large_floats())));
    }
    Ok(Tree::any(cases))
}

fn order(
    value: &Variant,
    comparison: Comparison,
    bound: Number<'_>,
    params: &mut Params,
) -> Result<String, Reason> {
    let mut compare = |of: &str, comparison: Comparison, bound: Data| {
        format!("{} {} CAST({} AS {of})", value.cast(of), comparison.symbol(), params.bind(bound))
    };
    if is_below(bound, EXACT_FLOATS) {
        return Ok(compare("DOUBLE", comparison, plain(bound)));
    }
    check_digits(bound)?;
    let large = Large::new(bound)?;
    let of_whole = match (fits_whole(&large.digits), large.is_negative()) {
        (true, _) => compare(WHOLE, comparison, large.digits.as_str().into()),
        (false, true) => comparison.holds(Ordering::Greater).to_string(),
        (false, false) => comparison.holds(Ordering::Less).to_string(),
    };
    Ok(value.by_storage(&of_whole, &compare("DOUBLE", large.among_floats(comparison), large.nearest.into())))
}

fn fits_whole(digits: &str) -> bool {
    digits.trim_start_matches('-').len() <= DIGITS
}

fn check_digits(number: Number<'_>) -> Result<(), Reason> {
    if number.is_integer() && !fits_whole(&number.to_string()) {
        return Err(Reason::new(format!("Spark rounds an integer of more than {DIGITS} digits")));
    }
    Ok(())
}
