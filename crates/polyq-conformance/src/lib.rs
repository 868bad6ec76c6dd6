//! Runs query conformance suites, and checks the examples in Markdown specifications.
//!
//! A [`Runner`] runs case files, on polyq or on another implementation. A [`SpecChecker`] runs the
//! marked code blocks of Markdown files.
//!
//! ```
//! let suite = tempfile::tempdir()?;
//! let cases = r#"[{"given": {"a": 7}, "cases": [{"expression": "a", "result": 7.0}]}]"#;
//! std::fs::write(suite.path().join("basic.json"), cases)?;
//!
//! let report = polyq_conformance::Runner::default().run(&[suite.path()])?;
//! assert_eq!((report.passed(), report.failed()), (1, 0));
//! # Ok::<(), polyq::Error>(())
//! ```

mod backends;
mod case;
mod case_file;
mod exec;
mod files;
mod input;
mod json;
mod judge;
#[cfg(doctest)]
mod pages;
mod protocol;
mod report;
mod runner;
mod spec;

pub use report::{Outcome, Report};
pub use runner::Runner;
pub use spec::{SpecChecker, SpecReport};
