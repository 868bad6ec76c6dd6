//! From the IR to text.

use std::borrow::Cow;

use polyq_ir::{
    Axis, Code, Data, Equality, Error, Expr, Hop, Kind, Mismatch, Ordered, Part, Program, Result, Selection,
};

use crate::string;

/// KQL has no constant for "nothing", so a matcher that no element passes stands for it.
const NEVER: &str = "[val() = #nan]";

pub(crate) fn query(program: &Program) -> Result<String> {
    let root = program.root();
    match root.kind() {
        Kind::Elements(routes)
            if program.selection() == Selection::Items
                && !routes.is_empty()
                && routes.iter().all(|route| !route.is_empty()) =>
        {
            Ok(routes.iter().map(|route| selector(route)).collect::<Result<Vec<_>>>()?.join(" || "))
        }
        _ => Err(refusal(root, "a query can only select elements")),
    }
}

fn selector(route: &[Hop]) -> Result<String> {
    let mut text = String::new();
    for hop in route {
        let element = element(&hop.test)?;
        let combinator = match hop.axis {
            Axis::Child if route.len() == 1 && element == "[]" => return Ok("top()".into()),
            Axis::Descendant if text.is_empty() => "",
            Axis::Descendant => " >> ",
            Axis::Child => " > ",
            Axis::NextSibling => " + ",
            Axis::LaterSibling => " ++ ",
            _ => return Err(refusal(&hop.test, "no combinator leads here")),
        };
        let top = if text.is_empty() && !combinator.is_empty() { "top()" } else { "" };
        text.extend([top, combinator, &element]);
    }
    Ok(text)
}

fn element(test: &Expr) -> Result<String> {
    let mut tests = match test.kind() {
        Kind::And { operands, .. } => operands.as_slice(),
        _ => std::slice::from_ref(test),
    };
    let mut text = String::new();
    // An annotation and then a name have short forms, if they come first.
    for part in [Part::Tag, Part::Name] {
        if let Some((first, rest)) = tests.split_first()
            && let Some(short) = short_form(first, &part)
        {
            text.push_str(&short);
            tests = rest;
        }
    }
    for test in tests {
        text += &matcher(test).ok_or_else(|| refusal(test, "no matcher makes this test"))?;
    }
    Ok(text)
}

fn short_form<'a>(expr: &'a Expr, wanted: &Part) -> Option<Cow<'a, str>> {
    let Kind::AnyPart { part, annotation: false, test } = expr.kind() else { return None };
    let name = || Some(string::write(equal_to(test)?.as_str()?));
    match part {
        _ if part != wanted => None,
        Part::Tag if is_true(test) => Some("()".into()),
        Part::Tag => Some(format!("({})", name()?).into()),
        _ => name(),
    }
}

fn matcher(expr: &Expr) -> Option<String> {
    let (part, annotation, test) = match expr.kind() {
        Kind::Literal(Data::Bool(passes)) => return Some(if *passes { "[]" } else { NEVER }.into()),
        Kind::AnyPart { part, annotation, test } => (part, *annotation, test),
        _ => return None,
    };
    let accessor = accessor(part)?;
    if is_true(test) {
        return Some(format!("[{accessor}]"));
    }
    let (operator, operand) = comparison(test)?;
    let is_label = matches!(part, Part::Name | Part::Tag);
    let operand = match (annotation, operator) {
        (true, "=" | "!=") if !is_label => format!("({})", string::write(operand.as_str()?)),
        (false, "<" | "<=" | ">" | ">=") if is_label => return None,
        (false, _) => value(&operand)?,
        (true, _) => return None,
    };
    Some(format!("[{accessor} {operator} {operand}]"))
}

fn accessor(part: &Part) -> Option<Cow<'_, str>> {
    Some(match part {
        Part::Name => "name()".into(),
        Part::Tag => "tag()".into(),
        Part::Value(0) => "val()".into(),
        Part::Value(position) => format!("val({position})").into(),
        Part::Values => "values()".into(),
        Part::Property(key) => string::write(key),
        Part::Properties => "props()".into(),
        _ => return None,
    })
}

fn comparison(test: &Expr) -> Option<(&'static str, Data)> {
    match test.kind() {
        Kind::Not { operand, .. } => Some(("!=", equal_to(operand)?.clone())),
        Kind::Order { comparison, left, right, ordered, mismatch: Mismatch::False } if left.is_current() => {
            let bound = right.as_literal()?;
            let is_exact = *ordered == Ordered::Scalars || bound.as_number().is_some();
            is_exact.then(|| (comparison.symbol(), bound.clone()))
        }
        Kind::Like { value, pattern } if value.is_current() => match pattern.texts()[..] {
            [prefix, ""] => Some(("^=", prefix.into())),
            ["", suffix] => Some(("$=", suffix.into())),
            ["", substring, ""] => Some(("*=", substring.into())),
            _ => None,
        },
        _ => Some(("=", equal_to(test)?.clone())),
    }
}

/// The constant that `test` compares the current value with.
fn equal_to(test: &Expr) -> Option<&Data> {
    match test.kind() {
        Kind::Equal { left, right, equality: Equality::Plain } if left.is_current() => right.as_literal(),
        _ => None,
    }
}

fn is_true(test: &Expr) -> bool {
    test.as_literal() == Some(&Data::Bool(true))
}

fn value(data: &Data) -> Option<String> {
    Some(match data {
        Data::Null | Data::Bool(_) => format!("#{data}"),
        Data::Number(number) if number.get().is_json() => data.to_string(),
        Data::Number(number) => format!("#{}", number.get()).to_lowercase(),
        Data::String(text) => string::write(text).into_owned(),
        Data::List(_) | Data::Object(_) => return None,
    })
}

fn refusal(expr: &Expr, reason: &str) -> Error {
    Error::new(Code::Untranslatable, "this cannot be written in KQL").with_label(expr.span(), reason)
}
