//! The Varisat adapter.

use std::fs::File;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::PathBuf;

use clauseway_backend::{Answer, Backend, BackendError, Capabilities, Config, Limits, Lit};
use varisat::config::SolverConfigUpdate;
use varisat::solver::SolverError;
use varisat::{ExtendFormula, ProofFormat, Solver};

/// Varisat does not report its version; the manifest pins this one.
const VERSION: &str = "0.2.2";

/// The Varisat solver. It cannot be interrupted, so a time limit must hold from outside it.
pub struct Varisat {
    solver: Solver<'static>,
    proof: Option<PathBuf>,
    failure: Option<BackendError>,
    scratch: Vec<varisat::Lit>,
    model: Vec<bool>,
    core: Vec<Lit>,
}

impl Varisat {
    /// A solver without clauses.
    pub fn new(config: &Config) -> Result<Self, BackendError> {
        let mut solver = Solver::new();
        for (name, value) in &config.options {
            solver.config(&option(name, value)?).map_err(|error| BackendError::option(name, error))?;
        }
        if let Some(path) = &config.proof {
            let file = File::create(path).map_err(|error| BackendError::proof(path, error))?;
            solver.write_proof(file, ProofFormat::Drat);
        }
        let proof = config.proof.clone();
        Ok(Self { solver, proof, failure: None, scratch: Vec::new(), model: Vec::new(), core: Vec::new() })
    }

    fn translate(&mut self, lits: &[Lit]) {
        self.scratch.clear();
        self.scratch.extend(lits.iter().map(|lit| varisat::Lit::from_index(lit.vidx(), lit.is_pos())));
    }

    fn solve_assuming(&mut self, assumptions: &[Lit]) -> Result<bool, SolverError> {
        self.translate(assumptions);
        self.solver.assume(&self.scratch);
        self.solver.solve()
    }

    fn search(&mut self, assumptions: &[Lit]) -> Result<bool, SolverError> {
        assumptions.clone_into(&mut self.core);
        if self.proof.is_none() {
            let satisfiable = self.solve_assuming(assumptions)?;
            if !satisfiable {
                self.shrink_core()?;
            }
            return Ok(satisfiable);
        }
        // A DRAT proof has neither assumptions nor later clauses.
        assumptions.iter().for_each(|&lit| self.add_clause(&[lit]));
        self.failure = Some(BackendError::Failed("Varisat solves only once when it writes a proof".into()));
        let satisfiable = self.solver.solve()?;
        self.solver.close_proof().map(|()| satisfiable)
    }

    fn read_model(&mut self) {
        self.model.clear();
        for lit in self.solver.model().unwrap_or_default() {
            self.model.resize(self.model.len().max(lit.index() + 1), false);
            self.model[lit.index()] = lit.is_positive();
        }
    }

    /// Varisat's analysis leaves marks behind that can cut a later core short, so each core is tried.
    fn shrink_core(&mut self) -> Result<(), SolverError> {
        let reported = self.solver.failed_core().unwrap_or_default();
        let core: Vec<Lit> =
            reported.iter().map(|lit| Lit::new(lit.index() as u32, lit.is_negative())).collect();
        if core.len() < self.core.len() && !self.solve_assuming(&core)? {
            self.core = core;
        }
        Ok(())
    }
}

fn option(name: &str, value: &str) -> Result<SolverConfigUpdate, BackendError> {
    fn number<T: std::str::FromStr>(name: &str, value: &str) -> Result<Option<T>, BackendError> {
        value.parse().map(Some).map_err(|_| BackendError::option(name, format!("`{value}` is not valid")))
    }
    let mut update = SolverConfigUpdate::new();
    match name {
        "vsids_decay" => update.vsids_decay = number(name, value)?,
        "clause_activity_decay" => update.clause_activity_decay = number(name, value)?,
        "reduce_locals_interval" => update.reduce_locals_interval = number(name, value)?,
        "reduce_mids_interval" => update.reduce_mids_interval = number(name, value)?,
        "luby_restart_interval_scale" => update.luby_restart_interval_scale = number(name, value)?,
        _ => return Err(BackendError::option(name, "Varisat has no such option")),
    }
    Ok(update)
}

impl Backend for Varisat {
    fn version(&self) -> String {
        VERSION.to_owned()
    }

    fn capabilities(&self) -> Capabilities {
        let mut can = Capabilities::default();
        can.incremental = self.proof.is_none();
        can.cores = self.proof.is_none();
        can.proof = true;
        can
    }

    fn add_clause(&mut self, clause: &[Lit]) {
        if self.failure.is_none() {
            self.translate(clause);
            self.solver.add_clause(&self.scratch);
        }
    }

    fn solve(&mut self, assumptions: &[Lit], limits: &Limits) -> Result<Answer, BackendError> {
        if let Some(failure) = &self.failure {
            return Err(failure.clone());
        }
        if limits.stop.should_stop() {
            return Ok(Answer::Unknown);
        }
        let failure = match (catch_unwind(AssertUnwindSafe(|| self.search(assumptions))), &self.proof) {
            (Ok(Ok(true)), _) => {
                self.read_model();
                return Ok(Answer::Satisfiable);
            }
            (Ok(Ok(false)), _) => return Ok(Answer::Unsatisfiable),
            (Ok(Err(SolverError::ProofIoError { cause })), Some(path)) => BackendError::proof(path, cause),
            (Ok(Err(error)), _) => BackendError::Failed(format!("Varisat: {error}")),
            (Err(_), _) => BackendError::Failed("Varisat panicked".into()),
        };
        Err(self.failure.insert(failure).clone())
    }

    fn value(&self, lit: Lit) -> bool {
        self.model.get(lit.vidx()).is_some_and(|&value| value) == lit.is_pos()
    }

    fn core(&self, _assumptions: &[Lit]) -> Vec<Lit> {
        self.core.clone()
    }
}
