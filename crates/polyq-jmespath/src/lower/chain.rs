//! Assembles the steps of one operand, such as `!a.b[0][?c].d`, and decides how far each projection
//! and each prefix operator reaches.

use polyq_ir::Truthiness::ZeroIsTrue;
use polyq_ir::{Expr, Function, Kind, Mismatch, Operator, Slice, Span, Step};

use crate::steps::{Place, Power};

/// What is applied to the steps that follow it.
#[derive(Clone, Copy)]
pub(super) enum Opener {
    Projection,
    /// A slice that also takes strings.
    Slice(Slice),
    Not,
    Minus,
    Plus,
}

impl Opener {
    fn projects(self) -> bool {
        matches!(self, Self::Projection | Self::Slice(_))
    }

    fn applied_to(self, body: Expr, span: Span) -> Expr {
        let kind = match self {
            Self::Projection => Kind::Each(body),
            Self::Slice(slice) => Kind::Sliced { slice, each: body },
            Self::Not => Kind::Not { operand: body, truthiness: ZeroIsTrue },
            Self::Minus => {
                Kind::Call { function: Function::Negate, args: vec![body], mismatch: Mismatch::Fail }
            }
            Self::Plus => {
                Kind::Arithmetic { first: Expr::literal(0, span), rest: vec![(Operator::CheckedAdd, body)] }
            }
        };
        Expr::new(kind, span)
    }
}

/// An [`Opener`] that is still taking in steps.
struct Open {
    opener: Opener,
    power: Power,
    /// Where its body starts in [`Chain::stages`].
    first_stage: usize,
    span: Span,
}

/// The stages of an operand so far.
pub(super) struct Chain {
    /// The path that the latest steps spell, which is not yet a stage.
    path: Vec<Step>,
    path_span: Span,
    stages: Vec<Expr>,
    open: Vec<Open>,
    projections: usize,
    /// Where the next step stands.
    next: Place,
    /// The text of the steps so far.
    span: Span,
}

impl Chain {
    pub(super) fn new(start: usize) -> Self {
        let (path, stages, open, span) = (Vec::new(), Vec::new(), Vec::new(), Span::new(start, start));
        Self { path, path_span: span, stages, open, projections: 0, next: Place::Head, span }
    }

    /// How many projections are open.
    pub(super) fn projections(&self) -> usize {
        self.projections
    }

    /// Ends whatever does not take in a step of this `power`, and says where that step stands. A
    /// projection takes any first step but `[]`.
    pub(super) fn begin_step(&mut self, power: Power, span: Span) -> Place {
        let place = match std::mem::replace(&mut self.next, Place::Later) {
            Place::FirstProjected if power == Power::Flatten => Place::Later,
            place => place,
        };
        while place == Place::Later && self.open.last().is_some_and(|open| open.power >= power) {
            self.close();
        }
        self.span = self.span.to(span);
        place
    }

    pub(super) fn step(&mut self, step: Step, span: Span) {
        self.path_span = if self.path.is_empty() { span } else { self.path_span.to(span) };
        self.path.push(step);
    }

    pub(super) fn stage(&mut self, stage: Expr, span: Span) {
        if let Some(steps) = stage.as_path() {
            return steps.iter().for_each(|step| self.step(step.clone(), span));
        }
        self.end_path();
        self.stages.push(stage);
    }

    pub(super) fn open(&mut self, opener: Opener, power: Power, span: Span) {
        self.end_path();
        self.open.push(Open { opener, power, first_stage: self.stages.len(), span });
        if opener.projects() {
            self.projections += 1;
            self.next = Place::FirstProjected;
        }
    }

    /// Ends the innermost projection or prefix operator.
    pub(super) fn close(&mut self) {
        self.end_path();
        let Some(Open { opener, first_stage, span, .. }) = self.open.pop() else { return };
        self.projections -= usize::from(opener.projects());
        let body = self.stages.split_off(first_stage);
        let covered = body.iter().map(Expr::span).reduce(Span::to).unwrap_or(span);
        self.stages
            .push(opener.applied_to(Expr::pipe(body, covered), Span::new(span.start(), self.span.end())));
    }

    pub(super) fn finish(mut self) -> Expr {
        if self.stages.is_empty() && self.open.is_empty() {
            return Expr::path(self.path, self.span);
        }
        while !self.open.is_empty() {
            self.close();
        }
        self.end_path();
        if self.stages.len() == 1 { self.stages.swap_remove(0) } else { Expr::pipe(self.stages, self.span) }
    }

    fn end_path(&mut self) {
        if !self.path.is_empty() {
            self.stages.push(Expr::path(std::mem::take(&mut self.path), self.path_span));
        }
    }
}
