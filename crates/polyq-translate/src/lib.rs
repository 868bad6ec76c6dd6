//! The normal form of filters: which records a program selects, as every translation reads it.
//!
//! A [`Filter`] is a boolean [`Tree`] of [`Check`]s on field paths. It has two truth values and
//! never fails, so a target may reorder and negate it freely. A target says what it can express
//! by giving [`Filter::lower`] a function of one check.
//!
//! This crate is internal to polyq, and may change in any release. Applications depend on `polyq`.
//!
//! ```
//! use polyq_translate::{Filter, Reason, Predicate, Tree};
//! use polyq_ir::{Expr, Fields, Kind, Program, Span, Step};
//!
//! let program = Program::filter(Expr::new(Kind::Exists(vec![Step::key("due")]), Span::new(0, 11)));
//! let lowered = Filter::of(&program, Fields::Any).lower("a target", |check| match check.test {
//!     Predicate::Present => Ok(Tree::Leaf(check.path.len())),
//!     _ => Err(Reason::new("it only tests for presence")),
//! });
//! assert_eq!(lowered?, Tree::Leaf(1));
//! # Ok::<(), polyq_ir::Error>(())
//! ```

pub mod build;
mod calls;
mod check;
mod comparisons;
mod computed;
mod conjuncts;
mod context;
mod elements;
mod fold;
mod guards;
mod items;
mod lower;
mod moment;
mod operand;
mod read;
mod simpler;
mod tree;
mod types;

pub use check::{Check, Path, Predicate, Predicate as Test, Relation};
pub use conjuncts::Conjunct;
pub use context::Context;
pub use fold::{Constant, Constants, fold};
pub use lower::{Lowered, Reason};
pub use moment::Moment;
pub use simpler::past_prefix;
pub use tree::Tree;
pub use types::{Type, Types};

/// A condition on one record.
pub type Filter = Tree<Check>;
