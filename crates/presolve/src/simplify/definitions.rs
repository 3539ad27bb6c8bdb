//! Constraints that only define a variable which nothing else needs, or which is needed in one place.

use clauseway_model::Domain;
use rustc_hash::FxHashSet;

use super::{Simplified, Simplifier, Step};
use crate::flat::{Atom, Constraint, Linear, Sum, Term, Test, Var, clamp, product_bounds};

/// Assigning one takes quadratic time.
const LONGEST_LONE_PERMUTATION: usize = 2000;

impl Simplifier {
    /// How often each variable occurs, in the cost too.
    fn uses(&self) -> Vec<u32> {
        let mut uses = vec![0; self.aliases.len()];
        self.constraints
            .iter()
            .flatten()
            .for_each(|it| it.for_each_operand(|operand| uses[operand.var] += 1));
        // What the cost has is never taken for unused, or for used once.
        self.flat.cost.iter().flat_map(|cost| &cost.terms).for_each(|term| uses[term.1.var] += 4);
        uses
    }

    /// The positions of the constraints that have the variable as their result or guard, or in a clause of two atoms.
    fn users(&self, var: Var) -> Vec<usize> {
        let has_it = |&position: &usize| match &self.constraints[position] {
            Some(Constraint::Clause(atoms)) => {
                matches!(atoms[..], [a, b] if a.var() == var || b.var() == var)
            }
            Some(Constraint::Linear(Linear { guard, .. }) | Constraint::Differ { guard, .. }) => {
                guard.var() == var
            }
            other => other.as_ref().and_then(Constraint::result).is_some_and(|result| result.var() == var),
        };
        let mut positions: Vec<usize> = self.occurrences[var].iter().map(|&it| it as usize).collect();
        positions.sort_unstable();
        positions.dedup();
        positions.retain(has_it);
        positions
    }

    /// Drops unused definitions, and then those that only they used. Says whether there were any.
    pub(super) fn remove_unused_definitions(&mut self) -> Simplified<bool> {
        let (mut uses, steps) = (self.uses(), self.steps.len());
        let mut waiting: Vec<Var> = (0..uses.len()).collect();
        while let Some(var) = waiting.pop() {
            if !(1..=2).contains(&uses[var]) || !self.is_expendable(var) {
                continue;
            }
            let positions = self.users(var);
            let step = match positions[..] {
                [only] if uses[var] == 1 => self.total_function(only, var).map(Step::Function),
                [first, second] => self.reification(first, second, var).map(Step::Holds),
                _ => None,
            };
            let Some(step) = step else { continue };
            self.steps.push(step);
            self.is_eliminated[var] = true;
            for constraint in positions.into_iter().filter_map(|position| self.constraints[position].take()) {
                constraint.for_each_operand(|operand| {
                    uses[operand.var] -= 1;
                    waiting.push(operand.var);
                });
            }
        }
        self.assign_lone_permutations(&uses)?;
        self.settle().map(|()| self.steps.len() > steps)
    }

    /// The constraint, if the variable is its result and has room for whatever the arguments give.
    fn total_function(&self, position: usize, var: Var) -> Option<Constraint> {
        let (flat, constraint) = (&self.flat, self.constraints[position].as_ref()?);
        let result = constraint.result().filter(|it| it.var() == var && self.is_whole(it.operand))?;
        let image = match constraint {
            Constraint::Maximum { terms, .. } => {
                let ends = terms.iter().map(|&term| flat.bounds(term));
                ends.reduce(|a, b| (a.0.max(b.0), a.1.max(b.1))).map(|(min, max)| Domain::range(min, max))?
            }
            Constraint::Product { left, right, .. } => {
                let (min, max) = product_bounds(flat.bounds(*left), flat.bounds(*right));
                Domain::range(clamp(min), clamp(max))
            }
            Constraint::Lookup { index, table, .. } => {
                let entry = |key: i64| table.get(usize::try_from(key).ok()?).copied();
                flat.values(*index).into_iter().map(entry).collect::<Option<Domain>>()?
            }
            Constraint::Element { index, cells, .. } => {
                let keys = cells.iter().filter(|cell| flat.is(*index, cell.0) != Atom::FALSE);
                let is_total = keys.count() as u64 == flat.size(*index);
                is_total.then(|| Domain::from_ranges(cells.iter().map(|cell| flat.bounds(cell.1))))?
            }
            _ => return None,
        };
        // A term has each value once, so it has all of the image if it has as many of those.
        (flat.preimage(result, &image).size() == image.size()).then(|| constraint.clone())
    }

