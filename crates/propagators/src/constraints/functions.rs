//! Functions of several variables, given case by case, that have too many cases for a literal each:
//! elements of matrices of constants, and tables whose last column follows from the others.

use std::sync::Arc;

use clauseway_model::{Cell, Table};
use clauseway_presolve::flat::{Operand, Term};

use super::Propagator;
use crate::grids::{LARGEST, MOST_VALUES};
use crate::images::Matrix;
use crate::lower::Lowering;
use crate::state::{Cost, Inferred, Lit, Premise, State, View};

/// The entry of a case that cannot be.
const UNDEFINED: i64 = i64::MIN;

struct Argument {
    view: View,
    /// Each value, ascending, with its literal and what it adds to the position.
    values: Vec<(i64, Lit, i64)>,
}

/// Once at most one argument is open, it bounds the result and rules out that argument's values.
struct Function {
    result: View,
    arguments: Vec<Argument>,
    first_position: i64,
    entries: Arc<[i64]>,
    premises: Vec<Premise>,
}

impl Matrix {
    /// `None` unless the table is a function that is defined in a good part of its cases.
    fn of(table: &Table) -> Option<Self> {
        let value = |cell: &Cell| if let Cell::Value(value) = *cell { Some(value) } else { None };
        let axis = |column: usize| {
            let mut values = table.rows().map(|row| value(&row[column])).collect::<Option<Vec<_>>>()?;
            values.sort_unstable();
            values.dedup();
            Some(values)
        };
        let axes = (0..table.arity() - 1).map(axis).collect::<Option<Vec<_>>>()?;
        let cases = axes.iter().try_fold(1_usize, |cases, axis| cases.checked_mul(axis.len()))?;
        let mut entries = (cases <= 4 * table.rows().len() + 16).then(|| vec![UNDEFINED; cases])?;
        for row in table.rows() {
            let rank = |(axis, cell): (&Vec<i64>, &Cell)| {
                (axis.len(), axis.partition_point(|&it| Some(it) < value(cell)))
            };
            let position =
                axes.iter().zip(row).map(rank).fold(0, |position, (count, rank)| position * count + rank);
            let result = value(row.last()?)?;
            if ![UNDEFINED, result].contains(&std::mem::replace(&mut entries[position], result)) {
                return None;
            }
        }
        Some(Self { axes, entries: entries.into() })
    }
}

impl Lowering<'_> {
    /// Says whether the index is of a grid, and the constraint therefore stated.
    pub(crate) fn grid_lookup(&mut self, result: Term, index: Term, table: &Arc<[i64]>) -> bool {
        let is_plain = index.scale == 1 && !index.operand.is_atom() && index.offset.abs() <= LARGEST;
        let Some(grid) = self.engine.images.grids.get(&index.var()).filter(|_| is_plain).cloned() else {
            return false;
        };
        let argument =
            |(weight, operand): (i64, Operand)| self.argument(operand.into(), |value| Some(weight * value));
        let arguments = grid.arguments.into_iter().map(argument).collect();
        self.function(result, arguments, grid.constant + index.offset, Arc::clone(table));
        true
    }

    /// Says whether the table is a large function, and therefore stated.
    pub(crate) fn function_table(&mut self, terms: &[Term], table: &Arc<Table>) -> bool {
        let Some((&result, inputs)) = terms.split_last() else { return false };
        let sizes = inputs.iter().map(|&term| self.flat.size(term));
        let cases = sizes.clone().fold(1, u64::saturating_mul).min(table.rows().len() as u64);
        if cases <= self.options.eager_cases || inputs.len() < 2 || sizes.max() > Some(MOST_VALUES) {
            return false;
        }
        // The entry holds the table, so that no other can come to have its address.
        let known = self.engine.images.matrices.entry(Arc::as_ptr(table));
        let known = known.or_insert_with(|| (Arc::clone(table), Matrix::of(table).map(Arc::new)));
        let Some(matrix) = known.1.clone() else { return false };
        let (mut arguments, mut stride) = (Vec::new(), 1);
        for (&term, axis) in inputs.iter().zip(&matrix.axes).rev() {
            arguments
                .push(self.argument(term, |value| Some(axis.binary_search(&value).ok()? as i64 * stride)));
            stride *= axis.len() as i64;
        }
        self.function(result, arguments, 0, Arc::clone(&matrix.entries));
        true
    }

    /// A value without a position is ruled out.
    fn argument(&mut self, term: Term, position: impl Fn(i64) -> Option<i64>) -> Argument {
        let mut values = Vec::new();
        for (value, lit) in self.listed(term) {
            match position(value) {
                Some(position) => values.push((value, lit, position)),
                None => self.engine.state.clause([!lit]),
            }
        }
        Argument { view: self.view(term), values }
    }

    fn function(&mut self, result: Term, arguments: Vec<Argument>, first_position: i64, entries: Arc<[i64]>) {
        let result = self.view(result);
        let sides: Vec<_> =
            arguments.iter().map(|it| it.view).chain([result]).flat_map(View::both_sides).collect();
        let function = Function { result, arguments, first_position, entries, premises: Vec::new() };
        self.engine.add(Cost::Light, sides, [], function);
    }
}

impl Propagator for Function {
    fn propagate(&mut self, state: &mut State) -> Inferred {
        let Self { result, arguments, entries, premises, .. } = self;
        state.work += 10 + 5 * arguments.len() as u64;
        let mut open = arguments.iter().filter(|it| state.min(it.view) < state.max(it.view));
        let (open, None) = (open.next(), open.next()) else { return Ok(()) };
        let mut position = self.first_position;
        premises.clear();
        for Argument { view, values } in
            arguments.iter().filter(|it| state.min(it.view) == state.max(it.view))
        {
            let Ok(rank) = values.binary_search_by_key(&state.min(*view), |it| it.0) else {
                // A clause that is yet to propagate rules this value out.
                return Ok(());
            };
            position += values[rank].2;
            if state.holds(values[rank].1) {
                premises.push(values[rank].1.into());
            } else {
                premises.extend([state.floor(*view), state.floor(-*view)]);
            }
        }
        let (min, max, fixed) = (state.min(*result), state.max(*result), premises.len());
        let (mut least, mut most) = (i64::MAX, UNDEFINED);
        let values = open.map_or(&[(0, Lit::TRUE, 0)][..], |it| &it.values);
        state.work += 30 + 6 * values.len() as u64;
        for &(_, lit, offset) in values {
            let entry = usize::try_from(position + offset)
                .ok()
                .and_then(|it| entries.get(it))
                .map_or(UNDEFINED, |&it| it);
            if entry != UNDEFINED {
                (least, most) = (least.min(entry), most.max(entry));
            }
            if !(min..=max).contains(&entry) && !state.holds(!lit) {
                let root = state.root_range(*result);
                if (root.0..=root.1).contains(&entry) {
                    premises.push(if entry < min {
                        result.at_least(entry + 1)
                    } else {
                        (-*result).at_least(1 - entry)
                    });
                }
                state.infer(!lit, premises)?;
                premises.truncate(fixed);
            }
        }
        if most != UNDEFINED {
            state.raise(*result, least, premises)?;
            state.raise(-*result, -most, premises)?;
        }
        Ok(())
    }
}
