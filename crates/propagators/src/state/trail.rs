//! The records of what has been inferred and why, and of what each inference sets off.

use std::cell::RefCell;
use std::collections::BinaryHeap;

use rustc_hash::FxHashMap;

use super::records::Edge;
use super::views::{Lit, Side};

pub(super) const NONE: u32 = u32::MAX;

/// An inference has met its opposite. [`State::conflict`] has the clause.
pub(crate) struct Conflict;

pub(crate) type Inferred<T = ()> = Result<T, Conflict>;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Reason {
    /// The SAT solver set it, or it is a guess that no clause may rest on.
    Given,
    Literal(Lit),
    /// A literal follows from this side's bound.
    Bound(Side),
    Edge(u32),
    Row(u32),
    /// A row of [`State::lemmas`].
    Lemma(u32),
    /// A range of [`State::premises`].
    Stored(u32, u32),
}

/// A rise of a side's least value.
#[derive(Clone, Copy)]
pub(super) struct Entry {
    pub side: Side,
    /// The side's entry before this one.
    pub previous: u32,
    pub old: i64,
    pub new: i64,
    pub reason: Reason,
}

#[derive(Clone, Copy)]
pub(super) struct Assigned {
    pub reason: Reason,
    /// Its place among the literals, and how many entries there were by then.
    pub position: u32,
    pub entries: u32,
    /// The bound that it states, if that is its reason.
    pub bound: i64,
}

/// What a literal sets off when it becomes true.
#[derive(Clone, Copy)]
pub(super) enum Trigger {
    Bound(Side, i64),
    Value(Side, i64),
    Edge(u32),
    Row(u32),
    Wake(u32),
}

/// What a side sets off when it rises.
#[derive(Default)]
pub(super) struct Watches {
    pub edges: Vec<Edge>,
    pub rows: Vec<(u32, i64)>,
    pub propagators: Vec<u32>,
}

#[derive(Clone, Copy, Default)]
pub(super) struct Level {
    pub literals: usize,
    pub entries: usize,
    pub premises: usize,
    pub lemmas: usize,
}

#[derive(Default)]
pub(super) struct Tracer {
    /// Entries that are yet to be explained, latest first.
    pub open: BinaryHeap<u32>,
    /// For each side, its entry among those, and the bound that is needed of it.
    pub needs: Vec<(u32, i64)>,
    /// The first entries, in order, of the sides that have crept so far that their entries are searched by bisection.
    pub histories: RefCell<FxHashMap<Side, Vec<u32>>>,
    /// Only literals before this position may be used.
    pub horizon: u32,
    pub clause: Vec<Lit>,
    /// The terms of a sum that might be needed less, as entry and weight.
    pub loose: BinaryHeap<(u32, i64)>,
}

impl Tracer {
    pub fn make_room(&mut self, sides: usize) {
        self.needs.resize(sides, (NONE, 0));
    }

    /// Only so many entries are left.
    pub fn backtrack(&mut self, entries: usize) {
        let histories = self.histories.get_mut();
        if !histories.is_empty() {
            histories.retain(|_, history| {
                history.truncate(history.partition_point(|&place| (place as usize) < entries));
                !history.is_empty()
            });
        }
    }
}

/// Watches the present level for creeping bounds.
#[derive(Default)]
pub(super) struct Creep {
    /// How many entries there were at the last look, and how many rows have been tried since bounds crept.
    pub seen: usize,
    pub tries: usize,
}

/// `Σ weight · side ≤ max` where the guards hold, with no negative weight.
pub(super) struct Inequality {
    pub guards: Vec<Lit>,
    pub terms: Vec<(i64, Side)>,
    pub max: i128,
}
