//! Collections on disk.

use std::fs;
use std::path::Path;

use polyq_core::Host;
use polyq_ir::Code;
use polyq_notes::{Notes, OpenOptions, root_of, walk};
use rstest::rstest;
use tempfile::TempDir;

fn folder(files: &[(&str, &str)]) -> TempDir {
    let folder = tempfile::tempdir().unwrap();
    for (path, text) in files {
        let path = folder.path().join(path);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, text).unwrap();
    }
    folder
}

fn paths(notes: &Notes, numbers: std::ops::Range<usize>) -> String {
    numbers.map(|note| notes.path(note)).collect::<Vec<_>>().join(" ")
}

fn all(notes: &Notes) -> String {
    paths(notes, 0..notes.count())
}

#[test]
fn notes_are_the_visible_markdown_files_in_path_order() {
    let names = ["b.md", "a/z.md", "a.md", "a-b.MD", "B.md", "a/x.png", ".trash/t.md", "build/o.md"];
    let vault = folder(&[&names.map(|name| (name, ""))[..], &[(".gitignore", "build/")]].concat());
    assert_eq!(all(&Notes::open(vault.path()).unwrap()), "B.md a-b.MD a.md a/z.md b.md");
    let walked: Vec<_> = walk(vault.path()).into_iter().map(Result::unwrap).collect();
    assert_eq!(
        walked,
        ["B.md", "a-b.MD", "a.md", "a/x.png", "a/z.md", "b.md"].map(|name| vault.path().join(name))
    );
}

#[rstest]
#[case::same_repository(".git/HEAD", "")]
#[case::own_repository("vault/.git/HEAD", "a.md")]
#[case::no_repository("other", "a.md")]
fn ignore_rules_above_count_only_within_a_repository(#[case] marker: &str, #[case] expected: &str) {
    let home = folder(&[(marker, ""), (".gitignore", "*.md"), ("vault/a.md", "")]);
    assert_eq!(all(&Notes::open(home.path().join("vault")).unwrap()), expected);
}

#[rstest]
#[case::plain("other", false, false, "a.md")]
#[case::hidden("other", true, false, ".old/c.md a.md")]
#[case::no_ignore("other", false, true, "a.md days/b.md")]
#[case::obsidian(".obsidian/app.json", false, false, "a.md days/b.md")]
#[case::mdbase("mdbase.yaml", false, false, "a.md days/b.md")]
fn a_vault_does_not_obey_git(
    #[case] marker: &str,
    #[case] hidden: bool,
    #[case] no_ignore: bool,
    #[case] expected: &str,
) {
    let vault =
        folder(&[(marker, ""), (".gitignore", "days/"), ("a.md", ""), ("days/b.md", ""), (".old/c.md", "")]);
    let mut options = OpenOptions::default();
    (options.hidden, options.no_ignore) = (hidden, no_ignore);
    assert_eq!(all(&Notes::open_with(vault.path(), &options).unwrap()), expected);
}

#[rstest]
#[case::defaults("{}", "a.md b/_types/c.md b/d.draft.md drafts/e.md")]
#[case::replacing_the_defaults(
    "{exclude: ['*.draft.md', drafts/**]}",
    "a.md b/_types/c.md b/node_modules/n.md"
)]
#[case::from_the_root("{exclude: [/a.md, b/*.md, node_modules/]}", "b/_types/c.md drafts/e.md")]
#[case::types_folder("{types_folder: ./b/}", "a.md drafts/e.md")]
#[case::no_subfolders("{include_subfolders: false, extensions: [mdx]}", "a.md f.mdx")]
fn an_mdbase_collection_leaves_out_what_its_settings_say(#[case] settings: &str, #[case] expected: &str) {
    let settings = format!("settings: {settings}");
    let names = [
        "_types/t.md",
        "a.md",
        "b/_types/c.md",
        "b/d.draft.md",
        "b/node_modules/n.md",
        "drafts/e.md",
        "f.mdx",
        "inner/mdbase.yaml",
        "inner/g.md",
    ];
    let vault = folder(&[&names.map(|name| (name, ""))[..], &[("mdbase.yaml", &settings)]].concat());
    assert_eq!(all(&Notes::open(vault.path()).unwrap()), expected);
}

#[test]
fn a_folder_in_a_collection_goes_by_its_settings() {
    let vault = folder(&[
        ("mdbase.yaml", "settings: {exclude: ['*.draft.md']}"),
        ("b/c.draft.md", ""),
        ("b/d.md", ""),
    ]);
    assert_eq!(all(&Notes::open(vault.path().join("b")).unwrap()), "d.md");
}

#[test]
fn the_reserved_folder_is_not_left_out_in_silence() {
    let vault = folder(&[("mdbase.yaml", "settings: {types_folder: kinds}"), ("_types/t.md", "")]);
    let notes = Notes::open(vault.path()).unwrap();
    assert!(matches!(notes.skipped(), [only] if only.message().contains("reserves this name")));
}

