//! Queries on text: streamed or whole, in any format, the answer is the same.

#![cfg(all(
    feature = "formats",
    feature = "tokens",
    feature = "kql",
    feature = "jmespath",
    feature = "json-filter",
    feature = "expr"
))]

mod agreement;
mod arranging;
mod documents;
mod empty;
mod faults;
mod law;
mod support;
