//! Conditional expressions as MiniZinc leaves them: a half-reified Boolean for each branch, and a copy for each use.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Simplified, Simplifier};
use crate::flat::{Atom, Constraint, Linear, Term, Test, Var, narrow};

const LONGEST_CONDITION: usize = 4;

/// What makes two functions the same.
#[derive(PartialEq, Eq, Hash)]
enum Arguments {
    Maximum(Vec<Term>),
    Product(Term, Term),
    Element(Term, Vec<(i64, Term)>),
}

impl Simplifier {
    /// Where a Boolean stands for a conjunction, a clause that says what that conjunction implies names it instead.
    pub(super) fn name_conditions(&mut self) -> Simplified {
        let clauses = |lengths: std::ops::RangeInclusive<usize>| {
            self.constraints.iter().enumerate().filter_map(move |(position, constraint)| match constraint {
                Some(Constraint::Clause(atoms)) if lengths.contains(&atoms.len()) => Some((position, atoms)),
                _ => None,
            })
        };
        let without = |atoms: &[Atom], place: usize| [&atoms[..place], &atoms[place + 1..]].concat();
        let pairs: FxHashSet<_> =
            clauses(2..=2).flat_map(|(_, it)| [(it[0], it[1]), (it[1], it[0])]).collect();
        let (mut names, mut is_definition) = (FxHashMap::default(), vec![false; self.constraints.len()]);
        for (position, atoms) in clauses(3..=LONGEST_CONDITION + 1) {
            for (place, &name) in atoms.iter().enumerate() {
                if atoms.iter().all(|&other| other == name || pairs.contains(&(!name, !other))) {
                    names.entry(without(atoms, place)).or_insert(name);
                    is_definition[position] = true;
                }
            }
        }
        let shortened = |(position, atoms): (usize, &Vec<Atom>)| {
            let short =
                |place: usize| Some((position, vec![!*names.get(&without(atoms, place))?, atoms[place]]));
            (0..atoms.len()).find_map(short)
        };
        let others =
            clauses(3..=LONGEST_CONDITION + 1).filter(|it| !is_definition[it.0] && !names.is_empty());
        for (position, atoms) in others.filter_map(shortened).collect::<Vec<_>>() {
            self.constraints[position] = None;
            self.add(Constraint::Clause(atoms));
        }
        self.settle()
    }

    /// What a variable equals under an atom, as far as the constraint says.
    fn branches(&self, constraint: &Constraint) -> Vec<(Atom, Var, Term)> {
        let fixed = |escape: Atom, atom: Atom| {
            let (var, (min, max)) = (atom.var(), self.flat.var_bounds(atom.var()));
            let value = match (atom.operand.test, atom.positive) {
                _ if self.flat.is_binary(var) => return None,
                (Test::Is(value), true) => value,
                (Test::AtLeast(value), true) if value == max => max,
                (Test::AtLeast(value), false)
                    if self.flat.domains[var].at_or_below(value - 1) == Some(min) =>
                {
                    min
                }
                _ => return None,
            };
            Some((!escape, var, Term::constant(value)))
        };
        match constraint {
            Constraint::Clause(atoms) if let [a, b] = atoms[..] => {
                fixed(a, b).into_iter().chain(fixed(b, a)).collect()
            }
            Constraint::Linear(row) if row.guard != Atom::TRUE && row.min == row.max => {
                let ([(1, x), (-1, y)], Ok(gap)) = (&row.terms[..], narrow(row.min)) else {
                    return Vec::new();
                };
                let sides = [(*x, *y, gap), (*y, *x, -gap)].into_iter().filter(|side| !side.0.is_atom());
                sides
                    .map(|(own, operand, offset)| (row.guard, own.var, Term { operand, scale: 1, offset }))
                    .collect()
            }
            _ => Vec::new(),
        }
    }

    /// A variable that equals one term if an atom holds, and another if not, is an element of those two.
    pub(super) fn join_branches(&mut self) -> Simplified {
        let (mut branches, mut counts) = (Vec::new(), vec![0_u32; self.aliases.len()]);
        for (position, constraint) in self.constraints.iter().enumerate() {
            branches.extend(constraint.iter().flat_map(|it| self.branches(it)).map(|it| (position, it)));
        }
        // Of an equation's two variables, that which is in fewer is likelier to be the result.
        branches.iter().for_each(|branch| counts[branch.1.1] += 1);
        branches.sort_by_key(|branch| counts[branch.1.1]);
        let mut known = FxHashMap::<(Atom, Var), (Term, usize)>::default();
        for (position, (guard, var, term)) in branches {
            if self.constraints[position].is_none() {
                continue;
            }
            let is_open = |&&(other, at): &&(Term, usize)| {
                self.constraints[at].is_some()
                    && [guard.var(), term.var(), other.var()].iter().all(|&it| it != var)
            };
            let Some(&(other, at)) = known.get(&(!guard, var)).filter(is_open) else {
                known.insert((guard, var), (term, position));
                continue;
            };
            let fits = |term: Term| {
                self.flat.sum_bounds(&term.into()).is_ok_and(|it| narrow(it.0).and(narrow(it.1)).is_ok())
            };
            if fits(term) && fits(other) && self.flat.plain_atom(guard).var() != 0 {
                let (off, on) = if guard.positive { (other, term) } else { (term, other) };
                (self.constraints[at], self.constraints[position]) = (None, None);
                self.flat.is_dependent[var] = true;
                let (result, index) = (Term::of(var), guard.operand.into());
                self.add(Constraint::Element { result, index, cells: vec![(0, off), (1, on)] });
            }
        }
        self.settle()
    }

    /// Functions of the same arguments have the same result.
    pub(super) fn merge_equal_functions(&mut self) -> Simplified<bool> {
        let (mut results, mut has_merged) = (FxHashMap::default(), false);
        for position in 0..self.constraints.len() {
            let (result, arguments) = match &self.constraints[position] {
                Some(Constraint::Maximum { result, terms }) => (*result, Arguments::Maximum(terms.clone())),
                Some(Constraint::Product { result, left, right }) => {
                    (*result, Arguments::Product(*left.min(right), *left.max(right)))
                }
                Some(Constraint::Element { result, index, cells }) if cells.len() <= 4 => {
                    (*result, Arguments::Element(*index, cells.clone()))
                }
                _ => continue,
            };
            let (first, at) = *results.entry(arguments).or_insert((result, position));
            if at != position {
                (self.constraints[position], has_merged) = (None, true);
                self.add(Linear::equation(Atom::TRUE, result, first));
            }
        }
        self.settle().map(|()| has_merged)
    }
}
