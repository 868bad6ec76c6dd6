use std::fmt;
use std::panic::RefUnwindSafe;
use std::sync::Arc;

use polyq_ir::{Code, Error, Expr, Fields, Program, Result, Schema, Selection, Span};
use polyq_translate::{Constants, Context, Filter, Reason, Tree};

use crate::json::spark;
use crate::layout::Layout;
use crate::limits::{self, MAX_PARAMS};
use crate::merge::merged;
use crate::params::{self, Params};
use crate::{Clause, Engine, logic};

/// The table that clauses are written for.
#[derive(Clone)]
pub struct Target {
    layout: Layout,
    fields: Fields,
    first_placeholder: Option<usize>,
    constants: Option<Arc<dyn Constants + Send + Sync + RefUnwindSafe>>,
}

impl Target {
    /// A table whose records are in the JSON column `column`. The name is quoted as one identifier.
    ///
    /// # Errors
    ///
    /// `invalid-value` if no identifier can spell the name.
    pub fn new(engine: Engine, column: &str, fields: Fields) -> Result<Self> {
        Self::with_columns(engine, None, Some(column), fields)
    }

    /// A table with the typed columns of `schema`. A field that names no column of its own is in the
    /// JSON column `document`, or without that in the column of its own name.
    ///
    /// # Errors
    ///
    /// `invalid-value` if no identifier can spell a column's name.
    pub fn with_columns(
        engine: Engine,
        schema: Option<Schema>,
        document: Option<&str>,
        fields: Fields,
    ) -> Result<Self> {
        let document = document.map(|name| engine.identifier(name)).transpose()?;
        let layout = Layout { engine, schema, document, prefix: String::new() };
        for field in layout.schema.iter().flat_map(Schema::fields).filter(|field| field.column().is_some()) {
            layout.name(field)?;
        }
        Ok(Self { layout, fields, first_placeholder: None, constants: None })
    }

    /// Qualifies the columns that are not qualified already. Dots in `name` separate its parts.
    ///
    /// # Errors
    ///
    /// `invalid-value` if no identifier can spell a part.
    pub fn table(mut self, name: &str) -> Result<Self> {
        self.layout.prefix = self.layout.engine.qualified(name.split('.'))? + ".";
        Ok(self)
    }

    /// Numbers the placeholders from `number` on. Spark's have no numbers.
    ///
    /// # Errors
    ///
    /// `invalid-value` if no placeholder has that number.
    pub fn first_placeholder(mut self, number: usize) -> Result<Self> {
        if !(1..=MAX_PARAMS).contains(&number) {
            return Err(Error::new(Code::InvalidValue, format!("no placeholder has the number {number}"))
                .with_help(format!("give a number from 1 to {MAX_PARAMS}")));
        }
        self.first_placeholder = Some(number);
        Ok(self)
    }

    /// Folds constants with this evaluator, which the `polyq` crate provides.
    #[must_use]
    pub fn constants(mut self, constants: impl Constants + Send + Sync + RefUnwindSafe + 'static) -> Self {
        self.constants = Some(Arc::new(constants));
        self
    }

    /// The clause that holds of exactly the records that `program` selects.
    ///
    /// # Errors
    ///
    /// `untranslatable`, with a label on each construct that the engine cannot express.
    pub fn clause(&self, program: &Program) -> Result<Clause> {
        let mut params = Params::new(self.layout.engine);
        let marked = self.sql(&self.lower(Filter::within(program, self.context()), &mut params)?);
        let clause = params.finish(&marked, self.first_placeholder);
        if limits::size(params.engine, &marked, clause.params.len()) > self.room() {
            let reason = Reason::new("it is longer or deeper than what the engine takes in one statement")
                .with_help("split the query; the values that one field may equal count as one condition");
            return Err(reason.refusal(params.engine.name(), program.root().span()));
        }
        Ok(clause)
    }

