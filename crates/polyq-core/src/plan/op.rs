use std::sync::{Arc, OnceLock};

use polyq_ir::{
    Comparison, Context, Data, Equality, Function, Mismatch, Operator, Ordered, Part, Slice, Span, Step,
    Truthiness,
};
use polyq_regex::Regex;

use super::{Check, KeyTree, Routes};
use crate::settings::Extension;

pub(crate) type Path = Box<[Step]>;

/// An operation that computes a value. See [`polyq_ir::Kind`] for the meanings.
#[derive(Debug)]
pub(crate) enum Op {
    Const(Data),
    Path(Path),
    /// A path that warns of a step into a value that has no such parts.
    CheckedPath(Path, Span),
    Pipe(Box<[Op]>),
    /// How far below the top of the stack of variables it lies.
    Variable(usize),
    Formula(usize),
    UnknownFormula(Box<str>, Span),
    Context(Context),
    Predicate(Box<Predicate>),
    /// The first operand whose truth is `decider`, or else the last.
    Junction {
        operands: Box<[Op]>,
        decider: bool,
        truthiness: Truthiness,
    },
    Coalesce(Box<[Op]>),
    If(Box<(Predicate, Op, Op)>),
    Order(Box<(Op, Op, Ordering)>),
    /// Each later operand comes with the span from the first to it.
    Arithmetic(Box<Op>, Box<[(Operator, Op, Span)]>),
    List(Box<[Op]>),
    Object(Box<[(Arc<str>, Op)]>),
    UnlessNull(Box<Op>),
    Filter(Box<Predicate>),
    Each(Box<Op>),
    Flatten,
    MemberValues,
    Slice(Box<(Slice, Span)>),
    Call(Box<Call>),
    Extension(Box<ExtensionCall>),
    Elements(Box<Routes>),
    Root,
    /// The values to bind, and the body.
    Let(Box<[Op]>, Box<Op>),
    Sliced(Box<(Slice, Op)>),
    Records,
    Only(Box<KeyTree>),
    /// The number of an environment, and what runs in it.
    Isolated(usize, Box<Op>),
}

/// An operation that answers yes or no, without building a value.
#[derive(Debug)]
pub(crate) enum Predicate {
    Const(bool),
    All(Box<[Predicate]>),
    Any(Box<[Predicate]>),
    Not(Box<Predicate>),
    Truthy(Op, Truthiness),
    Exists(Path),
    /// A value against a constant.
    Check(Op, Check),
    Equal(Box<(Op, Op)>, Equality),
    AnyItem(Op, Box<Predicate>),
    /// False of null, and otherwise the test.
    UnlessNull(Box<Predicate>),
    Reaches(Box<Routes>),
    AnyPart {
        part: Part,
        annotation: bool,
        test: Box<Predicate>,
    },
}

/// An ordering operator with its rules.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Ordering {
    pub(crate) comparison: Comparison,
    pub(crate) ordered: Ordered,
    pub(crate) mismatch: Mismatch,
    pub(crate) span: Span,
}

#[derive(Debug)]
pub(crate) struct Call {
    pub(crate) function: Function,
    /// The arguments, with null in the place of a lambda.
    pub(crate) args: Box<[Op]>,
    /// The first lambda, and which argument it is.
    pub(crate) lambda: Option<(usize, Lambda)>,
    /// The first pattern that it used. That is usually the only one, and is found here without a lock.
    pub(crate) first_regex: OnceLock<(Box<str>, Arc<Regex>)>,
    pub(crate) mismatch: Mismatch,
    pub(crate) span: Span,
}

#[derive(Debug)]
pub(crate) struct Lambda {
    /// How many variables it binds, or `None` if its item becomes the current value.
    pub(crate) params: Option<usize>,
    pub(crate) body: Op,
}

#[derive(Debug)]
pub(crate) struct ExtensionCall {
    pub(crate) name: String,
    pub(crate) function: Option<Extension>,
    /// What a failure of the function gives.
    pub(crate) mismatch: Mismatch,
    pub(crate) args: Box<[Op]>,
    pub(crate) span: Span,
}
