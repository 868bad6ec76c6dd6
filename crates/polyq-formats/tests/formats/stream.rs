use std::io::{self, Read, Write};
use std::ops::ControlFlow::{Break, Continue};
use std::sync::Mutex;
use std::thread::current;

use polyq_core::{Document, Node};
use polyq_formats::Format::{self, Json, JsonLines};
use polyq_formats::plumbing::{Chunk, Delivery, Scan, Shape};
use polyq_formats::{Handle, Input};
use polyq_ir::{Code, Error};
use proptest::prelude::*;
use rstest::rstest;
use serde_json::Value;

use crate::support::{data, describe, open, parse, salvage, seeded, settings, trickle};

fn show_record(record: Handle<'_>) -> String {
    format!("{}: {} from {}", record.line(), data(record), record.json_text().unwrap())
}

fn show_error(error: &Error) -> String {
    format!("{} at {:?}", describe(error), error.span().unwrap())
}

fn show_chunk(chunk: &mut Chunk<'_>) -> Vec<String> {
    std::iter::from_fn(|| {
        Some(chunk.advance()?.map_or_else(|error| show_error(&error), |()| show_record(chunk.record())))
    })
    .collect()
}

fn scanned(input: Input<'_>, scan: &Scan) -> Vec<String> {
    let mut reader = open(input);
    let shape = reader.shape(&scan.limits).unwrap();
    let mut shown = Vec::new();
    let collect = |delivery| {
        if let Delivery::Made(mut made) = delivery {
            shown.append(&mut made);
        }
        Continue(())
    };
    scan.run(reader, shape, show_chunk, collect).unwrap();
    shown
}

fn salvaged(text: &str, format: Format, keep_going: bool) -> Vec<String> {
    let (parsed, broken) = salvage(text, format, keep_going);
    let mut shown: Vec<_> = parsed.root().records().map(show_record).collect();
    broken.iter().rev().for_each(|broken| shown.insert(broken.after, show_error(&broken.error)));
    shown
}

pub(crate) fn value() -> impl Strategy<Value = Value> {
    let scalar = prop_oneof![
        Just(Value::Null),
        any::<bool>().prop_map(Value::from),
        (-999..999).prop_map(Value::from),
        (-99..99).prop_map(|halves| Value::from(f64::from(halves) / 2.0)),
        r#"(a|é|😀|\n|"|\\|\},\{|\[| ){0,4}"#.prop_map(Value::from),
    ];
    scalar.prop_recursive(3, 12, 3, |inner| {
        let object = prop::collection::vec(("[ab]", inner.clone()), 0..3).prop_map(Value::from_iter);
        prop_oneof![3 => object, 1 => prop::collection::vec(inner, 0..4).prop_map(Value::from)]
    })
}

/// Records in each of the ways that programs write them.
fn text() -> impl Strategy<Value = String> {
    (prop::collection::vec(value(), 0..40), 0..8).prop_map(|(records, style)| {
        let compact = || records.iter().map(Value::to_string).collect::<Vec<_>>();
        match style {
            0 => compact().join("\n") + "\n",
            1 => compact().join("\r\n\r\n"),
            2 => compact().join(" "),
            3 => records.iter().map(|record| format!("{record:#}\n")).collect(),
            4 => format!("[{}]", compact().join(",")),
            5 => format!("[\n{}\n]\n", compact().join(",\n")),
            6 => records.iter().map(|record| format!("{record:#}\n").replace("  ", "")).collect(),
            _ => format!("{:#}", Value::from(records)),
        }
    })
}

