//! From expressions to operations. Each case has a function of its own, because in a debug build
//! a function's frame holds the temporaries of all its cases, and these functions recurse.

use std::sync::OnceLock;

use polyq_ir::text::too_deep;
use polyq_ir::{
    Code, Data, Error, Expr, Function, Kind, Limits, Mismatch, Operator, Program, Result, Span, Truthiness,
};

use super::{Call, ExtensionCall, Lambda, Op, Ordering, Root, Test, Traits};
use crate::Settings;

/// No frontend lowers one level of nesting to more nodes than this.
const NODES_PER_LEVEL: usize = 8;

/// The most nodes of a plan whose tests may be decided directly.
const SMALL_PLAN: u64 = 64;

pub(super) struct Compiler<'p> {
    settings: &'p Settings,
    /// The formulas' names, in order.
    formulas: Vec<&'p str>,
    /// The variables in scope, innermost last.
    scope: Vec<&'p str>,
    /// Whether this is a hop's test. A second pass within it would multiply the depth of the stack.
    pub(super) in_hop: bool,
    pub(super) traits: Traits,
}

pub(super) fn program(program: &Program, settings: &Settings) -> Result<(Root, Vec<Op>, Traits)> {
    let nesting = settings.limits.query_nesting.unwrap_or(Limits::QUERY_NESTING);
    if program.depth() > nesting.saturating_add(1).saturating_mul(NODES_PER_LEVEL) {
        return Err(too_deep(nesting, program.root().span()));
    }
    let names = program.formulas().keys().map(String::as_str).collect();
    let mut compiler =
        Compiler { settings, formulas: names, scope: Vec::new(), in_hop: false, traits: Traits::default() };
    let formulas = program.formulas().values().map(|body| compiler.op(body)).collect::<Result<_>>()?;
    let test = compiler.test(program.root(), program.truthiness())?;
    let traits = Traits { is_small: compiler.traits.size <= SMALL_PLAN, ..compiler.traits };
    let has_own_value = !program.root().is_boolean() && !matches!(test, Test::Truthy(..));
    let value = has_own_value.then(|| compiler.op(program.root())).transpose()?;
    Ok((Root { test, value }, formulas, traits))
}

impl<'p> Compiler<'p> {
    pub(super) fn op(&mut self, expr: &'p Expr) -> Result<Op> {
        self.traits.size += 1;
        let span = expr.span();
        match expr.kind() {
            Kind::Literal(data) => Ok(Op::Const(data.clone())),
            Kind::Call { function, args, mismatch } => self.call(*function, args, *mismatch, span),
            _ if expr.is_boolean() => self.wrapped_test(expr, Truthiness::default(), Op::Test),
            Kind::Pipe(stages) => self.several(stages, Op::Pipe),
            Kind::And { operands, truthiness } => self.junction(operands, false, *truthiness),
            Kind::Or { operands, truthiness } => self.junction(operands, true, *truthiness),
            Kind::Coalesce(operands) => self.several(operands, Op::Coalesce),
            Kind::If { condition, then, otherwise, truthiness } => {
                self.choice(condition, *truthiness, then, otherwise)
            }
            &Kind::Order { comparison, ref left, ref right, ordered, mismatch } => {
                self.order(left, right, Ordering { comparison, ordered, mismatch, span })
            }
            Kind::Arithmetic { first, rest } => self.arithmetic(first, rest),
            Kind::List(items) => {
                self.traits.repeats = true;
                self.several(items, Op::List)
            }
            Kind::Object(members) => self.object(members),
            Kind::UnlessNull(operand) => self.wrapped(operand, Op::UnlessNull),
            Kind::Filter { test, truthiness } => self.wrapped_test(test, *truthiness, Op::Filter),
            Kind::Each(operand) => self.wrapped(operand, Op::Each),
            Kind::Extension { name, args } => self.extension(name, args, span),
            Kind::Elements(routes) if !self.in_hop => self.routes(routes),
            _ => self.leaf(expr),
        }
    }

    fn leaf(&self, expr: &Expr) -> Result<Op> {
        let misplaced =
            |what: &str| Error::new(Code::Syntax, what).with_label(expr.span(), "this cannot stand here");
        Ok(match expr.kind() {
            Kind::Path(steps) => Op::Path(steps[..].into()),
            Kind::Variable(name) => match self.scope.iter().rev().position(|bound| bound == name) {
                Some(depth) => Op::Variable(depth),
                None => return Err(misplaced("a variable is used outside the lambda that binds it")),
            },
            Kind::Elements(_) | Kind::Formula(_) if self.in_hop => {
                return Err(misplaced("the test of an element can have no route or formula in it"));
            }
            Kind::Formula(name) => match self.formulas.binary_search(&name.as_str()) {
                Ok(index) => Op::Formula(index),
                Err(_) => Op::UnknownFormula(name[..].into(), expr.span()),
            },
            Kind::Context(context) => Op::Context(*context),
            Kind::Flatten => Op::Flatten,
            Kind::MemberValues => Op::MemberValues,
            Kind::Slice(slice) => Op::Slice(Box::new(*slice)),
            _ => return Err(misplaced("only a function can take a lambda")),
        })
    }

