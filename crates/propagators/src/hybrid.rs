//! A flat model in the engine, on a SAT solver that stays alive between solves.

use std::cell::RefMut;

use clauseway_backend::{
    self as backend, Answer, Backend, BackendError, ClauseHash, Limits, Statistics, Stop, Var,
};
use clauseway_presolve::flat::{Atom, Flat, Operand, Overflow, Sum, Test, clamp, floor_div};
use clauseway_tuning::propagators::{CONFLICT_WORK, LITERAL_WORK, TICK_WORK, VARIABLE_WORK};

use crate::brancher::Brancher;
use crate::engine::{Engine, Shared};
use crate::images::Image;
use crate::lower::{Lowering, Options};
use crate::relaxation::Relaxation;
use crate::state::{Cost, Lit, Side};

/// Clauses go to the SAT solver once they have so many literals.
const BATCH: usize = 1 << 16;

pub enum Outcome {
    /// A value for each variable of the flat model.
    Solution(Vec<i64>),
    /// There is none under the assumptions.
    Refuted,
    /// The work ran out, or the signal was raised.
    Unknown,
}

pub struct Hybrid {
    sat: Sat,
    engine: Shared,
    pub(crate) options: Options,
    /// The literals whose phase is set.
    preferred: Vec<Lit>,
    most_conflicts: Option<u64>,
}

/// The SAT solver, and how far it has been told of the engine's variables and clauses.
struct Sat {
    backend: Box<dyn Backend>,
    variables: usize,
    clauses: u64,
    literals: u64,
    buffer: Vec<backend::Lit>,
    hash: ClauseHash,
    failure: Option<BackendError>,
}

impl Sat {
    /// Observing a variable and adding a clause may call the engine, so it must not be borrowed.
    fn send(&mut self, variables: usize, clauses: &[Lit]) {
        if variables > self.variables {
            // Naming the last variable first has the solver make room for all at once.
            self.backend.set_phase(backend::Lit::negative(variables as u32 - 1));
            self.backend.unset_phase(Var::new(variables as u32 - 1));
        }
        for var in self.variables..variables {
            self.failure = self.failure.take().or(self.backend.observe(Var::new(var as u32)).err());
        }
        self.variables = variables;
        self.literals += clauses.len() as u64;
        for &lit in clauses {
            if lit == Lit::FALSE {
                self.backend.add_clause(&self.buffer);
                self.hash.add_clause(&self.buffer);
                self.buffer.clear();
                self.clauses += 1;
            } else {
                self.buffer.push(lit.outer());
            }
        }
    }
}

impl Hybrid {
    /// The backend must be new, and take a propagator.
    pub fn new(mut backend: Box<dyn Backend>, options: Options) -> Result<Self, BackendError> {
        let engine = Shared::default();
        // A solver without variables would not ask the engine at all.
        engine.0.borrow_mut().state.new_lit();
        backend.connect(Box::new(engine.clone()))?;
        let sat = Sat {
            backend,
            variables: 0,
            clauses: 0,
            literals: 0,
            buffer: Vec::new(),
            hash: ClauseHash::default(),
            failure: None,
        };
        Ok(Self { sat, engine, options, preferred: Vec::new(), most_conflicts: None })
    }

