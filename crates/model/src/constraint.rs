//! The kinds of constraint, each with its exact meaning.

use std::sync::Arc;

use crate::{Domain, Expr, Op, VarId};

/// A comparison of two integers.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Relation {
    /// `<`
    Lt,
    /// `≤`
    Le,
    /// `≥`
    Ge,
    /// `>`
    Gt,
    /// `=`
    Eq,
    /// `≠`
    Ne,
}

impl Relation {
    /// The operator that compares two operands in this way.
    pub fn operator(self) -> Op {
        match self {
            Self::Lt => Op::Lt,
            Self::Le => Op::Le,
            Self::Ge => Op::Ge,
            Self::Gt => Op::Gt,
            Self::Eq => Op::Eq,
            Self::Ne => Op::Ne,
        }
    }

    /// The comparison that an operator makes of two operands, if it is one.
    pub fn of(op: Op) -> Option<Self> {
        [Self::Lt, Self::Le, Self::Ge, Self::Gt, Self::Eq, Self::Ne]
            .into_iter()
            .find(|it| it.operator() == op)
    }
}

/// What a constraint requires of the number that it computes.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Condition {
    /// The number stands in this relation to the expression.
    Compare(Relation, Expr),
    /// The number is in the set.
    In(Domain),
    /// The number is not in the set.
    NotIn(Domain),
}

/// Which position counts when several qualify.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Rank {
    /// Any of them.
    Any,
    /// The first.
    First,
    /// The last.
    Last,
}

/// One entry of a table's row.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Cell {
    /// Exactly this value.
    Value(i64),
    /// Any value.
    Any,
    /// Any value of the set.
    In(Box<Domain>),
}

/// Rows of equal length. Rows may repeat, overlap, and name values outside the domains.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Table {
    arity: usize,
    cells: Vec<Cell>,
    is_plain: bool,
}

impl Table {
    /// A table from its cells, row after row; `None` unless they fill rows of `arity ≥ 1`.
    pub fn new(arity: usize, cells: Vec<Cell>) -> Option<Self> {
        let is_plain = cells.iter().all(|cell| matches!(cell, Cell::Value(_)));
        (arity > 0 && cells.len().is_multiple_of(arity)).then_some(Self { arity, cells, is_plain })
    }

    /// Whether every cell is one value, so that each row is one tuple.
    pub fn is_plain(&self) -> bool {
        self.is_plain
    }

    /// The length of each row.
    pub fn arity(&self) -> usize {
        self.arity
    }

    /// The rows, in the order given.
    pub fn rows(&self) -> impl ExactSizeIterator<Item = &[Cell]> + Clone {
        self.cells.chunks_exact(self.arity)
    }
}

/// An edge of an [`Automaton`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Transition {
    /// The state left.
    pub from: u32,
    /// The value read.
    pub value: i64,
    /// The state entered.
    pub to: u32,
}

/// A finite automaton, deterministic or not. A decision diagram is one without cycles.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Automaton {
    /// The number of states, which are numbered from 0.
    pub states: u32,
    /// The initial state.
    pub start: u32,
    /// The accepting states.
    pub finals: Vec<u32>,
    /// The edges, in any order.
    pub transitions: Vec<Transition>,
}

/// A task of [`Constraint::Cumulative`]: it uses `height` at each time in `origin..origin + length`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Task {
    /// When it starts.
    pub origin: Expr,
    /// How long it lasts; a task whose length is not positive covers no time.
    pub length: Expr,
    /// How much it uses.
    pub height: Expr,
}

