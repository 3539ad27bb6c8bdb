//! Picks what answers a question, and holds it for the next.

use clauseway_backend::Limits;

use super::clauses::{Assuming, Reply};
use super::lazy::Lazy;
use super::question::{Question, Verdict};
use crate::error::Halt;
use crate::settings::Permission;
use crate::worker::Worker;

/// What is kept between questions.
#[derive(Default)]
pub(super) struct Engine {
    lazy: Option<Lazy>,
    /// The revision at which a question was last beyond that engine.
    beyond_lazy: Option<u64>,
    /// Clauses, with the revision that they encode. They serve every encoding and incremental backend.
    clauses: Option<(u64, Assuming)>,
    /// The revision for which there can be no such clauses.
    refused: Option<u64>,
}

impl Engine {
    pub fn answer(&mut self, worker: &Worker, question: &Question) -> Result<Verdict, Halt> {
        let is_allowed = Permission::of(&question.settings) != Permission::Never;
        if is_allowed && self.beyond_lazy != Some(question.revision) {
            let lazy = match &mut self.lazy {
                Some(lazy) => lazy,
                empty => empty.insert(Lazy::new(question.settings.seed)?),
            };
            if let Some(verdict) = lazy.answer(worker, question)? {
                self.clauses = None;
                return Ok(verdict);
            }
            (self.lazy, self.beyond_lazy) = (None, Some(question.revision));
        }
        self.answer_with_clauses(worker, question)
    }

    /// They find a solution or the failed assumptions, and leave optimising to the stronger searches.
    fn answer_with_clauses(&mut self, worker: &Worker, question: &Question) -> Result<Verdict, Halt> {
        let optimises = worker.problem.direction().is_some();
        let is_of_no_use = optimises && question.assumptions.is_empty();
        if is_of_no_use || self.refused == Some(question.revision) {
            return Ok(Verdict::Declined(None));
        }
        // After a stop a backend may refuse to go on, so the clauses are put back only after an answer.
        let current = self.clauses.take().filter(|kept| kept.0 == question.revision).map(|kept| kept.1);
        let Some((mut assuming, literals)) = Assuming::prepare(current, worker, &question.assumptions)?
        else {
            self.refused = Some(question.revision);
            return Ok(Verdict::Declined(None));
        };
        let limits = Limits::new(worker.board.stop().clone());
        let verdict = match assuming.clauses.solve_hinted(worker, &literals, &limits)? {
            Reply::Model(mut values) => {
                values.truncate(worker.problem.variables.len());
                let solution = question.check(values)?;
                if optimises {
                    Verdict::Declined(Some(solution))
                } else {
                    worker.board.offer(worker.member, &solution);
                    Verdict::Solved
                }
            }
            Reply::Core(positions) => Verdict::Failed(positions),
            Reply::OutOfBudget => return Err(Halt::Stopped),
        };
        self.clauses = Some((question.revision, assuming));
        Ok(verdict)
    }
}
