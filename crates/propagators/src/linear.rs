//! Upper bounds on a sum of order-encoded terms. It keeps bounds consistency.
//!
//! Reasons are long and few are ever read, so they are worked out on demand from the trail.

use clauseway_backend::Lit;

use crate::assignment::{Assignment, Reason};
use crate::engine::Rule;

/// A term's literal for "at least `value`".
#[derive(Clone, Copy)]
struct Rung {
    literal: Lit,
    value: i128,
    term: usize,
}

struct Term {
    /// Its run of [`Linear::rungs`], which ascend.
    rungs: std::ops::Range<usize>,
    /// The value of its highest true rung, or 0.
    least: i128,
    most: i128,
}

pub(crate) struct Linear {
    rungs: Vec<Rung>,
    /// The widest first.
    terms: Vec<Term>,
    least: i128,
    /// Each rung that became true, with its term's least value before.
    trail: Vec<(usize, i128)>,
    /// Guards with their bounds.
    bounds: Vec<(Lit, i128)>,
    /// Those that can still matter.
    open_bounds: Vec<usize>,
    /// For each term, whether the reason in the making has seen it.
    is_seen: Vec<bool>,
}

impl Linear {
    pub fn new(mut ladders: Vec<Vec<(i128, Lit)>>) -> Self {
        let most = |ladder: &[(i128, Lit)]| ladder.last().map_or(0, |rung| rung.0);
        ladders.sort_by_key(|ladder| -most(ladder));
        let (mut rungs, mut terms) = (Vec::new(), Vec::new());
        for (term, ladder) in ladders.iter().enumerate() {
            terms.push(Term { rungs: rungs.len()..rungs.len() + ladder.len(), least: 0, most: most(ladder) });
            rungs.extend(ladder.iter().map(|&(value, literal)| Rung { literal, value, term }));
        }
        let is_seen = vec![false; terms.len()];
        Self { rungs, terms, least: 0, trail: Vec::new(), bounds: Vec::new(), open_bounds: Vec::new(), is_seen }
    }

    /// Returns the guard's position among the watched literals.
    pub fn add_bound(&mut self, guard: Lit, max: i128) -> usize {
        self.open_bounds.push(self.bounds.len());
        self.bounds.push((guard, max));
        self.rungs.len()
    }

    /// The tightest bound whose guard holds.
    fn active_bound(&mut self, assignment: &Assignment) -> Option<usize> {
        let active = self.open_bounds.iter().copied().filter(|&bound| assignment.holds(self.bounds[bound].0));
        let tightest = active.min_by_key(|&bound| self.bounds[bound].1);
        if assignment.is_at_root {
            let max = tightest.map_or(i128::MAX, |bound| self.bounds[bound].1);
            self.open_bounds.retain(|&bound| {
                let (guard, own) = self.bounds[bound];
                Some(bound) == tightest || (own < max && !assignment.holds(!guard))
            });
        }
        tightest
    }
}

impl Rule for Linear {
    fn watched(&self) -> Vec<Lit> {
        self.rungs.iter().map(|rung| rung.literal).collect()
    }

    fn notify(&mut self, position: usize) {
        let Some(rung) = self.rungs.get(position) else { return };
        let term = &mut self.terms[rung.term];
        if rung.value > term.least {
            self.trail.push((position, term.least));
            self.least += rung.value - std::mem::replace(&mut term.least, rung.value);
        }
    }

    fn undo(&mut self, position: usize) {
        if let Some((_, before)) = self.trail.pop_if(|entry| entry.0 == position) {
            self.least -= std::mem::replace(&mut self.terms[self.rungs[position].term].least, before) - before;
        }
    }

    fn propagate(&mut self, assignment: &mut Assignment) {
        let active = self.active_bound(assignment);
        let reason = |bound, denied| Reason::Deferred([self.trail.len(), bound, denied].map(|n| n as u32));
        for &bound in self.open_bounds.iter().filter(|&&bound| self.least > self.bounds[bound].1) {
            assignment.infer(!self.bounds[bound].0, reason(bound, self.rungs.len()));
        }
        let Some(bound) = active.filter(|_| !assignment.has_conflict) else { return };
        let slack = self.bounds[bound].1 - self.least;
        for term in self.terms.iter().take_while(|term| term.most > slack) {
            if term.most - term.least > slack {
                let rungs = &self.rungs[term.rungs.clone()];
                let too_high = rungs.partition_point(|rung| rung.value - term.least <= slack);
                assignment.infer(!rungs[too_high].literal, reason(bound, term.rungs.start + too_high));
            }
        }
    }

    fn explain(&mut self, [length, bound, denied]: [u32; 3], clause: &mut Vec<Lit>) {
        let (guard, max) = self.bounds[bound as usize];
        let mut reached: Vec<usize> = Vec::new();
        for &(position, _) in self.trail[..length as usize].iter().rev() {
            if !std::mem::replace(&mut self.is_seen[self.rungs[position].term], true) {
                reached.push(position);
            }
        }
        reached.iter().for_each(|&position| self.is_seen[self.rungs[position].term] = false);
        let mut spare = reached.iter().map(|&position| self.rungs[position].value).sum::<i128>() - max - 1;
        if let Some(denied) = self.rungs.get(denied as usize) {
            clause.push(!guard);
            let own = reached.iter().position(|&position| self.rungs[position].term == denied.term);
            spare += denied.value - own.map_or(0, |own| self.rungs[reached.remove(own)].value);
        }
        assert!(spare >= 0, "the reason of a sum does not pass its bound");
        // The latest rungs are weakened first, so that the reason holds on earlier levels.
        for position in reached {
            let Rung { value, term, .. } = self.rungs[position];
            if value <= spare {
                spare -= value;
                continue;
            }
            let rungs = &self.rungs[self.terms[term].rungs.clone()];
            let weakest = rungs[rungs.partition_point(|rung| value - rung.value > spare)];
            spare -= value - weakest.value;
            clause.push(!weakest.literal);
        }
    }
}
