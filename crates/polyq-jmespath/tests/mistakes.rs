//! What a newcomer is told: the text that is underlined, the message and the help.

use polyq_ir::{Error, Limits};
use polyq_jmespath::{Options, Variant, hints, parse};
use polyq_testkit::report;

const MISTAKES: &[&str] = &[
    "people[?age > 20]",
    "people[?age >= -1.5 && size < 1e3]",
    "logs[?day == 2024-01-31]",
    "max-age",
    "headers.content-type",
    "schema.$ref",
    "@type",
    "größe",
    "items.0",
    "people[?name = 'Bob']",
    "people[?name === 'Bob']",
    "people[?name <> 'Bob']",
    "people[?age > `20` AND city == 'Oslo' or admin]",
    "people[?not admin]",
    "people[?name == ‘Bob’]",
    "people[?name\u{a0}== 'Bob']",
    "people[?name == 'Bob]",
    "people[?age > `20].name",
    "people[?age > `20`",
    "length(people]",
    "people[0]]",
    "people[?age > ]",
    "people[?city == New York]",
    "people[age > `20`]",
    "people[ ?admin]",
    "people['name']",
    "people[name, age]",
    "people[0, 2]",
    "people[*]{name: name}",
    "people[*].{name, age}",
    "people[*].{'name': name}",
    "people[*].{name: name,}",
    "people[*].`x`",
    ".people[].name",
    ".[] | select(.age > 20)",
    "people | select(admin)",
    "$.people[*].name",
    "store..price",
    "SELECT name FROM people",
    "people[?city in ['Oslo']]",
    "people[?name LIKE 'B%']",
    "{age: {$gt: 20}}",
    "price * count",
    "admin ? name : nickname",
    "let $a = name in $a",
    "people[?city == $.home]",
    "upper(name)",
    "mean(ages)",
    "people[?name == $me]",
    "nickname // name",
    "name, age",
    "lenght(people)",
    "sortBy(people, &age)",
    "\"length\"(people)",
    "join(names)",
    "sort_by(people, age)",
    "length(&people)",
    "&age",
    "people[::0]",
    "people[1:2:3:4]",
    r#""C:\dir""#,
    r#"`{"a": 1,}`"#,
    "name == ``",
    "",
];

const SUSPICIOUS: &[&str] = &[
    r#"people[?name == "Bob"]"#,
    r#"people[?"Bob" == name]"#,
    r#"people[?contains(name, "van der")]"#,
    "people[?admin == true]",
    "logs[?day > '2024-01-31']",
    "people[?admin][0].name",
    "people[?admin == `True`]",
    "people[?name == `'Bob'`]",
    r#"people[?contains(["Al"], name)]"#,
    r#"nickname || "none""#,
    "people[?`18` < age < `65`]",
    "people[?!name == 'Bob']",
    "people[?name == 'Al' || 'Bo']",
    "people[*] | name",
    "people[*]['name']",
    "people[*][age > `20`]",
    "people[?!home.owned]",
    "people[].{n: name}[0]",
    "people[?admin].pets[?kind == 'cat']",
    "teams.*.lead.name",
];

#[test]
fn mistakes() {
    let error = |query| parse(query, &Limits::default(), &Options::default()).expect_err(query);
    insta::assert_snapshot!(MISTAKES.iter().map(|query| report(query, &error(query))).collect::<String>());
}

#[test]
fn community_mistakes() {
    let error = |query| {
        Variant::Community
            .parse(query, &Limits::default(), &Options::default(), &Default::default())
            .expect_err(query)
    };
    let queries =
        ["let $a = b $a", "let $a b in $a", "admin ? name", "$me", "people[?city == `Oslo`]", "price * 2"];
    insta::assert_snapshot!(queries.iter().map(|query| report(query, &error(query))).collect::<String>());
}

fn hints_for(query: &str, order_strings: bool) -> Vec<Error> {
    hints(query, &parse(query, &Limits::default(), &Options::default().order_strings(order_strings)).unwrap())
}

#[test]
fn suspicious() {
    insta::assert_snapshot!(
        SUSPICIOUS.iter().map(|query| report(query, &hints_for(query, false)[0])).collect::<String>()
    );
}

#[rstest::rstest]
#[case(r#"people[?"first-name" == 'Bob']"#)]
#[case(r#"people[?'Bob' == "first-name"]"#)]
#[case(r#"people[?"first-name" == nickname]"#)]
#[case("logs[?day > '2024-01-31']")]
#[case(r#"people[?"Name" == 'Bob']"#)]
#[case(r#"people[?name == @."first-name"]"#)]
#[case(r#"nickname || "first-name""#)]
#[case("people[?!(home.owned)].pets[*].name")]
#[case("people[][name, age]")]
#[case("people[?admin] | [0]")]
#[case("people[?state == `WA`].tags[0]")]
#[case(r#"`"[1"`"#)]
fn a_sound_query_gets_no_hint(#[case] query: &str) {
    assert!(hints_for(query, true).is_empty());
}
