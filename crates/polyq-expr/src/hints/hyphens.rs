//! Words such as `due-date` and `2024-01-31`, which read as one thing and are subtractions.
//!
//! `end-start` is often meant as it is written. So two names get a hint only where a difference makes
//! no sense.

use polyq_ir::text::shortened;
use polyq_ir::{Data, Error, Expr, Function, Kind, Operator, Span};

use super::{hint, is_date_call};

/// The hints for `expr` itself, and for those of its operands that cannot be differences.
pub(super) fn hints(text: &str, expr: &Expr) -> Vec<Error> {
    let words = |expr| hyphenated_words(text, expr).into_iter();
    let names = misplaced(expr).into_iter().flat_map(words).filter_map(|word| name(text, word));
    names.chain(words(expr).filter_map(|word| date(text, word))).collect()
}

/// The nodes that `expr` uses in a way that suits no number or duration.
fn misplaced(expr: &Expr) -> Vec<&Expr> {
    match expr.kind() {
        Kind::Equal { left, right, .. } | Kind::Order { left, right, .. } => {
            let sides = [(left, right), (right, left)].into_iter();
            sides.filter(|(_, other)| is_no_amount(other)).map(|(side, _)| side).collect()
        }
        Kind::Not { operand, .. } => vec![operand],
        Kind::And { operands, .. } => operands.iter().collect(),
        Kind::Call {
            function:
                Function::Date
                | Function::DateTime
                | Function::LocalDate
                | Function::Link
                | Function::ToList
                | Function::Image,
            args,
            ..
        } => args.iter().take(1).collect(),
        // In `first-name.lower()` the method has only `name` for its subject.
        Kind::Arithmetic { rest, .. } if rest.last().is_some_and(|(_, last)| is_text_or_test(last)) => {
            vec![expr]
        }
        _ => Vec::new(),
    }
}

fn is_no_amount(expr: &Expr) -> bool {
    match expr.kind() {
        Kind::Literal(data) => !matches!(data, Data::Number(_)),
        Kind::Call { function, .. } => *function == Function::Link || is_date_call(expr),
        Kind::Arithmetic { first, rest } => {
            is_no_amount(first) && rest.iter().all(|(_, operand)| operand.as_literal().is_some())
        }
        _ => false,
    }
}

fn is_text_or_test(expr: &Expr) -> bool {
    use Function::{
        Contains, ContainsAll, ContainsAny, EndsWith, Format, FormatMoment, IsEmpty, IsType, Lower, Matches,
        Split, StartsWith, Title, Upper,
    };
    let Kind::Call { function, .. } = expr.kind() else { return false };
    matches!(
        function,
        Contains
            | ContainsAll
            | ContainsAny
            | EndsWith
            | Format
            | FormatMoment
            | IsEmpty
            | IsType
            | Lower
            | Matches
            | Split
            | StartsWith
            | Title
            | Upper
    )
}

/// The words in a sum that have a minus and no space.
fn hyphenated_words(text: &str, sum: &Expr) -> Vec<Span> {
    let Kind::Arithmetic { first, rest } = sum.kind() else { return Vec::new() };
    let is_in_word = |character: char| character.is_alphanumeric() || matches!(character, '_' | '-');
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

fn date(text: &str, span: Span) -> Option<Error> {
    let word = text.get(span.range())?;
    let is_date = word.split('-').map(str::len).eq([4, 2, 2]) && !word.contains(char::is_alphabetic);
    is_date.then(|| subtraction(word, span, &format!("date(\"{word}\")")))
}

fn name(text: &str, span: Span) -> Option<Error> {
    let word = text.get(span.range())?;
    let fixed = if text[..span.start()].ends_with('.') {
        format!("[\"{word}\"], without the dot")
    } else {
        format!("note[\"{word}\"]")
    };
    word.split('-')
        .take(2)
        .all(|part| part.starts_with(char::is_alphabetic))
        .then(|| subtraction(word, span, &fixed))
}

fn subtraction(word: &str, span: Span, fixed: &str) -> Error {
    let help = format!("if it is meant as one thing, write {}", shortened(fixed));
    hint(format!("`{}` is a subtraction", shortened(word)), span, "`-` subtracts here", help)
}
