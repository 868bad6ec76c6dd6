//! What is valid JMESPath, and probably not what its author meant.

use polyq_ir::text::{is_identifier, shortened};
use polyq_ir::{Code, Data, Error, Expr, Function, Kind, Ordered, Step};
use polyq_syntax::Mistake;

/// The likely mistakes in `root`, which was parsed from `text`.
pub(crate) fn all(text: &str, root: &Expr) -> Vec<Mistake> {
    let mut hints = Hints { text, found: Vec::new() };
    root.walk(|expr| hints.inspect(expr));
    hints.found
}

struct Hints<'t> {
    text: &'t str,
    found: Vec<Mistake>,
}

impl<'t> Hints<'t> {
    fn inspect(&mut self, expr: &Expr) {
        match expr.kind() {
            Kind::Equal { left, right, .. } => {
                self.compared_fields(left, right);
                self.found.extend(negation_compared(left, right));
            }
            Kind::Order { left, right, ordered, .. } => {
                self.compared_fields(left, right);
                self.found.extend(self.never_ordered(left, right, *ordered));
            }
            Kind::Call { function, args, .. } => self.arguments(*function, args),
            Kind::Or { operands, .. } => {
                self.found.extend(operands.last().and_then(|default| self.field_for_value(default, false)));
            }
            Kind::Filter { test, .. } => self.found.extend(constant_alternative(test)),
            Kind::Each(body) => self.found.extend(self.list_for_subscript(body)),
            Kind::Pipe(stages) => {
                self.found.extend(stages.windows(2).filter_map(|pair| stage_after(&pair[0], &pair[1])))
            }
            Kind::Literal(Data::String(string)) => self.found.extend(self.failed_json(expr, string)),
            _ => {}
        }
    }

    fn written(&self, expr: &Expr) -> &'t str {
        self.text.get(expr.span().range()).unwrap_or_default()
    }

    /// `name == "Bob"` and `active == true` both compare two fields. Beside a constant, a quoted
    /// name is surely meant as a field.
    fn compared_fields(&mut self, left: &Expr, right: &Expr) {
        if !is_constant(left) && !is_constant(right) {
            self.found
                .extend(self.field_for_value(right, true).or_else(|| self.field_for_value(left, false)));
        }
    }

    fn arguments(&mut self, function: Function, args: &[Expr]) {
        let (values, wants_text) = match (function, args) {
            (Function::Contains, [subject, _]) if let Some(items) = multi_select_list(subject) => {
                (items, true)
            }
            (Function::NotNull, [_, .., default]) => (std::slice::from_ref(default), false),
            (
                Function::Contains
                | Function::StartsWith
                | Function::EndsWith
                | Function::Join
                | Function::FindFirst
                | Function::FindLast
                | Function::Replace
                | Function::SplitAtMost,
                [subject, values @ ..],
            ) if !is_constant(subject) => (values, true),
            _ => return,
        };
        let hints = Vec::from_iter(values.iter().filter_map(|value| self.field_for_value(value, wants_text)));
        self.found.extend(hints);
    }

    /// A field that looks like a constant. A name that needs its quotes is suspicious only where a
    /// value is much more likely than a field.
    fn field_for_value(&self, operand: &Expr, is_value_likely: bool) -> Option<Mistake> {
        let [Step::Key(key)] = operand.as_path()? else { return None };
        let written = self.written(operand);
        let (advice, value) = match written {
            "true" | "false" | "null" => ("a constant has backticks", format!("`{written}`")),
            _ if !written.starts_with('"') || !written.ends_with('"') => return None,
            _ if is_value_likely || is_identifier(key) || key.is_empty() => {
                ("a string has single quotes", format!("'{}'", key.replace('\'', "\\'")))
            }
            _ => return None,
        };
        let message = format!("this reads the field `{}`", shortened(key));
        let hint = suspicious(operand, &message, "a field, not a value")
            .help(format!("{advice}: {}", shortened(&value)));
        let hint = hint.help(format!("if the field is meant, write @.{}", shortened(written)));
        Some(hint.fix(value).only_if(!key.contains('\\')))
    }

    fn never_ordered(&self, left: &Expr, right: &Expr, ordered: Ordered) -> Option<Mistake> {
        if matches!(left.kind(), Kind::Order { .. }) {
            let hint =
                suspicious(left, "a comparison has no order, so this is always null", "true, false or null");
            return Some(hint.help("join two comparisons with `&&`"));
        }
        let string =
            [left, right].into_iter().find(|side| matches!(side.as_literal(), Some(Data::String(_))))?;
        let number = if self.written(string).starts_with('$') {
            "bind a number with `--argjson`"
        } else {
            "a number goes between backticks, as `20`"
        };
        (ordered == Ordered::Numbers).then(|| {
            suspicious(string, "only numbers have an order, so this is always null", "a string")
                .help(format!("{number}; `--order-strings` and `-d jmespath-py` also order dates and text"))
        })
    }

    /// `a[*]['b']` and `a[*][b == c]` each build a list of one item.
    fn list_for_subscript(&self, body: &Expr) -> Option<Mistake> {
        let list = body.stages().first()?;
        let is_dotted = self.text.get(..list.span().start())?.trim_end().ends_with('.');
        let built = if let Kind::UnlessNull(built) = list.kind() { built } else { list };
        let help = match built.kind() {
            _ if is_dotted => return None,
            Kind::Literal(Data::List(items)) if matches!(items[..], [Data::String(_)]) => {
                "a field follows a dot, as in a[*].b"
            }
            Kind::List(items) if matches!(&items[..], [test] if is_comparison(test)) => {
                "a filter starts with `[?`"
            }
            _ => return None,
        };
        Some(suspicious(list, "this builds a list for each item", "a list of one").help(help))
    }

    /// Between backticks, what is no JSON is a string, even where JSON was meant.
    fn failed_json(&self, literal: &Expr, string: &str) -> Option<Mistake> {
        let is_unquoted = !self.written(literal).strip_prefix('`')?.trim_start().starts_with('"');
        let looks_like_json =
            string.starts_with(['[', '{', '\'']) || matches!(string, "True" | "False" | "None");
        (is_unquoted && looks_like_json).then(|| {
            suspicious(literal, "this is no JSON, so it is a string", "read as a string")
                .help("JSON has double quotes, no trailing comma, and true, false and null in lower case")
        })
    }
}

