//! Random small optimisation problems, and their optima by brute force.

use std::sync::Arc;

use clauseway_model::{
    Cell, Constraint, CostFunction, CostTable, Direction, Domain, Expr, Objective, Op, Problem, Table, VarId,
    check,
};
use rand::seq::index::sample;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

const VARIABLES: usize = 6;
const VALUES: i64 = 3;

fn start(seed: u64) -> (Problem, ChaCha8Rng) {
    let mut problem = Problem::default();
    for index in 0..VARIABLES {
        problem.add_variable(format!("x{index}"), 0..=VALUES - 1);
    }
    (problem, ChaCha8Rng::seed_from_u64(seed))
}

fn scope(random: &mut ChaCha8Rng, arity: usize) -> Vec<VarId> {
    sample(random, VARIABLES, arity).into_iter().map(VarId::new).collect()
}

fn conflicts(random: &mut ChaCha8Rng, rows: usize) -> Constraint {
    let list = scope(random, 2).into_iter().map(Expr::from).collect();
    let cells = (0..2 * rows).map(|_| Cell::Value(random.random_range(0..VALUES))).collect();
    Constraint::Extension { list, table: Arc::new(Table::new(2, cells).unwrap()), supports: false }
}

/// Tight binary constraints, of weight 1 for even seeds, and a few hard ones.
pub fn max_csp(seed: u64) -> Problem {
    let (mut problem, mut random) = start(seed);
    for index in 0..18 {
        let weight = if seed.is_multiple_of(2) { 1 } else { random.random_range(1..40) };
        problem.add_constraint(conflicts(&mut random, 9)).weight = (index > 1).then_some(weight);
    }
    problem
}

/// Cost tables of arity up to 3. Odd seeds have a constraint too, which keeps `auto` from solving it all.
pub fn weighted_csp(seed: u64) -> Problem {
    let (mut problem, mut random) = start(seed);
    let dearest = [3, 100, 1 << 40][seed as usize % 3];
    for arity in [0, 1, 1, 1, 2, 2, 2, 2, 2, 2, 2, 2, 3] {
        let values: Vec<i64> = (0..8 * arity).map(|_| random.random_range(0..VALUES)).collect();
        let costs: Vec<u64> = (0..9).map(|_| random.random_range(0..=dearest)).collect();
        let table = CostTable::new(arity, costs[0], &values, &costs[1..]).unwrap();
        problem.cost_functions.push(CostFunction::new(scope(&mut random, arity), Arc::new(table)));
    }
    problem.penalty_limit = Some(random.random_range(4 * dearest..10 * dearest));
    if seed % 2 == 1 {
        let list = scope(&mut random, 3).into_iter().map(Expr::from).collect();
        problem.add_constraint(Constraint::AllDifferent { list, except: Domain::default() });
    }
    problem
}

/// Hard constraints under a sum, a sum of products, or a maximum, in either direction.
pub fn with_objective(seed: u64) -> Problem {
    let (mut problem, mut random) = start(seed);
    for _ in 0..7 {
        problem.add_constraint(conflicts(&mut random, 3));
    }
    let term = |index: usize| {
        let mut factors = vec![Expr::from(VarId::new(index)), Expr::from(random.random_range(-9..30i64))];
        factors.extend(scope(&mut random, usize::from(seed % 3 == 1)).into_iter().map(Expr::from));
        Expr::Op(Op::Mul, factors)
    };
    let expr = Expr::Op(if seed % 3 == 2 { Op::Max } else { Op::Add }, (0..VARIABLES).map(term).collect());
    let direction = if seed.is_multiple_of(2) { Direction::Minimize } else { Direction::Maximize };
    problem.objective = Some(Objective::new(direction, expr));
    problem
}

/// The best objective value; `None` if there is no solution.
pub fn optimum(problem: &Problem) -> Option<i128> {
    let assignment =
        |number: i64| (0..VARIABLES as u32).map(|place| number / VALUES.pow(place) % VALUES).collect();
    let objective = |values: Vec<i64>| check(problem, &values).ok().flatten();
    let objectives = (0..VALUES.pow(VARIABLES as u32)).map(assignment).filter_map(objective);
    if problem.direction() == Some(Direction::Maximize) { objectives.max() } else { objectives.min() }
}
