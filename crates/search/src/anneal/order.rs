//! Which variables a move sets, and the order in which all others follow from those.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use clauseway_presolve::flat::{Atom, Constraint, Flat, Operand, Var};

use crate::model::Model;
use crate::structure::Kind;

pub(super) struct Order {
    pub decisions: Vec<Var>,
    /// Each follows from the decisions and from those before it, by the constraints of which it is the last variable.
    pub followers: Vec<(Var, Vec<u32>)>,
}

/// Whether the constraint reads like the variable's definition.
fn defines(flat: &Flat, constraint: &Constraint, var: Var) -> bool {
    match constraint {
        Constraint::Linear(row) if row.guard != Atom::TRUE => row.guard.var() == var && flat.is_binary(var),
        Constraint::Linear(row) => {
            row.min == row.max && row.terms.iter().any(|term| term.1 == Operand::of(var) && term.0.abs() == 1)
        }
        Constraint::Differ { guard, .. } => guard.var() == var && flat.is_binary(var),
        _ => constraint.result().is_some_and(|result| result.var() == var),
    }
}

/// A variable that has no place yet.
#[derive(Clone, Default)]
struct Waiting {
    /// The constraints that wait for it alone.
    ready: Vec<u32>,
    /// How often it is locked each way, in all constraints and in those.
    locks: [u32; 2],
    ready_locks: [u32; 2],
    is_defined: bool,
}

impl Waiting {
    /// How sure it is that the constraints which are ready settle it.
    ///
    /// In doubt a Boolean comes first, as an amount mostly sums up or bounds what Booleans say.
    fn certainty(&self, is_boolean: bool) -> (u8, u32) {
        let is_done = |way: usize| self.locks[way] > 0 && self.ready_locks[way] == self.locks[way];
        let class = match () {
            _ if self.is_defined => 4,
            _ if self.ready_locks.iter().all(|&count| count > 0) => 3,
            _ if is_done(0) || is_done(1) => 2,
            _ => u8::from(is_boolean),
        };
        let share = 1000 * u64::from(self.ready_locks[0] + self.ready_locks[1]);
        (class, (share / u64::from(self.locks[0] + self.locks[1]).max(1)) as u32)
    }
}

/// The variables that the user's search branches on, or else those that look like decisions.
fn seeds(model: &Model) -> Vec<Var> {
    let (flat, structure) = (&model.flat, &model.structure);
    let is_total =
        |var: Var| flat.cost.iter().any(|cost| matches!(cost.terms[..], [only] if only.1.var == var));
    let of_kind = |kind: Kind| (1..flat.domains.len()).filter(|&var| structure.kinds[var] == kind).collect();
    let candidates: [Vec<Var>; 3] = [model.steered(), of_kind(Kind::Choice), of_kind(Kind::Quantity)];
    let free = |vars: Vec<Var>| {
        let free: Vec<Var> =
            vars.into_iter().filter(|&var| structure.owners[var].is_none() && !is_total(var)).collect();
        Some(free).filter(|free| !free.is_empty())
    };
    candidates.into_iter().find_map(free).unwrap_or_default()
}

impl Order {
    pub fn of(model: &Model) -> Self {
        let (flat, occurrences) = (&model.flat, &model.structure.occurrences);
        let mut waiting = vec![Some(Waiting::default()); flat.domains.len()];
        // How many variables each constraint waits for, and their sum, which names the last.
        let mut open = vec![(0, 0); flat.constraints.len()];
        for (var, positions) in occurrences.iter().enumerate() {
            positions
                .iter()
                .for_each(|&it| open[it as usize] = (open[it as usize].0 + 1, open[it as usize].1 + var));
        }
        for constraint in &flat.constraints {
            constraint.for_each_lock(|var, locks| {
                let counts = &mut waiting[var].as_mut().expect("none has a place").locks;
                (0..2).for_each(|way| counts[way] += u32::from(locks[way]));
            });
        }
        let mut next: BinaryHeap<_> = (1..flat.domains.len()).map(|var| ((0, 0), Reverse(var))).collect();
        next.extend(seeds(model).into_iter().map(|var| ((u8::MAX, 0), Reverse(var))));
        let mut order = Self { decisions: Vec::new(), followers: Vec::new() };
        while let Some(((class, _), Reverse(var))) = next.pop() {
            let Some(Waiting { ready, .. }) = waiting[var].take() else { continue };
            if class == u8::MAX || ready.is_empty() {
                order.decisions.push(var);
            } else {
                order.followers.push((var, ready));
            }
            for &position in &occurrences[var] {
                let (constraint, open) = (&flat.constraints[position as usize], &mut open[position as usize]);
                *open = (open.0 - 1, open.1 - var);
                let (1, last) = *open else { continue };
                let entry = waiting[last].as_mut().expect("the constraint waits for it");
                entry.ready.push(position);
                entry.is_defined |= defines(flat, constraint, last);
                constraint.for_each_lock(|var, locks| {
                    (0..2).for_each(|way| entry.ready_locks[way] += u32::from(var == last && locks[way]));
                });
                next.push((entry.certainty(flat.is_binary(last)), Reverse(last)));
            }
        }
        order
    }
}
