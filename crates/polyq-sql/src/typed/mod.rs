//! Tests of a value whose type the schema states. They are plain comparisons, which indexes serve.

mod bounds;
mod column;
mod extraction;
mod lists;
mod pairs;
mod timestamps;

pub(crate) use bounds::in_utc;
pub(crate) use column::Column;
pub(crate) use extraction::extracted;
pub(crate) use lists::List;
