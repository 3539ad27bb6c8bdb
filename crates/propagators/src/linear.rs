//! Upper bounds on weighted sums of order-encoded integers. They keep bounds consistency.
//!
//! An integer's literals are followed once, however many sums it is in. Reasons are long and few are
//! ever read, so they are worked out on demand from each integer's history.

use std::collections::VecDeque;

use clauseway_backend::Lit;

use crate::assignment::{Assignment, Reason};

/// A number that is 0 or one of some positive values.
struct Ladder {
    /// Ascending values, each with the literal for "at least this".
    rungs: Vec<(i64, Lit)>,
    least: i64,
    most: i64,
    /// Each rise: the position of its literal on the trail, and the least value before.
    history: Vec<(u32, i64)>,
    /// The sums that it is in, with its weights.
    sums: Vec<(usize, i64)>,
}

struct Sum {
    /// Ladders with their weights, the widest first.
    terms: Vec<(usize, i64)>,
    least: i64,
    /// Up to this, no bound has anything to say.
    quiet: i64,
    /// The bounds that can still matter.
    bounds: Vec<usize>,
    is_queued: bool,
}

#[derive(Clone, Copy)]
struct Bound {
    sum: usize,
    guard: Lit,
    max: i64,
}

/// What the reason of an inference is made from.
#[derive(Clone, Copy)]
pub(crate) struct Inference {
    /// The length of the trail at the time.
    clock: u32,
    bound: u32,
    /// The ladder with the value that it cannot reach; `None` if the guard is denied.
    denied: Option<(u32, i64)>,
}

#[derive(Default)]
pub(crate) struct Sums {
    ladders: Vec<Ladder>,
    sums: Vec<Sum>,
    bounds: Vec<Bound>,
    queue: VecDeque<usize>,
    running: usize,
    /// The terms looked at so far.
    pub work: u64,
}

impl Sums {
    pub fn add_ladder(&mut self, rungs: Vec<(i64, Lit)>) -> usize {
        let most = rungs.last().map_or(0, |rung| rung.0);
        self.ladders.push(Ladder { rungs, least: 0, most, history: Vec::new(), sums: Vec::new() });
        self.ladders.len() - 1
    }

    pub fn add_sum(&mut self, mut terms: Vec<(usize, i64)>) {
        terms.sort_by_key(|&(ladder, weight)| -weight * self.ladders[ladder].most);
        terms.iter().for_each(|&(ladder, weight)| self.ladders[ladder].sums.push((self.sums.len(), weight)));
        let least = terms.iter().map(|&(ladder, weight)| weight * self.ladders[ladder].least).sum();
        self.sums.push(Sum { terms, least, quiet: i64::MAX, bounds: Vec::new(), is_queued: false });
    }

    pub fn add_bound(&mut self, index: usize, guard: Lit, max: i64) {
        let sum = &mut self.sums[index];
        let widest = sum.terms.first().map_or(0, |&(ladder, weight)| weight * self.ladders[ladder].most);
        sum.quiet = sum.quiet.min(max - widest);
        sum.bounds.push(self.bounds.len());
        self.bounds.push(Bound { sum: index, guard, max });
        self.wake(index);
    }

    pub fn wake(&mut self, index: usize) {
        let sum = &mut self.sums[index];
        if sum.least > sum.quiet && !std::mem::replace(&mut sum.is_queued, true) {
            self.queue.push_back(index);
        }
    }

    pub fn wake_all(&mut self) {
        (0..self.sums.len()).for_each(|index| self.wake(index));
    }

    /// Takes note of a true rung, and says whether that is news.
    #[inline]
    pub fn rise(&mut self, index: usize, rank: usize, clock: usize) -> bool {
        let ladder = &mut self.ladders[index];
        let (before, value) = (ladder.least, ladder.rungs[rank].0);
        if value > before {
            ladder.history.push((clock as u32, before));
            ladder.least = value;
            self.work += ladder.sums.len() as u64;
            for &(index, weight) in &ladder.sums {
                let sum = &mut self.sums[index];
                sum.least += weight * (value - before);
                if sum.least > sum.quiet && !std::mem::replace(&mut sum.is_queued, true) {
                    self.queue.push_back(index);
                }
            }
        }
        value > before
    }

