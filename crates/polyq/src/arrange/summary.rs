//! The functions that sum up many values in one.

use std::collections::HashSet;
use std::str::FromStr;

use polyq_ir::text::shortened;

use super::order::{Order, Rank, fingerprint};
use super::sum::ExactSum;
use crate::{Code, Data, Error, Node, Number, NumberBuf, Result, Run, Value, View};

/// A function of the values that a key has in a group.
///
/// All but `Empty` pass over empty values: null, `""`, `[]` and `{}`. A value of the wrong type is
/// passed over too, with a warning. Of no values, a sum or a count is 0, and the others are null.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Summary {
    /// The mean of the numbers.
    Average,
    /// The least number.
    Min,
    /// The greatest number.
    Max,
    /// The sum of the numbers, rounded only once.
    Sum,
    /// The greatest number less the least; or of dates, the milliseconds between them.
    Range,
    /// The middle number, or the mean of the two middle ones.
    Median,
    /// The earliest date.
    Earliest,
    /// The latest date.
    Latest,
    /// How many are `true`.
    Checked,
    /// How many are `false`.
    Unchecked,
    /// How many are empty.
    Empty,
    /// How many are not empty.
    Filled,
    /// How many different values there are.
    Unique,
    /// The standard deviation of the numbers, as a whole population.
    Stddev,
}

const NAMES: [(&str, Summary); 14] = [
    ("average", Summary::Average),
    ("min", Summary::Min),
    ("max", Summary::Max),
    ("sum", Summary::Sum),
    ("range", Summary::Range),
    ("median", Summary::Median),
    ("earliest", Summary::Earliest),
    ("latest", Summary::Latest),
    ("checked", Summary::Checked),
    ("unchecked", Summary::Unchecked),
    ("empty", Summary::Empty),
    ("filled", Summary::Filled),
    ("unique", Summary::Unique),
    ("stddev", Summary::Stddev),
];

/// Takes a function's name, in any letter case.
impl FromStr for Summary {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        let known = NAMES.iter().find(|(known, _)| known.eq_ignore_ascii_case(name));
        known.map(|&(_, function)| function).ok_or_else(|| {
            let error =
                Error::new(Code::UnknownFunction, format!("there is no summary `{}`", shortened(name)));
            match name.to_lowercase().as_str() {
                "avg" | "mean" => error.with_help("write `average`"),
                "count" => error
                    .with_help("every group has a `count`; `filled` counts the values that are not empty"),
                _ => error.with_help(format!("choose one of {}", NAMES.map(|(name, _)| name).join(", "))),
            }
        })
    }
}

impl Summary {
    /// The summary of these values, and a warning about those that it could not use.
    #[cfg(feature = "folders")]
    pub(crate) fn of<'a, N: Node<'a>>(
        self,
        values: &[Value<'a, N>],
        run: &mut Run<'_>,
    ) -> (Data, Option<Error>) {
        let mut tally = Tally::new(self);
        values.iter().for_each(|value| tally.add(value, run));
        let warning = self.unused([&tally].into_iter());
        (tally.finish(), warning)
    }

    /// The warning about the values that these tallies could not use, if there are any.
    pub(super) fn unused<'t>(self, tallies: impl Iterator<Item = &'t Tally>) -> Option<Error> {
        let unused: Vec<_> = tallies.filter_map(|tally| tally.unused.as_ref()).collect();
        let ((_, example), count) = (unused.first()?, unused.iter().map(|(count, _)| count).sum::<u64>());
        let name = NAMES.iter().find(|(_, function)| *function == self).map_or("", |(name, _)| name);
        let (wanted, help) = match self {
            Self::Earliest | Self::Latest => {
                ("dates", "write dates as 2024-02-16; `min` and `max` take numbers")
            }
            Self::Checked | Self::Unchecked => {
                ("booleans", "make the key a comparison, as in `checked(size > 0)`")
            }
            _ => ("numbers", "`number(x)` reads a string as a number; `earliest` and `latest` take dates"),
        };
        let values = if count == 1 { "1 value".to_owned() } else { format!("{count} values") };
        let message = format!(
            "`{name}` takes {wanted}, and left out {values} such as {}",
            shortened(&example.to_string())
        );
        Some(Error::new(Code::InvalidType, message).with_help(help).into_warning())
    }
}

/// What a summary keeps of the values so far.
pub(super) struct Tally {
    function: Summary,
    /// How many values it has used.
    count: u64,
    sum: ExactSum,
    /// The first of the least, and the first of the greatest.
    extremes: Option<Box<[(Rank, Data); 2]>>,
    numbers: Vec<NumberBuf>,
    distinct: HashSet<Box<[u8]>>,
    /// How many values had the wrong type, and the first of them.
    unused: Option<(u64, Data)>,
}

impl Tally {
    pub(super) fn new(function: Summary) -> Self {
        let (sum, extremes, numbers, distinct, unused) = Default::default();
        Self { function, count: 0, sum, extremes, numbers, distinct, unused }
    }

