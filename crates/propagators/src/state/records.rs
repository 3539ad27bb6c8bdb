//! The records of integers, rows and differences.

use super::queue::Queue;
use super::views::{Lit, Side, View};

/// The literal says that the side is at least `from`. No value lies below `to` from there on.
#[derive(Clone, Copy)]
pub(crate) struct Threshold {
    pub from: i64,
    pub to: i64,
    pub lit: Lit,
}

impl Threshold {
    /// The same literal, as the other side sees it.
    #[inline]
    pub fn mirrored(self) -> Self {
        Self { from: 1 - self.to, to: 1 - self.from, lit: !self.lit }
    }
}

#[derive(Default)]
pub(super) struct Integer {
    /// Ascending, for the side that is not negated.
    pub thresholds: Vec<Threshold>,
    /// Literals for single values, ascending.
    pub values: Vec<(i64, Lit)>,
    pub is_eager: bool,
    /// Whether each value has its literal.
    pub is_listed: bool,
    pub prefers_high: bool,
}

#[derive(Clone, Copy)]
pub(super) struct Summand {
    pub weight: i64,
    pub side: Side,
    /// How much it can add to its least value, as far as the root knew.
    pub reach: i128,
}

/// `Σ weight · side ≤ max`.
pub(crate) struct Row {
    pub guard: Lit,
    /// By falling reach, so that a scan ends at the first that fits the slack.
    pub terms: Vec<Summand>,
    pub max: i128,
    /// What the terms' least values leave of `max`.
    pub slack: i128,
    pub reach: i128,
}

/// `before + gap + stretch ≤ after`, where the stretch is a variable part of the gap.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Precedence {
    pub before: Side,
    pub gap: i128,
    pub stretch: (i64, Side),
    pub after: Side,
}

impl Precedence {
    /// `start + length ≤ next`. The starts have the scale 1.
    pub fn between(start: View, length: View, next: View) -> Self {
        debug_assert!(start.scale == 1 && next.scale == 1);
        let gap = i128::from(start.offset) + i128::from(length.offset) - i128::from(next.offset);
        Self { before: start.side, gap, stretch: (length.scale, length.side), after: next.side }
    }

    pub fn negated(self) -> Self {
        let stretch = (self.stretch.0, -self.stretch.1);
        Self { before: self.after, gap: 1 - self.gap, stretch, after: self.before }
    }

    /// By how much it holds, given the value of each of its sides.
    #[inline]
    pub fn margin(&self, before: i64, stretch: i64, after: i64) -> i128 {
        i128::from(after) - i128::from(before) - self.gap - i128::from(self.stretch.0) * i128::from(stretch)
    }
}

/// A precedence as one of the two sides that add up to its left keeps it.
#[derive(Clone, Copy)]
pub(super) struct Edge {
    pub guard: Lit,
    /// The other of those two sides.
    pub partner: Side,
    pub after: Side,
    pub id: u32,
    /// [`UNUSUAL`] if it is too large to add up in 64 bits, or the stretch has a scale.
    pub gap: i64,
}

pub(super) const UNUSUAL: i64 = i64::MAX;

/// What the present round knows of a side.
#[derive(Clone, Copy, Default)]
pub(super) struct Visit {
    pub round: u64,
    /// The edge that raised it last.
    pub parent: u32,
    pub rises: u32,
}

#[derive(Default)]
pub(super) struct Differences {
    /// Each is followed by its mirror image, which bounds the other sides.
    pub all: Vec<(Lit, Precedence)>,
    pub queue: Queue,
    pub activated: Vec<u32>,
    pub visits: Vec<Visit>,
    pub round: u64,
}

impl Differences {
    pub fn make_room(&mut self, sides: usize) {
        self.queue.make_room(sides);
        self.visits.resize(sides, Visit::default());
    }
}
