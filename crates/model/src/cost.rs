//! Objectives and cost functions.

use std::sync::Arc;

use crate::{Expr, Origin, VarId};

/// Whether smaller or greater values are better.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Direction {
    /// Smaller is better.
    Minimize,
    /// Greater is better.
    Maximize,
}

/// An expression to optimise. An assignment that leaves it undefined is no solution.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Objective {
    /// Which way is better.
    pub direction: Direction,
    /// The value.
    pub expr: Expr,
    /// Where it was stated.
    pub origin: Origin,
}

impl Objective {
    /// An objective with no origin.
    pub fn new(direction: Direction, expr: impl Into<Expr>) -> Self {
        Self { direction, expr: expr.into(), origin: Origin::default() }
    }
}

/// Costs of tuples of values.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct CostTable {
    arity: usize,
    default: u64,
    values: Vec<i64>,
    costs: Vec<u64>,
}

impl CostTable {
    /// A table in which tuples that are not listed cost `default`.
    ///
    /// `values` holds the tuples one after another, and `costs` one cost for each. Where a tuple
    /// repeats, its last cost stands. `None` if the lengths do not fit `arity`, which may be 0.
    pub fn new(arity: usize, default: u64, values: &[i64], costs: &[u64]) -> Option<Self> {
        if Some(values.len()) != arity.checked_mul(costs.len()) {
            return None;
        }
        let tuple = |row: usize| &values[row * arity..][..arity];
        let mut rows: Vec<usize> = (0..costs.len()).rev().collect();
        rows.sort_by_key(|&row| tuple(row));
        rows.dedup_by_key(|row| tuple(*row));
        Some(Self {
            arity,
            default,
            values: rows.iter().flat_map(|&row| tuple(row)).copied().collect(),
            costs: rows.iter().map(|&row| costs[row]).collect(),
        })
    }

    /// The length of each tuple.
    pub fn arity(&self) -> usize {
        self.arity
    }

    /// The cost of a tuple that is not listed.
    pub fn default_cost(&self) -> u64 {
        self.default
    }

    /// The listed tuples with their costs, each once, in lexicographic order.
    pub fn rows(&self) -> impl ExactSizeIterator<Item = (&[i64], u64)> + Clone {
        self.costs.iter().enumerate().map(|(row, &cost)| (self.tuple(row), cost))
    }

    /// The cost of a tuple.
    pub fn cost(&self, tuple: &[i64]) -> u64 {
        let (mut low, mut high) = (0, self.costs.len());
        while low < high {
            let middle = low.midpoint(high);
            match self.tuple(middle).cmp(tuple) {
                std::cmp::Ordering::Less => low = middle + 1,
                std::cmp::Ordering::Equal => return self.costs[middle],
                std::cmp::Ordering::Greater => high = middle,
            }
        }
        self.default
    }

    fn tuple(&self, row: usize) -> &[i64] {
        &self.values[row * self.arity..][..self.arity]
    }
}

/// A [`CostTable`] applied to variables.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct CostFunction {
    /// One variable for each column; a variable may repeat.
    pub scope: Vec<VarId>,
    /// The costs.
    pub table: Arc<CostTable>,
    /// Where it was stated.
    pub origin: Origin,
}

impl CostFunction {
    /// A cost function with no origin.
    pub fn new(scope: Vec<VarId>, table: Arc<CostTable>) -> Self {
        Self { scope, table, origin: Origin::default() }
    }
}
