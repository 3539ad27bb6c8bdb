//! Local search on clauses: GSAT, WalkSAT and Novelty+.
//!
//! GSAT and WalkSAT are as Järvisalo and Niemelä state them, and Novelty+ is Hoos's. A variable's
//! *gain* is the change in the number of satisfied clauses that flipping it would make.

use std::cmp::Reverse;

use clauseway_encodings::{Lit, Spec};
use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::Algorithm;
use super::session::{Halt, Session};
use super::violated::Violated;
use crate::propagator::{normalise, slot};

/// How often Novelty+ takes a plain random-walk step.
const WALK_PROBABILITY: f64 = 0.01;
/// GSAT starts afresh after this many flips for each variable.
const GSAT_TRY_LENGTH: u64 = 10;

pub(super) fn run(session: &mut Session, algorithm: Algorithm, spec: &Spec) -> Result<(), Halt> {
    let formula = session.encode(spec)?;
    if formula.clauses.iter().any(Vec::is_empty) {
        return Ok(());
    }
    let mut random = ChaCha8Rng::seed_from_u64(session.options.seed);
    let mut walk = Walk::new(formula.variables, formula.clauses, &mut random);
    let noise = session.options.noise;
    while let Some(clause) = walk.violated.draw(&mut random) {
        session.flip(walk.work)?;
        let variable = match algorithm {
            Algorithm::WalkSat => walk.walksat_choice(clause, noise, &mut random),
            Algorithm::NoveltyPlus => walk.novelty_choice(clause, noise, &mut random),
            _ => walk.gsat_choice(&mut random),
        };
        walk.flip(variable);
        let try_is_over = session.steps.is_multiple_of(GSAT_TRY_LENGTH * u64::from(formula.variables));
        if algorithm == Algorithm::Gsat && try_is_over && !walk.violated.members().is_empty() {
            walk.randomise(&mut random);
        }
    }
    session.solution(&formula.decoder.decode(|literal| walk.values[literal.vidx()] == literal.is_pos()))
}

pub(super) struct Walk {
    clauses: Vec<Vec<Lit>>,
    occurrences: Vec<Vec<usize>>,
    pub values: Vec<bool>,
    pub violated: Violated,
    /// For each clause, how many literals are true, and the exclusive or of their variables.
    satisfiers: Vec<(usize, usize)>,
    pub gains: Vec<i64>,
    /// For each variable, the work done when it was last flipped; 0 if it never was.
    flipped_at: Vec<u64>,
    work: u64,
}

impl Walk {
    /// Starts at a random assignment. No clause may be empty.
    pub fn new(variables: u32, clauses: Vec<Vec<Lit>>, random: &mut impl Rng) -> Self {
        let variables = variables as usize;
        let clauses: Vec<_> = clauses.into_iter().filter_map(normalise).collect();
        let mut occurrences = vec![Vec::new(); 2 * variables];
        for (index, clause) in clauses.iter().enumerate() {
            clause.iter().for_each(|&literal| occurrences[slot(literal)].push(index));
        }
        let mut walk = Self {
            occurrences,
            values: vec![false; variables],
            violated: Violated::none_of(clauses.len()),
            satisfiers: vec![(0, 0); clauses.len()],
            gains: vec![0; variables],
            flipped_at: vec![0; variables],
            work: 0,
            clauses,
        };
        walk.randomise(random);
        walk
    }

    fn randomise(&mut self, random: &mut impl Rng) {
        self.values.fill_with(|| random.random());
        self.gains.fill(0);
        for index in 0..self.clauses.len() {
            let true_ones = self.clauses[index].iter().filter(|at| self.values[at.vidx()] == at.is_pos());
            self.satisfiers[index] = true_ones.fold((0, 0), |(count, sum), at| (count + 1, sum ^ at.vidx()));
            self.violated.set(index, self.satisfiers[index].0 == 0);
            self.credit(index, 1);
        }
    }

    /// Adds a clause's part of the gains, or with a `sign` of -1 takes it back.
    fn credit(&mut self, clause: usize, sign: i64) {
        match self.satisfiers[clause] {
            (0, _) => self.clauses[clause].iter().for_each(|literal| self.gains[literal.vidx()] += sign),
            (1, only) => self.gains[only] -= sign,
            _ => {}
        }
    }

    pub fn flip(&mut self, variable: usize) {
        self.values[variable] ^= true;
        let now_true = Lit::new(variable as u32, !self.values[variable]);
        for (literal, change) in [(now_true, 1), (!now_true, -1)] {
            self.work += self.occurrences[slot(literal)].len() as u64 + 1;
            for position in 0..self.occurrences[slot(literal)].len() {
                let clause = self.occurrences[slot(literal)][position];
                self.credit(clause, -1);
                let (count, sum) = self.satisfiers[clause];
                self.satisfiers[clause] = (count.wrapping_add_signed(change), sum ^ variable);
                self.violated.set(clause, self.satisfiers[clause].0 == 0);
                self.credit(clause, 1);
            }
        }
        self.flipped_at[variable] = self.work;
    }

    fn variables(&self, clause: usize) -> impl Iterator<Item = usize> + Clone {
        self.clauses[clause].iter().map(|literal| literal.vidx())
    }

    fn any_of(&self, clause: usize, random: &mut impl Rng) -> usize {
        self.clauses[clause].choose(random).expect("no clause is empty").vidx()
    }

    fn greediest(&self, candidates: impl Iterator<Item = usize> + Clone, random: &mut impl Rng) -> usize {
        let best = candidates.clone().map(|variable| self.gains[variable]).max();
        let ties: Vec<_> = candidates.filter(|&variable| Some(self.gains[variable]) == best).collect();
        *ties.choose(random).expect("a violated clause has a variable")
    }

    /// A variable of the greatest gain.
    pub fn gsat_choice(&mut self, random: &mut impl Rng) -> usize {
        self.work += self.values.len() as u64;
        self.greediest(0..self.values.len(), random)
    }

    /// In a violated clause: with probability `noise` any variable, else one of the greatest gain.
    pub fn walksat_choice(&self, clause: usize, noise: f64, random: &mut impl Rng) -> usize {
        if random.random_bool(noise) {
            self.any_of(clause, random)
        } else {
            self.greediest(self.variables(clause), random)
        }
    }

    /// In a violated clause: the variable of the greatest gain, the longest unflipped among equals;
    /// but if that was the clause's latest flip, with probability `noise` the second best.
    pub fn novelty_choice(&self, clause: usize, noise: f64, random: &mut impl Rng) -> usize {
        if random.random_bool(WALK_PROBABILITY) {
            return self.any_of(clause, random);
        }
        let merit = |&variable: &usize| (self.gains[variable], Reverse(self.flipped_at[variable]));
        let best = self.variables(clause).max_by_key(merit).expect("no clause is empty");
        let others = self.variables(clause).filter(|&other| other != best);
        let is_latest = others.clone().all(|other| self.flipped_at[other] < self.flipped_at[best]);
        if is_latest && random.random_bool(noise) { others.max_by_key(merit).unwrap_or(best) } else { best }
    }
}
