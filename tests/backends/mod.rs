//! `clauseway backends`, outside solvers and proofs.

mod proofs;

use crate::support::clauseway;

#[test]
fn every_listed_backend_is_linked_in_and_conforms() {
    let listing = clauseway(["backends", "--json"]).expect_code(0).stdout;
    let rows: Vec<serde_json::Value> = serde_json::from_str(&listing).unwrap();
    let names: Vec<_> = rows.iter().map(|row| row["name"].as_str().unwrap()).collect();
    let optional = usize::from(cfg!(feature = "minisat")) + usize::from(cfg!(feature = "glucose"));
    assert_eq!(names.len(), 3 + optional, "{names:?}");
    for name in names {
        let run = clauseway(["backends", "--test", name]).expect_code(0);
        // Anything else would be the solver's own output.
        let ours = |line: &str| ["ok ", "skipped ", name].iter().any(|start| line.starts_with(start));
        assert!(run.stdout.lines().all(ours) && run.stderr.is_empty(), "{run:?}");
    }
}

#[test]
fn the_suite_fails_a_solver_that_always_says_unsatisfiable() {
    let run = clauseway(["backends", "--test", "process:echo s UNSATISFIABLE"]).expect_code(1);
    assert!(run.stdout.contains("Unsatisfiable instead of Satisfiable on no clauses"), "{run:?}");
}

#[test]
fn a_missing_library_or_program_is_bad_usage() {
    let run = clauseway(["backends", "--test", "ipasir:missing.so"]).expect_code(2);
    assert!(run.stderr.contains("missing.so"), "{run:?}");
    let run = clauseway(["solve", "tests/corners/xor-four.xml", "--backend", "process:no-such-solver"]);
    assert!(run.expect_code(2).stderr.contains("could not be started"));
}

#[test]
fn a_hanging_solver_meets_the_time_limit_and_a_crashing_one_is_a_failure() {
    let solve = |backend| {
        clauseway(["solve", "tests/corners/xor-four.xml", "--time-limit", "2", "--backend", backend])
    };
    assert_eq!(solve("process:sleep 600").expect_code(0).lines("s "), ["UNKNOWN"]);
    let run = clauseway(["solve", "tests/corners/xor-four.xml", "--backend", "process:kill -s SEGV $$"]);
    assert!(run.expect_code(3).stderr.contains("crashed with signal 11"));
}

#[test]
#[ignore = "needs cadical, cryptominisat and picosat; run scripts/test"]
fn outside_solvers_count_exactly() {
    let count = |backend| {
        let run = clauseway(["solve", "tests/corners/xor-four.xml", "--count", "--backend", backend]);
        run.expect_code(0).lines("d FOUND SOLUTIONS ").concat()
    };
    for backend in ["process:cadical -q {}", "process:cryptominisat5", "process:picosat"] {
        assert_eq!(count(backend), count("cadical"), "{backend}");
    }
}
