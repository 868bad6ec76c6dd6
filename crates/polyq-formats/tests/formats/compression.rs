use std::io::Write;

use polyq_formats::plumbing::{Shape, to_text};
use polyq_formats::{Input, ReadOptions};
use polyq_ir::{Code, Limits};
use rstest::rstest;
use ruzstd::encoding::{CompressionLevel, compress_to_vec};

use crate::support::{scanned, settings, trickle};

fn compressed(name: &str, text: &str) -> Vec<u8> {
    if name == "zstd" {
        return compress_to_vec(text.as_bytes(), CompressionLevel::Fastest);
    }
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::default());
    encoder.write_all(text.as_bytes()).unwrap();
    encoder.finish().unwrap()
}

fn records(input: Input<'_>) -> String {
    scanned(input, Shape::Stream, &settings(4, 2, false))
}

#[rstest]
fn members_are_joined(#[values("gzip", "zstd")] name: &str, #[values(1, 1000)] read_bytes: usize) {
    let bytes = ["\u{feff}{}\n[", "", "1]\n2"].map(|text| compressed(name, text)).concat();
    assert_eq!(records(trickle(&bytes, read_bytes)), "={} =[1] =2");
    assert_eq!(to_text(&bytes, &ReadOptions::default(), &Limits::default()).unwrap(), "{}\n[1]\n2");
}

#[test]
fn a_skippable_frame_is_skipped() {
    let skippable = b"\x50\x2A\x4D\x18\x02\0\0\0ab";
    let bytes = [skippable, &compressed("zstd", "1\n")[..], skippable, &compressed("zstd", "2")].concat();
    assert_eq!(records(Input::bytes(&bytes)), "=1 =2");
}

#[rstest]
fn a_cut_anywhere_is_reported(#[values("gzip", "zstd")] name: &str) {
    let member = compressed(name, "{}\n{}\n");
    let bytes = member.repeat(2);
    for length in (4..bytes.len()).filter(|&length| length != member.len()) {
        let read = records(Input::bytes(&bytes[..length]));
        assert!(read.ends_with(&format!("the {name} data is cut short")), "{length}: {read}");
    }
}

#[rstest]
fn a_wrong_checksum_is_reported(#[values(("gzip", 8), ("zstd", 4))] checksum: (&str, usize)) {
    let mut bytes = compressed(checksum.0, "{}\n");
    let place = bytes.len() - checksum.1;
    bytes[place] ^= 1;
    assert!(records(Input::bytes(&bytes)).contains("cannot be expanded"));
}

#[rstest]
fn expansion_stops_at_the_limit(#[values("gzip", "zstd")] name: &str) {
    let bytes = compressed(name, &" ".repeat(1 << 20));
    let mut limits = Limits::default();
    limits.decompressed_bytes = 1 << 20;
    assert!(to_text(&bytes, &ReadOptions::default(), &limits).is_ok());
    limits.decompressed_bytes = 1 << 19;
    assert_eq!(to_text(&bytes, &ReadOptions::default(), &limits).unwrap_err().code(), Code::LimitExceeded);
}
