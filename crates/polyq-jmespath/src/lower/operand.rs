//! An operand: prefix operators, a head and its steps.

use std::num::NonZeroI64;

use polyq_ir::Truthiness::ZeroIsTrue;
use polyq_ir::{Code, Error, Expr, Kind, Slice, Span, Step};
use polyq_syntax::{Mistake, Nesting, span_of};

use super::chain::{Chain, Opener};
use super::{Lowering, Result, literal};
use crate::grammar::{Pair, Rule};
use crate::steps::{Place, Power, Reach};
use crate::variant::Variant;

impl Lowering<'_> {
    pub(super) fn operand(&mut self, operand: Pair<'_>, nesting: Nesting) -> Result<Expr> {
        let whole = span_of(&operand);
        let (mut parts, mut chain, mut prefixes) =
            (operand.into_inner().peekable(), Chain::new(whole.start()), 0);
        while let Some(prefix) = parts.next_if(|part| part.as_rule() == Rule::prefix) {
            self.prefix(&mut chain, &prefix);
            prefixes += 1;
        }
        let nesting = nesting.after_prefixes(prefixes, whole)?;
        while let Some(part) = parts.next() {
            let arguments = parts.next_if(|next| next.as_rule() == Rule::arguments);
            let span = span_of(&part).to(span_of(arguments.as_ref().unwrap_or(&part)));
            let place = chain.begin_step(power(part.as_rule()), span);
            let nesting = nesting.deeper(chain.projections(), span)?;
            match (part.as_rule(), arguments) {
                (_, Some(arguments)) => {
                    let call = self.call(&part, arguments, nesting)?;
                    chain.stage(unless_null(call, place.call_skips_null(self.reading.variant)), span);
                }
                (Rule::group, _) => {
                    chain.stage(self.only(part.into_inner(), nesting.deeper(1, span)?)?, span)
                }
                (Rule::scope, _) => chain.stage(self.scope(part, nesting)?, span),
                (Rule::list | Rule::hash | Rule::undotted, _) => {
                    self.multi_select(&mut chain, part, place, nesting)?
                }
                (Rule::filter, _) => self.filter(&mut chain, part, nesting)?,
                _ => self.leaf(&mut chain, part, place, nesting)?,
            }
        }
        Ok(chain.finish())
    }

    fn prefix(&self, chain: &mut Chain, prefix: &Pair<'_>) {
        let (opener, power) = match prefix.as_str() {
            "!" => (Opener::Not, self.reading.reach.not()),
            "+" => (Opener::Plus, Power::Loosest),
            _ => (Opener::Minus, Power::Loosest),
        };
        chain.open(opener, power, span_of(prefix));
    }

    /// A step that holds no expression.
    fn leaf(&self, chain: &mut Chain, part: Pair<'_>, place: Place, nesting: Nesting) -> Result<()> {
        let (span, variant) = (span_of(&part), self.reading.variant);
        match part.as_rule() {
            Rule::current => {}
            Rule::name | Rule::quoted_name => chain.step(Step::Key(literal::key(&part)?), span),
            Rule::index => chain.step(Step::Index(integer(part.into_inner().as_str())), span),
            Rule::raw_string => chain.stage(Expr::literal(&*literal::raw_string(&part, variant), span), span),
            Rule::literal => chain.stage(Expr::literal(literal::json(&part, variant, nesting)?, span), span),
            Rule::root => chain.stage(Expr::new(Kind::Root, span), span),
            Rule::variable => chain.stage(self.variable(&part)?, span),
            rule => {
                nesting.deeper(1, span)?;
                match rule {
                    Rule::flatten => self.project(chain, Some(Kind::Flatten), Power::Flatten, span),
                    Rule::values => self.project(chain, Some(Kind::MemberValues), place.star(), span),
                    Rule::slice if variant == Variant::Community => {
                        chain.open(Opener::Slice(slice(part)?), Power::Star, span);
                    }
                    Rule::slice => self.project(chain, Some(Kind::Slice(slice(part)?)), Power::Star, span),
                    _ => self.project(chain, None, Power::Star, span),
                }
            }
        }
        Ok(())
    }

    fn filter(&mut self, chain: &mut Chain, filter: Pair<'_>, nesting: Nesting) -> Result<()> {
        let span = span_of(&filter);
        let test = self.only(filter.into_inner(), nesting.deeper(1, span)?)?;
        self.project(chain, Some(Kind::Filter { test, truthiness: ZeroIsTrue }), Power::Filter, span);
        Ok(())
    }

    /// Opens a projection over the list that `source` makes, or else over the current one.
    fn project(&self, chain: &mut Chain, source: Option<Kind>, power: Power, span: Span) {
        if let Some(source) = source {
            chain.stage(Expr::new(source, span), span);
        }
        chain.open(Opener::Projection, self.reading.reach.projection(power), span);
    }

    fn multi_select(
        &mut self,
        chain: &mut Chain,
        pair: Pair<'_>,
        place: Place,
        nesting: Nesting,
    ) -> Result<()> {
        let (rule, span) = (pair.as_rule(), span_of(&pair));
        let (mut parts, nesting) = (pair.into_inner(), nesting.deeper(1, span)?);
        let built = if rule == Rule::hash {
            let mut members = Vec::new();
            while let (Some(key), Some(value)) = (parts.next(), parts.nth(1)) {
                members.push((literal::key(&key)?, self.expression(value, nesting)?));
            }
            Kind::Object(members)
        } else {
            if rule == Rule::undotted
                && let Some(list) = parts.next()
            {
                parts = list.into_inner();
            }
            let mut items = Vec::with_capacity(parts.len());
            for item in parts {
                items.push(self.expression(item, nesting)?);
            }
            Kind::List(items)
        };
        chain.stage(unless_null(Expr::new(built, span), place.select_skips_null(self.reading.variant)), span);
        if self.reading.reach == Reach::ByPower && place == Place::FirstProjected && rule != Rule::undotted {
            chain.close();
        }
        Ok(())
    }
}

