//! The backtracking search. It recurses only into lookarounds, whose nesting the parser bounds.

use std::ops::Range;

use super::case::capital;
use super::class::CharSet;
use super::parse::Anchor;
use super::program::{Op, Program, Run};
use super::{Captures, Exhausted, Meter};

/// Ticks for one instruction, and for one character of a run.
const OP: usize = 4;
const CHAR: usize = 2;
/// How many choice points and saved registers a search may hold: at most about 300 MB.
const ROOM: usize = 1 << 22;
/// The further backtracking that each byte of the text allows.
const PER_BYTE: usize = 8;

pub(super) fn is_match(
    program: &Program,
    text: &str,
    limit: usize,
    meter: &mut Meter,
) -> Result<bool, Exhausted> {
    Ok(Search::new(program, text, meter)?.leftmost(0, limit)?.is_some())
}

/// `program` must be one that records its groups.
pub(super) fn find(
    program: &Program,
    text: &str,
    from: usize,
    limit: usize,
    meter: &mut Meter,
) -> Result<Option<Captures>, Exhausted> {
    let mut search = Search::new(program, text, meter)?;
    let Some(whole) = search.leftmost(from, limit)? else { return Ok(None) };
    let groups = search.registers.chunks(2).take(program.groups).map(|ends| Some(ends[0]?..ends[1]?));
    Ok(Some(std::iter::once(Some(whole)).chain(groups).collect()))
}

struct Search<'s> {
    ops: &'s [Op],
    text: &'s str,
    meter: &'s mut Meter,
    registers: Vec<Option<usize>>,
    verdicts: Vec<Option<Verdict>>,
    choices: Vec<Choice<'s>>,
    /// The earlier contents of registers, to undo changes by.
    trail: Vec<(usize, Option<usize>)>,
    backtracks: usize,
}

/// A place in the program and one in the text.
#[derive(Clone, Copy)]
struct Thread {
    op: usize,
    at: usize,
    backward: bool,
}

/// A choice point: an alternative to come back to.
struct Choice<'s> {
    thread: Thread,
    trail: usize,
    run: Option<Progress<'s>>,
}

/// How far a [`Run`] has come.
#[derive(Clone, Copy)]
struct Progress<'s> {
    run: &'s Run,
    from: usize,
    furthest: usize,
    taken: usize,
}

/// A memo: whether the match succeeds when a [`Run`] starts anywhere from `first` to `last`. It keeps
/// `(?=.*x)` from scanning a line again from each of its characters.
#[derive(Clone, Copy)]
struct Verdict {
    first: usize,
    last: usize,
    accepted: bool,
}

impl Verdict {
    fn far_end(self, thread: Thread) -> usize {
        if thread.backward { self.first } else { self.last }
    }
}

enum Flow {
    Go(Thread),
    Fail,
    Accept,
}

impl<'s> Search<'s> {
    fn new(program: &'s Program, text: &'s str, meter: &'s mut Meter) -> Result<Self, Exhausted> {
        meter.spend(10 * OP + program.registers + program.memos)?;
        Ok(Self {
            ops: &program.ops,
            text,
            meter,
            registers: vec![None; program.registers],
            verdicts: vec![None; program.memos],
            choices: Vec::new(),
            trail: Vec::new(),
            backtracks: 0,
        })
    }

    /// The first match from `from` on. Its end is exact only in a program without memos.
    fn leftmost(&mut self, from: usize, limit: usize) -> Result<Option<Range<usize>>, Exhausted> {
        let text = self.text;
        let anchored = matches!(self.ops.first(), Some(Op::Assert(Anchor::Start)));
        for at in (from..=if anchored { 0 } else { text.len() }).filter(|&at| text.is_char_boundary(at)) {
            self.backtracks = limit.saturating_add(text.len().saturating_mul(PER_BYTE));
            if let Some(end) = self.attempt(Thread { op: 0, at, backward: false })? {
                return Ok(Some(at..end));
            }
        }
        Ok(None)
    }

