//! Follows the solver's trail, wakes the rules, and keeps their reasons.

use std::collections::VecDeque;

use clauseway_backend::{BackendError, Lit};
use clauseway_encodings::Native;

use crate::all_different::AllDifferent;
use crate::assignment::{Assignment, Reason, slot};
use crate::circuit::Circuit;
use crate::cumulative::Cumulative;
use crate::disjunctive::Disjunctive;
use crate::linear::Linear;

/// The propagator of one constraint.
pub(crate) trait Rule: std::any::Any {
    /// The literals that wake it when they become true. It infers only these and their negations.
    fn watched(&self) -> Vec<Lit>;

    /// The watched literal at this position became true.
    fn notify(&mut self, _position: usize) {}

    /// Takes back the latest notification, which was of this position.
    fn undo(&mut self, _position: usize) {}

    /// Once all its literals have values, it must find a conflict if the constraint is violated.
    fn propagate(&mut self, assignment: &mut Assignment);

    /// Appends the false literals behind a [`Reason::Deferred`].
    fn explain(&mut self, _numbers: [u32; 3], _clause: &mut Vec<Lit>) {}
}

#[derive(Default)]
pub(crate) struct Engine {
    assignment: Assignment,
    trail: Vec<Lit>,
    /// The length of the trail when each level began.
    levels: Vec<usize>,
    rules: Vec<Box<dyn Rule>>,
    /// The rules that are sums, in order.
    sums: Vec<usize>,
    /// For each literal, the rules that watch it and its position there.
    watchers: Vec<Vec<(u32, u32)>>,
    queue: VecDeque<usize>,
    is_queued: Vec<bool>,
    /// The rule behind the inferences that wait.
    running: usize,
    reasons: Vec<Option<(usize, Reason)>>,
    violated: Option<Vec<Lit>>,
}

impl Engine {
    pub fn is_empty(&self) -> bool {
        self.rules.is_empty()
    }

    pub fn add(&mut self, native: Native) -> Result<Vec<Lit>, BackendError> {
        let unknown = || BackendError::Setup("a constraint has no propagator".into());
        let rule: Box<dyn Rule> = match native {
            Native::AllDifferent(variables) => Box::new(AllDifferent::new(variables)),
            Native::Circuit(arcs) => Box::new(Circuit::new(arcs)),
            Native::Cumulative { tasks, capacity } => Box::new(Cumulative::new(tasks, capacity)),
            Native::Disjunctive(tasks) => Box::new(Disjunctive::new(tasks)),
            Native::Sum(terms) => {
                self.sums.push(self.rules.len());
                Box::new(Linear::new(terms))
            }
            Native::Bound { sum, guard, max } => {
                let index = *self.sums.get(sum).ok_or_else(unknown)?;
                let rule: &mut dyn std::any::Any = &mut *self.rules[index];
                let position = rule.downcast_mut::<Linear>().ok_or_else(unknown)?.add_bound(guard, max);
                self.watch(guard, index, position);
                self.wake(index);
                return Ok(vec![guard]);
            }
            _ => return Err(unknown()),
        };
        let (index, watched) = (self.rules.len(), rule.watched());
        self.rules.push(rule);
        self.is_queued.push(false);
        watched.iter().enumerate().for_each(|(position, &literal)| self.watch(literal, index, position));
        self.wake(index);
        Ok(watched)
    }

    fn watch(&mut self, literal: Lit, rule: usize, position: usize) {
        let slots = self.watchers.len().max(2 * literal.vidx() + 2);
        self.watchers.resize(slots, Vec::new());
        self.reasons.resize(slots, None);
        self.assignment.make_room(slots);
        self.watchers[slot(literal)].push((rule as u32, position as u32));
        // The solver reports what it knows for good as soon as a variable is observed.
        if self.assignment.holds(literal) {
            self.rules[rule].notify(position);
        }
    }

    fn wake(&mut self, rule: usize) {
        if !std::mem::replace(&mut self.is_queued[rule], true) {
            self.queue.push_back(rule);
        }
    }

    pub fn assign(&mut self, literals: &[Lit]) {
        for &literal in literals {
            if self.assignment.holds(literal) {
                continue;
            }
            self.assignment.set(literal, true);
            self.trail.push(literal);
            for &(rule, position) in &self.watchers[slot(literal)] {
                self.rules[rule as usize].notify(position as usize);
                if !std::mem::replace(&mut self.is_queued[rule as usize], true) {
                    self.queue.push_back(rule as usize);
                }
            }
        }
    }

    pub fn new_level(&mut self) {
        self.levels.push(self.trail.len());
    }

    pub fn backtrack(&mut self, level: usize) {
        let Some(&kept) = self.levels.get(level) else { return };
        self.levels.truncate(level);
        for literal in self.trail.drain(kept..).rev() {
            self.assignment.set(literal, false);
            for &(rule, position) in self.watchers[slot(literal)].iter().rev() {
                self.rules[rule as usize].undo(position as usize);
            }
        }
        self.assignment.inferred.clear();
        // What the last rule found may hold on this level too.
        self.wake(self.running);
    }

    /// The next inference that is news to the solver.
    pub fn propagate(&mut self) -> Option<Lit> {
        loop {
            while let Some((literal, reason)) = self.assignment.inferred.pop_front() {
                if !self.assignment.holds(literal) {
                    self.reasons[slot(literal)] = Some((self.running, reason));
                    return Some(literal);
                }
            }
            self.running = self.queue.pop_front()?;
            self.is_queued[self.running] = false;
            (self.assignment.has_conflict, self.assignment.is_at_root) = (false, self.levels.is_empty());
            self.rules[self.running].propagate(&mut self.assignment);
            if std::mem::take(&mut self.assignment.is_refuted) {
                self.violated = Some(Vec::new());
                return None;
            }
        }
    }

    pub fn explain(&mut self, literal: Lit, clause: &mut Vec<Lit>) {
        clause.push(literal);
        match self.reasons[slot(literal)].as_ref().expect("the literal was inferred") {
            (_, Reason::Given(others)) => clause.extend_from_slice(others),
            &(rule, Reason::Deferred(numbers)) => self.rules[rule].explain(numbers, clause),
        }
    }

    /// Runs every rule on the model, whatever the solver has reported of it so far.
    pub fn accepts(&mut self, model: &[Lit]) -> bool {
        let level = self.levels.len();
        self.new_level();
        self.assign(model);
        (0..self.rules.len()).for_each(|rule| self.wake(rule));
        if let Some(literal) = self.propagate() {
            let mut clause = Vec::new();
            self.explain(literal, &mut clause);
            self.violated = Some(clause);
        }
        self.backtrack(level);
        self.violated.is_none()
    }

    pub fn take_violated(&mut self) -> Option<Vec<Lit>> {
        self.violated.take()
    }
}
