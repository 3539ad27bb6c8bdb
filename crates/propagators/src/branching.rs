//! Decisions. The SAT solver sets the Booleans; then the integers go to their best bounds, and only
//! where that fails is a literal made to branch on.

use clauseway_presolve::flat::Test;
use clauseway_tuning::propagators::TRIES_AT_BOUND;

use crate::brancher::{Bounds, Branching};
use crate::constraints::Clash;
use crate::engine::Engine;
use crate::state::{Conflict, Cost, Inferred, Lit, Precedence, Premise, Reason, Side, State};

impl Engine {
    pub fn decide(&mut self) -> Option<Lit> {
        if self.is_interrupted {
            return None;
        }
        let pending = self.branching.pending.take().filter(|&lit| self.state.is_open(lit));
        let decision = pending
            .or_else(|| self.follow_brancher())
            .or_else(|| self.relaxation.as_mut()?.decide(&mut self.state));
        decision.filter(|&lit| self.state.is_open(lit))
    }

    pub fn bounds(&mut self) -> Bounds<'_> {
        Bounds { state: &mut self.state, images: &self.images, backtracks: self.branching.backtracks }
    }

    fn follow_brancher(&mut self) -> Option<Lit> {
        let mut bounds =
            Bounds { state: &mut self.state, images: &self.images, backtracks: self.branching.backtracks };
        let atom = self
            .branching
            .brancher
            .as_mut()?
            .decide(&mut bounds)
            .filter(|&atom| bounds.value(atom).is_none())?;
        let state = &mut self.state;
        Some(self.images.find(state, atom).unwrap_or_else(|side| match (atom.operand.test, atom.positive) {
            (Test::AtLeast(value), positive) => state.at_least(side, value).signed(positive),
            // A value without a literal takes two decisions.
            (Test::Is(value), true) if state.least(side) < value => state.at_least(side, value),
            (Test::Is(value), true) => !state.at_least(side, value + 1),
            (Test::Is(value), false) if state.least(side) < value => !state.at_least(side, value),
            (Test::Is(value), false) => state.at_least(side, value + 1),
            (Test::Value, _) => unreachable!("an atom is a test"),
        }))
    }

    /// With all Booleans set: finds a solution, a conflict, or a new literal to decide.
    pub fn complete(&mut self) -> Inferred {
        if self.state.conflict.is_some() {
            return Err(Conflict);
        }
        self.infer(self.dearest)?;
        self.branching.pending = self.decide();
        if self.is_interrupted || self.branching.pending.is_some() {
            return Ok(());
        }
        let targets = self.relaxation.as_ref().map(|relaxation| relaxation.targets()).unwrap_or_default();
        let is_due = self.branching.splits == 0 || self.branching.splits.is_power_of_two();
        if !targets.is_empty() && is_due && self.guess(&targets, true) {
            return Ok(());
        }
        if let Some(clash) = self.first_clash() {
            return self.resolve(clash);
        }
        let open = self.open_sides();
        if (is_due || open.is_empty()) && (self.guess(&open, false) || self.guess(&open, true)) {
            return Ok(());
        }
        match open.first() {
            Some(&(side, _)) => self.branching.pending = Some(self.split(side)),
            None => assert!(self.is_interrupted, "all is fixed, yet neither a solution nor a conflict"),
        }
        Ok(())
    }

    fn first_clash(&mut self) -> Option<Clash> {
        self.resources
            .iter_mut()
            .filter_map(|resource| resource.clash(&mut self.state))
            .min_by_key(|clash| clash.time)
    }

    /// Makes a literal for the roomiest way that has none, or else fails.
    fn resolve(&mut self, Clash { mut premises, ways, .. }: Clash) -> Inferred {
        let (state, known) = (&mut self.state, &mut self.branching.lazy_orders);
        state.work += 30 * ways.len() as u64;
        let delay = |it: &Precedence| {
            -it.margin(state.least(it.before), state.least(it.stretch.1), state.least(it.after))
        };
        let open = ways.iter().filter(|way| state.room(way) >= 0 && !known.contains_key(way));
        if let Some(&way) = open.max_by_key(|way| state.room(way) - delay(way)) {
            let lit = state.new_lit();
            state.add_precedence(lit, way);
            state.add_precedence(!lit, way.negated());
            known.insert(way, lit);
            self.orders.push((lit, way, [Lit::TRUE; 2]));
            self.branching.pending = Some(lit);
            return Ok(());
        }
        for way in &ways {
            match known.get(way) {
                Some(&lit) => premises.push((!lit).into()),
                None => premises.extend(
                    [way.before, way.stretch.1, -way.after]
                        .map(|side| Premise::Bound(side, state.least(side))),
                ),
            }
        }
        state.fail(&premises)
    }

    /// The integers that are not fixed, in the order to fix them, each aiming at its least value.
    fn open_sides(&mut self) -> Vec<(Side, i64)> {
        let (state, Branching { costly, totals, .. }) = (&mut self.state, &self.branching);
        let is_open = |side: &Side| state.least(*side) < state.most(*side);
        let mut others: Vec<Side> = state
            .integers()
            .filter(is_open)
            .filter(|side| !totals.contains(side))
            .map(|side| state.preferred(side))
            .collect();
        others.sort_by_key(|&side| state.least(side));
        let sides = costly
            .iter()
            .map(|term| term.1)
            .filter(is_open)
            .chain(others)
            .chain(totals.iter().copied().filter(is_open));
        let open: Vec<_> = sides.map(|side| (side, i64::MIN)).collect();
        state.work += 3 * state.integers().count() as u64 + 30 * open.len() as u64;
        open
    }

    /// Tries the integers as near to their targets as they can be, and all others at their best bounds.
    fn guess(&mut self, targets: &[(Side, i64)], one_by_one: bool) -> bool {
        let level = self.state.level();
        self.state.new_level();
        self.state.is_guessing = true;
        let is_solution = self.fix(targets, one_by_one).is_ok()
            && {
                let rest = self.open_sides();
                self.fix(&rest, true).is_ok()
            }
            && self.infer(Cost::Heavy).is_ok()
            && !self.is_interrupted
            && self.first_clash().is_none();
        let values =
            |state: &State| [0].into_iter().chain(state.integers().map(|side| state.least(side))).collect();
        self.branching.solution = is_solution.then(|| values(&self.state));
        self.state.is_guessing = false;
        self.state.backtrack(level);
        is_solution
    }

    fn fix(&mut self, targets: &[(Side, i64)], one_by_one: bool) -> Inferred {
        for &(side, target) in targets {
            if one_by_one || self.branching.totals.contains(&side) {
                self.infer(Cost::Light)?;
            }
            let value = target.clamp(self.state.least(side), self.state.most(side));
            self.state.push(side, value, Reason::Given)?;
            self.state.push(-side, -value, Reason::Given)?;
        }
        self.infer(Cost::Light).map(drop)
    }

    /// A new literal that keeps the side low.
    fn split(&mut self, side: Side) -> Lit {
        let (least, most) = (self.state.least(side), self.state.most(side));
        let tries = self.branching.tries.entry(side).or_default();
        *tries = tries.saturating_add(1);
        self.branching.splits += 1;
        // The roundest number in the range halves it well enough, and is likely to come up again.
        let roundest =
            if least < 0 && most >= 0 { 0 } else { most & (-1 << (least ^ most).cast_unsigned().ilog2()) };
        !self.state.at_least(side, if *tries <= TRIES_AT_BOUND.get() { least + 1 } else { roundest })
    }
}
