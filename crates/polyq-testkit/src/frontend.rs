//! What must hold of every frontend.

use polyq_ir::{Code, Error, Limits, Program, Result};

/// A frontend crate's functions, with its default options.
#[derive(Clone, Copy, Debug)]
pub struct Frontend {
    /// Its `parse`.
    pub parse: fn(&str, &Limits) -> Result<Program>,
    /// Its `hints`.
    pub hints: fn(&str, &Program) -> Vec<Error>,
    /// Its `print`.
    pub print: fn(&Program) -> Result<String>,
}

impl Frontend {
    /// The program of `text`, at the default limits.
    pub fn program(self, text: &str) -> Result<Program> {
        (self.parse)(text, &Limits::default())
    }

    /// The hints about a valid `text`.
    pub fn hints_for(self, text: &str) -> Vec<Error> {
        (self.hints)(text, &self.program(text).expect(text))
    }

    /// Checks that `text` parses, that its spans lie in it, and that what is printed parses to an
    /// equal program.
    pub fn check_round_trip(self, text: &str) {
        let program = self.program(text).expect(text);
        program.root().walk(|expr| assert!(text.get(expr.span().range()).is_some()));
        let printed = (self.print)(&program).unwrap();
        assert_eq!(self.program(&printed).expect(&printed), program, "{printed}");
    }

    /// Checks that `text` makes the round trip or is a syntax error, and that each error and hint
    /// has help and a place in it.
    pub fn check_any_text(self, text: &str) {
        let problems = match self.program(text) {
            Ok(program) => {
                self.check_round_trip(text);
                (self.hints)(text, &program)
            }
            Err(error) => vec![error],
        };
        for problem in problems {
            assert!(matches!(problem.code(), Code::Syntax | Code::Suspicious));
            assert!(problem.help().is_some() && problem.span().is_some(), "{problem}");
            assert!(problem.labels().all(|(span, _)| text.get(span.range()).is_some()));
        }
    }

    /// Parses, prints, parses again and drops a query that deserves no hint, [`on_small_stack`].
    pub fn outcome(self, text: &str) -> Result<(), Code> {
        on_small_stack(|| {
            let program = self.program(text).map_err(|error| error.code())?;
            assert!((self.hints)(text, &program).is_empty());
            assert_eq!(self.program(&(self.print)(&program).unwrap()).unwrap(), program);
            Ok(())
        })
    }

    /// The [`report`] of each query's error, which must be a syntax error.
    pub fn syntax_errors(self, queries: &[&str]) -> String {
        let reports = queries.iter().map(|query| {
            let error = self.program(query).expect_err(query);
            assert_eq!(error.code(), Code::Syntax);
            report(query, &error)
        });
        reports.collect()
    }

    /// The [`report`] of each query's hint, of which it must have exactly one.
    pub fn only_hints(self, queries: &[&str]) -> String {
        let reports = queries.iter().map(|query| {
            let [hint] = &self.hints_for(query)[..] else { panic!("{query}") };
            assert_eq!(hint.code(), Code::Suspicious);
            report(query, hint)
        });
        reports.collect()
    }
}

/// A paragraph for a snapshot: the query, the text that is underlined, the message and the help.
pub fn report(query: &str, problem: &Error) -> String {
    let underlined = &query[problem.span().unwrap().range()];
    let help = problem.help().expect(query).replace('\n', "\n    ");
    format!("{query}\n    at «{underlined}»\n    {}: {problem}\n    {help}\n\n", problem.code())
}

/// Does `work` on the 2 MiB stack that a server gives a thread.
pub fn on_small_stack<T: Send>(work: impl FnOnce() -> T + Send) -> T {
    let thread = std::thread::Builder::new().stack_size(2 << 20);
    std::thread::scope(|scope| thread.spawn_scoped(scope, work).unwrap().join().unwrap())
}
