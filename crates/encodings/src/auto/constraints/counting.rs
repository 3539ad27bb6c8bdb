//! Constraints that count or weigh the terms that take a value.

use std::ops::{Range, RangeInclusive};

use clauseway_model::{Condition, Domain, Expr, Relation};

use super::Test;
use super::distinct::is_listed;
use crate::Lit;
use crate::auto::logic::negated;
use crate::auto::term::{Linear, Term};
use crate::auto::{Builder, TRUE};

impl Builder<'_> {
    /// For each term, whether it equals one of the values.
    fn hits(&mut self, terms: &[Term], values: &[Term]) -> Vec<Lit> {
        let as_i64 = |value: &Term| i64::try_from(value.as_constant()?).ok();
        let constants: Domain = values.iter().filter_map(as_i64).collect();
        let others: Vec<Term> = values.iter().filter(|value| as_i64(value).is_none()).copied().collect();
        let hit = |&term: &Term| {
            let mut ways = vec![self.is_in(term, &constants)];
            ways.extend(others.iter().map(|&value| self.zero(term - value)));
            self.or(ways)
        };
        terms.iter().map(hit).collect()
    }

    pub(super) fn count_values(&mut self, list: &[Expr], values: &[Expr], condition: &Condition) {
        let (terms, values) = (self.terms(list), self.terms(values));
        let count: Linear = self.hits(&terms, &values).into_iter().collect();
        self.require_condition(count, condition);
    }

    pub(super) fn sequence(
        &mut self,
        list: &[Expr],
        values: &Domain,
        windows: &[(Range<usize>, RangeInclusive<i64>)],
    ) {
        let hits: Vec<Lit> = self.terms(list).into_iter().map(|term| self.is_in(term, values)).collect();
        for (window, counts) in windows {
            let count: Linear = hits[window.clone()].iter().copied().collect();
            self.require_passing_if(TRUE, count, &Test::In(counts.clone().into()));
        }
    }

    /// The number of distinct values, exceptions aside.
    pub(in crate::auto) fn distinct_count(&mut self, terms: &[Term], except: &Domain) -> Linear {
        if self.are_values_fewer(terms) {
            let counted = self.takers(terms).into_iter().filter(|entry| !is_listed(except, entry.0));
            return counted.map(|(_, takers)| self.or(takers)).collect();
        }
        let is_first = |(position, &term): (usize, &Term)| {
            let mut repeats = vec![self.is_in(term, except)];
            repeats.extend(terms[..position].iter().map(|&earlier| self.zero(term - earlier)));
            !self.or(repeats)
        };
        terms.iter().enumerate().map(is_first).collect()
    }

    pub(super) fn n_values(&mut self, list: &[Expr], except: &Domain, condition: &Condition) {
        let terms = self.terms(list);
        let asks_for_two = matches!(
            condition,
            Condition::Compare(Relation::Gt | Relation::Ne, Expr::Const(1))
                | Condition::Compare(Relation::Ge, Expr::Const(2))
        );
        if asks_for_two && except.is_empty() && !terms.is_empty() && self.are_values_fewer(&terms) {
            for takers in self.takers(&terms).into_values().filter(|takers| takers.len() == terms.len()) {
                self.require(&negated(&takers));
            }
            return;
        }
        let count = self.distinct_count(&terms, except);
        self.require_condition(count, condition);
    }

    pub(super) fn cardinality(&mut self, list: &[Expr], occurs: &[(Expr, Condition)], closed: bool) {
        let terms = self.terms(list);
        let values: Vec<Term> = occurs.iter().map(|entry| self.term(&entry.0)).collect();
        let tests: Vec<Test> = occurs.iter().map(|entry| self.test(&entry.1)).collect();
        for (&value, test) in values.iter().zip(&tests) {
            let count: Linear = self.hits(&terms, &[value]).into_iter().collect();
            self.require_passing_if(TRUE, count, test);
        }
        let set: Domain =
            values.iter().filter_map(|value| i64::try_from(value.as_constant()?).ok()).collect();
        let is_partition = set.size() == values.len() as u64
            && (closed
                || terms
                    .iter()
                    .all(|&term| self.count(term) <= set.size() && self.is_in(term, &set) == TRUE));
        if closed {
            self.hits(&terms, &values).into_iter().for_each(|hit| self.require(&[hit]));
        }
        if is_partition {
            self.require_total(&tests, terms.len() as i128);
        }
    }

    /// States that numbers which each equal a test's operand add up to `total`: it is implied, but
    /// hard for a solver to find.
    fn require_total(&mut self, tests: &[Test], total: i128) {
        if let Some(sum) =
            tests.iter().try_fold(Linear::default(), |sum, test| Some(sum + test.equal_to()?.clone()))
        {
            let adds_up = self.zero(sum.plus(-total));
            self.require(&[adds_up]);
        }
    }

    fn load(&mut self, bins: &[Term], items: &[(Expr, i64)], bin: i128) -> Linear {
        bins.iter()
            .zip(items)
            .map(|(&term, item)| Term::switch(self.is(term, bin), item.1.into(), 0))
            .collect()
    }

    pub(super) fn bin_packing(&mut self, items: &[(Expr, i64)], condition: &Condition) {
        let bins: Vec<Term> = items.iter().map(|item| self.term(&item.0)).collect();
        let test = self.test(condition);
        if !self.are_values_fewer(&bins) {
            for &bin in &bins {
                let together = self.hits(&bins, &[bin]).into_iter().zip(items);
                let load: Linear =
                    together.map(|(is_there, item)| Term::switch(is_there, item.1.into(), 0)).collect();
                self.require_passing_if(TRUE, load, &test);
            }
            return;
        }
        let may_be_empty = self.passes(Linear::default(), &test) == TRUE;
        for (bin, takers) in self.takers(&bins) {
            let (is_tested, load) =
                (if may_be_empty { TRUE } else { self.or(takers) }, self.load(&bins, items, bin));
            self.require_passing_if(is_tested, load, &test);
        }
    }

    pub(super) fn bin_loads(&mut self, items: &[(Expr, i64)], start: i64, conditions: &[Condition]) {
        let bins: Vec<Term> = items.iter().map(|item| self.term(&item.0)).collect();
        bins.iter().for_each(|&bin| drop(self.require_position(bin, start, conditions.len())));
        let tests: Vec<Test> = conditions.iter().map(|condition| self.test(condition)).collect();
        for (bin, test) in (i128::from(start)..).zip(&tests) {
            let load = self.load(&bins, items, bin);
            self.require_passing_if(TRUE, load, test);
        }
        self.require_total(&tests, items.iter().map(|item| i128::from(item.1)).sum());
    }
}
