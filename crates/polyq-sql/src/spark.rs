//! Spark, over `VARIANT`. A cast converts between types, so each test first asks for the schema.

use std::cmp::Ordering;

use polyq_ir::{Comparison, Data, Glob, Number, Step};
use polyq_translate::{Check, Lowered, Reason, Test, Tree, Type};

use crate::logic;
use crate::numbers::{EXACT_FLOATS, Large, is_below, plain};
use crate::params::{Params, is_plain};
use crate::scalars::{LISTED, Scalars};
use crate::target::{unknown_step, unsupported};

/// The most digits that Spark keeps. It reads a longer integer as a float.
const DIGITS: usize = 38;
const WHOLE: &str = "DECIMAL(38,0)";

/// Java's regex engine recurses once for each.
const MAX_WILDCARDS: usize = 200;

const MAX_COMPILED_READS: usize = 100;

pub(crate) fn check(root: &str, check: &Check, params: &mut Params) -> Lowered<String> {
    let value = Variant::at(root, &check.path, params)?;
    let typed = |wanted, condition| total(&format!("{} AND {condition}", value.is(wanted)));
    Ok(match &check.test {
        Test::Present => Tree::Leaf(format!("({} IS NOT NULL)", value.0)),
        Test::Is(wanted) => total(&value.is(*wanted)),
        Test::In(values) => one_of(&value, values, params)?,
        Test::Order(comparison, Data::Number(bound)) => {
            typed(Type::Number, order(&value, *comparison, bound.get(), params)?)
        }
        Test::Order(comparison, bound) => {
            let bound = params.bind(bound.clone());
            typed(Type::String, format!("{} {} {bound}", value.cast("STRING"), comparison.symbol()))
        }
        Test::Like(pattern) => typed(Type::String, like(&value.cast("STRING"), pattern, params)?),
        Test::Size(Type::List, count) => typed(Type::List, format!("size({}) = {count}", value.items())),
        Test::Size(of, count) => typed(*of, format!("size({}) = {count}", value.members())),
        Test::Item(filter) => {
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

/// Spark compiles a condition into one method, in memory that grows with the square of its length.
/// It interprets what stands inside `zip_with`. The lambda's parameters must not hide the column.
pub(crate) fn interpreted_if_long(sql: String, column: &str) -> String {
    if reads(&sql) <= MAX_COMPILED_READS {
        return sql;
    }
    let [x, y] = ["`x", "`y"].map(|start| column.replacen('`', start, 1));
    format!("zip_with(array(0), array(0), ({x}, {y}) -> {sql})[0]")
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

    fn is(&self, wanted: Type) -> String {
        let schema = format!("schema_of_variant({})", self.0);
        match wanted {
            Type::Null => format!("coalesce({schema}, 'VOID') = 'VOID'"),
            Type::Boolean => format!("{schema} = 'BOOLEAN'"),
            Type::Number => format!("{schema} RLIKE '^(BIGINT|DECIMAL|DOUBLE|FLOAT)'"),
            Type::String => format!("{schema} = 'STRING'"),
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
            among(&value.cast("STRING"), "STRING", set.strings.iter().map(|&s| s.into()).collect()),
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

fn like(text: &str, pattern: &Glob, params: &mut Params) -> Result<String, Reason> {
    let pieces = pattern.texts();
    Ok(match pieces[..] {
        [prefix, ""] => format!("startswith({text}, {})", params.bind(prefix)),
        ["", suffix] => format!("endswith({text}, {})", params.bind(suffix)),
        ["", part, ""] => format!("contains({text}, {})", params.bind(part)),
        _ if pieces.len() > MAX_WILDCARDS + 1 => {
            return Err(Reason::new(format!(
                "a pattern with more than {MAX_WILDCARDS} wildcards is too deep"
            )));
        }
        _ => format!("{text} RLIKE {}", params.bind(regex(&pieces))),
    })
}

/// `LIKE` backtracks through every split. Here each inner piece keeps its first match, which is
/// never worse than a later one.
fn regex(pieces: &[&str]) -> String {
    let escaped = |character: char| match character.is_ascii_alphanumeric() {
        true => character.to_string(),
        false => format!(r"\x{{{:x}}}", u32::from(character)),
    };
    let placed = pieces.iter().enumerate().map(|(index, piece)| {
        let piece: String = piece.chars().map(escaped).collect();
        match index {
            0 => piece,
            _ if index + 1 < pieces.len() => format!("(?>.*?{piece})"),
            _ => format!(".*{piece}"),
        }
    });
    format!(r"(?s)\A{}\z", placed.collect::<String>())
}
