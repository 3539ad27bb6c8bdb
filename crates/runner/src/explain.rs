//! Shrinks an unsatisfiable problem to a minimal set of parts that conflict.

use std::collections::HashSet;

use clauseway_backend::{Answer, Limits, Lit};
use clauseway_model::{Domain, Problem};

use crate::enumerate::occurring;
use crate::error::Halt;
use crate::worker::Worker;
use crate::{Conflict, Solution, SolveError};

/// Selectors weaken the encoding, so the search for a core with them is cut short after this.
const CORE_CONFLICTS: u64 = 100_000;

/// Posts a minimal conflict on the board, or else a solution.
///
/// *Parts* are numbered with the constraints first and the cost functions after them.
pub(crate) fn explain(worker: &Worker) -> Result<(), Halt> {
    let problem = worker.problem;
    let (mut open, mut chunk) = match likely_core(worker)? {
        Some(core) if solve_only(worker, &core)?.is_none() => (core, 1),
        _ => {
            let all: Vec<usize> = (0..problem.constraints.len() + problem.cost_functions.len()).collect();
            if let Some(solution) = solve_only(worker, &all)? {
                worker.board.offer(worker.member, &solution);
                return Ok(());
            }
            let half = all.len().div_ceil(2);
            (all, half)
        }
    };
    // Together, `needed` and `open` conflict. Open parts are dropped in chunks that grow with success.
    let mut needed = Vec::new();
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

/// A head start: the constraints in the backend's core, when each is encoded under its own selector.
fn likely_core(worker: &Worker) -> Result<Option<Vec<usize>>, Halt> {
    let backend = worker.settings.backend.create(&worker.backend_config())?.capabilities();
    let capable = backend.incremental && backend.cores && backend.conflict_budget;
    if !capable || worker.settings.spec.name() != "auto" || worker.problem.has_penalties() {
        return Ok(None);
    }
    let mut options = worker.encode_options();
    options.selectors = true;
    let session = match worker.session(&options) {
        Err(Halt::Failed(SolveError::Encode(_))) => return Ok(None),
        session => session?,
    };
    let limits = Limits::new(worker.board.stop().clone()).with_conflicts(CORE_CONFLICTS);
    let mut selected = session.encoding.selectors().to_vec();
    let mut refuted = false;
    // Solving again under a core, from its other end, often gives a smaller one.
    loop {
        let assumptions: Vec<Lit> = selected.iter().map(|selector| selector.1).collect();
        if session.backend().solve(&assumptions, &limits)? != Answer::Unsatisfiable {
            break;
        }
        refuted = true;
        let core: HashSet<Lit> = session.core(&assumptions).into_iter().collect();
        selected.retain(|selector| core.contains(&selector.1));
        selected.reverse();
        if selected.len() == assumptions.len() {
            break;
        }
    }
    Ok(refuted.then(|| selected.iter().map(|selector| selector.0).collect()))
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
    // A variable that nothing mentions needs one value, and then costs no clauses.
    for (occurs, variable) in occurring(&problem).into_iter().zip(&mut problem.variables) {
        if let (false, Some((least, _))) = (occurs, variable.domain.bounds()) {
            variable.domain = Domain::single(least);
        }
    }
    Worker { problem: &problem, ..*worker }.session(&worker.encode_options())?.solve(&[])
}
