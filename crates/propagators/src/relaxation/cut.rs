//! Adds up multiples of the rows in exact integers, and propagates the one inequality that results.

use clauseway_backend::Lit;
use clauseway_encodings::NativeRow;

use super::column::Column;
use crate::assignment::{Assignment, Premises, Reason};

/// The bits of a multiplier. With the limits on a relaxation's numbers, no sum passes 127 bits.
const PRECISION: i32 = 44;

/// `Σ coefficient · column ≤ scale · cost − constant`, in every solution.
pub(super) struct Cut {
    coefficients: Vec<i128>,
    scale: i128,
    constant: i128,
}

impl Cut {
    /// Any multipliers give a true inequality. Without `costs`, it does not speak of the cost.
    pub fn new(
        rows: &[NativeRow],
        multipliers: &[(usize, f64)],
        costs: Option<&[i64]>,
        columns: usize,
    ) -> Self {
        let least = if costs.is_some() { 1.0 } else { f64::MIN_POSITIVE };
        let largest = multipliers.iter().fold(least, |largest, entry| entry.1.abs().max(largest));
        let bits = PRECISION - (largest.log2().ceil() as i32).clamp(-100, PRECISION);
        let scale = if costs.is_some() { 1 << bits } else { 0 };
        let scaled = |costs: &[i64]| costs.iter().map(|&cost| scale * i128::from(cost)).collect();
        let mut cut =
            Self { coefficients: costs.map_or_else(|| vec![0; columns], scaled), scale, constant: 0 };
        for &(row, multiplier) in multipliers {
            let factor =
                ((multiplier * 2f64.powi(bits)).round() as i64).clamp(-1 << PRECISION, 1 << PRECISION);
            if factor != 0 {
                let (row, factor) = (&rows[row], i128::from(factor));
                cut.constant += factor * i128::from(if factor > 0 { row.min } else { row.max });
                row.terms.iter().for_each(|&(column, a)| cut.coefficients[column] -= factor * i128::from(a));
            }
        }
        cut
    }

    /// The least that `scale · cost` can be.
    fn least(&self, columns: &[Column]) -> i128 {
        let part =
            |(&a, column): (&i128, &Column)| a * i128::from(column.values[column.ranks[usize::from(a < 0)]]);
        self.constant + self.coefficients.iter().zip(columns).map(part).sum::<i128>()
    }

    pub fn least_cost(&self, columns: &[Column]) -> Option<i128> {
        Some(-(-self.least(columns)).checked_div_euclid(self.scale)?)
    }

    /// `limit` is a guard that holds, with the greatest cost that it allows.
    pub fn propagate(&self, columns: &[Column], limit: Option<(Lit, i128)>, assignment: &mut Assignment) {
        let limit = limit.filter(|_| self.scale != 0);
        if limit.is_none() && self.scale != 0 {
            return;
        }
        let slack = limit.map_or(0, |limit| self.scale * limit.1) - self.least(columns);
        let mut premises: Vec<(i128, Lit)> = limit.map(|limit| (i128::MAX, !limit.0)).into_iter().collect();
        let mut inferred = Vec::new();
        for (&a, column) in self.coefficients.iter().zip(columns).filter(|entry| *entry.0 != 0) {
            let ([low, high], side) = (column.ranks, usize::from(a < 0));
            let rise = |value: i64| a * i128::from(value - column.values[column.ranks[side]]);
            let premise = -rise(column.values[column.root_ranks[side]]);
            if premise > 0 {
                premises.push((premise, if a > 0 { !column.rungs[low - 1] } else { column.rungs[high] }));
            }
            if slack >= 0 && low < high && rise(column.values[column.ranks[1 - side]]) > slack {
                let rank = low
                    + column.values[low..=high].partition_point(|&value| (rise(value) <= slack) == (a > 0));
                let rung = column.rungs[rank - 1];
                inferred
                    .push((if a > 0 { !rung } else { rung }, rise(column.values[rank - side]) - slack - 1));
            }
        }
        if slack >= 0 && inferred.is_empty() {
            return;
        }
        premises.sort_unstable();
        if slack < 0 {
            return assignment.apply(Reason::needed(&premises, -slack - 1).collect());
        }
        let premises: Premises = premises.into();
        for (literal, spare) in inferred {
            assignment.infer(literal, Reason::Weighted(Box::new((premises.clone(), spare))));
        }
    }
}
