//! What is a valid expression, and probably not what its author meant.

use polyq_ir::text::{nearest, shortened};
use polyq_ir::{Code, Context, Data, Error, Expr, Function, Kind, Operator, Program, Span, Step};

use crate::functions::{Builtin, FILE_PROPERTIES, Form};

/// What `isType` can be asked.
const TYPES: [&str; 10] =
    ["string", "number", "boolean", "list", "object", "date", "datetime", "duration", "link", "null"];

/// Finds likely mistakes in `program`, which was parsed from `text`.
///
/// ```
/// let text = "file.nmae == 'a.md'";
/// let program = polyq_expr::parse(text, &Default::default())?;
/// assert_eq!(polyq_expr::hints(text, &program)[0].help(), Some("did you mean `file.name`?"));
/// # Ok::<(), polyq_ir::Error>(())
/// ```
pub fn hints(text: &str, program: &Program) -> Vec<Error> {
    let mut found = Vec::new();
    program.root().walk(|expr| match expr.kind() {
        Kind::Arithmetic { first, rest } => {
            found.extend(
                hyphenated_words(text, first, rest).into_iter().filter_map(|word| subtraction(text, word)),
            );
        }
        Kind::Equal { left, right, .. } | Kind::Order { left, right, .. } => {
            found.extend(
                [(left, right), (right, left)]
                    .into_iter()
                    .filter_map(|(side, other)| compared(text, side, other)),
            );
        }
        Kind::Pipe(stages) => found.extend(unknown_file_property(stages)),
        Kind::Path(_) => found.extend(uncalled_method(text, expr)),
        Kind::Call { function: Function::IsType, args, .. } => {
            found.extend(args.last().and_then(unknown_type))
        }
        Kind::Extension { name, .. } => found.extend(method_of_ext(text, expr, name)),
        Kind::Or { operands, .. } => found.extend(bare_alternative(operands)),
        _ => {}
    });
    found.sort_by_key(Error::span);
    found
}

fn hint(message: impl AsRef<str>, span: Span, label: &str, help: impl AsRef<str>) -> Error {
    Error::new(Code::Suspicious, message).with_label(span, label).with_help(help)
}

fn written<'t>(text: &'t str, expr: &Expr) -> &'t str {
    text.get(expr.span().range()).unwrap_or_default()
}

/// The words such as `due-date` and `2024-01-31` in a sum: those with a minus and no space.
fn hyphenated_words(text: &str, first: &Expr, rest: &[(Operator, Expr)]) -> Vec<Span> {
    let is_in_word = |character: char| character.is_ascii_alphanumeric() || matches!(character, '_' | '-');
    let (mut words, mut end) = (Vec::<Span>::new(), first.span().end());
    for (operator, operand) in rest {
        if *operator == Operator::Subtract
            && end + 1 == operand.span().start()
            && words.last().is_none_or(|word| word.end() <= end)
            && let Some((before, after)) = text.split_at_checked(end)
        {
            let start = before.trim_end_matches(is_in_word).len();
            words.push(Span::new(start, text.len() - after.trim_start_matches(is_in_word).len()));
        }
        end = operand.span().end();
    }
    words
}

/// A word that reads as one name or one date, and is a subtraction.
fn subtraction(text: &str, span: Span) -> Option<Error> {
    let word = text.get(span.range())?;
    let starts_with_letter = |part: &str| part.starts_with(|first: char| first.is_ascii_alphabetic());
    let fixed = if word.split('-').map(str::len).eq([4, 2, 2]) && !word.contains(char::is_alphabetic) {
        format!("date(\"{word}\")")
    } else if !word.split('-').take(2).all(starts_with_letter) {
        return None;
    } else if text[..span.start()].ends_with('.') {
        format!("[\"{word}\"], without the dot")
    } else {
        format!("note[\"{word}\"]")
    };
    let help = format!("if it is meant as one thing, write {}", shortened(&fixed));
    Some(hint(format!("`{}` is a subtraction", shortened(word)), span, "`-` subtracts here", help))
}

/// `done == True`, `due < today` and `note == "a"`.
fn compared(text: &str, side: &Expr, other: &Expr) -> Option<Error> {
    let word = written(text, side);
    let (what, meant) = match (side.as_path()?, word) {
        ([], "note") if other.as_literal().is_some() => ("the whole record", "note[\"note\"]".to_owned()),
        (_, "True" | "False" | "TRUE" | "FALSE" | "NULL") => ("a field", word.to_lowercase()),
        (_, "None" | "nil" | "undefined") => ("a field", "null".to_owned()),
        (_, "now" | "today") => ("a field", format!("{word}()")),
        _ => return None,
    };
    let help = format!("did you mean `{meant}`?");
    Some(hint(format!("`{word}` is {what}"), side.span(), what, help))
}

fn unknown_file_property(stages: &[Expr]) -> Option<Error> {
    let [base, path] = stages else { return None };
    let key = match (base.kind(), path.as_path()?) {
        (Kind::Context(Context::File), [Step::Key(key), ..]) => key,
        (
            Kind::Context(Context::This) | Kind::Call { function: Function::AsFile, .. },
            [Step::Key(file), Step::Key(key), ..],
        ) if file == "file" => key,
        _ => return None,
    };
    if FILE_PROPERTIES.contains(&key.as_str()) {
        return None;
    }
    let help = match nearest(key, FILE_PROPERTIES) {
        Some(near) => format!("did you mean `file.{near}`?"),
        None => format!("a file has {}; front matter needs no `file.`", FILE_PROPERTIES.join(", ")),
    };
    Some(hint(format!("a file has no `{}`", shortened(key)), path.span(), "always null", help))
}

/// `name.isEmpty`. A method whose name is a plain word, such as `title`, may well be a field.
fn uncalled_method(text: &str, path: &Expr) -> Option<Error> {
    let [_, .., Step::Key(key)] = path.as_path()? else { return None };
    let method = Builtin::named(key, true).filter(|builtin| builtin.form == Form::Method)?;
    let is_likely = key.contains(char::is_uppercase) && written(text, path).ends_with(method.name);
    is_likely.then(|| {
        let span = Span::new(path.span().end() - key.len(), path.span().end());
        hint(
            format!("this reads a field named `{key}`"),
            span,
            "not called",
            format!("the method is `{}`", method.usage()),
        )
    })
}

fn unknown_type(argument: &Expr) -> Option<Error> {
    let name = argument.as_literal()?.as_str().filter(|name| !TYPES.contains(name))?;
    let help = format!("the types are {}", TYPES.join(", "));
    Some(hint(format!("no value has the type `{}`", shortened(name)), argument.span(), "unknown type", help))
}

/// `ext.lower()` is no method of a field named `ext`.
fn method_of_ext(text: &str, call: &Expr, name: &str) -> Option<Error> {
    (written(text, call).starts_with("ext.") && Builtin::named(name, true).is_some()).then(|| {
        let help = format!("for the field `ext`, write `note.ext.{name}(...)`");
        hint(format!("this calls an extension named `{name}`"), call.span(), "not the built-in method", help)
    })
}

/// `status == "a" || "b"` is always true.
fn bare_alternative(operands: &[Expr]) -> Option<Error> {
    let is_bare = |pair: &&[Expr]| {
        matches!(
            (pair[0].kind(), pair[1].as_literal()),
            (Kind::Equal { .. }, Some(Data::String(_) | Data::Number(_)))
        )
    };
    let pair = operands.windows(2).find(is_bare)?;
    let help = r#"compare each alternative, or write ["a", "b"].contains(field)"#;
    Some(hint("this alternative is a constant", pair[1].span(), "compared with nothing", help))
}
