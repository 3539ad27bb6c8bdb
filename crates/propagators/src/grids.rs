//! Finds the variables that only number the cells of a matrix.

use clauseway_presolve::flat::{Atom, Constraint, Flat, Linear, Operand, Var};
use rustc_hash::FxHashMap;

use crate::images::Grid;

/// Each argument has a literal for each value, and its positions must add up in 64 bits.
pub(crate) const MOST_VALUES: u64 = 1000;
pub(crate) const LARGEST: i64 = 1 << 28;
const MOST_ARGUMENTS: usize = 6;

/// The indices of tables of constants that only number the cells of a large grid, or of one of three axes or more.
pub(crate) fn grids(flat: &Flat, most_cases: u64) -> FxHashMap<Var, Grid> {
    let mut is_index = vec![false; flat.domains.len()];
    for constraint in &flat.constraints {
        if let Constraint::Lookup { index, .. } = constraint {
            is_index[index.var()] |= !index.operand.is_atom();
        }
    }
    let grid = |row: &Linear| {
        let &(sign, index) = row.terms.iter().max_by_key(|term| flat.size(term.1.into()))?;
        if !is_index[index.var] || index.is_atom() || sign.abs() != 1 || row.min.abs() > LARGEST.into() {
            return None;
        }
        let arguments: Vec<_> =
            row.terms.iter().filter(|it| it.1 != index).map(|it| (-sign * it.0, it.1)).collect();
        let is_small = |&(weight, operand): &(i64, Operand)| {
            let (min, max) = flat.operand_bounds(operand);
            flat.size(operand.into()) <= MOST_VALUES && weight.abs().max(max).max(-min) <= LARGEST
        };
        let widths = arguments.iter().fold(1_u64, |cases, it| cases.saturating_mul(flat.size(it.1.into())));
        let size = flat.size(index.into());
        let is_large = size > most_cases || (arguments.len() > 2 && size > most_cases.min(50));
        // A plain sum has far fewer values than cases, and is better off with a literal for each.
        (is_large && arguments.iter().all(is_small) && widths <= size.saturating_mul(4).max(16))
            .then(|| (index.var, Grid { constant: sign * row.min as i64, arguments }))
    };
    let rows = flat.constraints.iter().filter_map(|constraint| match constraint {
        Constraint::Linear(row) if row.guard == Atom::TRUE && row.min == row.max => Some(row),
        _ => None,
    });
    rows.filter(|row| (3..=MOST_ARGUMENTS + 1).contains(&row.terms.len())).filter_map(grid).collect()
}
