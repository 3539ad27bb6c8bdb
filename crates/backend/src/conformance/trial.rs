//! A solver under test, with the clauses that its answers are held against.

use std::sync::Arc;

use super::formulas::Clauses;
use crate::{Answer, Backend, BackendError, Config, Limits, Lit, Stop};

pub type Factory = dyn Fn(&Config) -> Result<Box<dyn Backend>, BackendError> + Send + Sync;

/// A check's end: nothing, or what went wrong.
pub type Outcome = Result<(), String>;

pub fn require(holds: bool, complaint: &str) -> Outcome {
    if holds { Ok(()) } else { Err(complaint.to_owned()) }
}

pub struct Suite {
    pub make: Arc<Factory>,
    pub stop: Stop,
}

impl Suite {
    pub fn trial(&self, clauses: &Clauses) -> Result<Trial, String> {
        self.trial_with(&Config::default(), clauses)
    }

    pub fn incremental_trial(&self, clauses: &Clauses) -> Result<Trial, String> {
        self.trial_with(&Config { incremental: true, ..Config::default() }, clauses)
    }

    pub fn trial_with(&self, config: &Config, clauses: &Clauses) -> Result<Trial, String> {
        let solver = (self.make)(config).map_err(|error| error.to_string())?;
        let mut trial = Trial { solver, clauses: Vec::new(), limits: Limits::new(self.stop.clone()) };
        clauses.iter().for_each(|clause| trial.add(clause));
        Ok(trial)
    }
}

pub struct Trial {
    pub solver: Box<dyn Backend>,
    pub clauses: Clauses,
    pub limits: Limits,
}

impl Trial {
    pub fn add(&mut self, clause: &[Lit]) {
        self.solver.add_clause(clause);
        self.clauses.push(clause.to_vec());
    }

    /// Solves, and checks the model if there is one.
    pub fn solve(&mut self, assumptions: &[Lit]) -> Result<Answer, String> {
        let answer = self.solver.solve(assumptions, &self.limits).map_err(|error| error.to_string())?;
        if answer == Answer::Satisfiable {
            let holds = |&lit: &Lit| self.solver.value(lit);
            if let Some(clause) = self.clauses.iter().find(|clause| !clause.iter().any(holds)) {
                return Err(format!("the model falsifies the clause {}", dimacs(clause)));
            }
            require(assumptions.iter().all(holds), "the model falsifies an assumption")?;
            let consistent = self.clauses.iter().flatten().all(|&lit| holds(&lit) != holds(&!lit));
            require(consistent, "a literal and its negation have the same value")?;
        }
        Ok(answer)
    }

    /// Solves, and checks the answer too.
    pub fn expect(&mut self, assumptions: &[Lit], satisfiable: bool) -> Outcome {
        let expected = if satisfiable { Answer::Satisfiable } else { Answer::Unsatisfiable };
        match self.solve(assumptions)? {
            answer if answer == expected => Ok(()),
            answer => Err(format!("{answer:?} instead of {expected:?} on {}", self.describe(assumptions))),
        }
    }

    fn describe(&self, assumptions: &[Lit]) -> String {
        let formula = match self.clauses.len() {
            0 => "no clauses".to_owned(),
            1..=8 => self.clauses.iter().map(|clause| dimacs(clause)).collect::<Vec<_>>().join(" "),
            count => format!("{count} clauses"),
        };
        if assumptions.is_empty() { formula } else { format!("{formula} assuming {}", dimacs(assumptions)) }
    }
}

fn dimacs(lits: &[Lit]) -> String {
    format!("({})", lits.iter().map(|lit| lit.to_ipasir().to_string()).collect::<Vec<_>>().join(" "))
}
