//! How translations read, and what refusals say.

use polyq::Dialect::{self, Expr, JmesPath, JsonFilter, Kql, Tokens};
use polyq::{Code, Error, Options, Query, SqlEngine, TranslateOptions};
use rstest::rstest;

fn query(dialect: Dialect, text: &str) -> Query {
    Query::parse(dialect, text).unwrap()
}

fn underlined<'t>(error: &Error, text: &'t str) -> Vec<&'t str> {
    assert_eq!(error.code(), Code::Untranslatable);
    assert!(error.labels().all(|(_, why)| !why.is_empty()));
    error.labels().map(|(span, _)| &text[span.range()]).collect()
}

/// Each text translates to each of the others, letter for letter.
#[rstest]
#[case(false, &[
    (JsonFilter, r#"{"name.first": "Ada", "age": {"$gte": 18}}"#),
    (Expr, r#"name.first == "Ada" && age >= 18"#),
    (JmesPath, "[?name.first == 'Ada' && age >= `18`]"),
])]
#[case(false, &[
    (JsonFilter, r#"{"$or": [{"id": [1, 2]}, {"role": {"!$is": null}}]}"#),
    (Expr, "[1, 2].contains(id) || role != null"),
    (JmesPath, "[?contains(`[1,2]`, id) || role != `null`]"),
])]
#[case(false, &[(JsonFilter, r#"{"a": {"!$gt": 1}}"#), (Expr, "!(a > 1)"), (JmesPath, "[?!(a > `1`)]")])]
#[case(false, &[
    (JsonFilter, r#"{"tags.0": "x"}"#),
    (Expr, r#"(tags[0] ?? tags["0"]) == "x""#),
    (JmesPath, r#"[?not_null(tags[0], tags."0") == 'x']"#),
])]
#[case(false, &[
    (JsonFilter, r#"{"name": {"$gte": "Ad", "$lt": "Ae"}}"#),
    (Expr, r#"name.startsWith("Ad")"#),
    (JmesPath, "[?type(name) == 'string' && starts_with(name, 'Ad')]"),
    (Kql, "top() > [name ^= Ad]"),
])]
#[case(false, &[(Expr, "exists(a.b)"), (JmesPath, "[?type(a) == 'object' && contains(keys(a), 'b')]")])]
#[case(false, &[(Expr, "a == b"), (JmesPath, "[?a == b]")])]
#[case(false, &[(Expr, "orders.filter(value.total > 9).length > 0"), (JmesPath, "[?orders[?total > `9`]]")])]
#[case(false, &[
    (Tokens, "state!=hover"),
    (Expr, r#"!list(name.state).contains("hover")"#),
    (JmesPath, "[?!contains(to_array(name.state), 'hover')]"),
])]
#[case(true, &[
    (Tokens, "component=button,state!=hover"),
    (JsonFilter, r#"{"name.component": "button", "name.state": {"!$is": "hover"}}"#),
    (Expr, r#"name.component == "button" && name.state != "hover""#),
    (JmesPath, "[?name.component == 'button' && name.state != 'hover']"),
])]
#[case(true, &[
    (Tokens, "uuid=*a*"),
    (JsonFilter, r#"{"uuid": {"$gte": "", "$contains": "a"}}"#),
    (Expr, r#"uuid.isType("string") && uuid.contains("a")"#),
    (JmesPath, "[?type(uuid) == 'string' && contains(uuid, 'a')]"),
    (Kql, "top() > [uuid *= a]"),
])]
#[case(true, &[(Tokens, ""), (JsonFilter, "{}"), (Expr, "true"), (JmesPath, "[?`true`]"), (Kql, "top()")])]
fn equivalents(#[case] scalar_fields: bool, #[case] texts: &[(Dialect, &str)]) {
    let options = TranslateOptions::default().scalar_fields(scalar_fields);
    for (source, text) in texts {
        for (target, expected) in texts {
            assert_eq!(
                query(*source, text).translate_with(*target, &options).unwrap(),
                *expected,
                "from {text}"
            );
        }
    }
}

