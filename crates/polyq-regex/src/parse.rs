//! The syntax of patterns: ECMAScript's, as lenient as browsers are (its Annex B).

use std::collections::HashMap;
use std::ops::Range;

use regex_syntax::hir::ClassUnicode;

use super::class::Member;
use super::{RegexError, case, class};

const MAX_DEPTH: usize = 100;
/// What parsing may cost, in steps: about 200 kB of plain pattern.
const MAX_COST: u64 = 2_000_000;
const COST_PER_BYTE: u64 = 10;

pub(super) struct Pattern {
    pub(super) root: Ast,
    pub(super) groups: usize,
    pub(super) has_backreferences: bool,
    pub(super) names: HashMap<Box<str>, usize>,
}

pub(super) enum Ast {
    Class(ClassUnicode),
    Anchor(Anchor),
    Sequence(Vec<Ast>),
    Choice(Vec<Ast>),
    Group { index: usize, body: Box<Ast> },
    Repeat { body: Box<Ast>, times: Quantifier, groups: Range<usize> },
    Look { body: Box<Ast>, behind: bool, negated: bool },
    Backreference { group: usize, ignore_case: bool },
}

#[derive(Clone, Copy, Debug)]
pub(super) enum Anchor {
    Start,
    End,
    WordBoundary,
    NoWordBoundary,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Quantifier {
    pub(super) min: u32,
    pub(super) max: Option<u32>,
    pub(super) greedy: bool,
}

#[derive(Clone, Copy, Default)]
struct Flags {
    ignore_case: bool,
    multiline: bool,
    dot_all: bool,
}

/// The capturing groups of a pattern, numbered from 0.
#[derive(Default)]
pub(super) struct Groups<'p> {
    pub(super) count: usize,
    pub(super) named: HashMap<&'p str, usize>,
}

#[derive(Default)]
pub(super) struct Parser<'p> {
    pattern: &'p str,
    pub(super) rest: &'p str,
    flags: Flags,
    depth: usize,
    opened: Groups<'p>,
    /// All the groups, once a first pass has found them: what `\1` and `\k` mean depends on them.
    pub(super) all: Option<Groups<'p>>,
    pub(super) has_backreferences: bool,
    cost: u64,
}

/// Sets `cost` to the steps that it took, also if it fails.
pub(super) fn parse(pattern: &str, cost: &mut u64) -> Result<Pattern, RegexError> {
    let mut parser = Parser { pattern, rest: pattern, ..Parser::default() };
    let root = parser.whole().and_then(|_| {
        parser = Parser {
            pattern,
            rest: pattern,
            all: Some(std::mem::take(&mut parser.opened)),
            ..Parser::default()
        };
        parser.whole()
    });
    *cost = parser.cost;
    let Parser { opened, has_backreferences, .. } = parser;
    let names = opened.named.into_iter().map(|(name, group)| (name.into(), group)).collect();
    Ok(Pattern { root: root?, groups: opened.count, has_backreferences, names })
}

impl<'p> Parser<'p> {
    pub(super) fn eat(&mut self, token: &str) -> bool {
        self.rest.strip_prefix(token).map(|rest| self.rest = rest).is_some()
    }

    pub(super) fn next(&mut self) -> Option<char> {
        let next = self.rest.chars().next()?;
        self.rest = &self.rest[next.len_utf8()..];
        Some(next)
    }

