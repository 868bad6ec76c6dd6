//! Compiling a program: all the work that can be done before the first record.

mod check;
mod compile;
mod constant;
mod errors;
mod keys;
mod op;
mod routes;
mod scope;
mod truth;

use std::sync::OnceLock;

use polyq_ir::{Program, Result, Selection};

pub(crate) use self::check::{Check, Pattern, Set};
pub(crate) use self::errors::{unknown_extension, unknown_formula};
pub(crate) use self::keys::{Branch, KeyTree};
pub(crate) use self::op::{Call, ExtensionCall, Lambda, Op, Ordering, Predicate};
pub(crate) use self::routes::{Masks, Routes};
use crate::{Document, Node, Reads, Run, Settings, Sources};

/// A program, compiled: paths fused with the constants they are compared to, sets hashed, and
/// patterns built.
///
/// ```
/// use polyq_core::{Plan, Settings, Sources};
/// use polyq_ir::{Expr, Program, Span, Step};
///
/// let program = Program::filter(Expr::path(vec![Step::key("done")], Span::default()));
/// let plan = Plan::new(&program, Settings::default(), Sources::default())?;
/// assert!(plan.run().matches(&serde_json::json!({"done": true}))?);
/// # Ok::<(), polyq_ir::Error>(())
/// ```
#[derive(Debug)]
pub struct Plan {
    pub(crate) root: Root,
    pub(crate) selection: Selection,
    pub(crate) formulas: Vec<Op>,
    pub(crate) traits: Traits,
    pub(crate) settings: Settings,
    pub(crate) sources: Sources,
    /// [`Settings::visible`], ready to cut records down.
    pub(crate) visible: Option<KeyTree>,
    pub(crate) regexes: polyq_regex::Cache,
    pub(crate) program: Program,
    reads: OnceLock<Reads>,
}

/// The whole expression, for its truth and for its value.
#[derive(Debug)]
pub(crate) struct Root {
    pub(crate) test: Predicate,
    /// `None` if `test` gives the value too: it is boolean, or wraps the one operation.
    pub(crate) value: Option<Op>,
}

/// What a run needs to know of the plan as a whole.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Traits {
    /// How many nodes it has.
    pub(crate) size: u64,
    /// Whether a test may skip the budget: the plan is so small that no record makes it slow.
    pub(crate) is_small: bool,
    pub(crate) reads_clock: bool,
    /// Whether a result can hold a part of the document more than once.
    pub(crate) repeats: bool,
}

impl Plan {
    /// Compiles `program`, whose spans point into `sources`.
    ///
    /// # Errors
    ///
    /// `limit-exceeded` if the program is deeper than any text within the nesting limit gives,
    /// `syntax` if it has a variable or a lambda where none can stand, and `unknown-function` or
    /// `invalid-value` if it cannot do without something that the settings lack.
    pub fn new(program: &Program, settings: Settings, sources: Sources) -> Result<Self> {
        let (root, formulas, traits) =
            compile::program(program, &settings, &sources).map_err(|error| sources.attach(error))?;
        Ok(Self {
            root,
            selection: program.selection(),
            formulas,
            traits,
            visible: settings.visible.as_deref().map(KeyTree::new),
            settings,
            sources,
            regexes: polyq_regex::Cache::default(),
            program: program.clone(),
            reads: OnceLock::new(),
        })
    }

    /// What it reads of a record.
    pub fn reads(&self) -> &Reads {
        self.reads.get_or_init(|| Reads::of(&self.program))
    }

    /// Starts a run that collects warnings.
    pub fn run(&self) -> Run<'_> {
        Run::new(self, true)
    }

    /// Whether the plan holds of `record`, in a run of its own that collects no warnings.
    ///
    /// # Errors
    ///
    /// As [`Run::matches`].
    #[inline]
    pub fn matches<'a>(&self, record: impl Document<'a>) -> Result<bool> {
        let record = record.root();
        self.decide(record).map_or_else(|| self.run_quietly().evaluate_truth(record), Ok)
    }

    #[inline]
    pub(crate) fn decide<'a>(&self, record: impl Node<'a>) -> Option<bool> {
        self.traits.is_small.then(|| self.root.test.decide(&record, None))?
    }

    /// Starts a run that spends nothing on warnings.
    #[inline]
    pub fn run_quietly(&self) -> Run<'_> {
        Run::new(self, false)
    }
}
