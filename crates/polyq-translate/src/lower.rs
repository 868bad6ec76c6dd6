//! From a filter to a target's own conditions, or to a refusal that names each obstacle.

use std::borrow::Cow;
use std::collections::BTreeMap;

use polyq_ir::{Code, Error, Result, Span, Step};

use super::{Check, Filter, Predicate, Tree};

/// The most bytes of paths that a translation may write. A long path that is repeated for each of
/// many values would otherwise cost its length times their number.
const MAX_PATH_BYTES: usize = 16 << 20;

/// The same for the filter inside a check, for each of its conditions.
const PART_PATH_BYTES: usize = 16 << 10;

/// The most constructs that a refusal underlines.
const MAX_LABELS: usize = 200;

/// What a target makes of one check.
pub type Lowered<T> = Result<Tree<T>, Reason>;

/// Why a construct cannot be translated.
#[derive(Clone, Debug, PartialEq)]
pub struct Reason {
    why: Cow<'static, str>,
    help: Option<&'static str>,
}

impl Reason {
    /// `why` is the label under the construct.
    pub fn new(why: impl Into<Cow<'static, str>>) -> Self {
        Self { why: why.into(), help: None }
    }

    /// Says what would translate.
    #[must_use]
    pub fn with_help(self, help: &'static str) -> Self {
        Self { help: Some(help), ..self }
    }

    /// Says that the obstacle goes away with [`Fields::Scalar`](polyq_ir::Fields::Scalar).
    #[must_use]
    pub fn with_scalar_fields_help(self) -> Self {
        self.with_help("if no field holds a list, say so with `--scalar-fields`")
    }

    /// The `untranslatable` error of a query whose only obstacle is this one.
    pub fn refusal(self, target: &str, span: Span) -> Error {
        refusal(target, &BTreeMap::from([(span, self)]))
    }
}

impl Filter {
    /// Replaces each check by what `express` makes of it. A check that it refuses is offered
    /// again in more basic tests, where there are any, so a target handles only what it can say
    /// directly. `target` is its name.
    ///
    /// # Errors
    ///
    /// `untranslatable`, with a label on each construct that was refused in every form.
    pub fn lower<T>(&self, target: &str, mut express: impl FnMut(&Check) -> Lowered<T>) -> Result<Tree<T>> {
        self.lower_signed(target, |check, _| express(check))
    }

    /// As [`Self::lower`], for a target that needs to know whether a check stands negated.
    ///
    /// # Errors
    ///
    /// As [`Self::lower`].
    pub fn lower_signed<T>(
        &self,
        target: &str,
        mut express: impl FnMut(&Check, bool) -> Lowered<T>,
    ) -> Result<Tree<T>> {
        self.lower_each(target, &mut |check, negated| {
            express(check, negated).map_err(|reason| only_for_sql(&check.test).unwrap_or(reason))
        })
    }

    /// As [`Self::lower`], for a target that has its own reasons to refuse a length, a lower-case
    /// form or a date.
    ///
    /// # Errors
    ///
    /// As [`Self::lower`].
    pub fn lower_computed<T>(
        &self,
        target: &str,
        mut express: impl FnMut(&Check) -> Lowered<T>,
    ) -> Result<Tree<T>> {
        self.lower_each(target, &mut |check, _| express(check))
    }

    fn lower_each<T>(
        &self,
        target: &str,
        express: &mut dyn FnMut(&Check, bool) -> Lowered<T>,
    ) -> Result<Tree<T>> {
        let mut lowering = Lowering { express, budget: MAX_PATH_BYTES };
        let mut obstacles = BTreeMap::new();
        let tree = self.flat_map(|check, negated| {
            lowering.check(check, negated).unwrap_or_else(|reason| {
                obstacles.entry(check.span).or_insert(reason);
                Tree::constant(false)
            })
        });
        if obstacles.is_empty() { Ok(tree) } else { Err(refusal(target, &obstacles)) }
    }

    /// As [`Self::lower`], for the filter inside a check, such as that of a [`Predicate::Item`].
    ///
    /// # Errors
    ///
    /// The first reason.
    pub fn lower_part<T>(&self, mut express: impl FnMut(&Check) -> Lowered<T>) -> Lowered<T> {
        let budget = PART_PATH_BYTES.saturating_mul(self.conditions().count());
        Lowering { express: &mut |check, _| express(check), budget }.filter(self, false)
    }
}

struct Lowering<'a, T> {
    express: &'a mut dyn FnMut(&Check, bool) -> Lowered<T>,
    budget: usize,
}

impl<T> Lowering<'_, T> {
    fn check(&mut self, check: &Check, negated: bool) -> Lowered<T> {
        if let Predicate::Opaque(reason) = &check.test {
            return Err(reason.clone());
        }
        self.spend(check, 1)?;
        (self.express)(check, negated).or_else(|reason| {
            self.spend(check, check.breadth())?;
            // The first reason is about what the user wrote, not about our paraphrase of it.
            check.simpler().and_then(|simpler| self.filter(&simpler, negated).ok()).ok_or(reason)
        })
    }

    fn filter(&mut self, filter: &Filter, negated: bool) -> Lowered<T> {
        let mut obstacle = None;
        let tree = filter.flat_map(|check, flipped| {
            let lowered = obstacle.is_none().then(|| self.check(check, negated != flipped));
            lowered
                .and_then(|tree| tree.map_err(|why| obstacle = Some(why)).ok())
                .unwrap_or(Tree::Any(vec![]))
        });
        obstacle.map_or(Ok(tree), Err)
    }

    fn spend(&mut self, check: &Check, times: usize) -> Result<(), Reason> {
        if self.budget > 0 {
            self.budget = self.budget.saturating_sub(bytes(&check.path, times));
        }
        (self.budget > 0).then_some(()).ok_or_else(too_large)
    }
}

/// Refuses to repeat a path more often than any translation may.
pub(super) fn check_repeats(path: &[Step], times: usize) -> Result<(), Reason> {
    (bytes(path, times) < MAX_PATH_BYTES).then_some(()).ok_or_else(too_large)
}

fn bytes(path: &[Step], times: usize) -> usize {
    let of_step = |step: &Step| 4 + if let Step::Key(key) = step { key.len() } else { 0 };
    path.iter().map(of_step).sum::<usize>().saturating_mul(times)
}

fn only_for_sql(test: &Predicate) -> Option<Reason> {
    match test {
        Predicate::Length { .. } => Some(
            Reason::new("a length translates only to SQL")
                .with_help("for a member of that name, use brackets, as in `a[\"length\"]`"),
        ),
        Predicate::Lowercase(_) => Some(Reason::new("a change of case translates only to SQL")),
        _ => None,
    }
}

fn too_large() -> Reason {
    Reason::new("with this, the translation grows too large")
}

fn refusal(target: &str, obstacles: &BTreeMap<Span, Reason>) -> Error {
    let detail = match (obstacles.len(), obstacles.values().next()) {
        (1, Some(only)) => only.why.to_string(),
        (count, _) => format!("{count} of its parts have no equivalent there"),
    };
    let mut error =
        Error::new(Code::Untranslatable, format!("the query has no exact translation to {target}: {detail}"));
    let mut given = Vec::new();
    for (span, reason) in obstacles.iter().take(MAX_LABELS) {
        error = error.with_label(*span, &reason.why);
        if let Some(help) = reason.help.filter(|help| !given.contains(help)) {
            given.push(help);
            error = error.with_help(help);
        }
    }
    if obstacles.len() > MAX_LABELS {
        error = error.with_help(format!("only the first {MAX_LABELS} are underlined"));
    }
    error
}