#[test]
fn a_malformed_exclusion_is_reported() {
    let vault = folder(&[("mdbase.yaml", "settings: {exclude: ['[a', b.md]}"), ("a.md", ""), ("b.md", "")]);
    let notes = Notes::open(vault.path()).unwrap();
    assert_eq!(all(&notes), "a.md");
    assert!(notes.skipped()[0].message().contains("`[a`"));
}

#[test]
fn a_part_is_queried_within_the_whole() {
    let vault = folder(&[
        (".obsidian/app.json", ""),
        ("a.md", ""),
        ("a/b/c.md", ""),
        ("a/d.md", ""),
        ("ab/e.md", ""),
    ]);
    let at = |path| vault.path().join(path);
    assert_eq!((root_of(&at("a/b/c.md")), root_of(&at("a"))), (vault.path().to_owned(), at("a")));
    let notes = Notes::open(vault.path()).unwrap();
    let under = |path| paths(&notes, notes.under(&at(path)).unwrap());
    assert_eq!([under("a"), under("ab/../a/d.md"), under("")], ["a/b/c.md a/d.md", "a/d.md", &all(&notes)]);
    assert_eq!(notes.under(&at("..")).unwrap_err().code(), Code::Io);
    assert_eq!(notes.under(&at("absent")).unwrap_err().code(), Code::Io);
    assert_eq!(Notes::open(at("a.md")).unwrap_err().code(), Code::Io);
}

#[test]
fn what_is_named_outright_is_included() {
    let vault = folder(&[(".trash/a.md", ""), (".b.md", ""), ("c.txt", ""), ("d.txt", ""), ("e.md", "")]);
    let mut options = OpenOptions::default();
    options.include = ["e.md", "c.txt", ".trash", ".b.md", ""].map(|name| vault.path().join(name)).into();
    assert_eq!(all(&Notes::open_with(vault.path(), &options).unwrap()), ".b.md .trash/a.md c.txt e.md");
}

#[test]
fn a_file_is_read_when_first_needed_and_only_once() {
    let vault = folder(&[("a.md", "before"), ("b.md", "")]);
    let notes = Notes::open(vault.path()).unwrap();
    fs::remove_file(vault.path().join("b.md")).unwrap();
    fs::write(vault.path().join("a.md"), "[t](b.md)").unwrap();
    assert_eq!(notes.resolve(&notes.links(0)[0], Some(0)), polyq_core::Target::Note(1));
    assert_eq!(notes.problems().count(), 0);
    fs::write(vault.path().join("a.md"), "after").unwrap();
    assert_eq!(&*notes.body(0), "[t](b.md)");

    assert_eq!(*notes.backlinks(1), [0]);
    let (note, problem) = notes.problems().next().unwrap();
    assert_eq!((note, problem.code(), problem.is_warning()), (1, Code::Io, false));
    assert_eq!(problem.file().map(Path::new), notes.file_path(1));
}

#[test]
fn utf16_is_read_and_other_bytes_are_an_error() {
    let vault = folder(&[]);
    let utf16: Vec<u8> = "\u{feff}---\na: é\n---\n".encode_utf16().flat_map(u16::to_le_bytes).collect();
    fs::write(vault.path().join("a.md"), &utf16).unwrap();
    fs::write(vault.path().join("b.md"), b"fine\ncaf\xe9").unwrap();
    let notes = Notes::open(vault.path()).unwrap();
    assert_eq!(notes.front_matter(0).to_string(), r#"{"a":"é"}"#);
    assert_eq!(notes.metadata(0).size, Some(utf16.len() as u64));
    let problem = notes.problem(1).unwrap();
    assert_eq!((problem.is_warning(), problem.position().unwrap().line), (false, 2));
}

#[cfg(unix)]
#[test]
fn symbolic_links_neither_loop_nor_leave_the_root() {
    let home = folder(&[("vault/in/a.md", ""), ("private/b.md", "")]);
    let vault = home.path().join("vault");
    let links = [
        ("in/loop", ".."),
        ("same.md", "in/a.md"),
        ("out.md", "../private/b.md"),
        ("out", "../private"),
        ("z.md", "z.md"),
    ];
    for (link, target) in links {
        std::os::unix::fs::symlink(target, vault.join(link)).unwrap();
    }
    let notes = Notes::open(&vault).unwrap();
    assert_eq!(all(&notes), "in/a.md same.md z.md");
    assert_eq!(notes.problem(2).unwrap().code(), Code::Io);
    let skipped: Vec<_> = notes.skipped().iter().map(|problem| Path::new(problem.file().unwrap())).collect();
    assert_eq!(skipped, [vault.join("out"), vault.join("out.md")]);
    assert!(walk(&vault).iter().flatten().any(|file| file.ends_with("out.md")));
}
