//! Local search on constraints: min-conflicts and the generalised random walk.
//!
//! Both draw a violated relation and one of its variables, and give that variable another value:
//! the walk any, and min-conflicts one that violates the fewest relations.

use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::Algorithm;
use super::session::{Halt, Session};
use super::violated::Violated;
use crate::network::Network;

pub(super) fn run(session: &mut Session, algorithm: Algorithm) -> Result<(), Halt> {
    let network = Network::with_cliques(session.problem)?;
    if network.values.iter().any(Vec::is_empty) {
        return Ok(());
    }
    let mut random = ChaCha8Rng::seed_from_u64(session.options.seed);
    let picks = network.values.iter().map(|values| random.random_range(0..values.len())).collect();
    let mut repair = Repair::new(&network, picks);
    while let Some(relation) = repair.violated.draw(&mut random) {
        // Nothing can mend a relation whose variables are all fixed.
        let Some(&variable) = repair.movable(relation).choose(&mut random) else { return Ok(()) };
        session.flip(network.work())?;
        let moves = match algorithm {
            Algorithm::MinConflicts => repair.least_conflicting(variable),
            _ => repair.other_picks(variable),
        };
        repair.change(variable, *moves.choose(&mut random).expect("the variable has another value"));
    }
    session.solution(&network.assignment(&repair.picks))
}

pub(super) struct Repair<'a> {
    network: &'a Network<'a>,
    pub picks: Vec<usize>,
    pub violated: Violated,
}

impl<'a> Repair<'a> {
    pub fn new(network: &'a Network<'a>, picks: Vec<usize>) -> Self {
        let mut violated = Violated::none_of(network.relations.len());
        for (index, relation) in network.relations.iter().enumerate() {
            violated.set(index, !network.allows(relation, &picks));
        }
        Self { network, picks, violated }
    }

    /// The relation's variables that have another value.
    pub fn movable(&self, relation: usize) -> Vec<usize> {
        let scope = self.network.relations[relation].scope.iter().copied();
        scope.filter(|&variable| self.network.values[variable].len() > 1).collect()
    }

    fn other_picks(&self, variable: usize) -> Vec<usize> {
        let count = self.network.values[variable].len();
        self.network.spend(count as u64);
        (0..count).filter(|&pick| pick != self.picks[variable]).collect()
    }

    /// Those of the variable's other picks that violate the fewest relations.
    pub fn least_conflicting(&mut self, variable: usize) -> Vec<usize> {
        let (network, current) = (self.network, self.picks[variable]);
        let mut scored = Vec::new();
        for pick in self.other_picks(variable) {
            self.picks[variable] = pick;
            let relations = network.incident[variable].iter().map(|&index| &network.relations[index]);
            scored.push((relations.filter(|relation| !network.allows(relation, &self.picks)).count(), pick));
        }
        self.picks[variable] = current;
        let fewest = scored.iter().map(|entry| entry.0).min();
        scored.into_iter().filter(|entry| Some(entry.0) == fewest).map(|entry| entry.1).collect()
    }

    pub fn change(&mut self, variable: usize, pick: usize) {
        self.picks[variable] = pick;
        for &index in &self.network.incident[variable] {
            self.violated.set(index, !self.network.allows(&self.network.relations[index], &self.picks));
        }
    }
}