    pub(super) fn add<'a, N: Node<'a>>(&mut self, value: &Value<'a, N>, run: &mut Run<'_>) {
        use Summary as S;
        let view = value.view();
        let is_empty = matches!(view, View::Null | View::String(""))
            || !view.is_scalar() && value.items().next().is_none() && value.members().next().is_none();
        match (self.function, view) {
            (S::Empty, _) => self.count += u64::from(is_empty),
            _ if is_empty => {}
            (S::Filled, _) => self.count += 1,
            (S::Checked, View::Bool(value)) => self.count += u64::from(value),
            (S::Unchecked, View::Bool(value)) => self.count += u64::from(!value),
            (S::Unique, _) => {
                let mut print = Vec::new();
                fingerprint(value, run, &mut print);
                self.distinct.insert(print.into());
            }
            (S::Sum | S::Average, View::Number(number)) if number.is_json() => {
                self.count += 1;
                self.sum.add(number.decoded());
            }
            (function, _) => match (function, Order::default().rank(value, run)) {
                (S::Sum | S::Average, Rank::Number(number)) => {
                    self.count += 1;
                    self.sum.add(number.0.get());
                }
                (S::Median | S::Stddev, Rank::Number(number)) => self.numbers.push(number.0),
                (S::Min | S::Max | S::Range, rank @ Rank::Number(_))
                | (S::Earliest | S::Latest | S::Range, rank @ Rank::Instant(_)) => {
                    self.widen(rank, || value.to_data());
                }
                _ => self.unused.get_or_insert_with(|| (0, value.to_data())).0 += 1,
            },
        }
    }

    /// Adds the values that came after its own.
    pub(super) fn merge(&mut self, later: Self) {
        self.count += later.count;
        self.sum.merge(later.sum);
        later
            .extremes
            .into_iter()
            .flat_map(|both| *both)
            .for_each(|(rank, data)| self.widen(rank, || data.clone()));
        self.numbers.extend(later.numbers);
        self.distinct.extend(later.distinct);
        if let Some((count, example)) = later.unused {
            self.unused.get_or_insert((0, example)).0 += count;
        }
    }

    pub(super) fn finish(mut self) -> Data {
        use Summary as S;
        self.numbers
            .sort_by(|left, right| left.get().partial_cmp(&right.get()).unwrap_or(std::cmp::Ordering::Equal));
        let count = self.numbers.len();
        let summary = match (self.function, self.extremes.map(|both| *both)) {
            (S::Checked | S::Unchecked | S::Empty | S::Filled, _) => Some(self.count.into()),
            (S::Unique, _) => Some(self.distinct.len().into()),
            (S::Sum, _) => Some(quotient(self.sum, 1)),
            (S::Average, _) => (self.count > 0).then(|| quotient(self.sum, self.count)),
            (S::Median, _) => (count > 0).then(|| mean(&self.numbers[(count - 1) / 2..=count / 2])),
            (S::Stddev, _) => (count > 0).then(|| deviation(&self.numbers)),
            (S::Min | S::Earliest, extremes) => extremes.map(|[(_, least), _]| least),
            (S::Max | S::Latest, extremes) => extremes.map(|[_, (_, greatest)]| greatest),
            (S::Range, extremes) => {
                extremes.and_then(|[(least, _), (greatest, _)]| distance(&least, &greatest))
            }
        };
        summary.unwrap_or_default()
    }

    fn widen(&mut self, rank: Rank, data: impl Fn() -> Data) {
        match self.extremes.as_deref_mut() {
            None => self.extremes = Some(Box::new([(rank.clone(), data()), (rank, data())])),
            Some([least, _]) if rank < least.0 => *least = (rank, data()),
            Some([_, greatest]) if rank > greatest.0 => *greatest = (rank, data()),
            Some(_) => {}
        }
    }
}

/// A whole result is an integer, so that it prints without `.0`.
fn quotient(sum: ExactSum, count: u64) -> Data {
    let (total, divisor) = (sum.total(), i128::from(count));
    match (total.as_i128().filter(|total| total % divisor == 0), total.as_f64() / count as f64) {
        (Some(exact), _) if total.is_integer() => (exact / divisor).into(),
        (_, float) if float.fract() == 0.0 && float.abs() < 1e15 => (float as i64).into(),
        (_, float) => float.into(),
    }
}

fn sum_of<'n>(numbers: impl IntoIterator<Item = Number<'n>>) -> ExactSum {
    let mut sum = ExactSum::default();
    numbers.into_iter().for_each(|number| sum.add(number));
    sum
}

fn mean(numbers: &[NumberBuf]) -> Data {
    quotient(sum_of(numbers.iter().map(NumberBuf::get)), numbers.len() as u64)
}

fn deviation(numbers: &[NumberBuf]) -> Data {
    let count = numbers.len() as f64;
    let mean = sum_of(numbers.iter().map(NumberBuf::get)).total().as_f64() / count;
    let squares = sum_of(numbers.iter().map(|number| (number.get().as_f64() - mean).powi(2).into()));
    quotient(sum_of([(squares.total().as_f64() / count).sqrt().into()]), 1)
}

/// `None` between a number and a date.
fn distance(least: &Rank, greatest: &Rank) -> Option<Data> {
    match (least, greatest) {
        (Rank::Instant(least), Rank::Instant(greatest)) => {
            Some(quotient(sum_of([(greatest - least).into()]), 1_000_000))
        }
        (Rank::Number(least), Rank::Number(greatest)) => {
            let least = least.0.get();
            let exact = least.as_i128().filter(|_| least.is_integer()).and_then(i128::checked_neg);
            Some(quotient(
                sum_of([greatest.0.get(), exact.map_or((-least.as_f64()).into(), Number::from)]),
                1,
            ))
        }
        _ => None,
    }
}
