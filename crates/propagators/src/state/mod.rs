//! What is known at a point of the search: literals, bounds, and why each holds.
//!
//! Bounds live on a trail of their own, and need no literal. When the SAT solver asks for a reason,
//! it is traced back along that trail to the literals that caused it.

mod creep;
mod differences;
mod explain;
mod integers;
mod queue;
mod records;
mod rows;
mod trail;
mod views;

pub(crate) use self::queue::Queue;
pub(crate) use self::records::Precedence;
use self::records::{Differences, Integer, Row};
use self::trail::{Assigned, Creep, Entry, Level, NONE, Tracer, Trigger, Watches};
pub(crate) use self::trail::{Conflict, Inferred, Reason};
pub use self::views::Lit;
pub(crate) use self::views::{Premise, Side, View};

/// When a propagator runs: each only once those of the kinds before it are done.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Cost {
    Light,
    Heavy,
    /// It only helps, so it may be left out.
    Redundant,
}

#[derive(Default)]
pub(crate) struct State {
    /// For each literal: whether it is true, and what it sets off.
    is_true: Vec<bool>,
    triggers: Vec<Vec<Trigger>>,
    assigned: Vec<Assigned>,
    literals: Vec<Lit>,
    /// How many of those have set off their triggers, and how many the SAT solver knows.
    triggered: usize,
    handed: usize,
    /// For each side: its least value, now and for good, and its latest entry.
    least: Vec<i64>,
    root: Vec<i64>,
    latest: Vec<u32>,
    watches: Vec<Watches>,
    integers: Vec<Integer>,
    entries: Vec<Entry>,
    premises: Vec<Premise>,
    levels: Vec<Level>,
    creep: Creep,
    differences: Differences,
    rows: Vec<Row>,
    row_queue: Queue,
    /// Implied rows that last until their level is undone.
    lemmas: Vec<Row>,
    costs: Vec<Cost>,
    queues: [Queue; 3],
    tracer: Tracer,
    /// Room for the terms of a row that is being explained, and for premises that are being gathered.
    summands: Vec<(i64, Side)>,
    spare_premises: Vec<Premise>,
    /// Clauses for the SAT solver, each ended by [`Lit::FALSE`].
    pub clauses: Vec<Lit>,
    /// A clause that is false. Nothing is inferred until a level is undone.
    pub conflict: Option<Vec<Lit>>,
    /// Whether bounds are only being tried out, so that a conflict needs no clause.
    pub is_guessing: bool,
    /// What has been done so far, in steps of about a nanosecond.
    pub work: u64,
}

impl State {
    pub fn new() -> Self {
        let mut state = Self::default();
        state.new_lit();
        state.is_true[0] = true;
        state.new_integer(0, 0);
        state
    }

    /// How many Boolean variables there are, without the constant.
    pub fn variables(&self) -> usize {
        self.assigned.len() - 1
    }

    pub fn new_lit(&mut self) -> Lit {
        self.is_true.extend([false; 2]);
        self.triggers.extend([Vec::new(), Vec::new()]);
        self.assigned.push(Assigned { reason: Reason::Given, position: 0, entries: 0, bound: 0 });
        Lit::of(self.assigned.len() - 1)
    }

    pub fn level(&self) -> usize {
        self.levels.len()
    }

    #[inline]
    pub fn holds(&self, lit: Lit) -> bool {
        self.is_true[lit.index()]
    }

    #[inline]
    pub fn is_open(&self, lit: Lit) -> bool {
        !self.holds(lit) && !self.holds(!lit)
    }

    /// Whether it holds for good.
    #[inline]
    pub fn is_fact(&self, lit: Lit) -> bool {
        let root = self.levels.first().map_or(usize::MAX, |level| level.literals);
        self.holds(lit) && (lit == Lit::TRUE || (self.assigned[lit.var()].position as usize) < root)
    }

    #[inline]
    pub fn least(&self, side: Side) -> i64 {
        self.least[side.index()]
    }

    #[inline]
    pub fn most(&self, side: Side) -> i64 {
        -self.least(-side)
    }

    /// The side's bounds at the root.
    pub fn root_bounds(&self, side: Side) -> (i64, i64) {
        (self.root[side.index()], -self.root[(-side).index()])
    }

    #[inline]
    pub fn min(&self, view: View) -> i64 {
        view.at(self.least(view.side))
    }

    #[inline]
    pub fn max(&self, view: View) -> i64 {
        view.at(self.most(view.side))
    }

    /// The view's bounds at the root.
    pub fn root_range(&self, view: View) -> (i64, i64) {
        let (least, most) = self.root_bounds(view.side);
        (view.at(least), view.at(most))
    }

    /// That the view is at least what it now is.
    pub fn floor(&self, view: View) -> Premise {
        Premise::Bound(view.side, self.least(view.side))
    }

