//! ECMAScript regular expressions, matched by code point, with all their work accounted for.
//!
//! A pattern without lookaround or backreferences runs on `regex-automata`'s lazy DFA, once it has
//! been used enough to repay building one. Everything else runs on a backtracker of our own, because
//! the crates that backtrack neither say how much work a search took nor count what a lookahead
//! scans, so a query could repeat a search without bound.
//!
//! This crate is internal to polyq, and may change in any release. Applications depend on `polyq`.

mod allowance;
mod automaton;
mod backtrack;
mod cache;
mod case;
mod class;
mod escape;
mod parse;
mod program;
#[cfg(test)]
mod tests;

use std::collections::HashMap;
use std::ops::Range;
use std::sync::OnceLock;
use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::Relaxed;

pub use allowance::{Allowance, Exhausted};
use allowance::{Meter, charge};
use automaton::Automaton;
pub use cache::Cache;
use parse::Pattern;
use program::Program;

/// A compiled pattern.
#[derive(Debug)]
pub struct Regex {
    /// What is built later parses it again, which takes less memory than keeping its tree.
    text: Box<str>,
    parsing_cost: u64,
    group_names: HashMap<Box<str>, usize>,
    /// The backtracker's program for a yes or no, and the one that records groups.
    testing: Program,
    capturing: OnceLock<Option<Program>>,
    /// The steps that building an automaton takes; `None` if none can match the pattern.
    automaton_cost: Option<u64>,
    automaton: OnceLock<Option<Automaton>>,
    /// The preparation steps that searches have spent on it.
    prepared: AtomicU64,
}

/// Why a pattern cannot be used.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum RegexError {
    /// It is no ECMAScript pattern; the text says why and where.
    Invalid(String),
    /// It is too long, or nested too deeply.
    TooLarge,
}

/// The bytes of a match, and then those of each group that took part in it.
pub type Captures = Vec<Option<Range<usize>>>;

impl Regex {
    /// Compiles `pattern`. Flags are written in it, as in `(?im:text)`.
    pub fn new(pattern: &str) -> Result<Self, RegexError> {
        Self::counting_cost(pattern, &mut 0)
    }

    fn counting_cost(text: &str, cost: &mut u64) -> Result<Self, RegexError> {
        let pattern = parse::parse(text, cost)?;
        Ok(Self {
            text: text.into(),
            parsing_cost: *cost,
            testing: Program::new(&pattern, false),
            capturing: OnceLock::new(),
            automaton_cost: Automaton::cost(&pattern.root).map(|own| own + *cost),
            automaton: OnceLock::new(),
            prepared: AtomicU64::new(0),
            group_names: pattern.names,
        })
    }

    /// The place in [`Captures`] of the group with this name.
    pub fn group_named(&self, name: &str) -> Option<usize> {
        self.group_names.get(name).map(|group| group + 1)
    }

    /// Whether it matches somewhere in `text`.
    pub fn is_match(&self, text: &str, allowance: &mut Allowance) -> Result<bool, Exhausted> {
        let Some(cost) = self.automaton_cost else {
            let limit = allowance.backtracking;
            return Meter::run(&mut allowance.steps, |meter| {
                backtrack::is_match(&self.testing, text, limit, meter)
            });
        };
        // The price is that of a finished automaton, whichever engine runs.
        charge(&mut allowance.steps, 1 + text.len() as u64 / Meter::STEP)?;
        self.preparing(allowance, |preparation| self.is_match_by_cheapest(text, cost, preparation))
    }

    /// The leftmost match that starts at or after the byte `from`. Anchors and lookbehinds see the
    /// text before it too.
    pub fn find(
        &self,
        text: &str,
        from: usize,
        allowance: &mut Allowance,
    ) -> Result<Option<Captures>, Exhausted> {
        if self.capturing.get().is_none() {
            self.preparing(allowance, |preparation| charge(preparation, self.parsing_cost))?;
        }
        let program = self.capturing.get_or_init(|| Some(Program::new(&self.parsed()?, true)));
        let (program, limit) = (program.as_ref().ok_or(Exhausted)?, allowance.backtracking);
        Meter::run(&mut allowance.steps, |meter| backtrack::find(program, text, from, limit, meter))
    }

    /// Backtracks until that has cost as much as building the automaton, and then builds it. So a
    /// pattern that is used once is cheap, and one that is used often or backtracks badly is too.
    fn is_match_by_cheapest(&self, text: &str, cost: u64, preparation: &mut u64) -> Result<bool, Exhausted> {
        if self.automaton.get().is_none() {
            let trial = cost.saturating_sub(self.prepared.load(Relaxed)).min(*preparation);
            let mut left = trial;
            let found =
                Meter::run(&mut left, |meter| backtrack::is_match(&self.testing, text, usize::MAX, meter));
            *preparation -= trial - left;
            if found.is_ok() {
                return found;
            }
            charge(preparation, cost)?;
        }
        let automaton = self.automaton.get_or_init(|| Automaton::new(&self.parsed()?.root));
        Meter::run(preparation, |meter| automaton.as_ref().ok_or(Exhausted)?.is_match(text, meter))
    }

    /// Runs `work` on the preparation steps, and keeps count of them.
    fn preparing<T>(&self, allowance: &mut Allowance, work: impl FnOnce(&mut u64) -> T) -> T {
        let before = allowance.preparation;
        let outcome = work(&mut allowance.preparation);
        // Threads share the counter, and a warm search spends nothing, so it does not write.
        if allowance.preparation < before {
            self.prepared.fetch_add(before - allowance.preparation, Relaxed);
        }
        outcome
    }

    fn parsed(&self) -> Option<Pattern> {
        parse::parse(&self.text, &mut 0).ok()
    }
}
