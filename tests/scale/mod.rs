//! Instances whose numbers or tables are large must still get small formulas and right answers.

use serde_json::Value;

use crate::support::{Run, clauseway, write};

fn run(kind: &str, body: &str, arguments: &[&str]) -> Run {
    let folder = tempfile::tempdir().unwrap();
    let text = format!("<instance format=\"XCSP3\" type=\"{kind}\">\n{body}\n</instance>");
    let path = write(folder.path(), "instance.xml", text);
    clauseway([&[arguments[0], &path], &arguments[1..]].concat())
}

fn solve(kind: &str, body: &str) -> Value {
    serde_json::from_str(&run(kind, body, &["solve", "--output", "json"]).expect_code(0).stdout).unwrap()
}

#[test]
fn a_sum_over_a_billion_values() {
    let answer = solve(
        "COP",
        "<variables><array id=\"x\" size=\"[3]\"> 0..1000000000 </array></variables>
         <constraints><sum><list> x[] </list><coeffs> 3 5 7 </coeffs><condition> (eq,12000000001) </condition></sum>
         </constraints><objectives><minimize> x[2] </minimize></objectives>",
    );
    // 7 x[2] ≥ 4000000001 gives 571428572, whose surplus of 3 one step of x[0] takes back.
    assert_eq!((&answer["status"], &answer["objective"]), (&"optimal".into(), &571_428_572.into()));
    assert!(answer["stats"]["clauses"].as_u64().unwrap() < 20_000, "{answer}");
}

#[test]
fn a_cumulative_over_a_long_horizon() {
    let answer = solve(
        "COP",
        "<variables><array id=\"s\" size=\"[5]\"> 0..100000 </array></variables>
         <constraints><cumulative><origins> s[] </origins><lengths> 20000x5 </lengths><heights> 2x5 </heights>
         <condition> (le,5) </condition></cumulative></constraints>
         <objectives><minimize type=\"maximum\"> s[] </minimize></objectives>",
    );
    // Two at a time, so the fifth task starts in the third round.
    assert_eq!((&answer["status"], &answer["objective"]), (&"optimal".into(), &40_000.into()));
    assert!(answer["stats"]["clauses"].as_u64().unwrap() < 50_000, "{answer}");
}

#[test]
fn a_table_of_a_million_rows() {
    let rows: String = (0..1_000_000)
        .map(|row| format!("({},{},{})", row / 10_000, row / 100 % 100, row % 100 * 2))
        .collect();
    let answer = solve(
        "CSP",
        &format!(
            "<variables><array id=\"x\" size=\"[3]\"> 0..199 </array></variables><constraints>
             <extension><list> x[] </list><supports>{rows}</supports></extension>
             <intension> eq(add(x[0],x[1],x[2]),396) </intension></constraints>"
        ),
    );
    assert_eq!(answer["assignment"], serde_json::json!({"x[0]": 99, "x[1]": 99, "x[2]": 198}));
}

#[test]
fn a_product_beyond_64_bits_is_exact() {
    let body = "<variables><array id=\"x\" size=\"[3]\"> 999999998..1000000000 </array></variables><constraints>
                <intension> gt(mul(x[0],x[1],x[2]),mul(999999999,999999999,1000000000)) </intension></constraints>";
    // All at the top, or one of them one below it.
    assert_eq!(run("CSP", body, &["solve", "--count"]).expect_code(0).lines("d FOUND SOLUTIONS "), ["4"]);
}

#[test]
fn numbers_beyond_the_limit_are_refused_with_the_line() {
    let body = "<variables><array id=\"x\" size=\"[5]\"> 0..1000000000 </array></variables>
                <constraints><intension> gt(mul(x[0],x[1],x[2],x[3],x[4]),x[0]) </intension></constraints>";
    let refused = run("CSP", body, &["solve"]).expect_code(2);
    assert!(refused.stderr.contains("intension (line 3): an intermediate result can pass"), "{refused:?}");
}
