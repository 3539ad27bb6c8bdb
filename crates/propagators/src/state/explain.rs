//! Traces a reason back along the trail of bounds, until only literals are left.
//!
//! Each bound is needed only as strongly as what it implies requires, so the trace leaves the trail
//! as early as it can, and the clause is as general as it can be.

use super::{Conflict, Entry, Lit, NONE, Premise, Reason, Side, State};

const LONGEST_WALK: usize = 32;

impl State {
    /// The side's latest entry before the `moment`-th.
    #[inline]
    fn entry_before(&self, side: Side, moment: u32) -> u32 {
        self.walk_back(side, |place, _| place >= moment)
    }

    /// The side's latest entry that is not too late. All after one that is too late are.
    #[inline]
    fn walk_back(&self, side: Side, is_too_late: impl Fn(u32, &Entry) -> bool) -> u32 {
        let mut place = self.latest[side.index()];
        for _ in 0..LONGEST_WALK {
            match self.entries.get(place as usize) {
                Some(entry) if is_too_late(place, entry) => place = entry.previous,
                _ => return place,
            }
        }
        let histories = &mut *self.tracer.histories.borrow_mut();
        let history = histories.entry(side).or_default();
        let (known, last) = (history.len(), history.last().copied().unwrap_or(NONE));
        let mut place = self.latest[side.index()];
        while place != last {
            history.push(place);
            place = self.entries[place as usize].previous;
        }
        history[known..].reverse();
        let early = history.partition_point(|&place| !is_too_late(place, &self.entries[place as usize]));
        history[..early].last().copied().unwrap_or(NONE)
    }

    /// The side's least value when there were only so many entries.
    #[inline]
    pub(super) fn least_at(&self, side: Side, moment: u32) -> i64 {
        let place = self.entry_before(side, moment);
        if place == NONE { self.root[side.index()] } else { self.entries[place as usize].new }
    }

    #[inline]
    pub(super) fn need_literal(&mut self, lit: Lit) {
        debug_assert!(self.holds(lit), "a reason has a literal that does not hold");
        if !self.is_fact(lit) {
            debug_assert!(self.assigned[lit.var()].position < self.tracer.horizon, "a reason comes too late");
            self.tracer.clause.push(!lit);
        }
    }

    #[inline]
    pub(super) fn need_bound(&mut self, side: Side, bound: i64) {
        debug_assert!(self.least(side) >= bound, "a reason has a bound that does not hold");
        if bound <= self.root[side.index()] {
            return;
        }
        let place = self.walk_back(side, |_, entry| entry.old >= bound);
        self.work += 3;
        let need = &mut self.tracer.needs[side.index()];
        if need.0 == place {
            need.1 = need.1.max(bound);
        } else if need.0 == NONE || need.0 < place {
            *need = (place, bound);
            self.tracer.open.push(place);
        }
    }

    /// Needs the terms' least values at a moment, but for as much as `spare` of their weighted sum.
    pub(super) fn need_sum(
        &mut self,
        terms: impl Iterator<Item = (i64, Side)>,
        moment: u32,
        mut spare: i128,
    ) {
        debug_assert!(spare >= 0, "a sum does not imply what was inferred from it");
        let step = |state: &Self, place: u32, weight: i64| {
            let entry = &state.entries[place as usize];
            i128::from(weight) * (i128::from(entry.new) - i128::from(entry.old))
        };
        let mut stuck = None;
        let mut keep = |state: &mut Self, place: u32, weight: i64, spare: i128| {
            let entry = state.entries[place as usize];
            if stuck.is_none() && i128::from(weight) <= spare {
                stuck = Some((entry, weight));
            } else {
                state.need_bound(entry.side, entry.new);
            }
        };
        for (weight, side) in terms {
            self.work += 6;
            match self.entry_before(side, moment) {
                NONE => {}
                place if step(self, place, weight) > spare => keep(self, place, weight, spare),
                place => self.tracer.loose.push((place, weight)),
            }
        }
        while let Some((place, weight)) = self.tracer.loose.pop() {
            self.work += 20;
            let (step, previous) = (step(self, place, weight), self.entries[place as usize].previous);
            if step > spare {
                keep(self, place, weight, spare);
            } else {
                spare -= step;
                self.tracer.loose.extend((previous != NONE).then_some((previous, weight)));
            }
        }
        if let Some((entry, weight)) = stuck {
            self.need_bound(entry.side, (i128::from(entry.new) - spare / i128::from(weight)) as i64);
        }
    }

