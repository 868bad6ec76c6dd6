//! A pattern as instructions for the backtracker. Its size is linear in the pattern's, because
//! repetitions are counted and not spelt out.

use std::ops::Range;

use super::class::CharSet;
use super::parse::{Anchor, Ast, Pattern, Quantifier};

#[derive(Debug)]
pub(super) struct Program {
    pub(super) ops: Vec<Op>,
    pub(super) groups: usize,
    /// Two for each group, its start and end; then two for each loop, its count and where the
    /// current round began.
    pub(super) registers: usize,
    /// How many [`Run`]s remember a verdict.
    pub(super) memos: usize,
}

#[derive(Debug)]
pub(super) enum Op {
    /// Exactly `count` characters of a set.
    Take {
        set: CharSet,
        count: u32,
    },
    Run(Run),
    Assert(Anchor),
    /// Go on, and failing that go to the instruction given.
    Fork(usize),
    Jump(usize),
    /// Store the position in a register.
    Mark(usize),
    Clear(Range<usize>),
    Backreference {
        register: usize,
        ignore_case: bool,
    },
    /// The instructions from here to an [`Op::Accept`] are a lookaround; `next` follows them.
    Look {
        behind: bool,
        negated: bool,
        next: usize,
    },
    /// Choose between another round of a loop and its `exit`.
    Loop {
        counter: usize,
        times: Quantifier,
        exit: usize,
    },
    /// Count a round, and go back to the [`Op::Loop`] at `head`.
    Again {
        counter: usize,
        min: u32,
        head: usize,
    },
    Accept,
}

/// Up to `max` characters of a set, which take one choice point however many they are.
#[derive(Debug)]
pub(super) struct Run {
    pub(super) set: CharSet,
    pub(super) max: usize,
    pub(super) greedy: bool,
    /// Where its verdict is kept, if what follows it depends on the position alone.
    pub(super) memo: Option<usize>,
}

/// What surrounds a part of the pattern.
#[derive(Clone, Copy)]
struct Context {
    backward: bool,
    /// Whether the caller or a backreference needs what groups capture.
    captures: bool,
    in_loop: bool,
}

impl Program {
    pub(super) fn new(pattern: &Pattern, wants_groups: bool) -> Self {
        let captures = wants_groups || pattern.has_backreferences;
        let registers = if captures { 2 * pattern.groups } else { 0 };
        let mut program = Self { ops: Vec::new(), groups: pattern.groups, registers, memos: 0 };
        program.emit(&pattern.root, Context { backward: false, captures, in_loop: false });
        program.ops.push(Op::Accept);
        program
    }

    /// Leaves room for an instruction that points ahead.
    fn reserve(&mut self) -> usize {
        self.ops.push(Op::Accept);
        self.ops.len() - 1
    }

    fn emit(&mut self, ast: &Ast, context: Context) {
        match ast {
            Ast::Class(class) => self.ops.push(Op::Take { set: CharSet::new(class), count: 1 }),
            Ast::Anchor(anchor) => self.ops.push(Op::Assert(*anchor)),
            Ast::Sequence(parts) if context.backward => {
                parts.iter().rev().for_each(|part| self.emit(part, context))
            }
            Ast::Sequence(parts) => parts.iter().for_each(|part| self.emit(part, context)),
            Ast::Choice(parts) => self.choice(parts, context),
            Ast::Group { index, body } if context.captures => {
                self.ops.push(Op::Mark(2 * index + usize::from(context.backward)));
                self.emit(body, context);
                self.ops.push(Op::Mark(2 * index + usize::from(!context.backward)));
            }
            Ast::Group { body, .. } => self.emit(body, context),
            Ast::Repeat { body, times, groups } => self.repeat(body, *times, groups, context),
            &Ast::Look { ref body, behind, negated } => {
                let look = self.reserve();
                self.emit(body, Context { backward: behind, in_loop: false, ..context });
                self.ops.push(Op::Accept);
                self.ops[look] = Op::Look { behind, negated, next: self.ops.len() };
            }
            &Ast::Backreference { group, ignore_case } => {
                self.ops.push(Op::Backreference { register: 2 * group, ignore_case });
            }
        }
    }

    fn choice(&mut self, parts: &[Ast], context: Context) {
        let Some((last, others)) = parts.split_last() else { return };
        let mut jumps = Vec::new();
        for part in others {
            let fork = self.reserve();
            self.emit(part, context);
            jumps.push(self.reserve());
            self.ops[fork] = Op::Fork(self.ops.len());
        }
        self.emit(last, context);
        for jump in jumps {
            self.ops[jump] = Op::Jump(self.ops.len());
        }
    }

    fn repeat(&mut self, body: &Ast, times: Quantifier, groups: &Range<usize>, context: Context) {
        if let Ast::Class(class) = body {
            if times.min > 0 {
                self.ops.push(Op::Take { set: CharSet::new(class), count: times.min });
            }
            let remembers = times.max.is_none() && !context.captures && !context.in_loop;
            let memo = remembers.then_some(self.memos);
            self.memos += usize::from(remembers);
            let max = times.max.map_or(usize::MAX, |max| (max - times.min) as usize);
            return self.ops.push(Op::Run(Run { set: CharSet::new(class), max, greedy: times.greedy, memo }));
        }
        let counter = self.registers;
        self.registers += 2;
        self.ops.push(Op::Clear(counter..counter + 1));
        let head = self.reserve();
        self.ops.push(Op::Mark(counter + 1));
        if context.captures && !groups.is_empty() {
            self.ops.push(Op::Clear(2 * groups.start..2 * groups.end));
        }
        self.emit(body, Context { in_loop: true, ..context });
        self.ops.push(Op::Again { counter, min: times.min, head });
        self.ops[head] = Op::Loop { counter, times, exit: self.ops.len() };
    }
}
