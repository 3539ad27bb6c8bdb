//! Shorthands for the common global constraints. Positions count from 0.

use std::sync::Arc;

use super::exprs;
use crate::{Cell, Condition, Constraint, Domain, Expr, Rank, Relation, Table, Task};

impl From<Expr> for Constraint {
    fn from(expr: Expr) -> Self {
        Self::Intension(expr)
    }
}

impl Constraint {
    /// No two terms have the same value.
    pub fn all_different(list: impl IntoIterator<Item: Into<Expr>>) -> Self {
        Self::AllDifferent { list: exprs(list), except: Domain::default() }
    }

    /// The terms' values are one of the rows.
    pub fn allowed<const N: usize>(
        list: [impl Into<Expr>; N],
        rows: impl IntoIterator<Item = [i64; N]>,
    ) -> Self {
        Self::extension(list, rows, true)
    }

    /// The terms' values are none of the rows.
    pub fn forbidden<const N: usize>(
        list: [impl Into<Expr>; N],
        rows: impl IntoIterator<Item = [i64; N]>,
    ) -> Self {
        Self::extension(list, rows, false)
    }

    fn extension<const N: usize>(
        list: [impl Into<Expr>; N],
        rows: impl IntoIterator<Item = [i64; N]>,
        supports: bool,
    ) -> Self {
        const { assert!(N > 0, "a table has at least one column") };
        let cells = rows.into_iter().flatten().map(Cell::Value).collect();
        let table = Table::new(N, cells).expect("the rows' type fixes their length");
        Self::Extension { list: exprs(list), table: Arc::new(table), supports }
    }

    /// `list[index] = value`.
    pub fn element(
        list: impl IntoIterator<Item: Into<Expr>>,
        index: impl Into<Expr>,
        value: impl Into<Expr>,
    ) -> Self {
        let condition = Condition::Compare(Relation::Eq, value.into());
        Self::Element { list: exprs(list), start: 0, index: index.into(), rank: Rank::Any, condition }
    }

    /// The tasks that run at any one time use at most `capacity` together.
    pub fn cumulative(tasks: impl IntoIterator<Item = Task>, capacity: impl Into<Expr>) -> Self {
        let condition = Condition::Compare(Relation::Le, capacity.into());
        Self::Cumulative { tasks: tasks.into_iter().collect(), condition }
    }

    /// No two of the intervals, each given as its start and length, overlap.
    pub fn no_overlap(intervals: impl IntoIterator<Item = (impl Into<Expr>, impl Into<Expr>)>) -> Self {
        let boxes = intervals.into_iter().map(|(start, length)| vec![(start.into(), length.into())]);
        Self::NoOverlap { boxes: boxes.collect(), zero_ignored: true }
    }

    /// The successors form one cycle through every node, of which there are at least two.
    pub fn tour(successors: impl IntoIterator<Item: Into<Expr>>) -> Self {
        let list = exprs(successors);
        let size = Some(Expr::Const(list.len() as i64));
        Self::Circuit { list, start: 0, size }
    }
}

impl Task {
    /// A task that uses `height` from `origin` on, for `length` units of time.
    pub fn new(origin: impl Into<Expr>, length: impl Into<Expr>, height: impl Into<Expr>) -> Self {
        Self { origin: origin.into(), length: length.into(), height: height.into() }
    }
}