    /// Queues a clause for the SAT solver. Only the root may do that.
    pub fn clause(&mut self, clause: impl IntoIterator<Item = Lit>) {
        debug_assert_eq!(self.level(), 0);
        let start = self.clauses.len();
        for lit in clause {
            if self.holds(lit) {
                return self.clauses.truncate(start);
            } else if !self.holds(!lit) {
                self.clauses.push(lit);
            }
        }
        if let [unit] = self.clauses[start..] {
            self.assign(unit, Reason::Given, 0);
        }
        self.clauses.push(Lit::FALSE);
    }

    fn on(&mut self, lit: Lit, trigger: Trigger) {
        if lit.var() != 0 {
            self.triggers[lit.index()].push(trigger);
        }
    }

    /// Registers a propagator, which runs at once and then whenever one of these rises or becomes true.
    pub fn watch(
        &mut self,
        cost: Cost,
        sides: impl IntoIterator<Item = Side>,
        lits: impl IntoIterator<Item = Lit>,
    ) {
        let id = self.costs.len() as u32;
        self.costs.push(cost);
        self.queues[cost as usize].make_room(self.costs.len());
        self.wake(id);
        for side in sides.into_iter().filter(|side| side.integer() != 0) {
            self.watches[side.index()].propagators.push(id);
        }
        lits.into_iter().for_each(|lit| self.on(lit, Trigger::Wake(id)));
    }

    #[inline]
    fn wake(&mut self, propagator: u32) {
        self.queues[self.costs[propagator as usize] as usize].push(propagator);
    }

    pub fn wake_all(&mut self) {
        (0..self.costs.len() as u32).for_each(|id| self.wake(id));
        (0..self.rows.len() as u32).for_each(|row| self.row_queue.push(row));
        (0..self.least.len() as u32).for_each(|side| self.differences.queue.push(side));
    }

    pub fn next_propagator(&mut self, dearest: Cost) -> Option<usize> {
        self.queues[..=dearest as usize].iter_mut().find_map(Queue::pop).map(|id| id as usize)
    }

    #[inline]
    fn assign(&mut self, lit: Lit, reason: Reason, bound: i64) {
        let (position, entries) = (self.literals.len() as u32, self.entries.len() as u32);
        self.is_true[lit.index()] = true;
        self.assigned[lit.var()] = Assigned { reason, position, entries, bound };
        self.literals.push(lit);
    }

    /// Takes a literal from the SAT solver. If we hold the opposite, the solver will soon be told.
    #[inline]
    pub fn take(&mut self, lit: Lit) {
        self.work += 12;
        if self.is_open(lit) {
            self.assign(lit, Reason::Given, 0);
        }
    }

    /// The next inference that the SAT solver has not been told.
    #[inline]
    pub fn hand_over(&mut self) -> Option<Lit> {
        while let Some(&lit) = self.literals.get(self.handed) {
            self.handed += 1;
            if self.assigned[lit.var()].reason != Reason::Given {
                self.work += 40;
                return Some(lit);
            }
        }
        None
    }

    #[inline]
    fn set(&mut self, lit: Lit, reason: Reason, bound: i64) -> Inferred {
        if self.holds(!lit) {
            return Err(self.refute_literal(lit, reason, bound));
        } else if !self.holds(lit) {
            self.assign(lit, reason, bound);
        }
        Ok(())
    }

    pub fn store(&mut self, premises: &[Premise]) -> Reason {
        debug_assert!(premises.iter().all(|&premise| self.is_met(premise)), "a premise does not hold");
        let start = self.premises.len();
        if self.level() > 0 {
            self.premises.extend_from_slice(premises);
        }
        self.work += 2 * premises.len() as u64;
        Reason::Stored(start as u32, self.premises.len() as u32)
    }

    fn is_met(&self, premise: Premise) -> bool {
        match premise {
            Premise::Lit(lit) => self.holds(lit),
            Premise::Bound(side, bound) => self.least(side) >= bound,
        }
    }

    pub fn infer(&mut self, lit: Lit, premises: &[Premise]) -> Inferred {
        if self.holds(lit) {
            return Ok(());
        }
        let reason = self.store(premises);
        self.set(lit, reason, 0)
    }

    pub fn infer_for(&mut self, lit: Lit, reason: Reason) -> Inferred {
        self.set(lit, reason, 0)
    }

    /// Infers `view ≥ least`.
    pub fn raise(&mut self, view: View, least: impl Into<i128>, premises: &[Premise]) -> Inferred {
        let bound = view.side_at_least(least.into());
        if bound <= self.least(view.side) {
            return Ok(());
        }
        let reason = self.store(premises);
        self.push(view.side, bound, reason)
    }

    /// The same, with a premise for each item, and no list of them in between.
    pub fn raise_by<T>(
        &mut self,
        view: View,
        least: i64,
        items: impl IntoIterator<Item = T>,
        premise: impl Fn(&Self, T) -> Premise,
    ) -> Inferred {
        let mut premises = std::mem::take(&mut self.spare_premises);
        premises.clear();
        premises.extend(items.into_iter().map(|item| premise(self, item)));
        let inferred = self.raise(view, least, &premises);
        self.spare_premises = premises;
        inferred
    }