    /// The clause of the conjuncts that translate, and a test of one record for the others, if
    /// there are any. `program` selects the records that pass first the one and then the other.
    ///
    /// ```
    /// use polyq_ir::{Equality, Expr, Fields, Kind, Program, Span, Step, Truthiness};
    /// use polyq_sql::{Engine, Target};
    ///
    /// let at = Span::default();
    /// let field = |name| Expr::path(vec![Step::key(name)], at);
    /// let is_due = Expr::new(Kind::Exists(vec![Step::key("due")]), at);
    /// let is_own = Expr::equal(field("author"), field("owner"), Equality::Plain, at);
    /// let both = Program::filter(Expr::and(vec![is_due, is_own.clone()], Truthiness::default(), at));
    ///
    /// let (clause, rest) = Target::new(Engine::Spark, "doc", Fields::Any)?.split(&both)?;
    /// assert_eq!(clause.sql(), "(try_variant_get(`doc`, '$.due') IS NOT NULL)");
    /// assert_eq!(rest, Some(Program::filter(is_own)));
    /// # Ok::<(), polyq_ir::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// `untranslatable` if `program` has no such parts and does not translate as a whole.
    pub fn split(&self, program: &Program) -> Result<(Clause, Option<Program>)> {
        let refusal = match self.clause(program) {
            Ok(clause) => return Ok((clause, None)),
            Err(refusal) => refusal,
        };
        let (mut params, mut size) = (Params::new(self.layout.engine), 0);
        let (mut taken, mut rest) = (Vec::new(), Vec::new());
        for conjunct in Filter::conjuncts(program, self.context()) {
            let Some(test) = conjunct.test else { return Err(refusal) };
            let lowered = self.lower(conjunct.filter, &mut params).map(|tree| {
                let marked = logic::sql(&tree);
                (size + limits::size(params.engine, &marked, params::count(&marked)), tree)
            });
            match lowered {
                Ok((total, tree)) if total <= self.room() => {
                    size = total;
                    taken.push(tree);
                }
                _ => rest.push(test),
            }
        }
        let span = rest.iter().map(Expr::span).reduce(Span::to);
        let truthiness = program.truthiness();
        let rest =
            span.map(|span| Program::new(Expr::and(rest, truthiness, span), Selection::Records, truthiness));
        let rest = rest
            .map(|rest| rest.with_notation(program.notation()).with_formulas(program.formulas().clone()))
            .transpose()?;
        Ok((params.finish(&self.sql(&Tree::all(taken)), self.first_placeholder), rest))
    }

    /// The terms of an `ORDER BY` that sorts by the value of `key`, with missing values last.
    ///
    /// # Errors
    ///
    /// `untranslatable` unless `key` is a field to which the schema gives a scalar type.
    pub fn order_by(&self, key: &Program, descending: bool) -> Result<String> {
        let unsortable = || {
            Reason::new("SQL sorts exactly only by a field that has a scalar type")
                .with_help("sort by a field of the schema that is neither a `list` nor `json`")
        };
        let column = key.root().as_path().map_or(Ok(None), |path| self.layout.scalar(path));
        let column = column.and_then(|column| column.ok_or_else(unsortable));
        let column = column.map_err(|reason| reason.refusal(self.layout.engine.name(), key.root().span()))?;
        let direction = if descending { "DESC" } else { "ASC" };
        let nulls = if column.is_nullable { " NULLS LAST" } else { "" };
        Ok(Vec::from_iter(column.sort_keys().iter().map(|key| format!("{key} {direction}{nulls}")))
            .join(", "))
    }

    fn context(&self) -> Context<'_> {
        let constants = self.constants.as_deref().map(|constants| constants as &dyn Constants);
        Context { fields: self.fields, schema: self.layout.schema.as_ref(), constants }
    }

    /// How many parameters the clause may have.
    fn room(&self) -> usize {
        MAX_PARAMS + 1 - self.first_placeholder.unwrap_or(1)
    }

    fn lower(&self, filter: Filter, params: &mut Params) -> Result<Tree<String>> {
        merged(filter).lower_computed(self.layout.engine.name(), |check| {
            limits::check_depth(check, 0)?;
            self.layout.check(check, params)
        })
    }

    fn sql(&self, tree: &Tree<String>) -> String {
        let mut conjuncts = logic::conjuncts(tree);
        if self.layout.engine == Engine::Spark {
            spark::interpret_if_long(&mut conjuncts);
        }
        logic::conjunction(conjuncts)
    }
}

impl fmt::Debug for Target {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Target").field("layout", &self.layout).finish_non_exhaustive()
    }
}
