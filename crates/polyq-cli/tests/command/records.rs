//! What counts as a record, when inputs are slurped or broken.

use rstest::rstest;

use crate::Folder;

fn samples() -> Folder {
    Folder::with(&[
        ("a.jsonl", &b"{\"a\":1}\n{\"a\":2}\n{\"a\":3}\n"[..]),
        ("bad.jsonl", b"{\"a\":1}\n{\"a\":\n{\"a\":3}\n"),
        ("o.json", br#"{"users":[{"a":1},{"a":2}],"by":{"x":1,"y":2}}"#),
        ("empty.json", b""),
        ("n.kdl", b"x a=1\ny a=2"),
        ("n.md", b"---\nusers: [1, 2]\n---\n"),
        ("flat.json", b"[\n{\"a\":1},\n{\"a\":x},\n{\"a\":3}\n]\n"),
        (
            "indented.json",
            b"[\n  {\n    \"a\": 1\n  },\n  {\n    \"a\": x\n  },\n  {\n    \"a\": 3\n  }\n]\n",
        ),
        ("byte.jsonl", b"{\"a\":1}\n{\"a\":\"\xE9\"}\n{\"a\":3}\n"),
        ("byte.yaml", b"a: 1\n---\na: \xE9\n---\na: 3\n"),
    ])
}

#[rstest]
#[case("o.json", "--at /users", r#"{"a":1},{"a":2}"#)]
#[case("o.json", "--at /by", "1,2")]
#[case("a.jsonl", "--at /a", "1,2,3")]
#[case("n.kdl", "", r#"{"a":1},{"a":2}"#)]
#[case("n.md", "--at /users", "1,2")]
fn one_input_is_slurped_as_several_are(#[case] file: &str, #[case] flags: &str, #[case] records: &str) {
    let slurped = |files: &str| samples().run(&format!("eval -s -d jmespath @ {flags} {files}")).ok();
    assert_eq!(slurped(file), format!("[{records}]\n"));
    assert_eq!(slurped(&format!("{file} empty.json {file}")), format!("[{records},{records}]\n"));
    assert_eq!(slurped("empty.json"), "[]\n");
}

#[rstest]
#[case("-s bad.jsonl a.jsonl", "")]
#[case("-s a.jsonl absent.json", "")]
#[case("-s bad.jsonl a.jsonl --keep-going", "5\n")]
#[case("-s o.json a.jsonl --at /users --keep-going", "2\n")]
#[case("-s byte.jsonl --keep-going", "2\n")]
fn no_total_is_given_of_a_part_unless_asked(#[case] arguments: &str, #[case] expected: &str) {
    samples().run(&format!("eval -d jmespath length(@) {arguments}")).expect(3, expected, ".json");
}

#[rstest]
fn what_is_left_of_a_broken_list_is_a_list(#[values("flat.json", "indented.json")] file: &str) {
    let ran = samples().run(&format!("eval -d jmespath length(@) {file} --keep-going --error-format json"));
    assert_eq!((ran.status, &*ran.out, ran.err.lines().count()), (3, "2\n", 1), "{ran:?}");
}

#[test]
fn a_bad_byte_breaks_only_its_record() {
    let select = "select -d expr a --pick a byte.yaml";
    samples().run(select).expect(3, "1\n", "byte.yaml:3:4: the text is not valid UTF-8");
    samples().run(&format!("{select} --keep-going")).expect(3, "1\n3\n", "byte.yaml:3:4");
    samples().run("eval -s -d jmespath @ byte.jsonl").expect(3, "", "2:7: the text is not valid UTF-8");
}

#[rstest]
fn one_line_on_a_pipe_is_a_record_however_it_ends(#[values("", " ", "\n", " \r\n")] end: &str) {
    assert_eq!(samples().pipe(&format!("{{\"a\":1}}{end}"), "select -d jmespath [?a].a").ok(), "1\n");
}

#[test]
fn a_pointer_is_followed_in_each_document_of_a_stream() {
    assert_eq!(samples().run("select -d expr true --at /a a.jsonl").ok(), "1\n2\n3\n");
}

#[test]
fn to_an_example_a_stream_stays_one_list_under_a_pointer() {
    let page = "```jsonl document=lines\n{\"a\": 1}\n{\"a\": 2}\n```\n\n\
                ```text query=jmespath at=/1\na\n```\n\n```json result\n2\n```\n";
    let out = Folder::with(&[("page.md", page)]).run("spec page.md").ok();
    assert!(out.contains("1 passed"), "{out}");
}

#[test]
fn skip_text_passes_over_other_languages_dumps_and_not_over_a_cut_line() {
    let log = |line: &str| {
        Folder::with(&[("d/a.log", format!("{{\"a\":1}}\n{line}\n{{\"a\":3}}\n"))])
            .run("eval -d expr a d --glob *.log --skip-text")
    };
    assert_eq!(log(r#"{"k"=>"v"}"#).ok(), "1\n3\n");
    assert_eq!(log(r#"{"a": None} is the dict"#).ok(), "1\n3\n");
    log(r#"{"a": "cut"#).expect(3, "1\n", "a.log:2");
}

#[test]
fn skip_text_does_not_pass_over_a_broken_item_of_a_list() {
    Folder::empty()
        .pipe("{\"a\":[1,x,3]}", "select -d expr true --at /a --skip-text")
        .expect(3, "1\n", "`x`");
}
