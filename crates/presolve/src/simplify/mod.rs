//! Makes a flat model smaller and plainer, and keeps the way back for its solutions.

mod aliases;
mod branches;
mod channels;
mod comparisons;
mod definitions;
mod differences;
mod dominance;
mod elimination;
mod expand;
mod functions;
mod linear;
mod logic;
mod permutations;
mod postsolve;
mod resources;
mod tables;

use std::collections::VecDeque;

use clauseway_model::Domain;

use self::aliases::resolve;
pub use self::expand::{Expanded, expand};
pub use self::postsolve::Postsolve;
use self::postsolve::Step;
use crate::flat::{Atom, Constraint, Flat, Image, Linear, Operand, Overflow, Sum, Term, Var, clamp, narrow};

/// Why there is no simpler model.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Failure {
    Infeasible,
    /// The model is still good as it was.
    Overflow,
}

impl From<Overflow> for Failure {
    fn from(_: Overflow) -> Self {
        Self::Overflow
    }
}

type Simplified<T = ()> = Result<T, Failure>;

/// What takes a constraint's place; `None` if the domains and other constraints say it all.
type Rewritten = Simplified<Option<Constraint>>;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Effort {
    /// For a model that is solved once, and briefly.
    Quick,
    Full,
}

/// Keeps a best solution, and every assignment of the `protected` variables that a solution has.
pub fn simplify(mut flat: Flat, protected: &[Var], effort: Effort) -> Simplified<(Flat, Postsolve)> {
    let occurrences = flat.occurrences();
    let constraints: Vec<_> = std::mem::take(&mut flat.constraints).into_iter().map(Some).collect();
    let mut simplifier = Simplifier {
        queue: (0..constraints.len() as u32).collect(),
        is_queued: vec![true; constraints.len()],
        visits: vec![0; constraints.len()],
        most_visits: if effort == Effort::Full { 12 } else { 2 },
        aliases: vec![None; flat.domains.len()],
        is_protected: vec![false; flat.domains.len()],
        is_eliminated: vec![false; flat.domains.len()],
        steps: Vec::new(),
        occurrences,
        constraints,
        flat,
    };
    protected.iter().for_each(|&var| simplifier.is_protected[var] = true);
    simplifier.settle()?;
    simplifier.merge_equivalent_atoms()?;
    if effort == Effort::Full {
        simplifier.recover_structure()?;
    }
    for _ in 0..if effort == Effort::Full { 8 } else { 2 } {
        let has_fewer = effort == Effort::Full && simplifier.remove_unused_definitions()?;
        if !simplifier.apply_dominance()? && !has_fewer {
            break;
        } else if effort == Effort::Full {
            simplifier.eliminate_booleans()?;
        }
    }
    simplifier.merge_opposite_differences()?;
    simplifier.eliminate_difference_variables()?;
    if effort == Effort::Full {
        simplifier.find_disjunctives();
    }
    simplifier.finish()
}

struct Simplifier {
    /// Its constraints are below.
    flat: Flat,
    constraints: Vec<Option<Constraint>>,
    /// It may name constraints in which the variable no longer occurs.
    occurrences: Vec<Vec<u32>>,
    queue: VecDeque<u32>,
    is_queued: Vec<bool>,
    /// A bound can creep for ever, so it wakes a constraint only so many times.
    visits: Vec<u8>,
    most_visits: u8,
    aliases: Vec<Option<Term>>,
    is_protected: Vec<bool>,
    /// Whether a step gives it its value.
    is_eliminated: Vec<bool>,
    steps: Vec<Step>,
}

impl Simplifier {
    /// Undoes what modelling languages and flattening do to conditions, copies and conditional expressions.
    fn recover_structure(&mut self) -> Simplified {
        self.name_conditions()?;
        self.repeat(Self::equate_lone_guards)?;
        self.join_channelled_variables()?;
        self.join_cases()?;
        self.join_branches()?;
        self.repeat(Self::merge_equal_functions)?;
        self.link_comparisons()?;
        self.merge_equivalent_atoms()?;
        self.eliminate_booleans()?;
        if self.inline_equations()? {
            self.join_branches()?;
        }
        self.find_extrema()?;
        self.join_cases()
    }