    /// Where `thread` reaches an [`Op::Accept`], if it does. Its choice points are gone afterwards.
    fn attempt(&mut self, mut thread: Thread) -> Result<Option<usize>, Exhausted> {
        let (choices, trail) = (self.choices.len(), self.trail.len());
        loop {
            match self.execute(thread)? {
                Flow::Go(next) => thread = next,
                Flow::Accept => break,
                Flow::Fail => match self.backtrack(choices)? {
                    Some(next) => thread = next,
                    None => {
                        self.undo(trail);
                        return Ok(None);
                    }
                },
            }
        }
        while let Some(choice) = self.pop(choices) {
            if let Some(progress) = choice.run {
                self.remember(progress, choice.thread.at, true);
            }
        }
        Ok(Some(thread.at))
    }

    #[inline]
    fn execute(&mut self, thread: Thread) -> Result<Flow, Exhausted> {
        self.meter.spend(OP)?;
        let mut next = Thread { op: thread.op + 1, ..thread };
        let mut passed = true;
        match &self.ops[thread.op] {
            Op::Take { set, count } => {
                passed = self.take(set, *count as usize, &mut next)? == *count as usize
            }
            Op::Run(run) => return self.start_run(run, next),
            Op::Assert(anchor) => passed = holds(*anchor, self.text, thread.at),
            &Op::Fork(op) => self.push(Thread { op, ..thread }, None)?,
            &Op::Jump(op) => next.op = op,
            &Op::Mark(register) => self.set(register, Some(thread.at))?,
            Op::Clear(registers) => registers.clone().try_for_each(|register| self.set(register, None))?,
            &Op::Backreference { register, ignore_case } => {
                passed = self.take_again(register, ignore_case, &mut next)?;
            }
            &Op::Look { behind, negated, next: op } => {
                passed = self.attempt(Thread { backward: behind, ..next })?.is_some() != negated;
                next.op = op;
            }
            &Op::Loop { counter, times, exit } => {
                let (count, exit) = (self.registers[counter].unwrap_or(0), Thread { op: exit, ..thread });
                if times.max.is_some_and(|max| count >= max as usize) {
                    next = exit;
                } else if count >= times.min as usize {
                    let later = if times.greedy { exit } else { std::mem::replace(&mut next, exit) };
                    self.push(later, None)?;
                }
            }
            &Op::Again { counter, min, head } => {
                // An optional round must consume something.
                let count = self.registers[counter].unwrap_or(0);
                passed = count < min as usize || self.registers[counter + 1] != Some(thread.at);
                self.set(counter, Some(count + 1))?;
                next.op = head;
            }
            Op::Accept => return Ok(Flow::Accept),
        }
        Ok(if passed { Flow::Go(next) } else { Flow::Fail })
    }

    fn start_run(&mut self, run: &'s Run, mut next: Thread) -> Result<Flow, Exhausted> {
        let mut progress = Progress { run, from: next.at, furthest: next.at, taken: 0 };
        if let Some(verdict) = self.verdict(run, next.at) {
            return Ok(if verdict.accepted { Flow::Accept } else { Flow::Fail });
        }
        if run.greedy {
            // Stop to look at a stretch that is already decided, rather than scan through it.
            if let Some(known) = run.memo.and_then(|memo| self.verdicts[memo]) {
                let distance = known.first.abs_diff(next.at).min(known.last.abs_diff(next.at));
                progress.taken = self.take(&run.set, distance, &mut next)?;
            }
            match self.verdict(run, next.at) {
                Some(verdict) if verdict.accepted => {
                    self.remember(progress, verdict.far_end(next), true);
                    return Ok(Flow::Accept);
                }
                Some(verdict) => progress.furthest = verdict.far_end(next),
                None => {
                    progress.taken += self.take(&run.set, run.max, &mut next)?;
                    progress.furthest = next.at;
                }
            }
        }
        self.push(next, Some(progress))?;
        Ok(Flow::Go(next))
    }

    fn verdict(&self, run: &Run, at: usize) -> Option<Verdict> {
        self.verdicts[run.memo?].filter(|verdict| (verdict.first..=verdict.last).contains(&at))
    }

