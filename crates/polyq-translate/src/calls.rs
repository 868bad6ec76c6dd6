//! The functions that are tests.

use polyq_ir::{Data, Expr, Function, Glob, Kind, Mismatch, Truthiness};

use super::computed::Operand;
use super::lower::check_repeats;
use super::read::{Reader, leaf, opaque, refuse};
use super::simpler::empty_values;
use super::{Check, Filter, Path, Predicate, Reason, Tree, Type, Types};

impl Reader<'_> {
    /// Where `call`, which is `function` of `args`, is true.
    pub(super) fn call(
        &mut self,
        call: &Expr,
        function: Function,
        args: &[Expr],
        mismatch: Mismatch,
        truthiness: Truthiness,
    ) -> Result<Filter, Filter> {
        use Function::{Contains, ContainsAll, ContainsAny, EndsWith, Includes, StartsWith};
        let span = call.span();
        Ok(match (function, args) {
            (Function::IsTruthy, [value]) => self.test(value, Truthiness::ZeroIsFalse),
            (Function::IsEmpty, [value]) => self.operand(value)?.passes(Predicate::In(empty_values()), span),
            (Function::IsType, [value, name]) => {
                let path = self.field(value)?;
                leaf(
                    path,
                    Predicate::Is(tested_type(name, mismatch).ok_or_else(|| untestable_type(call))?),
                    span,
                )
            }
            (StartsWith | EndsWith, [value, affix]) => {
                let operand = self.string(call, value, mismatch)?;
                let text = constant(affix)?.as_str().ok_or_else(|| mistyped(affix))?;
                let pattern = if function == StartsWith { Glob::prefix(text) } else { Glob::suffix(text) };
                operand.passes(Predicate::Like(pattern), span)
            }
            (Includes, [whole, part]) => self.contains(
                call,
                whole,
                &[constant(part)?],
                Type::String | Type::List | Type::Object,
                mismatch,
            )?,
            (Contains | ContainsAny, [whole, value]) if let Some(set) = self.constant_list(whole) => {
                self.one_of(value, set, span)?
            }
            (Contains | ContainsAll | ContainsAny, [whole, parts @ ..]) if !parts.is_empty() => {
                let parts = parts.iter().map(constant).collect::<Result<Vec<_>, _>>()?;
                self.contains(call, whole, &parts, Type::String | Type::List, mismatch)?
            }
            _ => self.operand(call)?.passes(Predicate::Truthy(truthiness), span),
        })
    }

    fn contains(
        &self,
        call: &Expr,
        whole: &Expr,
        parts: &[&Data],
        containers: Types,
        mismatch: Mismatch,
    ) -> Result<Filter, Filter> {
        let span = call.span();
        let all = matches!(call.kind(), Kind::Call { function: Function::ContainsAll, .. });
        if self.argument_of(Function::Lower, whole).is_some() {
            let operand = self.string(call, whole, mismatch)?;
            let has = |text| operand.passes(Predicate::Like(Glob::substring(text)), span);
            return Ok(Tree::junction(
                all,
                parts.iter().map(|part| part.as_str().map_or(Tree::constant(false), has)),
            ));
        }
        let (listed, keyed) =
            (self.argument_of(Function::ToList, whole), self.argument_of(Function::Keys, whole));
        let path = listed.clone().or(keyed.clone()).map_or_else(|| self.field(whole), Ok)?;
        check_repeats(&path, parts.len()).map_err(|reason| opaque(span, reason))?;
        let each: Vec<_> = if listed.is_some() {
            let tests = parts
                .iter()
                .map(|&part| Some(Predicate::equals(part.clone())).filter(Predicate::is_for_scalars));
            let tests = tests.collect::<Option<Vec<_>>>().ok_or_else(|| refuse(whole))?;
            tests.into_iter().map(|test| self.itself_or_item(path.clone(), test, span)).collect()
        } else {
            let (call, containers) =
                if keyed.is_some() { (whole, Type::Object.into()) } else { (call, containers) };
            let mut within = self.accepted(call, &path, containers, mismatch)?;
            if !self.may_be_list(&path) {
                within = within & !Types::from(Type::List);
            }
            let value = Check { path, test: Predicate::Present, span };
            parts.iter().map(|part| value.containing(part, within)).collect()
        };
        Ok(Tree::junction(all, each))
    }

    /// The items of a constant list. JMESPath's `['a', 'b']` is one, except where the current value
    /// is null: an item can be, and a null record is outside what a translation promises.
    fn constant_list<'e>(&self, list: &'e Expr) -> Option<&'e [Data]> {
        let list = match list.kind() {
            Kind::UnlessNull(list) if self.is_on_record || !self.types(&[]).has(Type::Null) => list,
            _ => list,
        };
        match list.as_literal()? {
            Data::List(items) => Some(items),
            _ => None,
        }
    }

    /// The operand `value`, which `call` takes as a string.
    fn string(&self, call: &Expr, value: &Expr, mismatch: Mismatch) -> Result<Operand, Filter> {
        let operand = self.operand(value)?;
        match operand.as_field() {
            Some(path) => drop(self.accepted(call, path, Type::String.into(), mismatch)?),
            // `lower` has checked its own argument, unless it gives null for a wrong one.
            None if mismatch == Mismatch::Fail && !is_strict_lower(value) => return Err(refuse(call)),
            None => {}
        }
        Ok(operand)
    }

    /// The types among `wanted` that the value at `path` can have here. A translation never fails,
    /// so a call that fails on other types is refused, unless a guard or the schema rules them out.
    pub(super) fn accepted(
        &self,
        call: &Expr,
        path: &Path,
        wanted: Types,
        mismatch: Mismatch,
    ) -> Result<Types, Filter> {
        let possible = self.types(path);
        if mismatch == Mismatch::Fail && !possible.is_within(wanted) {
            let reason = Reason::new("this fails on a value of the wrong type, and a translation would not")
                .with_help("test the type first, as in `type(a) == 'string' && starts_with(a, 'x')`");
            return Err(opaque(call.span(), reason));
        }
        Ok(possible & wanted)
    }
}

fn is_strict_lower(value: &Expr) -> bool {
    matches!(value.kind(), Kind::Call { function: Function::Lower, mismatch: Mismatch::Fail, .. })
}

fn constant(argument: &Expr) -> Result<&Data, Filter> {
    let reason = || Reason::new("this argument translates only if it is a constant");
    argument.as_literal().ok_or_else(|| opaque(argument.span(), reason()))
}

fn mistyped(argument: &Expr) -> Filter {
    opaque(argument.span(), Reason::new("this argument translates only if it is a string"))
}

fn tested_type(name: &Expr, mismatch: Mismatch) -> Option<Type> {
    match name.as_literal()?.as_str()?.to_ascii_lowercase().as_str() {
        // Under `Warn`, a null subject gives null.
        "null" if mismatch == Mismatch::False => Some(Type::Null),
        "list" => Some(Type::List),
        name => [Type::Boolean, Type::Number, Type::String, Type::Object]
            .into_iter()
            .find(|own| own.name() == name),
    }
}

fn untestable_type(call: &Expr) -> Filter {
    opaque(call.span(), Reason::new("only a test for a boolean, number, string, list or object translates"))
}
