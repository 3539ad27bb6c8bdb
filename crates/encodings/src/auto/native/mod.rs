//! Constraints that are left to native propagators, in the hybrid mode.

use clauseway_model::Constraint;

use super::Builder;
use super::sum::Inequality;

#[derive(Default)]
pub(crate) struct Natives {}

impl Builder<'_> {
    /// Offers a constraint to the propagators; true if it needs no clauses besides.
    pub(super) fn post_natively(&mut self, _constraint: &Constraint) -> bool {
        false
    }

    /// Offers a sum that is too large for unary clauses; true if it needs no adders.
    pub(super) fn sum_natively(&mut self, _inequality: &Inequality) -> bool {
        false
    }
}
