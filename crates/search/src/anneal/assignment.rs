//! A full assignment that follows a change of some decisions through to the cost, and can take it back.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use clauseway_presolve::flat::{Constraint, Flat, INFINITE, Operand, Sum, Test, Var, clamp};
use rand::seq::IndexedRandom;

use super::checks::{Check, Checks, Range, Scratch, Stated};
use super::order::Order;
use crate::Random;

const NONE: u32 = u32::MAX;
/// A follower with no more values has each of them tried.
const FEW_VALUES: u64 = 4;

/// What is kept of each constraint. The cost comes last, as a row that is never violated.
#[derive(Clone, Copy)]
struct Tally {
    sum: i64,
    range: Range,
    violation: f32,
    weight: f32,
    /// The rank of the follower that it settles, and its place among the violated ones.
    follower: u32,
    place: u32,
    is_touched: bool,
    is_row: bool,
    /// Whether its follower need look only when it is violated, as others push that the other way.
    is_lazy: bool,
}

struct Follower {
    var: Var,
    /// Its occurrences in the constraints that settle it, by constraint.
    terms: Vec<(u32, i64, Operand)>,
    /// The one among those of which it is the result.
    function: Option<u32>,
    prefers_high: bool,
    /// If it has two values and only rows settle it: those, and what a rise adds to each of these.
    ends: Option<(i64, i64)>,
    steps: Vec<(u32, i64)>,
}

pub(super) struct Assignment {
    pub values: Vec<i64>,
    checks: Vec<Option<Check>>,
    tallies: Vec<Tally>,
    /// Each variable's occurrences with their weights, by test.
    columns: Vec<Vec<(Test, u32, i64)>>,
    /// Each constraint's variables.
    pub scopes: Vec<Vec<u32>>,
    followers: Vec<Follower>,
    ranks: Vec<u32>,
    waiting: BinaryHeap<Reverse<u32>>,
    is_waiting: Vec<bool>,
    pub violated: Vec<u32>,
    /// The old values, and the constraints with their old sums and new violations, since the last step.
    trail: Vec<(Var, i64)>,
    touched: Vec<(u32, i64, f32)>,
    pub scratch: Scratch,
}

impl Assignment {
    /// It begins with each variable at the least of its values.
    pub fn new(flat: &Flat, order: &Order) -> Self {
        let (count, mut maker) = (flat.domains.len(), Checks::default());
        let sum = flat.cost.clone().map_or_else(Sum::default, |cost| Sum { constant: 0, ..cost });
        let cost = Stated { range: Range::of(&[], -INFINITE, INFINITE), sum, check: None };
        let stated: Vec<Stated> =
            (0..).zip(&flat.constraints).map(|(position, it)| maker.of(position, it)).chain([cost]).collect();
        let values: Vec<i64> = (0..count).map(|var| flat.var_bounds(var).0).collect();
        let tally = |it: &Stated| Tally {
            sum: it.sum.value(&values) as i64,
            range: it.range,
            violation: 0.0,
            weight: 1.0,
            follower: NONE,
            place: NONE,
            is_touched: false,
            is_row: it.check.is_none(),
            is_lazy: false,
        };
        let mut this = Self {
            tallies: stated.iter().map(tally).collect(),
            columns: vec![Vec::new(); count],
            scopes: stated
                .iter()
                .map(|it| it.sum.terms.iter().map(|term| term.1.var as u32).collect())
                .collect(),
            followers: Vec::new(),
            ranks: vec![NONE; count],
            waiting: BinaryHeap::new(),
            is_waiting: vec![false; order.followers.len()],
            violated: Vec::new(),
            trail: Vec::new(),
            touched: Vec::new(),
            scratch: Scratch::default(),
            checks: Vec::new(),
            values,
        };
        for (id, it) in (0..).zip(&stated) {
            it.sum.terms.iter().for_each(|&(weight, it)| this.columns[it.var].push((it.test, id, weight)));
        }
        this.columns.iter_mut().for_each(|column| column.sort_unstable());
        order.followers.iter().for_each(|(var, positions)| this.add_follower(flat, &stated, *var, positions));
        this.checks = stated.into_iter().map(|it| it.check).collect();
        this.find_preferences(flat);
        (0..this.checks.len() as u32).for_each(|id| this.touch(id, 0, 0));
        (0..this.followers.len() as u32).for_each(|rank| this.wake(rank));
        this.settle(flat);
        this.keep();
        this
    }