    /// The row that holds exactly if its guard does, where that is what two constraints say of a Boolean.
    fn reification(&self, first: usize, second: usize, var: Var) -> Option<Linear> {
        let (row, other) = match (self.constraints[first].as_ref()?, self.constraints[second].as_ref()?) {
            (Constraint::Linear(row), other) | (other, Constraint::Linear(row)) => (row, other),
            _ => return None,
        };
        let is_opposite = match other {
            Constraint::Linear(other) => {
                let borders = |low: &Linear, high: &Linear| {
                    !low.has_min() && !high.has_max() && high.min == low.max + 1
                };
                other.guard == !row.guard
                    && other.terms == row.terms
                    && (borders(row, other) || borders(other, row))
            }
            Constraint::Differ { guard, left, right } => {
                let mut difference = Sum::from(*left).minus(*right).ok()?;
                difference.merge().ok()?;
                let mut equation = Linear::new(!*guard, difference, 0, 0);
                equation == *row || {
                    equation.mirror();
                    equation == *row
                }
            }
            _ => false,
        };
        let is_boolean = self.flat.var_bounds(var) == (0, 1) && row.guard.operand.test == Test::AtLeast(1);
        let is_apart = row.terms.iter().all(|term| term.1.var != var);
        (is_opposite && is_boolean && is_apart && row.guard.var() == var).then(|| row.clone())
    }

    /// The Boolean of an equation gives way to the one atom that implies it. Says whether any did.
    pub(super) fn inline_equations(&mut self) -> Simplified<bool> {
        let (uses, steps) = (self.uses(), self.steps.len());
        for var in (0..uses.len()).filter(|&var| uses[var] == 3) {
            let mut positions = self.users(var);
            positions
                .sort_by_key(|&position| !matches!(self.constraints[position], Some(Constraint::Clause(_))));
            if let [clause, first, second] = positions[..]
                && self.is_expendable(var)
                && let Some(Constraint::Clause(atoms)) = &self.constraints[clause]
                && let Some(row) = self.reification(first, second, var).filter(|row| row.min == row.max)
                && let [one, other] = atoms[..]
                && let Some(escape) =
                    (one == row.guard).then_some(other).or((other == row.guard).then_some(one))
            {
                positions.into_iter().for_each(|position| self.constraints[position] = None);
                self.is_eliminated[var] = true;
                self.add(Linear { guard: !escape, ..row.clone() });
                self.steps.push(Step::Holds(row));
            }
        }
        self.settle().map(|()| self.steps.len() > steps)
    }

    /// Variables that are in one allDifferent and nothing else take the first values that are free.
    fn assign_lone_permutations(&mut self, uses: &[u32]) -> Simplified {
        for position in 0..self.constraints.len() {
            let is_lone =
                |term: &Term| term.is_shift() && uses[term.var()] == 1 && self.is_expendable(term.var());
            let Some(Constraint::AllDifferent(terms)) = &self.constraints[position] else { continue };
            if terms.len() > LONGEST_LONE_PERMUTATION || !terms.iter().all(is_lone) {
                continue;
            }
            let (mut terms, mut taken) = (terms.clone(), FxHashSet::default());
            terms.sort_by_key(|&term| self.flat.bounds(term).1);
            let first_free = |term: &Term| {
                let mut values = self.flat.domains[term.var()].values();
                Some((term.var(), values.find(|&value| taken.insert(term.at(value)))?))
            };
            let assignment: Option<Vec<_>> = terms.iter().map(first_free).collect();
            for (var, value) in assignment.into_iter().flatten() {
                self.shrink(var, Domain::single(value))?;
            }
        }
        Ok(())
    }
}
