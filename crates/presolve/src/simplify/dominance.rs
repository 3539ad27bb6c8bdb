//! Reductions that lose solutions, but never all of the best.

use clauseway_model::Domain;

use super::{Simplified, Simplifier, Step};
use crate::flat::{Atom, Constraint, INFINITE, Linear, Operand, Sum, Test, Var};

/// How many constraints may object when a variable falls or rises, and how often it occurs in them.
#[derive(Clone, Copy, Default)]
struct Locks {
    down: u32,
    up: u32,
    uses: u32,
    /// The weight of its value in the cost; `None` if a test of it is there.
    weight: Option<i64>,
}

impl Simplifier {
    fn locks(&self) -> Vec<Locks> {
        let mut all = vec![Locks { weight: Some(0), ..Locks::default() }; self.aliases.len()];
        for constraint in self.constraints.iter().flatten() {
            constraint.for_each_lock(|var, [down, up]| {
                let locks = &mut all[var];
                locks.down += u32::from(down);
                locks.up += u32::from(up);
                locks.uses += 1;
            });
        }
        for &(scale, operand) in self.flat.cost.iter().flat_map(|cost| &cost.terms) {
            let (locks, is_either) = (&mut all[operand.var], matches!(operand.test, Test::Is(_)));
            locks.down += u32::from(scale < 0 || is_either);
            locks.up += u32::from(scale > 0 || is_either);
            locks.weight = locks.weight.filter(|_| !operand.is_atom()).map(|_| scale);
        }
        all
    }

    pub(super) fn is_expendable(&self, var: Var) -> bool {
        var != 0 && !self.is_protected[var] && self.aliases[var].is_none() && !self.is_eliminated[var]
    }

    pub(super) fn is_interval(&self, var: Var) -> bool {
        self.flat.domains[var].ranges().len() == 1
    }

    /// Says whether anything changed. Each reduction only removes locks, so one count serves for all.
    pub(super) fn apply_dominance(&mut self) -> Simplified<bool> {
        let (locks, mut changed) = (self.locks(), false);
        for position in 0..self.constraints.len() {
            changed |= match &self.constraints[position] {
                Some(Constraint::Linear(_)) => self.remove_slack(position, &locks)?,
                Some(Constraint::Maximum { .. }) => self.relax_maximum(position, &locks)?,
                _ => false,
            };
        }
        for (var, locks) in locks.iter().enumerate() {
            let (min, max) = self.flat.var_bounds(var);
            if self.is_expendable(var) && min < max && (locks.down == 0 || locks.up == 0) {
                self.shrink(var, Domain::single(if locks.down == 0 { min } else { max }))?;
                changed = true;
            }
        }
        self.settle().map(|()| changed)
    }

    /// A Boolean that only one clause of two atoms wants need hold only where the other atom does not.
    pub(super) fn equate_lone_guards(&mut self) -> Simplified<bool> {
        let (locks, mut changed) = (self.locks(), false);
        // Such a Boolean hands its other locks to the other atom, so neither takes part again.
        let mut is_touched = vec![false; locks.len()];
        for position in 0..self.constraints.len() {
            let Some(Constraint::Clause(atoms)) = &self.constraints[position] else { continue };
            let [first, second] = atoms[..] else { continue };
            let is_lone = |&(guard, _): &(Atom, Atom)| {
                let (var, wants) = (guard.var(), locks[guard.var()]);
                let is_wanted_once = if guard.positive { wants.down == 1 } else { wants.up == 1 };
                let is_bound = matches!(guard.operand.test, Test::AtLeast(_));
                is_wanted_once && is_bound && self.flat.is_binary(var) && self.is_expendable(var)
            };
            if let Some((guard, other)) = [(first, second), (second, first)].into_iter().find(is_lone)
                && !is_touched[guard.var()]
            {
                (is_touched[guard.var()], is_touched[other.var()], changed) = (true, true, true);
                self.flat.is_dependent[guard.var()] = self.flat.is_dependent[other.var()];
                self.add(Linear::equation(Atom::TRUE, guard.into(), (!other).into()));
            }
        }
        self.settle().map(|()| changed)
    }

    /// A variable that occurs in one equation, and else at most in the cost, only names a sum.
    fn remove_slack(&mut self, position: usize, locks: &[Locks]) -> Simplified<bool> {
        let Some(Constraint::Linear(row)) = &self.constraints[position] else { return Ok(false) };
        let is_slack = |&(weight, Operand { var, test }): &(i64, Operand)| {
            let is_alone = weight.abs() == 1 && test == Test::Value && locks[var].uses == 1;
            is_alone && locks[var].weight.is_some() && self.is_expendable(var) && self.is_interval(var)
        };
        let slack =
            (row.guard == Atom::TRUE && row.min == row.max).then(|| row.terms.iter().rposition(is_slack));
        let Some(slack) = slack.flatten() else { return Ok(false) };
        let (mut rest, value) = (Sum { terms: row.terms.clone(), constant: -row.min }, &mut Sum::default());
        let (sign, operand) = rest.terms.remove(slack);
        value.add_sum(-sign, &rest)?;
        if let (Some(cost), Some(weight)) = (&mut self.flat.cost, locks[operand.var].weight) {
            cost.add(-weight, operand)?;
            cost.add_sum(weight, value)?;
        }
        let (min, max) = self.flat.var_bounds(operand.var);
        self.constraints[position] = None;
        self.is_eliminated[operand.var] = true;
        self.add(Linear::new(Atom::TRUE, value.clone(), min.into(), max.into()));
        self.steps.push(Step::Sum(operand.var, std::mem::take(value)));
        Ok(true)
    }

    /// A maximum that nothing wants to be greater need only be at least each term.
    fn relax_maximum(&mut self, position: usize, locks: &[Locks]) -> Simplified<bool> {
        let Some(Constraint::Maximum { result, terms }) = &self.constraints[position] else {
            return Ok(false);
        };
        let (result, var) = (*result, result.var());
        let least = terms.iter().map(|&term| self.flat.bounds(term).0).max();
        let is_free = result.scale.abs() == 1 && !result.operand.is_atom() && self.is_interval(var);
        let objections = if result.scale > 0 { locks[var].down } else { locks[var].up };
        let is_absolute = matches!(terms[..], [a, b] if a == -b) && self.flat.bounds(result).0 <= 0;
        if !is_free
            || objections > 1
            || !self.is_expendable(var)
            || !(is_absolute || least >= Some(self.flat.bounds(result).0))
        {
            return Ok(false);
        }
        let terms = terms.clone();
        self.constraints[position] = None;
        for &term in &terms {
            self.add(Linear::new(Atom::TRUE, Sum::from(term).minus(result)?, -INFINITE, 0));
        }
        self.steps.push(Step::Function(Constraint::Maximum { result, terms }));
        Ok(true)
    }
}
