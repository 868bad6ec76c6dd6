//! The manual's table of what translates where is true.

use polyq::{Dialect, Query, SqlEngine, TranslateOptions};

fn cells(row: &str) -> Vec<&str> {
    row.trim_matches('|').split('|').map(|cell| cell.trim().trim_matches('`')).collect()
}

#[test]
fn the_table_says_what_translates() {
    let page =
        std::fs::read_to_string(concat!(env!("CARGO_MANIFEST_DIR"), "/../../docs/translation.md")).unwrap();
    let table =
        page.lines().skip_while(|line| !line.starts_with("| test |")).take_while(|line| !line.is_empty());
    let rows: Vec<_> = table.map(cells).collect();
    assert!(rows.len() > 2);
    for row in &rows[2..] {
        let query = Query::parse(row[1].parse().unwrap(), row[2]).unwrap();
        for (target, claim) in rows[0].iter().zip(row).skip(3) {
            let translates = |scalar| {
                let options = TranslateOptions::default().scalar_fields(scalar);
                match target.parse::<Dialect>() {
                    Ok(dialect) => vec![query.translate_with(dialect, &options).is_ok()],
                    Err(_) => SqlEngine::ALL
                        .iter()
                        .map(|&engine| query.to_sql_with(engine, &options).is_ok())
                        .collect(),
                }
            };
            assert!(translates(false).iter().all(|ok| *ok == (*claim == "yes")), "{row:?} to {target}");
            let with_scalars = matches!(*claim, "yes" | "scalar");
            assert!(translates(true).iter().all(|ok| *ok == with_scalars), "{row:?} to {target}, scalar");
            if *claim == "typed" {
                let schema = r#"{"fields": {"a": {"type": "number"}, "b": {"type": "integer"}}}"#;
                let typed = TranslateOptions::default().schema(schema.parse().unwrap());
                assert!(
                    SqlEngine::ALL.iter().all(|&engine| query.to_sql_with(engine, &typed).is_ok()),
                    "{row:?}"
                );
            }
        }
    }
}
