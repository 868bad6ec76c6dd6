//! What a newcomer is told about each mistake.

use polyq_kql::{hints, parse, print};
use polyq_testkit::Frontend;
use rstest::rstest;

const FRONTEND: Frontend = Frontend { parse, hints, print };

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
    "server => prop(port)",
    "dep#not([pin])",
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
    "server[owner = $me]",
    "server[!port]",
    "server[host =~local]",
];

#[test]
fn mistakes() {
    insta::assert_snapshot!(FRONTEND.syntax_errors(MISTAKES));
}

#[test]
fn suspicious() {
    insta::assert_snapshot!(FRONTEND.only_hints(SUSPICIOUS));
}

#[rstest]
fn sound_queries_get_no_hint(
    #[values("Mod+T", r#""*""#, r#"[a = "'x'"]"#, "svg:rect > []", "top()")] query: &str,
) {
    assert!(FRONTEND.hints_for(query).is_empty());
}
