//! Propagators for the constraints that a hybrid encoding leaves out of its clauses.
//!
//! Each one reads the literals of the encoding's views, and explains what it infers by a clause that
//! its constraint implies. See section 4 of Bacchus, "GAC Via Unit Propagation".

mod all_different;
mod assignment;
mod circuit;
mod cumulative;
mod disjunctive;
mod engine;
mod linear;
mod relaxation;
mod window;

use std::cell::RefCell;
use std::rc::Rc;

use clauseway_backend::{Backend, BackendError, Lit, Propagator, Retention, Stop};
use clauseway_encodings::Native;

use crate::engine::Engine;

/// A set of propagators. Clones share it, so that it can grow while a backend holds it.
#[derive(Clone, Default)]
pub struct Propagators {
    engine: Rc<RefCell<Engine>>,
}

impl Propagators {
    /// Adds a constraint, and returns a literal of each variable that must be observed for it.
    ///
    /// It takes [`Encoding::take_natives`](clauseway_encodings::Encoding::take_natives) in order.
    pub fn add(&self, native: Native) -> Result<Vec<Lit>, BackendError> {
        self.engine.borrow_mut().add(native)
    }

    /// Adds constraints, and has the backend follow them. It connects itself before the first.
    pub fn attach(&self, natives: Vec<Native>, backend: &mut dyn Backend) -> Result<(), BackendError> {
        for native in natives {
            if !std::mem::replace(&mut self.engine.borrow_mut().is_connected, true) {
                backend.connect(Box::new(self.clone()))?;
            }
            self.add(native)?.into_iter().try_for_each(|literal| backend.observe(literal.var()))?;
        }
        Ok(())
    }

    /// What they have done so far, in steps of a nanosecond or two. It is the same in every run.
    pub fn work(&self) -> u64 {
        self.engine.borrow().work()
    }

    /// Has them raise `stop` after so much more work. The relaxation runs only within an allowance.
    pub fn allow(&self, work: u64, stop: Stop) {
        self.engine.borrow_mut().allow(work, stop);
    }

    /// Whether the relaxation has been solved to its optimum at least once.
    pub fn has_relaxed(&self) -> bool {
        self.engine.borrow_mut().relaxation().is_some_and(|relaxation| relaxation.was_optimal)
    }

    /// What the relaxation has shown every model of the clauses to cost, if it has run.
    pub fn lower_bound(&self) -> Option<i128> {
        self.engine.borrow_mut().relaxation()?.lower_bound
    }
}

impl Propagator for Propagators {
    fn assigned(&mut self, lits: &[Lit]) {
        self.engine.borrow_mut().assign(lits);
    }

    fn new_level(&mut self) {
        self.engine.borrow_mut().new_level();
    }

    fn backtrack(&mut self, level: usize) {
        self.engine.borrow_mut().backtrack(level);
    }

    fn propagate(&mut self) -> Option<Lit> {
        self.engine.borrow_mut().propagate()
    }

    fn reason(&mut self, lit: Lit, clause: &mut Vec<Lit>) {
        self.engine.borrow_mut().explain(lit, clause);
    }

    fn decide(&mut self) -> Option<Lit> {
        self.engine.borrow_mut().decide()
    }

    fn next_clause(&mut self, clause: &mut Vec<Lit>) -> Option<Retention> {
        *clause = self.engine.borrow_mut().take_violated()?;
        Some(Retention::Permanent)
    }

    fn accepts(&mut self, model: &[Lit]) -> bool {
        self.engine.borrow_mut().accepts(model)
    }
}
