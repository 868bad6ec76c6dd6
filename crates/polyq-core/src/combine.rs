//! Joining the programs of several queries, so that each keeps what it was parsed with.
//!
//! The sides share the stricter of each limit. Formulas whose names clash are renamed. Functions,
//! clock, zone and strictness become one environment where no side could tell the difference, which
//! keeps the result an ordinary program. Otherwise each side that could is wrapped in
//! [`Kind::Isolated`], and the environment outside them is the default one.

use std::collections::{BTreeMap, BTreeSet};

use polyq_ir::{Expr, Function, Kind, Mismatch, Program, Result, Span, Truthiness};

use crate::settings::Environment;
use crate::{Settings, Sources};

/// A program with what it runs under: one side of a combination, or the result.
#[derive(Clone, Debug)]
pub struct Side {
    /// The program.
    pub program: Program,
    /// Its settings.
    pub settings: Settings,
    /// The texts that its spans point into.
    pub sources: Sources,
}

impl Side {
    /// The filter that `join` makes of the sides, which must be tests of one record.
    ///
    /// # Errors
    ///
    /// As [`Program::with_formulas`].
    pub fn combine(sides: &[Self], join: fn(Vec<Expr>, Truthiness, Span) -> Expr) -> Result<Self> {
        let needs: Vec<_> = sides.iter().map(Needs::of).collect();
        let shared = shared_environment(sides, &needs);
        let isolates = shared.is_none();
        let mut settings = Settings {
            limits: sides
                .iter()
                .map(|side| side.settings.limits)
                .reduce(|a, b| a.stricter(&b))
                .unwrap_or_default(),
            visible: sides.iter().filter_map(|side| side.settings.visible.clone()).reduce(common_paths),
            environment: shared.unwrap_or_default(),
            isolated: Vec::new(),
        };
        let (mut tests, mut formulas, mut sources) = (Vec::new(), Formulas::default(), Sources::default());
        for (side, needs) in sides.iter().zip(needs) {
            let (offset, first) = (sources.append(&side.sources), settings.isolated.len());
            let mut filter = side.program.rewritten(|kind, span| {
                let kind = match kind {
                    Kind::Isolated { settings, body } => Kind::Isolated { settings: first + settings, body },
                    kind => kind,
                };
                Expr::new(kind, span.shifted(offset))
            });
            if needs.is_isolated {
                settings.isolated.extend_from_slice(&side.settings.isolated);
            } else if isolates && needs != Needs::default() {
                settings.isolated.push(side.settings.environment.clone());
                filter = isolated(&filter, first)?;
            }
            let filter = formulas.adopt(filter);
            tests.push(filter.root().clone().into_boolean(filter.truthiness()));
        }
        let span = tests.first().map(Expr::span).unwrap_or_default();
        let program =
            Program::filter(join(tests, Truthiness::default(), span)).with_formulas(formulas.defined())?;
        Ok(Self { program, settings, sources })
    }
}

/// Which parts of its environment a program can depend on.
#[derive(Clone, Copy, Default, PartialEq)]
struct Needs {
    functions: bool,
    time: bool,
    strictness: bool,
    /// Whether an earlier combination has already isolated all that depends on any.
    is_isolated: bool,
}

impl Needs {
    fn of(Side { program, sources, .. }: &Side) -> Self {
        let mut needs = Self::default();
        for tree in program.formulas().values().chain([program.root()]) {
            tree.walk(|expr| {
                needs.add(expr.kind());
                let has_members =
                    expr.stages().len() > 1 || expr.as_path().is_some_and(|steps| steps.len() > 1);
                needs.strictness |= has_members && sources.checks_members(expr.span());
            });
        }
        needs
    }

    fn add(&mut self, kind: &Kind) {
        match kind {
            Kind::Extension { .. } | Kind::StrictExtension { .. } => {
                (self.functions, self.strictness) = (true, true)
            }
            Kind::Call { function: Function::Includes, mismatch: Mismatch::False, .. }
            | Kind::Order { mismatch: Mismatch::False, .. } => {}
            // Only these make dates.
            Kind::Call { .. } | Kind::Arithmetic { .. } | Kind::Context(_) => {
                (self.time, self.strictness) = (true, true)
            }
            Kind::Order { .. } | Kind::Formula(_) => self.strictness = true,
            Kind::Isolated { .. } => self.is_isolated = true,
            _ => {}
        }
    }
}

