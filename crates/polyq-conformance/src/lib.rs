//! Runs query conformance suites, and checks the examples in specifications.
//!
//! A [`Runner`] runs case files, and a [`SpecChecker`] runs the examples in Markdown and other text.
//! Both test polyq, or the implementations in a [`Harness`], and give a [`Report`].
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
mod check;
mod exec;
mod files;
mod flags;
mod harness;
mod input;
mod json;
mod judge;
mod known;
mod malformed;
#[cfg(doctest)]
mod pages;
mod report;
mod runner;
mod spec;

pub use harness::{Harness, Implementation};
pub use report::{Outcome, Report};
pub use runner::Runner;
pub use spec::{SpecChecker, SpecReport};