/// A constraint. It is false when one of its expressions is undefined.
///
/// Lists that go together have equal lengths.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Constraint {
    /// The expression is true.
    Intension(Expr),
    /// Every part holds. It counts as one constraint where violations are counted or named.
    All(Vec<Constraint>),
    /// The list matches some row, or no row.
    Extension {
        /// One expression for each column.
        list: Vec<Expr>,
        /// The rows.
        table: Arc<Table>,
        /// Whether the rows are allowed, rather than forbidden.
        supports: bool,
    },
    /// The automaton accepts the list.
    Regular {
        /// The word.
        list: Vec<Expr>,
        /// The language.
        automaton: Arc<Automaton>,
    },
    /// No two terms have the same value, unless it is an exception.
    AllDifferent {
        /// The terms.
        list: Vec<Expr>,
        /// The values that may repeat.
        except: Domain,
    },
    /// No two lists have the same values, unless those are an exception.
    AllDifferentLists {
        /// The lists.
        lists: Vec<Vec<Expr>>,
        /// The tuples that may repeat.
        except: Vec<Vec<i64>>,
    },
    /// All terms have the same value.
    AllEqual(Vec<Expr>),
    /// Each list is lexicographically at most the next.
    Lex {
        /// The lists.
        lists: Vec<Vec<Expr>>,
        /// Whether equal neighbours are forbidden.
        strict: bool,
    },
    /// Wherever one of the values occurs in the list, the value before it has occurred earlier.
    Precedence {
        /// The terms.
        list: Vec<Expr>,
        /// The values, in the order of their first occurrence.
        values: Vec<i64>,
        /// Whether every value must occur.
        covered: bool,
    },
    /// The sum of the terms meets the condition.
    Sum {
        /// The terms; a coefficient is a product.
        terms: Vec<Expr>,
        /// What the sum must meet.
        condition: Condition,
    },
    /// The number of terms that equal at least one of the values meets the condition.
    Count {
        /// The terms.
        list: Vec<Expr>,
        /// The values to count.
        values: Vec<Expr>,
        /// What the count must meet.
        condition: Condition,
    },
    /// Bacchus's `gen-sequence`: counts over windows of one list.
    Sequence {
        /// The terms.
        list: Vec<Expr>,
        /// The values to count.
        values: Domain,
        /// Positions within the list, each with the counts allowed there.
        windows: Vec<(std::ops::Range<usize>, std::ops::RangeInclusive<i64>)>,
    },
    /// The number of distinct values, exceptions aside, meets the condition.
    NValues {
        /// The terms.
        list: Vec<Expr>,
        /// The values that do not count.
        except: Domain,
        /// What the number must meet.
        condition: Condition,
    },
    /// For each value, the number of terms that equal it meets its condition.
    Cardinality {
        /// The terms.
        list: Vec<Expr>,
        /// Each value with its condition.
        occurs: Vec<(Expr, Condition)>,
        /// Whether every term must equal one of the values.
        closed: bool,
    },
    /// The least or greatest term meets the condition; false for an empty list.
    Extremum {
        /// The terms.
        list: Vec<Expr>,
        /// Whether it is the greatest.
        maximum: bool,
        /// What its value must meet.
        condition: Condition,
    },
    /// A position of the least or greatest term meets the condition; false for an empty list.
    ExtremumArg {
        /// The terms.
        list: Vec<Expr>,
        /// Whether it is the greatest.
        maximum: bool,
        /// The number of the first position.
        start: i64,
        /// Which position counts.
        rank: Rank,
        /// What the position must meet.
        condition: Condition,
    },
    /// The index is a position of the list, and the term there meets the condition.
    Element {
        /// The terms.
        list: Vec<Expr>,
        /// The number of the first position.
        start: i64,
        /// The position.
        index: Expr,
        /// Whether the index must be the first or last position that meets the condition.
        rank: Rank,
        /// What the term must meet.
        condition: Condition,
    },
    /// The indices are a cell of the matrix, and the term there meets the condition.
    ElementMatrix {
        /// The rows.
        matrix: Vec<Vec<Expr>>,
        /// The numbers of the first row and the first column.
        start: [i64; 2],
        /// The row and the column.
        index: [Expr; 2],
        /// What the term must meet.
        condition: Condition,
    },
    /// Each `left[i]` is a position `j` of `right`, and `right[j] = i`.
    ///
    /// With lists of equal length they are inverse permutations. They may be the same list.
    Channel {
        /// The list that is at most as long as the other.
        left: Vec<Expr>,
        /// The other list.
        right: Vec<Expr>,
        /// The numbers of the first position of `left` and of `right`.
        start: [i64; 2],
    },
    /// The value is a position of the list, and `list[i] = 1` exactly when `value = i`.
    ChannelValue {
        /// The terms, usually over 0 and 1.
        list: Vec<Expr>,
        /// The number of the first position.
        start: i64,
        /// The position that holds 1.
        value: Expr,
    },
    /// For any two boxes there is a dimension in which one ends at or before the other's origin.
    NoOverlap {
        /// For each box, its origin and length in each dimension.
        boxes: Vec<Vec<(Expr, Expr)>>,
        /// Whether a box with a length of 0 in some dimension is exempt.
        zero_ignored: bool,
    },
    /// At every time that some task covers, the total height meets the condition.
    Cumulative {
        /// The tasks.
        tasks: Vec<Task>,
        /// What the total height must meet.
        condition: Condition,
    },
    /// The load of every bin that holds an item meets the condition.
    BinPacking {
        /// Each item's bin and size.
        items: Vec<(Expr, i64)>,
        /// What each load must meet.
        condition: Condition,
    },
    /// Every item is in one of the bins, and each bin's load, even of 0, meets its condition.
    BinLoads {
        /// Each item's bin and size.
        items: Vec<(Expr, i64)>,
        /// The number of the first bin.
        start: i64,
        /// One condition for each bin.
        bins: Vec<Condition>,
    },
    /// The successors form exactly one cycle of at least two nodes; the other nodes are self-loops.
    Circuit {
        /// Each node's successor.
        list: Vec<Expr>,
        /// The number of the first node.
        start: i64,
        /// The number of nodes in the cycle, if it is constrained.
        size: Option<Expr>,
    },
}

