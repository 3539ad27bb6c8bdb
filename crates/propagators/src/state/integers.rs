//! Integers, and the literals that some of their bounds and values have.
//!
//! A *lazy* integer has a literal only for each hole, and for each bound that a constraint names or
//! that was branched on. An *eager* one has one for every bound, and clauses that chain them.

use std::ops::Range;

use clauseway_presolve::flat::Test;

use super::records::{Integer, Threshold};
use super::{Lit, NONE, Reason, Side, State, Trigger, Watches};

impl State {
    pub fn new_integer(&mut self, min: i64, max: i64) -> Side {
        self.least.extend([min, -max]);
        self.root.extend([min, -max]);
        self.latest.extend([NONE; 2]);
        self.watches.extend([Watches::default(), Watches::default()]);
        self.differences.make_room(self.least.len());
        self.tracer.make_room(self.least.len());
        self.integers.push(Integer::default());
        Side::of(self.integers.len() - 1)
    }

    /// A lazy integer over ascending ranges.
    pub fn integer_over(&mut self, ranges: &[(i64, i64)], prefers_high: bool) -> Side {
        let side = self.new_integer(ranges[0].0, ranges[ranges.len() - 1].1);
        self.integers[side.integer()].prefers_high = prefers_high;
        for pair in ranges.windows(2) {
            let lit = self.new_bound_lit(side);
            self.attach(side, Threshold { from: pair[0].1 + 1, to: pair[1].0, lit });
        }
        side
    }

    /// An eager integer whose greater values have these literals, which imply one another already.
    pub fn integer_of(&mut self, least: i64, greater: &[(i64, Lit)]) -> Side {
        let side = self.new_integer(least, greater.last().map_or(least, |last| last.0));
        let mut below = least;
        for &(to, lit) in greater {
            self.attach(side, Threshold { from: below + 1, to, lit });
            below = to;
        }
        self.integers[side.integer()].is_eager = true;
        for threshold in self.integers[side.integer()].thresholds.clone() {
            for (side, Threshold { to, lit, .. }) in [(side, threshold), (-side, threshold.mirrored())] {
                if self.holds(lit) {
                    // A conflict is kept until it is handed over.
                    let _ = self.push(side, to, Reason::Literal(lit));
                }
            }
        }
        side
    }

    pub fn integers(&self) -> impl Iterator<Item = Side> + use<> {
        (1..self.integers.len()).map(Side::of)
    }

    /// The side of the integer whose least value is the better guess.
    pub fn preferred(&self, side: Side) -> Side {
        Side::of(side.integer()).signed(!self.integers[side.integer()].prefers_high)
    }

    /// The SAT solver first tries false, which is to mean the preferred end.
    fn new_bound_lit(&mut self, side: Side) -> Lit {
        self.new_lit().signed(self.preferred(side) == side)
    }

    fn attach(&mut self, side: Side, threshold: Threshold) {
        let own = if side.is_negated() { threshold.mirrored() } else { threshold };
        let thresholds = &mut self.integers[side.integer()].thresholds;
        thresholds.insert(thresholds.partition_point(|other| other.to < own.from), own);
        self.on(threshold.lit, Trigger::Bound(side, threshold.to));
        self.on(!threshold.lit, Trigger::Bound(-side, threshold.mirrored().to));
    }

    #[inline]
    pub fn is_eager(&self, side: Side) -> bool {
        self.integers[side.integer()].is_eager
    }

    /// The side's thresholds are ranked in ascending order.
    #[inline]
    pub(super) fn threshold(&self, side: Side, rank: usize) -> Threshold {
        let thresholds = &self.integers[side.integer()].thresholds;
        if side.is_negated() { thresholds[thresholds.len() - 1 - rank].mirrored() } else { thresholds[rank] }
    }

    /// How many thresholds hold when the side is at least `bound`.
    #[inline]
    pub(super) fn rank(&self, side: Side, bound: i64) -> usize {
        let thresholds = &self.integers[side.integer()].thresholds;
        if side.is_negated() {
            thresholds.len() - thresholds.partition_point(|it| it.to <= -bound)
        } else {
            thresholds.partition_point(|it| it.from <= bound)
        }
    }

    /// The ranks of the thresholds that come to hold when the side rises from `old` to `new`.
    #[inline]
    pub(super) fn crossed(&self, side: Side, old: i64, new: i64) -> Range<usize> {
        if self.integers[side.integer()].thresholds.is_empty() {
            0..0
        } else {
            self.rank(side, old)..self.rank(side, new)
        }
    }

    /// The threshold that means `side ≥ bound`, if there is one.
    #[inline]
    pub(super) fn threshold_of(&self, side: Side, bound: i64) -> Option<Threshold> {
        Some(self.threshold(side, self.rank(side, bound).checked_sub(1)?)).filter(|it| it.to >= bound)
    }

    pub fn known_at_least(&self, side: Side, bound: i64) -> Option<Lit> {
        let (min, max) = self.root_bounds(side);
        if bound <= min || bound > max {
            return Some(Lit::TRUE.signed(bound <= min));
        }
        self.threshold_of(side, bound).map(|threshold| threshold.lit)
    }

