//! Front matter, links and tags within one note.

use std::sync::Arc;

use polyq_core::Host;
use polyq_ir::Code;
use polyq_notes::Notes;
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};
use rstest::rstest;

fn note(text: &str) -> Notes {
    Notes::from_texts([("in/note.md", text)])
}

fn joined(items: Arc<[Arc<str>]>) -> String {
    items.join(" ")
}

#[rstest]
#[case("---\na: 1\n---\nbody\n", r#"{"a":1}"#, "body\n")]
#[case("\u{feff}---\r\na: 1.10\r\n---\r\nbody", r#"{"a":1.10}"#, "body")]
#[case("---\ndue:\nseen: \"\"\nok: no\n---", r#"{"due":null,"seen":"","ok":"no"}"#, "")]
#[case("--- \na: 1\n---\t\n\nbody", r#"{"a":1}"#, "\nbody")]
#[case("---\ra: 1\rb: 2\r---\rbody", r#"{"a":1,"b":2}"#, "body")]
#[case("---\n---\nbody", "{}", "body")]
#[case("---\n# a comment\n---\n", "{}", "")]
#[case("---\na: |\n  ---\n---\n---\nb: 2\n---\n", r#"{"a":"---\n"}"#, "---\nb: 2\n---\n")]
#[case("\n---\na: 1\n---\n", "{}", "\n---\na: 1\n---\n")]
#[case("----\na: 1\n----\n", "{}", "----\na: 1\n----\n")]
#[case("\u{feff}plain", "{}", "plain")]
#[case("", "{}", "")]
fn a_note_is_front_matter_and_a_body(#[case] text: &str, #[case] front_matter: &str, #[case] body: &str) {
    let notes = note(text);
    assert_eq!((&*notes.front_matter(0).to_string(), &*notes.body(0)), (front_matter, body));
    assert!(notes.problem(0).is_none());
    assert_eq!(notes.metadata(0).size, Some(text.len() as u64));
}

#[rstest]
#[case::template("---\na: 1\nseen: {{date}}\n---\n#kept", 3)]
#[case::malformed("---\r\na: 1\r\nb: c: d\r\n---\r\n#kept", 3)]
#[case::list("---\n- a\n---\n#kept", 2)]
#[case::scalar("---\nwords\n---\n#kept", 2)]
#[case::unclosed("---\na: 1\n#kept", 1)]
fn unreadable_front_matter_is_a_warning(#[case] text: &str, #[case] line: usize) {
    let notes = note(text);
    let problem = notes.problem(0).unwrap();
    assert!(problem.is_warning());
    assert_eq!((problem.code(), problem.file()), (Code::InvalidDocument, Some("in/note.md")));
    assert_eq!(problem.position().unwrap().line, line);
    assert_eq!((&*notes.front_matter(0).to_string(), &*joined(notes.tags(0))), ("{}", "kept"));
}

#[rstest]
#[case("[[a]] [[b|B]] [[c#h|C]] [[ d ]] [[a]]", "[[a]] [[b]] [[c]] [[d]] [[a]]")]
#[case("[[x/a]] [[./b]] [[../c]] [[/d]]", "[[/x/a]] [[/in/b]] [[/c]] [[/d]]")]
#[case(
    "[t](a%20b.md#h) [t](<c d.md> 'title') [t](/e) [t](../../f)",
    "[[/in/a b.md]] [[/in/c d.md]] [[/e]] [[/../f]]"
)]
#[case("[t][r]\n\n[r]: a.md", "[[/in/a.md]]")]
#[case("| [[a\\|A]] |\n|-|", "[[a]]")]
#[case("x[^1]\n\n[^1]: [[a]]", "[[a]]")]
#[case("> - [ ] **[[a_b_c]]**", "[[a_b_c]]")]
#[case("[t](https://x.org/a.md) [t](mailto:a@x.org) [t](//x.org) <https://x.org> <a@x.org>", "")]
#[case("[[#h]] [t](#h) [t]() [[]] [[a\nb]]", "")]
#[case("`[[a]]` \\[[b]] \\[t](c)\n\n    [[d]]\n\n~~~\n[[e]]\n~~~", "")]
#[case(
    "---\na: '[[a|A]]'\nb: [{c: '[[b]]'}, '[C](c.md)', 'see [[d]]', e.md]\n---\n[[f]]",
    "[[a]] [[b]] [[/in/c.md]] [[f]]"
)]
fn links_are_listed_in_order(#[case] text: &str, #[case] links: &str) {
    assert_eq!(joined(note(text).links(0)), links);
}

#[test]
fn embeds_are_apart_from_links() {
    let notes = note("![[a.png|200]] [![t](b.png)](c.md) ![t](https://x.org/d.png) \\![[e]]");
    assert_eq!(joined(notes.embeds(0)), "[[a.png]] [[/in/b.png]]");
    assert_eq!(joined(notes.links(0)), "[[/in/c.md]] [[e]]");
}

#[rstest]
#[case("#a, #b/c-d. #_e_f_g! #12\n#a", "a b/c-d _e_f_g 12")]
#[case("#café #日本語。 #हिन्दी #👩‍💻 #❤️x— #cafe\u{301}", "café 日本語 हिन्दी 👩‍💻 ❤️x cafe\u{301}")]
#[case("# Title #a\r\n\r\n- #b\r\n> #c", "a b c")]
#[case("a#b (#c) \\#d &#35;e ## # x.org/#f [t](g #h [[i #j]]", "h")]
#[case("`#a` [t](x \" #b\")\n\n    #c\n\n```\n#d\n```\n<p style='color: #eee'>", "")]
#[case("---\ntags: ['#a', 2024, null, '', b]\n---\n#b #c", "a 2024 b c")]
#[case("---\ntags: a/b\n---\n", "a/b")]
#[case("---\ntags:\n---\n", "")]
fn tags_are_listed_once(#[case] text: &str, #[case] tags: &str) {
    assert_eq!(joined(note(text).tags(0)), tags);
}

proptest! {
    #![proptest_config(Config { rng_seed: RngSeed::Fixed(3), failure_persistence: None, ..Config::with_cases(2000) })]

    #[test]
    fn any_text_is_a_note(
        parts in prop::collection::vec(prop::sample::select(&[
            "---\n", "[[", "]]", "[", "]", "(", ")", "!", "#", "|", "\\", "`", "é", "a: ", " ", "\r", "\n", "../", "%", "_",
        ][..]), 0..30),
    ) {
        let text = parts.concat();
        let notes = note(&text);
        prop_assert!(text.ends_with(&*notes.body(0)));
        for link in notes.links(0).iter().chain(&*notes.embeds(0)).map(|link| &**link).chain([&*text]) {
            if let polyq_core::Target::Path(path) = notes.resolve(link, Some(0)) {
                prop_assert!(path.split('/').all(|part| part != ".."), "{path}");
            }
        }
    }
}
