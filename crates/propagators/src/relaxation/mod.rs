//! The linear relaxation of a whole problem, solved again at each node of the search.
//!
//! It refutes nodes, fixes columns by their reduced costs, and chooses the decisions. So the solver
//! does branch and bound, and learns clauses from it. The clauses enforce all that is relaxed here.

mod branching;
mod column;
mod cut;
mod kernel;
mod simplex;

use clauseway_backend::Lit;
use clauseway_encodings::{NativeProgram, NativeRow};

use self::branching::Branching;
use self::column::Column;
use self::cut::Cut;
use self::simplex::{Outcome, Simplex, Sparse};
use crate::assignment::Assignment;
use crate::engine::Rule;

/// Ties between costs are broken by this much in all, which is less than one unit of the objective.
const PERTURBATION: f64 = 0.05;

pub(crate) struct Relaxation {
    columns: Vec<Column>,
    rows: Vec<NativeRow>,
    /// What each row was multiplied by for the simplex method.
    row_scales: Vec<f64>,
    costs: Vec<i64>,
    constant: i128,
    /// The cost when every column has its first value, without the constant.
    base: f64,
    /// For each rung, its column and the rank of its value.
    rungs: Vec<(usize, usize)>,
    /// For each notification that narrowed a column, the rank before.
    trail: Vec<usize>,
    changed: Vec<usize>,
    /// Guards, each with the greatest cost that it allows.
    limits: Vec<(Lit, i128)>,
    simplex: Simplex,
    branching: Branching,
    is_optimal: bool,
    pub was_optimal: bool,
    /// The pivots, the objective and the limit at the last cut, if nothing was undone since.
    last_cut: Option<(u64, f64, Option<i128>)>,
    /// No solution that the clauses allow costs less.
    pub lower_bound: Option<i128>,
}

impl Relaxation {
    pub fn new(program: NativeProgram) -> Self {
        let NativeProgram { columns, costs, constant, rows } = program;
        let columns: Vec<Column> =
            columns.into_iter().map(|(first, later)| Column::new(first, later)).collect();
        let at_first = |column: usize, a: i64| a as f64 * columns[column].values[0] as f64;
        let mut row_scales = Vec::new();
        let scaled_row = |row: &NativeRow| {
            let entries =
                || row.terms.iter().map(|&(column, a)| (column, a as f64 * columns[column].width()));
            let scale = entries().map(|entry| entry.1 * entry.1).sum::<f64>().sqrt().recip();
            let base: f64 = row.terms.iter().map(|&(column, a)| at_first(column, a)).sum();
            row_scales.push(scale);
            let bounds = [row.min, row.max].map(|bound| (bound as f64 - base) * scale);
            (entries().map(|(column, a)| (column, a * scale)).collect(), bounds.into())
        };
        let scaled_cost = |(column, &cost): (usize, &i64)| {
            let scattered = ((column as u32).wrapping_mul(0x9E37_79B9) >> 8) as f64 / f64::from(1 << 24);
            cost as f64 * columns[column].width() + PERTURBATION * (1.0 + scattered) / costs.len() as f64
        };
        let simplex = Simplex::new(
            costs.iter().enumerate().map(scaled_cost).collect(),
            rows.iter().map(scaled_row).collect(),
        );
        let ranks =
            |(index, column): (usize, &Column)| (1..column.values.len()).map(move |rank| (index, rank));
        Self {
            base: costs.iter().enumerate().map(|(column, &cost)| at_first(column, cost)).sum(),
            rungs: columns.iter().enumerate().flat_map(ranks).collect(),
            branching: Branching::new(columns.len()),
            trail: Vec::new(),
            changed: Vec::new(),
            limits: Vec::new(),
            is_optimal: false,
            was_optimal: false,
            last_cut: None,
            lower_bound: None,
            columns,
            rows,
            row_scales,
            costs,
            constant,
            simplex,
        }
    }

