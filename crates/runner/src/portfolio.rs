//! Which searches run side by side.

use clauseway_model::Problem;

use crate::Goal;
use crate::solver::Settings;

/// The settings of each thread.
pub(crate) fn members(chosen: &Settings, problem: &Problem, goal: Goal, threads: usize) -> Vec<Settings> {
    let threads = if goal == Goal::Solve { threads.max(1) } else { 1 };
    let backend = chosen.backend.resolved(solves_repeatedly(problem, goal));
    let member = |index| Settings {
        backend: backend.clone(),
        seed: chosen.seed.wrapping_add(index),
        ..chosen.clone()
    };
    (0..threads as u64).map(member).collect()
}

/// Whether the goal takes a series of solves.
pub(crate) fn solves_repeatedly(problem: &Problem, goal: Goal) -> bool {
    goal != Goal::Solve || problem.direction().is_some()
}
