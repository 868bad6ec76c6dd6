//! From expressions to tests, where only their truth is wanted.

use polyq_ir::{Data, Equality, Expr, Glob, Hop, Kind, Part, Result, Span, Step, Truthiness};

use super::compile::Compiler;
use super::errors::nested_route;
use super::routes::HopTest;
use super::{Check, Op, Ordering, Pattern, Predicate, Routes, Set};

/// From this many alternatives on one field, a set is faster than trying each.
const SET_WORTHY: usize = 4;

impl<'p> Compiler<'p> {
    pub(super) fn test(&mut self, expr: &'p Expr, truthiness: Truthiness) -> Result<Predicate> {
        self.traits.size += 1;
        // `and` and `or` give an operand, so they are plain tests only under the same truthiness.
        let agrees = |own: &Truthiness| *own == truthiness || expr.ignores_truthiness();
        match expr.kind() {
            Kind::Literal(Data::Bool(value)) => Ok(Predicate::Const(*value)),
            Kind::Exists(steps) => Ok(Predicate::Exists(steps[..].into())),
            Kind::Not { operand, truthiness } => self.negation(operand, *truthiness),
            Kind::And { operands, truthiness } if agrees(truthiness) => self.all(operands, *truthiness),
            Kind::Or { operands, truthiness } if agrees(truthiness) => self.any(operands, *truthiness),
            Kind::Equal { left, right, equality } => self.equal(left, right, *equality),
            Kind::In { value, set } => self.one_of(value, set.iter()),
            &Kind::Order { comparison, ref left, ref right, ordered, mismatch } => {
                self.ordered(left, right, Ordering { comparison, ordered, mismatch, span: expr.span() })
            }
            Kind::Like { value, pattern } => self.like(value, pattern),
            Kind::AnyItem { value, test } => self.any_item(value, test),
            Kind::AnyPart { part, annotation, test } => self.any_part(part, *annotation, test),
            Kind::Reaches(routes) if !self.in_hop => self.routes(routes).map(Predicate::Reaches),
            Kind::Reaches(_) => Err(nested_route(expr.span())),
            Kind::UnlessNull(test) if expr.ignores_truthiness() => self.unless_null(test),
            Kind::Isolated { settings, body } => self.isolated_test(*settings, body, truthiness),
            _ => self.op(expr).map(|op| Predicate::Truthy(op, truthiness)),
        }
    }

    fn negation(&mut self, operand: &'p Expr, truthiness: Truthiness) -> Result<Predicate> {
        self.test(operand, truthiness).map(|test| Predicate::Not(Box::new(test)))
    }

    fn unless_null(&mut self, test: &'p Expr) -> Result<Predicate> {
        self.test(test, Truthiness::default()).map(|test| Predicate::UnlessNull(Box::new(test)))
    }

    fn isolated_test(
        &mut self,
        settings: usize,
        body: &'p Expr,
        truthiness: Truthiness,
    ) -> Result<Predicate> {
        self.isolated(settings, body).map(|op| Predicate::Truthy(op, truthiness))
    }

    fn all(
        &mut self,
        operands: impl IntoIterator<Item = &'p Expr>,
        truthiness: Truthiness,
    ) -> Result<Predicate> {
        let mut tests = Vec::new();
        for operand in operands {
            tests.push(self.test(operand, truthiness)?);
        }
        Ok(joined(tests, Predicate::All))
    }

    fn any(&mut self, operands: &'p [Expr], truthiness: Truthiness) -> Result<Predicate> {
        let mut tests = Vec::new();
        for run in operands.chunk_by(Alternative::same_field) {
            if run.len() >= SET_WORTHY {
                self.merge_alternatives(run, &mut tests);
                continue;
            }
            for operand in run {
                tests.push(self.test(operand, truthiness)?);
            }
        }
        Ok(joined(tests, Predicate::Any))
    }

    fn merge_alternatives(&mut self, run: &[Expr], tests: &mut Vec<Predicate>) {
        self.traits.size += 1;
        let alternatives = || run.iter().filter_map(Alternative::of);
        let check = Check::In(Box::new(Set::new(alternatives().map(|alternative| alternative.constant))));
        tests.extend(alternatives().next().map(|Alternative { path, span, any_item, .. }| {
            let field = self.path(path, span, false);
            match any_item {
                true => {
                    Predicate::AnyItem(field, Box::new(Predicate::Check(Op::Path(Box::default()), check)))
                }
                false => Predicate::Check(field, check),
            }
        }));
    }

    fn check(&mut self, value: &'p Expr, check: Check) -> Result<Predicate> {
        self.op(value).map(|op| Predicate::Check(op, check))
    }

    fn equal(&mut self, left: &'p Expr, right: &'p Expr, equality: Equality) -> Result<Predicate> {
        match against_constant(left, right).filter(|_| equality == Equality::Plain) {
            Some((value, constant, _)) => self.check(value, Check::Equals(decoded(constant))),
            None => Ok(Predicate::Equal(Box::new((self.op(left)?, self.op(right)?)), equality)),
        }
    }

