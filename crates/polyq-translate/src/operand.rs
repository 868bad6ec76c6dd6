//! Reads an operand as a field, or says why it is not one.

use polyq_ir::{Expr, Function, Kind, Property, Step};

use super::Reason;

/// The path that `stages` read, if that is all they do.
pub(super) fn steps(stages: &[Expr]) -> Option<Vec<Step>> {
    let mut steps = Vec::new();
    for stage in stages {
        match stage.kind() {
            Kind::Path(more) => steps.extend_from_slice(more),
            Kind::Coalesce(either) | Kind::Call { function: Function::NotNull, args: either, .. } => {
                steps.extend(item_or_member(either)?);
            }
            _ => return None,
        }
    }
    Some(steps)
}

/// `expr` without the calls that change only a note's front matter or a computed link, and so leave a
/// record's field as it is.
pub(super) fn unadapted(mut expr: &Expr) -> &Expr {
    while let Kind::Call { function: Function::Tags | Function::LinkTarget, args, .. } = expr.kind()
        && let [subject] = args.as_slice()
    {
        expr = subject;
    }
    expr
}

/// Reads the first of `a[0]` and `a["0"]` that is not null as one path.
fn item_or_member(either: &[Expr]) -> Option<Vec<Step>> {
    let [item, member] = either else { return None };
    let (Step::Index(index), parent) = item.as_path()?.split_last()? else { return None };
    let same = [parent, &[Step::Key(index.to_string())]].concat();
    let step = Step::KeyOrIndex(usize::try_from(*index).ok()?);
    (member.as_path()? == same).then(|| [parent, &[step]].concat())
}

/// Why `expr`, which is neither a field nor a constant, cannot be translated.
pub(super) fn obstacle(expr: &Expr) -> Reason {
    let mut stages = expr.stages().iter().map(Expr::kind);
    match stages.find(|kind| !matches!(kind, Kind::Path(_))).unwrap_or(expr.kind()) {
        Kind::Arithmetic { .. } => Reason::new("arithmetic translates only between constants"),
        Kind::Call { function: Function::Matches | Function::RegexMatches, .. } => {
            Reason::new("a regex does not translate: each engine reads it in its own way")
        }
        Kind::Call {
            function: Function::Lower | Function::Length | Function::Property(Property::Length),
            ..
        } => {
            Reason::new("this translates only where it is computed from a field and compared with a constant")
        }
        Kind::Call {
            function:
                Function::Now | Function::Today | Function::Date | Function::DateTime | Function::LocalDate,
            ..
        } => Reason::new("a date translates only to SQL, where a field is compared with a constant"),
        Kind::Call { function: Function::Property(property), .. } => Reason::new(format!(
            "`{}` is computed from a date, and that does not translate",
            property.name()
        ))
        .with_help(
            "compare the date with a range; for a member of that name use brackets, as in `a[\"year\"]`",
        ),
        Kind::Call { .. } => Reason::new("the result of this function does not translate"),
        Kind::Extension { .. } | Kind::StrictExtension { .. } => {
            Reason::new("only the application that registers this function has it")
        }
        Kind::Only(_) => Reason::new("the schema shows only a part of this object")
            .with_help("test one of its fields that the schema lists"),
        Kind::Context(_) => Reason::new("only a collection of notes provides this"),
        Kind::Formula(_) => Reason::new("a formula does not translate"),
        Kind::Coalesce(_) | Kind::If { .. } => {
            Reason::new("only a small choice between fields and constants translates")
                .with_help("spell the cases out with and, or and not")
        }
        Kind::Filter { .. } | Kind::Each(_) | Kind::Flatten | Kind::MemberValues | Kind::Slice(_) => {
            Reason::new("a list that is computed inside a test does not translate")
        }
        _ => Reason::new("a computed value does not translate, only a field or a constant"),
    }
}