    /// The literal for `side ≥ bound`. Beyond the root, the bounds must leave that open.
    pub fn at_least(&mut self, side: Side, bound: i64) -> Lit {
        self.known_at_least(side, bound).unwrap_or_else(|| {
            debug_assert!(self.least(side) < bound && bound <= self.most(side) && !self.is_eager(side));
            let lit = self.new_bound_lit(side);
            self.attach(side, Threshold { from: bound, to: bound, lit });
            lit
        })
    }

    /// Raises a side's least value for good. Only the root may do this.
    pub fn require(&mut self, side: Side, bound: i64) {
        if self.push(side, bound, Reason::Given).is_err() {
            self.clause([]);
        }
    }

    /// The least value that is at least `bound`, if the bounds allow one.
    pub fn value_from(&self, side: Side, bound: i64) -> i64 {
        self.threshold_of(side, bound).map_or(bound, |threshold| threshold.to)
    }

    /// The values between the bounds, but for holes. There must be few.
    pub fn values(&self, side: Side) -> impl Iterator<Item = i64> {
        let next = move |&value: &i64| (value < self.most(side)).then(|| self.value_from(side, value + 1));
        std::iter::successors(Some(self.least(side)), next)
    }

    /// Only the root may do this.
    pub fn make_eager(&mut self, side: Side) {
        if self.is_eager(side) {
            return;
        }
        let values: Vec<i64> = self.values(side).skip(1).collect();
        let lits: Vec<Lit> = values.into_iter().map(|value| self.at_least(side, value)).collect();
        lits.windows(2).for_each(|pair| self.clause([pair[0], !pair[1]]));
        self.integers[side.integer()].is_eager = true;
    }

    /// The literal for `side = value`, if it has been made.
    pub fn known_equals(&self, side: Side, value: i64) -> Option<Lit> {
        let (values, value) =
            (&self.integers[side.integer()].values, if side.is_negated() { -value } else { value });
        values.binary_search_by_key(&value, |entry| entry.0).ok().map(|place| values[place].1)
    }

    /// The literal for `side = value`. Only the root may ask.
    pub fn equals(&mut self, side: Side, value: i64) -> Lit {
        if value < self.least(side) || value > self.most(side) || self.value_from(side, value) != value {
            return Lit::FALSE;
        }
        self.known_equals(side, value).unwrap_or_else(|| {
            let lit = match [self.at_least(side, value), !self.at_least(side, value + 1)] {
                [Lit::TRUE, only] | [only, Lit::TRUE] => only,
                [reaches, stays] => {
                    let lit = self.new_lit();
                    self.clause([!lit, reaches]);
                    self.clause([!lit, stays]);
                    self.clause([lit, !reaches, !stays]);
                    lit
                }
            };
            let (values, value) =
                (&mut self.integers[side.integer()].values, if side.is_negated() { -value } else { value });
            values.insert(values.partition_point(|entry| entry.0 < value), (value, lit));
            lit
        })
    }

    /// Gives every value a literal that sets both bounds, and no bound a literal. The caller makes exactly one hold.
    pub fn label_values(&mut self, side: Side) -> Vec<Lit> {
        for value in self.values(side).collect::<Vec<_>>() {
            let lit = self.new_lit();
            self.on(lit, Trigger::Value(side, value));
            self.integers[side.integer()].values.push((value, lit));
        }
        let integer = &mut self.integers[side.integer()];
        integer.is_listed = true;
        integer.values.iter().map(|entry| entry.1).collect()
    }

    /// Gives every value its literal. Only the root may do this.
    pub fn list_values(&mut self, side: Side) {
        let side = Side::of(side.integer());
        if !std::mem::replace(&mut self.integers[side.integer()].is_listed, true) {
            self.make_eager(side);
            let values: Vec<i64> = self.values(side).collect();
            let lits: Vec<Lit> = values.into_iter().map(|value| self.equals(side, value)).collect();
            if lits.len() > 3 {
                self.clause(lits);
            }
        }
    }

    /// The literals of an integer that is not negated, with what each says.
    pub fn tests(&self, side: Side) -> impl Iterator<Item = (Lit, Test)> {
        let integer = &self.integers[side.integer()];
        let values = integer.values.iter().map(|&(value, lit)| (lit, Test::Is(value)));
        values.chain(integer.thresholds.iter().map(|it| (it.lit, Test::AtLeast(it.to))))
    }

    /// The integer's literals, each signed so that it holds when the side has this value.
    pub fn literals_at(&self, side: Side, value: i64) -> impl Iterator<Item = Lit> {
        let (integer, value) =
            (&self.integers[side.integer()], if side.is_negated() { -value } else { value });
        let bounds = integer.thresholds.iter().map(move |it| it.lit.signed(value >= it.from));
        bounds.chain(integer.values.iter().map(move |&(own, lit)| lit.signed(own == value)))
    }
}
