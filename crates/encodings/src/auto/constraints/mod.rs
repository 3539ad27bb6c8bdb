//! The global constraints.
//!
//! What a constraint demands goes through `require`, which adds its guard. What it only defines
//! must be satisfiable whatever the variables' values, as the constraint may be soft.

mod circuit;
mod counting;
mod distinct;
mod element;
mod ordering;
mod scheduling;

use clauseway_model::{Condition, Constraint, Domain, Relation};

use super::term::{Linear, Term};
use super::{Builder, TRUE};
use crate::Lit;

/// A [`Condition`] with its operand lowered.
pub(super) enum Test {
    Compare(Relation, Linear),
    In(Domain),
    NotIn(Domain),
}

impl Test {
    /// What the tested number must equal, if it is that kind of test.
    fn equal_to(&self) -> Option<&Linear> {
        match self {
            Self::Compare(Relation::Eq, operand) => Some(operand),
            _ => None,
        }
    }

    /// The greatest number that passes, if all lesser ones pass too.
    fn ceiling(&self) -> Option<Linear> {
        match self {
            Self::Compare(Relation::Le, operand) => Some(operand.clone()),
            Self::Compare(Relation::Lt, operand) => Some(operand.clone().plus(-1)),
            _ => None,
        }
    }
}

impl Builder<'_> {
    fn test(&mut self, condition: &Condition) -> Test {
        match condition {
            Condition::Compare(relation, operand) => {
                Test::Compare(*relation, self.linear(operand).normalised())
            }
            Condition::In(set) => Test::In(set.clone()),
            Condition::NotIn(set) => Test::NotIn(set.clone()),
            _ => {
                self.refuse("its condition has no encoding");
                Test::In(Domain::default())
            }
        }
    }

    fn passes(&mut self, value: impl Into<Linear>, test: &Test) -> Lit {
        match test {
            Test::Compare(relation, operand) => self.compare(value.into() - operand.clone(), *relation),
            Test::In(set) => self.sum_is_in(value.into(), set),
            Test::NotIn(set) => !self.sum_is_in(value.into(), set),
        }
    }

    /// Requires the value to pass the test when the premise holds.
    fn require_passing_if(&mut self, premise: Lit, value: impl Into<Linear>, test: &Test) {
        if !self.holds(!premise) {
            let passes = self.passes(value, test);
            self.require(&[!premise, passes]);
        }
    }

    fn require_condition(&mut self, value: impl Into<Linear>, condition: &Condition) {
        let test = self.test(condition);
        self.require_passing_if(TRUE, value, &test);
    }

    /// Requires the term to be one of `count` positions, and returns the literal of each.
    fn require_position(&mut self, term: Term, start: i64, count: usize) -> Vec<Lit> {
        let (first, end) = (i128::from(start), i128::from(start) + count as i128);
        let (reaches, passes) = (self.is_at_least(term, first), self.is_at_least(term, end));
        self.require(&[reaches]);
        self.require(&[!passes]);
        (first..end).map(|position| self.is(term, position)).collect()
    }

    /// Requires all that was lowered so far to be defined.
    pub(super) fn require_defined(&mut self) {
        for condition in std::mem::take(&mut self.defined) {
            self.require(&[condition]);
        }
    }

    pub(super) fn post(&mut self, constraint: &Constraint) {
        self.by_method("decomposition");
        match constraint {
            Constraint::Intension(expr) => self.require_truth(expr, true),
            Constraint::All(parts) => parts.iter().for_each(|part| self.post(part)),
            Constraint::Extension { list, table, supports } => {
                let terms = self.terms(list);
                self.require_table(&terms, table, *supports);
            }
            Constraint::Regular { list, automaton } => {
                let terms = self.terms(list);
                self.require_word(&terms, automaton);
            }
            Constraint::AllDifferent { list, except } => {
                let terms = self.terms(list);
                self.all_different(&terms, except);
            }
            Constraint::AllDifferentLists { lists, except } => self.all_different_lists(lists, except),
            Constraint::AllEqual(list) => self.all_equal(list),
            Constraint::Lex { lists, strict } => self.lex(lists, *strict),
            Constraint::Precedence { list, values, covered } => self.precedence(list, values, *covered),
            Constraint::Sum { terms, condition } => {
                let sum = self.sum_of(terms);
                self.require_condition(sum, condition);
            }
            Constraint::Count { list, values, condition } => self.count_values(list, values, condition),
            Constraint::Sequence { list, values, windows } => self.sequence(list, values, windows),
            Constraint::NValues { list, except, condition } => self.n_values(list, except, condition),
            Constraint::Cardinality { list, occurs, closed } => self.cardinality(list, occurs, *closed),
            Constraint::Extremum { list, maximum, condition } => {
                self.require_extremum(list, *maximum, condition)
            }
            Constraint::ExtremumArg { list, maximum, start, rank, condition } => {
                self.extremum_position(list, *maximum, *start, *rank, condition);
            }
            Constraint::Element { list, start, index, rank, condition } => {
                self.element(list, *start, index, *rank, condition);
            }
            Constraint::ElementMatrix { matrix, start, index, condition } => {
                self.matrix_element(matrix, *start, index, condition);
            }
            Constraint::Channel { left, right, start } => self.channel(left, right, *start),
            Constraint::ChannelValue { list, start, value } => self.channel_value(list, *start, value),
            Constraint::NoOverlap { boxes, zero_ignored } => self.no_overlap(boxes, *zero_ignored),
            Constraint::Cumulative { tasks, condition } => self.cumulative(tasks, condition),
            Constraint::BinPacking { items, condition } => self.bin_packing(items, condition),
            Constraint::BinLoads { items, start, bins } => self.bin_loads(items, *start, bins),
            Constraint::Circuit { list, start, size } => self.circuit(list, *start, size.as_ref()),
            _ => self.refuse("its kind has no encoding"),
        }
        self.require_defined();
    }
}
