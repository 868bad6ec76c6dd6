use polyq_ir::{Expr, Fields, Program, Result, Selection, Span};
use polyq_translate::{Check, Filter, Lowered, Reason, Test, Tree};

use crate::merge::merged;
use crate::params::{self, Params};
use crate::{Clause, Engine, logic, postgres, spark, sqlite};

/// SQLite's default limit, and one below that of some PostgreSQL drivers.
const MAX_PARAMS: usize = 32_766;

/// Each step nests the SQL once more, and engines bound that.
const MAX_STEPS: usize = 128;

/// The same for tests of a list's items, each of which is a subquery or two.
const MAX_LISTS: usize = 2;

/// The column that clauses are made for.
#[derive(Clone, Debug)]
pub struct Target {
    engine: Engine,
    column: String,
    fields: Fields,
}

impl Target {
    /// The column of `engine` that is called `column`. The name is quoted as one identifier.
    ///
    /// # Errors
    ///
    /// `invalid-value` if no identifier can spell the name.
    pub fn new(engine: Engine, column: &str, fields: Fields) -> Result<Self> {
        Ok(Self { engine, column: engine.identifier(column)?, fields })
    }

    /// The clause that holds of exactly the records that `program` selects.
    ///
    /// # Errors
    ///
    /// `untranslatable`, with a label on each construct that the engine cannot express.
    pub fn clause(&self, program: &Program) -> Result<Clause> {
        let mut params = Params::default();
        let marked = self.sql(&self.lower(Filter::of(program, self.fields), &mut params)?);
        let clause = params.finish(&marked, self.engine);
        if self.load(&marked, clause.params.len()) > MAX_PARAMS {
            let reason = Reason::new("it is longer or deeper than what the engine takes in one statement")
                .with_help("split the query; the values that one field may equal count as one condition");
            return Err(reason.refusal(self.engine.name(), program.root().span()));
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
        let (mut params, mut load) = (Params::default(), 0);
        let (mut taken, mut rest) = (Vec::new(), Vec::new());
        for conjunct in Filter::conjuncts(program, self.fields) {
            let Some(test) = conjunct.test else { return Err(refusal) };
            let lowered = self.lower(conjunct.filter, &mut params).map(|tree| {
                let marked = logic::sql(&tree);
                (load + self.load(&marked, params::count(&marked)), tree)
            });
            match lowered {
                Ok((total, tree)) if total <= MAX_PARAMS => {
                    load = total;
                    taken.push(tree);
                }
                _ => rest.push(test),
            }
        }
        let span = rest.iter().map(Expr::span).reduce(Span::to);
        let truthiness = program.truthiness();
        let rest =
            span.map(|span| Program::new(Expr::and(rest, truthiness, span), Selection::Records, truthiness));
        let rest = rest.map(|rest| rest.with_formulas(program.formulas().clone())).transpose()?;
        Ok((params.finish(&self.sql(&Tree::all(taken)), self.engine), rest))
    }

    fn lower(&self, filter: Filter, params: &mut Params) -> Result<Tree<String>> {
        merged(filter).lower(self.engine.name(), |check| self.check(check, params))
    }

    fn sql(&self, tree: &Tree<String>) -> String {
        let sql = logic::sql(tree);
        if self.engine == Engine::Spark { spark::interpreted_if_long(sql, &self.column) } else { sql }
    }

    fn check(&self, check: &Check, params: &mut Params) -> Lowered<String> {
        check_depth(check, 0)?;
        match self.engine {
            Engine::Sqlite => sqlite::check(&self.column, check, params),
            Engine::Postgres => postgres::check(&self.column, check, params),
            Engine::Spark => spark::check(&self.column, check, params),
        }
    }

    /// How much of [`MAX_PARAMS`] a clause takes. SQLite also allows a table only twice as many
    /// mentions. Spark has no limit of its own, but plans each condition in its driver's memory.
    fn load(&self, marked: &str, params: usize) -> usize {
        match self.engine {
            Engine::Sqlite if sqlite::nests_too_deeply(marked) => MAX_PARAMS + 1,
            Engine::Sqlite => params.max(marked.matches("json_each(").count().div_ceil(2)),
            Engine::Postgres => params,
            Engine::Spark => spark::reads(marked),
        }
    }
}

/// Refuses a check that would nest too deeply. It lies within `lists` tests of items.
fn check_depth(check: &Check, lists: usize) -> Result<(), Reason> {
    match &check.test {
        _ if check.path.len() > MAX_STEPS => {
            Err(Reason::new(format!("a path of more than {MAX_STEPS} steps is too deep for the engine")))
        }
        Test::Item(_) | Test::ItselfOrItem(_) | Test::Contains { .. } if lists == MAX_LISTS => {
            Err(Reason::new(format!(
                "looking into more than {MAX_LISTS} nested lists is too deep for the engine"
            )))
        }
        Test::Item(filter) => filter.conditions().try_for_each(|check| check_depth(check, lists + 1)),
        _ => Ok(()),
    }
}

/// Why an engine does not say `test` directly. Most such tests have a simpler form that it does.
pub(crate) fn unsupported(test: &Test) -> Reason {
    match test {
        Test::EqualsField(_) | Test::OrderField { .. } => {
            Reason::new("two fields cannot be compared exactly in SQL")
                .with_help("compare a field with a constant")
        }
        _ => Reason::new("the engine cannot compare one of these values exactly"),
    }
}

/// The refusal of a step that a later version of the IR adds.
pub(crate) fn unknown_step() -> Reason {
    Reason::new("the engine has no such step")
}
