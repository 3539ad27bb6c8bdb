//! A task's start, read from its order literals.

use clauseway_backend::Lit;
use clauseway_encodings::NativeTask;

use crate::assignment::Assignment;

/// A task, or its mirror image in time.
pub(crate) struct Window {
    first: i64,
    /// The later starts, ascending, each with the literal for "not before".
    later: Vec<(i64, Lit)>,
    pub length: i64,
    pub height: i64,
    pub present: Option<Lit>,
}

impl Window {
    /// The tasks, and the same with time running backwards.
    pub fn both_ways(tasks: Vec<NativeTask>) -> [Vec<Self>; 2] {
        let window = |NativeTask { first, later, length, height, present }| Self {
            first,
            later,
            length,
            height,
            present,
        };
        let forwards: Vec<Self> = tasks.into_iter().map(window).collect();
        let backwards = forwards.iter().map(Self::mirrored).collect();
        [forwards, backwards]
    }

    fn mirrored(&self) -> Self {
        let mirror = |rank: usize| -self.start(rank) - self.length;
        let later = self.later.iter().enumerate().rev().map(|(rank, rung)| (mirror(rank), !rung.1)).collect();
        Self { first: mirror(self.later.len()), later, ..*self }
    }

    fn start(&self, rank: usize) -> i64 {
        rank.checked_sub(1).map_or(self.first, |rung| self.later[rung].0)
    }

    pub fn watched(&self) -> impl Iterator<Item = Lit> {
        self.later.iter().flat_map(|rung| [rung.1, !rung.1]).chain(self.present)
    }

    /// The earliest and the latest start that are left.
    pub fn bounds(&self, assignment: &Assignment) -> (i64, i64) {
        let earliest = self.later.partition_point(|rung| assignment.holds(rung.1));
        let latest = self.later.partition_point(|rung| !assignment.holds(!rung.1));
        (self.start(earliest), self.start(latest))
    }

    pub fn is_present(&self, assignment: &Assignment) -> bool {
        self.present.is_none_or(|present| assignment.holds(present))
    }

    /// Appends literals that say that the task is absent, or starts outside `from..=to`.
    ///
    /// `from` is at most its last start, and `to` at least its first.
    pub fn push_outside(&self, from: i64, to: i64, clause: &mut Vec<Lit>) {
        let not_before = |time: i64| self.later.get(self.later.partition_point(|rung| rung.0 < time));
        clause.extend(self.present.map(|present| !present));
        if from > self.first {
            clause.push(!not_before(from).expect("it can start that late").1);
        }
        clause.extend(not_before(to + 1).map(|rung| rung.1));
    }
}
