//! The maximum, and with it the minimum and the absolute value.

use clauseway_presolve::flat::{Atom, INFINITE, Linear, Term};

use super::Propagator;
use crate::lower::Lowering;
use crate::state::{Cost, Inferred, State, View};

/// Some term reaches the result.
struct Reached {
    result: View,
    terms: Vec<View>,
}

impl Lowering<'_> {
    pub(crate) fn maximum(&mut self, result: Term, terms: &[Term]) {
        for &term in terms {
            self.linear(&Linear { min: -INFINITE, ..Linear::equation(Atom::TRUE, term, result) });
        }
        if self.flat.size(result) <= self.options.eager_values.min(32) {
            for value in self.flat.values(result) {
                let reaching = terms.iter().map(|&term| self.flat.at_least(term, value));
                self.clause(&reaching.chain([!self.flat.at_least(result, value)]).collect::<Vec<_>>());
            }
            return;
        }
        let (result, terms): (_, Vec<_>) =
            (self.view(result), terms.iter().map(|&term| self.view(term)).collect());
        let sides: Vec<_> = terms.iter().map(|term| -term.side).chain([result.side]).collect();
        self.engine.add(Cost::Light, sides, [], Reached { result, terms });
    }
}

impl Propagator for Reached {
    fn propagate(&mut self, state: &mut State) -> Inferred {
        let (result, least) = (self.result, state.min(self.result));
        state.work += 10 + 6 * self.terms.len() as u64;
        let greatest = self.terms.iter().map(|&term| state.max(term)).max().unwrap_or(least).max(least - 1);
        if greatest < state.max(result) {
            state.raise_by(-result, -greatest, &self.terms, |_, term| term.at_most(greatest))?;
        }
        let mut able = self.terms.iter().enumerate().filter(|entry| state.max(*entry.1) >= least);
        if let (Some((only, &term)), None) = (able.next(), able.next())
            && state.min(term) < least
        {
            state.raise_by(term, least, self.terms.iter().enumerate(), |_, (place, other)| {
                if place == only { result.at_least(least) } else { other.at_most(least - 1) }
            })?;
        }
        Ok(())
    }
}
