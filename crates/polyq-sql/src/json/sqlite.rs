//! SQLite, over JSON text.
//!
//! Its path functions take the first of duplicate keys, and older versions miss a key that is
//! written with escapes. So each step lists the members with `json_each` and keeps the last. That is
//! the one with the greatest `rowid`, which counts the rows; `id` is documented to have no order.

use std::cmp::Ordering;

use polyq_ir::{Comparison, Data, Glob, Number, Step};
use polyq_translate::{Check, Lowered, Predicate, Reason, Tree, Type};

use super::scalars::{LISTED, Scalars};
use crate::numbers::{INTEGERS, Large, is_below, plain};
use crate::params::Params;
use crate::refusals::{unknown_step, unsupported};
use crate::{dates, logic, text};

/// Older versions parse with a stack of 100 symbols, and the statement around a clause needs some.
const MAX_SYMBOLS: usize = 78;

pub(super) fn check(column: &str, check: &Check, params: &mut Params) -> Lowered<String> {
    let json = without_nul_in_json(column);
    if check.path.is_empty() {
        Writer { params }.below(&format!("'[' || {json} || ']'"), &[Step::Index(0)], &check.test)
    } else {
        Writer { params }.below(&json, &check.path, &check.test)
    }
}

/// Whether `sql` could overflow the parser's stack. This estimates how many symbols each open
/// construct keeps there.
pub(crate) fn nests_too_deeply(sql: &str) -> bool {
    const OPENERS: [(&str, usize); 5] =
        [("(SELECT ", 7), ("(WITH ", 7), ("(replace(", 3), ("(", 2), ("CASE WHEN ", 4)];
    let (mut open, mut symbols) = (Vec::new(), 0);
    sql.match_indices(['(', ')', 'C', 'E']).map(|(at, _)| &sql[at..]).any(|rest| {
        if let Some((_, more)) = OPENERS.iter().find(|(opener, _)| rest.starts_with(opener)) {
            open.push(symbols);
            symbols += more;
        } else if rest.starts_with(')') || rest.starts_with("END ") || rest.starts_with("END)") {
            symbols = open.pop().unwrap_or(0);
        }
        symbols > MAX_SYMBOLS
    })
}

/// SQLite's strings end at NUL. So on both sides of a comparison NUL becomes U+0001 U+0002, and
/// U+0001 becomes U+0001 U+0003, which keeps equality and order.
fn without_nul(text: &str) -> String {
    text.replace('\u{1}', "\u{1}\u{3}").replace('\0', "\u{1}\u{2}")
}

/// [`without_nul`] in JSON text, where each of the two has only one spelling.
fn without_nul_in_json(column: &str) -> String {
    format!(
        r"replace(replace(replace({column}, '\\', '\u005c'), '\u0001', '\u0001\u0003'), '\u0000', '\u0001\u0002')"
    )
}

/// A row of `json_each`, by its alias.
#[derive(Clone, Copy)]
struct Entry(&'static str);

impl Entry {
    fn is(self, wanted: Type) -> String {
        let test = match wanted {
            Type::Null => "= 'null'",
            Type::Boolean => "IN ('true', 'false')",
            Type::Number => "IN ('integer', 'real')",
            Type::String => "= 'text'",
            Type::List => "= 'array'",
            Type::Object => "= 'object'",
        };
        format!("{}.type {test}", self.0)
    }

    fn value(self) -> String {
        format!("{}.value", self.0)
    }

    /// Its JSON text, or NULL for a scalar.
    fn json(self) -> String {
        format!("iif({0}.type IN ('array', 'object'), {0}.value, NULL)", self.0)
    }

    fn length(self, of: Type) -> String {
        match of {
            // Each escape that `without_nul` writes has one U+0001 and one other character.
            Type::String => format!("length(replace({}, char(1), ''))", self.value()),
            _ => format!("(SELECT count(DISTINCT key) FROM json_each({}))", self.json()),
        }
    }

    /// An integer as it is written. Turning the parent's braces into brackets and its colons into
    /// commas makes it a list, in which a member has a position whatever its key.
    fn digits(self) -> String {
        format!(
            "(replace(replace(replace({0}.json, '{{', '['), '}}', ']'), ':', ',') \
             -> iif(typeof({0}.key) = 'text', 2 * {0}.rowid + 1, {0}.key))",
            self.0
        )
    }
}

const FOUND: Entry = Entry("v");

/// An item, and an item of an item. The arguments of `json_each` see its own alias, so they differ.
const ITEMS: [Entry; 2] = [Entry("i"), Entry("j")];

struct Writer<'a> {
    params: &'a mut Params,
}

