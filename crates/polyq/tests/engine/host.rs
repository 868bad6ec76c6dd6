//! Notes that live somewhere other than in files.

use std::sync::Arc;
use std::task::{Context, Poll, Waker};

use polyq::Dialect::{Expr, JmesPath, JsonFilter, Kql};
use polyq::{Code, Data, Dialect, Host, Run, Target};
use rstest::rstest;

use crate::parse;

/// Each note's name, and the name of its boss.
struct Staff(&'static [(&'static str, &'static str)]);

impl Host for Staff {
    fn count(&self) -> usize {
        self.0.len()
    }

    fn path(&self, note: usize) -> Arc<str> {
        format!("{}.md", self.0[note].0).into()
    }

    fn front_matter(&self, note: usize) -> Data {
        let (name, boss) = self.0[note];
        Data::object([("name", name.into()), ("boss", format!("[[{boss}]]").into())])
    }

    fn resolve(&self, link: &str, _from: Option<usize>) -> Target {
        let name = link.trim_matches(['[', ']']).split('|').next().unwrap();
        self.0.iter().position(|(known, _)| *known == name).map_or(Target::Path(name.into()), Target::Note)
    }
}

const STAFF: Staff = Staff(&[("ada", "ada"), ("bo", "ada|the boss"), ("cy", "bo")]);

#[rstest]
#[case(Expr, "boss == this", &[0, 1])]
#[case(Expr, "boss == this.boss", &[0, 1])]
#[case(Expr, "boss.asFile().boss.asFile().file.basename == 'ada' && name != 'ada'", &[1, 2])]
#[case(JsonFilter, r#"{"boss": "[[ada]]"}"#, &[0])]
#[case(JmesPath, "reverse([?name != 'bo'])", &[2, 0])]
#[case(Kql, "[name = bo] + []", &[2])]
fn every_dialect_selects_notes(#[case] dialect: Dialect, #[case] text: &str, #[case] expected: &[usize]) {
    let found = parse(dialect, text).run().in_notes(&STAFF, Some(0)).select_notes(&[0, 1, 2]).unwrap();
    assert_eq!(found.iter().map(|found| found.note.unwrap()).collect::<Vec<_>>(), expected);
}

#[rstest]
#[case(10, Ok("ada".into()))]
#[case(11, Err(Code::LimitExceeded))]
fn hops_are_counted_through_lambdas(#[case] hops: usize, #[case] expected: Result<Data, Code>) {
    let query = parse(Expr, &format!("'x'.repeat({hops}).split('').reduce(acc.boss.asFile(), note).name"));
    assert_eq!(query.run().in_notes(&STAFF, None).eval_note(2).map_err(|error| error.code()), expected);
}

#[test]
fn a_note_that_is_not_there_is_an_error() {
    let query = parse(Expr, "true");
    assert_eq!(query.run().in_notes(&STAFF, None).matches_note(3).unwrap_err().code(), Code::InvalidValue);
    assert_eq!(query.run().matches_note(0).unwrap_err().code(), Code::InvalidValue);
}

#[test]
fn a_run_can_be_held_across_an_await() {
    let query = parse(Expr, "1 / n");
    let request = async {
        let (mut run, record) = (query.run(), serde_json::json!({"n": 0}));
        let value = run.eval(&record).unwrap();
        std::future::ready(()).await;
        (value.is_null(), run.warnings().len())
    };
    let poll = || std::pin::pin!(request).poll(&mut Context::from_waker(Waker::noop()));
    assert_eq!(std::thread::scope(|scope| scope.spawn(poll).join().unwrap()), Poll::Ready((true, 1)));
}

#[test]
fn only_shared_notes_go_to_another_thread() {
    let query = parse(Expr, "this.name == 'bo'");
    let elsewhere = |mut run: Run<'_>| {
        let both = move || {
            [run.matches_note(0), run.matches(&Data::Null)].map(|holds| holds.map_err(|error| error.code()))
        };
        std::thread::scope(|scope| scope.spawn(both).join().unwrap())
    };
    assert_eq!(elsewhere(query.run().in_shared_notes(&STAFF, Some(1))), [Ok(true); 2]);
    assert_eq!(elsewhere(query.run().in_notes(&STAFF, Some(1))), [Err(Code::InvalidValue); 2]);
}

#[test]
fn a_run_borrows_its_query_only_until_its_last_use() {
    let query = parse(Expr, "name == 'bo'");
    let mut run = query.run().in_notes(&STAFF, None);
    let holds = run.matches_note(1).unwrap();
    drop(query);
    assert!(holds);
}
