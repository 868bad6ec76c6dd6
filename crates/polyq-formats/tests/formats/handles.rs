use polyq_core::{Document, Node};
use polyq_formats::Format::{self, Json, Json5, JsonLines, Kdl, Toml, Yaml};
use polyq_formats::Handle;
use rstest::rstest;

use crate::support::{data, describe, parse};

/// All that can be asked of a value and of those below it.
fn seen(value: Handle<'_>) -> String {
    let warnings: Vec<_> = value.printing_warnings().iter().map(describe).collect();
    let node = value.kdl_node().map(ToString::to_string);
    let below: Vec<_> = value.elements().map(|(name, element)| (name, seen(element))).collect();
    format!(
        "{} {:?}",
        data(value),
        (value.line(), value.json_text(), value.annotation(), node, warnings, below)
    )
}

fn each_value<'a>(value: Handle<'a>, check: &impl Fn(Handle<'a>)) {
    check(value);
    value.items().chain(value.members().map(|(_, member)| member)).for_each(|below| each_value(below, check));
}

#[rstest]
#[case(Json, "\n{\"a\": [1.0,\n\"\\n\"],\n\"b\": {}}")]
#[case(JsonLines, "[1]\n\n{\"a\": null}")]
#[case(Json5, "{a: [0x10,\n'b'], // c\n\"c\": [1]}")]
#[case(Yaml, "a: &a\n  b: !T\n    - 007\nc:\n  <<: *a\n  d: *a\n---\n''")]
#[case(Toml, "[a.b]\nc = 1\n[d]\n[[a.e]]\nf = [\n'g']")]
#[case(Kdl, "// c\n(t)a 1 b=(u)2 {\n  c\n  d x\n  c 3\n}\ne 1 2")]
fn a_value_stands_alone_or_detached(#[case] format: Format, #[case] text: &str) {
    let parsed = parse(text, format).unwrap();
    let check = |value: Handle<'_>| {
        let detached = value.detached();
        assert_eq!(seen(detached.root()), seen(value));
        assert_eq!(seen(detached.root().detached().root()), seen(value));
        let alone = value.alone();
        assert_eq!(data(alone.alone().detached().root()).to_string(), format!("[[{}]]", data(value)));
        assert_eq!(alone.records().map(seen).collect::<Vec<_>>(), [seen(value)]);
        assert_eq!(
            alone.elements().map(|(name, item)| (name, seen(item))).collect::<Vec<_>>(),
            [("-", seen(value))]
        );
        assert_eq!((alone.size(), alone.at(1).is_none(), alone.json_text()), (1, true, None));
    };
    each_value(parsed.root(), &check);
    parsed.root().elements().for_each(|(_, element)| each_value(element, &check));
}

#[test]
fn a_kdl_node_has_one_identity() {
    let parsed = parse("a; b; a", Kdl).unwrap();
    let elements: Vec<_> = parsed.root().elements().map(|(_, element)| element.identity()).collect();
    let values: Vec<_> = parsed.root().get("a").unwrap().items().map(Handle::identity).collect();
    assert_eq!(values, [elements[0], elements[2]]);
    assert_ne!(elements[0], elements[2]);
}
