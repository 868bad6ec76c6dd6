use std::collections::HashMap;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Arc, PoisonError, RwLock};

use crate::allowance::charge;
use crate::{Allowance, Exhausted, Regex, RegexError};

/// The preparation steps that the entries may have cost, which bounds their memory: some ten
/// thousand short patterns.
const CAPACITY: u64 = 2_000_000;

/// Compiled patterns by their text, shared by threads. When it is full it starts afresh.
#[derive(Debug, Default)]
pub struct Cache(RwLock<Entries>);

#[derive(Debug, Default)]
struct Entries {
    by_text: HashMap<Box<str>, Result<Arc<Regex>, RegexError>>,
    /// What compiling them cost, and what searching with them had added when it was last summed.
    compiling: u64,
    searching: u64,
}

impl Cache {
    /// The regex of `pattern`, or why there is none. It is compiled only if it is not here yet.
    pub fn get(
        &self,
        pattern: &str,
        allowance: &mut Allowance,
    ) -> Result<Result<Arc<Regex>, RegexError>, Exhausted> {
        if let Some(known) = self.0.read().unwrap_or_else(PoisonError::into_inner).by_text.get(pattern) {
            return Ok(known.clone());
        }
        let mut cost = 0;
        let compiled = Regex::counting_cost(pattern, &mut cost).map(Arc::new);
        if !matches!(compiled, Err(RegexError::TooLarge)) {
            charge(&mut allowance.preparation, cost)?;
            self.0.write().unwrap_or_else(PoisonError::into_inner).insert(pattern, compiled.clone(), cost);
        }
        Ok(compiled)
    }
}

impl Entries {
    fn insert(&mut self, pattern: &str, compiled: Result<Arc<Regex>, RegexError>, cost: u64) {
        // Automata grow as they are used. Summing ever more rarely keeps an insertion cheap.
        let count = self.by_text.len();
        if count.is_multiple_of(1 + count.next_power_of_two() / 16) {
            self.searching = self.by_text.values().flatten().map(|regex| regex.prepared.load(Relaxed)).sum();
        }
        if self.compiling + self.searching > CAPACITY {
            *self = Self::default();
        }
        self.compiling += cost;
        self.by_text.insert(pattern.into(), compiled);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const PLENTY: Allowance = Allowance { steps: u64::MAX, preparation: u64::MAX, backtracking: 0 };

    #[test]
    fn a_text_is_compiled_once() {
        let (cache, mut first, mut second) = (Cache::default(), PLENTY, PLENTY);
        let regex = cache.get("a+", &mut first).unwrap().unwrap();
        assert!(Arc::ptr_eq(&regex, &cache.get("a+", &mut second).unwrap().unwrap()));
        assert!(first.preparation < second.preparation && second.preparation == PLENTY.preparation);
    }

    #[test]
    fn it_stays_bounded() {
        let cache = Cache::default();
        for number in 0..40_000 {
            cache.get(&number.to_string(), &mut { PLENTY }).unwrap().unwrap();
        }
        assert!(cache.0.read().unwrap().by_text.len() < 30_000);
    }
}
