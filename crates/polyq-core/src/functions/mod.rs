//! The function library: one implementation for each [`Function`].

mod args;
mod convert;
mod dates;
mod file;
mod lambdas;
mod links;
mod lists;
mod matching;
mod math;
mod objects;
mod python;
mod readable;
mod regexes;
mod sorting;
mod strings;
mod substrings;
mod unique;

use polyq_ir::{Code, Error, Function, Mismatch, Result};

use self::args::{Args, Fault, Outcome};
use self::strings::Ends;
use self::unique::Links;
use crate::eval::Evaluator;
use crate::plan::Call;
use crate::time::Tokens;
use crate::{Node, Value};

/// Arguments up to this many stay on the stack, so that a test allocates nothing.
const INLINE_ARGS: usize = 4;

type Implementation<'a, N> = for<'c, 'r, 'q> fn(&mut Args<'c, 'r, 'q, 'a, N>) -> Outcome<'a, N>;

/// `Function` may grow, so the compiler cannot check that this is complete. A test does.
fn implementation<'a, N: Node<'a>>(function: Function) -> Option<Implementation<'a, N>> {
    Some(match function {
        Function::Abs => math::abs,
        Function::Ceil => |args| math::round(args, f64::ceil),
        Function::Floor => |args| math::round(args, f64::floor),
        Function::Negate => math::negate,
        Function::Round => math::round_half_up,
        Function::ToFixed => math::to_fixed,
        Function::Random => math::random,
        Function::Numbers => math::numbers,
        Function::Median => math::median,
        Function::StandardDeviation => math::standard_deviation,
        Function::Sum => math::sum,
        Function::Average => math::average,

        Function::StartsWith => |args| strings::compare(args, |text, prefix| text.starts_with(prefix)),
        Function::EndsWith => |args| strings::compare(args, |text, suffix| text.ends_with(suffix)),
        Function::Lower => |args| strings::convert(args, str::to_lowercase),
        Function::Upper => |args| strings::convert(args, str::to_uppercase),
        Function::Title => |args| strings::convert(args, strings::title_case),
        Function::Trim => |args| strings::trim(args, Ends::Both),
        Function::TrimStart => |args| strings::trim(args, Ends::Start),
        Function::TrimEnd => |args| strings::trim(args, Ends::End),
        Function::PadLeft => |args| strings::pad(args, Ends::Start),
        Function::PadRight => |args| strings::pad(args, Ends::End),
        Function::FindFirst => |args| substrings::find(args, |text, part| text.find(part)),
        Function::FindLast => |args| substrings::find(args, |text, part| text.rfind(part)),
        Function::Split => substrings::split,
        Function::SplitAtMost => substrings::split_at_most,
        Function::Replace => substrings::replace,
        Function::Repeat => strings::repeat,
        Function::Matches => matching::matches,
        Function::Regex => regexes::new,
        Function::RegexMatches => regexes::matches,
        Function::EscapeHtml => strings::escape_html,

        Function::Length => lists::length,
        Function::IsEmpty => lists::is_empty,
        Function::Contains => lists::contains,
        Function::Includes => lists::includes,
        Function::ContainsAll => |args| lists::contains_each(args, true),
        Function::ContainsAny => |args| lists::contains_each(args, false),
        Function::Reverse => lists::reverse,
        Function::Slice => lists::slice,
        Function::At => objects::at,
        Function::Property(_) => objects::property,

        Function::Filter => lambdas::filter,
        Function::Map => lambdas::map,
        Function::Reduce => lambdas::reduce,
        Function::Flat => lists::flat,
        Function::FlatDeep => lists::flat_deep,
        Function::Unique => |args| unique::unique(args, Links::ByFile),
        Function::UniqueAsWritten => |args| unique::unique(args, Links::AsWritten),
        Function::Sort => sorting::sort,
        Function::SortMixed => sorting::sort_mixed,
        Function::SortBy => sorting::sort_by,
        Function::Min => |args| sorting::extreme(args, std::cmp::Ordering::Less),
        Function::Max => |args| sorting::extreme(args, std::cmp::Ordering::Greater),
        Function::MinBy => |args| sorting::extreme_by(args, std::cmp::Ordering::Less),
        Function::MaxBy => |args| sorting::extreme_by(args, std::cmp::Ordering::Greater),
        Function::GroupBy => lambdas::group_by,
        Function::Zip => lists::zip,
        Function::Join => strings::join,
        Function::JoinText => strings::join_text,
        Function::JoinReadable => readable::join,

        Function::Keys => objects::keys,
        Function::Values => objects::values,
        Function::Items => objects::items,
        Function::FromItems => objects::from_items,
        Function::Merge => objects::merge,

        Function::NotNull => convert::not_null,
        Function::Type => convert::type_name,
        Function::IsType => convert::is_type,
        Function::IsTruthy => convert::is_truthy,
        Function::ToList => convert::to_list,
        Function::ToJson => convert::to_json,
        Function::ToAsciiJson => python::to_json,
        Function::ToText => convert::to_text,
        Function::ToReadable => |args| readable::typed_text(args, "string"),
        Function::Html => |args| readable::typed_text(args, "html"),
        Function::Icon => |args| readable::typed_text(args, "icon"),
        Function::Image => readable::image,
        Function::ParseNumber => convert::parse_number,
        Function::ParseNumberLeniently => python::parse_number,
        Function::ToNumber => convert::to_number,

        Function::Now => dates::now,
        Function::Today => dates::today,
        Function::Date => dates::date,
        Function::DateTime => dates::datetime,
        Function::Time => dates::time,
        Function::LocalDate => dates::local_date,
        Function::InZone => dates::in_zone,
        Function::Format => |args| dates::format(args, Tokens::Basic),
        Function::FormatMoment => |args| dates::format(args, Tokens::Moment),
        Function::Relative => dates::relative,
        Function::Duration => dates::duration,

        Function::Link => links::link,
        Function::AsFile => links::as_file,
        Function::AsLink => links::as_link,
        Function::HasLink => links::has_link,
        Function::File => links::file,
        Function::LinksTo => links::links_to,
        Function::HasTag => |args| links::has_tag(args, |tag| tag.into()),
        Function::HasTagInAnyCase => |args| links::has_tag(args, |tag| tag.to_lowercase().into()),
        Function::LinkTarget => readable::link_as_text,
        Function::Tags => links::tags,
        Function::HasProperty => objects::has_property,
        Function::InFolder => links::in_folder,

        _ => return None,
    })
}

