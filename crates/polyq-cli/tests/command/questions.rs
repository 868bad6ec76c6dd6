//! Sorting and summing up across inputs, and the formats for other tools.

use rstest::rstest;

use crate::Folder;

fn samples() -> Folder {
    Folder::with(&[
        ("d/a.jsonl", "{\"team\":\"x\",\"n\":3}\n{\"n\":1,\"team\":\"y\"}\n"),
        ("d/b.yaml", "team: x\nn: 5\n"),
        ("d/c.md", "---\nteam: y\nn: 2\n---\n"),
        ("d/e.kdl", "item n=4"),
        ("bad.jsonl", "{\"n\":9}\n{\"n\":\n"),
    ])
}

#[rstest]
#[case("--sort n:desc --limit 2", "{\"team\":\"x\",\"n\":5}\nitem n=4\n")]
#[case("--sort n --offset 1 --limit 1", "c.md\n")]
#[case("--sort n --limit 2 --with-location --pick n||frontmatter.n", "d/a.jsonl:2:1\nd/c.md:1:2\n")]
#[case("--offset 3 --columns n,$file -o tsv", "2\td/c.md\n4\td/e.kdl\n")]
#[case("--group-by team --summary t=SUM(n) -o csv", "team,count,t\r\nx,2,8\r\ny,2,3\r\n,1,4\r\n")]
#[case("--columns m=0-n --sort m:ascending --limit 1", "{\"m\":-5}\n")]
#[case("--group-by odd=n%2 --limit 1", "{\"odd\":0,\"count\":2}\n")]
#[case("--group-by team --count", "3\n")]
fn matches_of_all_inputs_are_arranged_together(#[case] flags: &str, #[case] expected: &str) {
    assert_eq!(samples().run(&format!("select -d expr n d {flags}")).ok(), expected);
}

#[rstest]
#[case("--sort n --limit 1 --pick n", "1\n")]
#[case("--summary t=sum(n)", "{\"count\":3,\"t\":13}\n")]
fn no_order_or_total_is_given_of_a_part_unless_asked(#[case] flags: &str, #[case] expected: &str) {
    let select = format!("select -d expr n d/a.jsonl bad.jsonl {flags}");
    samples().run(&select).expect(3, "", "--keep-going");
    samples().run(&format!("{select} --keep-going")).expect(3, expected, "bad.jsonl");
}

#[rstest]
#[case(
    r#"{"a":1,"b":2} {"b":3} {"c":{"d":[4]},"a":null}"#,
    "select -d expr true -o tsv",
    "1\t2\n\t3\n\t\t{\"d\":[4]}\n"
)]
#[case(r#"{"a":"x\ty\nz\\"}"#, "select -d expr true -o tsv", "x\\ty\\nz\\\\\n")]
#[case(r#"{"a":1,"b":2} {"a":3}"#, "eval -d jmespath [a,b] -o tsv", "1\t2\n3\t\n")]
#[case(r#"[{"a":1},{"a":2}]"#, "eval -d jmespath [].a -o tsv", "1\n2\n")]
#[case(r#"[{"a":1,"b":"x"}]"#, "select -d jmespath [].[a,b] -o table", "0  1\n1  x\n")]
#[case(
    r#"{"=h":"-1","n":-1,"t":" @x","q":"a\"\nb"}"#,
    "select -d expr true -o csv",
    "'=h,n,t,q\r\n'-1,-1,' @x,\"a\"\"\nb\"\r\n"
)]
#[case(r#"{"a":null} {"a":1}"#, "select -d expr true -o csv", "a\r\n\"\"\r\n1\r\n")]
#[case(
    r#"{"a":[1,{"b":"no"}],"c":{}}"#,
    "select -d expr true -o yaml",
    "- a:\n    - 1\n    - b: \"no\"\n  c: {}\n"
)]
#[case("1e3 [] ", "eval -d jmespath @ -o yaml", "1.0e+3\n---\n[]\n")]
#[case("", "select -d expr true -o yaml", "[]\n")]
fn results_print_for_the_next_tool(#[case] input: &str, #[case] arguments: &str, #[case] expected: &str) {
    assert_eq!(Folder::empty().pipe(input, arguments).ok(), expected);
}

#[rstest]
fn yaml_reads_back_the_same(#[values("yaml", "yaml1.1")] version: &str) {
    let strings = [
        "",
        " a",
        "a ",
        "N",
        "Off",
        "~",
        "007",
        "1:20",
        "0b1",
        "1_0",
        ".5",
        ".inf",
        "2024-01-01",
        "=",
        "<<",
        "a: b",
        "a #b",
        "- a",
        "*a",
        "!a",
        "é",
        "a\nb",
        "\u{85}",
        "\u{2028}",
        "\u{feff}",
        "\u{7f}",
    ];
    let mut members = serde_json::Map::from_iter(strings.map(|text| (text.to_owned(), text.into())));
    members.insert("k".repeat(2000), serde_json::json!([[1.5, -0.0, 1e300, null], [[]], {"a": {"b": true}}]));
    let document = serde_json::Value::from(members);
    let yaml = Folder::empty().pipe(&document.to_string(), "eval -d jmespath @ -o yaml").ok();
    let json = Folder::empty().pipe(&yaml, &format!("eval -d jmespath @ --format {version}")).ok();
    assert_eq!(serde_json::from_str::<serde_json::Value>(&json).unwrap(), document);
}

#[test]
fn the_manual_page_has_every_subcommand_and_flag() {
    let page = Folder::empty().run("man").ok();
    for expected in
        [".TH polyq 1", ".SH \"POLYQ SELECT\"", ".SH \"POLYQ TRANSLATE\"", "\\-\\-group\\-by", "\\-\\-strict"]
    {
        assert!(page.contains(expected), "{expected}");
    }
}

#[rstest]
#[case("a: 1\n---\na: 2", "--columns aa --limit 1", "{\"aa\":null}\n", "no match has the field `aa`")]
#[case("id: 007", "--group-by id", "{\"id\":7,\"count\":1}\n", "leading zeros")]
fn warnings_outlast_the_arrangement(
    #[case] input: &str,
    #[case] flags: &str,
    #[case] out: &str,
    #[case] said: &str,
) {
    Folder::empty().pipe(input, &format!("select -d expr true {flags}")).expect(0, out, said);
}
