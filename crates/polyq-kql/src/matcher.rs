//! Lowers what stands between `[` and `]`.

use polyq_ir::text::shortened;
use polyq_ir::{Comparison, Data, Equality, Expr, Glob, Kind, Mismatch, Ordered, Part, Span, Truthiness};
use polyq_syntax::{Bindings, Mistake, full_span, misspelling};

use crate::grammar::{Pair, Rule, is_number_like, is_reserved};
use crate::{number, string};

pub(crate) const ACCESSORS: [&str; 6] = ["val", "prop", "name", "tag", "values", "props"];
const KEYWORDS: [&str; 6] = ["#true", "#false", "#null", "#inf", "#-inf", "#nan"];

/// The test, or `None` for `[]`, which tests nothing.
pub(crate) fn lower(matcher: Pair<'_>, bindings: &Bindings) -> Result<Option<Expr>, Mistake> {
    let whole = full_span(&matcher);
    let mut parts = matcher.into_inner().peekable();
    let Some(name) = parts.next() else { return Ok(None) };
    let part = match parts.next_if(|next| next.as_rule() == Rule::parens) {
        Some(parens) => accessor(&name, parens)?,
        None if name.as_str().bytes().all(|byte| byte.is_ascii_digit()) => return Err(position(&name)),
        None => Part::Property(string::read(&name)?.into_owned()),
    };
    let (Some(operator), Some(operand)) = (parts.next(), parts.next()) else {
        return Ok(Some(presence(part, whole)));
    };
    let annotation = operand.as_rule() == Rule::parens;
    let bound = operand.as_str().strip_prefix('$').and_then(|name| bindings.parameter(name)).cloned();
    let operand = Expr::literal(bound.map_or_else(|| value(operand.clone()), Ok)?, full_span(&operand));
    Ok(Some(match test(&part, annotation, operator.as_str(), operand, whole) {
        Some(test) => Expr::new(Kind::AnyPart { part, annotation, test }, whole),
        None => Expr::literal(false, whole),
    }))
}

pub(crate) fn presence(part: Part, span: Span) -> Expr {
    Expr::new(Kind::AnyPart { part, annotation: false, test: Expr::literal(true, span) }, span)
}

pub(crate) fn equals(operand: Expr, span: Span) -> Expr {
    Expr::equal(Expr::current(span), operand, Equality::Plain, span)
}

/// What an entry of `part` must pass, or `None` if none can.
fn test(part: &Part, annotation: bool, operator: &str, operand: Expr, span: Span) -> Option<Expr> {
    let is_label = matches!(part, Part::Name | Part::Tag);
    let data = operand.as_literal()?;
    // Only a parameter can be a list or an object, and no entry is one.
    let equals_nothing = matches!(data, Data::List(_) | Data::Object(_))
        || data.as_number().is_some_and(|number| number.as_f64().is_nan());
    let like = |pattern| Expr::new(Kind::Like { value: Expr::current(span), pattern }, span);
    match (operator, data) {
        _ if annotation && (is_label || !matches!(operator, "=" | "!=")) => None,
        ("!=", _) if equals_nothing => Some(Expr::literal(true, span)),
        ("!=", _) => Some(Expr::not(equals(operand, span), Truthiness::default(), span)),
        _ if equals_nothing => None,
        ("=", _) => (!is_label || data.as_str().is_some()).then(|| equals(operand, span)),
        ("^=", Data::String(text)) => Some(like(Glob::prefix(text))),
        ("$=", Data::String(text)) => Some(like(Glob::suffix(text))),
        ("*=", Data::String(text)) => Some(like(Glob::substring(text))),
        (_, Data::String(_) | Data::Number(_)) if !is_label => {
            let (comparison, left) = (Comparison::from_symbol(operator)?, Expr::current(span));
            let (ordered, mismatch) = (Ordered::Scalars, Mismatch::False);
            Some(Expr::new(Kind::Order { comparison, left, right: operand, ordered, mismatch }, span))
        }
        _ => None,
    }
}

fn accessor(name: &Pair<'_>, parens: Pair<'_>) -> Result<Part, Mistake> {
    let call = full_span(name).to(full_span(&parens));
    let argument = parens.into_inner().next();
    match (name.as_str(), argument) {
        ("val", None) => Ok(Part::Value(0)),
        ("val", Some(position)) => index(&position).map(Part::Value),
        ("prop", Some(key)) => Ok(Part::Property(string::read(&key)?.into_owned())),
        ("name", None) => Ok(Part::Name),
        ("tag", None) => Ok(Part::Tag),
        ("values", None) => Ok(Part::Values),
        ("props", None) => Ok(Part::Properties),
        (_, argument) => Err(bad_accessor(name, argument.as_ref(), call)),
    }
}

