//! Formulas whose answers are known.

use rand::Rng;

use crate::Lit;

pub type Clauses = Vec<Vec<Lit>>;

/// Literals from their DIMACS numbers.
pub fn lits(numbers: &[i32]) -> Vec<Lit> {
    numbers.iter().map(|&number| Lit::new(number.unsigned_abs() - 1, number < 0)).collect()
}

pub fn cnf(clauses: &[&[i32]]) -> Clauses {
    clauses.iter().map(|clause| lits(clause)).collect()
}

/// Literals drawn with replacement, so repeats and complements occur.
pub fn random_lits(random: &mut impl Rng, variables: u32, count: u32) -> Vec<Lit> {
    (0..count).map(|_| Lit::new(random.random_range(0..variables), random.random())).collect()
}

/// A clause of mostly three literals.
pub fn random_clause(random: &mut impl Rng, variables: u32) -> Vec<Lit> {
    let length = [1, 2, 2, 3, 3, 3, 3, 3, 3, 3, 4, 5][random.random_range(0..12)];
    random_lits(random, variables, length)
}

/// Random 3-SAT at the threshold, less the clauses that a hidden model falsifies.
pub fn planted(random: &mut impl Rng, variables: u32) -> Clauses {
    let hidden: Vec<bool> = (0..variables).map(|_| random.random()).collect();
    std::iter::repeat_with(|| random_lits(random, variables, 3))
        .filter(|clause| clause.iter().any(|lit| hidden[lit.vidx()] == lit.is_pos()))
        .take(variables as usize * 43 / 10)
        .collect()
}

/// Each pigeon sits in a hole of its own. Every clause matters if there is one pigeon too many.
pub fn pigeonhole(pigeons: u32, holes: u32) -> Clauses {
    let sits = |pigeon, hole| Lit::positive(pigeon * holes + hole);
    let mut clauses: Clauses = (0..pigeons).map(|p| (0..holes).map(|hole| sits(p, hole)).collect()).collect();
    for hole in 0..holes {
        for second in 0..pigeons {
            clauses.extend((0..second).map(|first| vec![!sits(first, hole), !sits(second, hole)]));
        }
    }
    clauses
}

/// Random 3-SAT far beyond any solver, and with no structure to exploit.
pub fn hopeless(random: &mut impl Rng) -> Clauses {
    (0..6000).map(|_| random_lits(random, 1200, 3)).collect()
}

/// The models over a few variables, each as a bit set.
pub struct Models(Vec<u32>);

impl Models {
    pub fn of(variables: u32, clauses: &Clauses) -> Self {
        let mut models = Self((0..1 << variables).collect());
        clauses.iter().for_each(|clause| models.add(clause));
        models
    }

    pub fn add(&mut self, clause: &[Lit]) {
        self.0.retain(|&model| clause.iter().any(|&lit| holds(model, lit)));
    }

    pub fn count(&self) -> usize {
        self.0.len()
    }

    pub fn allow(&self, assumptions: &[Lit]) -> bool {
        self.0.iter().any(|&model| assumptions.iter().all(|&lit| holds(model, lit)))
    }
}

fn holds(model: u32, lit: Lit) -> bool {
    (model >> lit.vidx() & 1 == 1) == lit.is_pos()
}