impl<'a, N: Node<'a>> Evaluator<'_, '_, 'a, N> {
    pub(crate) fn call(&mut self, call: &Call, current: &Value<'a, N>) -> Result<Value<'a, N>> {
        let (mut inline, mut spilled) = ([Value::NULL; INLINE_ARGS], Vec::new());
        let values = inline.get_mut(..call.args.len()).unwrap_or_else(|| {
            spilled.resize(call.args.len(), Value::NULL);
            &mut spilled
        });
        for (index, arg) in call.args.iter().enumerate() {
            values[index] = self.eval(arg, current)?;
            let may_skip = index == 0 && call.mismatch == Mismatch::Warn && values[0].is_null();
            if may_skip && !call.function.takes_null_subject() {
                return Ok(Value::NULL);
            }
        }
        self.invoke(call, values, current)
    }

    fn invoke(
        &mut self,
        call: &Call,
        values: &[Value<'a, N>],
        current: &Value<'a, N>,
    ) -> Result<Value<'a, N>> {
        // Reading each argument once is paid for here; functions pay for whatever more they do.
        for value in values {
            self.scan(value.text_len())?;
        }
        let body = implementation(call.function).ok_or_else(|| {
            Error::new(Code::UnknownFunction, "this function has no implementation")
                .with_label(call.span, "this call")
        })?;
        let null = Value::NULL;
        let mut args = Args { evaluator: self, call, values, current, null: &null };
        match args.check_lambda().and_then(|()| body(&mut args)) {
            Ok(value) => Ok(value),
            Err(fault) => self.settle(fault, call),
        }
    }

    fn settle(&mut self, fault: Fault, call: &Call) -> Result<Value<'a, N>> {
        match fault {
            Fault::Fatal(error) => Err(error.or_label(call.span, "in this call")),
            Fault::Type { found: "null", .. } if call.mismatch == Mismatch::Warn => Ok(Value::NULL),
            _ => self.mismatch(call.mismatch, fault.code(), call.span, || fault.describe(call)),
        }
    }
}

#[cfg(test)]
mod tests {
    use polyq_ir::Data;

    use super::*;

    #[test]
    fn every_function_has_a_body() {
        for &function in Function::ALL {
            assert!(implementation::<&Data>(function).is_some(), "{function:?} has no body");
        }
    }
}