fn index(position: &Pair<'_>) -> Result<usize, Mistake> {
    let digits = position.as_str().replace('_', "");
    if is_number_like(position.as_str()) && digits.bytes().all(|digit| digit.is_ascii_digit()) {
        // No element has a value at a position too large to count.
        return Ok(digits.parse().unwrap_or(usize::MAX));
    }
    Err(Mistake::new(full_span(position), "`val()` takes a position, counted from 0", "not a position")
        .help("`val(0)` is the first value, `values()` is any of them, and `prop(key)` is a property"))
}

fn position(digits: &Pair<'_>) -> Mistake {
    let number = shortened(digits.as_str());
    Mistake::new(full_span(digits), "KQL cannot select a node by its position", "a number").help(format!(
        "`[val({number})]` tests for a value at that position, and `[\"{number}\"]` for a property"
    ))
}

fn bad_accessor(name: &Pair<'_>, argument: Option<&Pair<'_>>, call: Span) -> Mistake {
    let word = name.as_str();
    if word == "prop" {
        return Mistake::new(call, "`prop()` needs the name of a property", "no name")
            .help("write `prop(key)` for one property, or `props()` for any");
    }
    if let Some(argument) = argument.filter(|_| ACCESSORS.contains(&word)) {
        let fix = match word {
            "values" => format!("val({})", argument.as_str()),
            "props" => format!("prop({})", argument.as_str()),
            _ => format!("{word}() = {}", argument.as_str()),
        };
        return Mistake::new(full_span(argument), format!("`{word}()` takes no argument"), "unexpected")
            .help(format!("write `{}`", shortened(&fix)))
            .fix_at(call, fix);
    }
    let mistake =
        Mistake::new(full_span(name), format!("unknown accessor `{}`", shortened(word)), "not an accessor")
            .help("the accessors are `val(n)`, `prop(key)`, `name()`, `tag()`, `values()` and `props()`");
    let meant = match word {
        "value" | "arg" | "text" => Some("val"),
        "args" => Some("values"),
        "attr" | "property" => Some("prop"),
        "type" => Some("tag"),
        _ => misspelling(word, ACCESSORS),
    };
    mistake.maybe_fix(meant)
}

/// The right side of a comparison. Of a type annotation, its name.
fn value(operand: Pair<'_>) -> Result<Data, Mistake> {
    let (text, at) = (operand.as_str(), full_span(&operand));
    match operand.as_rule() {
        Rule::number => Ok(number::read(text, at)?),
        Rule::keyword => keyword(text, at),
        Rule::parens => match operand.into_inner().next() {
            Some(name) => Ok(Data::from(&*string::read(&name)?)),
            None => Err(Mistake::new(at, "this type annotation has no name", "expected a name inside")
                .help("name the annotation to look for, as in `[val() = (date)]`")),
        },
        _ if is_reserved(text) => {
            Err(Mistake::new(at, format!("`{text}` needs a `#` in KDL 2"), "a bare keyword")
                .help(format!("write `#{text}` for the keyword, or `\"{text}\"` for the string"))
                .fix(format!("#{text}")))
        }
        _ if text.starts_with('.') && text.parse::<f64>().is_ok() => {
            Err(Mistake::new(at, "a number needs a digit before its point", "not a number")
                .help("put a `0` first")
                .fix(format!("0{text}")))
        }
        _ => Ok(Data::from(&*string::read(&operand)?)),
    }
}

fn keyword(text: &str, span: Span) -> Result<Data, Mistake> {
    Ok(match text {
        "#true" => true.into(),
        "#false" => false.into(),
        "#null" => Data::Null,
        "#inf" => f64::INFINITY.into(),
        "#-inf" => f64::NEG_INFINITY.into(),
        "#nan" => f64::NAN.into(),
        _ => {
            let is_colour = text[1..].bytes().all(|digit| digit.is_ascii_hexdigit());
            let meant = if is_colour {
                Some(string::write(text))
            } else {
                misspelling(text, KEYWORDS).map(Into::into)
            };
            return Err(Mistake::new(
                span,
                format!("unknown keyword `{}`", shortened(text)),
                "not a keyword",
            )
            .help(format!("the keywords are {}; a string with a `#` needs quotes", KEYWORDS.join(", ")))
            .maybe_fix(meant));
        }
    })
}
