//! Lexicographic order, value precedence, and extremes.

use clauseway_model::{Condition, Expr, Rank, Relation};

use super::Test;
use crate::Lit;
use crate::auto::term::Term;
use crate::auto::{Builder, FALSE, TRUE};

impl Builder<'_> {
    pub(super) fn lex(&mut self, lists: &[Vec<Expr>], strict: bool) {
        let rows: Vec<Vec<Term>> = lists.iter().map(|list| self.terms(list)).collect();
        for pair in rows.windows(2) {
            let mut tied = self.guard;
            for (position, (&a, &b)) in pair[0].iter().zip(&pair[1]).enumerate() {
                let is_last = position + 1 == pair[0].len();
                let still_tied = if is_last { crate::auto::logic::constant(!strict) } else { self.fresh() };
                self.lex_step(tied, a, b, still_tied);
                tied = still_tied;
            }
            if strict && pair[0].is_empty() {
                self.require(&[]);
            }
        }
    }

    /// While tied, `a ≤ b`; and it stays tied unless `a < b`.
    fn lex_step(&mut self, tied: Lit, a: Term, b: Term, still_tied: Lit) {
        if self.count(a) > 32 {
            let (at_most, below) = (self.non_positive(a - b), self.non_positive((a - b).plus(1)));
            self.clause(&[!tied, at_most]);
            return self.clause(&[!tied, below, still_tied]);
        }
        for value in self.values(a) {
            let [reached, matched, passed] =
                [(a, value), (b, value), (b, value + 1)].map(|(t, v)| self.is_at_least(t, v));
            self.clause(&[!tied, !reached, matched]);
            self.clause(&[!tied, !reached, passed, still_tied]);
        }
    }

    pub(super) fn precedence(&mut self, list: &[Expr], values: &[i64], covered: bool) {
        let terms = self.terms(list);
        let mut seen = vec![FALSE; values.len()];
        for term in terms {
            let here: Vec<Lit> = values.iter().map(|&value| self.is(term, value)).collect();
            here.iter()
                .skip(1)
                .zip(&seen)
                .for_each(|(&is_here, &previous)| self.require(&[!is_here, previous]));
            seen = seen.into_iter().zip(here).map(|(before, is_here)| self.or([before, is_here])).collect();
        }
        if covered {
            seen.into_iter().for_each(|occurs| self.require(&[occurs]));
        }
    }

    pub(super) fn require_extremum(&mut self, list: &[Expr], is_maximum: bool, condition: &Condition) {
        let test = self.test(condition);
        if list.is_empty() {
            return self.require(&[]);
        }
        if let Test::Compare(relation @ (Relation::Lt | Relation::Le | Relation::Ge | Relation::Gt), _) = test
        {
            let passing: Vec<Lit> =
                self.linears(list).into_iter().map(|value| self.passes(value, &test)).collect();
            if matches!(relation, Relation::Lt | Relation::Le) == is_maximum {
                return passing.into_iter().for_each(|passes| self.require(&[passes]));
            }
            return self.require(&passing);
        }
        let (terms, target) = (self.terms(list), test.equal_to().and_then(|operand| self.as_target(operand)));
        let extremum = self.extremum(terms, is_maximum, target);
        self.require_passing_if(TRUE, extremum, &test);
    }

    pub(super) fn extremum_position(
        &mut self,
        list: &[Expr],
        is_maximum: bool,
        start: i64,
        rank: Rank,
        condition: &Condition,
    ) {
        let (terms, test) = (self.terms(list), self.test(condition));
        let extremum = self.extremum(terms.clone(), is_maximum, None);
        let attains =
            |&term: &Term| self.non_positive(if is_maximum { extremum - term } else { term - extremum });
        let attaining: Vec<Lit> = terms.iter().map(attains).collect();
        let mut ways = Vec::new();
        for (position, counts) in (i128::from(start)..).zip(self.ranked(attaining, rank)) {
            let passes = self.passes(Term::constant(position), &test);
            ways.push(self.and([counts, passes]));
        }
        self.require(&ways);
    }

    /// For each position, whether it qualifies and has the rank among those that do.
    pub(super) fn ranked(&mut self, mut qualifies: Vec<Lit>, rank: Rank) -> Vec<Lit> {
        let mut seen = FALSE;
        let mut exclude_later = |literal: &mut Lit| {
            (*literal, seen) = (self.and([*literal, !seen]), self.or([*literal, seen]));
        };
        match rank {
            Rank::First => qualifies.iter_mut().for_each(&mut exclude_later),
            Rank::Last => qualifies.iter_mut().rev().for_each(&mut exclude_later),
            _ => {}
        }
        qualifies
    }
}