pub(crate) fn damaged() -> impl Strategy<Value = String> {
    let edit = (any::<prop::sample::Index>(), 0..3_usize, r#"[\[\]{}",:\\\n x1é\u{feff}]?|//|\\u"#);
    (text(), prop::collection::vec(edit, 0..4)).prop_map(|(mut text, edits)| {
        for (place, length, insert) in edits {
            let start = text.floor_char_boundary(place.index(text.len() + 1));
            text.replace_range(start..text.ceil_char_boundary(start + length), &insert);
        }
        text.trim_start_matches('\u{feff}').to_owned()
    })
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn chunks_and_threads_change_nothing(
        text in damaged(),
        format in prop::sample::select(&[Json, JsonLines][..]),
        (chunk_bytes, read_bytes, threads, keep_going) in (1..60_usize, 1..40_usize, 1..4_usize, any::<bool>()),
    ) {
        let scan = settings(chunk_bytes, threads, keep_going);
        let whole = salvaged(&text, format, keep_going);
        prop_assert_eq!(&scanned(Input::bytes(&text).format(format), &scan), &whole);
        // On a pipe, a list with a record to a line is not waited out to see whether a value follows.
        let piped = scanned(trickle(text.as_bytes(), read_bytes).format(format), &scan);
        prop_assert!(piped == whole || piped.last().unwrap().contains("another value follows"), "{piped:?}\n{whole:?}");
    }

    #[test]
    fn agrees_with_serde_json(text in damaged()) {
        let theirs: Result<Vec<Value>, _> = serde_json::Deserializer::from_str(&text).into_iter().collect();
        let ours = parse(&text, JsonLines).map(|parsed| data(parsed.root()).to_string());
        match (ours, theirs) {
            (Ok(ours), Ok(theirs)) => prop_assert_eq!(serde_json::from_str::<Vec<Value>>(&ours).unwrap(), theirs),
            (Ok(_), Err(_)) => prop_assert!(text.contains('\u{feff}'), "only a byte-order mark is let pass"),
            // Values that are not set apart, such as `"a"1`, are taken for a mistake.
            (Err(error), Ok(_)) => prop_assert!(text[..error.span().unwrap().start()].ends_with('"')),
            (Err(_), Err(_)) => {}
        }
    }

    #[test]
    fn scalars_agree_with_serde_json(
        scalar in r#""([ !#\]é\x7f]{0,9}|\\["\\/bfnrtx]|\\u(d83d|de00|00e9|00g|0000)|[\x00\x1f"\\]){0,4}"|[-+01.eE]{1,5}|[tn](rue|ull|ru)"#,
        padding in 0..9_usize,
    ) {
        let text = format!("[{scalar}]{:padding$}", "");
        let ours = parse(&text, Json).ok().map(|parsed| data(parsed.root()).to_string());
        // serde_json refuses a number beyond the floats, such as `1e1000`.
        prop_assert_eq!(ours.and_then(|ours| serde_json::from_str::<Value>(&ours).ok()), serde_json::from_str(&text).ok());
    }

    #[test]
    fn any_encoding_streams(text in text(), read_bytes in 1..9_usize) {
        let bytes: Vec<u8> = ["\u{feff}", &text].concat().encode_utf16().flat_map(u16::to_le_bytes).collect();
        let scan = settings(16, 2, false);
        prop_assert_eq!(scanned(trickle(&bytes, read_bytes).format(Json), &scan), salvaged(&text, Json, false));
    }
}

#[rstest]
fn a_bad_byte_breaks_only_its_record(#[values(1, 5, 1000)] read_bytes: usize) {
    let input = trickle(b"\"\xC3\xA9\"\n{\"a\": \"caf\xE9\"}\n3\n\"\xC3", read_bytes);
    let shown = scanned(input.format(JsonLines), &settings(read_bytes, 2, true));
    let starts = ["1: \"é\"", "2:11 the text is not valid UTF-8", "3: 3", "4:2 the text is not valid UTF-8"];
    assert_eq!(shown.len(), starts.len());
    assert!(shown.iter().zip(starts).all(|(shown, start)| shown.starts_with(start)), "{shown:?}");
}

#[rstest]
#[case::lines("", "{\"a\":[{\"b\":1},{\"b\":2}]}\n", "")]
#[case::indented("", "{\n  \"a\": [\n    {},\n    {}\n  ]\n}\n", "")]
#[case::list_on_one_line("[", "{\"a\":[{\"b\":1},{\"b\":2}]},", "1]")]
#[case::indented_list("[\n", "  {\n    \"a\": [\n      {},\n      {}\n    ]\n  },\n", "  1\n]")]
fn workers_take_a_large_input_and_waste_nothing(
    #[case] start: &str,
    #[case] record: &str,
    #[case] end: &str,
    #[values((1, 10_000, false), (2, 50, false), (2, 10_000, true))] run: (usize, usize, bool),
) {
    let (threads, count, is_shared) = run;
    let text = [start, &record.repeat(count), end].concat();
    let read = Mutex::new(Vec::new());
    let work = |chunk: &mut Chunk<'_>| {
        let records = show_chunk(chunk).len();
        read.lock().unwrap().extend(std::iter::repeat_n(current().id(), records));
    };
    let shape = if start.is_empty() { Shape::Stream } else { Shape::List };
    let reader = open(Input::bytes(&text).format(Json));
    settings(4096, threads, false).run(reader, shape, work, |_| Continue(())).unwrap();
    let read = read.into_inner().unwrap();
    assert_eq!(read.len(), count + usize::from(shape == Shape::List));
    let shared = read.iter().filter(|&&thread| thread != current().id()).count();
    assert!(if is_shared { shared > count / 2 } else { shared == 0 }, "{shared}");
}

