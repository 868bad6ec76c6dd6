use std::sync::LazyLock;

use polyq::{Data, Dialect, Format, Host, Input, Parsed, Query, Value};
use polyq_notes::Notes;

use crate::{draw, limits, parse};

static QUERIES: LazyLock<[Query; 4]> = LazyLock::new(|| {
    let texts = [
        (Dialect::Expr, "a == 1 || b.c"),
        (Dialect::JmesPath, "[?a != b].[a, to_string(@)]"),
        (Dialect::JmesPath, "[@ == @, *, to_string(@)]"),
        (Dialect::Kql, "[values() > 1] ++ [] || () || [props()] > a"),
    ];
    texts.map(|(dialect, text)| parse(dialect, text).unwrap())
});

/// A document is read or refused, and then any dialect runs on it.
pub fn document(format: Option<Format>, bytes: &[u8]) {
    for query in QUERIES.iter() {
        if query
            .search()
            .keep_going(true)
            .collect(Input::bytes(bytes).format(format))
            .inspect_err(draw)
            .is_err()
        {
            break;
        }
    }
}

/// Our JSON reader accepts what serde_json accepts, and streaming gives what reading whole gives.
pub fn json(bytes: &[u8]) {
    let Ok(text) = polyq::decode(bytes, None) else { return document(Some(Format::Json), bytes) };
    let whole = Parsed::parse(&*text, Format::Json, &limits()).inspect_err(draw);
    if serde_json::from_str::<serde_json::Value>(&text).is_ok() {
        assert!(whole.is_ok());
    }
    if let Ok(whole) = &whole {
        let printed = Value::new(polyq::Document::root(whole)).to_string();
        assert!(serde_json::from_str::<serde::de::IgnoredAny>(&printed).is_ok());
    }
    for query in QUERIES.iter() {
        let streamed = query.search().collect(Input::bytes(bytes).format(Format::Json)).ok();
        let plain = whole.as_ref().ok().and_then(|whole| query.select(whole).ok());
        assert_eq!(streamed, plain.map(|matches| matches.iter().map(Value::to_data).collect::<Vec<Data>>()));
    }
}

/// Any text is a note.
pub fn note(text: &str) {
    static QUERY: LazyLock<Query> = LazyLock::new(|| {
        let text = "[note, file.tags, file.embeds, file.backlinks, file.links.unique().map(value.asFile())]";
        parse(Dialect::Expr, text).unwrap()
    });
    let notes = Notes::from_texts([("a/b.md", text), ("c.md", "[[b]]"), ("d.png", "")]);
    for note in 0..notes.count() {
        _ = QUERY.run().in_notes(&notes, None).eval_note(note).inspect_err(draw);
        notes.problem(note).into_iter().for_each(draw);
    }
}
