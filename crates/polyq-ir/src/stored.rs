//! The serialized form of a [`Program`].
//!
//! Nodes stand in one list, each after its operands, which it names by position. Literals are
//! flat too. So no stored program, however deep, makes a deserializer recurse.

use std::collections::BTreeMap;

use serde::de::Error as _;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use crate::{Expr, Kind, Notation, Program, Selection, Span, Truthiness};

const VERSION: u32 = 1;

/// Deeper than any program within the default limits, and shallow enough to drop on any stack.
const MAX_DEPTH: usize = 2048;

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct Stored {
    #[serde(deserialize_with = "known_version")]
    version: u32,
    selection: Selection,
    truthiness: Truthiness,
    #[serde(default, skip_serializing_if = "is_default")]
    notation: Notation,
    nodes: Vec<Kind<usize>>,
    root: usize,
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    formulas: BTreeMap<String, usize>,
}

fn is_default(notation: &Notation) -> bool {
    *notation == Notation::default()
}

fn known_version<'de, D: Deserializer<'de>>(deserializer: D) -> Result<u32, D::Error> {
    match u32::deserialize(deserializer)? {
        VERSION => Ok(VERSION),
        other => {
            Err(D::Error::custom(format!("this is version {other} of polyq's IR; upgrade polyq to read it")))
        }
    }
}

impl Serialize for Program {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut nodes = Vec::new();
        let mut store = |tree: &Expr| {
            tree.fold(|expr, places: Vec<usize>| {
                let mut places = places.into_iter();
                nodes.push(expr.kind().map_operands(|_| places.next().unwrap_or_default()));
                nodes.len() - 1
            })
        };
        let formulas = self.formulas().iter().map(|(name, body)| (name.clone(), store(body))).collect();
        let root = store(self.root());
        let (selection, truthiness) = (self.selection(), self.truthiness());
        Stored { version: VERSION, selection, truthiness, notation: self.notation(), nodes, root, formulas }
            .serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for Program {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        restore(Stored::deserialize(deserializer)?).map_err(D::Error::custom)
    }
}

fn restore(stored: Stored) -> Result<Program, String> {
    // Each node is taken once: sharing would let a short list stand for an exponential tree.
    fn take(nodes: &mut [Option<Expr>], place: usize) -> Result<Expr, String> {
        let node = nodes.get_mut(place).and_then(Option::take);
        node.ok_or_else(|| format!("node {place} must stand before its one use"))
    }
    let mut nodes = Vec::with_capacity(stored.nodes.len());
    for kind in &stored.nodes {
        let mut fault = None;
        let kind = kind.map_operands(|&place| {
            take(&mut nodes, place).unwrap_or_else(|message| {
                fault = Some(message);
                Expr::current(Span::default())
            })
        });
        let expr = fault.map_or_else(|| Ok(Expr::new(kind, Span::default())), Err)?;
        if expr.depth() > MAX_DEPTH || expr.as_literal().is_some_and(|data| data.depth() > literal::MAX_DEPTH)
        {
            return Err("the program nests too deeply".to_owned());
        }
        nodes.push(Some(expr));
    }
    let formulas = stored.formulas.into_iter().map(|(name, place)| Ok((name, take(&mut nodes, place)?)));
    let formulas = formulas.collect::<Result<_, String>>()?;
    let program = Program::new(take(&mut nodes, stored.root)?, stored.selection, stored.truthiness);
    program.with_notation(stored.notation).with_formulas(formulas).map_err(|error| error.to_string())
}

/// A constant as a list of pieces, each list or object after its contents.
pub(crate) mod literal {
    use super::{Deserialize, Deserializer, Serialize, Serializer};
    use crate::{Data, Number};

    pub(super) const MAX_DEPTH: usize = 512;

    #[derive(Serialize, Deserialize)]
    #[serde(rename_all = "kebab-case")]
    enum Piece {
        Null,
        Boolean(bool),
        /// As text, which no serializer rounds.
        Number(String),
        String(String),
        /// Of this many values.
        List(usize),
        /// With these keys.
        Object(Vec<String>),
    }

    pub(crate) fn serialize<S: Serializer>(data: &Data, serializer: S) -> Result<S::Ok, S::Error> {
        write(std::slice::from_ref(data), serializer)
    }

    pub(crate) fn deserialize<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Data, D::Error> {
        let [data] =
            read(deserializer)?.try_into().map_err(|_| serde::de::Error::custom("a literal is one value"))?;
        Ok(data)
    }

    pub(crate) fn write<S: Serializer>(values: &[Data], serializer: S) -> Result<S::Ok, S::Error> {
        let (mut pieces, mut pending) = (Vec::new(), Vec::from_iter(values));
        while let Some(data) = pending.pop() {
            pieces.push(match data {
                Data::Null => Piece::Null,
                Data::Bool(value) => Piece::Boolean(*value),
                Data::Number(number) => Piece::Number(number.get().to_string()),
                Data::String(text) => Piece::String(text.to_string()),
                Data::List(items) => {
                    pending.extend(items.iter());
                    Piece::List(items.len())
                }
                Data::Object(map) => {
                    pending.extend(map.members().iter().map(|(_, value)| value));
                    Piece::Object(map.members().iter().map(|(key, _)| key.to_string()).collect())
                }
            });
        }
        serializer.collect_seq(pieces.iter().rev())
    }

    pub(crate) fn read<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Vec<Data>, D::Error> {
        assemble(Vec::deserialize(deserializer)?).map_err(serde::de::Error::custom)
    }

    fn assemble(pieces: Vec<Piece>) -> Result<Vec<Data>, &'static str> {
        let mut values: Vec<(Data, usize)> = Vec::new();
        for piece in pieces {
            let count = match &piece {
                Piece::List(count) => *count,
                Piece::Object(keys) => keys.len(),
                _ => 0,
            };
            let first = values.len().checked_sub(count).ok_or("a list or object lacks its contents")?;
            let depth = values[first..].iter().map(|(_, depth)| depth + 1).max().unwrap_or(0);
            if depth > MAX_DEPTH {
                return Err("a literal nests too deeply");
            }
            let contents = values.split_off(first).into_iter().map(|(data, _)| data);
            let data = match piece {
                Piece::Null => Data::Null,
                Piece::Boolean(value) => value.into(),
                Piece::Number(text) => match Number::parse(&text) {
                    Some(number) => number.into(),
                    None => text.parse::<f64>().map_err(|_| "a number is malformed")?.into(),
                },
                Piece::String(text) => text.into(),
                Piece::List(_) => Data::list(contents),
                Piece::Object(keys) => Data::object(keys.into_iter().zip(contents)),
            };
            values.push((data, depth));
        }
        Ok(values.into_iter().map(|(data, _)| data).collect())
    }
}

/// Several constants, one after another.
pub(crate) mod literals {
    pub(crate) use super::literal::{read as deserialize, write as serialize};
}
