//! From expressions to operations. Each case has a function of its own, because in a debug build
//! a function's frame holds the temporaries of all its cases, and these functions recurse.

use std::sync::OnceLock;

use polyq_ir::text::too_deep;
use polyq_ir::{
    Data, Expr, Function, Kind, Limits, Mismatch, Operator, Program, Result, Slice, Span, Step, Truthiness,
};

use super::errors::{lost_settings, misplaced, nested_route, unknown_extension, unknown_formula};
use super::scope::Scope;
use super::{Call, ExtensionCall, KeyTree, Lambda, Op, Ordering, Predicate, Root, Traits};
use crate::settings::Environment;
use crate::{Settings, Sources};

/// No frontend lowers one level of nesting to more nodes than this.
const NODES_PER_LEVEL: usize = 8;

/// Up to this many nodes, a plan may decide its tests without charging steps.
const SMALL_PLAN: u64 = 64;

pub(super) struct Compiler<'p> {
    settings: &'p Settings,
    sources: &'p Sources,
    /// The functions and strictness of the node being compiled.
    environment: &'p Environment,
    /// The formulas' names, in order.
    formulas: Vec<&'p str>,
    scope: Scope<'p>,
    /// Whether this is within a hop's test, where another pass over elements would multiply the depth
    /// of the stack.
    pub(super) in_hop: bool,
    pub(super) traits: Traits,
}

