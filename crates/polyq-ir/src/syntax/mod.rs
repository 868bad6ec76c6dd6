//! What several crates need to read text and to report on it.
//!
//! Shared between polyq's crates, which pin each other's exact version. It is no part of the
//! interface.

mod arity;
mod escape;
mod habits;
mod mistake;
mod nesting;
mod parser;
mod shape;
mod stop;
mod suggest;
mod tokens;

pub use self::arity::check_arity;
pub use self::escape::{JsonString, is_unprintable, printable, shortened, unquote_json};
pub use self::mistake::{Mistake, with_correction};
pub use self::nesting::{Nesting, brackets, check_brackets, document_too_deep, too_deep};
pub use self::parser::{full_span, parse_pairs, span_of, text_of};
pub use self::shape::{is_identifier, link_target};
pub use self::stop::Stop;
pub use self::suggest::{nearest, one_of};
pub use self::tokens::Tokens;
