//! The linear relaxation as a propagator: it bounds the cost, fixes by reduced costs, and branches.
//!
//! Floating point only suggests multipliers of the rows. Their sum is worked out in integers, and it is
//! that inequality which propagates. So a rounding error can cost time, but cannot make an answer wrong.

mod branching;
mod build;
mod cuts;
mod kernel;
mod pseudo_costs;
mod simplex;
mod subtours;

use clauseway_tuning::propagators::{CUT_ROUNDS, NODE_WORK};

use self::pseudo_costs::PseudoCosts;
use self::simplex::{Outcome, Simplex, Sparse};
use crate::state::{Inferred, Side, State};

/// No bound of a column and no coefficient has a greater magnitude, nor has their product.
const LARGEST: i64 = 1 << 46;

/// The greatest term of a sum of rows is scaled to this many bits.
const PRECISION: i32 = 54;

/// `min ≤ Σ coefficient · column ≤ max`, over distinct columns.
#[derive(Clone, Default)]
pub(crate) struct Row {
    pub terms: Vec<(usize, i64)>,
    pub min: i128,
    pub max: i128,
}

/// A node's arcs, as successor and column. A column of `None` is always 1.
type Arcs = Vec<(usize, Option<usize>)>;

/// Minimises `Σ cost · column`, which is at most `total + slack`.
pub(crate) struct Program {
    /// Distinct integers.
    pub columns: Vec<Side>,
    pub costs: Vec<i64>,
    pub total: Side,
    pub slack: i128,
    pub rows: Vec<Row>,
    /// For each circuit, each node's arcs.
    pub circuits: Vec<Vec<Arcs>>,
    /// Columns that are 1 when a variable of the flat model has a value, or that are its value.
    pub meanings: Vec<(usize, usize, Option<i64>)>,
    /// Whether a literal may be made to branch on.
    pub may_split: bool,
}

impl Default for Program {
    fn default() -> Self {
        let (columns, costs, rows, circuits, meanings) = Default::default();
        Self { columns, costs, total: Side::ZERO, slack: 0, rows, circuits, meanings, may_split: false }
    }
}

/// A column is `origin + width · u` in the simplex, where `u` starts between 0 and 1.
#[derive(Clone, Copy)]
struct Frame {
    origin: i64,
    width: f64,
    bounds: (i64, i64),
}

pub(crate) struct Relaxation {
    program: Program,
    simplex: Simplex,
    frames: Vec<Frame>,
    /// What each row, and the cost, was multiplied by for the simplex.
    row_scales: Vec<f64>,
    cost_scale: f64,
    /// The cost at the columns' origins.
    base_cost: f64,
    /// The rows from here on are cuts. Each has the number of solves since it was last tight.
    first_cut: usize,
    ages: Vec<u32>,
    /// Rounds of cuts that the root may still have, and the bound before the last.
    rounds: u32,
    bound_before_cuts: f64,
    pseudo_costs: PseudoCosts,
    root_solution: Vec<f64>,
    /// The ceiling of the cost at the last solve; `None` if that solve is out of date.
    solved_for: Option<i64>,
    is_optimal: bool,
    pub was_optimal: bool,
    pub has_run: bool,
    /// Room for a sum of rows.
    sums: Vec<i128>,
}

impl Relaxation {
    pub fn new(mut program: Program, state: &State) -> Self {
        let frame = |&side: &Side| {
            let bounds = state.root_bounds(side);
            Frame { origin: bounds.0, width: ((bounds.1 - bounds.0) as f64).max(1.0), bounds: (0, -1) }
        };
        let frames: Vec<Frame> = program.columns.iter().map(frame).collect();
        let costs: Vec<f64> =
            program.costs.iter().zip(&frames).map(|(&cost, frame)| cost as f64 * frame.width).collect();
        let cost_scale = 1.0 / costs.iter().fold(1.0, |most: f64, cost| most.max(cost.abs()));
        // Slightly different costs keep the dual simplex from stalling on ties.
        let nudged = |(column, cost): (usize, &f64)| {
            let nudge = 1.0 + (column as f64 * 0.618_033_988_75).fract();
            cost * cost_scale * (1.0 + 1e-8 * nudge) + 4e-9 * nudge
        };
        let rows = std::mem::take(&mut program.rows);
        let mut relaxation = Self {
            simplex: Simplex::new(costs.iter().enumerate().map(nudged).collect(), Vec::new()),
            base_cost: program
                .costs
                .iter()
                .zip(&frames)
                .map(|(&cost, frame)| cost as f64 * frame.origin as f64)
                .sum(),
            pseudo_costs: PseudoCosts::new(frames.len()),
            sums: vec![0; frames.len()],
            first_cut: rows.len(),
            row_scales: Vec::new(),
            ages: Vec::new(),
            rounds: CUT_ROUNDS.get(),
            bound_before_cuts: f64::NEG_INFINITY,
            root_solution: Vec::new(),
            solved_for: None,
            is_optimal: false,
            was_optimal: false,
            has_run: false,
            cost_scale,
            frames,
            program,
        };
        rows.into_iter().enumerate().for_each(|(place, row)| relaxation.set_row(place, row, state));
        relaxation
    }

