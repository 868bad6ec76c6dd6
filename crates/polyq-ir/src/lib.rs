//! The intermediate representation that polyq's query languages share.
//!
//! A frontend lowers its language to a [`Program`]; the evaluator, the printers and the SQL
//! generator read it. Where languages differ, the difference is stated on the node, so no reader
//! asks where a query came from. Applications depend on the `polyq` crate, not on this one.
//!
//! What is hidden from this documentation is shared between polyq's crates, which pin each other's
//! exact version. It is no part of the interface.
//!
//! ```
//! use polyq_ir::{Equality, Expr, Program, Span, Step};
//!
//! let at = Span::default();
//! let state = Expr::path(vec![Step::key("state")], at);
//! let test = Expr::equal(state, Expr::literal("hover", at), Equality::Plain, at);
//! assert_eq!(Program::filter(test).root().depth(), 2);
//! ```

mod code;
mod data;
mod error;
mod excerpt;
mod expr;
mod fields;
mod function;
mod glob;
mod kind;
mod limits;
mod map;
mod number;
mod operands;
mod position;
mod program;
mod record_test;
mod rules;
mod schema;
mod span;
mod stored;
#[doc(hidden)]
pub mod text;

pub use code::Code;
pub use data::Data;
pub use error::{Error, Result};
pub use expr::Expr;
pub use fields::Fields;
pub use function::{Function, Property};
pub use glob::Glob;
pub use kind::{Axis, Context, Hop, Kind, Part, Slice, Step};
pub use limits::Limits;
pub use map::Map;
pub use number::{Number, NumberBuf};
pub use position::Position;
pub use program::{Program, Selection};
pub use rules::{Comparison, Equality, Mismatch, Notation, Operator, Ordered, Truthiness};
pub use schema::{Field, FieldType, Schema};
pub use span::Span;
