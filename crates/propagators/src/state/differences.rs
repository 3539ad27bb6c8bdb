//! All differences `x + d ≤ y`, conditional or not, in one graph.
//!
//! Bounds follow its longest paths. A positive cycle is found as such, not by raising bounds round it
//! until a domain is empty, so the cost does not depend on the size of the numbers.

use clauseway_presolve::flat::{clamp, floor_div};
use clauseway_tuning::propagators::SUSPICIOUS_RISES;

use super::records::{Edge, UNUSUAL, Visit};
use super::{Conflict, Inferred, Lit, NONE, Precedence, Reason, Side, State, Trigger};

impl State {
    /// Requires the precedence when the guard holds. Beyond the root, the guard must be open.
    pub fn add_precedence(&mut self, guard: Lit, precedence: Precedence) {
        if self.holds(!guard) {
            return;
        }
        let mirrored = Precedence { before: -precedence.after, after: -precedence.before, ..precedence };
        for it in [precedence, mirrored] {
            let (id, is_rigid) = (self.differences.all.len() as u32, it.stretch.1.integer() == 0);
            let is_small =
                |side: Side| self.root_bounds(side).0.abs().max(self.root_bounds(side).1.abs()) < 1 << 60;
            let is_usual = (is_rigid || it.stretch.0 == 1) && is_small(it.before) && is_small(it.stretch.1);
            let gap = if is_usual && it.gap.abs() < 1 << 60 { it.gap as i64 } else { UNUSUAL };
            let partner = if is_rigid { Side::ZERO } else { it.stretch.1 };
            let edge = Edge { guard, partner, after: it.after, id, gap };
            self.differences.all.push((guard, it));
            self.watches[it.before.index()].edges.push(edge);
            if !is_rigid {
                self.watches[it.stretch.1.index()].edges.push(Edge { partner: it.before, ..edge });
            }
            self.on(guard, Trigger::Edge(id));
            if self.level() == 0 {
                self.differences.queue.push(it.before.0);
            }
        }
    }

    /// An edge's guard, and what that implies.
    pub(super) fn precedence(&self, edge: u32) -> (Lit, Precedence) {
        self.differences.all[edge as usize]
    }

    /// By how much the precedence can hold at best.
    pub fn room(&self, it: &Precedence) -> i128 {
        it.margin(self.least(it.before), self.least(it.stretch.1), self.most(it.after))
    }

    pub(super) fn propagate_differences(&mut self, until: u64) -> Inferred {
        self.differences.round += 1;
        while let Some(id) = self.differences.activated.pop() {
            let visit = self.visit(self.differences.all[id as usize].1.before);
            visit.rises = NONE;
            self.relax(id)?;
        }
        while self.work < until
            && let Some(side) = self.differences.queue.pop()
        {
            let (side, count) = (side as usize, self.watches[side as usize].edges.len());
            self.work += 10 + 3 * count as u64;
            for place in 0..count {
                let edge = self.watches[side].edges[place];
                if self.holds(!edge.guard) {
                    continue;
                }
                let reached = self.least[side].wrapping_add(self.least(edge.partner)).wrapping_add(edge.gap);
                let is_due = if self.holds(edge.guard) {
                    // A stretch may have to shrink even though the later side stays as it is.
                    reached > self.least(edge.after) || edge.partner != Side::ZERO
                } else {
                    reached > self.most(edge.after)
                };
                if is_due || edge.gap == UNUSUAL {
                    self.relax(edge.id)?;
                }
            }
        }
        Ok(())
    }

    #[inline]
    fn visit(&mut self, side: Side) -> &mut Visit {
        let (round, visit) = (self.differences.round, &mut self.differences.visits[side.index()]);
        if visit.round != round {
            *visit = Visit { round, parent: NONE, rises: 0 };
        }
        visit
    }

    fn relax(&mut self, id: u32) -> Inferred {
        let (guard, it) = self.differences.all[id as usize];
        let reached = -it.margin(self.least(it.before), self.least(it.stretch.1), 0);
        self.work += 10;
        if !self.holds(guard) {
            return if reached > self.most(it.after).into() {
                self.set(!guard, Reason::Edge(id), 0)
            } else {
                Ok(())
            };
        }
        if reached > self.least(it.after).into() {
            let visit = self.visit(it.after);
            (visit.parent, visit.rises) = (id, visit.rises.saturating_add(1));
            if visit.rises == NONE || (visit.rises >= SUSPICIOUS_RISES.get() && visit.rises.is_power_of_two())
            {
                self.refute_cycle(it.after)?;
            }
            self.push(it.after, clamp(reached), Reason::Edge(id))?;
        }
        if it.stretch.1.integer() != 0 {
            let most =
                floor_div(it.margin(self.least(it.before), 0, self.most(it.after)), it.stretch.0.into());
            if most < self.most(it.stretch.1).into() {
                let ends = [self.floor(it.before.into()), self.floor((-it.after).into()), guard.into()];
                self.raise((-it.stretch.1).into(), -most, &ends)?;
            }
        }
        Ok(())
    }

    /// Fails if the edges that last raised each side lead back to this one, with a positive total.
    fn refute_cycle(&mut self, start: Side) -> Inferred {
        let (mut side, mut total, mut length) = (start, 0_i128, 0_usize);
        // Brent's method notices another cycle on the way, which its own sides will report.
        let mut landmark = start;
        loop {
            let parent = self.visit(side).parent;
            let Some(&(_, it)) = self.differences.all.get(parent as usize) else { return Ok(()) };
            total = total.saturating_sub(it.margin(0, self.least(it.stretch.1), 0));
            (side, length) = (it.before, length + 1);
            self.work += 8;
            if side == start {
                break;
            } else if side == landmark {
                return Ok(());
            } else if length.is_power_of_two() {
                landmark = side;
            }
        }
        if total <= 0 {
            return Ok(());
        }
        let _: Conflict = self.refute(|state, now| {
            let mut stretches = Vec::new();
            for _ in 0..length {
                let (guard, it) =
                    state.differences.all[state.differences.visits[side.index()].parent as usize];
                state.need_literal(guard);
                stretches.push(it.stretch);
                side = it.before;
            }
            state.need_sum(stretches.into_iter(), now, total - 1);
        });
        Err(Conflict)
    }

    /// Needs what made an edge raise its later side to a bound, or else made its guard false.
    pub(super) fn need_edge(&mut self, id: u32, bound: Option<i64>, moment: u32) {
        let (guard, it) = self.differences.all[id as usize];
        let Some(bound) = bound else { return self.need_no_room(&it, moment) };
        let stretch = self.least_at(it.stretch.1, moment);
        self.need_literal(guard);
        self.need_bound(it.stretch.1, stretch);
        self.need_bound(it.before, clamp(it.margin(0, stretch, bound)));
    }

    pub(super) fn need_broken_edge(&mut self, id: u32, moment: u32) {
        let (guard, it) = self.differences.all[id as usize];
        self.need_literal(guard);
        self.need_no_room(&it, moment);
    }

    fn need_no_room(&mut self, it: &Precedence, moment: u32) {
        let [before, stretch, after] =
            [it.before, it.stretch.1, -it.after].map(|side| self.least_at(side, moment));
        let spare = -it.margin(before, stretch, -after) - 1;
        self.need_sum([(1, it.before), (1, -it.after), it.stretch].into_iter(), moment, spare);
    }
}
