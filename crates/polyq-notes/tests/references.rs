//! Links and tags within one note.

use std::sync::Arc;

use polyq_core::Host;
use polyq_notes::{Conventions, Notes, OpenOptions};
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
            "---\n", "+++\n", "...\n", "{", "}", "\"", "[[", "]]", "[", "]", "(", ")", "!", "#", "|", "\\", "`", "é", "a: ", " ", "\r", "\n", "../", "%", "_",
        ][..]), 0..30),
        conventions in prop::sample::select(&[Conventions::Mdbase, Conventions::Obsidian][..]),
    ) {
        let (text, mut options) = (parts.concat(), OpenOptions::default());
        options.conventions = conventions;
        let notes = Notes::from_texts_with([("in/note.md", &text)], &options);
        prop_assert!(text.ends_with(&*notes.body(0)));
        for link in notes.links(0).iter().chain(&*notes.embeds(0)).map(|link| &**link).chain([&*text]) {
            if let polyq_core::Target::Path(path) = notes.resolve(link, Some(0)) {
                prop_assert!(conventions == Conventions::Obsidian || path.split('/').all(|part| part != ".."), "{path}");
            }
        }
    }
}
