//! What those who make decisions see, and what is kept between decisions.

use clauseway_presolve::flat::{Atom, Term, Test, Var};
use rustc_hash::FxHashMap;

use crate::images::{Image, Images};
use crate::state::{Lit, Precedence, Side, State};

/// Makes decisions in the SAT solver's place.
pub trait Brancher {
    /// An atom that the bounds leave open, or `None` to leave this decision to the solver.
    fn decide(&mut self, bounds: &mut Bounds) -> Option<Atom>;
}

/// The present bounds of the flat model's variables.
pub struct Bounds<'a> {
    pub(crate) state: &'a mut State,
    pub(crate) images: &'a Images,
    /// How often the solver has backtracked. While that stays the same, bounds only tighten.
    pub backtracks: u64,
}

impl Bounds<'_> {
    #[inline]
    pub fn of_var(&self, var: Var) -> (i64, i64) {
        match self.images.variables[var] {
            Image::Integer(side) => (self.state.least(side), self.state.most(side)),
            Image::Bit { lit, low, high } => (
                if self.state.holds(lit) { high } else { low },
                if self.state.holds(!lit) { low } else { high },
            ),
        }
    }

    #[inline]
    pub fn of(&self, term: Term) -> (i64, i64) {
        let (min, max) = match term.operand.test {
            Test::Value => self.of_var(term.var()),
            _ => self.value(term.operand.holds()).map_or((0, 1), |holds| (holds.into(), holds.into())),
        };
        let [a, b] = [min, max].map(|end| term.scale.wrapping_mul(end).wrapping_add(term.offset));
        (a.min(b), a.max(b))
    }

    #[inline]
    pub fn is_fixed(&self, var: Var) -> bool {
        let (min, max) = self.of_var(var);
        min == max
    }

    /// Whether the atom holds, if that is settled.
    pub fn value(&self, atom: Atom) -> Option<bool> {
        let state = &*self.state;
        let holds = match (self.images.find(state, atom), atom.operand.test) {
            (Ok(lit), _) => return (!state.is_open(lit)).then(|| state.holds(lit)),
            (Err(side), Test::AtLeast(value)) if value <= state.least(side) || value > state.most(side) => {
                value <= state.least(side)
            }
            (Err(side), Test::Is(value))
                if value < state.least(side)
                    || value > state.most(side)
                    || state.value_from(side, value) != value =>
            {
                false
            }
            (Err(side), Test::Is(_)) if state.least(side) == state.most(side) => true,
            _ => return None,
        };
        Some(holds == atom.positive)
    }

    /// Counts the brancher's own work, in steps of about a nanosecond.
    pub fn spend(&mut self, work: usize) {
        self.state.work += work as u64;
    }
}

#[derive(Default)]
pub(crate) struct Branching {
    pub brancher: Option<Box<dyn Brancher>>,
    /// The cost's terms, dearest first, and the integers that only bound costs.
    pub costly: Vec<(i64, Side)>,
    pub totals: Vec<Side>,
    /// Each integer's value, and the SAT solver has the Booleans', once all constraints hold.
    pub solution: Option<Vec<i64>>,
    /// A decision that was made when the SAT solver did not ask for one.
    pub pending: Option<Lit>,
    pub lazy_orders: FxHashMap<Precedence, Lit>,
    pub tries: FxHashMap<Side, u32>,
    /// Decisions on integers since the last backtrack.
    pub splits: u32,
    pub backtracks: u64,
}

impl Branching {
    pub fn backtrack(&mut self) {
        (self.pending, self.splits, self.solution) = (None, 0, None);
        self.backtracks += 1;
    }
}
