//! The forms of front matter, and what is said about one that cannot be read.

use polyq_core::{Host, Node};
use polyq_ir::{Code, Data};
use polyq_notes::{Conventions, Notes, OpenOptions};
use rstest::rstest;

fn note(text: &str) -> Notes {
    Notes::from_texts([("in/note.md", text)])
}

#[rstest]
#[case::yaml("---\na: é\nn: 1.10\n---\nbody")]
#[case::closed_by_dots("---\na: é\nn: 1.10\n...\nbody")]
#[case::commented_fence("--- # the header\na: é\nn: 1.10\n---\nbody")]
#[case::toml("+++\na = 'é'\nn = 1.10\n+++\nbody")]
#[case::toml_after_a_blank_line("\n+++\na = 'é'\nn = 1.10\n+++\nbody")]
#[case::named_toml("---toml\na = 'é'\nn = 1.10\n---\nbody")]
#[case::hugo("{\n  \"a\": \"é\",\n  \"n\": 1.10\n}\nbody")]
#[case::hugo_on_one_line("{\"a\": \"\\\"}\", \"a\": \"é\", \"n\": 1.10}\nbody")]
#[case::named_json("---json\n{\"a\": \"é\", \"n\": 1.10,}\n---\nbody")]
fn each_form_reads_the_same_however_it_is_saved(#[case] text: &str) {
    let marked = format!("\u{feff}{}", text.replace('\n', "\r\n"));
    let files: [(&str, Vec<u8>); 5] = [
        ("plain.md", text.into()),
        ("page.mdx", text.into()),
        ("windows.md", marked.clone().into()),
        ("little.md", marked.encode_utf16().flat_map(u16::to_le_bytes).collect()),
        ("big.md", marked.encode_utf16().flat_map(u16::to_be_bytes).collect()),
    ];
    let folder = tempfile::tempdir().unwrap();
    files.iter().for_each(|(name, bytes)| std::fs::write(folder.path().join(name), bytes).unwrap());
    let notes = Notes::open(folder.path()).unwrap();
    for note in 0..files.len() {
        assert_eq!(notes.problem(note).map(ToString::to_string), None);
        assert_eq!(
            (&*notes.front_matter(note).to_string(), &*notes.body(note)),
            (r#"{"a":"é","n":1.10}"#, "body")
        );
    }
}

#[rstest]
#[case("---\ndue:\nseen: \"\"\nok: no\n---", r#"{"due":null,"seen":"","ok":"no"}"#, "")]
#[case("--- \na: 1\n---\t\n\nbody", r#"{"a":1}"#, "\nbody")]
#[case("---\ra: 1\rb: 2\r---\rbody", r#"{"a":1,"b":2}"#, "body")]
#[case("---\n---\nbody", "{}", "body")]
#[case("+++\n+++\nbody", "{}", "body")]
#[case("---\n# a comment\n---\n", "{}", "")]
#[case("---\na: |\n  ---\n  ...\n---\n---\nb: 2\n---\n", r#"{"a":"---\n...\n"}"#, "---\nb: 2\n---\n")]
#[case("\u{feff}plain", "{}", "plain")]
fn a_note_is_front_matter_and_a_body(#[case] text: &str, #[case] front_matter: &str, #[case] body: &str) {
    let notes = note(text);
    assert_eq!((&*notes.front_matter(0).to_string(), &*notes.body(0)), (front_matter, body));
    assert!(notes.problem(0).is_none());
    assert_eq!(notes.metadata(0).size, Some(text.len() as u64));
}

#[rstest]
fn what_only_looks_like_front_matter_is_the_body(
    #[values(
        "",
        "----\na: 1\n----\n",
        "\n---\nProse.\n\n---\n",
        "\n---\n",
        "--- Ada\n",
        "{{< figure >}}",
        "{% raw %}",
        "{/* a */}"
    )]
    text: &str,
) {
    let notes = note(text);
    assert_eq!((&*notes.front_matter(0).to_string(), &*notes.body(0)), ("{}", text));
    assert!(notes.problem(0).is_none());
}

#[rstest]
#[case::template("---\na: 1\nseen: {{date}}\n---\n#kept", 3)]
#[case::malformed("---\r\na: 1\r\nb: c: d\r\n---\r\n#kept", 3)]
#[case::list("---\n- a\n---\n#kept", 2)]
#[case::scalar("---\nwords\n---\n#kept", 2)]
#[case::unclosed("---\na: 1\n#kept", 1)]
#[case::misplaced("\n---\na: 1\n---\n#kept", 2)]
#[case::malformed_toml("+++\na = 1\nb: 2\n+++\n#kept", 3)]
#[case::unclosed_toml("+++\na = 1\n---\n#kept", 1)]
#[case::malformed_json("{\n\"a\": 1\n\"b\": 2\n}\n#kept", 3)]
#[case::unclosed_json("{\n\"a\": 1\n\n#kept", 1)]
#[case::javascript("---js\n{a: 1}\n---\n#kept", 1)]
#[case::hexo(";;;\n\"a\": 1\n;;;\n#kept", 1)]
fn unreadable_front_matter_is_a_warning(#[case] text: &str, #[case] line: usize) {
    let notes = note(text);
    let problem = notes.problem(0).unwrap();
    assert!(problem.is_warning());
    assert_eq!((problem.code(), problem.file()), (Code::InvalidDocument, Some("in/note.md")));
    assert_eq!(problem.position().unwrap().line, line);
    assert_eq!((&*notes.front_matter(0).to_string(), &*notes.tags(0).join(" ")), ("{}", "kept"));
}

#[rstest]
#[case("a: 1\nseen: {{date}}\nb: '{{kept}}'", r#"{"a":1,"b":"{{kept}}"}"#, "`seen`")]
#[case("é:\n- {{date:YYYY}} x\nb: &b [2]\nc: {{time}}\nd: *b", r#"{"b":[2],"d":[2]}"#, "`é`, `c`")]
#[case("seen: {{date}}", "{}", "`seen`")]
#[case("seen: {{date}}\na: b: c\nd: 1", "{}", "")]
fn in_obsidian_a_template_costs_one_property(#[case] yaml: &str, #[case] read: &str, #[case] named: &str) {
    let mut options = OpenOptions::default();
    options.conventions = Conventions::Obsidian;
    let notes = Notes::from_texts_with([("a.md", format!("---\n{yaml}\n---\n"))], &options);
    assert_eq!(notes.front_matter(0).to_string(), read);
    assert!(notes.problem(0).unwrap().message().contains(named));
}

#[rstest]
#[case(false, None, &[2, 4])]
#[case(false, Some("id"), &[3])]
#[case(false, Some("to"), &[4])]
#[case(false, Some("name"), &[])]
#[case(true, None, &[2])]
fn what_printing_loses_is_said_only_of_what_is_printed(
    #[case] yaml_tags: bool,
    #[case] key: Option<&str>,
    #[case] lines: &[usize],
) {
    let mut options = OpenOptions::default();
    options.yaml_tags = yaml_tags;
    let notes = Notes::from_texts_with(
        [("a.md", "---\nzip: 01067\nid: [007]\nto: !Ref x\nname: y\n---\n")],
        &options,
    );
    let all = notes.front_matter(0);
    assert_eq!(all.get("to").unwrap().to_string(), if yaml_tags { r#"{"Ref":"x"}"# } else { r#""x""# });
    let printed = Data::list([key.map_or(&all, |key| all.get(key).unwrap()).clone()]);
    let warnings = notes.printing_warnings(0, &printed);
    assert_eq!(warnings.iter().map(|warning| warning.position().unwrap().line).collect::<Vec<_>>(), lines);
}
