//! Solving, listing, counting and optimising, and how failures end.

use std::fs::File;

use super::{Model, assert_has, backends, values};
use crate::support::{Run, clauseway};

const PERMUTATIONS: [&str; 6] = ["1 2 3", "1 3 2", "2 1 3", "2 3 1", "3 1 2", "3 2 1"];

#[test]
fn every_complete_backend_solves_refutes_and_lists() {
    let (open, closed) = (Model::permutation(""), Model::pigeons(3));
    for backend in backends().iter().map(String::as_str).chain(["auto", "dp", "fc", "mac"]) {
        let run = open.solve(&format!("--backend {backend}"));
        assert_eq!(run.lines("s "), ["SATISFIABLE"]);
        assert!(matches!(values(&run)[..], [one] if PERMUTATIONS.contains(&one)), "{backend}");
        assert_eq!(closed.solve(&format!("--backend {backend}")).stdout, "s UNSATISFIABLE\n");

        let run = open.solve(&format!("--all --backend {backend}"));
        let mut found = values(&run);
        found.sort_unstable();
        assert_eq!((found, run.lines("d ")), (PERMUTATIONS.to_vec(), vec!["FOUND SOLUTIONS 6"]), "{backend}");
        let run = open.solve(&format!("--solutions 2 --backend {backend}"));
        assert_eq!((values(&run).len(), run.lines("d ")), (2, vec!["FOUND SOLUTIONS 2"]), "{backend}");
        assert_eq!(run.lines("c "), ["there may be more solutions"]);
        let run = closed.solve(&format!("--count --backend {backend}"));
        assert_eq!(run.stdout, "s UNSATISFIABLE\nd FOUND SOLUTIONS 0\n");
    }
}

#[test]
fn every_backend_and_portfolio_optimises_in_both_directions() {
    for (direction, sign, best, solution) in [("maximize", -1, 14, "1 2 3"), ("minimize", 1, 10, "3 2 1")] {
        let model = Model::weighted_permutation(direction);
        let single = backends().into_iter().map(|backend| format!("--backend {backend}"));
        for options in single.chain(["--threads 2".into(), "--threads 7".into()]) {
            let run = model.solve(&options);
            let found: Vec<i64> = run.lines("o ").iter().map(|value| value.parse().unwrap()).collect();
            assert!(found.windows(2).all(|pair| sign * pair[1] < sign * pair[0]), "{found:?}");
            assert_eq!(found.last(), Some(&best), "{options}");
            assert_eq!((run.lines("s "), values(&run)), (vec!["OPTIMUM FOUND"], vec![solution]));
        }
    }
}

#[test]
fn a_portfolio_gives_one_answer() {
    let run = Model::permutation("").solve("--threads 6");
    assert_eq!((run.lines("s "), values(&run).len()), (vec!["SATISFIABLE"], 1));
    assert_eq!(Model::pigeons(4).solve("--threads 6").stdout, "s UNSATISFIABLE\n");
    assert_eq!(Model::permutation("").solve("--threads 6 --count").lines("d "), ["FOUND SOLUTIONS 6"]);
}

#[test]
fn counting_passes_over_the_objective() {
    let run = Model::weighted_permutation("maximize").solve("--count");
    assert_eq!(run.stdout, "s SATISFIABLE\nd FOUND SOLUTIONS 6\n");
}

#[test]
fn variables_that_occur_in_nothing_multiply_the_count() {
    let variables = "<var id='x'>1..3</var><array id='y' size='[5]'>1..1000000000</array>";
    let model = Model::new(variables, "<intension>ne(x,2)</intension>", "");
    let count = format!("2{}", "0".repeat(45));
    assert_eq!(model.solve("--count").lines("d FOUND SOLUTIONS "), [&count]);
    assert_has(&model.solve("--count --output json").stdout, &format!("\"solutions\":{count},"));
}

#[test]
fn max_csp_violates_as_few_constraints_as_possible() {
    let run = Model::pigeons(3).solve("--max-csp");
    assert_eq!((run.lines("o ").pop(), run.lines("s ")), (Some("1"), vec!["OPTIMUM FOUND"]));
}

#[test]
fn a_dash_reads_standard_input() {
    let model = Model::permutation("");
    let mut command = std::process::Command::new(crate::support::BINARY);
    command.args(["solve", "-", "--count"]).stdin(File::open(&model.path).unwrap());
    assert_eq!(Run::of(&mut command).expect_code(0).lines("d "), ["FOUND SOLUTIONS 6"]);
}

#[test]
fn local_search_counts_its_flips_and_proves_nothing() {
    let answer = Model::pigeons(3).json("--backend walksat --encoding direct --max-flips 50");
    assert_eq!((answer["status"].as_str(), answer["stats"]["flips"].as_u64()), (Some("unknown"), Some(50)));
    assert_eq!(Model::permutation("").json("--backend min-conflicts")["status"], "satisfiable");
    assert_has(
        &Model::permutation("").run("solve", "--backend gsat --count").expect_code(2).stderr,
        "local search",
    );
}

#[test]
fn refusals_say_unsupported_and_faulty_input_says_nothing() {
    let run = Model::new("<var id='x'>1..3</var>", "<frobnicate>x</frobnicate>", "")
        .run("solve", "")
        .expect_code(2);
    assert_eq!(run.stdout, "s UNSUPPORTED\n");
    assert_has(&run.stderr, "line 4");
    for options in ["--budget 5", "--budget 5 --threads 3"] {
        let run = Model::pigeons(4).run("solve", options).expect_code(2);
        assert_eq!(run.stdout, "s UNSUPPORTED\n");
        assert_has(&run.stderr, "budget");
    }
    let run = clauseway(["solve", "no-such-file.xml"]).expect_code(2);
    assert_eq!(run.stdout, "");
    assert_has(&run.stderr, "no-such-file.xml");
}

#[test]
fn a_backend_that_lies_is_our_failure_and_no_answer() {
    let model = Model::pigeons(3);
    crate::support::write(model.folder.path(), "liar.sh", "echo s SATISFIABLE; echo v 1 0");
    let run = Run::of(model.command("solve", "--backend").arg("process:sh liar.sh")).expect_code(3);
    assert_eq!(run.stdout, "s UNKNOWN\n");
}
