//! What a newcomer is told about each mistake.

use polyq_ir::{Code, Error, Limits};
use polyq_kql::{hints, parse};
use rstest::rstest;

const MISTAKES: &[&str] = &[
    "",
    "server listen",
    "server [port]",
    "(tls) server",
    "server, client",
    "server | client",
    "server or client",
    "server ~ client",
    "server+ client",
    "+ client",
    "> server",
    "server >",
    "server ||",
    "server >>> listen",
    "/server/listen",
    "//server//listen",
    "server // the main one",
    "server /* the main one",
    "server#main",
    "server:not(client)",
    "server(tls)",
    "[port]server",
    "server > top()",
    "top(server)",
    "top()[port]",
    "(a || b) > c",
    "(tls",
    "server[0]",
    "server[port",
    "server[port = 80 > listen",
    "server]",
    "port = 80",
    "val() = 80",
    "server => val()",
    "SELECT * FROM server",
    r#"{"port": 80}"#,
    "[secure = true]",
    "[secure = #True]",
    "[colour = #fff]",
    "[port == 80]",
    "[port <> 80]",
    "[port => 80]",
    "[port: 80]",
    "[port = ]",
    "[host contains local]",
    r#"[host LIKE "local%"]"#,
    "[port in (80, 443)]",
    "[port = 80 and secure = #true]",
    "[port = 80, secure = #true]",
    "[port = 80 || port = 443]",
    "[title = hello world]",
    "[title = 'hello world']",
    "[title = “hello world”]",
    r#"[title = "hello]"#,
    r#"[title = "hello" i]"#,
    "[url = https://example.com/a]",
    "[path = /usr/bin]",
    r#"[path = "C:\dir"]"#,
    r#"[path = r"C:"]"#,
    r#"[title = "\u00e9"]"#,
    r#"[title = """hello"""]"#,
    "[version = 1.2.3]",
    "[ratio = .5]",
    "[val() = (u8)5]",
    "[val() = ()]",
    "[value() = 1]",
    "[other()]",
    "[val(-1)]",
    "[val(port)]",
    "[prop()]",
    "[name(server)]",
    "[val(0 = 1]",
    "[= 1]",
    "true",
    "[a = \"\"\"\n  x\n y\n  \"\"\"]",
    "server\u{200e}",
];

const SUSPICIOUS: &[&str] = &[
    "server > *",
    ".primary",
    "server,client",
    "serv*",
    "server++client",
    "server:first-child",
    "[@port]",
    "[class~=big]",
    "[host = 'local']",
    "[host = “local”]",
    "[name() > a]",
    "[port ^= 8]",
    "top() + server",
];

fn report(query: &str, problem: &Error) -> String {
    let underlined = &query[problem.span().unwrap().range()];
    format!("{query}\n  at ‹{underlined}›: {problem}\n  {}\n", problem.help().unwrap().replace('\n', "\n  "))
}

#[test]
fn mistakes() {
    let reports = MISTAKES.iter().map(|query| {
        let error = parse(query, &Limits::default()).expect_err(query);
        assert_eq!(error.code(), Code::Syntax);
        report(query, &error)
    });
    insta::assert_snapshot!(Vec::from_iter(reports).join("\n"));
}

#[test]
fn suspicious() {
    let reports = SUSPICIOUS.iter().map(|query| {
        let [hint] = &hints(query, &parse(query, &Limits::default()).unwrap())[..] else { panic!("{query}") };
        assert_eq!(hint.code(), Code::Suspicious);
        report(query, hint)
    });
    insta::assert_snapshot!(Vec::from_iter(reports).join("\n"));
}

#[rstest]
fn sound_queries_get_no_hint(
    #[values("Mod+T", r#""*""#, r#"[a = "'x'"]"#, "svg:rect > []", "top()")] query: &str,
) {
    assert!(hints(query, &parse(query, &Limits::default()).unwrap()).is_empty());
}
