//! Bounded variable elimination, after Eén and Biere: a Boolean that only names a condition gives way to
//! the resolvents of its clauses, if those are no more.

use clauseway_tuning::presolve::{LONGEST_RESOLVENT, MOST_RESOLUTIONS};

use super::{Simplified, Simplifier, Step};
use crate::flat::{Atom, Constraint, Var};

/// Reading a longer clause once for each of its Booleans would take too long.
const LONGEST_CLAUSE: usize = 100;

/// A Boolean's clauses, without it.
#[derive(Default)]
struct Uses {
    positions: Vec<usize>,
    /// Those that have it negated, and those that have it as it is.
    rests: [Vec<Vec<Atom>>; 2],
}

impl Simplifier {
    /// `None` if the variable is in anything else.
    fn clauses_of(&self, var: Var, atom: Atom) -> Option<Uses> {
        let mut uses = Uses::default();
        for position in self.occurrences[var].iter().map(|&position| position as usize) {
            match &self.constraints[position] {
                None => {}
                Some(_) if uses.positions.contains(&position) => {}
                Some(Constraint::Clause(atoms)) if atoms.len() <= LONGEST_CLAUSE => {
                    let (own, rest): (Vec<Atom>, Vec<Atom>) = atoms.iter().partition(|it| it.var() == var);
                    match own[..] {
                        [] => continue,
                        [only] if only.operand == atom.operand => {
                            uses.rests[usize::from(only.positive)].push(rest)
                        }
                        _ => return None,
                    }
                    uses.positions.push(position);
                }
                Some(_) => return None,
            }
            if uses.rests[0].len().max(1) * uses.rests[1].len().max(1) > MOST_RESOLUTIONS.get() {
                return None;
            }
        }
        Some(uses)
    }

    pub(super) fn eliminate_booleans(&mut self) -> Simplified {
        let mut is_charged = vec![false; self.aliases.len()];
        self.flat.cost.iter().flat_map(|cost| &cost.terms).for_each(|term| is_charged[term.1.var] = true);
        for (var, is_charged) in is_charged.into_iter().enumerate().rev() {
            if is_charged
                || !self.is_expendable(var)
                || !self.flat.is_dependent[var]
                || self.flat.var_bounds(var) != (0, 1)
            {
                continue;
            }
            let Some(Uses { positions, rests: [against, wanting] }) =
                self.clauses_of(var, crate::flat::is_set(var))
            else {
                continue;
            };
            let resolvent = |(first, second): (&Vec<Atom>, &Vec<Atom>)| {
                let mut atoms = [&first[..], second].concat();
                atoms.sort_unstable();
                atoms.dedup();
                atoms.windows(2).all(|pair| pair[0] != !pair[1]).then_some(atoms)
            };
            let pairs = against.iter().flat_map(|first| wanting.iter().map(move |second| (first, second)));
            let resolvents: Vec<Vec<Atom>> = pairs.filter_map(resolvent).collect();
            if resolvents.len() <= positions.len()
                && resolvents.iter().all(|it| it.len() <= LONGEST_RESOLVENT.get())
            {
                positions.into_iter().for_each(|position| self.constraints[position] = None);
                resolvents.into_iter().for_each(|atoms| self.add(Constraint::Clause(atoms)));
                self.is_eliminated[var] = true;
                self.steps.push(Step::Needed(var, wanting));
            }
        }
        self.settle()
    }
}