    fn add_follower(&mut self, flat: &Flat, stated: &[Stated], var: Var, positions: &[u32]) {
        let own = |&id: &u32| {
            stated[id as usize].sum.terms.iter().filter(|it| it.1.var == var).map(move |it| (id, it.0, it.1))
        };
        let gives = |&id: &u32| {
            flat.constraints[id as usize].result().is_some_and(|it| it.operand == Operand::of(var))
        };
        let (terms, function): (Vec<_>, _) =
            (positions.iter().flat_map(own).collect(), positions.iter().copied().find(gives));
        let is_plain = flat.is_binary(var) && positions.iter().all(|&id| self.tallies[id as usize].is_row);
        let (min, max) = flat.var_bounds(var);
        let step = |own: &[(u32, i64, Operand)]| {
            (own[0].0, own.iter().map(|it| it.1 * (it.2.at(max) - it.2.at(min))).sum())
        };
        let steps = terms.chunk_by(|a, b| a.0 == b.0).filter(|_| is_plain).map(step).collect();
        let mut is_locked = [false; 2];
        for &id in positions {
            flat.constraints[id as usize].for_each_lock(|other, locks| {
                (0..2).for_each(|way| is_locked[way] |= other == var && locks[way])
            });
        }
        self.ranks[var] = self.followers.len() as u32;
        for &id in positions {
            let tally = &mut self.tallies[id as usize];
            (tally.follower, tally.is_lazy) = (self.ranks[var], is_plain && is_locked == [true; 2]);
        }
        self.followers.push(Follower {
            var,
            terms,
            function,
            prefers_high: false,
            ends: is_plain.then_some((min, max)),
            steps,
        });
    }

    /// A follower goes as far as it can the way that the constraints after it, and the cost, object to less.
    fn find_preferences(&mut self, flat: &Flat) {
        let mut pulls = vec![0_i64; self.values.len()];
        for (constraint, tally) in flat.constraints.iter().zip(&self.tallies) {
            constraint.for_each_lock(|var, [down, up]| {
                pulls[var] +=
                    i64::from(self.ranks[var] != tally.follower) * (i64::from(down) - i64::from(up));
            });
        }
        flat.cost.iter().flat_map(|cost| &cost.terms).for_each(|term| pulls[term.1.var] -= term.0.signum());
        self.followers.iter_mut().for_each(|it| it.prefers_high = pulls[it.var] > 0);
    }

    /// The cost without its constant.
    pub fn cost(&self) -> i64 {
        self.tallies[self.tallies.len() - 1].sum
    }

    pub fn weight(&mut self, constraint: u32) -> &mut f32 {
        &mut self.tallies[constraint as usize].weight
    }

    pub fn weights(&mut self) -> impl Iterator<Item = &mut f32> {
        self.tallies.iter_mut().map(|tally| &mut tally.weight)
    }

    /// A decision that one of the constraint's variables follows from.
    pub fn source(&self, mut constraint: u32, random: &mut Random) -> Option<Var> {
        for _ in 0..12 {
            let var = *self.scopes[constraint as usize].choose(random)? as usize;
            let Some(follower) = self.followers.get(self.ranks[var] as usize) else { return Some(var) };
            constraint = follower.terms.choose(random)?.0;
        }
        None
    }

