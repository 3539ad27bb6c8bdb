//! Boolean gates.

use super::term::Atom;
use super::{Builder, FALSE, TRUE};
use crate::Lit;

/// What a literal stands for.
#[derive(Debug, PartialEq, Eq, Hash)]
pub(super) enum Gate {
    And(Vec<Lit>),
    Xor(Lit, Lit),
    /// `min ≤ Σ coefficient · atom ≤ max`, with at least two atoms.
    Sum {
        terms: Vec<(Atom, i128)>,
        min: Option<i128>,
        max: i128,
    },
}

pub(super) fn negated(literals: &[Lit]) -> Vec<Lit> {
    literals.iter().map(|&literal| !literal).collect()
}

pub(super) fn constant(value: bool) -> Lit {
    if value { TRUE } else { FALSE }
}

impl Builder<'_> {
    pub(super) fn and(&mut self, inputs: impl IntoIterator<Item = Lit>) -> Lit {
        let mut inputs: Vec<Lit> = inputs.into_iter().filter(|&input| !self.holds(input)).collect();
        inputs.sort_unstable();
        inputs.dedup();
        if inputs.iter().any(|&input| self.holds(!input)) || inputs.windows(2).any(|pair| pair[0] == !pair[1])
        {
            return FALSE;
        }
        match inputs[..] {
            [] => TRUE,
            [only] => only,
            _ => self.gate(Gate::And(inputs)),
        }
    }

    pub(super) fn or(&mut self, inputs: impl IntoIterator<Item = Lit>) -> Lit {
        !self.and(inputs.into_iter().map(|input| !input))
    }

    pub(super) fn xor(&mut self, a: Lit, b: Lit) -> Lit {
        for (known, other) in [(a, b), (b, a)] {
            if self.holds(known) {
                return !other;
            } else if self.holds(!known) {
                return other;
            }
        }
        if a.var() == b.var() {
            return constant(a != b);
        }
        let (first, second) = (a.min(b).var().pos_lit(), a.max(b).var().pos_lit());
        let gate = self.gate(Gate::Xor(first, second));
        if a.is_neg() == b.is_neg() { gate } else { !gate }
    }

    /// Emits what `literal` implies; it is the gate's literal or its negation.
    pub(super) fn define_gate(&mut self, literal: Lit, gate: &Gate) {
        match gate {
            Gate::And(inputs) if literal.is_pos() => {
                inputs.iter().for_each(|&input| self.clause(&[!literal, input]))
            }
            Gate::And(inputs) => self.implies(literal, &negated(inputs)),
            &Gate::Xor(a, b) => {
                self.parities.extend(self.holds(literal).then_some(literal));
                self.equivalent_if(literal, a, if literal.is_pos() { !b } else { b });
            }
            Gate::Sum { terms, min, max } => self.define_sum(literal, terms, *min, *max),
        }
    }

    pub(super) fn equivalent_if(&mut self, premise: Lit, a: Lit, b: Lit) {
        self.clause(&[!premise, !a, b]);
        self.clause(&[!premise, a, !b]);
    }
}
