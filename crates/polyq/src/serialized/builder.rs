//! A serializer that builds the wanted parts of a value as [`Data`], and skips the rest.
//!
//! It follows `serde_json`, so that a query gives the same answer on a value and on its JSON.

use std::fmt;
use std::sync::Arc;

use polyq_core::Reads;
use polyq_ir::text::document_too_deep;
use serde::ser::{self, Serialize};

use crate::{Code, Data, Error, Map, Number};

/// `serde_json` serializes raw JSON, and numbers of arbitrary precision, as structs with these
/// names and one field, which holds the text.
const JSON_NUMBER: &str = "$serde_json::private::Number";
const RAW_JSON: &str = "$serde_json::private::RawValue";

/// [`Reads`], with keys that the built objects can share.
pub(crate) enum Wanted {
    All,
    Members(Vec<(Arc<str>, Wanted)>),
}

impl From<&Reads> for Wanted {
    fn from(reads: &Reads) -> Self {
        reads.members().map_or(Self::All, |members| {
            Self::Members(members.iter().map(|(key, reads)| (key.as_str().into(), reads.into())).collect())
        })
    }
}

impl Wanted {
    /// The key to store and what is wanted of its value, or `None` to skip the member.
    #[inline]
    fn member(&self, key: &str) -> Option<(Arc<str>, &Self)> {
        let Self::Members(members) = self else { return Some((key.into(), self)) };
        members.iter().find(|(name, _)| **name == *key).map(|(name, wanted)| (name.clone(), wanted))
    }
}

pub(super) fn build(
    value: &(impl Serialize + ?Sized),
    wanted: &Wanted,
    nesting: usize,
) -> crate::Result<Data> {
    value.serialize(Builder { wanted, depth: 0, nesting }).map_err(|Failure(error)| error)
}

type Result<T = Data> = std::result::Result<T, Failure>;

#[derive(Debug)]
struct Failure(Error);

impl fmt::Display for Failure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

impl std::error::Error for Failure {}

impl ser::Error for Failure {
    fn custom<T: fmt::Display>(message: T) -> Self {
        Self(Error::new(Code::InvalidDocument, format!("the value cannot be serialized: {message}")))
    }
}

#[derive(Clone, Copy)]
struct Builder<'w> {
    wanted: &'w Wanted,
    depth: usize,
    /// The limit on `depth`.
    nesting: usize,
}

impl<'w> Builder<'w> {
    #[inline]
    fn deeper(self) -> Result<Self> {
        if self.depth >= self.nesting {
            return Err(Failure(document_too_deep(self.nesting)));
        }
        Ok(Self { depth: self.depth + 1, ..self })
    }

    /// A variant is an object with one member. Its content is built whole.
    fn within(self, variant: Option<&str>) -> Result<Self> {
        if variant.is_some() { Self { wanted: &Wanted::All, ..self }.deeper() } else { Ok(self) }
    }

    fn list(self, variant: Option<&'static str>) -> Result<List<'w>> {
        let builder = self.within(variant)?.deeper()?;
        Ok(List { builder, items: Vec::new(), variant })
    }

    #[inline]
    fn object(self, variant: Option<&'static str>) -> Result<Object<'w>> {
        let builder = self.within(variant)?.deeper()?;
        Ok(Object { builder, members: Map::default(), key: Data::Null, json: None, variant })
    }
}

fn tagged(variant: Option<&str>, content: Data) -> Data {
    match variant {
        Some(name) => Data::object([(name, content)]),
        None => content,
    }
}

macro_rules! integers {
    ($($method:ident: $integer:ty,)*) => {$(
        #[inline]
        fn $method(self, value: $integer) -> Result {
            Ok(Number::from(value).into())
        }
    )*};
}

impl<'w> ser::Serializer for Builder<'w> {
    type Ok = Data;
    type Error = Failure;
    type SerializeSeq = List<'w>;
    type SerializeTuple = List<'w>;
    type SerializeTupleStruct = List<'w>;
    type SerializeTupleVariant = List<'w>;
    type SerializeMap = Object<'w>;
    type SerializeStruct = Object<'w>;
    type SerializeStructVariant = Object<'w>;

    integers! {
        serialize_i8: i8, serialize_i16: i16, serialize_i32: i32, serialize_i64: i64, serialize_i128: i128,
        serialize_u8: u8, serialize_u16: u16, serialize_u32: u32, serialize_u64: u64,
    }

    fn serialize_u128(self, value: u128) -> Result {
        Ok(Number::parse(&value.to_string()).map_or(Data::Null, Data::from))
    }

    /// Through its shortest text, so that `0.1_f32` equals the `0.1` of a query.
    fn serialize_f32(self, value: f32) -> Result {
        self.serialize_f64(value.to_string().parse().unwrap_or(value.into()))
    }

    #[inline]
    fn serialize_f64(self, value: f64) -> Result {
        Ok(if value.is_finite() { value.into() } else { Data::Null })
    }

    #[inline]
    fn serialize_bool(self, value: bool) -> Result {
        Ok(value.into())
    }

    fn serialize_char(self, value: char) -> Result {
        self.serialize_str(value.encode_utf8(&mut [0; 4]))
    }

    #[inline]
    fn serialize_str(self, value: &str) -> Result {
        Ok(value.into())
    }

    fn serialize_bytes(self, bytes: &[u8]) -> Result {
        bytes.serialize(self)
    }

    fn serialize_none(self) -> Result {
        Ok(Data::Null)
    }

    fn serialize_some<T: Serialize + ?Sized>(self, value: &T) -> Result {
        value.serialize(self)
    }

    fn serialize_unit(self) -> Result {
        Ok(Data::Null)
    }

    fn serialize_unit_struct(self, _: &str) -> Result {
        Ok(Data::Null)
    }

    fn serialize_unit_variant(self, _: &str, _: u32, variant: &str) -> Result {
        Ok(variant.into())
    }

    fn serialize_newtype_struct<T: Serialize + ?Sized>(self, _: &str, value: &T) -> Result {
        value.serialize(self)
    }

    fn serialize_newtype_variant<T: Serialize + ?Sized>(
        self,
        _: &str,
        _: u32,
        variant: &str,
        value: &T,
    ) -> Result {
        let mut object = self.object(None)?;
        object.add(variant, value)?;
        Ok(object.finish())
    }

    fn serialize_seq(self, _: Option<usize>) -> Result<List<'w>> {
        self.list(None)
    }

    fn serialize_tuple(self, _: usize) -> Result<List<'w>> {
        self.list(None)
    }

