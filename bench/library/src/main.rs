//! Compares the library with its peers, in process. Run it through `bench/run`.

use std::error::Error;
use std::hint::black_box;
use std::path::Path;
use std::sync::Arc;
use std::time::Instant;

use polyq::{Dialect, Query};
use serde::Serialize;
use serde_json::Value;

type Result<T = ()> = std::result::Result<T, Box<dyn Error>>;

/// A way to do some work, which says how much it found.
type Side<'a> = (String, Box<dyn Fn() -> usize + 'a>);

const EXPR: &str = r#"name.component == "button" && priority >= 3"#;
const JMESPATH: &str = "name.component == 'button' && priority >= `3`";
const FILTERS: [(Dialect, &str); 3] = [
    (Dialect::Expr, EXPR),
    (Dialect::JsonFilter, r#"{"name.component": "button", "priority": {"$gte": 3}}"#),
    (Dialect::JmesPath, JMESPATH),
];
const ROUNDS: usize = 9;

fn main() -> Result {
    let data = std::env::args().nth(1).ok_or("give the folder with the data")?;
    filtering(Path::new(&data))?;
    structs()?;
    parsing();
    elements(Path::new(&data))
}

fn side<'a>(name: impl Into<String>, work: impl Fn() -> usize + 'a) -> Side<'a> {
    (name.into(), Box::new(work))
}

/// Prints each side's median time against the first's. The sides take turns, so that a slow spell
/// of the machine hits them all, and each must find what the first finds.
fn compare(title: &str, sides: &[Side<'_>], unit: &str, per_second: f64) {
    let expected = sides[0].1();
    let mut times = vec![Vec::new(); sides.len()];
    for _ in 0..ROUNDS {
        for ((name, work), times) in sides.iter().zip(&mut times) {
            let start = Instant::now();
            assert_eq!(black_box(work()), expected, "{name} gives another answer");
            times.push(start.elapsed().as_secs_f64() * per_second);
        }
    }
    times.iter_mut().for_each(|times| times.sort_by(f64::total_cmp));
    println!("\n| {title} | {unit} | against the first |\n|---|---|---|");
    for ((name, _), own) in sides.iter().zip(&times) {
        println!("| {name} | {:.3} | {:.2}× |", own[ROUNDS / 2], own[ROUNDS / 2] / times[0][ROUNDS / 2]);
    }
}

fn filtering(data: &Path) -> Result {
    let text = std::fs::read_to_string(data.join("tokens.jsonl"))?;
    let records = &text.lines().map(serde_json::from_str).collect::<serde_json::Result<Vec<Value>>>()?;
    let count = |passes: &dyn Fn(&Value) -> bool| records.iter().filter(|record| passes(record)).count();

    let by_hand = |record: &Value| {
        record["name"]["component"] == "button"
            && record["priority"].as_f64().is_some_and(|priority| priority >= 3.0)
    };
    let mut sides = vec![side("hand-written Rust", move || count(&by_hand))];
    for (dialect, text) in FILTERS {
        let query = Query::parse(dialect, text)?;
        let work = move || count(&|record| query.matches(record).unwrap());
        let allocations = allocation_counter::measure(|| _ = black_box(work())).count_total;
        sides.push(side(format!("polyq, `{dialect}`: {allocations} allocations"), work));
    }

    let environment = Arc::new(cel::Env::stdlib());
    let program = environment.compile(r#"name.component == "button" && priority >= 3u"#)?;
    let in_cel = move |record: &Value| {
        let mut context = cel::Context::with_env(environment.clone());
        context.add_variable("name", &record["name"]).unwrap();
        context.add_variable("priority", &record["priority"]).unwrap();
        program.execute(&context).unwrap() == true.into()
    };
    sides.push(side("the `cel` crate, given the two fields", move || count(&in_cel)));
    let peer = jmespath::compile(JMESPATH)?;
    sides.push(side("the `jmespath` crate", move || {
        count(&|record| peer.search(record).unwrap().is_truthy())
    }));

    compare("the filter on `serde_json::Value`", &sides, "µs a record", 1e6 / records.len() as f64);
    Ok(())
}

#[derive(Serialize)]
struct Task {
    id: u64,
    title: String,
    status: &'static str,
    priority: u8,
    weight: f64,
    done: bool,
    due: String,
    owner: Option<String>,
    tags: Vec<&'static str>,
    project: u32,
}

/// A filter on two fields of a struct that has ten.
fn structs() -> Result {
    let task = |id: u64| Task {
        id,
        title: format!("Task number {id}"),
        status: ["open", "done", "blocked"][id as usize % 3],
        priority: (id % 5) as u8,
        weight: id as f64 / 8.0,
        done: id % 3 == 1,
        due: format!("2026-03-{:02}", 1 + id % 28),
        owner: (!id.is_multiple_of(4)).then(|| format!("user{}", id % 50)),
        tags: ["bug", "ui", "docs"][..id as usize % 4].to_vec(),
        project: (id % 20) as u32,
    };
    let tasks: Vec<_> = (0..100_000).map(task).collect();
    let query = Query::parse(Dialect::Expr, r#"status == "open" && priority >= 3"#)?;
    let count = |passes: &dyn Fn(&Task) -> bool| tasks.iter().filter(|task| passes(task)).count();
    let sides = [
        side("`matches_serialized`", || count(&|task| query.matches_serialized(task).unwrap())),
        side("`serde_json::to_value`, then `matches`", || {
            count(&|task| query.matches(&serde_json::to_value(task).unwrap()).unwrap())
        }),
    ];
    compare("a filter on two of a struct's ten fields", &sides, "µs a record", 1e6 / tasks.len() as f64);
    Ok(())
}

fn parsing() {
    const TIMES: usize = 20_000;
    fn repeat<T, E>(parse: impl Fn() -> std::result::Result<T, E>) -> usize {
        (0..TIMES).filter(|_| black_box(parse()).is_ok()).count()
    }
    let mut sides = vec![side("the `jmespath` crate", || repeat(|| jmespath::compile(black_box(JMESPATH))))];
    for (dialect, text) in FILTERS {
        sides.push(side(format!("polyq, `{dialect}`"), move || {
            repeat(|| Query::parse(dialect, black_box(text)))
        }));
    }
    compare("parsing and compiling the filter", &sides, "µs", 1e6 / TIMES as f64);
}

fn elements(data: &Path) -> Result {
    let text = std::fs::read_to_string(data.join("packages.kdl"))?;
    let (ours, theirs): (kdl::KdlDocument, kdl5::KdlDocument) = (text.parse()?, text.parse()?);
    for text in ["dependencies[platform] > button", "package >> [weight > 90]"] {
        let sides = [
            side("polyq", || Query::parse(Dialect::Kql, text).unwrap().select(&ours).unwrap().len()),
            side("`kdl` 5.0.0-alpha.1", || theirs.query_all(text).unwrap().count()),
        ];
        compare(&format!("`{text}` on 100,001 nodes"), &sides, "ms", 1e3);
    }
    Ok(())
}