/// The environment in which every side does what it does in its own, if there is one.
fn shared_environment(sides: &[Side], needs: &[Needs]) -> Option<Environment> {
    if needs.iter().any(|needs| needs.is_isolated) {
        return None;
    }
    // The first of the sides that need a part, if the others have the same; else the first of all.
    let source_of = |needed: fn(&Needs) -> bool, same: fn(&Environment, &Environment) -> bool| {
        let users = sides.iter().zip(needs).filter(|(_, needs)| needed(needs));
        let mut users = users.map(|(side, _)| &side.settings.environment);
        let first = users.next().or(sides.first().map(|side| &side.settings.environment))?;
        users.all(|other| same(first, other)).then_some(first)
    };
    let time = source_of(|needs| needs.time, |a, b| (a.now, &a.zone) == (b.now, &b.zone))?;
    Some(Environment {
        now: time.now,
        zone: time.zone.clone(),
        extensions: source_of(|needs| needs.functions, |a, b| a.extensions == b.extensions)?
            .extensions
            .clone(),
        strict: source_of(|needs| needs.strictness, |a, b| a.strict == b.strict)?.strict,
    })
}

fn isolated(filter: &Program, settings: usize) -> Result<Program> {
    let wrap = |body: Expr| {
        let span = body.span();
        Expr::new(Kind::Isolated { settings, body }, span)
    };
    let formulas = filter.formulas().iter().map(|(name, body)| (name.clone(), wrap(body.clone())));
    Program::filter(wrap(filter.root().clone().into_boolean(filter.truthiness())))
        .with_formulas(formulas.collect())
}

/// The paths that lie within both sets.
fn common_paths(left: Vec<Vec<String>>, right: Vec<Vec<String>>) -> Vec<Vec<String>> {
    let within = |path: &&Vec<String>, set: &[Vec<String>]| set.iter().any(|above| path.starts_with(above));
    let paths = left
        .iter()
        .filter(|path| within(path, &right))
        .chain(right.iter().filter(|path| within(path, &left)));
    paths.cloned().collect::<BTreeSet<_>>().into_iter().collect()
}

/// The formulas of the sides so far. `None` marks a name that is used but not defined, which a
/// later side must not define either.
#[derive(Default)]
struct Formulas(BTreeMap<String, Option<Expr>>);

impl Formulas {
    /// Takes in the formulas of `program`, and returns it with the names that they have here.
    fn adopt(&mut self, mut program: Program) -> Program {
        let own = Self::of(&program).0;
        let mut names: BTreeMap<_, _> = own.keys().map(|name| (name.clone(), name.clone())).collect();
        if own.iter().any(|(name, body)| self.0.get(name).is_some_and(|known| known != body)) {
            // Equal bodies can differ through the formulas that they use, so all are renamed.
            for name in names.values_mut() {
                while self.0.contains_key(name) {
                    name.push_str(&format!("_{}", self.0.len()));
                }
                self.0.insert(name.clone(), None);
            }
            program = program.rewritten(|kind, span| match kind {
                Kind::Formula(name) => Expr::new(Kind::Formula(names[&name].clone()), span),
                kind => Expr::new(kind, span),
            });
        }
        self.0.extend(names.into_iter().map(|(old, new)| (new, program.formulas().get(&old).cloned())));
        program
    }

    fn of(program: &Program) -> Self {
        let mut all: BTreeMap<_, _> =
            program.formulas().iter().map(|(name, body)| (name.clone(), Some(body.clone()))).collect();
        for tree in program.formulas().values().chain([program.root()]) {
            tree.walk(|expr| {
                if let Kind::Formula(name) = expr.kind() {
                    all.entry(name.clone()).or_default();
                }
            });
        }
        Self(all)
    }

    fn defined(self) -> BTreeMap<String, Expr> {
        self.0.into_iter().filter_map(|(name, body)| Some((name, body?))).collect()
    }
}
