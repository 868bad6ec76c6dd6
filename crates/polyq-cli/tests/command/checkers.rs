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
fn a_check_says_how_it_went(#[case] arguments: &str, #[case] status: i32, #[case] expected: &str) {
    let ran = Folder::with(&FILES).run(arguments);
    assert!(ran.status == status && (ran.err.contains(expected) || ran.out.contains(expected)), "{ran:#?}");
}
