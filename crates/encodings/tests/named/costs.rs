//! Every encoding charges each assignment what the checker does.

use std::sync::Arc;

use clauseway_backend::Backend;
use clauseway_encodings::{Lit, Spec};
use clauseway_model::{CostFunction, CostTable, Direction, Expr, Problem, check};

use crate::harness::{Encoded, brute_force, is_satisfiable, specs, tuples};
use crate::random::Random;

/// Asserts the solutions, and that the cheapest model of each, so the optimum too, has its exact cost.
fn assert_same_costs(problem: &Problem, spec: &Spec, takes_soft: bool) {
    let encoded = Encoded::new(problem, spec, takes_soft);
    let solutions = brute_force(problem);
    assert_eq!(encoded.solutions(), solutions, "{spec} on {problem:?}");
    let mut solver = encoded.solver();
    let mut unused = (encoded.size.variables + 1000..).map(Lit::positive);
    let mut penalties = encoded.penalties.literals.clone();
    for ((clause, weight), relaxation) in encoded.formula.soft.iter().zip(&mut unused) {
        solver.add_clause(&[clause, &[relaxation][..]].concat());
        penalties.push((relaxation, *weight));
    }
    for solution in &solutions {
        let mut assumptions: Vec<Lit> =
            encoded.decoder.blocking_clause(solution).iter().map(|&literal| !literal).collect();
        let mut paid: Vec<(Lit, u64)> = penalties.clone();
        // Shrinks the set of penalties paid until it is minimal.
        while is_satisfiable(&mut solver, &assumptions) {
            assumptions
                .extend(paid.extract_if(.., |penalty| !solver.value(penalty.0)).map(|penalty| !penalty.0));
            let step = unused.next().unwrap();
            solver.add_clause(&paid.iter().map(|penalty| !penalty.0).chain([!step]).collect::<Vec<_>>());
            assumptions.push(step);
        }
        let cost = encoded.penalties.offset + paid.iter().map(|penalty| i128::from(penalty.1)).sum::<i128>();
        let sign = if problem.direction() == Some(Direction::Maximize) { -1 } else { 1 };
        let expected = sign * check(problem, solution).unwrap().unwrap();
        assert_eq!(cost, expected, "{spec} at {solution:?} on {problem:?}");
    }
}

fn agree(keys: &[&str], rounds: u64, fill: impl Fn(&mut Random)) {
    let specs = specs(keys);
    for seed in 0..rounds {
        let mut random = Random::new(seed, 3, 3);
        fill(&mut random);
        for spec in specs.iter().skip(seed as usize % 5).step_by(5) {
            assert_same_costs(&random.problem, spec, seed % 2 == 0);
        }
    }
}

fn add_soft_constraints(random: &mut Random) {
    for _ in 0..3 {
        let (constraint, weight) = (random.any(), random.number(0, 5) as u64);
        random.problem.add_constraint(constraint).weight = Some(weight);
    }
}

fn add_cost_functions(random: &mut Random) {
    for _ in 0..3 {
        let scope: Vec<_> =
            (0..random.number(0, 3).max(random.number(0, 2))).map(|_| random.variable()).collect();
        let mut rows = tuples(scope.iter().map(|&x| random.problem.domain(x)));
        rows.push(vec![9; scope.len()]);
        rows.retain(|_| random.chance(70));
        let costs: Vec<u64> = rows.iter().map(|_| random.number(-2, 7).max(0) as u64).collect();
        let table = CostTable::new(scope.len(), random.number(0, 2) as u64, &rows.concat(), &costs).unwrap();
        random.problem.cost_functions.push(CostFunction::new(scope, Arc::new(table)));
    }
}

fn add_objective(random: &mut Random) {
    let terms: Vec<_> = random.terms(1, 3, 50).into_iter().map(|term| term * random.number(-3, 3)).collect();
    let objective = Expr::sum(terms) - random.variable() * random.variable();
    if random.chance(50) { random.problem.maximize(objective) } else { random.problem.minimize(objective) }
}

#[test]
fn max_csp() {
    agree(&["amo"], 10, |random| {
        for _ in 0..4 {
            let table = random.table(2);
            random.problem.add_constraint(table).weight = Some(1);
        }
    });
}

#[test]
fn weighted_constraints_of_every_kind() {
    agree(&[], 70, add_soft_constraints);
}

#[test]
fn cost_functions() {
    agree(&["side", "entailed"], 40, add_cost_functions);
}

#[test]
fn objectives() {
    agree(&[], 40, add_objective);
}

#[test]
fn the_limit_is_on_penalties_alone() {
    agree(&[], 60, |random| {
        add_cost_functions(random);
        add_soft_constraints(random);
        if random.chance(50) {
            add_objective(random);
        }
        random.problem.penalty_limit = Some(random.number(0, 16) as u64);
    });
}
