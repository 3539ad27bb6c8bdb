//! The encodings of CNF as constraints, whose solutions MAC lists, against brute force on the formula.

use std::collections::BTreeSet;

use clauseway_encodings::EncodeError;
use clauseway_encodings::cnf_to_csp::{Method, Options, Reformulation, reformulate};
use clauseway_model::{Constraint, Domain, Problem};

use crate::testing::{brute_force, cnf, model_b, random_clauses, solve};
use crate::{Algorithm, SearchOptions};

fn encode(formula: &Problem, method: Method, split: Option<usize>) -> Result<Reformulation, EncodeError> {
    let mut options = Options::default();
    options.max_clause_length = split;
    reformulate(formula, method, &options)
}

/// The pairs that a binary constraint allows.
fn allowed(problem: &Problem, constraint: usize) -> Vec<[i64; 2]> {
    let constraint = &problem.constraints[constraint].constraint;
    let scope = constraint.scope();
    let pairs = problem
        .domain(scope[0])
        .values()
        .flat_map(|a| problem.domain(scope[1]).values().map(move |b| [a, b]));
    let holds = |pair: &[i64; 2]| {
        let mut assignment = vec![0; problem.variables.len()];
        scope.iter().zip(pair).for_each(|(variable, &value)| assignment[variable.index()] = value);
        constraint.holds(&assignment).unwrap()
    };
    pairs.filter(holds).collect()
}

#[test]
fn solutions_map_to_the_models() {
    let mut formulas: Vec<_> =
        (0..24).map(|seed| random_clauses(5, 3 + seed as usize % 5, &[1, 1, 2, 2, 3, 5], seed)).collect();
    formulas.extend([
        vec![],
        vec![vec![]],
        vec![vec![1], vec![-1]],
        vec![vec![1], vec![1], vec![-2, -2, 3, -2]],
        vec![vec![1, 2, -1], vec![4, 5], vec![5, 4]],
    ]);
    for clauses in &formulas {
        let formula = cnf(5, clauses);
        let models = brute_force(&formula);
        for (&method, split) in Method::ALL.iter().flat_map(|method| [(method, None), (method, Some(3))]) {
            let encoded = encode(&formula, method, split).unwrap();
            let problem = encoded.problem();
            assert!(problem.variables.iter().all(|variable| !variable.domain.is_empty()));
            let (_, solutions) =
                solve(problem, Algorithm::Mac, "auto", &SearchOptions::default(), usize::MAX);
            let mapped: BTreeSet<_> = solutions.iter().map(|solution| encoded.model(solution)).collect();
            if matches!(method, Method::Dual | Method::Literal) {
                // These leave variables open, so each model has a solution that it only extends.
                let covered =
                    |model: &Vec<i64>| mapped.iter().any(|part| part.iter().zip(model).all(|(a, b)| a <= b));
                assert!(mapped.is_subset(&models) && models.iter().all(covered), "{method} {clauses:?}");
            } else {
                assert_eq!(mapped, models, "{method} {clauses:?}");
            }
        }
    }
}

#[test]
fn the_papers_example_comes_out() {
    let formula = cnf(4, &[vec![1, 2], vec![-1, 3], vec![2, -3, -4], vec![-1, -2, -3], vec![4]]);
    let place = encode(&formula, Method::Place, None).unwrap().problem().clone();
    let domains: Vec<_> = place.variables.iter().map(|variable| variable.domain.to_string()).collect();
    assert_eq!(domains, ["0..1", "0..1", "0..1", "1", "1..2", "1..2", "1..3", "1..3"]);
    assert_eq!(place.constraints.len(), 10);
    assert_eq!(allowed(&place, 0), [[1, 1], [2, 0], [2, 1]]);
    assert_eq!(allowed(&place, 5), [[1, 0], [1, 1], [2, 0], [3, 0], [3, 1]]);

    let hidden = encode(&formula, Method::Hidden, None).unwrap().problem().clone();
    assert_eq!(hidden.variables[6].domain, Domain::from_ranges([(0, 2), (4, 7)]));
    assert_eq!(allowed(&hidden, 5), [[0, 0], [1, 0], [2, 1], [4, 0], [5, 0], [6, 1], [7, 1]]);
}

#[test]
fn the_place_encoding_is_linear() {
    for length in [2, 10, 200] {
        let formula = cnf(200, &random_clauses(200, 30, &[length], 0));
        let problem = encode(&formula, Method::Place, None).unwrap().problem().clone();
        let values: u64 = problem.variables.iter().map(|variable| variable.domain.size()).sum();
        let rows = problem.constraints.iter().map(|stated| match &stated.constraint {
            Constraint::Extension { table, .. } => table.rows().len(),
            other => panic!("{other:?} is no table"),
        });
        assert_eq!((problem.variables.len(), values as usize), (200 + 30, 400 + 30 * length));
        assert_eq!((problem.constraints.len(), rows.sum()), (30 * length, 30 * length));
        assert_eq!(allowed(&problem, 0).len(), 2 * length - 1);
    }
}

#[test]
fn long_clauses_are_refused_until_they_are_split() {
    for length in [40, 63, 64, 300] {
        let formula = cnf(length, &[(1..=length as i32).collect()]);
        for method in [Method::Dual, Method::Hidden] {
            let Err(EncodeError::TooLarge(advice)) = encode(&formula, method, None) else {
                panic!("{method} passed")
            };
            assert!(advice.contains("--max-clause-length 3"), "{advice}");
            let split = encode(&formula, method, Some(3)).unwrap().problem().clone();
            assert_eq!(
                split.variables.iter().filter(|variable| variable.domain.size() == 7).count(),
                length - 2
            );
        }
    }
    assert!(encode(&cnf(1, &[]), Method::Place, Some(2)).is_err());
}

#[test]
fn a_problem_that_is_no_formula_is_refused() {
    for values in [2, 3] {
        let refusal = encode(&model_b([3, values, 1, 2], 0), Method::Place, None).unwrap_err();
        assert!(refusal.to_string().contains("not a CNF formula"));
    }
}
