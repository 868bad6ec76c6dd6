//! The Rust examples of the README, the manual and the specification run as this crate's doctests,
//! since it depends on every crate that they use.

#![allow(rustdoc::invalid_codeblock_attributes, reason = "the other blocks carry the marks of `polyq spec`")]

macro_rules! pages {
    ($($name:ident: $path:literal,)*) => {$(
        #[doc = include_str!(concat!("../../../", $path))]
        mod $name {}
    )*};
}

pages! {
    readme: "README.md",
    architecture: "docs/architecture.md",
    formats: "docs/formats.md",
    library: "docs/library.md",
    notes: "docs/notes.md",
    own_types: "docs/own-types.md",
    questions: "docs/questions.md",
    schemas: "docs/schemas.md",
    service: "docs/service.md",
    sql: "docs/sql.md",
    translation: "docs/translation.md",
    untrusted_queries: "docs/untrusted-queries.md",
    ir: "spec/ir.md",
}