    fn ops(&mut self, exprs: &'p [Expr]) -> Result<Box<[Op]>> {
        let mut ops = Vec::with_capacity(exprs.len());
        for expr in exprs {
            ops.push(self.op(expr)?);
        }
        Ok(ops.into())
    }

    fn several(&mut self, exprs: &'p [Expr], make: fn(Box<[Op]>) -> Op) -> Result<Op> {
        self.ops(exprs).map(make)
    }

    fn wrapped(&mut self, operand: &'p Expr, make: fn(Box<Op>) -> Op) -> Result<Op> {
        self.op(operand).map(|op| make(Box::new(op)))
    }

    fn wrapped_test(
        &mut self,
        test: &'p Expr,
        truthiness: Truthiness,
        make: fn(Box<Test>) -> Op,
    ) -> Result<Op> {
        self.test(test, truthiness).map(|test| make(Box::new(test)))
    }

    fn junction(&mut self, operands: &'p [Expr], decider: bool, truthiness: Truthiness) -> Result<Op> {
        self.ops(operands).map(|operands| Op::Junction { operands, decider, truthiness })
    }

    fn choice(
        &mut self,
        condition: &'p Expr,
        truthiness: Truthiness,
        then: &'p Expr,
        otherwise: &'p Expr,
    ) -> Result<Op> {
        Ok(Op::If(Box::new((self.test(condition, truthiness)?, self.op(then)?, self.op(otherwise)?))))
    }

    pub(super) fn order(&mut self, left: &'p Expr, right: &'p Expr, ordering: Ordering) -> Result<Op> {
        Ok(Op::Order(Box::new((self.op(left)?, self.op(right)?, ordering))))
    }

    fn arithmetic(&mut self, first: &'p Expr, rest: &'p [(Operator, Expr)]) -> Result<Op> {
        let mut terms = Vec::with_capacity(rest.len());
        for (operator, operand) in rest {
            terms.push((*operator, self.op(operand)?, first.span().to(operand.span())));
        }
        self.op(first).map(|first| Op::Arithmetic(Box::new(first), terms.into()))
    }

    fn object(&mut self, members: &'p [(String, Expr)]) -> Result<Op> {
        self.traits.repeats = true;
        let mut ops = Vec::with_capacity(members.len());
        for (key, value) in members {
            ops.push((key[..].into(), self.op(value)?));
        }
        Ok(Op::Object(ops.into()))
    }

    pub(super) fn call(
        &mut self,
        function: Function,
        args: &'p [Expr],
        mismatch: Mismatch,
        span: Span,
    ) -> Result<Op> {
        self.traits.reads_clock |= matches!(function, Function::Now | Function::Today);
        self.traits.repeats |= matches!(function, Function::Map | Function::Reduce);
        let mut call = Box::new(Call {
            function,
            args: Box::default(),
            lambda: None,
            regex: OnceLock::new(),
            mismatch,
            span,
        });
        let mut ops = Vec::with_capacity(args.len());
        for arg in args {
            if let Kind::Lambda { params, body } = arg.kind() {
                self.lambda(&mut call, ops.len(), params.as_deref(), body)?;
                ops.push(Op::Const(Data::Null));
            } else {
                ops.push(self.op(arg)?);
            }
        }
        call.args = ops.into();
        Ok(Op::Call(call))
    }

    fn lambda(
        &mut self,
        call: &mut Call,
        place: usize,
        params: Option<&'p [String]>,
        body: &'p Expr,
    ) -> Result<()> {
        let outer = self.scope.len();
        self.scope.extend(params.into_iter().flatten().map(String::as_str));
        let body = self.op(body)?;
        self.scope.truncate(outer);
        call.lambda.get_or_insert((place, Lambda { params: params.map(<[String]>::len), body }));
        Ok(())
    }

    fn extension(&mut self, name: &str, args: &'p [Expr], span: Span) -> Result<Op> {
        let function = self.settings.extensions.get(name).cloned();
        self.ops(args)
            .map(|args| Op::Extension(Box::new(ExtensionCall { name: name.into(), function, args, span })))
    }
}
