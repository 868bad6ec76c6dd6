//! The serialized IR. Every later release must read the files in `stored/`, which never change.

use polyq::{Code, Options, Program, Query};
use proptest::prelude::*;
use rstest::rstest;
use serde_json::{Value, json};

use crate::generate::config;
use crate::trees::{Reach, any_tree};

proptest! {
    #![proptest_config(config(300))]

    #[test]
    fn a_program_comes_back_equal(tree in any_tree(Reach::Everything)) {
        let program = Program::filter(tree.lower());
        prop_assert_eq!(serde_json::from_str::<Program>(&serde_json::to_string(&program).unwrap()).unwrap(), program);
    }
}

#[rstest]
#[case::first_release(include_str!("stored/version-1.jsonl"))]
#[case::additions(include_str!("stored/version-1-additions.jsonl"))]
fn version_1_still_means_what_it_meant(#[case] file: &str) {
    let mut count = 0;
    for line in file.lines() {
        let case: Value = serde_json::from_str(line).unwrap();
        let program: Program = serde_json::from_value(case["program"].clone()).unwrap();
        let query = Query::from_program(program, &Options::default()).unwrap();
        assert_eq!(json!(query.eval(&case["given"]).unwrap()), case["result"], "{}", case["query"]);
        count += 1;
    }
    assert!(count > 0);
}

fn stored(nodes: Value, root: usize) -> Value {
    json!({"version": 1, "selection": "records", "truthiness": "zero-is-true", "nodes": nodes, "root": root})
}

#[rstest]
#[case::from_the_future(json!({"version": 2}), "upgrade polyq")]
#[case::shared(stored(json!([{"path": []}, {"list": [0, 0]}]), 1), "node 0 must stand before its one use")]
#[case::cyclic(stored(json!([{"each": 0}]), 0), "node 0 must stand before its one use")]
#[case::no_root(stored(json!([]), 0), "node 0 must stand before its one use")]
#[case::short_list(stored(json!([{"literal": [{"list": 1}]}]), 0), "lacks its contents")]
#[case::deep(stored(std::iter::once(json!("flatten")).chain((0..5000).map(|n| json!({"each": n}))).collect(), 5000), "nests too deeply")]
fn a_malformed_program_is_refused(#[case] stored: Value, #[case] reason: &str) {
    let error = serde_json::from_value::<Program>(stored).unwrap_err().to_string();
    assert!(error.contains(reason), "{error}");
}

#[rstest]
#[case::unbound_variable(json!([{"variable": "x"}]))]
#[case::stray_lambda(json!(["flatten", {"lambda": {"params": null, "body": 0}}]))]
#[case::route_in_a_route(json!([{"elements": []}, {"elements": [[{"axis": "child", "test": 0}]]}]))]
fn a_misplaced_node_is_refused(#[case] nodes: Value) {
    let root = nodes.as_array().unwrap().len() - 1;
    let program = serde_json::from_value(stored(nodes, root)).unwrap();
    assert_eq!(Query::from_program(program, &Options::default()).unwrap_err().code(), Code::Syntax);
}