    /// A change of `var` has changed the sum of a constraint.
    #[inline]
    fn touch(&mut self, id: u32, change: i64, var: Var) {
        let tally = &mut self.tallies[id as usize];
        if !std::mem::replace(&mut tally.is_touched, true) {
            self.touched.push((id, tally.sum, 0.0));
        }
        tally.sum += change;
        let rank = tally.follower;
        if rank != NONE
            && (!tally.is_lazy || tally.range.violation(tally.sum) > 0.0)
            && rank != self.ranks[var]
        {
            self.wake(rank);
        }
    }

    fn wake(&mut self, rank: u32) {
        if !std::mem::replace(&mut self.is_waiting[rank as usize], true) {
            self.waiting.push(Reverse(rank));
        }
    }

    pub fn set(&mut self, var: Var, new: i64) {
        let old = std::mem::replace(&mut self.values[var], new);
        if old == new {
            return;
        }
        self.trail.push((var, old));
        let column = std::mem::take(&mut self.columns[var]);
        let between = |first: Test, last: Test| {
            column[column.partition_point(|it| it.0 < first)..].iter().take_while(move |it| it.0 <= last)
        };
        if column.first().is_some_and(|it| it.0 == Test::Value) {
            between(Test::Value, Test::Value).for_each(|it| self.touch(it.1, it.2 * new - it.2 * old, var));
        }
        if column.first().is_some_and(|it| it.0 <= Test::Is(i64::MAX)) {
            between(Test::Is(old), Test::Is(old)).for_each(|it| self.touch(it.1, -it.2, var));
            between(Test::Is(new), Test::Is(new)).for_each(|it| self.touch(it.1, it.2, var));
        }
        between(Test::AtLeast(old.min(new) + 1), Test::AtLeast(old.max(new)))
            .for_each(|it| self.touch(it.1, it.2 * (new - old).signum(), var));
        self.columns[var] = column;
        self.scratch.work += 50;
    }

    /// Has the followers follow, and returns the change in the weighted violations.
    pub fn settle(&mut self, flat: &Flat) -> f64 {
        while let Some(Reverse(rank)) = self.waiting.pop() {
            self.is_waiting[rank as usize] = false;
            let value = self.follow(flat, rank as usize);
            self.set(self.followers[rank as usize].var, value);
        }
        self.scratch.work += 18 * self.touched.len() as u64;
        let mut change = 0.0;
        for (id, _, violation) in &mut self.touched {
            let tally = &self.tallies[*id as usize];
            *violation = match (!tally.is_row).then(|| self.checks[*id as usize].as_ref()).flatten() {
                Some(check) => check.violation(flat, &self.values, &mut self.scratch),
                None => tally.range.violation(tally.sum),
            };
            change += f64::from(tally.weight * (*violation - tally.violation));
        }
        change
    }

    fn follow(&mut self, flat: &Flat, rank: usize) -> i64 {
        let Follower { var, ref terms, function, prefers_high, ends, ref steps } = self.followers[rank];
        if let Some((min, max)) = ends {
            let (is_high, mut gain) = (self.values[var] == max, 0.0);
            for &(id, step) in steps {
                let Tally { sum, range, .. } = self.tallies[id as usize];
                let low = if is_high { sum - step } else { sum };
                gain += range.violation(low) - range.violation(low + step);
            }
            self.scratch.work += 40 + 8 * steps.len() as u64;
            return if gain > 0.0 || (gain == 0.0 && prefers_high) { max } else { min };
        }
        let (domain, (min, max), old) = (&flat.domains[var], flat.var_bounds(var), self.values[var]);
        self.scratch.work += 80 + 12 * terms.len() as u64;
        let wanted = match function.map(|id| &flat.constraints[id as usize]) {
            Some(function) => result_of(function, &self.values).unwrap_or(old),
            None if domain.size() <= FEW_VALUES && prefers_high => {
                return self.least_violating(flat, rank, domain.values().rev());
            }
            None if domain.size() <= FEW_VALUES => return self.least_violating(flat, rank, domain.values()),
            None if prefers_high => self.allowed(rank, (min, max)).1,
            None => self.allowed(rank, (min, max)).0,
        };
        let wanted = wanted.clamp(min, max);
        if prefers_high { domain.at_or_below(wanted) } else { domain.at_or_above(wanted) }.unwrap_or(old)
    }

