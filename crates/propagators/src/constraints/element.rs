//! Elements of lists of constants, and of lists of variables.

use clauseway_presolve::flat::{Atom, Linear, Term};

use super::Propagator;
use crate::lower::Lowering;
use crate::state::{Cost, Inferred, Lit, Premise, State, View};

/// The result lies within the bounds of the cells that can still be picked.
struct Hull {
    result: View,
    cells: Vec<(Lit, View)>,
}

impl Lowering<'_> {
    /// Requires the index to be one of the keys, which ascend.
    fn require_key(&mut self, index: Term, keys: impl Iterator<Item = i64>) {
        let mut next = i128::from(self.flat.bounds(index).0);
        for key in keys.map(i128::from) {
            if next < key {
                self.clause(&[!self.flat.at_least(index, next), self.flat.at_least(index, key)]);
            }
            next = key + 1;
        }
        self.clause(&[!self.flat.at_least(index, next)]);
    }

    pub(crate) fn lookup(&mut self, result: Term, index: Term, table: &[i64]) {
        self.clause(&[self.flat.at_least(index, 0)]);
        self.clause(&[!self.flat.at_least(index, table.len() as i64)]);
        let entry = |(key, lit): (i64, Lit)| Some((*table.get(usize::try_from(key).ok()?)?, lit));
        let mut entries: Vec<(i64, Lit)> = self.listed(index).into_iter().filter_map(entry).collect();
        entries.sort_unstable();
        self.require_key(result, entries.iter().map(|entry| entry.0));
        for same in entries.chunk_by(|a, b| a.0 == b.0) {
            let ends = [self.flat.at_least(result, same[0].0), self.flat.at_most(result, same[0].0)];
            let mut is = ends.map(|end| self.lit(end)).to_vec();
            if let Some(known) = self.known(self.flat.is(result, same[0].0)) {
                is = vec![known];
            }
            same.iter()
                .for_each(|entry| is.iter().for_each(|&lit| self.engine.state.clause([!entry.1, lit])));
            self.engine.state.clause(is.into_iter().map(|lit| !lit).chain(same.iter().map(|entry| entry.1)));
        }
        if self.flat.size(result) <= entries.len() as u64
            && self.options.eager_values > 0
            && !result.operand.is_atom()
        {
            let side = self.view(result).side;
            self.engine.state.make_eager(side);
        }
    }

    /// Each value of the result needs a cell that has it, and one that can have it to be picked.
    fn require_source(&mut self, result: Term, index: Term, cells: &[(i64, Term)]) {
        let flat = self.flat;
        for value in flat.values(result) {
            let able = cells.iter().filter(|cell| flat.is(cell.1, value) != Atom::FALSE);
            let (mut having, mut picked): (Vec<Atom>, Vec<Atom>) =
                able.map(|&(key, cell)| (flat.is(cell, value), flat.is(index, key))).unzip();
            having.push(!flat.is(result, value));
            self.clause(&having);
            if picked.len() < cells.len() {
                picked.push(!flat.is(result, value));
                self.clause(&picked);
            }
        }
    }

    pub(crate) fn element(&mut self, result: Term, index: Term, cells: &[(i64, Term)]) {
        self.require_key(index, cells.iter().map(|cell| cell.0));
        for &(key, cell) in cells {
            self.linear(&Linear::equation(self.flat.is(index, key), result, cell));
        }
        if self.is_label(result.operand) && cells.iter().all(|cell| self.is_listable(cell.1.operand)) {
            return self.require_source(result, index, cells);
        }
        let cells =
            cells.iter().map(|&(key, cell)| (self.lit(self.flat.is(index, key)), self.view(cell))).collect();
        let hull = Hull { result: self.view(result), cells };
        let sides: Vec<_> = hull.cells.iter().flat_map(|cell| cell.1.both_sides()).collect();
        let lits: Vec<_> = hull.cells.iter().map(|cell| !cell.0).collect();
        self.engine.add(Cost::Light, sides, lits, hull);
    }
}

impl Propagator for Hull {
    fn propagate(&mut self, state: &mut State) -> Inferred {
        for sign in [|view: View| view, |view: View| -view] {
            let (result, mut least) = (sign(self.result), i64::MAX);
            let floor = state.min(result);
            for &(picked, cell) in &self.cells {
                state.work += 4;
                if !state.holds(!picked) {
                    least = least.min(state.min(sign(cell)));
                    if least <= floor {
                        break;
                    }
                }
            }
            if least > floor && least < i64::MAX {
                state.raise_by(result, least, &self.cells, |state, &(picked, cell)| {
                    if state.holds(!picked) { Premise::Lit(!picked) } else { sign(cell).at_least(least) }
                })?;
            }
        }
        Ok(())
    }
}
