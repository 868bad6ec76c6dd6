use polyq_core::{Document, Node, View};
use polyq_formats::Format::{Yaml, Yaml11};
use polyq_formats::plumbing::{Shape, is_template, to_data};
use polyq_formats::{Input, ReadOptions, yaml_to_data};
use polyq_ir::{Data, Limits};
use rstest::rstest;

use crate::support::{assert_refused, data, describe, parse, read, salvage, scanned, settings, trickle};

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
    let (parsed, broken) = salvage(text, Yaml, true);
    assert_eq!(data(parsed.root()).to_string(), r#"[{"a":1},{"a":3},{"a":5}]"#);
    assert_eq!(broken.iter().map(|broken| broken.after).collect::<Vec<_>>(), [1, 2, 2]);
}

#[rstest]
#[case("[yes, Off, y, n, ~, True]", r#"[true,false,"y","n",null,true]"#)]
#[case(
    "[0644, -0b11, 0x1_F, 1_000, 0, 09, 0o17, 1:30, 1:60, 0:30]",
    r#"[420,-3,31,1000,0,"09","0o17",90,"1:60","0:30"]"#
)]
#[case(
    "[1.10, 1_0.5e+3, 1e3, 1.0e3, .5, 1:02:03.5, ., 1.2.3]",
    r#"[1.10,10.5e+3,"1e3","1.0e3",0.5,3723.5,".","1.2.3"]"#
)]
#[case("{on: !!bool off, 010: 'no'}", r#"{"on":false,"010":"no"}"#)]
fn version_1_1_is_asked_for_by_format_or_header(#[case] text: &str, #[case] expected: &str) {
    assert_eq!(read(text, Yaml11), expected);
    assert_eq!(read(&format!("%YAML 1.1\n---\n{text}"), Yaml), expected);
}

#[test]
fn a_header_holds_for_its_own_document() {
    assert_eq!(read("no\n...\n# c\n%YAML 1.1\n---\nno\n---\nno", Yaml), r#"["no",false,"no"]"#);
    assert_eq!(read("%YAML 1.2\n---\nno", Yaml11), r#""no""#);
}

#[test]
fn a_merge_key_may_be_tagged() {
    assert_eq!(read("- &b {x: 1}\n- {!!merge <<: *b, !!str <<: 2}", Yaml), r#"[{"x":1},{"x":1,"<<":2}]"#);
}

#[test]
fn tags_are_annotations_and_may_be_kept() {
    let text = "a: &a !Ref x\nb: !If [*a, !!str 1]\nc: !!map {d: 007}";
    let parsed = parse(text, Yaml).unwrap();
    let tags: Vec<_> = parsed.root().members().map(|(_, value)| value.annotation()).collect();
    assert_eq!(tags, [Some("Ref"), Some("If"), None]);
    let warnings =
        |key| parsed.root().get(key).unwrap().printing_warnings().iter().map(describe).collect::<Vec<_>>();
    assert_eq!(warnings("b"), ["2:8 the YAML tag `!If` is not printed"]);
    assert_eq!(warnings("c"), ["3:14 the number `007` is printed as 7, without its leading zeros"]);

    let mut options = ReadOptions::default();
    options.yaml_tags = true;
    let (kept, warnings) = to_data(text, Yaml, &options, &Limits::default()).unwrap();
    assert_eq!(kept.to_string(), r#"{"a":{"Ref":"x"},"b":{"If":[{"Ref":"x"},"1"]},"c":{"d":7}}"#);
    assert_eq!(warnings.len(), 1);
}

#[rstest]
#[case("{{- if .Values.x }}\na: 1\n{{- end }}", true)]
#[case("a: 1\nb: {{ .Values.b | quote }}", true)]
#[case("a:\n  {{ include \"labels\" . }}\n  b: c", true)]
#[case("a: \"{{ .Values.a }}\"\nb: c: d", false)]
#[case("a: ${{ env.A }}\nb: c: d", false)]
#[case("a: {{ item }}", false)]
fn a_go_template_is_named(#[case] text: &str, #[case] expected: bool) {
    assert_eq!(is_template(&parse(text, Yaml).unwrap_err()), expected);
}

#[rstest]
fn a_stream_reads_the_same_however_it_is_cut(
    #[values(1, 7, 50, 4096)] bytes: usize,
    #[values(1, 3)] threads: usize,
) {
    let text = "---\na: |\n  ---\n---\n- 1\n- 2\n...\n%YAML 1.1\n# c\n---\nno\n--- 'open\n---\n---\r\ncaf\u{1}\n--- x\n".repeat(30);
    let bytes_in: Vec<u8> = text.bytes().map(|byte| if byte == 1 { 0xE9 } else { byte }).collect();
    let page = |n: usize| format!(r#"={{"a":"---\n"}} 1 2 =false !{} !{} ="x""#, 16 * n + 12, 16 * n + 15);
    let expected = (0..30).map(page).collect::<Vec<_>>().join(" ");
    let scan = settings(bytes, threads, true);
    assert_eq!(scanned(Input::bytes(&bytes_in).format(Yaml), Shape::Pages, &scan), expected);
    assert_eq!(scanned(trickle(&bytes_in, bytes).format(Yaml), Shape::Pages, &scan), expected);
}