#[rstest]
#[case(
    JsonFilter,
    r#"{"a": {"$is": {"b": null}}}"#,
    Expr,
    r#"a.isType("object") && a.keys().length == 1 && exists(a.b) && a.b == null"#
)]
#[case(JsonFilter, r#"{"a.length": 1, "file": 2}"#, Expr, r#"a["length"] == 1 && note["file"] == 2"#)]
#[case(JsonFilter, r#"{"a": {"$contains": "x"}}"#, Expr, r#"a.contains("x") || exists(a.x)"#)]
#[case(JmesPath, "[?a] | [?`1` < b]", Expr, "(a || a == 0) && b > 1")]
#[case(JmesPath, "[?a < b]", Expr, r#"a.isType("number") && a < b"#)]
#[case(Expr, "a", JmesPath, "[?a && a != `0`]")]
#[case(Expr, "[1, 2].contains(a) && b", Expr, "[1, 2].contains(a) && b")]
#[case(Expr, "[1, 2].contains(a) && b < 3", Kql, "top() > [a = 1][b < 3] || top() > [a = 2][b < 3]")]
#[case(Expr, "(a ?? 0) > 10 * 1024", JsonFilter, r#"{"a": {"$gt": 10240}}"#)]
#[case(JmesPath, "[?contains(['a', 'b'], x)]", Expr, r#"["a", "b"].contains(x)"#)]
#[case(Expr, "false", Tokens, "uuid=*,uuid!=*")]
fn one_way(#[case] source: Dialect, #[case] text: &str, #[case] target: Dialect, #[case] expected: &str) {
    assert_eq!(query(source, text).translate(target).unwrap(), expected);
}

#[rstest]
#[case(Expr, "a + 1 > 2 && b == 1 && c < 'x' && d.lower() == e", JmesPath, &["a + 1", "c < 'x'", "d.lower()"])]
#[case(Expr, "false && exists(a) || b == c", JsonFilter, &["exists(a)", "b == c"])]
#[case(Expr, "a.filter(value.x % 2 == 0 || value == b)", JmesPath, &["value.x % 2", "b"])]
#[case(Expr, "tags.contains('x')", JsonFilter, &["tags.contains('x')"])]
#[case(Expr, "a[0] == 1", JsonFilter, &["a[0] == 1"])]
#[case(Expr, "a != 1 && b.c == 2", Kql, &["a != 1", "b.c == 2"])]
#[case(Expr, "uuid == 'x' || other == 'y'", Tokens, &["uuid == 'x'", "other == 'y'"])]
#[case(JmesPath, "[?starts_with(a, 'x') && type(a) == 'string']", Expr, &["starts_with(a, 'x')"])]
#[case(JmesPath, "[?type(a) == 'string' || ends_with(a, 'x')]", Expr, &["ends_with(a, 'x')"])]
#[case(JmesPath, "[?(type(a) == 'string' && b) || contains(a, 'x')]", Expr, &["contains(a, 'x')"])]
#[case(JmesPath, "people[?a]", Expr, &["people"])]
#[case(JmesPath, "a == `1`", Expr, &["a == `1`"])]
#[case(Kql, "[a = 1]", Expr, &["[a = 1]"])]
#[case(Tokens, "state=hover|uuid=a", JsonFilter, &["state=hover", "uuid=a"])]
fn a_refusal_underlines_each_obstacle(
    #[case] source: Dialect,
    #[case] text: &str,
    #[case] target: Dialect,
    #[case] expected: &[&str],
) {
    assert_eq!(underlined(&query(source, text).translate(target).unwrap_err(), text), expected);
}

