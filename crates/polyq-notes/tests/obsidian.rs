//! Links, tags and attachments under Obsidian's conventions.

use polyq_core::{Host, Target};
use polyq_notes::{Conventions, Notes, OpenOptions};
use rstest::rstest;

const FILES: [&str; 13] = [
    "a/from.md",
    "a/deep/er/twin.md",
    "a/deep/pair.md",
    "b/twin.md",
    "pair.md",
    "people/Ada.md",
    "people/U\u{308}ber.md",
    "people/R&D plan.md",
    "x/C# notes.md",
    "x/case.md",
    "x/Case.md",
    "x/v1.2.md",
    "img/Pic.png",
];

fn vault(conventions: Conventions, text: &str) -> Notes {
    let mut options = OpenOptions::default();
    options.conventions = conventions;
    let files = FILES.into_iter().chain([".obsidian/app.json"]).map(|path| (path, ""));
    Notes::from_texts_with(files.chain([("a/from.md", text)]), &options)
}

fn from(notes: &Notes) -> usize {
    notes.find("a/from.md").unwrap()
}

#[rstest]
#[case::any_case("[[ADA]]", "people/Ada.md")]
#[case::other_unicode_form("[[\u{fc}ber]]", "people/U\u{308}ber.md")]
#[case::markdown_across_the_vault("[t](Ada.md)", "people/Ada.md")]
#[case::markdown_from_the_root("[t](people/ada.md#top)", "people/Ada.md")]
#[case::partial_path("[[er/twin]]", "a/deep/er/twin.md")]
#[case::part_of_a_folder_name("[[r/twin]]", "missing r/twin")]
#[case::under_own_folder_before_shorter("[[twin]]", "a/deep/er/twin.md")]
#[case::whole_path_before_own_folder("[[pair]]", "pair.md")]
#[case::exact_case("[[x/case]]", "x/case.md")]
#[case::exact_case("[[x/Case]]", "x/Case.md")]
#[case::relative("[t](../b/Twin.md)", "b/twin.md")]
#[case::relative_only("[[./twin]]", "missing ./twin")]
#[case::rooted_only("[[/twin]]", "missing /twin")]
#[case::dot_in_name("[[v1.2]]", "x/v1.2.md")]
#[case::attachment("![[pic.PNG|200]]", "img/Pic.png")]
#[case::encoded("[t](R&D%20plan.md)", "people/R&D plan.md")]
#[case::reserved_stays_encoded("[t](R%26D%20plan.md)", "missing R%26D plan.md")]
#[case::own_path("[[x/C# notes.md|t]]", "x/C# notes.md")]
#[case::missing("[[Gone#top|t]]", "missing Gone")]
#[case::own_heading("[[#top]]", "a/from.md")]
#[case::url("[t](mailto:ada@example.org)", "outside")]
fn a_link_names_one_file(#[case] link: &str, #[case] expected: &str) {
    let notes = vault(Conventions::Obsidian, "");
    let named = match notes.resolve(link, Some(from(&notes))) {
        Target::Note(note) => notes.path(note).to_string(),
        Target::Path(text) => format!("missing {text}"),
        _ => "outside".to_owned(),
    };
    assert_eq!(named, expected);
}

#[test]
fn links_have_their_shown_text_and_end_with_the_embeds() {
    let text = "---\nby: '[[ada]]'\n---\n![[pic.png]] [[b#c]] [[d\\|e]] [f [[g]]](h%20i.md) [t](https://example.org)";
    let notes = vault(Conventions::Obsidian, text);
    let links = notes.links(from(&notes)).join(" ");
    assert!(links.starts_with("[[ada|ada]] [[b#c|b > c]] [[d|e]] "), "{links}");
    assert!(links.ends_with(" [[pic.png|pic.png]]"), "{links}");
    assert_eq!(*notes.backlinks(notes.find("img/Pic.png").unwrap()), [from(&notes)]);
}

#[test]
fn tags_ignore_case_and_are_no_numbers() {
    let notes = vault(Conventions::Obsidian, "---\nTags: [Work/a, 2024]\n---\n#work/A #12 #y12 #1/2");
    assert_eq!(notes.tags(from(&notes)).join(" "), "Work/a y12 1/2");
}

#[test]
fn an_attachment_is_numbered_and_never_read() {
    let mut options = OpenOptions::default();
    options.conventions = Conventions::Obsidian;
    let notes = Notes::from_texts_with([("a.csv", "---\na: 1\n---\n#tag")], &options);
    assert_eq!((notes.front_matter(0).to_string(), notes.tags(0).len()), ("{}".to_owned(), 0));
    assert_eq!(notes.metadata(0).size, Some(17));
}

#[rstest]
#[case("[[ada]]", Some("people/Ada.md"))]
#[case("[t](Ada.md)", Some("people/Ada.md"))]
#[case("[[er/twin]]", Some("a/deep/er/twin.md"))]
#[case("[[Ada]] [[gone]] [[a/Ada]] [t](./Ada.md)", None)]
fn mdbase_conventions_warn_of_what_obsidian_would_find(#[case] text: &str, #[case] file: Option<&str>) {
    let notes = vault(Conventions::Mdbase, text);
    assert!(notes.link_warnings().is_empty());
    notes.backlinks(0);
    let warnings = notes.link_warnings();
    assert_eq!(warnings.len(), usize::from(file.is_some()));
    for (warning, file) in warnings.iter().zip(file) {
        assert!(warning.message().contains(file) && warning.help().unwrap().contains("-d bases"));
    }
}