/// How tightly the step of this rule binds.
fn power(rule: Rule) -> Power {
    match rule {
        Rule::flatten => Power::Flatten,
        Rule::filter => Power::Filter,
        Rule::index | Rule::wildcard | Rule::slice | Rule::undotted => Power::Bracket,
        _ => Power::Dot,
    }
}

fn unless_null(step: Expr, skips_null: bool) -> Expr {
    let span = step.span();
    if skips_null { Expr::new(Kind::UnlessNull(step), span) } else { step }
}

/// No list is long enough to tell a larger integer from the largest `i64`.
fn integer(digits: &str) -> i64 {
    digits.parse().unwrap_or(if digits.starts_with('-') { -i64::MAX } else { i64::MAX })
}

fn slice(pair: Pair<'_>) -> Result<Slice> {
    let (mut start, mut stop, mut step, mut colons) = (None, None, (1, Span::default()), 0);
    for part in pair.into_inner() {
        match (part.as_rule(), colons) {
            (Rule::colon, 2) => {
                return Err(Mistake::new(span_of(&part), "a slice has at most two colons", "one too many")
                    .help("a slice is `[start:stop:step]`, and each of the three may be left out"));
            }
            (Rule::colon, _) => colons += 1,
            (_, 0) => start = Some(integer(part.as_str())),
            (_, 1) => stop = Some(integer(part.as_str())),
            _ => step = (integer(part.as_str()), span_of(&part)),
        }
    }
    let step = NonZeroI64::new(step.0).ok_or_else(|| {
        Error::new(Code::InvalidValue, "a slice's step cannot be 0")
            .with_label(step.1, "this would never advance")
            .with_help("leave the step out to take every item, or use -1 to go backwards")
    })?;
    Ok(Slice { start, stop, step })
}
