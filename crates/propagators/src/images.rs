//! What stands for a flat model's variables in the engine.

use std::sync::Arc;

use clauseway_model::Table;
use clauseway_presolve::flat::{Atom, Operand, Term, Test, Var};
use rustc_hash::FxHashMap;

use crate::state::{Lit, Side, State};

/// `index = constant + Σ weight · argument`.
#[derive(Clone)]
pub(crate) struct Grid {
    pub constant: i64,
    pub arguments: Vec<(i64, Operand)>,
}

/// A table's last column by the others: their values, ascending, and an entry for each choice of those.
pub(crate) struct Matrix {
    pub axes: Vec<Vec<i64>>,
    pub entries: Arc<[i64]>,
}

/// What stands for a variable of the flat model.
#[derive(Clone, Copy)]
pub(crate) enum Image {
    /// It is `high` when the literal holds, and else `low`.
    Bit {
        lit: Lit,
        low: i64,
        high: i64,
    },
    Integer(Side),
}

/// The cost is at most `scale · total + constant`.
#[derive(Clone, Copy)]
pub(crate) struct Total {
    pub side: Side,
    pub scale: i128,
    pub constant: i128,
}

#[derive(Default)]
pub(crate) struct Images {
    pub variables: Vec<Image>,
    /// Further integers, each with the term that it equals.
    pub derived: Vec<(Side, Term)>,
    /// Those among them that take one of two values, by the literal for the greater.
    pub bits: FxHashMap<(Lit, i64, i64), Side>,
    /// Variables that only number the cells of a grid, and tables that have been looked at for being functions.
    pub grids: FxHashMap<Var, Grid>,
    pub matrices: FxHashMap<*const Table, (Arc<Table>, Option<Arc<Matrix>>)>,
    /// Whether the order of a variable's values means nothing to the constraints.
    pub is_label: Vec<bool>,
    pub total: Option<Total>,
    pub constraints: usize,
}

impl Images {
    /// The atom's literal. If there is none yet, it is `side ≥ bound` or `side = value`, or the negation.
    #[inline]
    pub fn find(&self, state: &State, atom: Atom) -> Result<Lit, Side> {
        let lit = match (self.variables[atom.var()], atom.operand.test) {
            (Image::Bit { lit, low, high }, _) => {
                match [low, high].map(|value| atom.operand.at(value) == 1) {
                    [off, on] if off == on => Lit::TRUE.signed(on),
                    [_, on] => lit.signed(on),
                }
            }
            (Image::Integer(side), Test::Is(value)) => state.known_equals(side, value).ok_or(side)?,
            (Image::Integer(side), _) => return Err(side),
        };
        Ok(lit.signed(atom.positive))
    }
}