    pub(super) fn take_while(&mut self, wanted: impl Fn(char) -> bool) -> &'p str {
        let (taken, rest) = self.rest.split_at(self.rest.find(|c| !wanted(c)).unwrap_or(self.rest.len()));
        self.rest = rest;
        taken
    }

    /// Runs `read`, and goes back to where it began if it gives nothing.
    pub(super) fn attempt<T>(&mut self, read: impl FnOnce(&mut Self) -> Option<T>) -> Option<T> {
        let before = self.rest;
        read(self).or_else(|| {
            self.rest = before;
            None
        })
    }

    pub(super) fn number(&mut self) -> Option<u32> {
        let digits = self.take_while(|c| c.is_ascii_digit());
        (!digits.is_empty()).then(|| digits.parse().unwrap_or(u32::MAX))
    }

    /// A group's name and the `>` after it.
    pub(super) fn name(&mut self) -> Result<&'p str, RegexError> {
        let name = self.take_while(|c| c.is_alphanumeric() || c == '_' || c == '$');
        let valid = name.starts_with(|c: char| !c.is_numeric()) && self.eat(">");
        if valid { Ok(name) } else { Err(self.invalid("expected a group's name between `<` and `>`")) }
    }

    pub(super) fn invalid(&self, problem: &str) -> RegexError {
        let column = self.pattern[..self.pattern.len() - self.rest.len()].chars().count();
        RegexError::Invalid(format!("{problem}, at character {column}"))
    }

    pub(super) fn charge(&mut self, steps: u64) -> Result<(), RegexError> {
        self.cost += steps;
        if self.cost > MAX_COST { Err(RegexError::TooLarge) } else { Ok(()) }
    }

    fn whole(&mut self) -> Result<Ast, RegexError> {
        self.charge(100 + self.pattern.len() as u64 * COST_PER_BYTE)?;
        let root = self.choice()?;
        if self.eat(")") { Err(self.invalid("this `)` closes no group")) } else { Ok(root) }
    }

    fn choice(&mut self) -> Result<Ast, RegexError> {
        let mut alternatives = Vec::new();
        loop {
            let mut terms = Vec::new();
            while !self.rest.is_empty() && !self.rest.starts_with(['|', ')']) {
                terms.push(self.term()?);
            }
            alternatives.push(joined(terms, Ast::Sequence));
            if !self.eat("|") {
                return Ok(joined(alternatives, Ast::Choice));
            }
        }
    }

    fn term(&mut self) -> Result<Ast, RegexError> {
        if let Some(anchor) = self.anchor() {
            return Ok(anchor);
        }
        let first_group = self.opened.count;
        let repeatable = !self.rest.starts_with("(?<=") && !self.rest.starts_with("(?<!");
        let atom = if self.eat("(") { self.group()? } else { self.atom()? };
        Ok(match if repeatable { self.quantifier()? } else { None } {
            Some(times) => {
                Ast::Repeat { body: Box::new(atom), times, groups: first_group..self.opened.count }
            }
            None => atom,
        })
    }

    fn anchor(&mut self) -> Option<Ast> {
        let anchors = [
            ("^", Anchor::Start),
            ("$", Anchor::End),
            ("\\b", Anchor::WordBoundary),
            ("\\B", Anchor::NoWordBoundary),
        ];
        let (_, anchor) = anchors.into_iter().find(|(token, _)| self.eat(token))?;
        Some(match anchor {
            Anchor::Start | Anchor::End if self.flags.multiline => Ast::Look {
                body: Box::new(Ast::Class(class::negated_if(true, class::of(class::LINE_END)))),
                behind: matches!(anchor, Anchor::Start),
                negated: true,
            },
            _ => Ast::Anchor(anchor),
        })
    }

    fn quantifier(&mut self) -> Result<Option<Quantifier>, RegexError> {
        let bounds = self.attempt(|parser| match parser.next()? {
            '*' => Some((0, None)),
            '+' => Some((1, None)),
            '?' => Some((0, Some(1))),
            '{' => {
                let min = parser.number()?;
                let max = if parser.eat(",") { parser.number() } else { Some(min) };
                parser.eat("}").then_some((min, max))
            }
            _ => None,
        });
        match bounds {
            Some((min, Some(max))) if min > max => Err(self.invalid("the numbers in `{}` are out of order")),
            _ => Ok(bounds.map(|(min, max)| Quantifier { min, max, greedy: !self.eat("?") })),
        }
    }

    /// What follows a `(`, up to and with its `)`.
    fn group(&mut self) -> Result<Ast, RegexError> {
        if self.depth == MAX_DEPTH {
            return Err(RegexError::TooLarge);
        }
        let looks = [("?=", false, false), ("?!", false, true), ("?<=", true, false), ("?<!", true, true)];
        let look = looks.into_iter().find(|(token, ..)| self.eat(token));
        let outer_flags = self.flags;
        let index = if look.is_none() { self.group_head()? } else { None };
        self.depth += 1;
        let body = self.choice()?;
        self.depth -= 1;
        self.flags = outer_flags;
        if !self.eat(")") {
            return Err(self.invalid("a `(` is never closed"));
        }
        Ok(match (look, index) {
            (Some((_, behind, negated)), _) => Ast::Look { body: Box::new(body), behind, negated },
            (None, Some(index)) => Ast::Group { index, body: Box::new(body) },
            (None, None) => body,
        })
    }

    /// Reads a group's name or flags, and gives its number if it captures.
    fn group_head(&mut self) -> Result<Option<usize>, RegexError> {
        if self.eat("?<") {
            let name = self.name()?;
            if self.opened.named.insert(name, self.opened.count).is_some() {
                return Err(self.invalid("two groups have this name"));
            }
        } else if self.eat("?") {
            return self.modifiers().map(|()| None);
        }
        self.opened.count += 1;
        Ok(Some(self.opened.count - 1))
    }

    fn modifiers(&mut self) -> Result<(), RegexError> {
        let letters = self.take_while(|c| "ims-".contains(c));
        let (on, off) = letters.split_once('-').unwrap_or((letters, ""));
        if letters == "-" || "ims-".chars().any(|c| letters.matches(c).count() > 1) || !self.eat(":") {
            return Err(self.invalid("unknown kind of group (flags are written `(?i:text)`)"));
        }
        let Flags { ignore_case, multiline, dot_all } = &mut self.flags;
        for (letter, flag) in [('i', ignore_case), ('m', multiline), ('s', dot_all)] {
            *flag = (*flag || on.contains(letter)) && !off.contains(letter);
        }
        Ok(())
    }

    fn atom(&mut self) -> Result<Ast, RegexError> {
        if self.quantifier()?.is_some() {
            return Err(self.invalid("there is nothing to repeat (a backslash makes the character literal)"));
        }
        if self.eat(".") {
            let line_ends = class::of(if self.flags.dot_all { &[] } else { class::LINE_END });
            return Ok(Ast::Class(class::negated_if(true, line_ends)));
        }
        if let Some(group) = self.backreference()? {
            return Ok(Ast::Backreference { group, ignore_case: self.flags.ignore_case });
        }
        let (negated, members) = if self.eat("[") {
            (self.eat("^"), self.members()?)
        } else {
            (false, self.member(false)?.class())
        };
        Ok(Ast::Class(class::negated_if(negated, self.in_any_case(members)?)))
    }

    /// The inside of `[...]`, and the `]`.
    fn members(&mut self) -> Result<ClassUnicode, RegexError> {
        let mut ranges = Vec::new();
        while !self.eat("]") {
            let first = self.member(true)?;
            if self.rest.starts_with("-]") || !self.eat("-") {
                ranges.extend(first.class().iter());
                continue;
            }
            match (first, self.member(true)?) {
                (Member::Char(first), Member::Char(last)) if first > last => {
                    return Err(self.invalid("the ends of this range are out of order"));
                }
                (Member::Char(first), Member::Char(last)) => {
                    ranges.extend(class::between(first, last).iter())
                }
                (first, last) => {
                    for part in [first, Member::Char('-'.into()), last] {
                        ranges.extend(part.class().iter());
                    }
                }
            }
        }
        Ok(ClassUnicode::new(ranges))
    }

    fn member(&mut self, in_class: bool) -> Result<Member, RegexError> {
        match self.next() {
            Some('\\') => self.escape(in_class),
            Some(c) => Ok(Member::Char(c.into())),
            None => Err(self.invalid("a `[` is never closed")),
        }
    }

    /// `class`, widened to both cases if case is ignored. Negate it only afterwards.
    pub(super) fn in_any_case(&mut self, mut class: ClassUnicode) -> Result<ClassUnicode, RegexError> {
        // The first pass only looks for errors and groups.
        if self.flags.ignore_case && self.all.is_some() {
            let looked_at = case::add_other_cases(&mut class);
            self.charge(looked_at as u64)?;
        }
        Ok(class)
    }
}

fn joined(parts: Vec<Ast>, join: fn(Vec<Ast>) -> Ast) -> Ast {
    <[Ast; 1]>::try_from(parts).map_or_else(join, |[only]| only)
}
