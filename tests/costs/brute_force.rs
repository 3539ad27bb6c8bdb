//! Every search, encoding and kind of backend finds the optimum that brute force finds.

use clauseway_model::{Direction, Problem};
use clauseway_runner::{Event, Goal, Solver, Status};

use super::problems::{max_csp, optimum, weighted_csp, with_objective};

const SEARCHES: [&str; 3] = ["auto", "core", "improve"];
const KINDS: [fn(u64) -> Problem; 3] = [max_csp, weighted_csp, with_objective];

fn solver(encoding: &str, backend: &str, search: &str) -> Solver {
    Solver::new()
        .encoding(encoding.parse().unwrap())
        .backend(backend.parse().unwrap())
        .search(search.parse().unwrap())
}

/// Also checks that solutions improve, and that no bound on the way passes the optimum.
fn assert_finds(solver: &Solver, problem: &Problem, expected: Option<i128>, case: &str) {
    let sign = if problem.direction() == Some(Direction::Maximize) { -1 } else { 1 };
    let mut run = solver.start(problem.clone(), Goal::Solve);
    let mut last = i128::MAX;
    for event in &mut run {
        match event {
            Event::Solution(solution) => {
                let cost = sign * solution.objective().unwrap();
                assert!(cost < std::mem::replace(&mut last, cost), "{case}");
            }
            Event::Bound(bound) => assert!(expected.is_none_or(|best| sign * bound <= sign * best), "{case}"),
            _ => {}
        }
    }
    let answer = run.finish().unwrap_or_else(|error| panic!("{case}: {error}"));
    let status = if expected.is_some() { Status::Optimal } else { Status::Unsatisfiable };
    assert_eq!(
        (answer.status, answer.solution.and_then(|best| best.objective())),
        (status, expected),
        "{case}"
    );
}

#[test]
fn every_search_with_auto() {
    for (kind, seed) in (0..3).flat_map(|kind| (0..40).map(move |seed| (kind, seed))) {
        let problem = KINDS[kind](seed);
        let expected = optimum(&problem);
        for search in SEARCHES {
            let case = format!("kind {kind}, seed {seed}, {search}");
            assert_finds(&solver("auto", "cadical", search), &problem, expected, &case);
        }
    }
}

#[test]
fn every_search_with_the_named_encodings() {
    let encodings = [
        "direct",
        "direct,amo=none",
        "direct,amo=ladder",
        "support",
        "support,amo=sequential",
        "minimal-support",
        "minimal-support,amo=ladder",
        "interval-support",
        "minimal-interval-support",
        "order",
        "log",
    ];
    // Every third seed has weights of 40 bits, on which only `core` is quick.
    for (kind, seed) in (0..2).flat_map(|kind| (0..6).map(move |seed| (kind, seed))) {
        let searches = if (kind, seed % 3) == (1, 2) { &SEARCHES[1..2] } else { &SEARCHES };
        let problem = KINDS[kind](seed);
        let expected = optimum(&problem);
        for (encoding, search) in
            encodings.iter().flat_map(|encoding| searches.iter().map(move |search| (encoding, search)))
        {
            let case = format!("kind {kind}, seed {seed}, {encoding}, {search}");
            assert_finds(&solver(encoding, "cadical", search), &problem, expected, &case);
        }
    }
}

/// Kissat solves once, and Varisat takes no budget of conflicts.
#[test]
fn every_search_on_plainer_backends_and_in_a_portfolio() {
    for (kind, seed) in (0..3).flat_map(|kind| (0..8).map(move |seed| (kind, seed))) {
        let problem = KINDS[kind](seed);
        let expected = optimum(&problem);
        let case = |rest: &str| format!("kind {kind}, seed {seed}, {rest}");
        assert_finds(&solver("auto", "kissat", "auto"), &problem, expected, &case("kissat"));
        assert_finds(&Solver::new().threads(3), &problem, expected, &case("portfolio"));
        for search in SEARCHES {
            assert_finds(&solver("auto", "varisat", search), &problem, expected, &case(search));
        }
    }
}
