//! A filter's JSON, with the place of each value and key.

use std::borrow::Cow;

use polyq_ir::{Data, Span};

/// The key of an object that stands for a parameter.
pub(crate) const PARAMETER: &str = "$param";

/// A JSON value in a filter's text.
pub(crate) struct Json<'a> {
    pub(crate) shape: Shape<'a>,
    pub(crate) span: Span,
}

pub(crate) enum Shape<'a> {
    Scalar(Data),
    List(Vec<Json<'a>>),
    Object(Vec<Member<'a>>),
}

pub(crate) struct Member<'a> {
    pub(crate) key: Cow<'a, str>,
    pub(crate) key_span: Span,
    pub(crate) value: Json<'a>,
}

impl<'a> Json<'a> {
    /// The member that makes this a parameter, as in `{"$param": "name"}`.
    pub(crate) fn parameter(&self) -> Option<&Member<'a>> {
        let Shape::Object(members) = &self.shape else { return None };
        members.iter().find(|member| member.key == PARAMETER)
    }

    /// The value as it is written: a parameter stays the object that names it.
    pub(crate) fn to_data(&self) -> Data {
        match &self.shape {
            Shape::Scalar(data) => data.clone(),
            Shape::List(items) => Data::list(items.iter().map(Self::to_data)),
            Shape::Object(members) => {
                Data::object(members.iter().map(|member| (&*member.key, member.value.to_data())))
            }
        }
    }
}

impl Member<'_> {
    /// The key and the value.
    pub(crate) fn span(&self) -> Span {
        self.key_span.to(self.value.span)
    }
}
