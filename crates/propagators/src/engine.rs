//! Follows the solver's trail, wakes the rules, and keeps their reasons.

use std::any::Any;
use std::collections::VecDeque;

use clauseway_backend::{BackendError, Lit, Stop};
use clauseway_encodings::Native;

use crate::all_different::AllDifferent;
use crate::assignment::{Assignment, Reason, slot};
use crate::circuit::Circuit;
use crate::cumulative::Cumulative;
use crate::disjunctive::Disjunctive;
use crate::linear::Sums;
use crate::relaxation::Relaxation;

/// The work for following one literal and for looking at one term of a sum.
const LITERAL_WORK: u64 = 20;
const TERM_WORK: u64 = 4;

/// The propagator of one constraint.
pub(crate) trait Rule: Any {
    /// The literals that wake it when they become true. It infers only these and their negations.
    fn watched(&self) -> Vec<Lit>;

    /// The watched literal at this position became true. Returns whether there is something to undo.
    fn notify(&mut self, _position: usize) -> bool {
        false
    }

    /// Takes back the latest notification that is to be undone, which was of this position.
    fn undo(&mut self, _position: usize) {}

    /// Once all its literals have values, it must find a conflict if the clauses would miss one.
    fn propagate(&mut self, assignment: &mut Assignment);
}

/// What a literal means when it is true.
#[derive(Clone, Copy)]
enum Watch {
    Rule { rule: u32, position: u32 },
    Rung { ladder: u32, rank: u32 },
    Guard { sum: u32 },
}

#[derive(Default)]
pub(crate) struct Engine {
    assignment: Assignment,
    trail: Vec<Lit>,
    /// The watches whose effects are to be undone.
    effects: Vec<Watch>,
    reasons: Vec<(Lit, Reason)>,
    /// The lengths of those three lists when each level began.
    levels: Vec<[usize; 3]>,
    /// For each literal, its latest watch counted from 1, and the position of its reason.
    slots: Vec<(u32, u32)>,
    /// Each with the literal's watch before it.
    watches: Vec<(Watch, u32)>,
    sums: Sums,
    rules: Vec<Box<dyn Rule>>,
    relaxation: Option<usize>,
    queue: VecDeque<usize>,
    is_queued: Vec<bool>,
    running: Option<usize>,
    violated: Option<Vec<Lit>>,
    /// The signal for when the allowed work is done.
    allowance: Option<Stop>,
    pub is_connected: bool,
}

impl Engine {
    pub fn add(&mut self, native: Native) -> Result<Vec<Lit>, BackendError> {
        let unknown = || BackendError::Setup("a constraint has no propagator".into());
        let rule: Box<dyn Rule> = match native {
            Native::AllDifferent(variables) => Box::new(AllDifferent::new(variables)),
            Native::Circuit(arcs) => Box::new(Circuit::new(arcs)),
            Native::Cumulative { tasks, capacity } => Box::new(Cumulative::new(tasks, capacity)),
            Native::Disjunctive(tasks) => Box::new(Disjunctive::new(tasks)),
            Native::Relaxation(program) => {
                self.relaxation = Some(self.rules.len());
                Box::new(Relaxation::new(program))
            }
            Native::CostLimit { guard, max } => {
                let position = self.relaxation().ok_or_else(unknown)?.add_limit(guard, max);
                return Ok(self.watch_for(self.relaxation.ok_or_else(unknown)?, position, vec![guard]));
            }
            Native::Ladder(rungs) => {
                let literals: Vec<Lit> = rungs.iter().map(|rung| rung.1).collect();
                let ladder = self.sums.add_ladder(rungs) as u32;
                (0..)
                    .zip(&literals)
                    .for_each(|(rank, &literal)| self.watch(literal, Watch::Rung { ladder, rank }));
                return Ok(literals);
            }
            Native::Sum(terms) => {
                self.sums.add_sum(terms);
                return Ok(Vec::new());
            }
            Native::Bound { sum, guard, max } => {
                self.sums.add_bound(sum, guard, max);
                self.watch(guard, Watch::Guard { sum: sum as u32 });
                return Ok(vec![guard]);
            }
            _ => return Err(unknown()),
        };
        let watched = rule.watched();
        self.rules.push(rule);
        self.is_queued.push(false);
        Ok(self.watch_for(self.rules.len() - 1, 0, watched))
    }

    fn watch_for(&mut self, rule: usize, first: usize, literals: Vec<Lit>) -> Vec<Lit> {
        for (position, &literal) in (first as u32..).zip(&literals) {
            self.watch(literal, Watch::Rule { rule: rule as u32, position });
        }
        self.wake(rule);
        literals
    }

    fn watch(&mut self, literal: Lit, watch: Watch) {
        let slots = self.slots.len().max(2 * literal.vidx() + 2);
        self.slots.resize(slots, (0, 0));
        self.assignment.make_room(slots);
        let before = std::mem::replace(&mut self.slots[slot(literal)].0, self.watches.len() as u32 + 1);
        self.watches.push((watch, before));
        // The solver reports what it knows for good as soon as a variable is observed.
        if self.assignment.holds(literal) {
            self.trigger(watch, 0);
        }
    }

