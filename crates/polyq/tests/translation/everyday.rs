//! Dates and lower case on a JSON column, where a value can be any text.

use polyq::Dialect::Expr;
use polyq::{Options, Query, TranslateOptions};

use crate::filters::{MOMENTS, whole};
use crate::proof::{Database, assert_agree, load};
use crate::records::{Records, quoted};

fn table(database: &mut impl Database, texts: impl Iterator<Item = String>) -> Records {
    let values = texts.map(|text| quoted(&text)).chain(["1", "null", "[\"2026-03-29\"]"].map(String::from));
    let records = Records::new(values.map(|value| format!(r#"{{"a": {value}}}"#)).collect());
    load(database, &records, "doc");
    records
}

/// Around the two changes of the clocks in Paris in 2026, in each spelling, and nearly so.
fn date_texts() -> impl Iterator<Item = String> {
    let days = "2026-03-22 2026-03-27 2026-03-28 2026-03-29 2026-03-30 2026-10-25 9999-12-31 0000-01-01";
    let times = "| |T|T01|T00:00|t01:30| 02:30|T02:29:60|T03:30:00|T03:29:59.999999999|T03:30:00,000000001|\
                 T01:30Z|T01:30:00z|T01:30:00.5Z|T23:00:00Z|T02:30+01|T02:30+0100|T23:59:59-25:59|T00:30-01:00|\
                 T02:30:01+01:00:01|T02:30:01+010000.5|T02:30:01+01:00:00,4|T23:00+25:59:59.5|T24:00|T02:60|T02:30:61|\
                 T02:30.5|T02:30:00.|T02:30:00.0000000001|T02:30:0|T02:30+1|T02:30+26|T02:30+01:0|T02:30+01:0000|\
                 T02:30+0100:00|T02:30Z |T02:30Z[UTC]|\n|T02:30:00.1.2|T02:30:00:00|\
                 \t 3:30| 9:30:00.5 +8|T 1:30\tUTC| 01:30 GMT| 2:30 +1:00|t3:30 | 1:30 z| 3:30:00,0|\t03:30:00,0| 3:3| :30|\
                 \x203:30 :00| 3:30 EST| 3:30 +| 2:30 +01:00:00,1| 03:30:00,0 | 3 :30| 3:30 +1 ";
    let others = "2026-02-29 2024-02-29 2100-02-29 2000-02-29 2026-04-31 2026-13-01 2026-00-10 2026-01-00 20260329 now 2460000.50";
    let spelled = days.split(' ').flat_map(|day| times.split('|').map(move |time| format!("{day}{time}")));
    let padded = [64, 65].map(|length| format!("2026-03-29{:>1$}", "3:30", length - 10));
    let loose = [
        "2026-3-29 3:30",
        "2026-10-5 0:00Z",
        "2026-3-9T0:00",
        "2026-3-29",
        "2026-003-29 3:30",
        "2026--29 3:30",
    ];
    spelled.chain(padded).chain(loose.map(String::from)).chain(others.split(' ').map(String::from))
}

/// One in `sparseness` of the comparisons with each date selects the same rows.
pub(crate) fn dates_select_the_same_rows(database: &mut impl Database, sparseness: usize) {
    let records = table(database, date_texts());
    let tests = ["a < D", "a <= D", "a == D", "D < a", "a >= D", "date(a) == D", "date(a) > D"];
    let texts = MOMENTS.iter().flat_map(|moment| tests.map(|test| test.replace('D', moment)));
    let mut queries = Vec::from_iter(texts.step_by(sparseness).map(|text| whole(Expr, &text)));
    queries.push(whole(Expr, "date(a) < '2026-03-29' || datetime(a) > '2026-03-29T03:30'"));
    // In Beirut that day has no midnight.
    let beirut = Options::default().timezone("Asia/Beirut").unwrap();
    queries.push(Query::parse_with(Expr, "a >= date('2026-03-29')", &beirut).unwrap());
    assert_agree(database, &records, &queries, &TranslateOptions::default());
}

/// The text of a `datetime` field compares by instant, whatever its offset.
pub(crate) fn typed_datetimes_select_the_same_rows(database: &mut impl Database, sparseness: usize) {
    let times = ["00:00:00", "01:30:00", "01:30:00.5", "23:59:59"];
    let clocks = (26..=31).flat_map(|day| times.map(|time| format!("2026-03-{day}T{time}")));
    let texts =
        clocks.flat_map(|clock| ["Z", "+01:00", "+14:00", "-14:00"].map(|end| format!("{clock}{end}")));
    let records = Records::new(texts.map(|text| format!(r#"{{"a": "{text}"}}"#)).collect());
    load(database, &records, "doc");
    let texts =
        MOMENTS.iter().flat_map(|moment| ["<", "<=", "==", ">=", ">"].map(|op| format!("a {op} {moment}")));
    let queries = Vec::from_iter(texts.step_by(sparseness).map(|text| whole(Expr, &text)));
    let schema = r#"{"fields": {"a": {"type": "datetime"}}}"#.parse().unwrap();
    assert_agree(database, &records, &queries, &TranslateOptions::default().schema(schema).column("doc"));
}

pub(crate) fn lower_case_selects_the_same_rows(database: &mut impl Database) {
    let texts = [
        "ok",
        "OK",
        "O\u{212a}",
        "İz",
        "IZ",
        "i\u{307}z",
        "ız",
        "ÉTÉ",
        "été",
        "Straße",
        "STRAẞE",
        "ǅ",
        "ΟΔΟΣ",
        "ПРИВЕТ",
        "𐐀",
    ];
    let records = table(database, texts.into_iter().map(String::from));
    let tests = ["a.lower() == S", "a.lower().startsWith(S)", "!a.lower().contains(S)"];
    let constants = ["ok", "OK", "i", "i\u{307}z", "été", "É", "Σ", "straße", "ǆ", "привет", "𐐨", ""];
    let texts = constants.iter().flat_map(|text| tests.map(|test| test.replace('S', &quoted(text))));
    let mut queries = Vec::from_iter(texts.map(|text| whole(Expr, &text)));
    queries.push(whole(Expr, "['ok', 'iz', null].contains(a.lower())"));
    queries.push(whole(Expr, "a.lower() == 'абвгдежзиклмно'"));
    assert_agree(database, &records, &queries, &TranslateOptions::default());
}
