//! Circuit: a permutation whose nodes are numbered along the cycle, from a root.

use clauseway_model::{Domain, Expr};

use crate::Lit;
use crate::auto::logic::{constant, negated};
use crate::auto::term::{Linear, Term};
use crate::auto::{Builder, FALSE};

impl Builder<'_> {
    pub(super) fn circuit(&mut self, list: &[Expr], start: i64, size: Option<&Expr>) {
        let terms = self.terms(list);
        let nodes = terms.len();
        let arcs: Vec<Vec<Lit>> =
            terms.iter().map(|&term| self.require_position(term, start, nodes)).collect();
        for node in 0..nodes {
            let entering: Vec<Lit> = arcs.iter().map(|row| row[node]).filter(|&arc| arc != FALSE).collect();
            self.require(&entering);
            self.at_most_one_if(self.guard, &entering);
        }
        let loops: Vec<Lit> = (0..nodes).map(|node| arcs[node][node]).collect();
        self.require(&negated(&loops));
        if let Some(size) = size {
            let difference = self.linear(size) - negated(&loops).into_iter().collect::<Linear>();
            let matches = self.zero(difference);
            self.require(&[matches]);
        }
        if self.goes_native(true) {
            return self.circuit_natively(&arcs);
        }
        let roots = self.roots(&loops);
        let sure_nodes = loops.iter().filter(|&&is_loop| is_loop == FALSE).count();
        let number = |&is_root: &Lit| {
            if self.holds(is_root) {
                Term::constant(0)
            } else {
                self.new_term(Domain::range(is_root.eq(&FALSE).into(), nodes as i64 - 1))
            }
        };
        let numbers: Vec<Term> = if nodes < 2 { return } else { roots.iter().map(number).collect() };
        for (from, row) in arcs.iter().enumerate() {
            for (to, &arc) in row.iter().enumerate().filter(|&(to, &arc)| to != from && arc != FALSE) {
                if !self.holds(roots[to]) && !self.failed() {
                    let follows = self.non_positive((numbers[from] - numbers[to]).plus(1));
                    self.require(&[!arc, roots[to], follows]);
                }
                if from < to && sure_nodes > 2 {
                    self.require(&[!arc, !arcs[to][from]]);
                }
            }
        }
    }

    /// For each node, whether it is the root: one that is always in the cycle, or else the first in it.
    fn roots(&mut self, loops: &[Lit]) -> Vec<Lit> {
        match loops.iter().position(|&is_loop| is_loop == FALSE) {
            Some(root) => (0..loops.len()).map(|node| constant(node == root)).collect(),
            None => self.ranked(negated(loops), clauseway_model::Rank::First),
        }
    }
}
