//! Runs the propagators in order of their cost, and speaks to the SAT solver for them.

use std::cell::RefCell;
use std::rc::Rc;

use clauseway_backend::{self as backend, Retention, Stop};
use rustc_hash::FxHashMap;

use crate::brancher::Branching;
use crate::constraints::{Propagator, Resource};
use crate::images::Images;
use crate::relaxation::Relaxation;
use crate::state::{Cost, Inferred, Lit, Precedence, Side, State};

/// The signal to stop is looked at after this much work.
const WORK_PER_LOOK: u64 = 1 << 20;

pub(crate) struct Engine {
    pub state: State,
    pub images: Images,
    propagators: Vec<Box<dyn Propagator>>,
    pub resources: Vec<Box<dyn Resource>>,
    /// Literals that imply a precedence between two things, with the literals that say that both are there.
    pub orders: Vec<(Lit, Precedence, [Lit; 2])>,
    /// Literals that imply the first of two precedences, and whose negations imply the second.
    pub pairs: FxHashMap<[Precedence; 2], Lit>,
    pub relaxation: Option<Relaxation>,
    pub branching: Branching,
    /// The dearest propagators that run.
    pub dearest: Cost,
    /// The work at which to raise `stop`.
    pub last_work: u64,
    pub stop: Stop,
    pub may_interrupt: bool,
    /// Whether propagation was cut short, so that nothing may be accepted.
    pub is_interrupted: bool,
    /// Each clause that was given as a reason or a conflict, if a test wants them.
    pub log: Option<Vec<Vec<Lit>>>,
}

impl Default for Engine {
    fn default() -> Self {
        Self {
            state: State::new(),
            images: Images::default(),
            propagators: Vec::new(),
            resources: Vec::new(),
            orders: Vec::new(),
            pairs: FxHashMap::default(),
            relaxation: None,
            branching: Branching::default(),
            dearest: Cost::Redundant,
            last_work: u64::MAX,
            stop: Stop::new(),
            may_interrupt: true,
            is_interrupted: false,
            log: None,
        }
    }
}

impl Engine {
    /// Adds a propagator that wakes when one of the sides rises or one of the literals becomes true.
    pub fn add(
        &mut self,
        cost: Cost,
        sides: impl IntoIterator<Item = Side>,
        lits: impl IntoIterator<Item = Lit>,
        propagator: impl Propagator + 'static,
    ) {
        self.state.watch(cost, sides, lits);
        self.propagators.push(Box::new(propagator));
    }

    pub fn allow(&mut self, work: u64, stop: Stop) {
        (self.last_work, self.stop) = (self.state.work.saturating_add(work), stop);
    }

    /// Follows the cheap constraints to their fixed point, unless that takes too long.
    fn settle(&mut self) -> Inferred {
        loop {
            let until = self.state.work + WORK_PER_LOOK;
            self.state.settle(until)?;
            if self.state.work < until {
                return Ok(());
            } else if self.may_interrupt && (self.state.work > self.last_work || self.stop.should_stop()) {
                self.is_interrupted = true;
                self.stop.raise();
                return Ok(());
            }
        }
    }

    /// Propagates until there is a literal for the SAT solver, or nothing left to do.
    pub fn infer(&mut self, dearest: Cost) -> Inferred<Option<Lit>> {
        let start = self.state.work;
        while !self.is_interrupted {
            self.settle()?;
            if let Some(lit) = self.state.hand_over() {
                return Ok(Some(lit));
            }
            if self.state.work > self.last_work {
                self.stop.raise();
            }
            if self.may_interrupt && self.state.work > start + WORK_PER_LOOK && self.stop.should_stop() {
                self.is_interrupted = true;
            } else if let Some(id) = self.state.next_propagator(dearest) {
                self.propagators[id].propagate(&mut self.state)?;
            } else {
                let is_wanted = dearest == Cost::Redundant && !self.state.is_guessing;
                let Some(relaxation) = self.relaxation.as_mut().filter(|_| is_wanted) else { break };
                if !relaxation.propagate(&mut self.state, self.last_work)? {
                    break;
                }
            }
        }
        Ok(None)
    }

    #[inline]
    pub fn propagate(&mut self) -> Option<Lit> {
        if let Some(lit) = self.state.hand_over() {
            return Some(lit);
        }
        // A conflict may rest on inferences, which the SAT solver must have first.
        self.state
            .conflict
            .is_none()
            .then(|| self.infer(self.dearest).unwrap_or_else(|_| self.state.hand_over()))?
    }

    pub fn backtrack(&mut self, level: usize) {
        if level < self.state.level() {
            self.state.backtrack(level);
            self.branching.backtrack();
            self.relaxation.iter_mut().for_each(Relaxation::backtrack);
        }
    }

    pub fn explain(&mut self, lit: Lit, clause: &mut Vec<backend::Lit>) {
        self.state.explain(lit, |lits| {
            self.log.iter_mut().for_each(|log| log.push(lits.to_vec()));
            clause.extend(lits.iter().map(|lit| lit.outer()));
        });
    }

    /// The conflict's clause. The conflict stands until the SAT solver backtracks.
    pub fn take_conflict(&mut self, clause: &mut Vec<backend::Lit>) -> Option<Retention> {
        let conflict = self.state.conflict.as_ref()?;
        self.log.iter_mut().for_each(|log| log.push(conflict.clone()));
        clause.extend(conflict.iter().map(|lit| lit.outer()));
        Some(Retention::Forgettable)
    }
}

/// The engine as a SAT solver holds it, while its owner can still reach it between solves.
#[derive(Clone, Default)]
pub(crate) struct Shared(pub Rc<RefCell<Engine>>);

impl backend::Propagator for Shared {
    fn assigned(&mut self, lits: &[backend::Lit]) {
        let state = &mut self.0.borrow_mut().state;
        lits.iter().for_each(|&lit| state.take(lit.into()));
    }

    fn new_level(&mut self) {
        let state = &mut self.0.borrow_mut().state;
        state.work += 150;
        state.new_level();
    }

    fn backtrack(&mut self, level: usize) {
        self.0.borrow_mut().backtrack(level);
    }

    fn propagate(&mut self) -> Option<backend::Lit> {
        self.0.borrow_mut().propagate().map(Lit::outer)
    }

    fn reason(&mut self, lit: backend::Lit, clause: &mut Vec<backend::Lit>) {
        self.0.borrow_mut().explain(lit.into(), clause);
    }

    fn decide(&mut self) -> Option<backend::Lit> {
        self.0.borrow_mut().decide().map(Lit::outer)
    }

    fn variables(&self) -> usize {
        self.0.borrow().state.variables()
    }

    fn next_clause(&mut self, clause: &mut Vec<backend::Lit>) -> Option<Retention> {
        self.0.borrow_mut().take_conflict(clause)
    }

    fn accepts(&mut self, model: &[backend::Lit]) -> bool {
        let mut engine = self.0.borrow_mut();
        engine.state.work += 10 * model.len() as u64;
        engine.complete().is_ok()
    }
}