#[rstest]
fn so_does_a_refusal_of_sql(
    #[values(SqlEngine::Sqlite, SqlEngine::Postgres, SqlEngine::Spark)] engine: SqlEngine,
) {
    let text = "a == 1 || a == 1e999 || a < b || c.matches('x')";
    let error = query(Expr, text).to_sql(engine).unwrap_err();
    assert_eq!(underlined(&error, text), ["a == 1e999", "a < b", "c.matches('x')"]);
}

#[rstest]
fn nothing_from_a_query_becomes_sql(
    #[values(SqlEngine::Sqlite, SqlEngine::Postgres, SqlEngine::Spark)] engine: SqlEngine,
) {
    let text =
        r#"note["k'evil"] == "evil" || a > "evil" || a.contains("evil") || a == ["evil"] || a < 31337"#;
    let clause = query(Expr, text).to_sql(engine).unwrap();
    assert!(!clause.sql().contains("evil") && !clause.sql().contains("31337"), "{clause:?}");
}

#[rstest]
fn a_column_must_have_a_name(#[values("", "a\0", "${x}")] name: &str) {
    let error = query(Expr, "a").to_sql_with(SqlEngine::Spark, &TranslateOptions::default().column(name));
    assert_eq!(error.unwrap_err().code(), Code::InvalidValue);
}

