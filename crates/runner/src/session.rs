//! An encoding joined to a backend: clauses stream in, and checked solutions come out.

use std::cell::{Cell, RefCell, RefMut};
use std::rc::Rc;

use clauseway_backend::{
    Answer, Backend, Capabilities, ClauseHash, Config, Limits, Phases, Statistics, Stop,
};
use clauseway_encodings::{ClauseSink, EncodeOptions, Encoding, Lit, encode};
use clauseway_model::VarId;
use clauseway_propagators::Propagators;
use clauseway_tuning::eager as tuning;

use crate::error::Halt;
use crate::stats::Phase;
use crate::style::SumStyle;
use crate::worker::Worker;
use crate::{Goal, Solution};

/// The backend, shared by the session and by the sink inside its encoding.
struct Shared {
    backend: RefCell<Box<dyn Backend>>,
    hash: Cell<Option<ClauseHash>>,
    pairs: RefCell<Vec<[Lit; 2]>>,
    /// How many binary clauses are still to be kept.
    room: Cell<usize>,
    stop: Stop,
}

struct Sink(Rc<Shared>);

impl ClauseSink for Sink {
    fn add_clause(&mut self, clause: &[Lit]) {
        if let Some(mut hash) = self.0.hash.get() {
            hash.add_clause(clause);
            self.0.hash.set(Some(hash));
        }
        if let (&[first, second], Some(room)) = (clause, self.0.room.get().checked_sub(1)) {
            self.0.pairs.borrow_mut().push([first, second]);
            self.0.room.set(room);
        }
        self.0.backend.borrow_mut().add_clause(clause);
    }

    fn should_stop(&mut self) -> bool {
        self.0.stop.is_raised()
    }
}

/// How a solve with a budget ended.
pub(crate) enum Found {
    Solution(Solution),
    /// There is no solution under the assumptions.
    Nothing,
    OutOfBudget,
}

pub(crate) struct Session<'a> {
    /// Clauses added through it go to the backend.
    pub encoding: Encoding<'static>,
    worker: Worker<'a>,
    shared: Rc<Shared>,
    capabilities: Capabilities,
    propagators: Propagators,
    /// The backend's counters, as far as they are in the ledger.
    booked: Statistics,
    /// Whether the user's hints are still to be tried.
    hinted: bool,
}

impl<'a> Worker<'a> {
    /// Encodes the problem into a new backend.
    pub fn session(&self, options: &EncodeOptions) -> Result<Session<'a>, Halt> {
        Session::new(*self, SumStyle::Usual, options, &self.backend_config())
    }
}

impl SumStyle {
    /// Encodes the solutions that cost at most `limit` into a new backend.
    pub fn open(self, worker: Worker, limit: Option<i128>, most_literals: u64) -> Result<Session, Halt> {
        let mut options = worker.encode_options();
        (options.cost_limit, options.budget) = (limit, options.budget.min(most_literals));
        Session::new(worker, self, &options, &worker.backend_config())
    }
}

impl<'a> Session<'a> {
    /// Makes a backend and encodes the worker's problem into it.
    pub fn new(
        worker: Worker<'a>,
        style: SumStyle,
        options: &EncodeOptions,
        config: &Config,
    ) -> Result<Self, Halt> {
        if worker.should_stop() {
            return Err(Halt::Stopped);
        }
        let settings = worker.settings;
        let backend = settings.backend.create(config)?;
        let capabilities = backend.capabilities();
        let is_first = worker.with_ledger(|ledger| {
            ledger.enter(Phase::Encoding);
            ledger.stats.encodings == 0
        });
        if is_first {
            let version = backend.version();
            worker.with_ledger(|ledger| ledger.stats.backend_version = Some(version));
        }
        let optimises = worker.goal == Goal::Solve && worker.problem.direction().is_some();
        let shared = Rc::new(Shared {
            pairs: RefCell::default(),
            room: Cell::new(if optimises && capabilities.incremental {
                tuning::CLIQUE_MOST_PAIRS.get()
            } else {
                0
            }),
            backend: RefCell::new(backend),
            hash: Cell::new((is_first && settings.detailed_stats).then(ClauseHash::default)),
            stop: worker.board.stop().clone(),
        });
        let mut options = options.clone();
        let spec = style.spec(&settings.spec);
        options.propagators = capabilities.propagator && spec.wants_propagators(worker.problem);
        let encoding = encode(worker.problem, &spec, &options, Sink(Rc::clone(&shared)))?;
        worker.with_ledger(|ledger| {
            ledger.enter(Phase::Solving);
            ledger.stats.encodings += 1;
            if is_first {
                ledger.stats.size = encoding.size();
            }
            if let Some(hash) = shared.hash.take() {
                ledger.stats.clause_hash = Some(hash.value());
                ledger.stats.shares = encoding.shares().to_vec();
            }
        });
        let takes_hints = capabilities.incremental
            && capabilities.conflict_budget
            && capabilities.phases != Phases::Ignored;
        let hinted = is_first && takes_hints && !settings.first_values(worker.problem).is_empty();
        let propagators = Propagators::default();
        Ok(Self {
            encoding,
            worker,
            shared,
            capabilities,
            propagators,
            booked: Statistics::default(),
            hinted,
        })
    }

    pub fn capabilities(&self) -> Capabilities {
        self.capabilities
    }

    /// The binary clauses so far, up to a limit, if this is an optimiser's session. No more are kept.
    pub fn take_pairs(&mut self) -> Vec<[Lit; 2]> {
        self.shared.room.set(0);
        self.shared.pairs.take()
    }

