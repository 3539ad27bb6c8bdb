//! The partial assignment as the rules see it, and what they infer from it.

use std::collections::VecDeque;
use std::rc::Rc;

use clauseway_backend::Lit;

use crate::linear::Inference;

pub(crate) fn slot(literal: Lit) -> usize {
    2 * literal.vidx() + usize::from(literal.is_neg())
}

/// Why a literal holds.
#[derive(Clone)]
pub(crate) enum Reason {
    /// False literals, which form a clause with it.
    Given(Rc<[Lit]>),
    /// Such literals by ascending weight, and the total weight of those that it can do without.
    Weighted(Box<(Premises, i128)>),
    OfSum(Inference),
}

pub(crate) type Premises = Rc<[(i128, Lit)]>;

impl Reason {
    /// The premises that are left when the lightest are dropped, up to the weight `spare`.
    pub fn needed(premises: &[(i128, Lit)], mut spare: i128) -> impl Iterator<Item = Lit> {
        let is_spare = move |premise: &&(i128, Lit)| {
            spare -= premise.0;
            spare >= 0
        };
        premises.iter().skip_while(is_spare).map(|premise| premise.1)
    }
}

#[derive(Default)]
pub(crate) struct Assignment {
    holds: Vec<bool>,
    pub is_at_root: bool,
    /// Inferences that the solver has not been told yet.
    pub inferred: VecDeque<(Lit, Reason)>,
    /// Whether the last inference is false, so that no further one is of use.
    pub has_conflict: bool,
    /// Whether a constraint can never hold.
    pub is_refuted: bool,
    /// What the rules have done so far, in steps of a nanosecond or two.
    pub work: u64,
    /// From this much work on, a rule that only helps may rest.
    pub last_work: u64,
}

impl Assignment {
    pub fn make_room(&mut self, slots: usize) {
        self.holds.resize(slots, false);
    }

    pub fn set(&mut self, literal: Lit, holds: bool) {
        self.holds[slot(literal)] = holds;
    }

    #[inline]
    pub fn holds(&self, literal: Lit) -> bool {
        self.holds[slot(literal)]
    }

    pub fn infer(&mut self, literal: Lit, reason: Reason) {
        if self.holds(literal) || self.has_conflict {
            return;
        }
        if self.holds(!literal) {
            self.has_conflict = true;
            self.inferred.clear();
        }
        self.inferred.push_back((literal, reason));
    }

    /// Unit propagation on a clause that the constraint implies.
    pub fn apply(&mut self, mut clause: Vec<Lit>) {
        clause.sort_unstable();
        clause.dedup();
        let mut open = (0..clause.len()).filter(|&position| !self.holds(!clause[position]));
        match (open.next(), open.next()) {
            (_, Some(_)) => {}
            _ if clause.is_empty() => (self.is_refuted, self.has_conflict) = (true, true),
            (position, None) => {
                let literal = clause.swap_remove(position.unwrap_or(0));
                self.infer(literal, Reason::Given(clause.into()));
            }
        }
    }
}