    /// Makes a reduction a few times, while it changes anything.
    fn repeat(&mut self, reduce: fn(&mut Self) -> Simplified<bool>) -> Simplified {
        for _ in 0..3 {
            if !reduce(self)? {
                break;
            }
        }
        Ok(())
    }

    /// Rewrites constraints until none is waiting.
    fn settle(&mut self) -> Simplified {
        while let Some(position) = self.queue.pop_front() {
            let position = position as usize;
            self.is_queued[position] = false;
            self.visits[position] = self.visits[position].saturating_add(1);
            if let Some(constraint) = self.constraints[position].take() {
                self.constraints[position] = self.rewrite(constraint)?;
            }
        }
        if let Some(mut cost) = self.flat.cost.take() {
            self.resolve_sum(&mut cost)?;
            self.flat.sum_bounds(&cost)?;
            self.flat.cost = Some(cost);
        }
        Ok(())
    }

    fn rewrite(&mut self, constraint: Constraint) -> Rewritten {
        match constraint {
            Constraint::Clause(atoms) => self.clause(atoms),
            Constraint::Linear(linear) => self.linear(linear),
            Constraint::Differ { guard, left, right } => self.differ(guard, left, right),
            Constraint::Maximum { result, terms } => self.maximum(result, terms),
            Constraint::Product { result, left, right } => self.product(result, left, right),
            Constraint::Lookup { result, index, table } => self.lookup(result, index, table),
            Constraint::Element { result, index, cells } => self.element(result, index, cells),
            Constraint::AllDifferent(terms) => self.all_different(terms),
            Constraint::Table { terms, table, supports } => self.table(terms, table, supports),
            Constraint::Regular { terms, automaton } => self.regular(terms, automaton),
            Constraint::Disjunctive(blocks) => Ok(self.blocks(blocks)?.map(Constraint::Disjunctive)),
            Constraint::Rectangles(blocks) => self.rectangles(blocks),
            Constraint::Cumulative { tasks, capacity } => self.cumulative(tasks, capacity),
            Constraint::Circuit(successors) => self.circuit(successors),
        }
    }

    fn add(&mut self, constraint: impl Into<Constraint>) {
        let (constraint, position) = (constraint.into(), self.constraints.len() as u32);
        constraint.for_each_operand(|operand| {
            // The term may be of a variable that has just become an alias.
            let mut var = operand.var;
            while let Some(alias) = self.aliases[var] {
                var = alias.var();
            }
            self.occurrences[var].push(position);
        });
        self.constraints.push(Some(constraint));
        self.queue.push_back(position);
        self.is_queued.push(true);
        self.visits.push(0);
    }

    /// Has a new constraint take the place of the one that is being rewritten.
    fn replace_by(&mut self, constraint: impl Into<Constraint>) -> Rewritten {
        self.add(constraint);
        Ok(None)
    }

    fn new_var(&mut self, domain: Domain, is_dependent: bool) -> Var {
        self.occurrences.push(Vec::new());
        self.aliases.push(None);
        self.is_protected.push(false);
        self.is_eliminated.push(false);
        self.flat.add_var(domain, is_dependent)
    }

    fn new_boolean(&mut self) -> Atom {
        crate::flat::is_set(self.new_var(Domain::range(0, 1), true))
    }

    fn wake(&mut self, var: Var, is_urgent: bool) {
        for &position in &self.occurrences[var] {
            let at = position as usize;
            if (is_urgent || self.visits[at] < self.most_visits)
                && !std::mem::replace(&mut self.is_queued[at], true)
            {
                self.queue.push_back(position);
            }
        }
    }

    fn resolve(&self, term: Term) -> Simplified<Term> {
        Ok(resolve(&self.flat, &self.aliases, term)?)
    }

    fn resolve_all(&self, terms: &mut [Term]) -> Simplified {
        terms.iter_mut().try_for_each(|term| self.resolve(*term).map(|resolved| *term = resolved))
    }

    fn resolve_atom(&self, atom: Atom) -> Simplified<Atom> {
        if self.aliases[atom.var()].is_none() {
            return Ok(self.flat.plain_atom(atom));
        }
        Ok(self.flat.at_least(self.resolve(atom.into())?, 1))
    }

