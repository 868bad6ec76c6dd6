use std::sync::LazyLock;

use polyq::{Data, Dialect, Document, Format, Host, Input, Node, Parsed, Query, Value};
use polyq_notes::Notes;

use crate::{draw, limits, parse, scans};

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
    scans::agree(format, bytes);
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
        let printed = Value::new(whole.root()).to_string();
        assert!(serde_json::from_str::<serde::de::IgnoredAny>(&printed).is_ok());
    }
    // A search validates with vectors, and reading whole without. Only on a list do both select the same.
    let is_list = whole.as_ref().is_ok_and(|whole| !whole.is_stream() && text.trim_start().starts_with('['));
    for query in QUERIES.iter().filter(|_| is_list) {
        let streamed = query.search().collect(Input::bytes(bytes).format(Format::Json)).ok();
        let plain = whole.as_ref().ok().and_then(|whole| query.select(whole).ok());
        assert_eq!(streamed, plain.map(|matches| matches.iter().map(Value::to_data).collect::<Vec<Data>>()));
    }
    scans::agree(Some(Format::Json), bytes);
}

/// Strict JSON reads the same as JSONC or JSON5, and no other text is offered as strict JSON.
pub fn relaxed_json(format: Format, bytes: &[u8]) {
    scans::agree(Some(format), bytes);
    let Ok(text) = str::from_utf8(bytes) else { return };
    let relaxed = Parsed::parse(text, format, &limits()).inspect_err(draw);
    if let Ok(strict) = Parsed::parse(text, Format::Json, &limits()) {
        assert_eq!(printed(relaxed.as_ref().unwrap().root()), printed(strict.root()));
    }
    for record in relaxed.iter().flat_map(|parsed| parsed.root().records()) {
        assert_eq!(printed(record.detached().root()), printed(record));
        assert!(record.json_text().is_none_or(|json| Parsed::parse(json, Format::Json, &limits()).is_ok()));
    }
}

/// What both we and the `kdl` crate read is the same to both, and so are the nodes that we build for callers.
pub fn kdl(text: &str) {
    let Ok(ours) = Parsed::parse(text, Format::Kdl, &limits()).inspect_err(draw) else { return };
    // The crate's values are floats, so the spelling of numbers is left out of the comparison.
    let plain = |json: String| serde_json::from_str::<serde_json::Value>(&json).ok().map(with_floats);
    let elements =
        |root: polyq::KdlRef<'_>| root.elements().map(|(_, node)| plain(printed(node))).collect::<Vec<_>>();
    let built = ours.root().kdl().unwrap();
    assert_eq!(printed(ours.root().detached().root()), printed(ours.root()));
    let ours: Vec<_> = ours.root().elements().map(|(_, node)| plain(printed(node))).collect();
    if ours.contains(&None) {
        return;
    }
    assert_eq!(ours, elements(built));
    // The crate takes exponential time for hidden blocks, and overflows the stack on long comments.
    let is_harmless = text.matches("/-").count() < 4 && text.matches(['*', '/', '{']).count() < 30;
    // It also ends a node at a `/-` with no space before it, where the grammar hides the next entry.
    let is_spaced = text.match_indices("/-").all(|(at, _)| at == 0 || text[..at].ends_with([' ', '\n']));
    if is_harmless
        && is_spaced
        && let Ok(theirs) = ::kdl::KdlDocument::parse_v2(text)
    {
        assert_eq!(ours, elements(theirs.root()));
    }
}

/// Anything after the first bytes of gzip or zstd is expanded or refused.
pub fn compressed(bytes: &[u8]) {
    let mut limits = limits();
    limits.decompressed_bytes = 1 << 16;
    for start in [&b"\x1F\x8B\x08\0\0\0\0\0\0\x03"[..], b"\x28\xB5\x2F\xFD"] {
        _ = polyq_formats::plumbing::to_text(&[start, bytes].concat(), &Default::default(), &limits)
            .inspect_err(draw);
    }
}

fn printed<'a>(node: impl Node<'a>) -> String {
    Value::new(node).to_string()
}

fn with_floats(value: serde_json::Value) -> serde_json::Value {
    use serde_json::Value::{Array, Number, Object};
    match value {
        Number(number) => number.as_f64().map(|float| float as f32).into(),
        Array(items) => items.into_iter().map(with_floats).collect(),
        Object(members) => members.into_iter().map(|(key, member)| (key, with_floats(member))).collect(),
        other => other,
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
