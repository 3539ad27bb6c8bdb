//! `clauseway check`.

use crate::support::{Run, clauseway, write};

fn check(instance: &str, solution: &str, options: &[&str]) -> Run {
    let folder = tempfile::tempdir().unwrap();
    clauseway([&["check", instance, &write(folder.path(), "answer", solution)], options].concat())
}

#[test]
fn a_valid_solution_is_given_its_objective_value() {
    assert_eq!(check("examples/golomb.xml", "0 1 4 9 11", &[]).expect_code(0).stdout, "OK, objective 11\n");
}

#[test]
fn each_violated_constraint_is_named_with_its_line() {
    let run = check("examples/queens.xml", "0 0 1 2 3 4 5 6", &[]).expect_code(1);
    let violated =
        "  allDifferent columns (line 7) is violated\n  allDifferent falling (line 11) is violated\n";
    assert_eq!(run.stdout, format!("INVALID\n{violated}"));
}

#[test]
fn max_csp_counts_violations_instead() {
    let run = check("examples/timetable.xml", "monday tuesday wednesday wednesday", &["--max-csp"]);
    assert_eq!(run.expect_code(0).stdout, "OK, objective 2\n");
}

#[test]
fn an_unreadable_solution_is_bad_input() {
    let run = check("examples/queens.xml", "s UNSATISFIABLE\n", &[]).expect_code(2);
    assert!(run.stderr.contains("answer: it holds no solution"), "{run:?}");
}

#[test]
fn whatever_solve_prints_passes() {
    for output in ["competition", "json"] {
        for (instance, option, solutions) in [
            ("examples/queens.xml", "--all", 92),
            ("examples/golomb.xml", "--stats", 1),
            ("examples/sudoku.xml", "--all", 1),
        ] {
            let answer = clauseway(["solve", instance, option, "--output", output]).expect_code(0);
            let verdicts = check(instance, &answer.stdout, &[]).expect_code(0).stdout;
            assert_eq!(verdicts.matches("OK").count(), solutions, "{instance} as {output}");
        }
    }
}
