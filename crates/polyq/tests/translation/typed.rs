//! A table with a typed column for each field, and NULLs in all that may have one.

use polyq::Dialect::{self, Expr, JmesPath, JsonFilter, Kql, Tokens};
use polyq::{Field, FieldType, Query, Schema, SqlEngine, TranslateOptions};
use proptest::prelude::*;
use proptest::sample::select;

use crate::filters::{MOMENTS, combined, filled, is_in, literal, whole};
use crate::proof::{Database, assert_agree, load};
use crate::records::{NUMBERS, Records, STRINGS, quoted, sample};

/// The fields of one type. The first may be null, and the second may not.
struct Group {
    names: [&'static str; 2],
    field_type: FieldType,
    items: Option<FieldType>,
    /// The column's type on PostgreSQL and on Spark.
    sql: [&'static str; 2],
    /// What the rows hold, as JSON.
    stored: Vec<String>,
    /// More constants to compare them with.
    others: Vec<String>,
}

fn groups() -> Vec<Group> {
    let words = |text: &str| Vec::from_iter(text.split_whitespace().map(String::from));
    let strings = |text: &str| Vec::from_iter(text.split_whitespace().map(quoted));
    let group = |names, field_type, sql, stored, others| Group {
        names,
        field_type,
        items: None,
        sql,
        stored,
        others,
    };
    let numbers = || words(&NUMBERS.join(" "));
    let (with_nul, texts) = STRINGS
        .iter()
        .map(|text| quoted(text))
        .partition(|text| text.contains("\"\\u0000") || text.contains("a\\u0000"));
    let integers =
        "0 1 -1 2 -3 100 9007199254740992 9007199254740993 9223372036854775807 -9223372036854775808";
    let floats = "0.0 -0.0 1.0 0.1 1.1 -2.5 1e-7 0.30000000000000004 9007199254740992.0 1e22 -1e300";
    let days = "2026-03-28 2026-03-29 2026-03-30 2026-03-22 2026-10-25 2024-02-29 0001-01-01 9999-12-31";
    let times = "2026-03-29T01:30:00Z 2026-03-29T01:30:00.5Z 2026-03-29T01:30:00.55Z 2026-03-29T01:29:59.999999Z \
                 2026-03-28T23:00:00Z 2026-03-29T00:00:00Z 2026-03-29T22:00:00Z 2026-10-25T01:30:00Z 1969-12-31T23:59:59.5Z";
    let near_dates = || {
        strings(
            "2026 2026-03 2026-03-29 2026-02-30 2026-03-29T01:30 2026-03-29T01:30:00 \
                 2026-03-29T01:30:00.50Z 2026-03-29T01:30:00+02:00 2026-03-29T01:30:00.0000001Z -29 0 :",
        )
    };
    let integer_lists = || words("[] [1] [1,2] [2,null] [9007199254740993]");
    vec![
        group(["uuid", "t"], FieldType::String, ["text", "STRING"], texts, with_nul),
        group(["i", "j"], FieldType::Integer, ["bigint", "BIGINT"], words(integers), numbers()),
        group(["n", "m"], FieldType::Number, ["float8", "DOUBLE"], words(floats), numbers()),
        group(["b", "c"], FieldType::Boolean, ["boolean", "BOOLEAN"], words("true false"), words("0 1")),
        group(["d", "e"], FieldType::Date, ["date", "DATE"], strings(days), near_dates()),
        group(["w", "x"], FieldType::DateTime, ["timestamptz", "TIMESTAMP"], strings(times), near_dates()),
        group(
            ["tags", "path"],
            FieldType::List,
            ["text[]", "ARRAY<STRING>"],
            words(r#"[] ["a"] ["b","a"] ["1",null] ["A","true"]"#),
            strings("a b 1 true"),
        ),
        group(
            ["ks", "ls"],
            FieldType::List,
            ["bigint[]", "ARRAY<BIGINT>"],
            integer_lists(),
            words(r#"1 2 1.5 "1" "a""#),
        ),
        Group {
            items: Some(FieldType::Integer),
            ..group(
                ["ids", "js"],
                FieldType::List,
                ["bigint[]", "ARRAY<BIGINT>"],
                integer_lists(),
                words(r#"1 2 1.5 "1" true"#),
            )
        },
        group(
            ["o", "p"],
            FieldType::Json,
            ["jsonb", "VARIANT"],
            words(r#"1 "a" ["a",1] {"a":1} {"a":"a","length":1}"#),
            words("2"),
        ),
    ]
}

pub(crate) fn schema() -> Schema {
    let fields = groups().into_iter().flat_map(|group| {
        group.names.map(|name| {
            let field = Field::new(name, group.field_type).with_nullable(name == group.names[0]);
            group.items.into_iter().fold(field, Field::with_items)
        })
    });
    Schema::new(fields.chain([Field::new("o.n", FieldType::Integer)])).unwrap()
}

/// Loads the records into the JSON column `doc`, and copies each field into a column of its name.
fn table(database: &mut impl Database) -> Records {
    let groups = groups();
    let record = |row: usize| {
        let members = groups.iter().flat_map(|Group { names: [nullable, other], stored, .. }| {
            let first = match row % (stored.len() + 2) {
                0 => None,
                1 => Some(format!(r#""{nullable}": null"#)),
                nth => Some(format!(r#""{nullable}": {}"#, stored[nth - 2])),
            };
            first.into_iter().chain([format!(r#""{other}": {}"#, stored[(row + row / 7) % stored.len()])])
        });
        format!("{{{}}}", Vec::from_iter(members).join(", "))
    };
    let records = Records::new((0..90).map(record).collect());
    load(database, &records, "doc");

    let engine = database.engine();
    let column = |name: &str, [postgres, spark]: [&str; 2]| match (engine, postgres) {
        (SqlEngine::Sqlite, "jsonb") => format!("doc -> '$.{name}'"),
        (SqlEngine::Sqlite, _) => format!("json_extract(doc, '$.{name}')"),
        (SqlEngine::Spark, _) => format!("variant_get(doc, '$.{name}', '{spark}')"),
        (_, "jsonb") => format!("doc -> '{name}'"),
        (_, "text[]" | "bigint[]") => format!("translate(doc ->> '{name}', '[]', '{{}}')::{postgres}"),
        _ => format!("(doc ->> '{name}')::{postgres}"),
    };
    let columns = groups
        .iter()
        .flat_map(|group| group.names.map(|name| format!("{} AS {name}", column(name, group.sql))));
    database
        .replace_records(&format!("SELECT place, doc, {} FROM records", Vec::from_iter(columns).join(", ")));
    records
}

/// P and Q are fields, V and W values, S a string and D a date. Each must translate.
fn templates(dialect: Dialect) -> Vec<&'static str> {
    #[rustfmt::skip]
    let templates: &[&str] = match dialect.language() {
        JsonFilter => &[r#"{"P": {"$is": V}}"#, r#"{"P": [V, W, null]}"#, r#"{"P": {"$not": [V, W]}}"#, r#"{"P": {"$lt": V}}"#,
            r#"{"P": {"$gte": V}}"#, r#"{"P": {"$gt": V, "$lte": W}}"#, r#"{"P": {"$contains": V}}"#, r#"{"P.0": {"$is": V}}"#],
        Expr => &["P == V", "P != V", "P < V", "P <= V", "V < P", "P >= V", "[V, W].contains(P)", "P", "P.isEmpty()",
            "P == null", "P == []", "P.startsWith(S)", "P.endsWith(S)", "P.contains(V)", "P.containsAny(V, W)", "list(P).contains(S)",
            "P.length > 1", "P.length == 0", "(P ?? V) >= W", "(P ?? Q) == V", "P < D", "P >= D", "P == D", "D < P",
            "date(P) <= D", "date(P) == D", "P.lower() == 'a'", "P.isType('string')", "P.a == V", "exists(P) && P == V"],
        JmesPath => &["P == V", "P > V", "contains(['a', V], P)", "P", "P[0] == V", "P[?@ == V]", "type(P) == 'number'",
            "type(P) == 'array' && length(P) > `1`", "not_null(P, V) == W", "starts_with(t, S)", "contains(path, V)",
            "contains(tags || `[]`, V)", "uuid && ends_with(uuid, S)"],
        Tokens => &["uuid=a", "uuid!=a*", "uuid=*b*", "uuid=a*b*a"],
        Kql => &["[P = V]", "[P >= V]", "[P ^= S]", "[t != V]", "[j]"],
        _ => unreachable!(),
    };
    templates.iter().copied().filter(|template| is_in(dialect, template)).collect()
}

/// The literals to compare the group's fields with. With `only_strings`, those that are strings.
fn constants(dialect: Dialect, group: &Group, only_strings: bool) -> Vec<String> {
    let strays = [r#""a""#, "1", "true"].map(String::from);
    let jsons = group.stored.iter().chain(&group.others).chain(&strays);
    let jsons = jsons.filter(|json| !only_strings || json.starts_with('"'));
    jsons.filter_map(|json| literal(dialect, json)).collect()
}

fn condition(dialect: Dialect) -> BoxedStrategy<String> {
    let of_group = |group: Group| {
        let (values, strings) = (constants(dialect, &group, false), constants(dialect, &group, true));
        let moments = Vec::from_iter(MOMENTS.iter().map(ToString::to_string));
        let names = Vec::from(group.names.map(String::from));
        let holes = [names.clone(), names, values.clone(), values, strings, moments].map(select);
        (select(templates(dialect)), holes)
            .prop_map(|(template, holes)| filled(template, |hole| Some(holes["PQVWSD".find(hole)?].clone())))
    };
    prop::strategy::Union::new(groups().into_iter().map(of_group)).boxed()
}

/// Each scalar field in each order with each of its constants, and with each other field.
fn systematic() -> Vec<Query> {
    let groups = Vec::from_iter(groups().into_iter().take(6));
    let mut texts = Vec::new();
    let mut operators = ["<", "==", ">=", "<=", "!=", ">", "<"].into_iter().cycle();
    for group in &groups {
        let is_date = matches!(group.field_type, FieldType::Date | FieldType::DateTime);
        let moments = MOMENTS.iter().filter(|_| is_date).map(ToString::to_string);
        let fields = groups.iter().flat_map(|other| other.names.map(String::from));
        for operand in constants(Expr, group, false).into_iter().chain(moments).chain(fields) {
            texts.extend(
                operators.by_ref().take(3).map(|operator| format!("{} {operator} {operand}", group.names[0])),
            );
        }
        let scalars = Vec::from_iter(group.stored.iter().filter_map(|json| literal(Expr, json)));
        let long = Vec::from_iter(scalars.iter().step_by(2).cycle().take(1200).cloned());
        texts.push(format!("[{}].contains({})", long.join(", "), group.names[0]));
    }
    texts.iter().map(|text| whole(Expr, text)).collect()
}

/// One in `sparseness` of the systematic filters, and `count` random ones in each dialect, are never
/// refused and select the same rows: from typed columns, and extracted from the JSON column.
pub(crate) fn filters_select_the_same_rows(database: &mut impl Database, count: usize, sparseness: usize) {
    let records = table(database);
    let mut queries = Vec::from_iter(systematic().into_iter().step_by(sparseness));
    for &dialect in Dialect::ALL {
        let count = if dialect == Expr { 5 * count } else { count };
        queries.extend(sample(condition(dialect), count).iter().map(|test| whole(dialect, test)));
        queries.extend(combined(dialect, condition(dialect), count / 4));
    }
    let typed = TranslateOptions::default().schema(schema());
    assert_agree(database, &records, &queries, &typed);
    assert_agree(database, &records, &queries, &typed.column("doc"));
}

/// `ORDER BY` sorts as the evaluator's comparisons say, with missing values last.
pub(crate) fn keys_sort_alike(database: &mut impl Database) {
    let (engine, records) = (database.engine(), table(database));
    let typed = TranslateOptions::default().schema(schema());
    let values: Vec<serde_json::Value> = records.texts.iter().map(|text| text.parse().unwrap()).collect();
    for Group { names: [name, _], field_type, .. } in groups().into_iter().take(6) {
        let less = match field_type {
            FieldType::DateTime => "datetime(a) < datetime(b)",
            FieldType::Boolean => "a == false && b == true",
            _ => "a < b",
        };
        let less = whole(Expr, less);
        let is_less = |a: usize, b: usize| {
            less.matches(&serde_json::json!({"a": values[a][name], "b": values[b][name]})).unwrap()
        };
        for (descending, options) in
            [false, true].into_iter().flat_map(|d| [(d, typed.clone()), (d, typed.clone().column("doc"))])
        {
            let mut expected = Vec::from_iter(0..values.len());
            expected.sort_by(|&a, &b| {
                let order = is_less(b, a).cmp(&is_less(a, b));
                let missing = values[a][name].is_null().cmp(&values[b][name].is_null());
                missing.then(if descending { order.reverse() } else { order })
            });
            let terms = whole(Expr, name).to_sql_order(engine, descending, &options).unwrap();
            let rows = database.run(&format!("SELECT place FROM records ORDER BY {terms}, place"), &[]);
            assert_eq!(rows, Vec::from_iter(expected.iter().map(ToString::to_string)), "{terms}");
        }
    }
}

/// A clause fits into a join that has a parameter of its own, whatever the table's alias is.
pub(crate) fn a_clause_fits_into_a_larger_statement(database: &mut impl Database) {
    let (engine, records) = (database.engine(), table(database));
    let query = whole(Expr, "i > 0 || tags.contains('a') && o.contains('a') || uuid > today()");
    let expected = Vec::from_iter(
        records.selected_by(&query).into_iter().filter(|place| *place > 9).map(|place| place.to_string()),
    );
    let own = if engine == SqlEngine::Postgres { "$1" } else { "?" };
    for alias in ["s", "e", "v", "i", "d", "t", "item"] {
        let options = TranslateOptions::default().table(alias).first_placeholder(2);
        for options in [options.clone(), options.schema(schema())] {
            let clause = query.to_sql_with(engine, &options).unwrap();
            let statement = format!(
                "SELECT other.place FROM records other JOIN records {alias} ON other.place = {alias}.place \
                 WHERE other.place > {own} AND {} ORDER BY 1",
                clause.sql()
            );
            assert_eq!(
                database.run(&statement, &[&[9.into()], clause.params()].concat()),
                expected,
                "{statement}"
            );
        }
    }
}
