//! What is a valid expression, and probably not what its author meant.

mod hyphens;

use polyq_ir::text::{nearest, shortened};
use polyq_ir::{Code, Context, Data, Error, Expr, Function, Kind, Operator, Program, Span, Step};

use crate::builtins::{FILE_PROPERTIES, Form};
use crate::suggest::TRY_BASES;
use crate::variant::Variant;

/// What `isType` can be asked.
const TYPES: [&str; 10] =
    ["string", "number", "boolean", "list", "object", "date", "datetime", "duration", "link", "null"];

/// The types of the values that only Bases can make.
const BASES_TYPES: [&str; 6] = ["file", "regexp", "tag", "html", "image", "icon"];

/// Finds likely mistakes in `program`, which was parsed from `text`.
///
/// ```
/// let text = "file.nmae == 'a.md'";
/// let program = polyq_expr::parse(text, &Default::default())?;
/// assert_eq!(polyq_expr::hints(text, &program)[0].help(), Some("did you mean `file.name`?"));
/// # Ok::<(), polyq_ir::Error>(())
/// ```
pub fn hints(text: &str, program: &Program) -> Vec<Error> {
    Variant::Mdbase.hints(text, program)
}

impl Variant {
    /// As [`hints`], for a text in this variant.
    pub fn hints(self, text: &str, program: &Program) -> Vec<Error> {
        let mut found = Vec::new();
        program.root().walk(|expr| {
            found.extend(hyphens::hints(text, expr));
            found.extend(match expr.kind() {
                Kind::Equal { left, right, .. } | Kind::Order { left, right, .. } => {
                    [(left, right), (right, left)].into_iter().find_map(|(side, other)| {
                        compared(text, side, other).or_else(|| milliseconds(side, other, self))
                    })
                }
                Kind::Pipe(stages) => {
                    unknown_file_property(stages, self).or_else(|| property_of_note(stages))
                }
                Kind::Path(_) => uncalled_method(text, expr, self),
                Kind::Call { function, args, .. } => doubtful_argument(*function, args, self),
                Kind::Extension { name, .. } => method_of_ext(text, expr, name, self),
                Kind::Or { operands, .. } => bare_alternative(operands),
                _ => None,
            });
        });
        found.sort_by_key(Error::span);
        found.dedup_by_key(|hint| hint.span());
        found
    }
}

fn hint(message: impl AsRef<str>, span: Span, label: &str, help: impl AsRef<str>) -> Error {
    Error::new(Code::Suspicious, message).with_label(span, label).with_help(help)
}

fn written<'t>(text: &'t str, expr: &Expr) -> &'t str {
    text.get(expr.span().range()).unwrap_or_default()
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

/// `today() - due > 7`, where 7 is surely no count of milliseconds.
fn milliseconds(difference: &Expr, bound: &Expr, variant: Variant) -> Option<Error> {
    let Kind::Arithmetic { first, rest } = difference.kind() else { return None };
    let [(Operator::Subtract, second)] = &rest[..] else { return None };
    let count = bound
        .as_literal()?
        .as_number()
        .filter(|count| count.as_f64() != 0.0 && count.as_f64().abs() < 1000.0)?;
    (is_date_call(first) || is_date_call(second)).then(|| {
        let days = match variant {
            Variant::Mdbase => format!("compare it with `duration(\"{count}d\")`"),
            Variant::Bases => "compare its `.days`".to_owned(),
        };
        hint(
            "a difference of dates counts milliseconds",
            bound.span(),
            "less than a second",
            format!("for days, {days}"),
        )
    })
}

fn is_date_call(expr: &Expr) -> bool {
    use Function::{Date, DateTime, LocalDate, Now, Today};
    matches!(expr.kind(), Kind::Call { function: Now | Today | Date | DateTime | LocalDate, .. })
}

fn unknown_file_property(stages: &[Expr], variant: Variant) -> Option<Error> {
    let [base, path] = stages else { return None };
    let key = match (base.kind(), path.as_path()?) {
        (
            Kind::Context(Context::File) | Kind::Call { function: Function::File, .. },
            [Step::Key(key), ..],
        ) => key,
        (
            Kind::Context(Context::This) | Kind::Call { function: Function::AsFile, .. },
            [Step::Key(file), Step::Key(key), ..],
        ) if file == "file" => key,
        _ => return None,
    };
    if FILE_PROPERTIES.contains(&key.as_str()) || key == "file" {
        return None;
    }
    let help = match nearest(key, FILE_PROPERTIES) {
        Some(near) => format!("did you mean `file.{near}`?"),
        None if variant == Variant::Bases => {
            format!("a file has {}; its front matter is in `.properties`", FILE_PROPERTIES.join(", "))
        }
        None => format!("a file has {}; front matter needs no `file.`", FILE_PROPERTIES.join(", ")),
    };
    Some(hint(format!("a file has no `{}`", shortened(key)), path.span(), "always null", help))
}

/// `link.asFile().path`, which reads the front matter here and the file in Bases. Names such as `tags`
/// are left alone, as front matter often has them.
fn property_of_note(stages: &[Expr]) -> Option<Error> {
    const ONLY_OF_FILES: [&str; 7] =
        ["path", "basename", "ctime", "mtime", "properties", "embeds", "backlinks"];
    let [base, path] = stages else { return None };
    let (Kind::Call { function: Function::AsFile, .. }, [Step::Key(key), ..]) =
        (base.kind(), path.as_path()?)
    else {
        return None;
    };
    ONLY_OF_FILES.contains(&key.as_str()).then(|| {
        let help = format!("the file's is `.file.{key}`; {TRY_BASES}");
        hint(format!("this reads `{key}` from the note's front matter"), path.span(), "not of the file", help)
    })
}

/// `name.isEmpty`. A method whose name is a plain word, such as `title`, may well be a field.
fn uncalled_method(text: &str, path: &Expr, variant: Variant) -> Option<Error> {
    let [_, .., Step::Key(key)] = path.as_path()? else { return None };
    let method = variant.builtin(key, true).filter(|builtin| builtin.form == Form::Method)?;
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

/// A constant argument with which the call is always false or null.
fn doubtful_argument(function: Function, args: &[Expr], variant: Variant) -> Option<Error> {
    let [_, argument] = args else { return None };
    let (message, label, help) = match (function, argument.as_literal()?) {
        (Function::IsType, Data::String(name)) => {
            let own = if variant == Variant::Bases { &BASES_TYPES[..] } else { &[] };
            let types = [&TYPES, own].concat();
            if types.iter().any(|known| known.eq_ignore_ascii_case(name)) {
                return None;
            }
            let help = format!("the types are {}", types.join(", "));
            (format!("no value has the type `{}`", shortened(name)), "unknown type", help)
        }
        (Function::At, Data::Number(position)) if position.get().as_f64() < 0.0 => {
            let help = "positions count from 0; the last item is `.slice(-1)[0]`";
            ("no item has a negative position".to_owned(), "always null", help.to_owned())
        }
        _ => return None,
    };
    Some(hint(message, argument.span(), label, help))
}

/// `ext.lower()` is no method of a field named `ext`.
fn method_of_ext(text: &str, call: &Expr, name: &str, variant: Variant) -> Option<Error> {
    (written(text, call).starts_with("ext.") && variant.builtin(name, true).is_some()).then(|| {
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