    fn resolve_sum(&self, sum: &mut Sum) -> Simplified {
        let mut kept = 0;
        for place in 0..sum.terms.len() {
            let (weight, operand) = sum.terms[place];
            let term = self.resolve(operand.into())?;
            if term.offset != 0 {
                sum.add_constant(i128::from(weight) * i128::from(term.offset))?;
            }
            if term.scale != 0 {
                sum.terms[kept] = (narrow(i128::from(weight) * i128::from(term.scale))?, term.operand);
                kept += 1;
            }
        }
        sum.terms.truncate(kept);
        Ok(sum.merge()?)
    }

    /// Gives a variable that is no alias a part of its domain.
    fn shrink(&mut self, var: Var, domain: Domain) -> Simplified {
        if domain.is_empty() {
            return Err(Failure::Infeasible);
        }
        if domain != self.flat.domains[var] {
            let is_urgent = domain.size() <= 2;
            self.flat.domains[var] = domain;
            self.wake(var, is_urgent);
        }
        Ok(())
    }

    fn require(&mut self, atom: Atom) -> Simplified {
        match self.resolve_atom(atom)? {
            Atom::TRUE => Ok(()),
            atom => self.shrink(atom.var(), self.flat.domain_under(atom)),
        }
    }

    fn restrict(&mut self, term: Term, set: &Domain) -> Simplified {
        let term = self.resolve(term)?;
        self.shrink(term.var(), self.flat.preimage(term, set))
    }

    fn bound(&mut self, term: Term, min: impl Into<i128>, max: impl Into<i128>) -> Simplified {
        let (min, max, (least, most)) = (clamp(min.into()), clamp(max.into()), self.flat.bounds(term));
        if min <= least && most <= max { Ok(()) } else { self.restrict(term, &Domain::range(min, max)) }
    }

    /// Whether the operand tells its variable's value.
    fn is_whole(&self, operand: Operand) -> bool {
        !operand.is_atom() || self.flat.is_binary(operand.var)
    }

    /// Records that a whole operand equals a term of another variable. Neither is an alias.
    fn alias(&mut self, operand: Operand, term: Term) -> Simplified {
        let (var, (min, max)) = (operand.var, self.flat.var_bounds(operand.var));
        let mut alias = term;
        if operand.is_atom() {
            self.bound(term, 0, 1)?;
            let (off, on) = if operand.at(max) == 1 { (min, max) } else { (max, min) };
            alias = term.affine(narrow(i128::from(on) - i128::from(off))?, off.into())?;
        } else {
            self.restrict(term, &self.flat.domains[var].clone())?;
        }
        if self.is_whole(term.operand) {
            self.flat.is_dependent[term.var()] |= self.flat.is_dependent[var];
        }
        self.is_protected[term.var()] |= self.is_protected[var];
        self.aliases[var] = Some(alias);
        self.steps.push(Step::Alias(var, alias));
        self.wake(var, true);
        let moved = std::mem::take(&mut self.occurrences[var]);
        self.occurrences[term.var()].extend(moved);
        Ok(())
    }

    fn linears(&self) -> impl Iterator<Item = (usize, &Linear)> {
        self.constraints.iter().enumerate().filter_map(|(position, constraint)| match constraint {
            Some(Constraint::Linear(linear)) => Some((position, linear)),
            _ => None,
        })
    }

    /// Numbers the variables that are left anew.
    fn finish(mut self) -> Simplified<(Flat, Postsolve)> {
        self.settle()?;
        let mut flat = Flat::default();
        let mut images = Vec::with_capacity(self.aliases.len());
        for (var, domain) in self.flat.domains.iter().enumerate() {
            let (min, max) = self.flat.var_bounds(var);
            images.push(if min == max || self.aliases[var].is_some() || self.is_eliminated[var] {
                Image::Constant(min)
            } else {
                Image::Var(flat.add_var(domain.clone(), self.flat.is_dependent[var]))
            });
        }
        let image = |var: Var| {
            debug_assert!(self.aliases[var].is_none() && !self.is_eliminated[var]);
            images[var]
        };
        flat.constraints = self.constraints.iter().flatten().map(|it| it.substituted(&image)).collect();
        flat.cost = self.flat.cost.take().map(|cost| Sum::substituted(&cost.terms, cost.constant, &image));
        let Self { flat: old, aliases, is_eliminated, steps, .. } = self;
        Ok((flat, Postsolve { old, aliases, is_eliminated, images, steps }))
    }
}