impl Constraint {
    /// The kind's name, as XCSP3 spells it.
    pub fn name(&self) -> &'static str {
        match self {
            Self::Intension(_) => "intension",
            Self::All(parts) => parts.first().map_or("and", Self::name),
            Self::Extension { .. } => "extension",
            Self::Regular { .. } => "regular",
            Self::AllDifferent { .. } | Self::AllDifferentLists { .. } => "allDifferent",
            Self::AllEqual(_) => "allEqual",
            Self::Lex { .. } => "lex",
            Self::Precedence { .. } => "precedence",
            Self::Sum { .. } => "sum",
            Self::Count { .. } => "count",
            Self::Sequence { .. } => "sequence",
            Self::NValues { .. } => "nValues",
            Self::Cardinality { .. } => "cardinality",
            Self::Extremum { maximum: true, .. } => "maximum",
            Self::Extremum { .. } => "minimum",
            Self::ExtremumArg { maximum: true, .. } => "maximumArg",
            Self::ExtremumArg { .. } => "minimumArg",
            Self::Element { .. } | Self::ElementMatrix { .. } => "element",
            Self::Channel { .. } | Self::ChannelValue { .. } => "channel",
            Self::NoOverlap { .. } => "noOverlap",
            Self::Cumulative { .. } => "cumulative",
            Self::BinPacking { .. } | Self::BinLoads { .. } => "binPacking",
            Self::Circuit { .. } => "circuit",
        }
    }

    /// The constraint's variables, each once, in order of first occurrence.
    pub fn scope(&self) -> Vec<VarId> {
        let mut seen = std::collections::HashSet::new();
        let mut scope = Vec::new();
        self.for_each_expr(&mut |expr| {
            expr.for_each_variable(&mut |variable| {
                if seen.insert(variable) {
                    scope.push(variable);
                }
            });
        });
        scope
    }

    /// Calls `visit` on each of the constraint's outermost expressions, those of conditions too.
    pub fn for_each_expr<'a>(&'a self, visit: &mut dyn FnMut(&'a Expr)) {
        match self {
            Self::Intension(expr) => visit(expr),
            Self::All(parts) => parts.iter().for_each(|part| part.for_each_expr(visit)),
            Self::Extension { list, .. }
            | Self::Regular { list, .. }
            | Self::AllDifferent { list, .. }
            | Self::AllEqual(list)
            | Self::Precedence { list, .. }
            | Self::Sequence { list, .. } => list.iter().for_each(visit),
            Self::AllDifferentLists { lists, .. } | Self::Lex { lists, .. } => {
                lists.iter().flatten().for_each(visit)
            }
            Self::Sum { terms: list, condition }
            | Self::NValues { list, condition, .. }
            | Self::Extremum { list, condition, .. }
            | Self::ExtremumArg { list, condition, .. } => {
                list.iter().chain(condition.operand()).for_each(visit)
            }
            Self::Count { list, values, condition } => {
                list.iter().chain(values).chain(condition.operand()).for_each(visit);
            }
            Self::Cardinality { list, occurs, .. } => {
                let others = occurs
                    .iter()
                    .flat_map(|(value, condition)| [value].into_iter().chain(condition.operand()));
                list.iter().chain(others).for_each(visit);
            }
            Self::Element { list, index, condition, .. } => {
                list.iter().chain([index]).chain(condition.operand()).for_each(visit);
            }
            Self::ElementMatrix { matrix, index, condition, .. } => {
                matrix.iter().flatten().chain(index).chain(condition.operand()).for_each(visit);
            }
            Self::Channel { left, right, .. } => left.iter().chain(right).for_each(visit),
            Self::ChannelValue { list, value, .. } => list.iter().chain([value]).for_each(visit),
            Self::NoOverlap { boxes, .. } => {
                boxes.iter().flatten().flat_map(|(origin, length)| [origin, length]).for_each(visit);
            }
            Self::Cumulative { tasks, condition } => {
                let parts = tasks.iter().flat_map(|task| [&task.origin, &task.length, &task.height]);
                parts.chain(condition.operand()).for_each(visit);
            }
            Self::BinPacking { items, condition } => {
                items.iter().map(|item| &item.0).chain(condition.operand()).for_each(visit);
            }
            Self::BinLoads { items, bins, .. } => {
                items
                    .iter()
                    .map(|item| &item.0)
                    .chain(bins.iter().filter_map(Condition::operand))
                    .for_each(visit);
            }
            Self::Circuit { list, size, .. } => list.iter().chain(size).for_each(visit),
        }
    }
}

impl Condition {
    /// The expression compared with, if there is one.
    pub fn operand(&self) -> Option<&Expr> {
        match self {
            Self::Compare(_, operand) => Some(operand),
            Self::In(_) | Self::NotIn(_) => None,
        }
    }
}
