//! Says what to write in place of an operator that does not exist.

use polyq_ir::text::{JsonString, shortened};
use polyq_ir::{Data, Step};
use polyq_syntax::{Mistake, misspelling};

use super::example::{EXAMPLE_BYTES, SHELL, example, pair};
use crate::json::{Member, Shape};
use crate::key::{self, Key, Operator};
use crate::print::spaced;

/// What MongoDB, SQL and others call our operators.
const SYNONYMS: [(&[&str], &str); 11] = [
    (&["eq", "equal", "equals", "==="], "$is"),
    (&["ne", "neq", "<>"], "!$is"),
    (&["nin", "notin"], "!$in"),
    (&["le"], "$lte"),
    (&["ge"], "$gte"),
    (&["has", "includes"], "$contains"),
    (&["&&"], "$and"),
    (&["||"], "$or"),
    (&["nor"], "!$or"),
    (&["nand"], "!$and"),
    (&["ncontains", "notcontains"], "!$contains"),
];

/// `member` is no operator, though it stands under `field` or starts with `$`.
pub(crate) fn unknown_operator(field: Option<&Member<'_>>, member: &Member<'_>) -> Mistake {
    let name = member.key.trim_start_matches('!');
    let negated = (member.key.len() - name.len()) % 2 == 1;
    let word = name.trim_start_matches('$').to_lowercase();
    let mistake =
        Mistake::new(member.key_span, format!("unknown operator `{}`", shortened(name)), "not an operator");
    let meant = known(&word).or_else(|| known(misspelt(&word, field.is_some())?));
    match (field, &*word, meant) {
        (Some(_), "", _) => Mistake::new(member.key_span, "this operator has no name", "empty").help(SHELL),
        (Some(field), ..) if !name.starts_with('$') && known(&word).is_none() => nested_field(field, member),
        (Some(field), "exists", _) => presence(mistake, field, member, negated),
        (Some(field), "all", _) => mistake.help(every_item(field)),
        (_, "regex" | "like" | "ilike" | "match" | "startswith" | "endswith", _) => {
            let substring = pair("$contains", r#""text""#);
            mistake.help(example(
                "there are no patterns, but `$contains` finds a substring",
                field,
                &substring,
            ))
        }
        (_, "xor", _) => {
            let one_of_two = r#""$or": [{"a": 1}, {"b": 2}], "!$and": [{"a": 1}, {"b": 2}]"#;
            mistake.help(example("for exactly one of two, ask for either and not both", None, one_of_two))
        }
        (_, "param", _) => {
            mistake.help(r#"a parameter stands where a value does: `{"owner": {"$param": "me"}}`"#)
        }
        (_, "between", _) => mistake.help(example("give both bounds", field, r#""$gte": 1, "$lte": 5"#)),
        (_, _, Some(meant)) => {
            let key = if negated {
                meant.strip_prefix('!').map_or(format!("!{meant}"), String::from)
            } else {
                meant.into()
            };
            rename(mistake, field, member, &key)
        }
        (Some(_), ..) => {
            mistake.help("the comparators are $is, $in, $lt, $lte, $gt, $gte, $contains and $not")
        }
        (None, ..) => {
            let escaped = format!(r"\{}", member.key);
            let help =
                "the combinators are $and, $or and $not; a field that starts with `$` needs a backslash";
            match &member.value.shape {
                Shape::Object(_) => mistake.help(help),
                _ => mistake.help(example(help, None, &pair(&escaped, &spaced(&member.value.to_data())))),
            }
        }
    }
}

/// The operator that `word`, in lower case and without `$`, is a name for.
fn known(word: &str) -> Option<&'static str> {
    let own = Operator::ALL.into_iter().map(Operator::name).find(|name| name[1..] == *word);
    own.or_else(|| SYNONYMS.iter().find(|(names, _)| names.contains(&word)).map(|(_, ours)| *ours))
}

/// The operator, without its `$`, that `word` is a misspelling of. Outside a field a short word such as
/// `$id` is more likely a field than a comparator.
fn misspelt(word: &str, is_under_field: bool) -> Option<&'static str> {
    let is_likely = |operator: &Operator| {
        is_under_field || !matches!(operator, Operator::Is | Operator::In | Operator::Order(_))
    };
    misspelling(word, Operator::ALL.into_iter().filter(is_likely).map(|operator| &operator.name()[1..]))
}

fn rename(mistake: Mistake, field: Option<&Member<'_>>, member: &Member<'_>, key: &str) -> Mistake {
    let (help, operand) = (format!("write `{key}`"), member.value.to_data());
    let help = match (Key::of(key), &operand) {
        (Key::Operator { operator: Operator::And | Operator::Or | Operator::Not, .. }, _) => {
            example(&help, None, &pair(key, r#"[{"a": 1}, {"b": 2}]"#))
        }
        (Key::Operator { operator: Operator::In, .. }, _) if !matches!(operand, Data::List(_)) => {
            example(&help, field, &pair(key, &spaced(&Data::list([operand]))))
        }
        _ => example(&help, field, &pair(key, &spaced(&operand))),
    };
    mistake.help(help).fix(JsonString(key).to_string())
}

/// `{"a": {"b": 1}}`.
fn nested_field(field: &Member<'_>, member: &Member<'_>) -> Mistake {
    let message = format!("`{}` is not a comparator", shortened(&member.key));
    let mistake = Mistake::new(member.key_span, message, "an object under a field holds comparators");
    let Shape::Object(members) = &field.value.shape else { return mistake };
    let dotted = |member: &Member<'_>| {
        pair(&format!("{}.{}", field.key, member.key), &spaced(&member.value.to_data()))
    };
    let (reach, whole) = ("reach a nested field with a dot", "or compare the whole object with `$is`");
    let mistake = match member.value.shape {
        Shape::Object(_) => mistake.help(reach),
        _ => mistake.help(example(reach, None, &dotted(member))),
    };
    let mistake = mistake.help(example(whole, Some(field), &pair("$is", &spaced(&field.value.to_data()))));
    if field.key.len() * members.len() > EXAMPLE_BYTES {
        return mistake;
    }
    let paths = Vec::from_iter(members.iter().map(dotted)).join(", ");
    // Inside an `$or`, several members without `$and` would become alternatives.
    let fix = if members.len() > 1 { pair("$and", &format!("{{{paths}}}")) } else { paths };
    // A field beside a comparator more likely follows a forgotten `}`.
    mistake.fix_at(field.span(), fix).only_if(members.iter().all(|member| Key::of(&member.key) == Key::Field))
}

/// `$exists`, which has two counterparts because a missing key reads as null.
fn presence(mistake: Mistake, field: &Member<'_>, member: &Member<'_>, negated: bool) -> Mistake {
    let denials = [false.into(), 0.into(), Data::Null];
    let is_wanted = denials.contains(&member.value.to_data()) == negated;
    let (null, contains) = if is_wanted { ("!$is", "$contains") } else { ("$is", "!$contains") };
    let mistake = mistake.help(example("a missing key reads as null", Some(field), &pair(null, "null")));
    let mut path = key::path(&field.key);
    let Some(Step::Key(last)) = path.pop() else { return mistake };
    let test = pair(contains, &JsonString(&last).to_string());
    let test = key::spell(&path).map_or_else(|| test.clone(), |parent| pair(&parent, &format!("{{{test}}}")));
    mistake.help(example("to tell a missing key from null, ask its object", None, &test))
}

fn every_item(field: &Member<'_>) -> String {
    let contains = |item| format!("{{{}}}", pair(&field.key, &format!(r#"{{"$contains": "{item}"}}"#)));
    example("test each item", None, &pair("$and", &format!("[{}, {}]", contains("a"), contains("b"))))
}