    /// Returns the guard's position among the watched literals.
    pub fn add_limit(&mut self, guard: Lit, max: i128) -> usize {
        // No cost comes near these ends.
        self.limits.push((guard, max.saturating_sub(self.constant).clamp(-1 << 72, 1 << 72)));
        2 * self.rungs.len()
    }

    /// The decision that the relaxation's optimum suggests.
    pub fn decide(&mut self) -> Option<Lit> {
        let Simplex { values, kernel, objective, .. } = &mut self.simplex;
        kernel.work += 30 * kernel.basics.len() as u64;
        self.is_optimal.then(|| self.branching.choose(&self.columns, values, &kernel.basics, *objective))?
    }

    fn solve(&mut self, assignment: &mut Assignment) {
        self.is_optimal = false;
        self.simplex.kernel.work += 20 * self.changed.len() as u64;
        for index in self.changed.drain(..) {
            let column = &mut self.columns[index];
            if assignment.is_at_root {
                column.root_ranks = column.ranks;
            }
            self.simplex.set_bounds(index, column.ranks.map(|rank| column.scaled(rank)).into());
        }
        let Some(allowance) = assignment.last_work.checked_sub(assignment.work) else { return };
        let limit =
            self.limits.iter().copied().filter(|limit| assignment.holds(limit.0)).min_by_key(|limit| limit.1);
        let cutoff = limit.map_or(f64::INFINITY, |limit| limit.1 as f64 - self.base + 4.0 * PERTURBATION);
        let outcome = self.simplex.solve(cutoff, allowance);
        if let Outcome::Infeasible(multipliers) = outcome {
            return self.cut(multipliers, false).propagate(&self.columns, None, assignment);
        }
        self.is_optimal = matches!(outcome, Outcome::Optimal);
        self.was_optimal |= self.is_optimal;
        self.branching.observe(Some(self.simplex.objective));
        let now = (self.simplex.pivots, self.simplex.objective, limit.map(|limit| limit.1));
        if self.last_cut.replace(now) != Some(now) && (limit.is_some() || assignment.is_at_root) {
            let cut = self.cut(self.simplex.prices(), true);
            if assignment.is_at_root {
                self.lower_bound =
                    self.lower_bound.max(cut.least_cost(&self.columns).map(|cost| cost + self.constant));
            }
            cut.propagate(&self.columns, limit, assignment);
        }
    }

    fn cut(&mut self, mut multipliers: Sparse, of_cost: bool) -> Cut {
        multipliers.iter_mut().for_each(|(row, multiplier)| *multiplier *= self.row_scales[*row]);
        let entries: usize = multipliers.iter().map(|entry| self.rows[entry.0].terms.len()).sum();
        self.simplex.kernel.work += (3 * entries + 15 * self.columns.len()) as u64;
        Cut::new(&self.rows, &multipliers, of_cost.then_some(&self.costs), self.columns.len())
    }
}

impl Rule for Relaxation {
    fn watched(&self) -> Vec<Lit> {
        self.columns.iter().flat_map(|column| &column.rungs).flat_map(|&rung| [rung, !rung]).collect()
    }

    fn notify(&mut self, position: usize) -> bool {
        let Some(&(column, rank)) = self.rungs.get(position / 2) else { return false };
        let (side, ranks) = (position % 2, &mut self.columns[column].ranks);
        let narrows = if side == 0 { rank > ranks[0] } else { rank <= ranks[1] };
        if narrows {
            self.trail.push(std::mem::replace(&mut ranks[side], rank - side));
            self.changed.push(column);
        }
        narrows
    }

    fn undo(&mut self, position: usize) {
        if let Some(before) = self.trail.pop() {
            let column = self.rungs[position / 2].0;
            self.columns[column].ranks[position % 2] = before;
            self.changed.push(column);
            (self.last_cut, self.is_optimal) = (None, false);
            self.branching.observe(None);
        }
    }

    fn propagate(&mut self, assignment: &mut Assignment) {
        self.solve(assignment);
        assignment.work += std::mem::take(&mut self.simplex.kernel.work);
    }
}