    pub fn fail(&mut self, premises: &[Premise]) -> Inferred {
        self.infer(Lit::FALSE, premises)
    }

    /// Raises a side's least value, with all literals that this settles.
    #[inline]
    pub fn push(&mut self, side: Side, bound: i64, reason: Reason) -> Inferred {
        let old = self.least(side);
        if bound <= old {
            return Ok(());
        } else if bound > self.most(side) {
            return Err(self.refute_bound(side, reason));
        }
        // The clauses of an eager integer see to all that follows from the literal of a bound.
        let is_told = matches!(reason, Reason::Literal(_)) && self.is_eager(side);
        let crossed = if is_told { 0..0 } else { self.crossed(side, old, bound) };
        let new =
            if crossed.is_empty() { bound } else { bound.max(self.threshold(side, crossed.end - 1).to) };
        self.least[side.index()] = new;
        if self.levels.is_empty() {
            self.root[side.index()] = new;
        } else {
            let previous = std::mem::replace(&mut self.latest[side.index()], self.entries.len() as u32);
            self.entries.push(Entry { side, previous, old, new, reason });
        }
        self.notify(side, i128::from(new) - i128::from(old));
        // The clauses of an eager integer imply its weaker literals.
        let first = if self.is_eager(side) {
            crossed.end.saturating_sub(1).max(crossed.start)
        } else {
            crossed.start
        };
        for rank in first..crossed.end {
            let threshold = self.threshold(side, rank);
            self.set(threshold.lit, Reason::Bound(side), threshold.from)?;
        }
        Ok(())
    }

    fn push_value(&mut self, side: Side, value: i64, lit: Lit) -> Inferred {
        if self.is_eager(side) {
            self.raise(side.into(), value, &[lit.into()])
        } else {
            self.push(side, value, Reason::Literal(lit))
        }
    }

    #[inline]
    fn notify(&mut self, side: Side, rise: i128) {
        let watches = &self.watches[side.index()];
        self.work += 25 + 4 * (watches.rows.len() + watches.propagators.len()) as u64;
        if !watches.edges.is_empty() {
            self.differences.queue.push(side.index() as u32);
        }
        for &(id, weight) in &watches.rows {
            let row = &mut self.rows[id as usize];
            row.slack -= i128::from(weight) * rise;
            if row.slack < row.reach && !self.is_true[(!row.guard).index()] {
                self.row_queue.push(id);
            }
        }
        for &id in &watches.propagators {
            self.queues[self.costs[id as usize] as usize].push(id);
        }
    }

    /// Follows literals, differences and rows until nothing is left to do, or the work reaches `until`.
    pub fn settle(&mut self, until: u64) -> Inferred {
        while self.work < until {
            while let Some(&lit) = self.literals.get(self.triggered) {
                self.triggered += 1;
                for place in 0..self.triggers[lit.index()].len() {
                    self.work += 4;
                    match self.triggers[lit.index()][place] {
                        Trigger::Bound(side, bound) => self.push(side, bound, Reason::Literal(lit))?,
                        Trigger::Value(side, value) => {
                            self.push_value(side, value, lit)?;
                            self.push_value(-side, -value, lit)?;
                        }
                        Trigger::Edge(edge) => self.differences.activated.push(edge),
                        Trigger::Row(row) => self.row_queue.push(row),
                        Trigger::Wake(propagator) => self.wake(propagator),
                    }
                }
            }
            self.propagate_differences(until)?;
            if self.triggered == self.literals.len() {
                let Some(row) = self.row_queue.pop() else { break };
                self.refute_creep(row)?;
                self.propagate_row(Reason::Row(row))?;
            }
        }
        Ok(())
    }

    pub fn new_level(&mut self) {
        let (literals, entries) = (self.literals.len(), self.entries.len());
        self.levels.push(Level {
            literals,
            entries,
            premises: self.premises.len(),
            lemmas: self.lemmas.len(),
        });
    }

    pub fn backtrack(&mut self, level: usize) {
        let Some(&kept) = self.levels.get(level) else { return };
        self.levels.truncate(level);
        self.literals.drain(kept.literals..).for_each(|lit| self.is_true[lit.index()] = false);
        for Entry { side, previous, old, new, .. } in self.entries.drain(kept.entries..).rev() {
            (self.least[side.index()], self.latest[side.index()]) = (old, previous);
            for &(row, weight) in &self.watches[side.index()].rows {
                self.rows[row as usize].slack += i128::from(weight) * (i128::from(new) - i128::from(old));
            }
        }
        self.tracer.backtrack(kept.entries);
        self.premises.truncate(kept.premises);
        self.lemmas.truncate(kept.lemmas);
        self.triggered = self.triggered.min(kept.literals);
        self.handed = self.handed.min(kept.literals);
        self.conflict = None;
        self.differences.activated.clear();
        self.queues
            .iter_mut()
            .chain([&mut self.row_queue, &mut self.differences.queue])
            .for_each(Queue::clear);
    }
}
