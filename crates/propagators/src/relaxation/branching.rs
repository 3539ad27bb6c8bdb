//! Branches on the fractional column whose two sides are expected to raise the bound most.

use super::Relaxation;
use crate::state::{Lit, Side, State};

const TOLERANCE: f64 = 1e-4;

impl Relaxation {
    pub fn decide(&mut self, state: &mut State) -> Option<Lit> {
        if !self.is_optimal || self.solved_for.is_none() {
            return None;
        }
        state.work += 6 * self.frames.len() as u64;
        let (mut best, mut whole) = (None::<(f64, usize)>, None);
        for (column, &side) in self.program.columns.iter().enumerate() {
            let (least, most, value) = (state.least(side), state.most(side), self.value(column));
            if least == most || !(self.program.may_split || state.is_eager(side)) {
                continue;
            }
            let (fraction, is_wide) = (value - value.floor(), !state.is_eager(side));
            let margin = TOLERANCE + 1e-7 * self.frames[column].width;
            if fraction > margin && fraction < 1.0 - margin && (least as f64) < value && value < most as f64 {
                let [down, up] = [false, true].map(|is_up| self.pseudo_costs.estimate(column, is_up));
                // Rounding a wide integer changes little, so that comes last.
                let score = (down * fraction).max(1e-6)
                    * (up * (1.0 - fraction)).max(1e-6)
                    * if is_wide { 1e-30 } else { 1.0 };
                best = best.filter(|best| best.0 >= score).or(Some((score, column)));
            } else if !is_wide {
                let (value, is_raised) =
                    ((value.round() as i64).clamp(least, most), value > least as f64 + 0.5);
                if whole.is_none_or(|(_, _, was_raised): (Side, i64, bool)| is_raised && !was_raised) {
                    whole = Some((side, value, is_raised));
                }
            }
        }
        let Some((_, column)) = best else {
            // The solution is whole, so the Booleans follow it.
            let (side, value, is_raised) = whole?;
            return Some(if is_raised {
                state.at_least(side, value)
            } else {
                !state.at_least(side, value + 1)
            });
        };
        let value = self.value(column);
        let (fraction, lit) =
            (value - value.floor(), state.at_least(self.program.columns[column], value.ceil() as i64));
        let is_up = fraction > 0.35;
        self.pseudo_costs.last =
            Some((column, is_up, if is_up { 1.0 - fraction } else { fraction }, self.objective()));
        Some(lit.signed(is_up))
    }

    /// The values for the lazy integers to try first.
    pub fn targets(&self) -> Vec<(Side, i64)> {
        let columns = self.program.columns.iter().enumerate().filter(|_| self.is_optimal);
        columns.map(|(column, &side)| (side, self.value(column).round() as i64)).collect()
    }
}