    pub(crate) fn engine(&self) -> RefMut<'_, Engine> {
        self.engine.0.borrow_mut()
    }

    fn lower<T>(&mut self, flat: &Flat, lower: impl FnOnce(&mut Lowering) -> T) -> T {
        lower(&mut Lowering { engine: &mut self.engine(), flat, options: self.options })
    }

    fn flush(&mut self) {
        let (variables, clauses) = {
            let state = &mut self.engine().state;
            (state.variables(), std::mem::take(&mut state.clauses))
        };
        self.sat.send(variables, &clauses);
    }

    /// Takes in the model's variables and constraints that are new. After a stop it must be called again.
    pub fn extend(&mut self, flat: &Flat, stop: &Stop) -> bool {
        while !self.lower(flat, |lowering| lowering.extend(BATCH)) {
            self.flush();
            if stop.should_stop() {
                return false;
            }
        }
        true
    }

    /// Makes this the cost that later limits apply to.
    pub fn set_cost(&mut self, flat: &Flat, cost: &Sum) -> Result<(), Overflow> {
        let wants_relaxation = self.options.relaxation;
        self.lower(flat, |lowering| {
            lowering.cost(cost)?;
            lowering.engine.relaxation = wants_relaxation.then(|| Relaxation::of(lowering, cost)).flatten();
            Ok(())
        })
    }

    pub fn lit(&mut self, flat: &Flat, atom: Atom) -> Lit {
        self.lower(flat, |lowering| lowering.lit(atom))
    }

    pub fn add_clause(&mut self, flat: &Flat, atoms: &[Atom]) {
        self.lower(flat, |lowering| lowering.clause(atoms));
    }

    /// Adds a clause that another solver found, unless that would take new literals. A bound needs none.
    pub fn add_known_clause(&mut self, flat: &Flat, atoms: &[Atom]) {
        let Engine { images, state, .. } = &mut *self.engine();
        let known = |atom: Atom| match (images.find(state, atom), atom.operand.test) {
            (Err(side), Test::AtLeast(bound)) => state
                .known_at_least(side, bound)
                .map(|lit| lit.signed(atom.positive))
                .ok_or(Some((side, bound))),
            (found, _) => found.map_err(|_| None),
        };
        match (atoms.iter().map(|&atom| known(flat.plain_atom(atom))).collect::<Result<Vec<Lit>, _>>(), atoms)
        {
            (Ok(lits), _) => state.clause(lits),
            (Err(Some((side, bound))), [unit]) => {
                state.require(side.signed(unit.positive), if unit.positive { bound } else { 1 - bound });
            }
            _ => {}
        }
    }

    /// The short clauses that the SAT solver has learnt since the last call, where they mean something in the model.
    pub fn take_short_clauses(&mut self) -> Vec<Vec<Atom>> {
        let clauses = self.sat.backend.take_short_clauses();
        let Engine { images, state, .. } = &*self.engine();
        let mut atoms = vec![None; if clauses.is_empty() { 0 } else { state.variables() + 1 }];
        for (var, image) in images.variables.iter().enumerate().filter(|_| !clauses.is_empty()) {
            let mut note = |lit: Lit, test: Test| {
                atoms[lit.var()] = Some(Operand { var, test }.holds().signed(lit == Lit::of(lit.var())))
            };
            match *image {
                Image::Bit { lit, high, .. } => note(lit, Test::AtLeast(high)),
                Image::Integer(side) => state.tests(side).for_each(|(lit, test)| note(lit, test)),
            }
        }
        let atom = |lit: &backend::Lit| Some(atoms[Lit::from(*lit).var()]?.signed(lit.is_pos()));
        clauses.iter().filter_map(|clause| clause.iter().map(atom).collect()).collect()
    }

    /// The side and the bound that keep the cost at or below a limit.
    fn ceiling(&self, limit: i128) -> (Side, i64) {
        let total = self.engine().images.total.expect("the cost is set");
        (-total.side, -clamp(floor_div(limit - total.constant, total.scale)))
    }

    /// A literal to assume.
    pub fn cost_at_most(&mut self, limit: i128) -> Lit {
        let (side, bound) = self.ceiling(limit);
        self.engine().state.at_least(side, bound)
    }

    /// Rules out dearer solutions for good.
    pub fn limit_cost(&mut self, limit: i128) {
        let (side, bound) = self.ceiling(limit);
        self.engine().state.require(side, bound);
    }

    /// What every solution that is left is known to cost.
    pub fn least_cost(&self) -> Option<i128> {
        let engine = self.engine();
        engine
            .images
            .total
            .map(|total| i128::from(engine.state.least(total.side)) * total.scale + total.constant)
    }

    /// A variable's bounds in all solutions that are left.
    pub fn bounds(&self, var: usize) -> (i64, i64) {
        self.engine().bounds().of_var(var)
    }

    pub fn set_brancher(&mut self, brancher: Option<Box<dyn Brancher>>) {
        self.engine().branching.brancher = brancher;
    }

    /// Ends the next solve after so many conflicts, if its work lasts that long.
    pub fn limit_conflicts(&mut self, conflicts: u64) {
        self.most_conflicts = Some(conflicts);
    }

    /// Whether to run the propagators that only help.
    pub fn set_thorough(&mut self, is_thorough: bool) {
        self.engine().dearest = if is_thorough { Cost::Redundant } else { Cost::Heavy };
    }

    /// The literals that hold under an assignment of the flat model, but for those that mean nothing in it.
    pub fn literals_under(&self, values: &[i64]) -> Vec<Lit> {
        let Engine { state, images, orders, .. } = &*self.engine();
        let (mut lits, mut integers) = (Vec::new(), vec![None; state.integers().count() + 1]);
        integers[0] = Some(0);
        for (image, &value) in images.variables.iter().zip(values) {
            match *image {
                Image::Bit { lit, high, .. } => lits.push(lit.signed(value == high)),
                Image::Integer(side) => integers[side.integer()] = Some(value),
            }
        }
        for (side, term) in images.derived.iter().filter(|derived| derived.1.var() < values.len()) {
            integers[side.integer()] = Some(term.value(values));
        }
        lits.extend(
            state
                .integers()
                .filter_map(|side| Some(state.literals_at(side, integers[side.integer()]?)))
                .flatten(),
        );
        let mut is_false = vec![false; 2 * state.variables() + 2];
        lits.retain(|lit| lit.var() != 0);
        lits.iter().for_each(|&lit| is_false[(!lit).index()] = true);
        let value =
            |side: Side| integers[side.integer()].map(|value| if side.is_negated() { -value } else { value });
        for (lit, it, present) in orders.iter().filter(|order| order.0.var() != 0) {
            if let (Some(before), Some(stretch), Some(after)) =
                (value(it.before), value(it.stretch.1), value(it.after))
                && !is_false[lit.index()]
                && !is_false[(!*lit).index()]
            {
                let holds =
                    it.margin(before, stretch, after) >= 0 && !present.iter().any(|it| is_false[it.index()]);
                is_false[(!*lits.push_mut(lit.signed(holds))).index()] = true;
            }
        }
        lits
    }

    /// Has the SAT solver's decisions follow an assignment of the flat model, or none.
    pub fn prefer(&mut self, values: Option<&[i64]>) {
        self.flush();
        self.preferred.drain(..).for_each(|lit| self.sat.backend.unset_phase(lit.outer().var()));
        self.preferred = values.map(|values| self.literals_under(values)).unwrap_or_default();
        self.preferred.iter().for_each(|lit| self.sat.backend.set_phase(lit.outer()));
        self.engine().state.work += 40 * self.preferred.len() as u64;
    }

    pub fn solve(&mut self, assumptions: &[Lit], work: u64, stop: &Stop) -> Result<Outcome, BackendError> {
        if assumptions.contains(&Lit::FALSE) {
            return Ok(Outcome::Refuted);
        }
        self.flush();
        if let Some(failure) = self.sat.failure.take() {
            return Err(failure);
        }
        let mut limits = Limits::new(stop.child())
            .with_conflicts(self.most_conflicts.take().unwrap_or(work / CONFLICT_WORK.get() + 1));
        limits.ticks = Some(work / TICK_WORK.get() + 1);
        self.engine().allow(work, limits.stop.clone());
        let answer = self.sat.backend.solve(&outer(assumptions), &limits)?;
        let outcome = match answer {
            Answer::Satisfiable => self.solution().map_or(Outcome::Unknown, Outcome::Solution),
            Answer::Unsatisfiable => Outcome::Refuted,
            Answer::Unknown => Outcome::Unknown,
        };
        self.return_to_root();
        Ok(outcome)
    }

    /// The SAT solver backtracks when it gets a clause, and tells the engine.
    fn return_to_root(&mut self) {
        self.sat.variables = self.engine.0.borrow().state.variables();
        if self.engine().state.level() > 0 {
            let any = backend::Lit::positive(0);
            self.sat.backend.add_clause(&[any, !any]);
        }
        let mut engine = self.engine();
        assert_eq!(engine.state.level(), 0, "the SAT solver has not backtracked");
        engine.branching.backtrack();
        if std::mem::take(&mut engine.is_interrupted) {
            engine.state.wake_all();
        }
    }

    fn solution(&self) -> Option<Vec<i64>> {
        let mut engine = self.engine();
        let integers = engine.branching.solution.take()?;
        let value = |image: &Image| match *image {
            Image::Bit { lit, low, high } => {
                if engine.state.holds(lit) {
                    high
                } else {
                    low
                }
            }
            Image::Integer(side) => integers[side.integer()],
        };
        Some(engine.images.variables.iter().map(value).collect())
    }

    /// After a refutation, the positions of assumptions that suffice for it.
    pub fn core(&self, assumptions: &[Lit]) -> Vec<usize> {
        if let Some(position) = assumptions.iter().position(|&lit| lit == Lit::FALSE) {
            return vec![position];
        }
        let failed: rustc_hash::FxHashSet<Lit> =
            self.sat.backend.core(&outer(assumptions)).into_iter().map(Lit::from).collect();
        (0..assumptions.len()).filter(|&position| failed.contains(&assumptions[position])).collect()
    }

    /// All that has been done so far, in steps of about a nanosecond. It is the same in every run.
    pub fn work(&self) -> u64 {
        let Statistics { ticks, conflicts, .. } = self.statistics();
        let intake = LITERAL_WORK.get() * self.sat.literals + VARIABLE_WORK.get() * self.sat.variables as u64;
        self.engine().state.work
            + intake
            + TICK_WORK.get() * ticks.unwrap_or(0)
            + CONFLICT_WORK.get() * conflicts.unwrap_or(0)
    }

    pub fn statistics(&self) -> Statistics {
        self.sat.backend.statistics()
    }

    /// The variables, clauses and literals that the SAT solver has been given.
    pub fn size(&mut self) -> (usize, u64, u64) {
        self.flush();
        (self.sat.variables, self.sat.clauses, self.sat.literals - self.sat.clauses)
    }

    /// A hash of the clauses that the SAT solver has been given.
    pub fn clause_hash(&mut self) -> u64 {
        self.flush();
        self.sat.hash.value()
    }

    /// `None` without a relaxation, or with one that has outgrown its room. Else whether it has been solved.
    pub fn has_relaxed(&self) -> Option<bool> {
        self.engine().relaxation.as_ref().filter(|it| !it.is_full()).map(|it| it.was_optimal)
    }

    /// The relaxation's last solution at the root: the share that each value has of its variable.
    pub fn relaxed_values(&self) -> Vec<(usize, i64, f64)> {
        self.engine().relaxation.as_ref().map(Relaxation::root_values).unwrap_or_default()
    }

    /// The clauses that the engine has given as reasons and conflicts since the last call.
    pub fn take_log(&mut self) -> Vec<Vec<Lit>> {
        self.engine().log.replace(Vec::new()).unwrap_or_default()
    }
}

fn outer(assumptions: &[Lit]) -> Vec<backend::Lit> {
    assumptions.iter().filter(|&&lit| lit != Lit::TRUE).map(|lit| lit.outer()).collect()
}
