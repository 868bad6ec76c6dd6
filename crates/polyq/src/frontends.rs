//! The one place that knows which crate speaks which dialect.

use polyq_ir::Fields;

use crate::{Code, Dialect, Error, Options, Program, Result};

/// The program for `text` alone, without its formulas or advice on other dialects.
pub(crate) fn lower(dialect: Dialect, text: &str, options: &Options) -> Result<Program> {
    let limit = options.settings.limits.query_bytes;
    if text.len() > limit {
        return Err(Error::new(Code::LimitExceeded, format!("the query is longer than {limit} bytes"))
            .with_help("shorten it, or raise the query size limit"));
    }
    (dialect.frontend()?.parse)(text, options).map_err(|error| error.with_source(text))
}

/// What a dialect's crate provides.
pub(crate) struct Frontend {
    pub(crate) parse: fn(&str, &Options) -> Result<Program>,
    pub(crate) hints: fn(&str, &Program) -> Vec<Error>,
    pub(crate) print: fn(&Program, &Options) -> Result<String>,
    pub(crate) translate: fn(&Program, Fields, &Options) -> Result<String>,
}

/// A macro, since a function pointer cannot capture the variant.
#[cfg(feature = "jmespath")]
macro_rules! jmespath {
    ($variant:ident) => {{
        const VARIANT: polyq_jmespath::Variant = polyq_jmespath::Variant::$variant;
        Frontend {
            parse: |text, options| {
                let own = polyq_jmespath::Options::default().order_strings(options.order_strings);
                VARIANT.parse(text, &options.settings.limits, &own, &options.bindings)
            },
            hints: |text, program| VARIANT.hints(text, program),
            print: |program, _| VARIANT.print(program),
            translate: |program, fields, _| VARIANT.translate(program, fields),
        }
    }};
}

#[cfg(feature = "expr")]
macro_rules! expr {
    ($variant:ident) => {{
        const VARIANT: polyq_expr::Variant = polyq_expr::Variant::$variant;
        Frontend {
            parse: |text, options| VARIANT.parse(text, &options.settings.limits, &options.bindings),
            hints: |text, program| VARIANT.hints(text, program),
            print: |program, _| VARIANT.print(program),
            translate: |program, fields, _| VARIANT.translate(program, fields),
        }
    }};
}

impl Dialect {
    pub(crate) fn frontend(self) -> Result<Frontend> {
        match self {
            #[cfg(feature = "tokens")]
            Self::Tokens => Ok(Frontend {
                parse: |text, options| {
                    polyq_tokens::parse_with(
                        text,
                        &options.settings.limits,
                        &tokens(options),
                        &options.bindings,
                    )
                },
                hints: polyq_tokens::hints,
                print: |program, options| polyq_tokens::print(program, &tokens(options)),
                translate: |program, fields, options| {
                    polyq_tokens::translate(program, fields, &tokens(options))
                },
            }),
            #[cfg(feature = "kql")]
            Self::Kql => Ok(Frontend {
                parse: |text, options| {
                    polyq_kql::parse_with(text, &options.settings.limits, &options.bindings)
                },
                hints: polyq_kql::hints,
                print: |program, _| polyq_kql::print(program),
                translate: |program, fields, _| polyq_kql::translate(program, fields),
            }),
            #[cfg(feature = "jmespath")]
            Self::JmesPath => Ok(jmespath!(Standard)),
            #[cfg(feature = "jmespath")]
            Self::JmesPathPy => Ok(jmespath!(Py)),
            #[cfg(feature = "jmespath")]
            Self::JmesPathCommunity => Ok(jmespath!(Community)),
            #[cfg(feature = "json-filter")]
            Self::JsonFilter => Ok(Frontend {
                parse: |text, options| {
                    polyq_json_filter::parse_with(text, &options.settings.limits, &options.bindings)
                },
                hints: polyq_json_filter::hints,
                print: |program, _| polyq_json_filter::print(program),
                translate: |program, fields, _| polyq_json_filter::translate(program, fields),
            }),
            #[cfg(feature = "expr")]
            Self::Expr => Ok(expr!(Mdbase)),
            #[cfg(feature = "expr")]
            Self::Bases => Ok(expr!(Bases)),
            #[allow(unreachable_patterns, reason = "which dialects are left depends on the features")]
            _ => Err(Error::new(Code::InvalidValue, format!("polyq was built without the `{self}` dialect"))
                .with_help(format!("turn on its cargo feature `{}`", self.language()))),
        }
    }
}

#[cfg(feature = "tokens")]
fn tokens(options: &Options) -> polyq_tokens::Options<'_> {
    polyq_tokens::Options::default().keys(&options.keys)
}
