//! The constraints that a hybrid encoding leaves to propagators, in terms of its literals.

use crate::Lit;

/// A constraint that the clauses do not state, or state more weakly.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Native {
    /// Each variable's values, numbered from 0, with their literals. No two take the same.
    AllDifferent(Vec<Vec<(usize, Lit)>>),
    /// Each node's successors with their literals. The clauses make them a permutation, and the
    /// nodes that it moves must form one cycle.
    Circuit(Vec<Vec<(usize, Lit)>>),
    /// The heights of the tasks that run at any time add up to at most the capacity.
    Cumulative {
        /// None is taller than the capacity.
        tasks: Vec<NativeTask>,
        /// The greatest total height.
        capacity: i64,
    },
    /// No two tasks run at once.
    Disjunctive(Vec<NativeTask>),
    /// A sum, for later bounds. Each term is 0 or one of its ascending, positive values, and each
    /// value has the literal for "at least this".
    Sum(Vec<Vec<(i128, Lit)>>),
    /// A bound on an earlier [`Native::Sum`].
    Bound {
        /// Its position among the sums.
        sum: usize,
        /// The bound applies when this holds.
        guard: Lit,
        /// The sum's greatest value.
        max: i128,
    },
}

/// A task of fixed, positive length and height.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct NativeTask {
    /// Its earliest start.
    pub first: i64,
    /// Its other starts, ascending, each with the literal for "not before".
    pub later: Vec<(i64, Lit)>,
    /// How long it runs.
    pub length: i64,
    /// How much of the resource it takes.
    pub height: i64,
    /// If it is optional, the literal that says that it runs.
    pub present: Option<Lit>,
}
