//! What the command says besides its results.

use rstest::rstest;

use crate::Folder;

#[rstest]
#[case("", 0, true)]
#[case("--quiet", 0, false)]
#[case("--strict", 3, true)]
#[case("--strict --quiet", 3, false)]
fn a_warning_can_be_dropped_or_made_to_fail(
    #[case] flags: &str,
    #[case] status: i32,
    #[case] is_shown: bool,
) {
    let ran = Folder::empty().pipe("{\"status\": 1}", &format!("select -d expr stauts {flags}"));
    assert_eq!((ran.status, ran.err.contains("did you mean `status`?")), (status, is_shown), "{ran:?}");
}

#[test]
fn a_value_that_is_always_null_is_explained() {
    Folder::empty().pipe("{\"name\": 1}", "eval -d jmespath nmae").expect(
        0,
        "null\n",
        "did you mean `name`?",
    );
    let notes = Folder::with(&[("a.md", "---\ndue: 1\n---\n")]);
    notes.run("select -d expr true --pick due .").expect(0, "null\n", "there is `frontmatter.due`");
}

#[test]
fn many_faults_of_one_kind_are_examples_and_a_count() {
    let (input, select) = ("nope\n".repeat(50), "select -d expr a --format jsonl --keep-going");
    let ran = Folder::empty().pipe(&input, select);
    assert_eq!(
        (ran.status, ran.err.matches("<stdin>:").count() < 8, ran.err.contains("and 47 more")),
        (3, true, true),
        "{ran:?}"
    );
    assert_eq!(
        Folder::empty().pipe(&input, &format!("{select} --error-format json")).err.lines().count(),
        50
    );
}

#[test]
fn templates_are_named_with_the_glob_that_leaves_them_out() {
    let names: Vec<_> = (0..20).map(|n| format!("chart/templates/{n}.yaml")).collect();
    let files: Vec<_> = names
        .iter()
        .map(|name| (name.as_str(), "{{- if .Values.x }}\n"))
        .chain([("chart/values.yaml", "a: 1")])
        .collect();
    let folder = Folder::with(&files);
    folder.run("select -d expr a .").expect(3, "{\"a\":1}\n", "20 faults are in templates");
    folder.run("select -d expr a .").expect(3, "{\"a\":1}\n", "--glob '!templates/'");
    assert_eq!(folder.run("select -d expr a . --glob '!templates/'").ok(), "{\"a\":1}\n");
}

#[rstest]
#[case("eval -d jmespath id a.yaml", true)]
#[case("eval -d jmespath name a.yaml", false)]
#[case("select -d expr name --count a.yaml", false)]
#[case("select -d expr name --columns name a.yaml", false)]
#[case("select -d expr name --columns id a.yaml", true)]
#[case("select -d jmespath sort_by(@,&name)[].[id] a.yaml", true)]
#[case("select -d expr name a.md", false)]
#[case("eval -d expr id a.md", true)]
#[case("eval -d expr name a.md", false)]
fn lost_zeros_are_reported_only_where_they_are_printed(#[case] arguments: &str, #[case] warns: bool) {
    let ran = Folder::with(&[("a.yaml", "id: 0192\nname: x"), ("a.md", "---\nid: 0192\nname: x\n---\n")])
        .run(arguments);
    assert_eq!((ran.status, ran.err.contains("0192")), (0, warns), "{ran:?}");
}

#[rstest]
fn many_files_keep_their_order_around_a_large_one(#[values(1, 3)] threads: usize) {
    let text = |n: usize| format!("{{\"n\": {n}{}}}", " ".repeat(if n == 70 { 200_000 } else { 0 }));
    let files: Vec<_> =
        (0..200).map(|n| (format!("{n:03}.json"), if n == 90 { "{".into() } else { text(n) })).collect();
    let folder = Folder::with(&files.iter().map(|(name, text)| (name.as_str(), text)).collect::<Vec<_>>());
    let expected: String = (0..200).filter(|&n| n != 90).map(|n| format!("{n}\n")).collect();
    folder.run(&format!("eval -d expr n . --threads {threads}")).expect(3, &expected, "090.json");
}
