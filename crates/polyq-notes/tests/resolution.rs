//! What links name.

use polyq_core::{Host, Target};
use polyq_notes::Notes;
use rstest::rstest;

fn vault() -> Notes {
    let plain = [
        "a/from.md",
        "a/twin.md",
        "twin.md",
        "a/b/far.md",
        "z/far.md",
        "y/far.md",
        "a/Two words.md",
        "a/100%.md",
        "x/v1.2.md",
        "x/C# notes.md",
        "x/Loud.MD",
        "x/long.markdown",
        "img/pic.png",
        "a/ada.md",
        "a/shared.md",
    ];
    let with_ids = [
        ("people/Lovelace.md", "---\nid: ada\n---\n"),
        ("people/Seven.md", "---\nid: 7\n---\n"),
        ("one.md", "---\nid: shared\n---\n"),
        ("two.md", "---\nid: shared\n---\n"),
    ];
    Notes::from_texts(plain.map(|path| (path, "")).into_iter().chain(with_ids))
}

fn named(notes: &Notes, link: &str, from: Option<usize>) -> String {
    match notes.resolve(link, from) {
        Target::Note(note) => notes.path(note).to_string(),
        Target::Path(path) => format!("no note: {path}"),
        _ => "outside".to_owned(),
    }
}

#[rstest]
#[case::same_folder("[[twin]]", "a/twin.md")]
#[case::nearest_the_root_then_first("[[far]]", "y/far.md")]
#[case::id_before_name("[[ada]]", "people/Lovelace.md")]
#[case::numeric_id("[[7]]", "people/Seven.md")]
#[case::ambiguous_id("[[shared]]", "no note: a/shared.md")]
#[case("[[twin.md#Heading|Alias]]", "a/twin.md")]
#[case("![[twin#^block]]", "a/twin.md")]
#[case("[[#Heading]]", "a/from.md")]
#[case("[[/twin]]", "twin.md")]
#[case("[[../twin]]", "twin.md")]
#[case("[[./b/far]]", "a/b/far.md")]
#[case("[[b/far]]", "no note: b/far.md")]
#[case("[[v1.2]]", "x/v1.2.md")]
#[case("[[v1.3]]", "no note: a/v1.3.md")]
#[case("[[Loud]]", "x/Loud.MD")]
#[case("[[long]]", "x/long.markdown")]
#[case("[[Twin]]", "no note: a/Twin.md")]
#[case("[[/x/C# notes.md]]", "x/C# notes.md")]
#[case("[[/x/C# notes.md#Heading|a # b]]", "x/C# notes.md")]
#[case("[[pic.png]]", "no note: img/pic.png")]
#[case("[[pic]]", "no note: a/pic.md")]
#[case("[[gone.png]]", "no note: a/gone.png")]
#[case("[t](Two%20words.md#h)", "a/Two words.md")]
#[case("[t](100%.md)", "a/100%.md")]
#[case("[t](far.md)", "no note: a/far.md")]
#[case("[t](/twin)", "twin.md")]
#[case("b/far.md", "a/b/far.md")]
#[case("./b/../../twin.md", "twin.md")]
#[case("[[../../a/twin]]", "outside")]
#[case("[[a/../../twin]]", "outside")]
#[case("[t](%2e%2e/%2e%2e/twin.md)", "outside")]
#[case("[t](https://x.org/twin.md)", "outside")]
fn a_link_names_one_file(#[case] link: &str, #[case] expected: &str) {
    let notes = vault();
    assert_eq!(named(&notes, link, notes.find("a/from.md").ok()), expected);
}

#[test]
fn an_id_that_several_notes_have_is_reported_once_a_link_names_it() {
    let notes = vault();
    named(&notes, "[[ada]]", None);
    assert!(notes.link_warnings().is_empty());
    named(&notes, "[[shared]]", None);
    assert!(notes.link_warnings()[0].message().contains("`one.md` and `two.md`"));
}

#[test]
fn without_a_note_links_start_at_the_root() {
    assert_eq!(named(&vault(), "[[twin]]", None), "twin.md");
    assert_eq!(named(&vault(), "[[gone]]", None), "no note: gone.md");
}

#[test]
fn the_configuration_names_the_id_field_and_more_extensions() {
    let notes = Notes::from_texts([
        ("mdbase.yaml", "settings: {id_field: uid, extensions: [.mdx]}"),
        ("page.mdx", "---\nuid: x\nid: y\n---\n"),
    ]);
    let found = ["[[x]]", "[[y]]", "[[page]]"].map(|link| named(&notes, link, None));
    assert_eq!(found, ["page.mdx", "no note: y.md", "page.mdx"]);
}

#[test]
fn backlinks_hold_each_source_once() {
    let notes = Notes::from_texts([
        ("a.md", "---\nup: '[[hub]]'\n---\n[[hub]] [t](hub.md)"),
        ("b.md", "![[hub]]"),
        ("c.md", "`[[hub]]` [[#top]]"),
        ("hub.md", "[[hub]]"),
    ]);
    assert_eq!(*notes.backlinks(3), [0, 1, 3]);
    assert!(notes.backlinks(2).is_empty());
}

#[test]
fn threads_share_the_indexes_of_many_namesakes() {
    let pair = |n| [(format!("{n}/index.md"), ""), (format!("{n}/page.md"), "[[index]]")];
    let notes = Notes::from_texts((0..3000).flat_map(pair));
    let check = || (0..6000).step_by(2).for_each(|index| assert_eq!(*notes.backlinks(index), [index + 1]));
    std::thread::scope(|scope| {
        scope.spawn(check);
        check();
    });
}

#[rstest]
#[case("far.md", "a/b/far.md")]
#[case("a/from", "a/from.md")]
fn a_missing_note_suggests_another(#[case] path: &str, #[case] meant: &str) {
    assert!(vault().find(path).unwrap_err().help().unwrap().contains(meant));
}
