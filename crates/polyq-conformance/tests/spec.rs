//! Examples in Markdown. In these pages `'''` stands for a fence of backticks.

use std::fs;

use polyq::Dialect;
use polyq_conformance::{SpecChecker, SpecReport};
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};
use rstest::rstest;

fn fenced(page: &str) -> String {
    page.replace("'''", "```")
}

/// The report, and the file afterwards.
fn check_with(checker: SpecChecker, bytes: impl AsRef<[u8]>) -> (SpecReport, Vec<u8>) {
    let file = tempfile::NamedTempFile::new().unwrap();
    fs::write(&file, bytes).unwrap();
    (checker.run(&[file.path()]).unwrap(), fs::read(&file).unwrap())
}

fn places(report: &SpecReport) -> Vec<(usize, usize)> {
    report.failures.iter().map(|failure| failure.position().unwrap()).map(|at| (at.line, at.column)).collect()
}

fn blessing() -> SpecChecker {
    SpecChecker::default().bless(true)
}

#[test]
fn every_mark_works() {
    let page = r#"
'''js query=expr
1 / 0
'''
'''json result warning=invalid-type
null
'''
~~~yaml document=people
all: [{name: Al, age: 30}, {name: Bo, age: 9}]
~~~
'''markdown document=vault path="a b.md"
[[c]]
'''
````markdown document=vault path=c.md
'''js query=nothing
'''
````
'''js query=expr this=c.md
file.hasLink(this)
'''
'''text count
1
'''
'''sh title="another tool's" no_run
polyq --help
'''
1. > '''js query=expr on=people at=/all pick="[name, age]"
   > age > 20
   > '''

   '''json matches
   [["Al", 30]]
   '''
'''text query=tokens
colour=red
'''
'''text error
syntax
'''
'''text query=kql
a > b
'''
"#;
    for page in [page.to_owned(), page.replace('\n', "\r\n")] {
        let (report, _) = check_with(SpecChecker::default(), fenced(&page));
        assert_eq!((report.passed, places(&report)), (5, vec![]), "{:?}", report.failures);
    }
}

const SUM: &str = "'''js query=expr\n1 + 1\n'''\n";

#[rstest]
#[case(SUM, "'''json result\n3\n'''", (5, 1), "wrong result")]
#[case(SUM, "'''json matches\n[]\n'''", (5, 1), "wrong matches")]
#[case(SUM, "'''text count\n2\n'''", (5, 1), "wrong count")]
#[case(SUM, "'''text error\nsyntax\n'''", (5, 1), "expected the error")]
#[case(SUM, "'''json result warning=io\n2\n'''", (5, 1), "expected the warning")]
#[case(SUM, "'''json result\n[1 2]\n'''", (5, 4), "")]
#[case(SUM, "'''json result\n'''", (4, 1), "one JSON value")]
#[case(SUM, "'''json result\n2\n", (4, 9), "never closed")]
#[case(SUM, "'''json reslut\n3\n'''", (4, 9), "unknown mark `reslut`")]
#[case(SUM, "'''json gives\n3\n'''", (4, 9), "unknown mark `gives`")]
#[case(SUM, "'''result\n3\n'''", (4, 4), "after the block's language")]
#[case(SUM, "'''json result count\n2\n'''", (4, 16), "unknown mark")]
#[case(SUM, "'''json result=2\n'''", (4, 9), "takes no value")]
#[case("", "'''json result\n2\n'''", (1, 9), "follows no query")]
#[case("", "'''js qurey=expr\n1\n'''\n'''json result\n1\n'''", (1, 7), "unknown mark `qurey`")]
#[case("", "'''js pick=a\n1\n'''", (1, 7), "goes with")]
#[case("", "'''js query=expr pick=\"a\n1\n'''", (1, 18), "quote closed")]
#[case("", "'''js query=expr at=/a at=/b\n1\n'''", (1, 24), "twice")]
#[case("", "'''js query=sql\n1\n'''", (1, 7), "unknown dialect")]
#[case("", "'''js query=expr on=it\n1\n'''", (1, 18), "no document")]
#[case("", "'''js document=it\n1\n'''", (1, 4), "unknown format")]
#[case("", "'''json document=it\n{\n  \"a\" 1}\n'''", (3, 7), "")]
#[case("'''json document=it\n[,]\n'''\n", "'''js query=expr\n1\n'''\n'''json result\n1\n'''", (2, 2), "")]
#[case("", "- > '''js query=expr\r\n  > 'é' ==\r\n  >  'é' + )\r\n  > '''", (3, 12), "")]
#[case("", "'''js query=expr pik=a\n1\n'''", (1, 18), "unknown mark `pik`")]
#[case("", "'''{.js Query=expr}\n1\n'''", (1, 9), "unknown mark `Query`")]
#[case("", "'''json doc=it\n1\n'''", (1, 9), "unknown mark `doc`")]
#[case("", "'''js query=expr now=soon\n1\n'''", (1, 18), "soon")]
#[case("", "'''js query=expr arg=a\n1\n'''", (1, 18), "arg=NAME=VALUE")]
#[case("", "'''js query=expr file=absent.json\n1\n'''", (1, 18), "cannot read")]
#[case("", "'''sh\nls\n\n'''js query=expr\n1\n'''", (4, 7), "starts on line 1")]
#[case("", "````sh\n'''js query=expr\n1\n'''", (2, 7), "starts on line 1")]
fn a_failure_points_into_the_page(
    #[case] before: &str,
    #[case] page: &str,
    #[case] place: (usize, usize),
    #[case] reason: &str,
) {
    let (report, _) = check_with(SpecChecker::default(), fenced(&format!("{before}{page}")));
    assert_eq!(places(&report), [place], "{:?}", report.failures);
    assert!(report.failures[0].message().contains(reason), "{}", report.failures[0]);
}

