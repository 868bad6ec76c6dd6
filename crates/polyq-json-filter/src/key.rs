//! What a key says: an operator, or the path of a field.

use polyq_ir::{Comparison, Step};

/// The characters that a backslash makes literal in a path.
const ESCAPED: [char; 7] = ['.', '\\', '$', '!', '<', '=', '>'];

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Operator {
    And,
    Or,
    /// A combinator among filters, and a comparator under a field.
    Not,
    Is,
    In,
    Contains,
    Order(Comparison),
}

impl Operator {
    pub(crate) const ALL: [Self; 10] = [
        Self::Is,
        Self::In,
        Self::Order(Comparison::Less),
        Self::Order(Comparison::LessOrEqual),
        Self::Order(Comparison::Greater),
        Self::Order(Comparison::GreaterOrEqual),
        Self::Contains,
        Self::Not,
        Self::And,
        Self::Or,
    ];

    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::And => "$and",
            Self::Or => "$or",
            Self::Not => "$not",
            Self::Is => "$is",
            Self::In => "$in",
            Self::Contains => "$contains",
            Self::Order(Comparison::Less) => "$lt",
            Self::Order(Comparison::LessOrEqual) => "$lte",
            Self::Order(Comparison::Greater) => "$gt",
            Self::Order(Comparison::GreaterOrEqual) => "$gte",
        }
    }
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Key {
    Operator {
        operator: Operator,
        negated: bool,
    },
    /// It starts with `$`, and is no operator.
    Unknown,
    Field,
}

impl Key {
    pub(crate) fn of(key: &str) -> Self {
        let name = key.trim_start_matches('!');
        let negated = (key.len() - name.len()) % 2 == 1;
        let (operator, otherwise) = match name {
            "=" | "==" => (Some(Operator::Is), Self::Field),
            _ if name.starts_with('$') => {
                (Operator::ALL.into_iter().find(|operator| operator.name() == name), Self::Unknown)
            }
            _ => (Comparison::from_symbol(name).map(Operator::Order), Self::Field),
        };
        operator.map_or(otherwise, |operator| Self::Operator { operator, negated })
    }
}

/// The steps that a field's key spells. There is at least one.
pub(crate) fn path(key: &str) -> Vec<Step> {
    if !key.contains('\\') {
        return key.split('.').map(|name| step(name.into())).collect();
    }
    let (mut steps, mut name) = (Vec::new(), String::new());
    let mut characters = key.chars().peekable();
    while let Some(character) = characters.next() {
        match character {
            '.' => steps.push(step(std::mem::take(&mut name))),
            '\\' => name.push(characters.next_if(|next| ESCAPED.contains(next)).unwrap_or('\\')),
            _ => name.push(character),
        }
    }
    steps.push(step(name));
    steps
}

fn step(name: String) -> Step {
    let is_canonical = name == "0" || name.starts_with(|first| matches!(first, '1'..='9'));
    match name.parse() {
        Ok(index) if is_canonical => Step::KeyOrIndex(index),
        _ => Step::Key(name),
    }
}

/// The key that spells `steps`, if one does.
pub(crate) fn spell(steps: &[Step]) -> Option<String> {
    let names = steps.iter().map(|step| match step {
        Step::Key(name) => Some(name.replace('\\', r"\\").replace('.', r"\.")),
        Step::KeyOrIndex(index) => Some(index.to_string()),
        _ => None,
    });
    let mut key = names.collect::<Option<Vec<_>>>()?.join(".");
    if Key::of(&key) != Key::Field {
        key.insert(0, '\\');
    }
    (path(&key) == steps).then_some(key)
}
