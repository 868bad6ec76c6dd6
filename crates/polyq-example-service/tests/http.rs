//! The service as its callers meet it: a process of its own, over HTTP on loopback.

use std::io::{BufRead, BufReader, Lines, Read, Write};
use std::net::TcpStream;
use std::process::{Child, ChildStdout, Command, Stdio};

use rstest::{fixture, rstest};
use serde_json::{Value, json};

struct Server {
    process: Child,
    log: Lines<BufReader<ChildStdout>>,
    address: String,
}

#[fixture]
fn server() -> Server {
    let mut command = Command::new(env!("CARGO_BIN_EXE_polyq-example-service"));
    let mut process = command.arg("127.0.0.1:0").stdout(Stdio::piped()).spawn().unwrap();
    let log = BufReader::new(process.stdout.take().unwrap()).lines();
    let mut server = Server { process, log, address: String::new() };
    server.address = server.logged().strip_prefix("listening on ").unwrap().to_owned();
    server
}

impl Server {
    fn logged(&mut self) -> String {
        self.log.next().unwrap().unwrap()
    }

    /// The status and the body, which is a string if it is not JSON.
    fn get(&self, tenant: i64, parameters: &[(&str, &str)]) -> (u16, Value) {
        let query = form_urlencoded::Serializer::new(String::new()).extend_pairs(parameters).finish();
        let (mut stream, mut response) = (TcpStream::connect(&self.address).unwrap(), String::new());
        write!(stream, "GET /tenants/{tenant}/tasks?{query} HTTP/1.0\r\n\r\n").unwrap();
        stream.read_to_string(&mut response).unwrap();
        let (head, body) = response.split_once("\r\n\r\n").unwrap();
        (head.split(' ').nth(1).unwrap().parse().unwrap(), body.parse().unwrap_or_else(|_| body.into()))
    }

    fn ids(&self, tenant: i64, parameters: &[(&str, &str)]) -> Vec<i64> {
        let (status, tasks) = self.get(tenant, parameters);
        assert_eq!(status, 200, "{tasks}");
        tasks.as_array().unwrap().iter().map(|task| task["id"].as_i64().unwrap()).collect()
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        let _ = self.process.kill().and_then(|()| self.process.wait());
    }
}

#[rstest]
#[case("expr", "status == 'open' && priority >= 3", &[1, 5])]
#[case("expr", "tags.contains('bug') && owner.id == 8 && due < date('2026-03-01')", &[5])]
#[case("bases", "status == 'open' && priority >= 3", &[1, 5])]
#[case("json-filter", r#"{"status": "open", "priority": {"$gte": 3}}"#, &[1, 5])]
#[case("jmespath", "[?status == 'open' && priority >= `3`]", &[1, 5])]
#[case("jmespath", "due > '2026-02-28'", &[1, 4])]
#[case("kql", "top() > [status = open][priority >= 3]", &[1, 5])]
#[case("tokens", "status=d*", &[3])]
#[case("tokens", "tags=bug,title=Fix*", &[1])]
fn every_dialect_runs_in_sqlite(
    mut server: Server,
    #[case] dialect: &str,
    #[case] filter: &str,
    #[case] ids: &[i64],
) {
    assert_eq!(server.ids(1, &[("dialect", dialect), ("filter", filter), ("limit", "9")]), ids);
    // The limit goes into the SQL only if all of the filter did.
    let sql = server.logged();
    assert!(sql.ends_with("LIMIT 9"), "{sql}");
}

#[rstest]
fn what_sqlite_cannot_do_runs_on_its_rows(mut server: Server) {
    let filter = "status == 'open' && title.split(' ').length == 4";
    assert_eq!(server.ids(1, &[("filter", filter), ("limit", "1")]), [4]);
    let sql = server.logged();
    assert!(sql.contains("tenant") && sql.contains("status") && !sql.contains("LIMIT"), "{sql}");
}

#[rstest]
#[case("priority", &[2, 5, 3, 1, 4])]
#[case("priority:desc", &[1, 3, 5, 2, 4])]
#[case("due:asc", &[3, 5, 1, 4, 2])]
#[case("owner.id:desc", &[2, 5, 1, 3, 4])]
fn missing_values_sort_last(server: Server, #[case] sort: &str, #[case] ids: &[i64]) {
    assert_eq!(server.ids(1, &[("sort", sort)]), ids);
    assert_eq!(server.ids(1, &[("sort", sort), ("limit", "2")]), ids[..2]);
}

#[rstest]
fn a_caller_gets_only_its_own_rows_and_the_public_fields(server: Server) {
    let expected = json!([{
        "id": 6, "title": "Move the office", "status": "open", "priority": 5, "due": "2026-04-01",
        "tags": [], "owner": {"id": 9},
    }]);
    assert_eq!(server.get(2, &[]), (200, expected));
    assert_eq!(server.ids(2, &[("filter", "id == 1 || true")]), [6]);
    assert_eq!(server.ids(2, &[("filter", r#"title == "' OR 1 = 1 --""#)]), [0; 0]);
    assert_eq!(server.ids(2, &[("filter", "note['co' + 'st'] > 0")]), [0; 0]);
}

#[rstest]
#[case("filter", "priority >= 3 && status = 'open'", "syntax", "=")]
#[case("filter", "priority >= 3 && cost > 1000", "unknown-field", "cost")]
#[case("filter", "tenant == 2", "unknown-field", "tenant")]
#[case("filter", "id == $tenant", "syntax", "$tenant")]
#[case("filter", "priority == 'high'", "invalid-type", "priority == 'high'")]
#[case("filter", "id > 0 && title.matches('(')", "invalid-value", "title.matches('(')")]
#[case("filter", "due < date('soon')", "invalid-value", "date('soon')")]
#[case("filter", "ext::late(due)", "unknown-function", "ext::late(due)")]
#[case("sort", "cost:desc", "unknown-field", "cost")]
fn a_bad_query_is_a_400_with_its_span(
    server: Server,
    #[case] name: &str,
    #[case] text: &str,
    #[case] code: &str,
    #[case] at: &str,
) {
    let (status, body) = server.get(1, &[(name, text)]);
    let error: polyq::Error = serde_json::from_value(body).unwrap();
    assert_eq!((status, error.code().name(), &text[error.span().unwrap().range()]), (400, code, at));
}

#[rstest]
fn other_bad_requests_are_400s_too(server: Server) {
    let (status, body) = server.get(1, &[("dialect", "sql")]);
    assert!(status == 400 && body.as_str().unwrap().contains("choose one of tokens"), "{body}");
    let (status, body) = server.get(1, &[("filter", "title.repeat(1000).repeat(1000) == ''")]);
    assert_eq!((status, &body["code"]), (400, &json!("limit-exceeded")));
}

#[rstest]
fn the_manual_shows_the_real_handler_and_its_real_answers(server: Server) {
    let (page, source) = (include_str!("../../../docs/service.md"), include_str!("../src/list.rs"));
    assert!(page.contains(&source[source.find("async fn list_tasks").unwrap()..]));
    assert!(page.contains(include_str!("../src/schema.json")));

    let exchanges: Vec<_> = page.split("\n$ curl ").skip(1).collect();
    assert!(!exchanges.is_empty());
    for exchange in exchanges {
        let mut lines = exchange.lines();
        let quoted = lines.next().unwrap().split('\'').skip(1).step_by(2);
        let parameters: Vec<_> = quoted.map(|parameter| parameter.split_once('=').unwrap()).collect();
        assert_eq!(server.get(1, &parameters).1, lines.next().unwrap().parse::<Value>().unwrap());
    }
}
