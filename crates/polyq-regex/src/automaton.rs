//! Searching with a lazy DFA, which builds each transition the first time that a text needs it.

use std::collections::BTreeMap;
use std::panic::{RefUnwindSafe, UnwindSafe};

use regex_automata::hybrid::dfa::{Cache, DFA};
use regex_automata::hybrid::{CacheError, LazyStateID};
use regex_automata::nfa::thompson::{self, WhichCaptures};
use regex_automata::util::pool::Pool;
use regex_automata::util::start;
use regex_syntax::hir::{Class, Hir, HirKind, Look, Repetition};

use super::parse::{Anchor, Ast};
use super::{Exhausted, Meter};

/// The largest [`size`] that is worth an automaton. The backtracker counts repetitions where an
/// automaton has to spell them out, so it takes the rest.
const MAX_SIZE: u64 = 200_000;
/// `regex-automata` compiles by recursion.
const MAX_DEPTH: usize = 40;

type NewScratch = Box<dyn Fn() -> Scratch + Send + Sync + UnwindSafe + RefUnwindSafe>;

#[derive(Debug)]
pub(super) struct Automaton {
    dfa: DFA,
    scratch: Pool<Scratch, NewScratch>,
}

#[derive(Debug)]
struct Scratch {
    cache: Cache,
    /// The bytes of the largest state so far. A state lists the NFA states that building it
    /// visited, so this bounds the work of any one transition.
    widest: usize,
    /// Whether a text that ends in a state matches. The cache does not say which of these it
    /// knows, and renumbers its states each time it is cleared.
    ends: BTreeMap<(usize, LazyStateID), bool>,
}

impl Automaton {
    /// The steps that building one takes. `None` if the pattern needs the backtracker.
    pub(super) fn cost(root: &Ast) -> Option<u64> {
        size(root, 0).filter(|&size| size <= MAX_SIZE).map(|size| 1_000 + 15 * size)
    }

    pub(super) fn new(root: &Ast) -> Option<Self> {
        let config = thompson::Config::new().which_captures(WhichCaptures::None);
        let nfa = thompson::Compiler::new().configure(config).build_from_hir(&lower(root)?).ok()?;
        let config = DFA::config().cache_capacity(8 << 20).skip_cache_capacity_check(true);
        let dfa = DFA::builder().configure(config).build_from_nfa(nfa).ok()?;
        let shared = dfa.clone();
        let scratch: NewScratch =
            Box::new(move || Scratch { cache: shared.create_cache(), widest: 0, ends: BTreeMap::new() });
        Some(Self { dfa, scratch: Pool::new(scratch) })
    }

    /// Charges `meter` only for the transitions that it has to build.
    pub(super) fn is_match(&self, text: &str, meter: &mut Meter) -> Result<bool, Exhausted> {
        let (dfa, scratch) = (&self.dfa, &mut *self.scratch.get());
        let mut state = dfa.start_state(&mut scratch.cache, &start::Config::new()).map_err(|_| Exhausted)?;
        for &byte in text.as_bytes() {
            if state.is_tagged() {
                break;
            }
            let known = dfa.next_state_untagged(&scratch.cache, state, byte);
            state = if known.is_unknown() {
                scratch.build(meter, |cache| dfa.next_state(cache, state, byte))?
            } else {
                known
            };
        }
        if state.is_tagged() {
            return Ok(state.is_match());
        }
        let end = (scratch.cache.clear_count(), state);
        if let Some(&found) = scratch.ends.get(&end) {
            return Ok(found);
        }
        let found = scratch.build(meter, |cache| dfa.next_eoi_state(cache, state))?.is_match();
        if scratch.ends.first_key_value().is_some_and(|(&(clears, _), _)| clears != end.0) {
            scratch.ends.clear();
        }
        scratch.ends.insert(end, found);
        Ok(found)
    }
}

impl Scratch {
    fn build(
        &mut self,
        meter: &mut Meter,
        transition: impl FnOnce(&mut Cache) -> Result<LazyStateID, CacheError>,
    ) -> Result<LazyStateID, Exhausted> {
        let before = self.cache.memory_usage();
        let state = transition(&mut self.cache).map_err(|_| Exhausted)?;
        self.widest = self.widest.max(self.cache.memory_usage().saturating_sub(before));
        meter.spend(2 * self.widest)?;
        Ok(state)
    }
}

/// About how many NFA states the pattern takes; `None` if no automaton can match it.
fn size(ast: &Ast, depth: usize) -> Option<u64> {
    let depth = Some(depth + 1).filter(|&depth| depth <= MAX_DEPTH)?;
    Some(match ast {
        Ast::Class(class) => {
            class.iter().map(|range| if range.end().is_ascii() { 1 } else { 4 }).sum::<u64>() + 1
        }
        // To an automaton of bytes, `\B` also holds inside a character.
        Ast::Anchor(Anchor::NoWordBoundary) => return None,
        Ast::Anchor(_) => 1,
        Ast::Sequence(parts) | Ast::Choice(parts) => {
            parts.iter().try_fold(1, |sum: u64, part| Some(sum.saturating_add(size(part, depth)?)))?
        }
        Ast::Group { body, .. } => size(body, depth)?,
        Ast::Repeat { body, times, .. } => {
            size(body, depth)?.saturating_mul(times.max.unwrap_or(times.min).max(1).into()).saturating_add(1)
        }
        Ast::Look { .. } | Ast::Backreference { .. } => return None,
    })
}

fn lower(ast: &Ast) -> Option<Hir> {
    let all = |parts: &[Ast]| parts.iter().map(lower).collect::<Option<Vec<_>>>();
    Some(match ast {
        Ast::Class(class) => Hir::class(Class::Unicode(class.clone())),
        Ast::Anchor(Anchor::Start) => Hir::look(Look::Start),
        Ast::Anchor(Anchor::End) => Hir::look(Look::End),
        Ast::Anchor(Anchor::WordBoundary) => Hir::look(Look::WordAscii),
        Ast::Anchor(Anchor::NoWordBoundary) | Ast::Look { .. } | Ast::Backreference { .. } => return None,
        Ast::Sequence(parts) => Hir::concat(all(parts)?),
        Ast::Choice(parts) => {
            // Empty alternatives take time but no room in a state, so their work would not be charged.
            let (empty, mut parts): (Vec<_>, Vec<_>) =
                all(parts)?.into_iter().partition(|part| matches!(part.kind(), HirKind::Empty));
            parts.extend(empty.into_iter().next());
            Hir::alternation(parts)
        }
        Ast::Group { body, .. } => lower(body)?,
        Ast::Repeat { body, times, .. } => Hir::repetition(Repetition {
            min: times.min,
            max: times.max,
            greedy: true,
            sub: Box::new(lower(body)?),
        }),
    })
}