#[rstest]
#[case::admonition("!!! note\n\n", "    ", "")]
#[case::admonition_without_blank_line("??? tip\n", "    ", "")]
#[case::tab_in_admonition("!!! note\n\n    === \"One\"\n\n", "\t\t", "")]
#[case::details("<details>\n<summary>More</summary>\n", "", "</details>")]
#[case::component("<Tabs>\n  <Tab>\n", "      ", "  </Tab>\n</Tabs>")]
#[case::myst("````{note} Title\n", "", "````")]
#[case::docusaurus("````mdx-code-block\n", "", "````")]
#[case::list("10. Item\n\n", "    ", "")]
#[case::unclosed_in_quote("> ```\n\n", "", "")]
fn a_marked_example_runs_wherever_it_is(#[case] before: &str, #[case] margin: &str, #[case] after: &str) {
    let page = |sum| {
        let example = format!("'''js query=expr\n1 +\n\n1\n'''\n'''json result\n{sum}\n'''");
        let lines: String = example.lines().flat_map(|line| [margin, line, "\n"]).collect();
        fenced(&format!("{before}{lines}{after}\n\n{SUM}"))
    };
    let (report, _) = check_with(SpecChecker::default(), page(3));
    assert_eq!((report.passed, places(&report)), (1, vec![(before.lines().count() + 7, margin.len() + 1)]));
    assert_eq!(check_with(blessing(), page(3)).1, page(2).into_bytes());
}

#[rstest]
fn other_tools_attributes_are_left_alone(
    #[values(
        r#"js query=expr title="a result" linenums="1""#,
        r#"js title='my query' hl_lines="1 2" query="expr""#,
        r#"js filename="C:\query" {1,3} showLineNumbers query=expr"#,
        "{.js #first .error query=expr}",
        "{ .js query=expr pick={a:@,b:@} }",
        "js,query=expr,ignore",
        "{js, query=expr, echo=FALSE}",
        "js title=\"unclosed query=expr",
        "js [the result] query=expr"
    )]
    info: &str,
) {
    let others =
        "'''rust,no_run\n(\n'''\n'''json title=\"x\" file=a.json copy\n(\n'''\n'''js jquery\n(\n'''\n";
    let page = format!("'''{info}\n1\n'''\n{others}'''{info}\n(\n'''");
    let (report, _) = check_with(SpecChecker::default(), fenced(&page));
    assert_eq!((report.passed, places(&report)), (1, vec![(14, 2)]), "{:?}", report.failures);
}

#[rstest]
fn other_tools_blocks_are_no_examples(
    #[values("{r error=TRUE}", "{r, results='hide'}", "query", "json [result]", "js /query/", "js counter")]
    info: &str,
) {
    let page = format!("{SUM}'''json result\n2\n'''\n'''{info}\n(\n'''");
    let (report, _) = check_with(SpecChecker::default(), fenced(&page));
    assert_eq!((report.passed, places(&report)), (1, vec![]), "{:?}", report.failures);
}

