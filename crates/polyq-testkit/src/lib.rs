//! What the tests of polyq's frontends share. It is never published, and is no part of the
//! interface. Its checks panic, as assertions do.

mod frontend;
mod generate;

pub use frontend::{Frontend, on_small_stack, report};
pub use generate::{damaged, matching, seeded};
