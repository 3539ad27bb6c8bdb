//! The checks that a solver's answers are right.

use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::formulas::{Clauses, Models, cnf, lits, pigeonhole, planted, random_clause, random_lits};
use super::trial::{Outcome, Suite, Trial, require};
use crate::{Answer, Config, Lit};

pub fn empty(suite: &Suite) -> Outcome {
    suite.trial(&cnf(&[]))?.expect(&[], true)?;
    suite.trial(&cnf(&[&[]]))?.expect(&[], false)?;
    suite.trial(&cnf(&[&[1, 2], &[], &[3]]))?.expect(&[], false)
}

pub fn odd_clauses(suite: &Suite) -> Outcome {
    suite.trial(&cnf(&[&[1, -1], &[2, 3, -2], &[-3]]))?.expect(&[], true)?;
    suite.trial(&cnf(&[&[1, 1, 1], &[-1, 2, -1, 2]]))?.expect(&[], true)?;
    suite.trial(&cnf(&[&[1, 1], &[-1, -1]]))?.expect(&[], false)
}

pub fn sparse_variables(suite: &Suite) -> Outcome {
    let mut trial = suite.trial(&cnf(&[&[5000, -3], &[3], &[-5000, -70], &[70, 9]]))?;
    trial.expect(&[], true)?;
    let has_value = |lit: Lit| trial.solver.value(lit) != trial.solver.value(!lit);
    require(lits(&[1, 4999, 5001, 100_000]).into_iter().all(has_value), "an unused variable has no value")
}

/// Every clause is needed, so a solver that loses any one of them fails.
pub fn chain(suite: &Suite) -> Outcome {
    const LENGTH: i32 = 3000;
    let mut clauses: Clauses = (1..LENGTH).rev().map(|var| lits(&[-var, var + 1])).collect();
    clauses.push(lits(&[1]));
    suite.trial(&clauses)?.expect(&[], true)?;
    clauses.push(lits(&[-LENGTH]));
    suite.trial(&clauses)?.expect(&[], false)
}

pub fn random(suite: &Suite) -> Outcome {
    let mut random = ChaCha8Rng::seed_from_u64(1);
    (0..40).try_for_each(|seed| {
        let variables = random.random_range(1..=10);
        let count = random.random_range(variables..=4 * variables);
        let clauses = (0..count).map(|_| random_clause(&mut random, variables)).collect();
        let config = Config { seed, likely_satisfiable: seed % 2 == 0, ..Config::default() };
        suite.trial_with(&config, &clauses)?.expect(&[], Models::of(variables, &clauses).allow(&[]))
    })
}

pub fn search(suite: &Suite) -> Outcome {
    suite.trial(&pigeonhole(7, 6))?.expect(&[], false)?;
    suite.trial(&pigeonhole(9, 9))?.expect(&[], true)?;
    let mut random = ChaCha8Rng::seed_from_u64(2);
    (0..4).try_for_each(|_| suite.trial(&planted(&mut random, 150))?.expect(&[], true))
}

pub fn assumptions(suite: &Suite) -> Outcome {
    let clauses = cnf(&[&[-1, 2], &[-2, 3]]);
    suite.trial(&clauses)?.expect(&lits(&[1, -9]), true)?;
    suite.trial(&clauses)?.expect(&lits(&[1; 40]), true)?;
    suite.trial(&clauses)?.expect(&lits(&[1, -3]), false)?;
    suite.trial(&clauses)?.expect(&lits(&[7, -7]), false)
}

/// A solver that is not incremental may refuse, but may not answer wrongly.
pub fn second_solve(suite: &Suite) -> Outcome {
    let mut trial = suite.trial(&cnf(&[&[1], &[-2]]))?;
    trial.expect(&[], true)?;
    trial.add(&lits(&[-1, 2]));
    require(lits(&[1, -2]).iter().all(|&lit| trial.solver.value(lit)), "a new clause changed the model")?;
    if trial.solver.capabilities().incremental {
        return trial.expect(&[], false);
    }
    let answer = trial.solver.solve(&[], &trial.limits);
    require(matches!(answer, Err(_) | Ok(Answer::Unsatisfiable)), "it ignored a clause added after a solve")
}

pub fn sessions(suite: &Suite) -> Outcome {
    const VARIABLES: u32 = 11;
    let mut random = ChaCha8Rng::seed_from_u64(3);
    // Solvers without cores are mostly those that start afresh for each solve, at a much higher cost.
    let sessions = if suite.trial(&cnf(&[]))?.solver.capabilities().cores { 100 } else { 4 };
    for _ in 0..sessions {
        let mut trial = suite.incremental_trial(&cnf(&[]))?;
        let mut models = Models::of(VARIABLES, &cnf(&[]));
        for step in 0..14 {
            let variables = VARIABLES.min(6 + step);
            for _ in 0..random.random_range(0..5) {
                let clause = random_clause(&mut random, variables);
                models.add(&clause);
                trial.add(&clause);
            }
            let count = random.random_range(0..5);
            check_step(&mut trial, &models, &random_lits(&mut random, VARIABLES, count))?;
        }
    }
    Ok(())
}

fn check_step(trial: &mut Trial, models: &Models, assumptions: &[Lit]) -> Outcome {
    let satisfiable = models.allow(assumptions);
    trial.expect(assumptions, satisfiable)?;
    if !satisfiable {
        let core = trial.solver.core(assumptions);
        require(core.iter().all(|lit| assumptions.contains(lit)), "the core holds what was not assumed")?;
        require(!models.allow(&core), "the core is satisfiable")?;
    }
    (0..11).map(Lit::positive).try_for_each(|lit| match trial.solver.fixed(lit) {
        Some(value) => {
            require(!models.allow(&[if value { !lit } else { lit }]), "a fixed literal is not implied")
        }
        None => Ok(()),
    })
}

pub fn enumeration(suite: &Suite) -> Outcome {
    // The tenth variable occurs in no clause until the first model is blocked.
    const VARIABLES: u32 = 10;
    let clauses = pigeonhole(3, 3);
    let mut trial = suite.incremental_trial(&clauses)?;
    for _ in 0..Models::of(VARIABLES, &clauses).count() {
        trial.expect(&[], true)?;
        let differs = |var| Lit::new(var, trial.solver.value(Lit::positive(var)));
        let blocking: Vec<Lit> = (0..VARIABLES).map(differs).collect();
        trial.add(&blocking);
    }
    trial.expect(&[], false)
}
