//! The choice of a variable, shared by DP, FC and MAC so that their trees can be compared.

use clauseway_model::Problem;
use rand::SeedableRng;
use rand::seq::SliceRandom;
use rand_chacha::ChaCha8Rng;

use super::SearchOptions;

/// How complete search picks a variable. It then tries the least value: `x = v` first, then `x ≠ v`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Branching {
    /// The least ratio of values left to constraints. Ties go by declaration under seed 0, and
    /// otherwise by a random order.
    #[default]
    DomainOverDegree,
    /// The first that has several values left.
    InOrder,
}

pub(super) struct Chooser {
    branching: Branching,
    order: Vec<usize>,
    degrees: Vec<usize>,
}

impl Chooser {
    pub fn new(problem: &Problem, options: &SearchOptions) -> Self {
        let mut degrees = vec![0; problem.variables.len()];
        for variable in problem.constraints.iter().flat_map(|stated| stated.constraint.scope()) {
            degrees[variable.index()] += 1;
        }
        let mut order: Vec<usize> = (0..degrees.len()).collect();
        if options.seed != 0 && options.branching == Branching::DomainOverDegree {
            order.shuffle(&mut ChaCha8Rng::seed_from_u64(options.seed));
        }
        Self { branching: options.branching, order, degrees }
    }

    /// A variable with more than one value left.
    pub fn choose(&self, values_left: impl Fn(usize) -> usize) -> Option<usize> {
        let mut open = self.order.iter().map(|&at| (at, values_left(at))).filter(|&(_, left)| left > 1);
        let chosen = match self.branching {
            Branching::InOrder => open.next(),
            Branching::DomainOverDegree => {
                open.min_by(|a, b| (a.1 * self.degrees[b.0]).cmp(&(b.1 * self.degrees[a.0])))
            }
        };
        chosen.map(|(variable, _)| variable)
    }
}