    /// The latest alternative above `floor` that has not been tried.
    fn backtrack(&mut self, floor: usize) -> Result<Option<Thread>, Exhausted> {
        while let Some(Choice { mut thread, trail, run }) = self.pop(floor) {
            self.backtracks = self.backtracks.checked_sub(1).ok_or(Exhausted)?;
            self.undo(trail);
            let Some(mut progress) = run else { return Ok(Some(thread)) };
            let Run { set, max, greedy, .. } = progress.run;
            if *greedy && progress.taken > 0 {
                progress.taken -= 1;
                thread.at = self.step(thread.at, !thread.backward).map_or(progress.from, |(_, at)| at);
            } else if !greedy && progress.taken < *max && self.take(set, 1, &mut thread)? == 1 {
                progress.taken += 1;
                progress.furthest = thread.at;
                if let Some(verdict) = self.verdict(progress.run, thread.at).filter(|known| !known.accepted) {
                    self.remember(progress, verdict.far_end(thread), false);
                    continue;
                }
            } else {
                self.remember(progress, progress.furthest, false);
                continue;
            }
            self.push(thread, Some(progress))?;
            return Ok(Some(thread));
        }
        Ok(None)
    }

    fn remember(&mut self, Progress { run, from, .. }: Progress<'s>, to: usize, accepted: bool) {
        if let Some(memo) = run.memo {
            self.verdicts[memo] = Some(Verdict { first: from.min(to), last: from.max(to), accepted });
        }
    }

    /// The next character in that direction, and the position beyond it.
    #[inline]
    fn step(&self, at: usize, backward: bool) -> Option<(char, usize)> {
        if backward {
            self.text[..at].chars().next_back().map(|c| (c, at - c.len_utf8()))
        } else {
            self.text[at..].chars().next().map(|c| (c, at + c.len_utf8()))
        }
    }

    /// Moves over at most `max` characters of `set`, and says how many.
    #[inline]
    fn take(&mut self, set: &CharSet, max: usize, thread: &mut Thread) -> Result<usize, Exhausted> {
        let (from, mut taken) = (thread.at, 0);
        while taken < max
            && let Some((c, at)) = self.step(thread.at, thread.backward)
            && set.contains(c)
        {
            thread.at = at;
            taken += 1;
        }
        self.meter.spend(from.abs_diff(thread.at) * CHAR)?;
        Ok(taken)
    }

    /// Moves over what a group captured. A group that has not matched captured nothing.
    fn take_again(
        &mut self,
        register: usize,
        ignore_case: bool,
        thread: &mut Thread,
    ) -> Result<bool, Exhausted> {
        let (Some(start), Some(end)) = (self.registers[register], self.registers[register + 1]) else {
            return Ok(true);
        };
        let mut captured = self.text[start..end].chars();
        while let Some(wanted) = if thread.backward { captured.next_back() } else { captured.next() } {
            self.meter.spend(if ignore_case { 4 * OP } else { CHAR })?;
            match self.step(thread.at, thread.backward) {
                Some((c, at)) if c == wanted || ignore_case && capital(c) == capital(wanted) => {
                    thread.at = at;
                }
                _ => return Ok(false),
            }
        }
        Ok(true)
    }

    #[inline]
    fn push(&mut self, thread: Thread, run: Option<Progress<'s>>) -> Result<(), Exhausted> {
        self.choices.push(Choice { thread, trail: self.trail.len(), run });
        self.pay_for_entry()
    }

    #[inline]
    fn pop(&mut self, floor: usize) -> Option<Choice<'s>> {
        if self.choices.len() > floor { self.choices.pop() } else { None }
    }

    #[inline]
    fn set(&mut self, register: usize, value: Option<usize>) -> Result<(), Exhausted> {
        self.trail.push((register, std::mem::replace(&mut self.registers[register], value)));
        self.pay_for_entry()
    }

    #[inline]
    fn pay_for_entry(&mut self) -> Result<(), Exhausted> {
        if self.choices.len() + self.trail.len() > ROOM { Err(Exhausted) } else { self.meter.spend(OP) }
    }

    #[inline]
    fn undo(&mut self, length: usize) {
        for (register, value) in self.trail.drain(length..).rev() {
            self.registers[register] = value;
        }
    }
}

fn holds(anchor: Anchor, text: &str, at: usize) -> bool {
    let is_word =
        |at: usize| text.as_bytes().get(at).is_some_and(|&byte| byte.is_ascii_alphanumeric() || byte == b'_');
    let at_boundary = || at.checked_sub(1).is_some_and(is_word) != is_word(at);
    match anchor {
        Anchor::Start => at == 0,
        Anchor::End => at == text.len(),
        Anchor::WordBoundary => at_boundary(),
        Anchor::NoWordBoundary => !at_boundary(),
    }
}
