//! Shrinks an unsatisfiable problem to a minimal set of parts that conflict.

use clauseway_model::Problem;

use crate::error::Halt;
use crate::worker::Worker;
use crate::{Conflict, Solution};

/// Posts a minimal conflict on the board, or else a solution.
///
/// *Parts* are numbered with the constraints first and the cost functions after them.
pub(crate) fn explain(worker: &Worker) -> Result<(), Halt> {
    let problem = worker.problem;
    let mut open: Vec<usize> = (0..problem.constraints.len() + problem.cost_functions.len()).collect();
    if let Some(solution) = solve_only(worker, &open)? {
        worker.board.offer(worker.member, &solution);
        return Ok(());
    }
    // Together, `needed` and `open` conflict. Open parts are dropped in chunks that grow with success.
    let mut needed = Vec::new();
    let mut chunk = open.len().div_ceil(2);
    loop {
        worker.board.set_conflict(conflict(problem, &[&needed[..], &open].concat(), open.is_empty()));
        if open.is_empty() {
            return Ok(());
        }
        let kept = open.len() - chunk.min(open.len());
        if solve_only(worker, &[&needed, &open[..kept]].concat())?.is_none() {
            open.truncate(kept);
            chunk = (2 * chunk).min(kept.div_ceil(2));
        } else if chunk == 1 {
            needed.extend(open.pop());
        } else {
            chunk /= 2;
        }
    }
}

fn conflict(problem: &Problem, parts: &[usize], minimal: bool) -> Conflict {
    let mut constraints = parts.to_vec();
    constraints.sort_unstable();
    let first_function = problem.constraints.len();
    let functions = constraints.split_off(constraints.partition_point(|&part| part < first_function));
    Conflict {
        constraints,
        cost_functions: functions.iter().map(|part| part - first_function).collect(),
        minimal,
    }
}

/// A solution of the problem that has only these parts.
fn solve_only(worker: &Worker, parts: &[usize]) -> Result<Option<Solution>, Halt> {
    let whole = worker.problem;
    let Conflict { constraints, cost_functions, .. } = conflict(whole, parts, false);
    let mut problem = Problem::default();
    problem.variables.clone_from(&whole.variables);
    problem.symbols.clone_from(&whole.symbols);
    problem.objective.clone_from(&whole.objective);
    problem.penalty_limit = whole.penalty_limit;
    problem.constraints = constraints.iter().map(|&index| whole.constraints[index].clone()).collect();
    problem.cost_functions =
        cost_functions.iter().map(|&index| whole.cost_functions[index].clone()).collect();
    Worker { problem: &problem, ..*worker }.session(&worker.encode_options())?.solve(&[])
}
