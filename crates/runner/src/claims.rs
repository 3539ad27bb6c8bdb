//! Takes back claims that hold only within the range that an unbounded integer was given.

use clauseway_formats::flatzinc::{Claim, Output};
use clauseway_model::{Direction, Problem};

use crate::{Answer, Goal, Solution, Solver, Status};

impl Solver {
    /// Weakens an answer to a FlatZinc problem until it holds for the file, and says why if it had to.
    ///
    /// It may solve a relaxation, within this solver's limits, to show that the answer stands.
    pub fn confirm(&self, problem: &Problem, output: &Output, answer: &mut Answer) -> Option<String> {
        let best = answer.solution.as_ref().and_then(Solution::objective);
        let claim = match (answer.status, best) {
            (Status::Unsatisfiable, _) => Some(Claim::Unsatisfiable),
            (Status::Optimal, Some(best)) => Some(Claim::Optimal(best)),
            _ => (answer.complete && answer.count.is_some()).then_some(Claim::AllSolutions),
        };
        let proved_bound = match problem.direction() {
            Some(Direction::Maximize) => &mut answer.upper_bound,
            _ => &mut answer.lower_bound,
        };
        let Some(claim) = claim else {
            proved_bound.take_if(|bound| output.doubt(problem, Claim::Optimal(*bound)).is_some());
            return None;
        };
        let doubt = output.doubt(problem, claim)?;
        let verdict = doubt.relaxation.map(|relaxation| self.start(relaxation, Goal::Solve).finish());
        match verdict {
            Some(Ok(relaxed)) if relaxed.status == Status::Unsatisfiable => return None,
            Some(Ok(relaxed)) => answer.limit = relaxed.limit,
            Some(Err(_)) | None => {}
        }
        *proved_bound = None;
        answer.complete = false;
        answer.status = if answer.solution.is_some() { Status::Satisfiable } else { Status::Unknown };
        Some(doubt.message)
    }
}
