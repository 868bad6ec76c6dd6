//! The functions, methods and properties: one table for each variant, which the parser, the printer,
//! the suggestions and the reference pages share.

mod bases;
mod mdbase;
mod row;

pub(crate) use self::mdbase::FILE_PROPERTIES;
pub(crate) use self::row::{Builtin, Form, Implementation};
use crate::variant::Variant;

/// The words that cannot name a field or a parameter.
pub(crate) const RESERVED: [&str; 8] = ["true", "false", "null", "if", "note", "file", "formula", "this"];

impl Variant {
    /// The built-ins that it has in place of mdbase's, or beside them.
    pub(crate) fn own_builtins(self) -> &'static [Builtin] {
        match self {
            Self::Mdbase => &[],
            Self::Bases => bases::BUILTINS,
        }
    }

    pub(crate) fn builtins(self) -> impl Iterator<Item = &'static Builtin> + Clone {
        let own = self.own_builtins();
        let is_replaced = |shared: &Builtin| own.iter().any(|own| own.is(shared.name, shared.has_subject()));
        own.iter().chain(mdbase::BUILTINS.iter().filter(move |shared| !is_replaced(shared)))
    }

    /// The built-in of this name that is written after a subject and a dot, or without one.
    pub(crate) fn builtin(self, name: &str, has_subject: bool) -> Option<&'static Builtin> {
        self.own_builtins().iter().chain(mdbase::BUILTINS).find(|builtin| builtin.is(name, has_subject))
    }

    /// The property of this name.
    pub(crate) fn property(self, name: &str) -> Option<&'static Builtin> {
        self.builtin(name, true).filter(|builtin| builtin.form == Form::Property)
    }
}
