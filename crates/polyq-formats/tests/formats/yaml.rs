use polyq_core::{Document, Node, View};
use polyq_formats::Format::Yaml;
use polyq_formats::{Parsed, yaml_to_data};
use polyq_ir::{Data, Limits};
use rstest::rstest;

use crate::support::{assert_refused, data, parse, read};

#[rstest]
#[case(
    "[no, on, 2024-01-01, 1_000, 0b1, 1.2.3, +, ., 0x, 1e]",
    r#"["no","on","2024-01-01","1_000","0b1","1.2.3","+",".","0x","1e"]"#
)]
#[case("[~, Null, TRUE, false, '~', \"1\"]", r#"[null,null,true,false,"~","1"]"#)]
#[case("[1.10, +2.0, 007, -.5, 1., 1e3, 0x1F, 0o17]", "[1.10,2.0,7,-0.5,1.0,1e3,31,15]")]
#[case("0x10000000000000000000000000000000000", "87112285931760246646623899502532662132736")]
#[case("[!!str 1, !!int '2', !!float 3, ! 4, !Ref 5, !!null '', !!str ]", r#"["1",2,3,"4",5,null,""]"#)]
#[case("z: 1\n1.0: 2\ntrue:\nz: 3", r#"{"z":3,"1.0":2,"true":null}"#)]
#[case("é: |\r\n  a\r\n  b\r\nq: \"\\u00e9\"", r#"{"é":"a\nb\n","q":"é"}"#)]
#[case("a: &x [1]\nb: *x\n&k c: *k", r#"{"a":[1],"b":[1],"c":"c"}"#)]
#[case(
    "- &p {c: 1}\n- &q {c: 2, d: 2, e: 2}\n- {d: 5, <<: [*p, *q], '<<': 0}",
    r#"[{"c":1},{"c":2,"d":2,"e":2},{"d":5,"c":1,"e":2,"<<":0}]"#
)]
fn reads_the_core_schema(#[case] text: &str, #[case] expected: &str) {
    assert_eq!(read(text, Yaml), expected);
    assert_eq!(yaml_to_data(text, &Limits::default()).unwrap().to_string(), expected);
}

#[rstest]
#[case("# nothing\n", "[]", true)]
#[case("---\n- 1\n---\n", "[1]", false)]
#[case("1\n---\n---\n~\n...\n---\n[2]", "[1,null,[2]]", true)]
fn documents_with_content_make_a_stream(#[case] text: &str, #[case] expected: &str, #[case] is_stream: bool) {
    assert_eq!(read(text, Yaml), expected);
    assert_eq!(parse(text, Yaml).unwrap().is_stream(), is_stream);
}

#[test]
fn what_json_lacks_stays_a_number() {
    let parsed = parse("[-.inf, .NaN]", Yaml).unwrap();
    assert_eq!(parsed.root().at(0).unwrap().view(), View::Number(f64::NEG_INFINITY.into()));
    assert!(matches!(parsed.root().at(1).unwrap().view(), View::Number(nan) if nan.as_f64().is_nan()));
    assert_eq!(yaml_to_data("", &Limits::default()).unwrap(), Data::Null);
}

#[test]
fn a_record_knows_its_line() {
    let parsed = parse("# é\n- a: 1\n  b: 2\n\n- c", Yaml).unwrap();
    assert_eq!(parsed.root().items().map(|item| item.line()).collect::<Vec<_>>(), [2, 5]);
}

#[rstest]
#[case("é: 1\nlast: {{date}}", "2:8 a YAML key must be a scalar")]
#[case("a: &a [*a]", "1:8 an alias stands inside its own anchor")]
#[case("a: *b", "1:4 invalid YAML")]
#[case("a: b: c", "1:5 invalid YAML")]
#[case("<<: 1", "1:5 only mappings can be merged")]
#[case("!!int 1.5", "1:7 `1.5` is not what its tag `!!int` says")]
fn a_mistake_is_named(#[case] text: &str, #[case] expected: &str) {
    assert_refused(text, Yaml, expected);
}

#[test]
fn reading_goes_on_after_a_broken_document() {
    let text = "a: 1\n---\na: b: c\n---\na: 3\n---\n{{a}}\n---\na: [1\n---\na: 5\n";
    let (parsed, broken) = Parsed::salvage(text, Yaml, &Limits::default(), true).unwrap();
    assert_eq!(data(parsed.root()).to_string(), r#"[{"a":1},{"a":3},{"a":5}]"#);
    assert_eq!(broken.iter().map(|broken| broken.after).collect::<Vec<_>>(), [1, 2, 2]);
}