/// The writer sends a record only once the last was delivered, and never closes the pipe.
#[rstest]
fn a_slow_pipe_is_answered_as_it_comes_and_left_without_waiting(
    #[values(("", "\n"), ("[\n", ",\n"))] layout: (&str, &str),
    #[values(1, 3)] threads: usize,
    #[values(1, 200_000)] length: usize,
) {
    let (pipe, mut writer) = io::pipe().unwrap();
    let (go_on, turns) = std::sync::mpsc::channel();
    let record = format!("{{\"a\":\"{}\"}}{}", "x".repeat(length), layout.1);
    let (mut delivered, mut flushed) = (0, 0);
    std::thread::scope(|scope| {
        scope.spawn(move || {
            writer.write_all([layout.0, &record].concat().as_bytes()).unwrap();
            turns.iter().for_each(|()| writer.write_all(record.as_bytes()).unwrap());
        });
        let scan = settings(if length == 1 { 8 } else { 30_000 }, threads, false);
        let mut reader = open(Input::pipe(pipe));
        let is_list = reader.may_be_list().unwrap() && reader.shape(&scan.limits).unwrap() == Shape::List;
        let deliver = |delivery: Delivery<Vec<String>>| {
            match delivery {
                Delivery::Made(made) => delivered += made.len(),
                Delivery::Waiting if delivered > flushed => {
                    flushed = delivered;
                    go_on.send(()).unwrap();
                }
                Delivery::Waiting => {}
            }
            if delivered < 20 { Continue(()) } else { Break(()) }
        };
        scan.run(reader, if is_list { Shape::List } else { Shape::Stream }, show_chunk, deliver).unwrap();
        drop(go_on);
    });
    assert_eq!((delivered, flushed), (20, 19));
}

#[rstest]
fn a_failed_read_comes_after_the_records_before_it(#[values(1, 3)] threads: usize) {
    struct Failing;
    impl Read for Failing {
        fn read(&mut self, _: &mut [u8]) -> io::Result<usize> {
            Err(io::Error::other("the disk is gone"))
        }
    }
    let input = Input::pipe(io::Cursor::new("{}\n".repeat(9000) + "{").chain(Failing));
    let mut count = 0;
    let error = settings(64, threads, false).run(open(input), Shape::Stream, show_chunk, |delivery| {
        count += if let Delivery::Made(made) = delivery { made.len() } else { 0 };
        Continue(())
    });
    assert_eq!((count, error.unwrap_err().code()), (9000, Code::Io));
}

#[test]
fn a_value_after_a_very_long_list_is_not_dropped() {
    let text = format!("[{}1]\n[2]", format!("\"{}\",", "x".repeat(1000)).repeat(3000));
    let shown = scanned(Input::bytes(&text), &Scan::default());
    assert!(shown[3001].starts_with("2:1 another value follows the list"));
}
