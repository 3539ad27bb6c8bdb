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
    /// A number for later sums. It is 0 or one of these ascending, positive values, each of which
    /// has the literal for "at least this".
    Ladder(Vec<(i64, Lit)>),
    /// A sum for later bounds: distinct ladders, by position among those, with positive weights.
    /// It stays below 2^62.
    Sum(Vec<(usize, i64)>),
    /// A bound on an earlier sum.
    Bound {
        /// Its position among the sums.
        sum: usize,
        /// The bound applies when this holds.
        guard: Lit,
        /// The sum's greatest value.
        max: i64,
    },
    /// A relaxation of the whole problem, which only helps the search.
    Relaxation(NativeProgram),
    /// A bound on the relaxation's cost.
    CostLimit {
        /// The bound applies when this holds.
        guard: Lit,
        /// The greatest cost.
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

/// A linear program over integers. In each row and in the cost, no term can pass 2^44.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct NativeProgram {
    /// Each integer's least value, and its others, ascending, with the literals for "at least this".
    pub columns: Vec<(i64, Vec<(i64, Lit)>)>,
    /// The cost of one unit of each.
    pub costs: Vec<i64>,
    /// What the cost has besides.
    pub constant: i128,
    /// What the columns must meet.
    pub rows: Vec<NativeRow>,
}

/// `min ≤ Σ coefficient · column ≤ max`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct NativeRow {
    /// Distinct columns, each with a coefficient other than 0.
    pub terms: Vec<(usize, i64)>,
    /// The least sum.
    pub min: i64,
    /// The greatest sum.
    pub max: i64,
}