    fn serialize_tuple_struct(self, _: &str, _: usize) -> Result<List<'w>> {
        self.list(None)
    }

    fn serialize_tuple_variant(self, _: &str, _: u32, variant: &'static str, _: usize) -> Result<List<'w>> {
        self.list(Some(variant))
    }

    fn serialize_map(self, _: Option<usize>) -> Result<Object<'w>> {
        self.object(None)
    }

    #[inline]
    fn serialize_struct(self, _: &str, _: usize) -> Result<Object<'w>> {
        self.object(None)
    }

    fn serialize_struct_variant(
        self,
        _: &str,
        _: u32,
        variant: &'static str,
        _: usize,
    ) -> Result<Object<'w>> {
        self.object(Some(variant))
    }
}

struct List<'w> {
    builder: Builder<'w>,
    items: Vec<Data>,
    variant: Option<&'static str>,
}

macro_rules! lists {
    ($($compound:ident: $method:ident,)*) => {$(
        impl ser::$compound for List<'_> {
            type Ok = Data;
            type Error = Failure;

            fn $method<T: Serialize + ?Sized>(&mut self, item: &T) -> Result<()> {
                item.serialize(self.builder).map(|item| self.items.push(item))
            }

            fn end(self) -> Result {
                Ok(tagged(self.variant, Data::List(self.items.into())))
            }
        }
    )*};
}
lists! {
    SerializeSeq: serialize_element, SerializeTuple: serialize_element,
    SerializeTupleStruct: serialize_field, SerializeTupleVariant: serialize_field,
}

struct Object<'w> {
    builder: Builder<'w>,
    members: Map<Data>,
    /// The key of a map's entry, until its value comes.
    key: Data,
    /// The value, if this turned out to be one of `serde_json`'s own structs.
    json: Option<Data>,
    variant: Option<&'static str>,
}

impl Object<'_> {
    #[inline]
    fn add(&mut self, key: &str, value: &(impl Serialize + ?Sized)) -> Result<()> {
        if let Some((key, wanted)) = self.builder.wanted.member(key) {
            self.members.insert(key, value.serialize(Builder { wanted, ..self.builder })?);
        }
        Ok(())
    }

    #[cold]
    fn set_json(&mut self, text: &Data) -> Result<()> {
        let text = text.as_str().unwrap_or_default();
        self.json = Some(match Number::parse(text) {
            Some(number) => number.into(),
            None => text.parse::<serde_json::Value>().map_err(<Failure as ser::Error>::custom)?.into(),
        });
        Ok(())
    }

    #[inline]
    fn finish(self) -> Data {
        self.json.unwrap_or_else(|| tagged(self.variant, Data::Object(Arc::new(self.members))))
    }
}

impl ser::SerializeMap for Object<'_> {
    type Ok = Data;
    type Error = Failure;

    fn serialize_key<T: Serialize + ?Sized>(&mut self, key: &T) -> Result<()> {
        key.serialize(self.builder).map(|key| self.key = key)
    }

    fn serialize_value<T: Serialize + ?Sized>(&mut self, value: &T) -> Result<()> {
        match std::mem::take(&mut self.key) {
            Data::String(key) => self.add(&key, value),
            key @ (Data::Number(_) | Data::Bool(_)) => self.add(&key.to_string(), value),
            _ => Err(ser::Error::custom("the key of a map must be a string, a number or a boolean")),
        }
    }

    fn end(self) -> Result {
        Ok(self.finish())
    }
}

macro_rules! structs {
    ($($compound:ident),*) => {$(
        impl ser::$compound for Object<'_> {
            type Ok = Data;
            type Error = Failure;

            #[inline]
            fn serialize_field<T: Serialize + ?Sized>(&mut self, key: &'static str, value: &T) -> Result<()> {
                match key {
                    JSON_NUMBER | RAW_JSON => self.set_json(&value.serialize(self.builder)?),
                    _ => self.add(key, value),
                }
            }

            #[inline]
            fn end(self) -> Result {
                Ok(self.finish())
            }
        }
    )*};
}
structs!(SerializeStruct, SerializeStructVariant);
