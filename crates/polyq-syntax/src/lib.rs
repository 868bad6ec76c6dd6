//! What polyq's query parsers share: running pest, checking nesting, and explaining syntax errors.
//!
//! This crate is internal to polyq, and may change in any release. Applications depend on `polyq`.

mod arity;
mod bindings;
mod habits;
mod mistake;
mod nesting;
mod parser;
mod spelling;
mod stop;
mod tokens;

pub use self::arity::check_arity;
pub use self::bindings::Bindings;
pub use self::mistake::{Mistake, with_correction, with_reviewed_correction};
pub use self::nesting::{Nesting, brackets, check_brackets};
pub use self::parser::{full_span, parse_pairs, span_of, text_of};
pub use self::spelling::misspelling;
pub use self::stop::Stop;
pub use self::tokens::Tokens;
