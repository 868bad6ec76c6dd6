//! Says what is wrong with JSON that is not a filter.

use polyq_ir::text::shortened;
use polyq_ir::{Code, Data, Error};
use polyq_syntax::Mistake;

use super::example::{EXAMPLE, example, pair};
use crate::json::{Json, Member, Shape};
use crate::key::{Key, Operator};
use crate::print::spaced;

pub(crate) fn not_a_filter(json: &Json<'_>) -> Mistake {
    let mistake = |what| Mistake::new(json.span, format!("{what} is not a filter"), "expected an object");
    let text = spaced(&json.to_data());
    match &json.shape {
        Shape::Scalar(Data::Bool(value)) => mistake(&*format!("`{value}`"))
            .help("`[true]` matches every record, and `[false]` none")
            .fix(format!("[{value}]")),
        Shape::Scalar(Data::String(inner)) if inner.starts_with('{') => {
            mistake("a string").help("the filter was encoded as JSON twice").fix(&**inner)
        }
        Shape::List(items) if items.is_empty() => mistake("an empty list").help("`{}` matches every record"),
        Shape::List(items) if items.iter().all(|item| matches!(item.shape, Shape::Object(_))) => {
            mistake("a list")
                .help("say how its filters combine, with `$and` or `$or`")
                .fix(format!(r#"{{"$and": {text}}}"#))
                .only_if(items.len() == 1)
        }
        _ => mistake(&format!("`{}`", shortened(&text))).help(EXAMPLE),
    }
}

pub(crate) fn repeated_key(first: &Member<'_>, again: &Member<'_>) -> Mistake {
    let help = match Key::of(&again.key) {
        Key::Field => {
            r#"write `{"a": [1, 2]}` for either value, `{"a": {"$gt": 1, "$lt": 5}}` for a range, or use `$and`"#
        }
        _ => r#"give each its own filter in a list: `{"$and": [{"a": {"!$is": 1}}, {"a": {"!$is": 2}}]}`"#,
    };
    Mistake::new(again.key_span, format!("the key `{}` is repeated", shortened(&again.key)), "again here")
        .also(first.key_span, "first here")
        .help(help)
}

pub(crate) fn empty_combinator(combinator: &Member<'_>) -> Mistake {
    Mistake::new(combinator.value.span, format!("`{}` needs at least one filter", name(combinator)), "empty")
        .help("add a filter; `[true]` matches every record, and `[false]` none")
}

pub(crate) fn scalar_combinator(combinator: &Member<'_>) -> Mistake {
    let message = format!("`{}` needs a list or an object of filters", name(combinator));
    Mistake::new(combinator.value.span, message, "not a filter").help(match Key::of(&combinator.key) {
        Key::Operator { operator: Operator::Not, .. } => {
            r#"to exclude a value, name its field: `{"id": {"$not": 1}}`"#
        }
        _ => r#"list them, as in `{"$or": [{"id": 1}, {"id": 2}]}`"#,
    })
}

pub(crate) fn in_without_list(field: Option<&Member<'_>>, comparator: &Member<'_>) -> Mistake {
    if comparator.value.parameter().is_some() {
        return Error::new(Code::InvalidType, "`$in` needs a list")
            .with_label(comparator.value.span, "this parameter is not a list")
            .with_help("bind it to a list, as `--argjson name='[1, 2]'` does, or compare with `$is`")
            .into();
    }
    let list = format!("[{}]", spaced(&comparator.value.to_data()));
    let help = example(
        "put the value in brackets, or use `$contains` to look inside a field",
        field,
        &pair(&comparator.key, &list),
    );
    Mistake::new(comparator.value.span, "`$in` needs a list", "not a list")
        .help(help)
        .fix(&list)
        .only_if(!list.contains(','))
}

pub(crate) fn malformed_parameter(json: &Json<'_>) -> Mistake {
    Mistake::new(json.span, r#"a parameter is written `{"$param": "name"}`, with no other key"#, "here")
        .help(r#"it stands where a value does: `{"age": {"$gt": {"$param": "least"}}}`"#)
}

pub(crate) fn not_with_object(field: Option<&Member<'_>>, comparator: &Member<'_>) -> Mistake {
    let mistake =
        Mistake::new(comparator.value.span, "under a field, `$not` takes a value or a list", "an object");
    let operand = spaced(&comparator.value.to_data());
    let fix = match (&comparator.value.shape, field) {
        (Shape::Object(inner), Some(field))
            if inner.iter().any(|member| Key::of(&member.key) != Key::Field) =>
        {
            let [only] = inner.as_slice() else {
                let filter = format!("{{{}}}", pair(&field.key, &operand));
                return lift(
                    mistake.help("to negate several comparators, put `$not` around the field"),
                    field,
                    comparator,
                    &filter,
                );
            };
            let key = negate(&comparator.key, &only.key);
            (pair(&key, &spaced(&only.value.to_data())), "negate a comparator with `!`, as in `!$gt`")
        }
        _ => (pair(&negate(&comparator.key, "$is"), &operand), "to exclude one whole object, write `!$is`"),
    };
    mistake.help(fix.1).fix_at(comparator.span(), fix.0)
}

pub(crate) fn combinator_under_field(field: Option<&Member<'_>>, combinator: &Member<'_>) -> Mistake {
    let message = format!("`{}` cannot stand under a field", name(combinator));
    let mistake = Mistake::new(combinator.key_span, message, "it combines whole filters")
        .help(r#"repeat the field in each filter: `{"$or": [{"age": {"$lt": 18}}, {"age": {"$gt": 65}}]}`"#);
    let (Some(field), Shape::List(items)) = (field, &combinator.value.shape) else { return mistake };
    // Repeating a long key for each item of a long list would take quadratic space.
    if field.key.len() * items.len() > 1024 {
        return mistake;
    }
    let filters = items.iter().map(|item| format!("{{{}}}", pair(&field.key, &spaced(&item.to_data()))));
    lift(mistake, field, combinator, &format!("[{}]", Vec::from_iter(filters).join(", ")))
}

/// Mends a field that holds only `operator`, by putting that operator in the field's place.
fn lift(mistake: Mistake, field: &Member<'_>, operator: &Member<'_>, operand: &str) -> Mistake {
    match &field.value.shape {
        Shape::Object(members) if members.len() == 1 => {
            mistake.fix_at(field.span(), pair(&operator.key, operand))
        }
        _ => mistake,
    }
}

/// The key that means `key` inside the operator `not`, which is `$not` or `!$not`.
fn negate(not: &str, key: &str) -> String {
    let is_negated = matches!(Key::of(not), Key::Operator { negated: true, .. });
    if is_negated { key.into() } else { format!("!{key}") }
}

fn name<'a>(operator: &'a Member<'_>) -> &'a str {
    operator.key.trim_start_matches('!')
}