impl Writer<'_> {
    /// `test` of the value at `path`, which has a step, in the JSON text `json`.
    fn below(&mut self, json: &str, path: &[Step], test: &Predicate) -> Lowered<String> {
        let holds_if_absent = match test {
            Predicate::In(values) => values.contains(&Data::Null),
            test => *test == Predicate::Is(Type::Null),
        };
        let condition = self.test(FOUND, test)?;
        let condition = logic::sql(&if holds_if_absent { !condition } else { condition });
        let mut tables = format!("s0 AS (SELECT {json} AS json)");
        for (above, step) in path.iter().enumerate() {
            let columns = match above + 1 == path.len() {
                false => format!("{} AS json", Entry("e").json()),
                true if condition.contains("v.rowid") => {
                    "e.type, e.value, e.key, e.rowid AS rowid, s.json".into()
                }
                true => "e.type, e.value".into(),
            };
            tables += &format!(
                ", s{} AS (SELECT {columns} FROM s{above} s, json_each(s.json) e WHERE e.key {} \
                 ORDER BY e.rowid DESC LIMIT 1)",
                above + 1,
                self.key(step)?
            );
        }
        let found =
            Tree::Leaf(format!("EXISTS (WITH {tables} SELECT 1 FROM s{} v WHERE {condition})", path.len()));
        Ok(if holds_if_absent { !found } else { found })
    }

    /// An item's key is an integer and a member's is text, and the two are never equal.
    fn key(&mut self, step: &Step) -> Result<String, Reason> {
        Ok(match step {
            Step::Key(key) => format!("= {}", self.params.key(&without_nul(key))),
            Step::Index(index @ 0..) => format!("= {index}"),
            Step::Index(index) => format!("= json_array_length(s.json) + {index}"),
            Step::KeyOrIndex(index) => format!("IN ({index}, '{index}')"),
            _ => return Err(unknown_step()),
        })
    }

    fn test(&mut self, entry: Entry, test: &Predicate) -> Lowered<String> {
        let typed = |wanted, condition| Tree::Leaf(format!("({} AND {condition})", entry.is(wanted)));
        let of_type = |wanted, condition| typed(wanted, logic::sql(&condition));
        Ok(match test {
            Predicate::Present => Tree::constant(true),
            Predicate::Is(wanted) => Tree::Leaf(format!("({})", entry.is(*wanted))),
            Predicate::In(values) => self.one_of(entry, &Scalars::new(values, INTEGERS)?),
            Predicate::Order(comparison, Data::Number(bound)) => {
                typed(Type::Number, self.order(entry, *comparison, bound.get())?)
            }
            Predicate::Order(comparison, Data::String(bound)) => {
                let bound = self.params.bind(without_nul(bound));
                typed(Type::String, format!("{} {} {bound}", entry.value(), comparison.symbol()))
            }
            Predicate::Like(pattern) => of_type(Type::String, self.like(&entry.value(), pattern)?),
            Predicate::Lowercase(test) => {
                of_type(Type::String, text::lowercase(&entry.value(), test, self.params)?)
            }
            Predicate::Date { relation, moment, whole_days } => of_type(
                Type::String,
                dates::compare_any_text(&entry.value(), *relation, moment, *whole_days, self.params),
            ),
            Predicate::Length { within, test } => {
                let each = within
                    .iter()
                    .map(|of| Ok(of_type(of, text::number_passes(entry.length(of), test, self.params)?)));
                Tree::any(each.collect::<Result<Vec<_>, Reason>>()?)
            }
            Predicate::Size(of, count) => typed(*of, format!("{} = {count}", entry.length(*of))),
            Predicate::Item(filter) => {
                let item = ITEMS[usize::from(entry.0 == ITEMS[0].0)];
                let condition = logic::sql(&filter.lower_part(|check| match &*check.path {
                    [] => self.test(item, &check.test),
                    path => self.below(&item.json(), path, &check.test),
                })?);
                let items = format!("json_each({}) {}", entry.json(), item.0);
                typed(Type::List, format!("EXISTS (SELECT 1 FROM {items} WHERE {condition})"))
            }
            _ => return Err(unsupported(test)),
        })
    }

    fn one_of(&mut self, entry: Entry, set: &Scalars<'_>) -> Tree<String> {
        let (name, value) = (entry.0, entry.value());
        let strings = set.strings.iter().map(|text| without_nul(text).into()).collect();
        let by_type = [
            (entry.is(Type::String), value.clone(), strings),
            (entry.is(Type::Number), value.clone(), set.numbers.clone()),
            (format!("{name}.type = 'integer'"), entry.digits(), set.large_digits()),
            (format!("{name}.type = 'real'"), value, set.large_floats()),
        ];
        let mut cases: Vec<_> =
            set.booleans.iter().map(|truth| format!("({name}.type = '{truth}')")).collect();
        cases.extend(set.null.then(|| format!("({})", entry.is(Type::Null))));
        for (guard, operand, values) in by_type {
            let test = match values.as_slice() {
                [] => continue,
                [only] => format!("= {}", scalar(only, self.params)),
                few if few.len() <= LISTED => {
                    format!(
                        "IN ({})",
                        few.iter().map(|value| scalar(value, self.params)).collect::<Vec<_>>().join(", ")
                    )
                }
                _ => format!(
                    "IN (SELECT value FROM json_each({}))",
                    self.params.bind(Data::list(values).to_string())
                ),
            };
            cases.push(format!("({guard} AND {operand} {test})"));
        }
        Tree::any(cases.into_iter().map(Tree::Leaf))
    }

    fn order(&mut self, entry: Entry, comparison: Comparison, bound: Number<'_>) -> Result<String, Reason> {
        let value = entry.value();
        if is_below(bound, INTEGERS) {
            return Ok(format!("{value} {} {}", comparison.symbol(), scalar(&plain(bound), self.params)));
        }
        // Integers of one sign are ordered by length and then as text, in reverse if negative.
        let (large, digits) = (Large::new(bound)?, entry.digits());
        let (other_sign, by_sign, by_digits) = match large.is_negative() {
            true => (">=", comparison.holds(Ordering::Greater), comparison.flipped()),
            false => ("<", comparison.holds(Ordering::Less), comparison),
        };
        Ok(format!(
            "CASE WHEN {}.type = 'real' THEN {value} {} {} WHEN {value} {other_sign} 0 THEN {} \
             ELSE (length({digits}), {digits}) {} ({}, {}) END",
            entry.0,
            large.among_floats(comparison).symbol(),
            scalar(&large.nearest.into(), self.params),
            u8::from(by_sign),
            by_digits.symbol(),
            large.digits.len(),
            self.params.bind(large.digits.as_str()),
        ))
    }

    fn like(&mut self, value: &str, pattern: &Glob) -> Lowered<String> {
        // Such a piece could match the second half of what stands for NUL or U+0001.
        if pattern.pieces().iter().skip(1).any(|piece| piece.starts_with(['\u{2}', '\u{3}'])) {
            return Err(Reason::new("SQLite cannot search for text that starts with U+0002 or U+0003"));
        }
        let pieces: Vec<_> = pattern.pieces().iter().map(|piece| without_nul(piece)).collect();
        text::like(value, &pieces.into(), self.params)
    }
}

/// Some versions read a float's text one bit off. A float therefore travels as text, and is read by
/// the code that reads the records.
pub(crate) fn scalar(value: &Data, params: &mut Params) -> String {
    match value.as_number() {
        Some(number) if !number.is_integer() => {
            format!("json_extract({}, '$')", params.bind(number.to_string()))
        }
        _ => params.bind(value.clone()),
    }
}