#[test]
fn marks_skip_read_files_and_set_options() {
    let page = r#"
'''sql query=later skip
SELECT
'''
'''json result
1
'''
'''text query=tokens file=data.json key=k=a.b
k=x
'''
'''text count
1
'''
'''json document=data file=data.json
'''
<details><summary>More</summary>'''js query=expr now=2026-03-01 arg="s=1, 2" argjson=n=[1,2] formula=f=a.b
[today(), $s, $n, formula.f]
'''
'''json result
["2026-03-01", "1, 2", [1, 2], "x"]
'''
'''json document=draft skip="not final"
{...}
'''
'''js query=expr
a
'''
"#;
    let folder = tempfile::tempdir().unwrap();
    for (name, text) in
        [("page.mdx", &*fenced(page)), ("data.json", r#"{"a": {"b": "x"}}"#), ("plain.md", "Prose.")]
    {
        fs::write(folder.path().join(name), text).unwrap();
    }
    let report = SpecChecker::default().run(&[folder.path()]).unwrap();
    assert_eq!(report.details.summary(), "2 passed, 0 failed, 2 skipped\n", "{:?}", report.failures);
}

#[test]
fn a_hint_is_a_warning_in_the_page_unless_it_is_expected() {
    let page = |mark| format!("'''js query=jmespath {mark}\n[?a == \"b\"]\n'''\n");
    let (report, _) = check_with(SpecChecker::default(), fenced(&(page("warning=suspicious") + &page(""))));
    let hints =
        report.details.warnings().iter().map(|hint| (hint.is_warning(), hint.position().unwrap().line));
    assert_eq!((report.passed, hints.collect()), (2, vec![(true, 5)]));
}

#[test]
fn an_assumed_dialect_reports_every_bad_block() {
    let page =
        "'''json\n{\"a\" 1}\n'''\n'''json\n{}\n'''\n'''js\n(\n'''\n'''JSON\n{\"$or\": [\n{} {}]}\n'''\n";
    let (report, _) = check_with(SpecChecker::default().assume("json", Dialect::JsonFilter), fenced(page));
    assert_eq!((report.passed, places(&report)), (1, vec![(2, 6), (12, 4)]));
}

#[rstest]
fn blessing_changes_only_what_is_wrong(
    #[values("\n", "\r\n")] line_break: &str,
    #[values(|text: &str| text.into(), |text: &str| text.encode_utf16().flat_map(u16::to_be_bytes).collect())]
    encode: fn(&str) -> Vec<u8>,
) {
    let page = |[sum, words, code]: [&str; 3]| {
        let text = format!(
            "\u{feff}é  \n{SUM}'''json result\n  2.0\n'''\n{SUM}~~~~json result\n{sum}~~~~~\n\n\
             > '''js query=expr\n> ['a'.repeat(40), 'b'.repeat(40)]\n> '''\n> 1. '''json result\n{words}>    '''\n\n\
             '''js query=expr\n(\n'''\n'''text error\n{code}'''"
        );
        encode(&fenced(&text).replace('\n', line_break))
    };
    let words = format!(">    [\n>      \"{}\",\n>      \"{}\"\n>    ]\n", "a".repeat(40), "b".repeat(40));
    let (report, after) = check_with(blessing(), page(["", ">    [\n>\n>    ]\n>\n", "io\n"]));
    assert_eq!((report.passed, report.blessed, places(&report)), (4, 3, vec![]));
    assert_eq!(after, page(["2\n", &words, "syntax\n"]));
    let (report, _) = check_with(blessing(), after);
    assert_eq!((report.passed, report.blessed), (4, 0));
}

#[rstest]
#[case::an_error("'''js query=expr\n1 +\n'''\n'''json result\n1\n'''")]
#[case::no_error("'''js query=expr\n1\n'''\n'''text error\nsyntax\n'''")]
#[case::no_warning("'''js query=expr\n1\n'''\n'''json result warning=io\n2\n'''")]
#[case::lost_fence("'''js query=expr\n1\n'''\n'''json result\n2\n\nProse.\n\n'''js\n3\n'''")]
fn some_failures_cannot_be_blessed(#[case] page: &str) {
    let (report, after) = check_with(blessing(), fenced(page));
    assert_eq!((report.failures.len(), after), (1, fenced(page).into_bytes()));
}

#[cfg(unix)]
#[test]
fn blessing_keeps_permissions_and_links_and_leaves_nothing_behind() {
    use std::os::unix::fs::{PermissionsExt, symlink};

    let folder = tempfile::tempdir().unwrap();
    let (file, link) = (folder.path().join("file"), folder.path().join("link"));
    fs::write(&file, fenced(&format!("{SUM}'''json result\n'''"))).unwrap();
    fs::set_permissions(&file, fs::Permissions::from_mode(0o754)).unwrap();
    symlink(&file, &link).unwrap();
    assert_eq!(blessing().run(&[&link]).unwrap().blessed, 1);
    assert!(link.is_symlink() && fs::read_to_string(&file).unwrap().contains("\n2\n"));
    assert_eq!(file.metadata().unwrap().permissions().mode() & 0o777, 0o754);
    assert_eq!(fs::read_dir(&folder).unwrap().count(), 2);
}

proptest! {
    #![proptest_config(Config { rng_seed: RngSeed::Fixed(4), failure_persistence: None, ..Config::with_cases(100) })]

    #[test]
    fn a_blessed_page_is_settled_in_any_surroundings(
        margin in prop::sample::select(&["", " ", "   ", ">", "> ", ">\t", "\t", "  > > ", "    "][..]),
        opening in prop::sample::select(&["", "-\n", "1. x\n\n", "[^1]: é\n\n", "é\r", "<p>\n\n"][..]),
        contents in prop::collection::vec(prop::sample::select(&["é", "\t", " ", "\n", "\r", "1", "[", "`", ">"][..]), 0..6),
        line_break in prop::sample::select(&["\n", "\r\n"][..]),
    ) {
        let example = format!("{SUM}'''json result\n{}\n'''", contents.concat());
        let lines: String = example.split('\n').flat_map(|line| [margin, line, line_break]).collect();
        let page = fenced(&format!("{SUM}\n{opening}{lines}\nThe end."));
        let (first, blessed) = check_with(blessing(), &page);
        let (second, again) = check_with(blessing(), &blessed);
        prop_assert_eq!((second.passed, second.blessed), (first.passed, 0));
        prop_assert!(again.ends_with(b"\nThe end.") && again == blessed);
    }
}
