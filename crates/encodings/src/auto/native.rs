//! Hands constraints to native propagators, in the hybrid mode.
//!
//! A propagator's reasons are clauses, so each literal is exported with the sign that it has there.

use super::choices::Propagation;
use super::integer::Kind;
use super::sum::Inequality;
use super::term::{Atom, Term};
use super::{Builder, FALSE, TRUE};
use crate::{Lit, Native, NativeTask};

/// The most values of one term, and of one constraint's terms, that a propagator follows.
const MOST_VALUES_EACH: u64 = 1 << 17;
const MOST_VALUES: u64 = 1 << 21;

/// No time, length or height passes this, so that a propagator's sums fit 64 bits.
const LARGEST: i128 = 1 << 40;

/// From this many nodes on, `auto` leaves a circuit to its propagator.
pub(super) const FEWEST_NODES: usize = 30;

#[derive(Default)]
pub(crate) struct Natives {
    /// Those that the caller has not taken yet.
    pub made: Vec<Native>,
    sums: usize,
    /// The cost's position among the sums, and its least value.
    cost: Option<(usize, i128)>,
    /// Whether solving may have begun, after which a solver follows no further old variables.
    is_closed: bool,
}

impl Builder<'_> {
    /// Whether a propagator is to take the current constraint, given whether it wins in `auto`.
    pub(super) fn goes_native(&self, wins: bool) -> bool {
        let is_wanted = match self.choices.propagation {
            Propagation::Off => false,
            Propagation::WhereItWins => wins,
            Propagation::Everywhere => true,
        };
        is_wanted && self.guard == TRUE && !self.natives.is_closed
    }

    fn are_few_enough(&self, terms: impl IntoIterator<Item = Term>) -> bool {
        let total = |total: u64, term| Some(total + Some(self.count(term)).filter(|&n| n <= MOST_VALUES_EACH)?);
        terms.into_iter().try_fold(0, total).is_some_and(|total| total <= MOST_VALUES)
    }

    fn export_both_signs(&mut self, literal: Lit) -> Lit {
        if literal.var() != TRUE.var() {
            self.export(!literal);
        }
        self.export(literal)
    }

    /// The term's least value, and its others with their order literals.
    fn rungs(&mut self, term: Term) -> (i128, Vec<(i128, Lit)>) {
        if let Atom::Integer(id) = term.atom {
            self.view(id, Kind::Order);
        }
        let values = self.values(term);
        (values[0], values[1..].iter().map(|&value| (value, self.is_at_least(term, value))).collect())
    }

    /// Each row's possible choices, by position.
    fn export_rows(&mut self, rows: Vec<Vec<(usize, Lit)>>) -> Vec<Vec<(usize, Lit)>> {
        let export = |row: Vec<(usize, Lit)>| {
            let possible = row.into_iter().filter(|choice| choice.1 != FALSE);
            possible.map(|(position, literal)| (position, self.export_both_signs(literal))).collect()
        };
        rows.into_iter().map(export).collect()
    }

    /// `values` are all that the terms can take, ascending.
    pub(super) fn all_different_natively(&mut self, terms: &[Term], values: &[i128]) {
        let rank = |(value, literal)| (values.partition_point(|&other| other < value), literal);
        let rows = terms.iter().map(|&term| self.direct(term).into_iter().map(rank).collect()).collect();
        let rows = self.export_rows(rows);
        self.natives.made.push(Native::AllDifferent(rows));
    }

    pub(super) fn circuit_natively(&mut self, arcs: &[Vec<Lit>]) {
        let possible = |row: &Vec<Lit>| row.iter().copied().enumerate().filter(|arc| arc.1 != FALSE).collect();
        let rows = self.export_rows(arcs.iter().map(possible).collect());
        self.natives.made.push(Native::Circuit(rows));
    }

    /// Tasks given by origin, length and height, if each has a fixed length and one height besides 0.
    pub(super) fn native_tasks(&mut self, tasks: &[[Term; 3]]) -> Option<Vec<NativeTask>> {
        let suits = |&[origin, length, height]: &[Term; 3]| {
            let ((earliest, latest), (lowest, highest)) = (self.bounds(origin), self.bounds(height));
            length.as_constant().is_some_and(|length| (1..LARGEST).contains(&length))
                && (1..LARGEST).contains(&highest)
                && (lowest == highest || (lowest == 0 && self.count(height) == 2))
                && earliest.abs().max(latest.abs()) < LARGEST
        };
        if !tasks.iter().all(suits) || !self.are_few_enough(tasks.iter().map(|task| task[0])) {
            return None;
        }
        let lower = |&[origin, length, height]: &[Term; 3]| {
            let (first, later) = self.rungs(origin);
            let later = later.into_iter().map(|(time, rung)| (time as i64, self.export_both_signs(rung)));
            let (later, runs) = (later.collect(), self.is_at_least(height, 1));
            let present = (runs != TRUE).then(|| !self.export(!runs));
            let (length, height) = (length.offset as i64, self.bounds(height).1 as i64);
            NativeTask { first: first as i64, later, length, height, present }
        };
        Some(tasks.iter().map(lower).collect())
    }

    /// A new sum's position, and its least value.
    fn native_sum(&mut self, terms: impl Iterator<Item = Term>) -> (usize, i128) {
        let (mut ladders, mut least) = (Vec::new(), 0);
        for term in terms {
            let (first, rungs) = self.rungs(term);
            least += first;
            ladders.push(rungs.into_iter().map(|(value, rung)| (value - first, !self.export(!rung))).collect());
        }
        self.natives.made.push(Native::Sum(ladders));
        self.natives.sums += 1;
        (self.natives.sums - 1, least)
    }

    /// Offers a sum that is too large for unary clauses; true if it needs no adders.
    pub(super) fn sum_natively(&mut self, inequality: &Inequality) -> bool {
        let &Inequality { guard, ref terms, min, max } = inequality;
        if !self.goes_native(false) || !self.are_few_enough(terms.iter().copied()) {
            return false;
        }
        self.by_method("native sum");
        let guard = if guard.var() == TRUE.var() { self.export(guard) } else { guard };
        let (sum, least) = self.native_sum(terms.iter().copied());
        self.natives.made.push(Native::Bound { sum, guard, max: max - least });
        if let Some(min) = min {
            let (sum, least) = self.native_sum(terms.iter().map(|&term| -term));
            self.natives.made.push(Native::Bound { sum, guard, max: -min - least });
        }
        true
    }

    /// Makes the cost a native sum if it is too large for unary clauses, as its bounds come later.
    pub(super) fn prepare_native_cost(&mut self) {
        if !self.goes_native(false) {
            return;
        }
        let (terms, constant) = self.cost_terms();
        let max = self.cost_bounds().1 - constant;
        let inequality = Inequality { guard: TRUE, terms, min: None, max };
        if inequality.terms.len() > 1
            && self.are_few_enough(inequality.terms.iter().copied())
            && !self.is_unary_worth_it_for_cost(self.estimate(&inequality, true))
        {
            self.natives.cost = Some(self.native_sum(inequality.terms.into_iter()));
        }
    }

    pub(super) fn close_natives(&mut self) {
        self.natives.is_closed = true;
    }

    /// `guard → the cost's terms ≤ max`; false if they are no native sum.
    pub(super) fn bound_cost_natively(&mut self, guard: Lit, max: i128) -> bool {
        let bound = self.natives.cost.map(|(sum, least)| Native::Bound { sum, guard, max: max - least });
        self.natives.made.extend(bound);
        self.natives.cost.is_some()
    }
}
