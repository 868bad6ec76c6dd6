//! The command between two other programs.

use std::io::{BufRead, BufReader, Write};

use rstest::rstest;

use crate::Folder;

#[rstest]
#[case("select -d expr n>1", "{\"n\":2}")]
#[case("select -d jmespath [?n>`1`].n", "2")]
fn a_match_is_printed_while_the_input_is_still_open(#[case] arguments: &str, #[case] expected: &str) {
    let folder = Folder::empty();
    let mut child = folder.command(arguments).spawn().unwrap();
    let (mut input, mut lines) =
        (child.stdin.take().unwrap(), BufReader::new(child.stdout.take().unwrap()).lines());
    for _ in 0..2 {
        input.write_all(b"{\"n\": 1}\n{\"n\": 2}\n").unwrap();
        assert_eq!(lines.next().unwrap().unwrap(), expected);
    }
    drop(input);
    assert!(child.wait().unwrap().success());
}

#[test]
fn a_limit_does_not_wait_for_the_end_of_the_input() {
    let folder = Folder::empty();
    let mut child = folder.command("select -d expr n --limit 1").spawn().unwrap();
    let mut input = child.stdin.take().unwrap();
    input.write_all(b"{\"n\": 1}\n").unwrap();
    assert_eq!(child.wait_with_output().unwrap().stdout, b"{\"n\":1}\n");
}

#[rstest]
fn a_closed_pipe_is_quiet(
    #[values(
        "select -d expr n a.jsonl",
        "eval -d expr n a.jsonl -o table",
        "explain -d expr n",
        "completions bash"
    )]
    arguments: &str,
) {
    let folder = Folder::with(&[("a.jsonl", "{\"n\": 1}\n".repeat(100))]);
    let (reader, writer) = std::io::pipe().unwrap();
    drop(reader);
    let output = folder.command(arguments).stdout(writer).output().unwrap();
    assert_eq!((output.status.code(), &output.stderr[..]), (Some(0), &b""[..]));
}
