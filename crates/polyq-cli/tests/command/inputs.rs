//! What paths stand for, and what happens when an input is bad.

use rstest::rstest;

use crate::Folder;

fn mixed() -> Folder {
    Folder::with(&[
        ("data/a.json", r#"[{"n": 1}, {"n": 2}]"#),
        ("data/b c.MD", "---\nn: 3\n---\n"),
        ("data/c.ndjson", "{\"n\": 4}\n{\"n\": 5}"),
        ("data/d/e.yml", "n: 6\n---\nn: 7\n"),
        ("data/d/f.md", "---\nn: 8\n---\n"),
        ("data/g.toml", "n = 9"),
        ("data/h.kdl", "item n=10"),
        ("data/.hidden.json", r#"{"n": 0}"#),
        ("data/ignored.json", r#"{"n": 0}"#),
        ("data/.gitignore", "ignored.json"),
        ("data/other.txt", r#"{"n": 11}"#),
    ])
}

#[rstest]
#[case("data", "1 2 3 4 5 6 7 8 9 10")]
#[case("data --limit 4", "1 2 3 4")]
#[case("data --limit 0", "")]
#[case("data --format yaml", "6 7")]
#[case("data --format markdown", "3 8")]
#[case("data --glob d/*", "6 7 8")]
#[case("data --glob *.json --glob f.md", "1 2 8")]
#[case("data --glob d", "6 7 8")]
#[case("data --glob !d", "1 2 3 4 5 9 10")]
#[case("data --glob !d/ --glob !g.toml/", "1 2 3 4 5 9 10")]
#[case("data/d --root data --glob f.*", "8")]
#[case("data --glob !d/* --glob !*json", "3 9 10")]
#[case("data/other.txt data/ignored.json data/d/f.md data/g.toml", "11 0 8 9")]
fn paths_stand_for_files_in_order(#[case] paths: &str, #[case] expected: &str) {
    let out = mixed().run(&format!("select -d expr true --pick 'n || frontmatter.n' {paths}")).ok();
    assert_eq!(out.split_whitespace().collect::<Vec<_>>().join(" "), expected);
}

#[rstest]
#[case("eval -d expr n data/c.ndjson data/d", "4\n5\n6\n7\n8\n")]
#[case("eval -d jmespath sum([].n) --slurp data", "55\n")]
#[case("eval -d jmespath [].n --slurp data/c.ndjson", "[4,5]\n")]
#[case("select -d jmespath length(@) data --format markdown", "2\n")]
#[case("eval -n -d expr -- -1+3", "2\n")]
fn streams_are_lists_for_select_and_records_for_eval(#[case] arguments: &str, #[case] expected: &str) {
    assert_eq!(mixed().run(arguments).ok(), expected);
}

#[test]
fn a_bad_file_hides_no_other() {
    let folder = Folder::with(&[
        ("a.jsonl", "{\"n\": 1}\n{\"n\": 2, \"x\": tru}\n{\"n\": 3}\n"),
        ("b.json", r#"{"n": 4}"#),
    ]);
    folder.run("select -d expr n --pick n .").expect(3, "1\n4\n", "a.jsonl:2:15");
    folder.run("select -d expr n --pick n . --keep-going").expect(3, "1\n3\n4\n", "a.jsonl:2:15");
    folder.run("select -d expr n --count absent.json b.json").expect(3, "1\n", "absent.json");
    folder.run("select -d expr n -o json a.jsonl --pick n").expect(3, "[\n  1\n]\n", "a.jsonl:2:15");
}

#[test]
fn a_query_file_may_be_saved_in_any_way() {
    let utf16: Vec<u8> =
        "\u{feff}name.state\r\n== \"é\"\r\n".encode_utf16().flat_map(u16::to_le_bytes).collect();
    let folder = Folder::with(&[
        ("query", &utf16[..]),
        ("bad", b"a =\n"),
        ("a.json", r#"{"name": {"state": "é"}}"#.as_bytes()),
    ]);
    assert_eq!(folder.run("select -d expr -f query a.json a.json --count").ok(), "2\n");
    assert_eq!(folder.pipe("name", "select -d expr -f - a.json --count").ok(), "1\n");
    folder.run("check -d expr -f bad").expect(2, "", "bad:1:3");
}

#[test]
fn another_encoding_has_to_be_named() {
    let folder = Folder::with(&[("a.json", b"{\"name\": \"caf\xe9\"}")]);
    folder.run("eval -d jmespath name a.json").expect(3, "", "--encoding");
    assert_eq!(folder.run("eval -d jmespath name a.json --encoding latin1").ok(), "\"café\"\n");
}

fn vault() -> Folder {
    Folder::with(&[
        ("v/.obsidian/app.json", "{}"),
        ("v/data.json", r#"{"due": "2020-01-01"}"#),
        ("v/people/Ada.md", "---\nteam: core\n---\n"),
        ("v/tasks/a.md", "---\ndue: 2026-01-01\nowner: \"[[Ada]]\"\n---\n"),
        ("v/tasks/b.md", "---\ndue: \"\"\n---\nSee [[Ada]]."),
        ("v/tasks/c.md", "---\ndue: 2026-01-02\n---\n"),
    ])
}

#[rstest]
#[case("select -d expr 'due < today()' --now 2026-01-01T23:30Z --timezone UTC v", "")]
#[case("select -d expr 'due < today()' --now 2026-01-01T23:30Z --timezone Asia/Tokyo v", "tasks/a.md\n")]
#[case("select -d expr file.hasLink(this) --this people/Ada.md v", "tasks/a.md\ntasks/b.md\n")]
#[case("eval -d expr owner.asFile().team v/tasks/a.md", "\"core\"\n")]
#[case("select -d expr owner.asFile() v/tasks", "")]
#[case("select -d expr owner.asFile() v/tasks --root v", "tasks/a.md\n")]
#[case("select -d expr formula.f --formula 'f=file.backlinks.length == 2' v", "people/Ada.md\n")]
#[case(
    "select -d jmespath [?team] v -o jsonl",
    "{\"path\":\"people/Ada.md\",\"frontmatter\":{\"team\":\"core\"}}\n"
)]
#[case("select -d kql [owner] v --with-location", "v/tasks/a.md:1:tasks/a.md\n")]
#[case(
    "select -d json-filter '{\"team\": \"core\"}' v -o table",
    "path           team\npeople/Ada.md  core\n"
)]
#[case("select -d kql owner v --with-location", "v/tasks/a.md:1:\"[[Ada]]\"\n")]
#[case("select -d jmespath length(@) v --with-location", "v:1:4\n")]
#[case("eval -d jmespath @ --at /team v/people", "\"core\"\n")]
fn a_vault_stands_for_its_notes(#[case] arguments: &str, #[case] expected: &str) {
    assert_eq!(vault().run(arguments).ok(), expected);
}

#[test]
fn a_note_with_bad_front_matter_is_named_and_stays() {
    let folder = Folder::with(&[("a.md", "---\nlast: {{date}}\n---\n"), ("b.md", "")]);
    folder.run("select -d expr true .").expect(0, "a.md\nb.md\n", "a.md:2:");
}

#[cfg(unix)]
#[test]
fn an_unreadable_note_is_named_and_the_rest_is_searched() {
    let folder = Folder::with(&[("b.md", "")]);
    std::os::unix::fs::symlink("nowhere", folder.0.path().join("a.md")).unwrap();
    std::os::unix::fs::symlink(".", folder.0.path().join("loop")).unwrap();
    folder.run("select -d expr true .").expect(3, "b.md\n", "a.md");
}

#[rstest]
fn many_notes_keep_their_order(#[values(1, 4)] threads: usize) {
    let names: Vec<_> = (0..400).map(|n| (format!("{n:03}.md"), format!("---\nn: {n}\n---\n"))).collect();
    let folder = Folder::with(&names.iter().map(|(name, text)| (name.as_str(), text)).collect::<Vec<_>>());
    let expected: String = (0..400).step_by(3).map(|n| format!("{n:03}.md\n")).collect();
    folder.run(&format!("select -d expr 'n % 3 == 0 || n / 0' --threads {threads} .")).expect(
        0,
        &expected,
        "(266 times)",
    );
}

#[test]
fn a_vault_without_notes_says_what_it_stands_for() {
    let folder = Folder::with(&[(".obsidian/app.json", "{}"), ("a.json", "{}")]);
    folder.run("select -d expr true .").expect(0, "", "a vault stands for its notes");
}

#[cfg(unix)]
#[rstest]
#[case("in", "README.md\n{}\n", &["note.md", "sub"])]
#[case("in --glob !note.md --glob !sub/", "README.md\n{}\n", &[])]
#[case("in --format markdown", "README.md\n", &["note.md", "sub"])]
#[case("in/README.md", "README.md\n", &[])]
fn only_a_link_that_is_missed_is_reported(#[case] paths: &str, #[case] out: &str, #[case] missed: &[&str]) {
    let folder = Folder::with(&[
        ("in/README.md", ""),
        ("out/data.json", "{}"),
        ("out/note.md", ""),
        ("out/sub/a.md", ""),
    ]);
    for name in ["data.json", "note.md", "sub"] {
        std::os::unix::fs::symlink(format!("../out/{name}"), folder.0.path().join("in").join(name)).unwrap();
    }
    let ran = folder.run(&format!("select -d expr true {paths}"));
    let mut named: Vec<_> =
        ran.err.lines().map(|line| line.split(": ").nth(1).unwrap().trim_start_matches("in/")).collect();
    named.sort_unstable();
    assert_eq!((ran.status, &*ran.out, &*named), (0, out, missed));
}
