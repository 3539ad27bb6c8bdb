//! The engine's propagators and its linear relaxation.

use crate::constant::table;

table! {
    /// More rectangles go without a cumulative resource along each axis.
    MOST_PROJECTED_RECTANGLES: usize = 100, 0..=100_000;
    /// Up to this many literals, at most one is a clause for each pair.
    MOST_PAIRWISE: usize = 14, 4..=1000;
    /// A constraint on two terms is stated value by value if neither has more values.
    MOST_PAIRED_VALUES: u64 = 48, 2..=10_000;
    /// An equation that numbers the cells of a grid is stated cell by cell if there are no more.
    MOST_GRID_CELLS: u64 = 2500, 0..=1_000_000;
    /// A factor with no more values also gets an equation for each.
    MOST_PRODUCT_CASES: u64 = 12, 0..=1000;
    /// The energy check is quadratic, so a resource with more tasks goes without.
    MOST_WEIGHED_TASKS: usize = 120, 0..=100_000;
    /// Edge finding is quadratic, so it takes at most so many of the tasks that compete for one window.
    MOST_COMPETING_TASKS: usize = 150, 2..=100_000;
    /// An integer is tried at its bound so many times. From then on its range is halved.
    TRIES_AT_BOUND: u32 = 2, 0..=1000;
    /// The work of one of CaDiCaL's ticks. A unit of work is about a nanosecond.
    TICK_WORK: u64 = 25, 2..=10_000;
    /// The work of a conflict, besides its ticks.
    CONFLICT_WORK: u64 = 2000, 2..=1_000_000;
    /// The work of giving CaDiCaL a literal of a clause.
    LITERAL_WORK: u64 = 100, 0..=10_000;
    /// The work of giving CaDiCaL a variable.
    VARIABLE_WORK: u64 = 900, 0..=100_000;
    /// A linear relaxation with more coefficients is left out.
    MOST_COEFFICIENTS: usize = 600_000, 0..=100_000_000;
    /// A variable with no more values may have a column of the relaxation for each.
    MOST_COLUMNS_PER_VARIABLE: u64 = 400, 2..=100_000;
    /// The most precedences of resources that become rows of the relaxation.
    MOST_ORDER_ROWS: usize = 4000, 0..=1_000_000;
    /// A longer clause is no row of the relaxation.
    LONGEST_CLAUSE_ROW: usize = 2000, 0..=1_000_000;
    /// How far the relaxation must break a subtour cut, for that to be added.
    LEAST_SUBTOUR_VIOLATION: f64 = 0.02, 0.001..=1.0;
    /// The most subtour cuts in one round.
    SUBTOUR_CUTS_PER_ROUND: usize = 30, 1..=10_000;
    /// The most rounds of cuts at the root.
    CUT_ROUNDS: u32 = 25, 0..=1000;
    /// The most cuts that the relaxation holds.
    MOST_CUTS: usize = 3000, 1..=1_000_000;
    /// The most cuts in one round.
    CUTS_PER_ROUND: usize = 60, 1..=10_000;
    /// A cut that has been slack for so many solves gives way to a new one.
    OLDEST_CUT: u32 = 40, 1..=1_000_000;
    /// Beyond the root, one solve of the relaxation may take this much work, and some more for each column.
    NODE_WORK: u64 = 5_000_000, 0..=100_000_000_000;
    /// The relaxation is given up at so many tight rows, as its inverse is dense.
    MOST_TIGHT_ROWS: usize = 2500, 10..=20_000;
    /// The simplex method works out its values anew after so many pivots.
    PIVOTS_PER_REFRESH: u64 = 500, 1..=100_000;
    /// A bound that rises so often in one propagation of differences is checked for a cycle.
    SUSPICIOUS_RISES: u32 = 4, 1..=1000;
    /// An integer with at most so many values has a literal for each bound from the start.
    EAGER_VALUES: u64 = 100, 0..=10_000;
    /// A resource with at most so many pairs of tasks has a Boolean for the order of each from the start.
    EAGER_PAIRS: usize = 2000, 0..=1_000_000;
    /// A function of several variables with at most so many cases has a literal for each.
    EAGER_CASES: u64 = 2560, 0..=10_000_000;
    /// In the relaxation, two variables with no more values are equal or differ value by value.
    MOST_LABELS: u64 = 6, 0..=1000;
}
