mod constants;

use polyq_ir::{Fields, Program};
use polyq_translate::{Reason, fold};

pub(crate) use self::constants::Evaluation;
use crate::{Dialect, Query, Result};

/// What a translation may assume, and where its SQL finds the records.
///
/// ```
/// use polyq::{Dialect, Query, TranslateOptions};
///
/// let query = Query::parse(Dialect::Tokens, "state=hover")?;
/// let options = TranslateOptions::default().scalar_fields(true);
/// assert_eq!(query.translate_with(Dialect::JsonFilter, &options)?, r#"{"name.state": "hover"}"#);
/// # Ok::<(), polyq::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct TranslateOptions {
    pub(crate) fields: Fields,
    #[cfg(feature = "sql")]
    pub(crate) sql: crate::sql::Table,
}

impl TranslateOptions {
    /// Declares that no field which the query tests holds a list. The translation is then exact
    /// for the records of which that is true.
    #[must_use]
    pub fn scalar_fields(mut self, scalar: bool) -> Self {
        self.fields = if scalar { Fields::Scalar } else { Fields::Any };
        self
    }
}

/// Translation into another dialect.
impl Query {
    /// A query in `dialect` that selects the same records from any list. To its own dialect every
    /// query translates, and comes out tidied.
    ///
    /// ```
    /// use polyq::{Code, Dialect, Query};
    ///
    /// let query = Query::parse(Dialect::JsonFilter, r#"{"age": {"$gt": 20}, "role": "pilot"}"#)?;
    /// assert_eq!(query.translate(Dialect::JmesPath)?, "[?age > `20` && role == 'pilot']");
    /// assert_eq!(query.translate(Dialect::Tokens).unwrap_err().code(), Code::Untranslatable);
    /// # Ok::<(), polyq::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// `untranslatable`, with a label on each construct that `dialect` cannot express exactly.
    pub fn translate(&self, dialect: Dialect) -> Result<String> {
        self.translate_with(dialect, &TranslateOptions::default())
    }

    /// As [`Self::translate`]. See [`TranslateOptions`] for an example.
    ///
    /// # Errors
    ///
    /// As [`Self::translate`].
    pub fn translate_with(&self, dialect: Dialect, options: &TranslateOptions) -> Result<String> {
        let (frontend, parts) = (dialect.frontend()?, &self.0);
        let text = if parts.dialect == Some(dialect) {
            (frontend.print)(parts.written(), &parts.options)
        } else {
            self.folded()
                .and_then(|program| (frontend.translate)(&program, options.fields, &parts.options))
                .and_then(|text| self.within_limits(dialect, text))
                .or_else(|refusal| self.spelled_in(dialect).ok_or(refusal))
        };
        text.map_err(|error| parts.sources.attach(error))
    }

    /// The program to translate, with its constants computed.
    fn folded(&self) -> Result<Program> {
        let program = self.0.translatable();
        let root = fold(program.root(), &Evaluation::new(&self.0.options.settings));
        let folded = Program::new(root, program.selection(), program.truthiness());
        folded.with_notation(program.notation()).with_formulas(program.formulas().clone())
    }

    /// A stored or combined query has no dialect of its own. This prints it in `dialect`, if the text
    /// parses to the same program again.
    fn spelled_in(&self, dialect: Dialect) -> Option<String> {
        let frontend = dialect.frontend().ok().filter(|_| self.0.dialect.is_none())?;
        let text = (frontend.print)(self.0.written(), &self.0.options).ok()?;
        (crate::frontends::lower(dialect, &text, &self.0.options).ok()? == *self.0.written()).then_some(text)
    }

    /// Dialects count length and nesting differently, so a translation can exceed a limit that
    /// its source did not.
    fn within_limits(&self, dialect: Dialect, text: String) -> Result<String> {
        let Err(error) = crate::frontends::lower(dialect, &text, &self.0.options) else { return Ok(text) };
        let reason = Reason::new(format!("once translated, {}", error.message()))
            .with_help("simplify the query, or raise that limit");
        Err(reason.refusal(dialect.name(), self.0.program.root().span()))
    }
}
