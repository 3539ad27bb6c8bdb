//! `clauseway solve` on FlatZinc files.

use super::Listing;
use crate::support::{Run, clauseway, write};

fn solve(text: &str, flags: &[&str]) -> Run {
    let folder = tempfile::tempdir().unwrap();
    clauseway([&["solve", &write(folder.path(), "model.fzn", text)], flags].concat())
}

fn status(text: &str) -> String {
    solve(text, &[]).expect_code(0).lines("s ").concat()
}

#[test]
fn the_example_is_printed_as_minizinc_reads_it() {
    let run = clauseway(["solve", "examples/minizinc/coins.fzn", "--output", "flatzinc"]).expect_code(0);
    assert_eq!(run.stdout, "coins = 3;\npurse = array1d(1..4, [0, 3, 0, 0]);\n----------\n==========\n");
}

#[test]
fn introduced_variables_do_not_repeat_a_solution() {
    let text = "var 1..3: x :: output_var; var 1..2: unshown; var bool: b :: var_is_introduced;
                constraint int_le_imp(x, 2, b); solve satisfy;";
    let listing = Listing::of(&solve(text, &["--output", "flatzinc", "-a"]).expect_code(0));
    assert_eq!((listing.solutions.len(), listing.is_complete()), (3, true));
    assert_eq!(solve(text, &["--count"]).lines("d FOUND SOLUTIONS "), ["6"]);
}

#[test]
fn claims_stand_where_the_default_range_is_not_their_cause() {
    let x = "var int: x :: output_var; var int: y;";
    let chain = format!("{x} constraint int_le(5, x); constraint int_lt(x, y); solve minimize y;");
    assert_eq!(status(&chain), "OPTIMUM FOUND");
    assert_eq!(status(&format!("{x} constraint int_times(x, x, 50); solve satisfy;")), "UNSATISFIABLE");
    let elsewhere = "var 1..2: a; var 1..2: b; var 1..2: c; constraint fzn_all_different_int([a, b, c]);";
    assert_eq!(status(&format!("{x} {elsewhere} constraint int_ne(x, y); solve satisfy;")), "UNSATISFIABLE");
}

#[test]
fn claims_are_withheld_where_the_default_range_may_be_their_cause() {
    let far = "var int: x :: output_var; var int: y;
               constraint int_lin_eq([1, -1], [x, y], 9000000000); solve satisfy;";
    let run = solve(far, &[]).expect_code(0);
    assert_eq!(run.lines("s "), ["UNKNOWN"]);
    assert!(run.stdout.contains("`x` is unbounded, so only -2147483647..2147483647 is searched"), "{run:?}");
    assert_eq!(Listing::of(&solve(far, &["--output", "flatzinc"])).status.unwrap(), "=====UNKNOWN=====");
    assert!(solve(far, &["--output", "json"]).stdout.contains("\"unknown\""));

    let endless = "var int: x :: output_var; constraint int_le(0, x); solve maximize x;";
    assert_eq!(status(endless), "SATISFIABLE");
    assert!(!Listing::of(&solve(endless, &["--output", "flatzinc"])).is_complete());
}

#[test]
fn a_float_is_unsupported() {
    let run = solve("var 1..2: n;\nvar float: speed;\nsolve satisfy;", &[]).expect_code(2);
    assert_eq!(run.lines("s "), ["UNSUPPORTED"]);
    assert!(run.stderr.contains("model.fzn: line 2: `speed` is a float variable"), "{run:?}");
}

#[test]
#[ignore = "needs CLAUSEWAY_CORPUS"]
fn small_corpus_files_get_their_known_answers() {
    let folder = crate::support::corpus("flatzinc");
    let table = std::fs::read_to_string(folder.join("expected.tsv")).unwrap();
    let mut solved = 0;
    for row in table.lines().skip(1).map(|line| line.split('\t').collect::<Vec<_>>()) {
        let path = folder.join(row[0]);
        if path.metadata().unwrap().len() < 600 {
            let run = clauseway(["solve", path.to_str().unwrap()]).expect_code(0);
            let expected = match row[2] {
                "optimal" => "OPTIMUM FOUND",
                "unsat" => "UNSATISFIABLE",
                _ => "SATISFIABLE",
            };
            assert_eq!(run.lines("s "), [expected], "{}", row[0]);
            assert_eq!(run.lines("o ").last().unwrap_or(&""), &row[3], "{}", row[0]);
            solved += 1;
        }
    }
    assert!(solved > 0);
}