#[test]
fn postgres_compares_a_large_float_with_both_of_its_decimals() {
    let clause = query(Expr, "a == 1e23").to_sql(SqlEngine::Postgres).unwrap();
    assert_eq!(clause.params(), [r#"{"a":99999999999999991611392}"#.into(), r#"{"a":1e23}"#.into()]);
}

#[test]
fn conjuncts_past_the_limit_on_parameters_remain() {
    let query = query(Expr, &Vec::from_iter((0..33_000).map(|n| format!("a > {n}"))).join(" && "));
    assert_eq!(query.to_sql(SqlEngine::Postgres).unwrap_err().code(), Code::Untranslatable);
    let (clause, rest) = query.to_partial_sql(SqlEngine::Postgres, &TranslateOptions::default()).unwrap();
    assert_eq!(clause.params().len(), 32_766);
    assert!(rest.unwrap().translate(Expr).unwrap().starts_with("a > 32766 && "));
}

#[test]
fn a_guard_in_the_clause_still_protects_the_rest() {
    let query = query(JmesPath, "[?type(a) == 'string' && reverse(a) == 'cba']");
    let (clause, rest) = query.to_partial_sql(SqlEngine::Spark, &TranslateOptions::default()).unwrap();
    assert!(clause.sql().contains("STRING"));
    assert!(rest.unwrap().matches(&serde_json::json!({"a": "abc"})).unwrap());
}

fn typed(fields: &str) -> TranslateOptions {
    TranslateOptions::default().schema(format!(r#"{{"fields": {{{fields}}}}}"#).parse().unwrap())
}

#[rstest]
#[case("status == 'open'", r#"("status" = $1::text AND "status" IS NOT NULL)"#, r#"["open"]"#)]
#[case("owner.id >= 10 * 1024", r#"("u"."id" >= $1::bigint)"#, "[10240]")]
#[case("owner.id > 2.5 && owner.id != 3.5", r#"("u"."id" > $1::bigint)"#, "[2]")]
#[case(
    "(status ?? 'new') == 'new'",
    r#"(("status" = $1::text AND "status" IS NOT NULL) OR ("status" IS NULL))"#,
    r#"["new"]"#
)]
#[case("due < date('2026-01-08') - '7d'", r#"("due" < make_date(substr($1::text, 1, 4)::int, substr($1::text, 6, 2)::int, substr($1::text, 9, 2)::int))"#, r#"["2026-01-01"]"#)]
#[case("meta.size == 1", r#"(("meta" ->> 'size')::numeric = $1::bigint)"#, "[1]")]
#[case("meta.a == 1", r#"("meta" @> $1::text::jsonb AND "meta" IS NOT NULL)"#, r#"["{\"a\":1}"]"#)]
#[case("done", r#"("done" = $1::boolean)"#, "[true]")]
#[case("tags.length > 1", r#"((cardinality("tags") > $1::bigint))"#, "[1]")]
#[case("tags.isEmpty()", r#"((cardinality("tags") = $1::bigint))"#, "[0]")]
fn typed_columns_get_plain_sql(#[case] text: &str, #[case] sql: &str, #[case] params: &str) {
    let options = typed(
        r#""status": {"type": "string"}, "owner.id": {"type": "integer", "column": "u.id", "nullable": false},
        "due": {"type": "date", "nullable": false}, "meta": {"type": "json"},
        "meta.size": {"type": "integer", "nullable": false},
        "done": {"type": "boolean", "nullable": false}, "tags": {"type": "list", "nullable": false}"#,
    );
    let clause = query(Expr, text).to_sql_with(SqlEngine::Postgres, &options).unwrap();
    assert_eq!((clause.sql(), serde_json::to_string(clause.params()).unwrap().as_str()), (sql, params));
}

#[rstest]
#[case("exists(a)", "null or absent")]
#[case("b == 1", "no one column holds `b`")]
#[case("a.lower() < 'm'", "locale")]
#[case("a.lower() == 'οδος'", "Σ")]
#[case("a < date('soon')", "`soon` is not a date")]
#[case("a == 'x'.repeat(9000000) || a == 'y'.repeat(9000000)", "too large")]
fn a_refusal_of_typed_sql_says_why(#[case] text: &str, #[case] why: &str) {
    let error = query(Expr, text).to_sql_with(SqlEngine::Postgres, &typed(r#""a": {"type": "string"}"#));
    assert!(error.as_ref().is_err_and(|error| error.message().contains(why)), "{error:.300?}");
}

#[test]
fn the_parent_of_a_schemas_fields_is_refused_with_its_reason() {
    let options = Options::default().schema(r#"{"fields": {"a.b": {"type": "integer"}}}"#.parse().unwrap());
    let error =
        Query::parse_with(Expr, "a == null", &options).unwrap().to_sql(SqlEngine::Sqlite).unwrap_err();
    assert!(error.message().ends_with("the schema shows only a part of this object"), "{error}");
}

#[test]
fn a_column_is_one_identifier_and_a_table_qualifies_it() {
    let options = TranslateOptions::default().column("a.b").table("app.t");
    let clause = query(Expr, "a == 1").to_sql_with(SqlEngine::Postgres, &options).unwrap();
    assert!(clause.sql().starts_with(r#"("app"."t"."a.b" @> $1"#), "{clause:?}");
    let error = query(Expr, "a").to_sql_with(SqlEngine::Postgres, &options.first_placeholder(0));
    assert_eq!(error.unwrap_err().code(), Code::InvalidValue);
}

#[test]
fn each_side_of_a_combined_query_is_folded_with_its_own_clock_and_zone() {
    let side = |zone, now, text| {
        let options = Options::default().timezone(zone).unwrap().now_at(now).unwrap();
        Query::parse_with(Expr, text, &options).unwrap()
    };
    let both = side("Asia/Tokyo", "2026-01-01T12:00", "at > today()")
        .and(&side("America/Lima", "2030-06-01T12:00", "at < today() && at.hour == now().hour"))
        .unwrap();
    let (clause, rest) =
        both.to_partial_sql(SqlEngine::Postgres, &typed(r#""at": {"type": "datetime"}"#)).unwrap();
    assert_eq!(clause.params(), ["2025-12-31T15:00:00Z".into(), "2030-06-01T05:00:00Z".into()]);
    let rest = rest.unwrap();
    assert_eq!(
        ["12", "02"]
            .map(|hour| rest.matches(&serde_json::json!({"at": format!("2027-01-01T{hour}:00")})).unwrap()),
        [true, false]
    );
}

#[rstest]
#[case(Expr, "a > 1")]
#[case(JmesPath, "[?a > `1`]")]
#[case(Kql, "top() > [a > 1]")]
#[case(JsonFilter, r#"{"a": {"$gt": 1}}"#)]
fn a_tenants_filter_and_a_callers_under_a_schema_translate_as_one(
    #[case] dialect: Dialect,
    #[case] text: &str,
) {
    let allowed = Options::default().schema(r#"{"fields": {"a": {"type": "integer"}}}"#.parse().unwrap());
    let both = query(Expr, "tenant == 7").and(&Query::parse_with(dialect, text, &allowed).unwrap()).unwrap();
    let table = typed(
        r#""tenant": {"type": "integer", "nullable": false}, "a": {"type": "integer", "nullable": false}"#,
    );
    assert_eq!(both.to_sql_with(SqlEngine::Sqlite, &table).unwrap().sql(), "((`tenant` = ?) AND (`a` > ?))");
}

#[test]
fn a_glob_with_many_stars_stays_cheap_as_a_regex() {
    let text = query(Tokens, &format!("uuid={}b", "a*".repeat(40))).translate(Expr).unwrap();
    let record = |end| serde_json::json!({"uuid": "a".repeat(2000) + end});
    assert_eq!(["b", "c"].map(|end| query(Expr, &text).matches(&record(end)).unwrap()), [true, false]);
}

#[test]
fn extra_keys_and_combined_queries_translate() {
    let options = Options::default().key("hue", "name.colorFamily");
    let hue = Query::parse_with(Expr, r#"name.colorFamily == "blue""#, &options).unwrap();
    let both = hue.and(&query(Tokens, "state=hover").not().unwrap()).unwrap();
    let scalar = TranslateOptions::default().scalar_fields(true);
    assert_eq!(both.translate_with(Tokens, &scalar).unwrap(), "hue=blue,state!=hover");
}

#[rstest]
#[case::too_deep_for_expr(JmesPath, format!("[?{}a{}]", "c || b && (".repeat(100), ")".repeat(100)), Expr)]
#[case::too_long_multiplied_out(Expr, ["(a == 1 || b == 1)"; 40].join(" && "), Kql)]
#[case::long_path_times_many_values(Expr, format!("{}.containsAny({})", "a".repeat(100_000), ["1"; 9000].join(",")), JmesPath)]
fn a_translation_that_would_pass_a_limit_is_refused(
    #[case] source: Dialect,
    #[case] text: String,
    #[case] target: Dialect,
) {
    assert_eq!(query(source, &text).translate(target).unwrap_err().code(), Code::Untranslatable);
}

#[rstest]
#[case(JsonFilter, |n| format!("{}[true]{}", r#"{"a": 1, "$not": "#.repeat(n), "}".repeat(n)))]
#[case(JsonFilter, |n| format!(r#"{{"a": {{"$is": {}1{}}}}}"#, r#"{"b": "#.repeat(n), "}".repeat(n)))]
#[case(JmesPath, |n| format!("[?{}a{}]", "a || b && !(".repeat(n), ")".repeat(n)))]
#[case(JmesPath, |n| format!("{}a{}", "[?a || b && a".repeat(n), "]".repeat(n)).replace("aa", "a"))]
#[case(Expr, |n| format!("{}a{}", "a || b && (".repeat(n), ")".repeat(n)))]
fn the_deepest_query_translates_on_a_small_stack(
    #[case] dialect: Dialect,
    #[case] nested: fn(usize) -> String,
) {
    let translate = move || {
        let deepest = (30..200).rev().find_map(|levels| Query::parse(dialect, &nested(levels)).ok()).unwrap();
        let errors = Dialect::ALL.iter().map(|target| deepest.translate(*target).err());
        let errors = errors.chain(SqlEngine::ALL.iter().map(|engine| deepest.to_sql(*engine).err()));
        assert!(errors.flatten().all(|error| error.code() == Code::Untranslatable));
    };
    std::thread::Builder::new().stack_size(2 << 20).spawn(translate).unwrap().join().unwrap();
}
