//! Small random problems, and their solutions by brute force.

use std::collections::BTreeSet;
use std::ops::ControlFlow;

use clauseway_encodings::Spec;
use clauseway_model::{Domain, Expr, Op, Problem, VarId, check};
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::{Algorithm, Branching, Outcome, SearchOptions, search};

pub fn random(seed: u64) -> ChaCha8Rng {
    ChaCha8Rng::seed_from_u64(seed)
}

pub fn spec(text: &str) -> Spec {
    text.parse().unwrap()
}

/// A family's problem, with arguments written as `name=value name=value`.
pub fn generate(family: &str, arguments: &str, seed: u64) -> Problem {
    let arguments: Vec<_> = arguments.split(' ').map(|pair| pair.split_once('=').unwrap()).collect();
    clauseway_generators::family(family).unwrap().generate(&arguments, seed).unwrap()
}

/// Random tables, whose tightness follows the seed.
pub fn model_b([variables, values, constraints, arity]: [usize; 4], seed: u64) -> Problem {
    let tightness = ["0.15", "0.3", "0.45", "0.6"][seed as usize % 4];
    let sizes = format!("variables={variables} values={values} constraints={constraints} arity={arity}");
    generate("model-b", &format!("{sizes} tightness={tightness}"), seed)
}

/// A problem with this many variables over `0..values`, and no constraint yet.
pub fn variables(count: usize, values: i64) -> (Problem, Vec<Expr>) {
    let mut problem = Problem::default();
    let list = problem.add_array("x", count, Domain::range(0, values - 1));
    (problem, list.into_iter().map(Expr::Var).collect())
}

/// A formula from clauses of DIMACS literals.
pub fn cnf(count: usize, clauses: &[Vec<i32>]) -> Problem {
    let (mut problem, _) = variables(count, 2);
    for clause in clauses {
        problem.add_constraint(Expr::any(clause.iter().map(|&literal| {
            let variable = Expr::Var(VarId::new(literal.unsigned_abs() as usize - 1));
            if literal > 0 { variable } else { Expr::Op(Op::Not, vec![variable]) }
        })));
    }
    problem
}

/// Clauses of distinct variables, with lengths from `lengths`.
pub fn random_clauses(count: usize, clauses: usize, lengths: &[usize], seed: u64) -> Vec<Vec<i32>> {
    let mut random = random(seed);
    let clause = |_| {
        let length = lengths[random.random_range(0..lengths.len())];
        let chosen = rand::seq::index::sample(&mut random, count, length);
        chosen.iter().map(|index| (index as i32 + 1) * if random.random() { 1 } else { -1 }).collect()
    };
    (0..clauses).map(clause).collect()
}

pub fn brute_force(problem: &Problem) -> BTreeSet<Vec<i64>> {
    let mut assignments = vec![Vec::new()];
    for variable in &problem.variables {
        let extend = |start: &Vec<i64>| {
            variable.domain.values().map(|value| [start, &[value][..]].concat()).collect::<Vec<_>>()
        };
        assignments = assignments.iter().flat_map(extend).collect();
    }
    assignments.into_iter().filter(|assignment| check(problem, assignment).is_ok()).collect()
}

pub fn options(branching: Branching, seed: u64) -> SearchOptions {
    SearchOptions { branching, seed, ..SearchOptions::default() }
}

/// Runs an algorithm until it has `wanted` solutions, or ends.
pub fn solve(
    problem: &Problem,
    algorithm: Algorithm,
    encoding: &str,
    options: &SearchOptions,
    wanted: usize,
) -> (Outcome, Vec<Vec<i64>>) {
    let mut solutions = Vec::new();
    let mut collect = |solution: &[i64]| {
        solutions.push(solution.to_vec());
        if solutions.len() < wanted { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
    };
    let outcome = search(problem, algorithm, &spec(encoding), options, &mut collect).unwrap();
    (outcome, solutions)
}