    /// Needs what made `reason` raise a side to `bound`, or set a literal if there is no side.
    fn need_reason(&mut self, reason: Reason, side: Option<Side>, bound: i64, moment: u32) {
        match reason {
            Reason::Given => unreachable!("a guess is never explained"),
            Reason::Literal(lit) => self.need_literal(lit),
            Reason::Bound(side) => self.need_bound(side, bound),
            Reason::Edge(edge) => self.need_edge(edge, side.map(|_| bound), moment),
            Reason::Row(_) | Reason::Lemma(_) => {
                self.need_row(reason, side.map(|side| (side, bound)), moment)
            }
            Reason::Stored(start, end) => {
                (start..end).for_each(|place| match self.premises[place as usize] {
                    Premise::Lit(lit) => self.need_literal(lit),
                    Premise::Bound(side, bound) => self.need_bound(side, bound),
                })
            }
        }
    }

    /// A literal that can stand for the side's rise to at least `bound` and at most `reached`.
    fn literal_for(&self, side: Side, bound: i64, reached: i64) -> Option<Lit> {
        let ranks = self.crossed(side, bound - 1, reached);
        let is_usable =
            |lit: &Lit| self.holds(*lit) && self.assigned[lit.var()].position < self.tracer.horizon;
        ranks.clone().take(1).chain(ranks.last()).map(|rank| self.threshold(side, rank).lit).find(is_usable)
    }

    /// Turns all that is needed into the negations of literals.
    fn trace(&mut self) -> Vec<Lit> {
        while let Some(place) = self.tracer.open.pop() {
            let entry = self.entries[place as usize];
            let (needed, bound) = self.tracer.needs[entry.side.index()];
            if needed != place {
                continue;
            }
            self.tracer.needs[entry.side.index()].0 = NONE;
            self.work += 40;
            // The entry may owe its last stretch to a hole, which its reason knows nothing of.
            let bound = self.threshold_of(entry.side, bound).map_or(bound, |threshold| threshold.from);
            match self.literal_for(entry.side, bound, entry.new) {
                Some(lit) => self.need_literal(lit),
                None => self.need_reason(entry.reason, Some(entry.side), bound, place),
            }
        }
        let mut clause = std::mem::take(&mut self.tracer.clause);
        clause.sort_unstable();
        clause.dedup();
        self.work += 100 + 30 * clause.len() as u64;
        clause
    }

    /// Gives `emit` the clause that made us infer the literal.
    pub fn explain(&mut self, lit: Lit, emit: impl FnOnce(&[Lit])) {
        let assigned = self.assigned[lit.var()];
        if !self.is_fact(lit) {
            self.tracer.horizon = assigned.position;
            self.need_reason(assigned.reason, None, assigned.bound, assigned.entries);
        }
        let mut clause = self.trace();
        clause.push(lit);
        emit(&clause);
        clause.clear();
        self.tracer.clause = clause;
    }

    /// Records a conflict, which rests on what `need` asks for.
    pub(super) fn refute(&mut self, need: impl FnOnce(&mut Self, u32)) -> Conflict {
        if self.conflict.is_none() {
            if self.level() > 0 && !self.is_guessing {
                self.tracer.horizon = NONE;
                need(self, self.entries.len() as u32);
            }
            self.conflict = Some(self.trace());
        }
        Conflict
    }

    #[cold]
    pub(super) fn refute_literal(&mut self, lit: Lit, reason: Reason, bound: i64) -> Conflict {
        self.refute(|state, now| {
            state.need_literal(!lit);
            state.need_reason(reason, None, bound, now);
        })
    }

    #[cold]
    pub(super) fn refute_bound(&mut self, side: Side, reason: Reason) -> Conflict {
        self.refute(|state, now| match reason {
            Reason::Edge(edge) => state.need_broken_edge(edge, now),
            _ => {
                state.need_bound(-side, state.least(-side));
                state.need_reason(reason, Some(side), state.most(side) + 1, now);
            }
        })
    }
}
