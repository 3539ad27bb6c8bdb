//! The exact counts of `tests/corners`, on every backend.

use crate::support::{clauseway, root};

fn counts_are_exact(backend: &str) {
    let expected = std::fs::read_to_string(root().join("tests/corners/expected.tsv")).unwrap();
    let rows: Vec<_> = expected.lines().skip(1).map(|line| line.split_once('\t').unwrap()).collect();
    assert!(rows.len() > 40);
    for (file, count) in rows {
        let run = clauseway(["solve", &format!("tests/corners/{file}"), "--count", "--backend", backend]);
        assert_eq!(run.lines("d FOUND SOLUTIONS "), [count], "{file}: {}", run.stderr);
        assert_eq!(
            run.expect_code(0).lines("s "),
            [if count == "0" { "UNSATISFIABLE" } else { "SATISFIABLE" }]
        );
    }
}

#[test]
fn cadical() {
    counts_are_exact("cadical");
}

#[test]
fn kissat() {
    counts_are_exact("kissat");
}

#[test]
fn varisat() {
    counts_are_exact("varisat");
}

#[test]
#[cfg(feature = "minisat")]
fn minisat() {
    counts_are_exact("minisat");
}

#[test]
#[cfg(feature = "glucose")]
fn glucose() {
    counts_are_exact("glucose");
}