    /// A side without a bound gets the one that the columns give it, as the simplex needs both.
    fn set_row(&mut self, place: usize, mut row: Row, state: &State) {
        let (mut low, mut high, mut base, mut largest) = (0, 0, 0, 0.0_f64);
        for &(column, coefficient) in &row.terms {
            let (min, max) = state.root_bounds(self.program.columns[column]);
            let [a, b] = [min, max].map(|end| i128::from(coefficient) * i128::from(end));
            (low, high) = (low + a.min(b), high + a.max(b));
            base += i128::from(coefficient) * i128::from(self.frames[column].origin);
            largest = largest.max(coefficient.abs() as f64 * self.frames[column].width);
        }
        (row.min, row.max) = (row.min.clamp(low, high), row.max.clamp(low, high));
        let scale = 1.0 / largest.max(1.0);
        let entries =
            row.terms.iter().map(|&(column, a)| (column, a as f64 * self.frames[column].width * scale));
        self.simplex.set_row(
            place,
            entries.collect(),
            ((row.min - base) as f64 * scale, (row.max - base) as f64 * scale),
        );
        if place == self.program.rows.len() {
            self.program.rows.push(Row::default());
            self.row_scales.push(0.0);
            self.ages.push(0);
        }
        (self.program.rows[place], self.row_scales[place], self.ages[place]) = (row, scale, 0);
    }

    pub fn is_full(&self) -> bool {
        self.simplex.is_full()
    }

    pub fn backtrack(&mut self) {
        self.solved_for = None;
    }

    fn value(&self, column: usize) -> f64 {
        self.frames[column].origin as f64 + self.frames[column].width * self.simplex.values[column]
    }

    fn objective(&self) -> f64 {
        self.base_cost + self.simplex.objective / self.cost_scale
    }

    /// Says whether the last solution is now outside the bounds.
    fn follow_bounds(&mut self, state: &mut State) -> bool {
        let mut is_cut_off = false;
        state.work += 3 * self.frames.len() as u64;
        for (column, (frame, &side)) in self.frames.iter_mut().zip(&self.program.columns).enumerate() {
            let bounds = (state.least(side), state.most(side));
            if std::mem::replace(&mut frame.bounds, bounds) != bounds {
                let [min, max] = [bounds.0, bounds.1].map(|end| (end - frame.origin) as f64 / frame.width);
                is_cut_off |= !(min - 1e-9..=max + 1e-9).contains(&self.simplex.values[column]);
                self.simplex.set_bounds(column, (min, max));
            }
        }
        is_cut_off
    }

    /// Says whether it ran, so that there may be more to propagate.
    pub fn propagate(&mut self, state: &mut State, last_work: u64) -> Inferred<bool> {
        let ceiling = state.most(self.program.total);
        if state.work >= last_work || self.is_full() {
            self.is_optimal = false;
            return Ok(false);
        } else if !self.follow_bounds(state) && self.solved_for == Some(ceiling) {
            return Ok(false);
        }
        let (start, is_root) = (self.simplex.kernel.work, state.level() == 0);
        let allowed = last_work.saturating_sub(state.work).min(if is_root {
            u64::MAX / 2
        } else {
            NODE_WORK.get() + 200 * self.frames.len() as u64
        });
        let cutoff = (ceiling as f64 + self.program.slack as f64 + 1.0 - self.base_cost) * self.cost_scale;
        let outcome = self.simplex.solve(cutoff + 1e-6 * cutoff.abs() + 1e-5, start + allowed);
        (self.is_optimal, self.has_run) = (matches!(outcome, Outcome::Optimal), true);
        self.was_optimal |= self.is_optimal;
        self.solved_for = Some(ceiling).filter(|_| !is_root || self.simplex.kernel.work <= start + allowed);
        self.pseudo_costs.learn(self.objective(), matches!(outcome, Outcome::Infeasible(_)));
        let inferred = match outcome {
            Outcome::Infeasible(ray) => self.apply(&ray, false, state),
            _ => self.apply(&self.simplex.prices(), true, state),
        };
        if self.is_optimal && inferred.is_ok() {
            if is_root {
                self.root_solution = (0..self.frames.len()).map(|column| self.value(column)).collect();
            }
            if self.add_cuts(state) {
                self.solved_for = None;
            }
        }
        state.work += self.simplex.kernel.work - start;
        inferred.map(|()| true)
    }

