//! The one place that knows which crate speaks which dialect.

use polyq_ir::Fields;

use crate::{Code, Dialect, Error, Options, Program, Result};

/// What a dialect's crate provides.
pub(crate) struct Frontend {
    pub(crate) parse: fn(&str, &Options) -> Result<Program>,
    pub(crate) hints: fn(&str, &Program) -> Vec<Error>,
    pub(crate) print: fn(&Program, &Options) -> Result<String>,
    pub(crate) translate: fn(&Program, Fields, &Options) -> Result<String>,
}

impl Dialect {
    pub(crate) fn frontend(self) -> Result<Frontend> {
        match self {
            #[cfg(feature = "tokens")]
            Self::Tokens => Ok(Frontend {
                parse: |text, options| polyq_tokens::parse(text, &options.settings.limits, &tokens(options)),
                hints: polyq_tokens::hints,
                print: |program, options| polyq_tokens::print(program, &tokens(options)),
                translate: |program, fields, options| {
                    polyq_tokens::translate(program, fields, &tokens(options))
                },
            }),
            #[cfg(feature = "kql")]
            Self::Kql => Ok(Frontend {
                parse: |text, options| polyq_kql::parse(text, &options.settings.limits),
                hints: polyq_kql::hints,
                print: |program, _| polyq_kql::print(program),
                translate: |program, fields, _| polyq_kql::translate(program, fields),
            }),
            #[cfg(feature = "jmespath")]
            Self::JmesPath => Ok(Frontend {
                parse: |text, options| {
                    let own = polyq_jmespath::Options::default().order_strings(options.order_strings);
                    polyq_jmespath::parse(text, &options.settings.limits, &own)
                },
                hints: polyq_jmespath::hints,
                print: |program, _| polyq_jmespath::print(program),
                translate: |program, fields, _| polyq_jmespath::translate(program, fields),
            }),
            #[cfg(feature = "json-filter")]
            Self::JsonFilter => Ok(Frontend {
                parse: |text, options| polyq_json_filter::parse(text, &options.settings.limits),
                hints: polyq_json_filter::hints,
                print: |program, _| polyq_json_filter::print(program),
                translate: |program, fields, _| polyq_json_filter::translate(program, fields),
            }),
            #[cfg(feature = "expr")]
            Self::Expr => Ok(Frontend {
                parse: |text, options| polyq_expr::parse(text, &options.settings.limits),
                hints: polyq_expr::hints,
                print: |program, _| polyq_expr::print(program),
                translate: |program, fields, _| polyq_expr::translate(program, fields),
            }),
            #[allow(unreachable_patterns, reason = "which dialects are left depends on the features")]
            _ => Err(Error::new(Code::InvalidValue, format!("polyq was built without the `{self}` dialect"))
                .with_help(format!("turn on its cargo feature `{self}`"))),
        }
    }
}

#[cfg(feature = "tokens")]
fn tokens(options: &Options) -> polyq_tokens::Options<'_> {
    polyq_tokens::Options::default().keys(&options.keys)
}