    /// Whether it can solve more than once.
    pub fn is_incremental(&self) -> bool {
        self.capabilities.incremental
    }

    /// The backend. Let go of it before using [`Self::encoding`].
    pub fn backend(&self) -> RefMut<'_, Box<dyn Backend>> {
        self.shared.backend.borrow_mut()
    }

    /// A solution under the assumptions, which [`Worker::accept`] has seen; `None` if there is none.
    pub fn solve(&mut self, assumptions: &[Lit]) -> Result<Option<Solution>, Halt> {
        loop {
            let guided = self.hinted;
            match self.solve_within(assumptions, None)? {
                Found::Solution(solution) => return Ok(Some(solution)),
                Found::Nothing => return Ok(None),
                Found::OutOfBudget if guided => {}
                Found::OutOfBudget => return Err(Halt::Stopped),
            }
        }
    }

    /// Like [`Self::solve`], with a budget of work, which not every backend heeds.
    pub fn solve_within(&mut self, assumptions: &[Lit], work: impl Into<Option<u64>>) -> Result<Found, Halt> {
        let (mut limits, work) = (Limits::new(self.shared.stop.child()), work.into());
        // Whatever the budget, a call must be able to give every variable a value a few times.
        let (size, allowance) = (self.encoding.size(), |unit: u64, floor: u64| {
            work.map(|work| work.saturating_mul(unit).saturating_add(floor))
        });
        (limits.conflicts, limits.ticks) = (
            allowance(tuning::CONFLICTS_PER_WORK.get(), 0),
            allowance(tuning::TICKS_PER_WORK.get(), 2 * size.literals),
        );
        let mut guides = Vec::new();
        if std::mem::take(&mut self.hinted) {
            guides = self.literals_of(self.worker.settings.first_values(self.worker.problem));
            guides.iter().for_each(|&literal| self.backend().set_phase(literal));
            limits.conflicts = Some(limits.conflicts.unwrap_or(u64::MAX).min(tuning::HINT_CONFLICTS.get()));
        }
        // An interrupted encoder drops clauses, so its formula must not be solved.
        if self.worker.should_stop() {
            return Err(Halt::Stopped);
        }
        let natives = self.encoding.take_natives();
        self.propagators.attach(natives, &mut **self.backend())?;
        let steps = allowance(tuning::STEPS_PER_WORK.get(), 500 * u64::from(size.variables));
        self.propagators.allow(steps.unwrap_or(u64::MAX), limits.stop.clone());
        let answer = self.backend().solve(assumptions, &limits);
        self.book_call();
        tracing::trace!(
            thread = self.worker.member,
            ?answer,
            assumptions = assumptions.len(),
            budget = work,
            conflicts = self.booked.conflicts,
            "solved"
        );
        let found = match answer? {
            Answer::Satisfiable => {
                let backend = self.backend();
                Found::Solution(self.worker.accept(self.encoding.decoder().decode(|lit| backend.value(lit)))?)
            }
            Answer::Unsatisfiable => Found::Nothing,
            Answer::Unknown if limits.conflicts.is_none() || self.worker.should_stop() => {
                return Err(Halt::Stopped);
            }
            Answer::Unknown => Found::OutOfBudget,
        };
        guides.iter().for_each(|literal| self.backend().unset_phase(literal.var()));
        Ok(found)
    }

    /// The work of all calls so far. *Work* stands in for time, so that a run does not depend on the clock.
    pub fn work(&self) -> u64 {
        let clausal = (self.booked.conflicts.unwrap_or(0) / tuning::CONFLICTS_PER_WORK.get())
            .max(self.booked.ticks.unwrap_or(0) / tuning::TICKS_PER_WORK.get());
        clausal + self.propagators.work() / tuning::STEPS_PER_WORK.get()
    }

    pub fn conflicts(&self) -> u64 {
        self.booked.conflicts.unwrap_or(0)
    }

    /// The work of all clauses so far.
    pub fn encoding_work(&self) -> u64 {
        self.encoding.size().clauses / tuning::CLAUSES_PER_WORK.get()
    }

    /// Those of the last solve's assumptions that suffice to make it unsatisfiable.
    pub fn core(&self, assumptions: &[Lit]) -> Vec<Lit> {
        self.backend().core(assumptions)
    }

    /// Literals that say that variables have these values. Pairs outside the problem are passed over.
    pub fn literals_of(&self, values: impl IntoIterator<Item = (VarId, i64)>) -> Vec<Lit> {
        let views = self.encoding.decoder().views();
        let mut literals = Vec::new();
        for (variable, value) in values {
            if variable.index() < views.len() && self.worker.problem.domain(variable).contains(value) {
                views[variable.index()].literals_of(value, &mut literals);
            }
        }
        literals
    }

    fn book_call(&mut self) {
        let now = self.backend().statistics();
        let before = std::mem::replace(&mut self.booked, now);
        let add = |total: &mut Option<u64>, now: Option<u64>, before: Option<u64>| {
            if let Some(now) = now {
                *total.get_or_insert(0) += now.saturating_sub(before.unwrap_or(0));
            }
        };
        self.worker.with_ledger(|ledger| {
            ledger.stats.calls += 1;
            add(&mut ledger.stats.conflicts, now.conflicts, before.conflicts);
            add(&mut ledger.stats.decisions, now.decisions, before.decisions);
            add(&mut ledger.stats.propagations, now.propagations, before.propagations);
        });
    }
}