    /// Takes back the ladder's last rise.
    pub fn fall(&mut self, index: usize) {
        let ladder = &mut self.ladders[index];
        let before = ladder.history.pop().map_or(0, |rise| rise.1);
        let drop = std::mem::replace(&mut ladder.least, before) - before;
        ladder.sums.iter().for_each(|&(sum, weight)| self.sums[sum].least -= weight * drop);
    }

    /// What the last sum found may hold on an earlier level too.
    pub fn repeat(&mut self) {
        if !self.sums.is_empty() {
            self.wake(self.running);
        }
    }

    /// Runs one sum that waits, and says whether there was one.
    pub fn propagate(&mut self, assignment: &mut Assignment, clock: usize) -> bool {
        let Some(index) = self.queue.pop_front() else { return false };
        self.running = index;
        let (sum, bounds) = (&mut self.sums[index], &self.bounds);
        sum.is_queued = false;
        let reason = |bound: usize, denied| {
            Reason::OfSum(Inference { clock: clock as u32, bound: bound as u32, denied })
        };
        let (mut max, mut active) = (i64::MAX, None);
        for &bound in &sum.bounds {
            let Bound { guard, max: own, .. } = bounds[bound];
            if sum.least > own {
                assignment.infer(!guard, reason(bound, None));
            } else if own < max && assignment.holds(guard) {
                (max, active) = (own, Some(bound));
            }
        }
        self.work += 2;
        if assignment.is_at_root {
            sum.bounds.retain(|&b| {
                Some(b) == active || (bounds[b].max < max && !assignment.holds(!bounds[b].guard))
            });
        }
        let Some(bound) = active.filter(|_| !assignment.has_conflict) else { return true };
        let slack = max - sum.least;
        for &(index, weight) in &sum.terms {
            let Ladder { ref rungs, least, most, .. } = self.ladders[index];
            self.work += 1;
            if weight * most <= slack {
                break;
            } else if weight * (most - least) > slack {
                let (value, rung) = rungs[rungs.partition_point(|rung| weight * (rung.0 - least) <= slack)];
                assignment.infer(!rung, reason(bound, Some((index as u32, value))));
            }
        }
        true
    }

    /// Appends the false literals behind an inference.
    pub fn explain(&mut self, inference: Inference, clause: &mut Vec<Lit>) {
        let Bound { sum, guard, max } = self.bounds[inference.bound as usize];
        let (mut reached, mut spare) = (Vec::new(), -max - 1);
        self.work += 4 * self.sums[sum].terms.len() as u64;
        for &(index, weight) in &self.sums[sum].terms {
            let ladder = &self.ladders[index];
            let rises = ladder.history.partition_point(|rise| rise.0 < inference.clock);
            if let Some((_, value)) = inference.denied.filter(|denied| denied.0 as usize == index) {
                spare += weight * value;
                clause.push(!guard);
            } else if rises > 0 {
                let value = ladder.history.get(rises).map_or(ladder.least, |next| next.1);
                spare += weight * value;
                reached.push((ladder.history[rises - 1].0, index, weight, value));
            }
        }
        assert!(spare >= 0, "the reason of a sum does not pass its bound");
        // The latest rises are weakened first, so that the reason holds on earlier levels.
        reached.sort_unstable();
        for (_, index, weight, value) in reached.into_iter().rev() {
            let rungs = &self.ladders[index].rungs;
            let needed = |kept: i64| weight * (value - kept) > spare;
            let weakest = needed(0).then(|| rungs[rungs.partition_point(|rung| needed(rung.0))]);
            spare -= weight * (value - weakest.map_or(0, |rung| rung.0));
            clause.extend(weakest.map(|rung| !rung.1));
        }
    }
}
