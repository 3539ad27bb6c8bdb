//! The library against brute force, and against backends that misbehave.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Barrier};
use std::time::Duration;

use clauseway_runner::backend::{self, Backend, BackendError, Limits};
use clauseway_runner::{
    BackendChoice, Cancel, Constraint, Limit, Lit, Problem, SolveError, Solver, Status, VarId, check,
};
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

const VARIABLES: usize = 4;

/// Binary tables over four variables of three values.
fn random_problem(seed: u64, constraints: usize) -> Problem {
    let mut random = ChaCha8Rng::seed_from_u64(seed);
    let mut problem = Problem::default();
    let x = problem.add_array("x", VARIABLES, 0..=2);
    for _ in 0..constraints {
        let scope = [(); 2].map(|()| x[random.random_range(0..VARIABLES)]);
        let rows: Vec<_> = (0..9).filter(|_| random.random_bool(0.4)).map(|row| [row / 3, row % 3]).collect();
        problem.add_constraint(Constraint::forbidden(scope, rows));
    }
    problem
}

/// The solutions, in lexicographic order.
fn brute_force(problem: &Problem) -> Vec<Vec<i64>> {
    let assignments = (0..81).map(|number| [27, 9, 3, 1].map(|place| number / place % 3).to_vec());
    assignments.filter(|values| check(problem, values).is_ok()).collect()
}

fn solvers() -> impl Iterator<Item = Solver> {
    BackendChoice::built_in().map(|backend| Solver::new().backend(backend))
}

#[test]
fn listing_counting_and_projecting_agree_with_brute_force() {
    for seed in 0..12 {
        let problem = random_problem(seed, 1 + seed as usize % 5);
        let expected = brute_force(&problem);
        let mut prefixes: Vec<_> = expected.iter().map(|values| &values[..2]).collect();
        prefixes.dedup();
        for solver in solvers() {
            let mut found: Vec<_> =
                solver.solutions(&problem).map(|found| found.unwrap().values().to_vec()).collect();
            found.sort();
            assert_eq!(found, expected, "seed {seed}");
            assert_eq!(solver.count(&problem).unwrap().count, Some((expected.len() as u64).into()));
            let projected = solver.distinct_on([0, 1].map(VarId::new)).count(&problem).unwrap();
            assert_eq!(projected.count, Some((prefixes.len() as u64).into()), "seed {seed}");
        }
    }
}

#[test]
fn portfolios_and_hints_find_the_optimum() {
    for seed in 0..20 {
        let mut problem = random_problem(seed, 4);
        let [a, b, c, d] = [0, 1, 2, 3].map(VarId::new);
        problem.maximize(a * 3 - b * 5 + c * d);
        let best =
            brute_force(&problem).iter().map(|values| check(&problem, values).unwrap()).max().flatten();
        for solver in [Solver::new().threads(4), Solver::new().hints([(a, 0), (b, 2), (c, 99)])] {
            let answer = solver.solve(&problem).unwrap();
            assert_eq!(answer.status, if best.is_some() { Status::Optimal } else { Status::Unsatisfiable });
            assert_eq!([answer.lower_bound, answer.upper_bound], [best; 2], "seed {seed}");
        }
    }
}

#[test]
fn conflicts_are_unsatisfiable_and_minimal() {
    let mut conflicts = 0;
    for seed in 0..20 {
        let problem = random_problem(seed, 14);
        let has_solution = |kept: &[usize]| {
            let mut part = problem.clone();
            part.constraints = kept.iter().map(|&index| problem.constraints[index].clone()).collect();
            !brute_force(&part).is_empty()
        };
        for solver in solvers() {
            let answer = solver.explain(&problem).unwrap();
            assert_eq!(answer.conflict.is_none(), !brute_force(&problem).is_empty());
            let Some(conflict) = answer.conflict else { continue };
            let parts = conflict.constraints;
            assert!(conflict.minimal && !has_solution(&parts), "seed {seed}");
            assert!((0..parts.len()).all(|at| has_solution(&[&parts[..at], &parts[at + 1..]].concat())));
            conflicts += 1;
        }
    }
    assert!(conflicts > 20);
}

/// Runs a function in place of a search, and then claims that the model with all variables true fits.
struct Fake<F>(F);

impl<F: Fn()> Backend for Fake<F> {
    fn version(&self) -> String {
        "0".into()
    }

    fn add_clause(&mut self, _clause: &[Lit]) {}

    fn solve(&mut self, _assumptions: &[Lit], _limits: &Limits) -> Result<backend::Answer, BackendError> {
        self.0();
        Ok(backend::Answer::Satisfiable)
    }

    fn value(&self, lit: Lit) -> bool {
        lit.is_pos()
    }
}

fn with_fake(search: impl Fn() + Clone + Send + Sync + 'static) -> Solver {
    Solver::new().backend(BackendChoice::custom("fake", move |_| Ok(Fake(search.clone()))))
}

fn pigeons() -> Problem {
    let mut problem = Problem::default();
    let x = problem.add_array("x", 3, 0..=1);
    problem.add_constraint(Constraint::all_different(x));
    problem
}

#[test]
fn a_wrong_model_and_a_panic_are_errors() {
    assert!(matches!(with_fake(|| ()).solve(&pigeons()), Err(SolveError::Rejected(_))));
    assert!(matches!(with_fake(|| ()).solutions(&pigeons()).next(), Some(Err(SolveError::Rejected(_)))));
    let panicked = with_fake(|| panic!("on purpose")).solve(&pigeons());
    assert!(matches!(panicked, Err(SolveError::Internal(text)) if text.contains("on purpose")));
}

#[test]
fn a_backend_that_never_returns_is_left_behind() {
    let never = || loop {
        std::thread::park();
    };
    let answer = with_fake(never).time_limit(Duration::from_millis(20)).solve(&pigeons()).unwrap();
    assert_eq!((answer.status, answer.limit), (Status::Unknown, Some(Limit::Time)));

    let (cancel, solving) = (Cancel::new(), Arc::new(Barrier::new(2)));
    let entered = Arc::clone(&solving);
    let solver = with_fake(move || {
        entered.wait();
        never();
    });
    let solver = solver.cancel_on(cancel.clone());
    std::thread::spawn(move || {
        solving.wait();
        cancel.cancel();
    });
    assert_eq!(solver.solve(&pigeons()).unwrap().limit, Some(Limit::Cancelled));
}

#[test]
fn a_member_that_is_refused_does_not_end_the_portfolio() {
    let first = AtomicBool::new(true);
    let search = BackendChoice::algorithm("second", move |_| {
        if first.swap(false, Ordering::Relaxed) {
            return Err(clauseway_runner::EncodeError::TooLarge("too large".into()).into());
        }
        std::thread::sleep(Duration::from_millis(30));
        Ok(true)
    });
    let answer = Solver::new().backend(search).threads(2).solve(&pigeons()).unwrap();
    assert_eq!(answer.status, Status::Unsatisfiable);
}

#[test]
fn a_malformed_problem_is_an_error() {
    let mut problem = Problem::default();
    problem.add_constraint(Constraint::all_different([VarId::new(7)]));
    assert!(matches!(Solver::new().solve(&problem), Err(SolveError::Invalid(_))));
    assert!(matches!(Solver::new().formula(&problem), Err(SolveError::Invalid(_))));
}
