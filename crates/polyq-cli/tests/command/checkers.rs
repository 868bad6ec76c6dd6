//! `polyq conformance` and `polyq spec`: their flags, output and exit statuses.

use rstest::rstest;

use crate::Folder;

const FILES: [(&str, &str); 7] = [
    ("twice.txt", r#"[{"given": 1, "cases": [{"expression": "@", "result": 5, "result": 1}]}]"#),
    ("glued.txt", "```js query:expr\n1\n```\n"),
    (
        "cases.json",
        r#"[{"given": {"a": 1}, "cases": [
            {"expression": "a", "result": 1},
            {"expression": "a + 1", "dialect": "expr", "result": 3}
        ]}]"#,
    ),
    ("broken.json", "[{"),
    ("page.txt", "```js query=expr\n1 + 1\n```\n```json result\n3\n```\n"),
    ("plain.md", "```json\n{\"a\" 1}\n```\n\n```json\n{\"a\": 1}\n```\n"),
    ("empty/readme.txt", ""),
];

#[rstest]
#[case("conformance cases.json", 1, "FAIL cases.json:3\n  expr: a + 1\n")]
#[case("conformance cases.json -d jmespath", 0, "\n1 passed, 0 failed\n")]
#[case("conformance cases.json --filter +", 1, "\n0 passed, 1 failed\n")]
#[case("conformance cases.json --report json", 1, r#"{"passed":1,"failed":1,"#)]
#[case("conformance cases.json --report junit", 1, r#"<testsuites tests="2" failures="1">"#)]
#[case("conformance cases.json --exec exit --timeout 30", 1, "ended without a reply")]
#[case("conformance cases.json --exec exit --timeout 0", 2, "seconds above 0")]
#[case("conformance .", 3, "\n1 passed, 2 failed\n")]
#[case("conformance absent.json --error-format json", 3, r#""code":"io""#)]
#[case("conformance twice.txt", 1, "has a key twice")]
#[case("spec glued.txt", 1, "glued.txt:1:7")]
#[case("conformance empty", 2, "found no case")]
#[case("spec page.txt", 1, "page.txt:5:1")]
#[case("spec page.txt --bless", 0, "1 blessed\n1 passed, 0 failed\n")]
#[case("spec plain.md", 2, "found no example")]
#[case("spec . --assume json=json-filter", 1, "plain.md:2:6")]
#[case("spec . --assume json=sql", 2, "unknown dialect")]
#[case("spec absent.md", 3, "absent.md")]
#[case("conformance cases.json --tag sorce", 2, "no case has the tag `sorce`")]
#[case("conformance cases.json --exec no-such-command", 2, "cannot start `no-such-command`")]
#[case("conformance cases.json --exec a --exec b --name a", 2, "give each --exec one --name")]
#[case("conformance cases.json --exec a --exec a", 2, "two implementations are called `a`")]
#[case(
    "conformance cases.json --exec exit --name gone --with-polyq",
    1,
    "[gone] 0 passed, 2 failed\n1 passed, 3"
)]
#[case("conformance cases.json --bless", 2, "--known-failures")]
#[case("conformance cases.json --known-failures absent", 2, "--bless")]
#[case("conformance cases.json --known-failures new --bless", 0, "\n2 passed, 0 failed\n")]
#[case("conformance cases.json --report github", 1, "::error file=cases.json,line=3,")]
#[case("conformance cases.json --report html", 1, ">1/2</a>")]
#[case("spec page.txt --report github", 1, "::error file=page.txt,line=5,col=1,")]
#[case("spec page.txt --report json", 1, r#"{"passed":0,"failed":1,"#)]
#[case("spec page.txt --exec exit", 1, "ended without a reply")]
#[case("spec page.txt --exec a --exec b --bless", 2, "several implementations")]
#[case("spec page.txt --bless --assume jsno=expr", 0, "no unmarked `jsno` block")]
#[case("spec plain.md --assume =expr", 2, "no block without a language")]
#[case("spec plain.md --section Intro", 2, "--assume")]
#[case("spec plain.md --pattern '(?<query>1)'", 2, "--dialect")]
#[case("spec plain.md -d expr --pattern '(?<query>1'", 2, "unclosed group")]
#[case("spec plain.md -d expr --pattern '(?<query>1)(?<reslut>2)'", 2, "did you mean `result`?")]
#[case("spec plain.md -d expr --pattern '(?<query>zzz)'", 2, "finds nothing")]
fn a_check_says_how_it_went(#[case] arguments: &str, #[case] status: i32, #[case] expected: &str) {
    let ran = Folder::with(&FILES).run(arguments);
    assert!(ran.status == status && (ran.err.contains(expected) || ran.out.contains(expected)), "{ran:#?}");
}

#[test]
fn blessing_known_failures_leaves_the_page_alone() {
    let folder = Folder::with(&FILES);
    let known = "1 known failure counts as passed\n1 passed, 0 failed\n";
    assert_eq!(folder.run("spec page.txt --known-failures known --bless").ok(), known);
    assert_eq!(folder.run("spec ./page.txt --known-failures known").ok(), known);
    folder.run("spec page.txt").expect(1, "0 passed, 1 failed\n", "wrong result");
}