    pub fn relaxation(&mut self) -> Option<&mut Relaxation> {
        (&mut *self.rules[self.relaxation?] as &mut dyn Any).downcast_mut()
    }

    pub fn work(&self) -> u64 {
        self.assignment.work + TERM_WORK * self.sums.work
    }

    pub fn allow(&mut self, work: u64, stop: Stop) {
        self.assignment.work += TERM_WORK * std::mem::take(&mut self.sums.work);
        (self.assignment.last_work, self.allowance) = (self.work().saturating_add(work), Some(stop));
        self.relaxation.into_iter().for_each(|rule| self.wake(rule));
    }

    fn wake(&mut self, rule: usize) {
        if !std::mem::replace(&mut self.is_queued[rule], true) {
            self.queue.push_back(rule);
        }
    }

    #[inline]
    fn trigger(&mut self, watch: Watch, clock: usize) {
        let has_effect = match watch {
            Watch::Rung { ladder, rank } => self.sums.rise(ladder as usize, rank as usize, clock),
            Watch::Guard { sum } => return self.sums.wake(sum as usize),
            Watch::Rule { rule, position } => {
                self.wake(rule as usize);
                self.rules[rule as usize].notify(position as usize)
            }
        };
        if has_effect {
            self.effects.push(watch);
        }
    }

    pub fn assign(&mut self, literals: &[Lit]) {
        self.assignment.work += LITERAL_WORK * literals.len() as u64;
        for &literal in literals {
            if self.assignment.holds(literal) {
                continue;
            }
            self.assignment.set(literal, true);
            let mut next = self.slots[slot(literal)].0;
            while let Some(position) = next.checked_sub(1) {
                let watch;
                (watch, next) = self.watches[position as usize];
                self.trigger(watch, self.trail.len());
            }
            self.trail.push(literal);
        }
    }

    pub fn new_level(&mut self) {
        self.levels.push([self.trail.len(), self.effects.len(), self.reasons.len()]);
    }

    pub fn backtrack(&mut self, level: usize) {
        let Some(&[trail, effects, reasons]) = self.levels.get(level) else { return };
        self.levels.truncate(level);
        self.reasons.truncate(reasons);
        self.trail.drain(trail..).for_each(|literal| self.assignment.set(literal, false));
        for effect in self.effects.drain(effects..).rev() {
            match effect {
                Watch::Rule { rule, position } => self.rules[rule as usize].undo(position as usize),
                Watch::Rung { ladder, .. } => self.sums.fall(ladder as usize),
                Watch::Guard { .. } => {}
            }
        }
        self.assignment.inferred.clear();
        // What the last rule found may hold on this level too.
        self.sums.repeat();
        self.running.take().into_iter().chain(self.relaxation).for_each(|rule| self.wake(rule));
    }

    /// The next inference that is news to the solver. Sums run first, as they are the cheapest.
    pub fn propagate(&mut self) -> Option<Lit> {
        while self.violated.is_none() {
            while let Some((literal, reason)) = self.assignment.inferred.pop_front() {
                if !self.assignment.holds(literal) {
                    self.slots[slot(literal)].1 = self.reasons.len() as u32;
                    self.reasons.push((literal, reason));
                    return Some(literal);
                }
            }
            (self.assignment.has_conflict, self.assignment.is_at_root) = (false, self.levels.is_empty());
            if self.sums.propagate(&mut self.assignment, self.trail.len()) {
                continue;
            }
            if self.work() > self.assignment.last_work {
                self.allowance.take().inspect(Stop::raise);
            }
            let rule = self.queue.pop_front()?;
            (self.running, self.is_queued[rule]) = (Some(rule), false);
            self.rules[rule].propagate(&mut self.assignment);
            self.violated = std::mem::take(&mut self.assignment.is_refuted).then(Vec::new);
        }
        None
    }

    pub fn explain(&mut self, literal: Lit, clause: &mut Vec<Lit>) {
        let (inferred, reason) = &self.reasons[self.slots[slot(literal)].1 as usize];
        assert_eq!(*inferred, literal, "the inference was undone");
        clause.push(literal);
        match reason {
            Reason::Given(others) => clause.extend_from_slice(others),
            Reason::Weighted(weighted) => clause.extend(Reason::needed(&weighted.0, weighted.1)),
            &Reason::OfSum(inference) => self.sums.explain(inference, clause),
        }
        self.assignment.work += 2 * LITERAL_WORK * clause.len() as u64;
    }

    pub fn decide(&mut self) -> Option<Lit> {
        let decision = self.relaxation()?.decide()?;
        (!self.assignment.holds(decision) && !self.assignment.holds(!decision)).then_some(decision)
    }

    /// Runs every rule on the model, whatever the solver has reported of it so far.
    pub fn accepts(&mut self, model: &[Lit]) -> bool {
        let level = self.levels.len();
        self.new_level();
        self.assign(model);
        self.sums.wake_all();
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