    /// The first of the values at which the follower's constraints are violated least.
    fn least_violating(&mut self, flat: &Flat, rank: usize, values: impl IntoIterator<Item = i64>) -> i64 {
        let Follower { var, ref terms, .. } = self.followers[rank];
        let (old, mut best) = (self.values[var], (f32::INFINITY, 0));
        for value in values {
            self.values[var] = value;
            let mut total = 0.0;
            for own in terms.chunk_by(|a, b| a.0 == b.0) {
                let id = own[0].0 as usize;
                let change: i64 = own.iter().map(|it| it.1 * it.2.at(value) - it.1 * it.2.at(old)).sum();
                total += match &self.checks[id] {
                    Some(check) => check.violation(flat, &self.values, &mut self.scratch),
                    None => self.tallies[id].range.violation(self.tallies[id].sum + change),
                };
            }
            best = if total < best.0 { (total, value) } else { best };
            if total == 0.0 {
                break;
            }
        }
        self.values[var] = old;
        best.1
    }

    /// The bounds that the follower's rows put on it.
    fn allowed(&self, rank: usize, (mut min, mut max): (i64, i64)) -> (i64, i64) {
        for &(id, weight, operand) in self.followers[rank].terms.iter().filter(|it| it.1 != 0) {
            let Tally { sum, range: row, .. } = self.tallies[id as usize];
            let rest = sum - weight * operand.at(self.values[operand.var]);
            let (low, high) =
                if weight > 0 { (row.min - rest, row.max - rest) } else { (rest - row.max, rest - row.min) };
            let (low, high) = match weight.abs() {
                1 => (low, high),
                size => (-(-low).div_euclid(size), high.div_euclid(size)),
            };
            let (low, high) = match operand.test {
                _ if Range::is_off(rest) || Range::is_off(weight.abs()) => continue,
                Test::Value => (low, high),
                Test::Is(value) if low > 0 => (value, value),
                Test::AtLeast(value) if low > 0 => (value, max),
                Test::AtLeast(value) if high < 1 => (min, value - 1),
                _ => continue,
            };
            (min, max) = (min.max(low), max.min(high));
        }
        (min, max)
    }

    /// Makes what has been set and settled final.
    pub fn keep(&mut self) {
        self.trail.clear();
        for (id, _, violation) in self.touched.drain(..) {
            let tally = &mut self.tallies[id as usize];
            (tally.violation, tally.is_touched) = (violation, false);
            if violation > 0.0 && tally.place == NONE {
                tally.place = self.violated.len() as u32;
                self.violated.push(id);
            } else if violation == 0.0 && tally.place != NONE {
                let place = std::mem::replace(&mut tally.place, NONE);
                self.violated.swap_remove(place as usize);
                self.violated
                    .get(place as usize)
                    .into_iter()
                    .for_each(|&moved| self.tallies[moved as usize].place = place);
            }
        }
    }

    pub fn undo(&mut self) {
        self.trail.drain(..).rev().for_each(|(var, old)| self.values[var] = old);
        for (id, sum, _) in self.touched.drain(..) {
            let tally = &mut self.tallies[id as usize];
            (tally.sum, tally.is_touched) = (sum, false);
        }
    }

    /// Takes all of these values, the followers' too.
    pub fn load(&mut self, flat: &Flat, values: &[i64]) {
        values.iter().enumerate().for_each(|(var, &value)| self.set(var, value));
        self.waiting.drain().for_each(|Reverse(rank)| self.is_waiting[rank as usize] = false);
        self.settle(flat);
        self.keep();
    }
}

/// The value that a function gives to the variable of its result.
fn result_of(function: &Constraint, values: &[i64]) -> Option<i64> {
    function.result()?.preimage(clamp(function.output(values)?).into())
}
