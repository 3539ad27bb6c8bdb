//! The atoms that decisions are made of.

use clauseway_presolve::flat::{Atom, Operand, Term, Test, Var};

pub(crate) fn is(var: Var, value: i64) -> Atom {
    Operand { var, test: Test::Is(value) }.holds()
}

/// The atom that gives a term a value, unless it is constant or cannot have that value.
pub(super) fn takes(term: Term, value: i64) -> Option<Atom> {
    let read = term.preimage(value.into())?;
    if term.operand.is_atom() {
        (0..=1).contains(&read).then(|| term.operand.holds().signed(read == 1))
    } else {
        Some(is(term.var(), read))
    }
}
