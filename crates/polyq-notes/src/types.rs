//! What an mdbase collection says about types. polyq does not apply type definitions; it reads them
//! to warn where they would change an answer.

use polyq_core::{Host, Node};
use polyq_ir::Data;

use crate::collection::Notes;

/// A type definition: a note in the collection's types folder.
#[derive(Debug)]
pub struct TypeDefinition {
    /// Its name, in lower case.
    pub name: String,
    /// The name of the type that it extends, in lower case.
    pub parent: Option<String>,
    /// Whether it has rules that give the type to notes which do not declare it.
    pub has_match_rules: bool,
    /// The fields whose values or order the definition decides.
    pub fields: Vec<(String, FieldRule)>,
}

/// How a type definition decides something about a field.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FieldRule {
    /// An expression gives its value.
    Computed,
    /// It has a value even where a note leaves it out.
    Default,
    /// It sorts in the order that its values are listed.
    Enumerated,
}

/// The definitions among the notes of a types folder.
pub(crate) fn definitions(folder: &Notes) -> Vec<TypeDefinition> {
    (0..folder.count()).filter_map(|note| definition(&folder.front_matter(note))).collect()
}

fn definition(front_matter: &Data) -> Option<TypeDefinition> {
    let name = |key| front_matter.get(key).and_then(Data::as_str).map(str::to_lowercase);
    let rules = [
        ("computed", FieldRule::Computed),
        ("default", FieldRule::Default),
        ("values", FieldRule::Enumerated),
    ];
    let mut fields = Vec::new();
    for (field, settings) in front_matter.get("fields").into_iter().flat_map(Node::members) {
        let present =
            rules.into_iter().filter(|(key, _)| settings.get(key).is_some_and(|value| *value != Data::Null));
        fields.extend(present.map(|(_, rule)| (field.to_owned(), rule)));
    }
    let has_match_rules = front_matter.get("match").is_some_and(|rules| rules.size() > 0);
    Some(TypeDefinition { name: name("name")?, parent: name("extends"), has_match_rules, fields })
}
