//! The work that a search may do.

/// What is left to spend. There are two accounts, so that no cache changes what `steps` is charged.
#[derive(Clone, Copy, Debug)]
pub struct Allowance {
    /// For the search itself. What it takes depends only on the pattern and the text.
    pub steps: u64,
    /// For work that is kept and need not be done again: compiling, and building an automaton.
    pub preparation: u64,
    /// How often a search may backtrack from one starting position, beyond a few times a byte.
    pub backtracking: usize,
}

/// An account of the [`Allowance`] ran out.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Exhausted;

#[inline]
pub(crate) fn charge(account: &mut u64, amount: u64) -> Result<(), Exhausted> {
    let left = account.checked_sub(amount);
    *account = left.unwrap_or(0);
    left.map(drop).ok_or(Exhausted)
}

/// The work that is left, in ticks. A tick is about what it takes to scan one byte.
pub(crate) struct Meter(u64);

impl Meter {
    /// Ticks in a step.
    pub(crate) const STEP: u64 = 8;

    /// Runs `work`, and takes what it spent off `steps`.
    pub(crate) fn run<T>(steps: &mut u64, work: impl FnOnce(&mut Self) -> T) -> T {
        let ticks = steps.saturating_mul(Self::STEP);
        let mut meter = Self(ticks);
        let outcome = work(&mut meter);
        *steps -= (ticks - meter.0).div_ceil(Self::STEP);
        outcome
    }

    #[inline]
    pub(crate) fn spend(&mut self, ticks: usize) -> Result<(), Exhausted> {
        charge(&mut self.0, ticks as u64)
    }
}
