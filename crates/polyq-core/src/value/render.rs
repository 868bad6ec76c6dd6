//! A value as text, as owned data, and through serde.

use std::fmt::{self, Write};
use std::ops::ControlFlow;
use std::sync::Arc;

use polyq_ir::text::JsonString;
use polyq_ir::{Data, Map};
use serde::ser::{Error as _, SerializeMap, SerializeSeq};
use serde::{Serialize, Serializer};

use super::{Key, Value};
use crate::{Node, View};

/// Serde recurses, so it needs a bound. This is more than the default limits let through.
const SERDE_NESTING: usize = 512;

/// What a walk over a value meets.
pub(crate) enum Event<'v, 'a, N> {
    /// A value, with its key if it is a member. A list's or object's contents follow.
    Enter(Option<Key<'a>>, &'v Value<'a, N>),
    /// The end of a list or object.
    Leave(View<'static>),
}

impl<'a, N: Node<'a>> Value<'a, N> {
    /// Visits all of it in order, without recursion: a caller's own document can be of any depth.
    pub(crate) fn walk<B>(
        &self,
        mut visit: impl FnMut(Event<'_, 'a, N>) -> ControlFlow<B>,
    ) -> ControlFlow<B> {
        let mut open = Vec::new();
        let mut next = Some((None, self.clone()));
        loop {
            if let Some((key, value)) = next {
                visit(Event::Enter(key, &value))?;
                match value.view() {
                    View::List => open.push((View::List, value.children())),
                    View::Object => open.push((View::Object, value.children())),
                    _ => {}
                }
            } else if let Some((view, _)) = open.pop() {
                visit(Event::Leave(view))?;
            }
            let Some((_, children)) = open.last_mut() else { return ControlFlow::Continue(()) };
            next = children.next();
        }
    }

    fn children(&self) -> impl Iterator<Item = (Option<Key<'a>>, Self)> + use<'a, N> {
        self.items().map(|item| (None, item)).chain(self.members().map(|(key, value)| (Some(key), value)))
    }

    /// A copy that borrows nothing.
    pub fn to_data(&self) -> Data {
        if let Some(data) = self.data() {
            return data.clone();
        }
        // Finished values wait here until the list or object that they are in ends.
        let mut done: Vec<(Option<Arc<str>>, Data)> = Vec::new();
        let mut starts = Vec::new();
        let _ = self.walk::<()>(|event| {
            match event {
                Event::Enter(key, value) => {
                    let data = match value.view() {
                        View::Bool(value) => value.into(),
                        View::Number(number) => number.into(),
                        View::String(text) => text.into(),
                        View::Null => Data::Null,
                        View::List | View::Object => {
                            starts.push(done.len() + 1);
                            Data::Null
                        }
                    };
                    done.push((key.map(Key::into_shared), data));
                }
                Event::Leave(view) => {
                    let start = starts.pop().unwrap_or(1);
                    let contents = done.drain(start..);
                    done[start - 1].1 = match view {
                        View::List => Data::List(contents.map(|(_, item)| item).collect()),
                        _ => Data::Object(Arc::new(Map::from_iter(
                            contents.map(|(key, value)| (key.unwrap_or_default(), value)),
                        ))),
                    };
                }
            }
            ControlFlow::Continue(())
        });
        done.pop().map_or(Data::Null, |(_, data)| data)
    }
}

fn write_event<'a, N: Node<'a>>(
    f: &mut fmt::Formatter<'_>,
    event: Event<'_, 'a, N>,
    first: &mut bool,
) -> fmt::Result {
    let (key, view) = match event {
        Event::Enter(key, value) => (key, value.view()),
        Event::Leave(view) => {
            *first = false;
            return f.write_char(if view == View::List { ']' } else { '}' });
        }
    };
    if !std::mem::replace(first, !view.is_scalar()) {
        f.write_char(',')?;
    }
    if let Some(key) = key {
        fmt::Display::fmt(&JsonString(&key), f)?;
        f.write_char(':')?;
    }
    match view {
        View::Bool(value) => write!(f, "{value}"),
        View::Number(number) if number.is_json() => fmt::Display::fmt(&number, f),
        View::Null | View::Number(_) => f.write_str("null"),
        View::String(text) => fmt::Display::fmt(&JsonString(text), f),
        View::List => f.write_char('['),
        View::Object => f.write_char('{'),
    }
}

impl<'a, N: Node<'a>> fmt::Display for Value<'a, N> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut first = true;
        let walked = self.walk(|event| {
            write_event(f, event, &mut first).map_or_else(ControlFlow::Break, ControlFlow::Continue)
        });
        walked.break_value().map_or(Ok(()), Err)
    }
}

impl<'a, N: Node<'a>> fmt::Debug for Value<'a, N> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl<'a, N: Node<'a>> Serialize for Value<'a, N> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        Nested(self, 0).serialize(serializer)
    }
}

/// A value, and how many lists and objects it lies within.
struct Nested<'v, 'a, N>(&'v Value<'a, N>, usize);

impl<'a, N: Node<'a>> Serialize for Nested<'_, 'a, N> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let &Self(value, depth) = self;
        match value.view() {
            View::Null => serializer.serialize_unit(),
            View::Bool(value) => serializer.serialize_bool(value),
            View::Number(number) => number.serialize(serializer),
            View::String(text) => serializer.serialize_str(text),
            _ if depth == SERDE_NESTING => Err(S::Error::custom("the value nests too deeply to serialize")),
            View::List => {
                let mut list = serializer.serialize_seq(Some(value.size()))?;
                for item in value.items() {
                    list.serialize_element(&Nested(&item, depth + 1))?;
                }
                list.end()
            }
            View::Object => {
                let mut object = serializer.serialize_map(Some(value.size()))?;
                for (key, member) in value.members() {
                    object.serialize_entry(&*key, &Nested(&member, depth + 1))?;
                }
                object.end()
            }
        }
    }
}
