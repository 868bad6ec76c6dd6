//! The nodes that the operators and the built-ins stand for. The printer and the translation make
//! theirs here too.

use polyq_ir::Truthiness::{self, ZeroIsFalse};
use polyq_ir::{
    Comparison, Context, Data, Equality, Expr, Function, Kind, Mismatch, Notation, Operator, Ordered,
    Program, Selection, Span, Step,
};

use crate::builtins::Implementation;
use crate::variant::Variant;

impl Variant {
    pub(crate) fn program(self, root: Expr) -> Program {
        let notation = if self == Self::Bases { Notation::Readable } else { Notation::Json };
        Program::new(root, Selection::Records, ZeroIsFalse).with_notation(notation)
    }

    pub(crate) fn plus(self) -> Operator {
        if self == Self::Bases { Operator::AddOrJoin } else { Operator::Add }
    }

    /// `&&` or `||`, which gives the deciding operand in mdbase, and a boolean in Bases.
    pub(super) fn junction(
        self,
        join: fn(Vec<Expr>, Truthiness, Span) -> Expr,
        operands: Vec<Expr>,
        span: Span,
    ) -> Expr {
        if self == Self::Mdbase {
            return join(operands, ZeroIsFalse, span);
        }
        let operands = operands.iter().map(|operand| junction_in(operand).unwrap_or(operand).clone());
        let negation = Expr::not(join(operands.collect(), ZeroIsFalse, span), ZeroIsFalse, span);
        Expr::not(negation, ZeroIsFalse, span)
    }

    /// `file`, or the file of `this`.
    pub(super) fn file(self, note: Expr, span: Span) -> Expr {
        if self == Self::Bases { library(Function::File, vec![note], span) } else { note }
    }

    /// The node for a built-in and its arguments, of which the subject is the first.
    pub(super) fn implemented(self, implementation: Implementation, mut args: Vec<Expr>, span: Span) -> Expr {
        if let Some(adapter) = args.first().and_then(|subject| self.reading_of(subject, implementation)) {
            adapt(adapter, &mut args);
        }
        match (implementation, &args[..]) {
            (
                Implementation::Call(function)
                | Implementation::Each(function, _)
                | Implementation::Question(function),
                _,
            ) => Expr::new(Kind::Call { function, args, mismatch: implementation.mismatch() }, span),
            (Implementation::Adapted(adapter, function), _) => {
                adapt(adapter, &mut args);
                library(function, args, span)
            }
            (Implementation::OnList(function), _) => {
                library(function, vec![Expr::new(Kind::List(args), span)], span)
            }
            (Implementation::OnRecord(function), _) => library(function, vec![Expr::current(span)], span),
            (Implementation::Contains, [subject, value]) => Expr::new(contains(subject, value), span),
            (Implementation::Exists, [field]) => exists(field, span),
            (Implementation::If, [condition, then, otherwise @ ..]) => {
                let otherwise = otherwise.first().cloned().unwrap_or_else(|| Expr::literal(Data::Null, span));
                let (condition, then) = (condition.clone(), then.clone());
                Expr::new(Kind::If { condition, then, otherwise, truthiness: ZeroIsFalse }, span)
            }
            _ => Expr::new(Kind::Coalesce(args), span),
        }
    }

    /// How Obsidian reads the subject of a method that it shares with mdbase: the field `tags` as
    /// tags where it is searched, and a link as its target where text is called for.
    fn reading_of(self, subject: &Expr, implementation: Implementation) -> Option<Function> {
        use Function::{
            ContainsAll, ContainsAny, EndsWith, Lower, Replace, Slice, Split, StartsWith, Title, Trim, Upper,
        };
        let field = argument_of(Function::ToList, subject).unwrap_or(subject);
        match implementation {
            _ if self == Self::Mdbase => None,
            Implementation::Contains | Implementation::Call(ContainsAll | ContainsAny) => {
                matches!(field.as_path(), Some([Step::Key(key)]) if key == "tags").then_some(Function::Tags)
            }
            Implementation::Call(
                StartsWith | EndsWith | Lower | Upper | Title | Trim | Split | Replace | Slice,
            ) => Some(Function::LinkTarget),
            _ => None,
        }
    }
}

