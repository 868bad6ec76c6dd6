//! ECMAScript regular expressions, matched by code point, with all their work accounted for.
//!
//! A pattern without lookaround or backreferences runs on `regex-automata`'s lazy DFA. The others
//! run on a backtracker of our own, because the crates that backtrack neither say how much work a
//! search took nor count what a lookahead scans, so a query could repeat a search without bound.
//!
//! This crate is internal to polyq, and may change in any release. Applications depend on `polyq`.

mod automaton;
mod backtrack;
mod class;
mod escape;
mod parse;
mod program;
#[cfg(test)]
mod tests;

use automaton::Automaton;
use program::Program;

/// A compiled pattern.
#[derive(Debug)]
pub struct Regex {
    engine: Engine,
    cost: u64,
}

#[derive(Debug)]
enum Engine {
    Automaton(Box<Automaton>),
    Backtracker(Program),
}

/// Why a pattern cannot be used.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum RegexError {
    /// It is no ECMAScript pattern; the text says why and where.
    Invalid(String),
    /// It is too long, or nested too deeply.
    TooLarge,
}

/// A search ran out of steps, or backtracked too much.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Exhausted;

impl Regex {
    /// Compiles `pattern`.
    pub fn new(pattern: &str) -> Result<Self, RegexError> {
        let mut pattern = parse::parse(pattern)?;
        let engine = match Automaton::new(&pattern.root, &mut pattern.cost) {
            Some(automaton) => Engine::Automaton(Box::new(automaton)),
            None => Engine::Backtracker(Program::new(&pattern)),
        };
        Ok(Self { engine, cost: pattern.cost })
    }

    /// The steps that compiling it was worth.
    pub fn cost(&self) -> u64 {
        self.cost
    }

    /// Whether it matches somewhere in `text`. The work is taken off `steps`. From each starting
    /// position it may backtrack `backtrack_limit` times, and a few times more for each byte.
    pub fn is_match(&self, text: &str, backtrack_limit: usize, steps: &mut u64) -> Result<bool, Exhausted> {
        let mut meter = Meter(steps.saturating_mul(Meter::STEP));
        let found = meter.spend(Meter::STEP as usize).and_then(|()| match &self.engine {
            Engine::Automaton(automaton) => automaton.is_match(text, &mut meter),
            Engine::Backtracker(program) => backtrack::is_match(program, text, backtrack_limit, &mut meter),
        });
        *steps -= (steps.saturating_mul(Meter::STEP) - meter.0).div_ceil(Meter::STEP);
        found
    }
}

/// The work that is left, in ticks. A tick is about what it takes to scan one byte.
struct Meter(u64);

impl Meter {
    /// Ticks in a step.
    const STEP: u64 = 8;

    #[inline]
    fn spend(&mut self, ticks: usize) -> Result<(), Exhausted> {
        let left = self.0.checked_sub(ticks as u64);
        self.0 = left.unwrap_or(0);
        left.map(drop).ok_or(Exhausted)
    }
}
