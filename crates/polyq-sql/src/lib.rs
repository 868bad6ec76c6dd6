//! Turns a polyq filter into a SQL `WHERE` clause, over typed columns or a JSON column. The
//! clause selects exactly the filter's records, or the filter is refused.
//! Applications use it through the `sql` feature of the `polyq` crate.
//!
//! ```
//! use polyq_ir::{Equality, Expr, Fields, Program, Span, Step};
//! use polyq_sql::{Engine, Target};
//!
//! let at = Span::default();
//! let test = Expr::equal(Expr::path(vec![Step::key("id")], at), Expr::literal(7, at), Equality::Plain, at);
//! let clause = Target::new(Engine::Postgres, "doc", Fields::Any)?.clause(&Program::filter(test))?;
//! assert_eq!(clause.sql(), r#"("doc" @> $1::text::jsonb AND "doc" IS NOT NULL)"#);
//! assert_eq!(clause.params(), [r#"{"id":7}"#.into()]);
//! # Ok::<(), polyq_ir::Error>(())
//! ```

mod clause;
mod dates;
mod engine;
mod json;
mod layout;
mod limits;
mod logic;
mod merge;
mod numbers;
mod params;
mod refusals;
mod target;
mod text;
mod typed;

pub use clause::Clause;
pub use engine::Engine;
pub use target::Target;
