//! A sum without rounding, so that the order of its terms cannot change it. Threads add up their
//! batches separately, and where a batch ends depends on the input's format.

use crate::Number;

#[derive(Clone, Debug, Default)]
pub(super) struct ExactSum {
    integer: i128,
    /// Floats that share no binary digit, from the smallest on (Shewchuk's expansion).
    floats: Vec<f64>,
    /// The sum of the infinities.
    infinite: f64,
}

impl ExactSum {
    #[inline]
    pub(super) fn add(&mut self, number: Number<'_>) {
        match number.is_integer().then(|| number.as_i128()).flatten() {
            Some(integer) => self.add_integer(integer),
            None => self.add_float(number.as_f64()),
        }
    }

    pub(super) fn merge(&mut self, other: Self) {
        self.add_integer(other.integer);
        other.floats.into_iter().for_each(|float| self.add_float(float));
        self.infinite += other.infinite;
    }

    /// The exact integer if all terms were integers, and otherwise the nearest float.
    pub(super) fn total(mut self) -> Number<'static> {
        if self.floats.is_empty() && self.infinite == 0.0 {
            return self.integer.into();
        }
        self.spill();
        if self.infinite != 0.0 {
            return self.infinite.into();
        }
        let mut floats = self.floats.into_iter().rev();
        let mut sum = floats.next().unwrap_or(0.0);
        while let Some(float) = floats.next() {
            let error;
            (sum, error) = two_sum(sum, float);
            if error != 0.0 {
                // A tie was rounded to even. If more lies beyond it, it was no tie.
                let leans_further = floats.next().is_some_and(|rest| (rest > 0.0) == (error > 0.0));
                if leans_further && (sum + 2.0 * error) - sum == 2.0 * error {
                    sum += 2.0 * error;
                }
                break;
            }
        }
        sum.into()
    }

    fn add_integer(&mut self, integer: i128) {
        if self.integer.checked_add(integer).is_none() {
            self.spill();
        }
        self.integer += integer;
    }

    /// Moves the integer to the floats, in pieces that each fit one.
    fn spill(&mut self) {
        let integer = std::mem::take(&mut self.integer);
        let (high, middle, low) =
            (integer >> 96 << 96, integer & (((1 << 48) - 1) << 48), integer & ((1 << 48) - 1));
        [high, middle, low].into_iter().for_each(|piece| self.add_float(piece as f64));
    }

    fn add_float(&mut self, mut float: f64) {
        self.floats.retain_mut(|known| {
            (float, *known) = two_sum(float, *known);
            *known != 0.0 && known.is_finite()
        });
        if float.is_finite() { self.floats.push(float) } else { self.infinite += float }
    }
}

/// The rounded sum, and what the rounding lost.
#[inline]
fn two_sum(left: f64, right: f64) -> (f64, f64) {
    let (large, small) = if left.abs() >= right.abs() { (left, right) } else { (right, left) };
    let sum = large + small;
    (sum, small - (sum - large))
}

#[cfg(test)]
mod tests {
    use rstest::rstest;

    use super::*;

    #[rstest]
    #[case(&["0.1"; 10], "1")]
    #[case(&["1e100", "1", "-1e100"], "1")]
    #[case(&["9007199254740993", "1", "1"], "9007199254740995")]
    #[case(&["-3", "0.5"], "-2.5")]
    #[case(&["1e16", "1.0", "1e-16"], "10000000000000002")]
    fn a_sum_is_rounded_once_wherever_it_is_cut(#[case] terms: &[&str], #[case] expected: &str) {
        let sum_of = |terms: &[&str]| {
            let mut sum = ExactSum::default();
            terms.iter().for_each(|term| sum.add(Number::parse(term).unwrap()));
            sum
        };
        for cut in 0..=terms.len() {
            let mut sum = sum_of(&terms[cut..]);
            sum.merge(sum_of(&terms[..cut]));
            assert_eq!(sum.total(), Number::parse(expected).unwrap());
        }
    }
}
