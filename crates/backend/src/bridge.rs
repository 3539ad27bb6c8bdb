//! The adapter for incremental solvers that have RustSAT bindings.

use std::error::Error;
use std::ops::Deref;

use rustsat::solvers::{
    GetInternalStats, Interrupt, InterruptSolver, LimitConflicts, PhaseLit, SolveIncremental, SolveStats,
    SolverResult,
};
use rustsat::types::TernaryVal;

use crate::{
    Answer, Backend, BackendError, Capabilities, Config, Limits, Lit, Phases, Statistics, Var, Watcher,
};

/// A solver behind RustSAT's traits. These carry no seed, options or proof.
pub struct RustSat<S> {
    solver: S,
    watcher: Watcher,
    failure: Option<BackendError>,
    model: Vec<bool>,
    core: Vec<Lit>,
}

impl<S> RustSat<S>
where
    S: Default + SolveIncremental + Interrupt<Interrupter: 'static>,
{
    /// A solver without clauses.
    pub fn new(config: &Config) -> Result<Self, BackendError> {
        let mut solver = S::default();
        config.refuse_options(solver.signature())?;
        config.refuse_proof(solver.signature())?;
        let interrupter = solver.interrupter();
        let watcher = Watcher::new(move || interrupter.interrupt())?;
        Ok(Self { solver, watcher, failure: None, model: Vec::new(), core: Vec::new() })
    }
}

fn translate(error: impl Deref<Target = dyn Error + Send + Sync>) -> BackendError {
    match error.source() {
        Some(cause) if cause.is::<rustsat::OutOfMemory>() => BackendError::OutOfMemory,
        _ => BackendError::Failed(error.to_string()),
    }
}

impl<S> Backend for RustSat<S>
where
    S: SolveIncremental + SolveStats + LimitConflicts + PhaseLit + GetInternalStats,
{
    fn version(&self) -> String {
        self.solver.signature().rsplit(' ').next().unwrap_or_default().to_owned()
    }

    fn capabilities(&self) -> Capabilities {
        Capabilities {
            incremental: true,
            cores: true,
            interrupt: true,
            conflict_budget: true,
            phases: Phases::Sticky,
            statistics: true,
            ..Capabilities::default()
        }
    }

    fn add_clause(&mut self, clause: &[Lit]) {
        if self.failure.is_none() {
            self.failure = self.solver.add_clause_ref(clause).err().map(translate);
        }
    }

    fn solve(&mut self, assumptions: &[Lit], limits: &Limits) -> Result<Answer, BackendError> {
        if let Some(failure) = &self.failure {
            return Err(failure.clone());
        }
        if limits.stop.should_stop() {
            return Ok(Answer::Unknown);
        }
        if self.watcher.has_fired() {
            // The bindings cannot clear an interrupt.
            return Err(BackendError::Failed(format!(
                "{} cannot resume once stopped",
                self.solver.signature()
            )));
        }
        // `None` would not lift the budget: the bindings take it as a budget of -1.
        let budget = limits.conflicts.and_then(|conflicts| conflicts.try_into().ok()).unwrap_or(u32::MAX);
        self.solver.limit_conflicts(Some(budget)).map_err(translate)?;

        // Each assumption opens a level, and Glucose has room for one level per variable.
        let mut seen = std::collections::HashSet::new();
        let distinct: Vec<Lit> = assumptions.iter().copied().filter(|&lit| seen.insert(lit)).collect();

        match self.watcher.during(&limits.stop, || self.solver.solve_assumps(&distinct)).map_err(translate)? {
            SolverResult::Sat => {
                self.model.clear();
                for var in 0..self.solver.n_vars() as u32 {
                    let value = self.solver.lit_val(Lit::positive(var)).map_err(translate)?;
                    self.model.push(value == TernaryVal::True);
                }
                Ok(Answer::Satisfiable)
            }
            SolverResult::Unsat => {
                self.core = self.solver.core().map_err(translate)?.into_iter().map(|lit| !lit).collect();
                Ok(Answer::Unsatisfiable)
            }
            SolverResult::Interrupted => Ok(Answer::Unknown),
        }
    }

    fn value(&self, lit: Lit) -> bool {
        self.model.get(lit.vidx()).is_some_and(|&value| value) == lit.is_pos()
    }

    fn core(&self, _assumptions: &[Lit]) -> Vec<Lit> {
        self.core.clone()
    }

    fn set_phase(&mut self, lit: Lit) {
        if let Err(error) = self.solver.phase_lit(lit) {
            self.failure = Some(translate(error));
        }
    }

    fn unset_phase(&mut self, var: Var) {
        if let Err(error) = self.solver.unphase_var(var) {
            self.failure = Some(translate(error));
        }
    }

    fn statistics(&self) -> Statistics {
        let count = |count: usize| Some(count as u64);
        let solver = &self.solver;
        Statistics::new(count(solver.conflicts()), count(solver.decisions()), count(solver.propagations()))
    }
}