    fn one_of(&mut self, value: &'p Expr, set: impl Iterator<Item = &'p Data>) -> Result<Predicate> {
        let set = Box::new(Set::new(set));
        self.traits.size += set.containers.len() as u64;
        self.check(value, Check::In(set))
    }

    fn ordered(&mut self, left: &'p Expr, right: &'p Expr, mut ordering: Ordering) -> Result<Predicate> {
        let Some((value, constant, swapped)) = against_constant(left, right) else {
            return self.order(left, right, ordering).map(|op| Predicate::Truthy(op, Truthiness::default()));
        };
        if swapped {
            ordering.comparison = ordering.comparison.flipped();
        }
        self.check(value, Check::Order(decoded(constant), ordering))
    }

    fn like(&mut self, value: &'p Expr, glob: &Glob) -> Result<Predicate> {
        self.check(value, Check::Like(Box::new(Pattern::new(glob))))
    }

    fn any_item(&mut self, value: &'p Expr, test: &'p Expr) -> Result<Predicate> {
        Ok(Predicate::AnyItem(self.op(value)?, Box::new(self.test(test, Truthiness::default())?)))
    }

    fn any_part(&mut self, part: &Part, annotation: bool, test: &'p Expr) -> Result<Predicate> {
        let test = Box::new(self.test(test, Truthiness::default())?);
        Ok(Predicate::AnyPart { part: part.clone(), annotation, test })
    }

    pub(super) fn routes(&mut self, all: &'p [Vec<Hop>]) -> Result<Box<Routes>> {
        let mut routes = Box::<Routes>::default();
        self.in_hop = true;
        for route in all {
            for (index, hop) in route.iter().enumerate() {
                routes.push(hop.axis, self.hop(&hop.test)?, index == 0, index + 1 == route.len());
            }
        }
        self.in_hop = false;
        Ok(routes)
    }

    fn hop(&mut self, test: &'p Expr) -> Result<HopTest> {
        self.traits.size += 1;
        let conditions = match test.kind() {
            Kind::And { operands, .. } if test.is_boolean() => &operands[..],
            Kind::Literal(Data::Bool(true)) => &[],
            _ => std::slice::from_ref(test),
        };
        let named = conditions
            .iter()
            .enumerate()
            .find_map(|(place, condition)| Some((place, required_name(condition)?)));
        let mut rest = conditions
            .iter()
            .enumerate()
            .filter(|(place, _)| named.is_none_or(|named| named.0 != *place))
            .peekable();
        let rest = match rest.peek() {
            Some(_) => Some(self.all(rest.map(|(_, condition)| condition), Truthiness::default())?),
            None => None,
        };
        Ok(HopTest { name: named.map(|(_, name)| name.into()), rest })
    }
}

fn joined(tests: Vec<Predicate>, several: fn(Box<[Predicate]>) -> Predicate) -> Predicate {
    <[Predicate; 1]>::try_from(tests).map_or_else(|tests| several(tests.into()), |[only]| only)
}

/// The operand that is compared, the constant that it is compared to, and whether that came first.
fn against_constant<'e>(left: &'e Expr, right: &'e Expr) -> Option<(&'e Expr, &'e Data, bool)> {
    right
        .as_literal()
        .map(|constant| (left, constant, false))
        .or_else(|| Some((right, left.as_literal()?, true)))
}

fn decoded(constant: &Data) -> Data {
    constant.as_number().map_or_else(|| constant.clone(), |number| number.decoded().into())
}

fn required_name(condition: &Expr) -> Option<&str> {
    let Kind::AnyPart { part: Part::Name, annotation: false, test } = condition.kind() else { return None };
    Alternative::of(test).filter(|name| name.path.is_empty() && !name.any_item)?.constant.as_str()
}

/// A test of whether a field, or any item of it, is a constant.
struct Alternative<'e> {
    path: &'e [Step],
    span: Span,
    any_item: bool,
    constant: &'e Data,
}

impl<'e> Alternative<'e> {
    fn of(expr: &'e Expr) -> Option<Self> {
        let equality = |expr: &'e Expr| {
            let Kind::Equal { left, right, equality: Equality::Plain } = expr.kind() else { return None };
            let (value, constant, _) = against_constant(left, right)?;
            Some(Self { path: value.as_path()?, span: value.span(), any_item: false, constant })
        };
        let Kind::AnyItem { value, test } = expr.kind() else { return equality(expr) };
        let constant = equality(test).filter(|item| item.path.is_empty())?.constant;
        Some(Self { path: value.as_path()?, span: value.span(), any_item: true, constant })
    }

    fn same_field(left: &Expr, right: &Expr) -> bool {
        let field = |expr| Alternative::of(expr).map(|alternative| (alternative.path, alternative.any_item));
        field(left).is_some_and(|left| field(right) == Some(left))
    }
}