fn suspicious(at: &Expr, message: &str, label: &str) -> Mistake {
    Error::new(Code::Suspicious, message).with_label(at.span(), label).into()
}

fn is_constant(expr: &Expr) -> bool {
    matches!(expr.kind(), Kind::Literal(_) | Kind::Variable(_))
}

fn is_comparison(expr: &Expr) -> bool {
    matches!(expr.without_not().1.kind(), Kind::Equal { .. } | Kind::Order { .. })
}

fn multi_select_list(expr: &Expr) -> Option<&[Expr]> {
    match expr.kind() {
        Kind::UnlessNull(built) => multi_select_list(built),
        Kind::List(items) => Some(items),
        _ => None,
    }
}

/// `!a == 'x'` is `(!a) == 'x'`.
fn negation_compared(left: &Expr, right: &Expr) -> Option<Mistake> {
    let is_negation = matches!(left.kind(), Kind::Not { .. }) && !is_comparison(left);
    (is_negation && !matches!(right.as_literal()?, Data::Bool(_))).then(|| {
        suspicious(
            left,
            "`!` binds more tightly than a comparison",
            "only this is negated, so it is true or false",
        )
        .help("put the comparison in parentheses, as in !(a == b), or use `!=`")
    })
}

/// `[?a == 'x' || 'y']` keeps every item.
fn constant_alternative(test: &Expr) -> Option<Mistake> {
    let Kind::Or { operands, .. } = test.kind() else { return None };
    let is_value = |expr: &Expr| {
        matches!(expr.as_literal(), Some(Data::Number(_)))
            || expr.as_literal().and_then(Data::as_str).is_some_and(|text| !text.is_empty())
    };
    let constant = &operands.windows(2).find(|pair| is_comparison(&pair[0]) && is_value(&pair[1]))?[1];
    let hint = suspicious(
        constant,
        "this constant is true, so the filter keeps every item",
        "not compared with anything",
    );
    Some(hint.help("repeat the comparison, as in a == 'x' || a == 'y'"))
}

/// A stage that cannot do to the one before it what it seems to.
fn stage_after(before: &Expr, stage: &Expr) -> Option<Mistake> {
    let (at, message, label, help) = match (before.kind(), stage.kind()) {
        (Kind::Filter { .. }, Kind::Each(body)) => {
            let first = body
                .stages()
                .first()
                .filter(|first| matches!(first.as_path(), Some([Step::Index(_), ..])))?;
            let help = "to take one match, end the projection with a pipe: [?test] | [0]";
            (first, "this indexes each match, not the list of matches", "projected", help)
        }
        (Kind::Each(_) | Kind::Sliced { .. }, Kind::Path(steps))
            if matches!(steps.first(), Some(Step::Key(_))) =>
        {
            let help = "to read it from each item, start a new projection: | [*].field";
            (
                stage,
                "a list has no fields, so this is always null",
                "the projection has ended before this",
                help,
            )
        }
        (Kind::Not { .. }, Kind::Path(_) | Kind::Filter { .. } | Kind::Flatten | Kind::MemberValues) => {
            let help = "put all that is to be negated in parentheses, as in !(a.b)";
            (
                stage,
                "this is applied to true or false, so it is always null",
                "the `!` has ended before this",
                help,
            )
        }
        _ => return None,
    };
    Some(suspicious(at, message, label).help(help))
}