fn adapt(adapter: Function, args: &mut [Expr]) {
    if let Some(subject) = args.first_mut() {
        *subject = library(adapter, vec![subject.clone()], subject.span());
    }
}

/// The only argument of `expr`, if it is a call of `function`.
pub(crate) fn argument_of(function: Function, expr: &Expr) -> Option<&Expr> {
    match expr.kind() {
        Kind::Call { function: called, args, .. } if *called == function && args.len() == 1 => args.first(),
        _ => None,
    }
}

/// The `&&` or `||` that `expr` makes a boolean of.
pub(crate) fn junction_in(expr: &Expr) -> Option<&Expr> {
    let Kind::Not { operand, .. } = expr.kind() else { return None };
    let Kind::Not { operand, .. } = operand.kind() else { return None };
    matches!(operand.kind(), Kind::And { .. } | Kind::Or { .. }).then_some(operand)
}

/// A call of the library, which warns of a wrong type and goes on.
pub(crate) fn library(function: Function, args: Vec<Expr>, span: Span) -> Expr {
    Expr::new(Kind::Call { function, args, mismatch: Mismatch::Warn }, span)
}

pub(super) fn compare(left: Expr, symbol: &str, right: Expr, span: Span) -> Expr {
    match (Comparison::from_symbol(symbol), symbol) {
        (Some(comparison), _) => {
            let (ordered, mismatch) = (Ordered::Scalars, Mismatch::Warn);
            Expr::new(Kind::Order { comparison, left, right, ordered, mismatch }, span)
        }
        (None, "==") => Expr::equal(left, right, Equality::Links, span),
        (None, _) => Expr::not(Expr::equal(left, right, Equality::Links, span), ZeroIsFalse, span),
    }
}

/// Whether `path` below `base` is a set of fields, so that `.length` or `.year` names one of them.
pub(crate) fn is_namespace(base: Option<&Expr>, path: &[Step]) -> bool {
    match (base.map(Expr::kind), path) {
        (None | Some(Kind::Context(Context::This)), []) => true,
        (Some(Kind::Context(Context::File)), [Step::Key(key)]) => key == "properties",
        _ => false,
    }
}

/// Links compare by their files, unless a constant on one side shows that none can match.
pub(crate) fn contains(subject: &Expr, value: &Expr) -> Kind {
    let function = match (subject.as_literal(), value.as_literal()) {
        (Some(list @ Data::List(set)), _) if !list.holds_link() => {
            return Kind::In { value: value.clone(), set: set.to_vec() };
        }
        (_, Some(constant)) if !constant.holds_link() => Function::Contains,
        _ => Function::ContainsAny,
    };
    Kind::Call { function, args: vec![subject.clone(), value.clone()], mismatch: Mismatch::Warn }
}

/// Whether the last key of `field` is present. What has no key exists unless it is null.
fn exists(field: &Expr, span: Span) -> Expr {
    let present = |steps: &[Step]| Expr::new(Kind::Exists(steps.to_vec()), span);
    if let Some((last, base)) = field.stages().split_last()
        && let Some(steps @ [_, ..]) = last.as_path()
    {
        return Expr::pipe(base.iter().cloned().chain([present(steps)]).collect(), span);
    }
    match field.kind() {
        Kind::Literal(Data::String(name)) => present(&[Step::key(&**name)]),
        Kind::Call { function: Function::Property(property), args, .. } => {
            let key = Expr::path(vec![Step::key(property.name())], span);
            let subject =
                args.iter().map(|subject| argument_of(Function::InZone, subject).unwrap_or(subject));
            exists(&Expr::pipe(subject.cloned().chain([key]).collect(), span), span)
        }
        Kind::Call { function: Function::At, args, .. } if args.first().is_some_and(Expr::is_current) => {
            library(Function::HasProperty, args.clone(), span)
        }
        // What the key is looked for in may itself be missing.
        Kind::Call { function: Function::At, args, .. } => {
            let has = library(Function::HasProperty, args.clone(), span);
            Expr::new(Kind::Coalesce(vec![has, Expr::literal(false, span)]), span)
        }
        _ => compare(field.clone(), "!=", Expr::literal(Data::Null, span), span),
    }
}
