//! What follows a backslash.

use regex_syntax::hir::ClassUnicode;

use super::class::Member;
use super::parse::Parser;
use super::{RegexError, class};

impl Parser<'_> {
    /// Reads `\1` or `\k<name>`, if the pattern has such groups, and gives the group's number.
    pub(super) fn backreference(&mut self) -> Result<Option<usize>, RegexError> {
        let Some(all) = &self.all else { return Ok(None) };
        let group = if !all.named.is_empty() && self.rest.starts_with("\\k") {
            let name = if self.eat("\\k<") { self.name()? } else { "" };
            let group = self.all.as_ref().and_then(|all| all.named.get(name).copied());
            Some(group.ok_or_else(|| self.invalid("this `\\k` names no group"))?)
        } else {
            let count = all.count;
            self.attempt(|parser| {
                (parser.eat("\\") && !parser.rest.starts_with('0')).then_some(())?;
                Some(parser.number()? as usize - 1).filter(|&group| group < count)
            })
        };
        self.has_backreferences |= group.is_some();
        Ok(group)
    }

    /// Reads any other escape, whose backslash has been read.
    pub(super) fn escape(&mut self, in_class: bool) -> Result<Member, RegexError> {
        if let Some(code) = self.attempt(Self::octal) {
            return Ok(Member::Char(code));
        }
        let after_backslash = self.rest;
        let letter = self.next().ok_or_else(|| self.invalid("the pattern ends with a backslash"))?;
        let set = |class| Ok(Member::Class(class::negated_if(letter.is_ascii_uppercase(), class)));
        Ok(Member::Char(match letter {
            'd' | 'D' => return set(class::of(class::DIGIT)),
            's' | 'S' => return set(class::of(class::SPACE)),
            'w' | 'W' => return set(class::of(class::WORD)),
            'p' | 'P' if self.eat("{") => {
                return set(self.property().and_then(|class| self.in_any_case(class))?);
            }
            'b' => 0x08,
            't' => 0x09,
            'n' => 0x0a,
            'v' => 0x0b,
            'f' => 0x0c,
            'r' => 0x0d,
            'x' => self.hex(2).unwrap_or(letter.into()),
            'u' => self.code_point().unwrap_or(letter.into()),
            'c' => self.control(in_class).unwrap_or_else(|| {
                self.rest = after_backslash;
                '\\'.into()
            }),
            _ => letter.into(),
        }))
    }

    fn octal(&mut self) -> Option<u32> {
        let mut code = self.next()?.to_digit(8)?;
        for _ in 0..if code < 4 { 2 } else { 1 } {
            let Some(digit) = self.attempt(|parser| parser.next()?.to_digit(8)) else { break };
            code = code * 8 + digit;
        }
        Some(code)
    }

    fn hex(&mut self, digits: usize) -> Option<u32> {
        self.attempt(|parser| {
            (0..digits).try_fold(0, |code, _| Some(code * 16 + parser.next()?.to_digit(16)?))
        })
    }

    fn control(&mut self, in_class: bool) -> Option<u32> {
        let allowed = |c: &char| c.is_ascii_alphabetic() || in_class && (c.is_ascii_digit() || *c == '_');
        self.next().filter(allowed).map(|c| u32::from(c) % 32)
    }

    /// What follows `\u`: digits in braces, four digits, or both halves of a surrogate pair.
    fn code_point(&mut self) -> Option<u32> {
        let braced = self.attempt(|parser| {
            let digits = parser.eat("{").then(|| parser.take_while(|c| c.is_ascii_hexdigit()))?;
            u32::from_str_radix(digits, 16).ok().filter(|&code| code <= char::MAX.into() && parser.eat("}"))
        });
        braced.or_else(|| {
            let high = self.hex(4)?;
            let pair = self.attempt(|parser| {
                ((0xd800..0xdc00).contains(&high) && parser.eat("\\u")).then_some(())?;
                let low = parser.hex(4).filter(|low| (0xdc00..0xe000).contains(low))?;
                Some(0x10000 + ((high - 0xd800) << 10) + (low - 0xdc00))
            });
            pair.or(Some(high))
        })
    }

    fn property(&mut self) -> Result<ClassUnicode, RegexError> {
        let name = self.take_while(|c| c.is_ascii_alphanumeric() || c == '_' || c == '=');
        let class = class::property(name).filter(|_| self.eat("}"));
        let class = class.ok_or_else(|| self.invalid("unknown Unicode property"))?;
        self.charge(100 + 2 * class.ranges().len() as u64)?;
        Ok(class)
    }
}