    /// Whole multiples of the rows near these, and the power of two that they are scaled by.
    fn rounded(
        &self,
        multipliers: &Sparse,
        unit: f64,
        least_size: f64,
        bits: i32,
    ) -> Option<(Vec<(usize, i128)>, i128)> {
        let real =
            multipliers.iter().map(|&(row, multiplier)| (row, multiplier * self.row_scales[row] * unit));
        let size = |(row, multiplier): (usize, f64)| {
            multiplier.abs()
                * self.program.rows[row].terms.iter().fold(1, |most, term| most.max(term.1.abs())) as f64
        };
        let shift = bits - real.clone().map(size).fold(least_size, f64::max).log2().ceil().max(-60.0) as i32;
        let whole =
            real.map(|(row, multiplier)| (row, (multiplier * f64::from(shift).exp2()).round() as i128));
        (0..120).contains(&shift).then(|| (whole.filter(|entry| entry.1 != 0).collect(), 1 << shift))
    }

    /// Propagates a sum of the rows, each at the bound that its sign picks, with the cost or without.
    fn apply(&mut self, multipliers: &Sparse, has_cost: bool, state: &mut State) -> Inferred {
        let dearest = self.program.costs.iter().fold(1, |most, cost| most.max(cost.abs())) as f64;
        let (unit, least_size) = if has_cost { (1.0 / self.cost_scale, dearest) } else { (1.0, 0.0) };
        let Some((multiples, scale)) = self.rounded(multipliers, unit, least_size, PRECISION) else {
            return Ok(());
        };
        let scale = if has_cost { scale } else { 0 };
        self.sums
            .iter_mut()
            .zip(&self.program.costs)
            .for_each(|(sum, &cost)| *sum = scale * i128::from(cost));
        let mut max = scale.checked_mul(self.program.slack);
        for (row, multiple) in multiples {
            let row = &self.program.rows[row];
            row.terms.iter().for_each(|&(column, a)| self.sums[column] -= multiple * i128::from(a));
            max = max.and_then(|max| {
                max.checked_sub(multiple.checked_mul(if multiple > 0 { row.min } else { row.max })?)
            });
            state.work += 5 * row.terms.len() as u64;
        }
        state.work += 15 * self.sums.len() as u64;
        let (mut terms, mut total) = (Vec::new(), -scale);
        for (&sum, &side) in self.sums.iter().zip(&self.program.columns) {
            if side.integer() == self.program.total.integer() {
                total += if side == self.program.total { sum } else { -sum };
            } else if sum != 0 {
                terms.push((sum, side));
            }
        }
        terms.extend((total != 0).then_some((total, self.program.total)));
        let fits = terms.iter().all(|term| term.0.abs() < 1 << 62);
        match max.filter(|max| fits && max.abs() < 1 << 124) {
            Some(max) => state.apply_lemma(
                terms.into_iter().map(|(sum, side)| (sum.abs() as i64, side.signed(sum > 0))),
                max,
            ),
            None => Ok(()),
        }
    }

    /// The last solution at the root, as shares of values of the flat model's variables.
    pub fn root_values(&self) -> Vec<(usize, i64, f64)> {
        let shares = |&(column, var, value): &(usize, usize, Option<i64>)| {
            let found = *self.root_solution.get(column)?;
            let (below, fraction) = (found.floor() as i64, found - found.floor());
            Some(value.map_or([(var, below, 1.0 - fraction), (var, below + 1, fraction)], |value| {
                [(var, value, found), (var, value, 0.0)]
            }))
        };
        self.program.meanings.iter().filter_map(shares).flatten().filter(|share| share.2 > 1e-4).collect()
    }
}