pub(super) fn program(
    program: &Program,
    settings: &Settings,
    sources: &Sources,
) -> Result<(Root, Vec<Op>, Traits)> {
    let nesting = settings.limits.query_nesting.unwrap_or(Limits::QUERY_NESTING);
    if program.depth() > nesting.saturating_add(1).saturating_mul(NODES_PER_LEVEL) {
        return Err(too_deep(nesting, program.root().span()));
    }
    let names = program.formulas().keys().map(String::as_str).collect();
    let mut compiler = Compiler {
        settings,
        sources,
        environment: &settings.environment,
        formulas: names,
        scope: Scope::default(),
        in_hop: false,
        traits: Traits::default(),
    };
    let formulas = program.formulas().values().map(|body| compiler.op(body)).collect::<Result<_>>()?;
    let test = compiler.test(program.root(), program.truthiness())?;
    let traits = Traits { is_small: compiler.traits.size <= SMALL_PLAN, ..compiler.traits };
    let has_own_value = !program.root().is_boolean() && !matches!(test, Predicate::Truthy(..));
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
            _ if expr.is_boolean() => self.wrapped_test(expr, Truthiness::default(), Op::Predicate),
            Kind::Pipe(stages) => self.pipe(stages),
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
            _ => self.rarer_op(expr),
        }
    }

    fn rarer_op(&mut self, expr: &'p Expr) -> Result<Op> {
        match expr.kind() {
            Kind::Extension { name, args } => self.extension(name, args, Mismatch::Warn, expr.span()),
            Kind::StrictExtension { name, args } => self.extension(name, args, Mismatch::Fail, expr.span()),
            Kind::Elements(routes) if !self.in_hop => self.routes(routes).map(Op::Elements),
            Kind::Let { bindings, body } => self.with_bindings(bindings, body),
            Kind::Sliced { slice, each } => self.sliced(slice, each),
            Kind::Isolated { settings, body } => self.isolated(*settings, body),
            _ => self.leaf(expr),
        }
    }

    fn leaf(&mut self, expr: &Expr) -> Result<Op> {
        let misplaced = |what: &str| misplaced(what, expr.span());
        Ok(match expr.kind() {
            Kind::Path(steps) => self.path(steps, expr.span(), false),
            Kind::Variable(name) => match self.scope.depth(name) {
                Some(depth) => Op::Variable(depth),
                None => {
                    return Err(misplaced("a variable is used outside the lambda or `let` that binds it"));
                }
            },
            Kind::Elements(_) | Kind::Formula(_) | Kind::Root if self.in_hop => {
                return Err(nested_route(expr.span()));
            }
            Kind::Formula(name) => match self.formulas.binary_search(&name.as_str()) {
                Ok(index) => Op::Formula(index),
                Err(_) if self.environment.strict => {
                    return Err(unknown_formula(name, expr.span(), "it is used here"));
                }
                Err(_) => Op::UnknownFormula(name[..].into(), expr.span()),
            },
            Kind::Context(context) => Op::Context(*context),
            Kind::Flatten => Op::Flatten,
            Kind::MemberValues => Op::MemberValues,
            Kind::Slice(slice) => Op::Slice(Box::new((*slice, expr.span()))),
            Kind::Root => {
                self.traits.repeats = true;
                Op::Root
            }
            Kind::Records => Op::Records,
            Kind::Only(paths) => Op::Only(Box::new(KeyTree::new(paths))),
            Kind::Lambda { .. } => return Err(misplaced("only a function can take a lambda")),
            _ => return Err(misplaced("the evaluator does not know this kind of node")),
        })
    }

    /// A first step into the record itself is never checked: any value can be a record.
    pub(super) fn path(&self, steps: &[Step], span: Span, is_later_stage: bool) -> Op {
        match (is_later_stage || steps.len() > 1) && self.sources.checks_members(span) {
            true => Op::CheckedPath(steps.into(), span),
            false => Op::Path(steps.into()),
        }
    }

    fn pipe(&mut self, stages: &'p [Expr]) -> Result<Op> {
        let mut ops = self.ops(stages)?;
        for (op, stage) in ops.iter_mut().zip(stages).skip(1) {
            if let Some(steps) = stage.as_path() {
                *op = self.path(steps, stage.span(), true);
            }
        }
        Ok(Op::Pipe(ops))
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
        make: fn(Box<Predicate>) -> Op,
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
        self.traits.reads_clock |= function.reads_clock();
        self.traits.repeats |= function.repeats();
        let mut call = Box::new(Call {
            function,
            args: Box::default(),
            lambda: None,
            first_regex: OnceLock::new(),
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
        let outer = self.scope.enter(params.into_iter().flatten());
        let body = self.op(body)?;
        self.scope.leave(outer);
        call.lambda.get_or_insert((place, Lambda { params: params.map(<[String]>::len), body }));
        Ok(())
    }

    fn extension(&mut self, name: &str, args: &'p [Expr], mismatch: Mismatch, span: Span) -> Result<Op> {
        let function = self.environment.extensions.get(name).cloned();
        if function.is_none() && (mismatch == Mismatch::Fail || self.environment.strict) {
            return Err(unknown_extension(name, self.environment, span, "it is called here"));
        }
        let name = name.into();
        self.ops(args)
            .map(|args| Op::Extension(Box::new(ExtensionCall { name, function, mismatch, args, span })))
    }

    fn with_bindings(&mut self, bindings: &'p [(String, Expr)], body: &'p Expr) -> Result<Op> {
        self.traits.repeats = true;
        let mut values = Vec::with_capacity(bindings.len());
        for (_, value) in bindings {
            values.push(self.op(value)?);
        }
        let outer = self.scope.enter(bindings.iter().map(|(name, _)| name));
        let body = self.op(body);
        self.scope.leave(outer);
        body.map(|body| Op::Let(values.into(), Box::new(body)))
    }

    fn sliced(&mut self, slice: &Slice, each: &'p Expr) -> Result<Op> {
        self.op(each).map(|each| Op::Sliced(Box::new((*slice, each))))
    }

    pub(super) fn isolated(&mut self, number: usize, body: &'p Expr) -> Result<Op> {
        let Some(environment) = self.settings.isolated.get(number) else { return Err(lost_settings()) };
        let outer = std::mem::replace(&mut self.environment, environment);
        let body = self.op(body);
        self.environment = outer;
        body.map(|body| Op::Isolated(number, Box::new(body)))
    }
}
