//! A flat model loaded into the engine, on a CaDiCaL of its own.

use std::sync::Arc;

use clauseway_backend::{Backend, BackendError, Config, Stop};
use clauseway_backend_cadical::Cadical;
use clauseway_presolve::simplify::Expanded;
use clauseway_propagators::{Hybrid, Lit, Options, Outcome};
use clauseway_tuning::search::{INPROCESSING, RESTART_CONFLICTS};

/// What making and freeing a solver costs.
const SETUP_WORK: u64 = 150_000;

/// The engine observes every variable, so none can be eliminated, and most of CaDiCaL's other
/// inprocessing sees too little of the problem to pay. Literals are signed so that false is the better guess.
/// Strengthening on the fly breaks an invariant of CaDiCaL's when a reason turns out to be a unit.
const SETTINGS: &[(&str, i32)] = &[
    ("compact", 0),
    ("walk", 0),
    ("warmup", 0),
    ("chrono", 0),
    ("otfs", 0),
    ("phase", 0),
    ("terminateint", 0),
];

/// Branch and bound gains nothing from frequent restarts.
const RELAXED_SETTINGS: &[(&str, i32)] = &[("stabilizeonly", 1), ("rephase", 0)];

/// Why a search goes no further.
#[derive(Debug)]
pub enum End {
    /// The board has a best solution, or there is none.
    Proved,
    Stopped,
    /// The cost does not fit the engine's integers.
    Overflow,
    /// The board's checker refused a solution.
    Rejected(String),
    Backend(BackendError),
}

impl From<BackendError> for End {
    fn from(error: BackendError) -> Self {
        Self::Backend(error)
    }
}

/// What the solvers of a search have done, and the size of the first.
#[derive(Clone, Copy, Debug, Default)]
pub struct Counters {
    pub variables: u64,
    pub clauses: u64,
    pub literals: u64,
    pub clause_hash: u64,
    pub solvers: u64,
    pub calls: u64,
    pub conflicts: u64,
    pub decisions: u64,
    pub propagations: u64,
}

pub fn backend_version() -> String {
    Cadical::new(&Config::default()).map(|solver| solver.version()).unwrap_or_default()
}

/// `more` has further settings of CaDiCaL.
pub(crate) fn new_hybrid(options: Options, seed: u64, more: &[(&str, i32)]) -> Result<Hybrid, End> {
    let mut config = Config::default();
    (config.seed, config.incremental) = (seed, true);
    let tuned = [("inprocessing", INPROCESSING.get())];
    let settings = SETTINGS
        .iter()
        .chain(&tuned)
        .chain(RELAXED_SETTINGS.iter().filter(|_| options.relaxation))
        .chain(more);
    config.options = settings.map(|(name, value)| (name.to_string(), value.to_string())).collect();
    Ok(Hybrid::new(Box::new(Cadical::new(&config)?), options)?)
}

pub(crate) struct Instance {
    pub hybrid: Hybrid,
    pub model: Arc<Expanded>,
    /// Of the clauses that it began with.
    clause_hash: u64,
    calls: u64,
    booked: Counters,
}

impl Instance {
    pub fn new(model: Arc<Expanded>, options: Options, seed: u64, stop: &Stop) -> Result<Self, End> {
        let restarts = model.flat.cost.as_ref().map(|_| ("restartint", RESTART_CONFLICTS.get()));
        Self::on(new_hybrid(options, seed, restarts.as_slice())?, model, stop)
    }

    pub fn on(mut hybrid: Hybrid, model: Arc<Expanded>, stop: &Stop) -> Result<Self, End> {
        if !hybrid.extend(&model.flat, stop) {
            return Err(End::Stopped);
        }
        if let Some(cost) = &model.flat.cost {
            hybrid.set_cost(&model.flat, cost).map_err(|_| End::Overflow)?;
        }
        Ok(Self { clause_hash: hybrid.clause_hash(), hybrid, model, calls: 0, booked: Counters::default() })
    }

    pub fn work(&self) -> u64 {
        SETUP_WORK + self.hybrid.work()
    }

    /// A solution has the variables of the model before it was expanded.
    pub fn solve(&mut self, assumptions: &[Lit], work: u64, stop: &Stop) -> Result<Outcome, End> {
        self.calls += 1;
        let mut outcome = self.hybrid.solve(assumptions, work, stop)?;
        match &mut outcome {
            Outcome::Solution(values) => self.model.restore(values),
            Outcome::Unknown if stop.should_stop() => return Err(End::Stopped),
            _ => {}
        }
        Ok(outcome)
    }

    pub fn prefer(&mut self, values: Option<&[i64]>) {
        self.hybrid.prefer(values.map(|values| self.model.complete(values)).as_deref());
    }

    /// Adds what it has done since the last call.
    pub fn book(&mut self, total: &mut Counters) {
        if total.solvers == 0 {
            let (variables, clauses, literals) = self.hybrid.size();
            (total.variables, total.clauses, total.literals) = (variables as u64, clauses, literals);
            total.clause_hash = self.clause_hash;
        }
        let statistics = self.hybrid.statistics();
        let [conflicts, decisions, propagations] =
            [statistics.conflicts, statistics.decisions, statistics.propagations]
                .map(Option::unwrap_or_default);
        let now =
            Counters { solvers: 1, calls: self.calls, conflicts, decisions, propagations, ..self.booked };
        let before = std::mem::replace(&mut self.booked, now);
        total.solvers += 1 - before.solvers;
        total.calls += now.calls - before.calls;
        total.conflicts += conflicts - before.conflicts;
        total.decisions += decisions - before.decisions;
        total.propagations += propagations - before.propagations;
    }
}
