//! The names that the application gives a meaning to: parameters and functions.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::RangeInclusive;

use polyq_ir::text::{nearest, shortened};
use polyq_ir::{Code, Data, Error, Expr, Kind, Result, Span};

/// The parameters and the functions of the host, as a frontend sees them while it parses.
///
/// A frontend lowers a parameter to a literal. So its value is never read as query text, and it
/// prints and translates as a literal does.
///
/// ```
/// use polyq_ir::{Code, Span};
/// use polyq_syntax::Bindings;
///
/// let mut bindings = Bindings::default();
/// bindings.bind("me", "al".into());
/// assert_eq!(bindings.require("me", Span::default())?.as_str(), Some("al"));
/// assert_eq!(bindings.require("you", Span::default()).unwrap_err().code(), Code::Syntax);
/// # Ok::<(), polyq_ir::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Bindings {
    parameters: BTreeMap<String, Data>,
    deferred: BTreeSet<String>,
    functions: BTreeMap<String, RangeInclusive<usize>>,
}

impl Bindings {
    /// No parameters and no functions.
    pub const NONE: &Self =
        &Self { parameters: BTreeMap::new(), deferred: BTreeSet::new(), functions: BTreeMap::new() };

    /// Binds the parameter `name`, given without its `$`, in place of any earlier value.
    pub fn bind(&mut self, name: impl Into<String>, value: Data) {
        self.parameters.insert(name.into(), value);
    }

    /// Declares a parameter whose value is not known until the query runs. See [`Self::lower`].
    pub fn defer(&mut self, name: impl Into<String>) {
        self.deferred.insert(name.into());
    }

    /// Says that the host has a function `name`. An `arity` that ends at `usize::MAX` has no
    /// upper bound.
    pub fn declare(&mut self, name: impl Into<String>, arity: RangeInclusive<usize>) {
        self.functions.insert(name.into(), arity);
    }

    /// The value of a parameter, if it is bound.
    pub fn parameter(&self, name: &str) -> Option<&Data> {
        self.parameters.get(name)
    }

    /// The value of the parameter that the query names at `span`.
    ///
    /// # Errors
    ///
    /// `syntax` if it is not bound, with help that says how to bind it.
    pub fn require(&self, name: &str, span: Span) -> Result<&Data> {
        self.parameter(name).ok_or_else(|| self.unbound(Code::Syntax, name, span))
    }

    /// The node for the parameter at `span`: a literal if it is bound, or the formula `$name` if it
    /// is deferred. Whoever deferred it replaces that formula.
    ///
    /// # Errors
    ///
    /// As [`Self::require`], if it is neither.
    pub fn lower(&self, name: &str, span: Span) -> Result<Expr> {
        if self.parameter(name).is_none() && self.deferred.contains(name) {
            return Ok(Expr::new(Kind::Formula(format!("${name}")), span));
        }
        self.require(name, span).map(|value| Expr::literal(value.clone(), span))
    }

    /// The error of [`Self::require`], for a language that has its own `code` for it.
    pub fn unbound(&self, code: Code, name: &str, span: Span) -> Error {
        let shown = shortened(name);
        let error = Error::new(code, format!("the parameter `{shown}` is not bound"))
            .with_label(span, "this has no value")
            .with_help(format!(
                "bind it with `--arg {shown}=TEXT` or `--argjson {shown}=JSON`, or in Rust with `Options::parameter`"
            ));
        match nearest(name, self.parameter_names()) {
            Some(near) => error.with_help(format!("did you mean `{near}`, which is bound?")),
            None => error,
        }
    }

    /// The names of the bound parameters, in order.
    pub fn parameter_names(&self) -> impl Iterator<Item = &str> {
        self.parameters.keys().map(String::as_str)
    }

    /// How many arguments the host's function `name` takes, if it has one.
    pub fn arity(&self, name: &str) -> Option<&RangeInclusive<usize>> {
        self.functions.get(name)
    }

    /// The names of the host's functions, in order.
    pub fn function_names(&self) -> impl Iterator<Item = &str> {
        self.functions.keys().map(String::as_str)
    }
}
