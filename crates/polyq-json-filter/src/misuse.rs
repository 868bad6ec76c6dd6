//! Says what is wrong with JSON that is not a filter.

use polyq_ir::Mistake;

use crate::json::{Json, Member};

pub(crate) fn not_a_filter(json: &Json<'_>) -> Mistake {
    Mistake::new(json.span, format!("`{}` is not a filter", polyq_ir::syntax::shortened(json.text)), "here")
}

pub(crate) fn unknown_operator(_: Option<&Member<'_>>, member: &Member<'_>) -> Mistake {
    Mistake::new(member.key_span, "unknown operator", "here")
}

pub(crate) fn empty_combinator(member: &Member<'_>) -> Mistake {
    Mistake::new(member.value.span, "a combinator needs at least one filter", "here")
}

pub(crate) fn scalar_combinator(member: &Member<'_>) -> Mistake {
    Mistake::new(member.value.span, "a combinator needs filters", "here")
}

pub(crate) fn in_without_list(member: &Member<'_>) -> Mistake {
    Mistake::new(member.value.span, "`$in` needs a list", "here")
}

pub(crate) fn not_with_object(_: Option<&Member<'_>>, member: &Member<'_>) -> Mistake {
    Mistake::new(member.value.span, "under a field, `$not` takes a value or a list", "here")
}

pub(crate) fn combinator_under_field(_: Option<&Member<'_>>, member: &Member<'_>) -> Mistake {
    Mistake::new(member.key_span, "a combinator cannot stand under a field", "here")
}
