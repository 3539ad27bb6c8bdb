//! The checks that a solver has the capabilities it claims.

use std::time::{Duration, Instant};

use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;

use super::formulas::{cnf, hopeless, lits, pigeonhole, planted, random_lits};
use super::trial::{Outcome, Suite, require};
use crate::{Answer, BackendError, Config, Lit};

pub fn cores(suite: &Suite) -> Outcome {
    let mut trial = suite.incremental_trial(&cnf(&[&[-2, 5], &[-5, -3], &[1, 4, 6]]))?;
    let assumptions = lits(&[1, 2, 4, 3]);
    trial.expect(&assumptions, false)?;
    let mut core = trial.solver.core(&assumptions);
    core.sort_unstable();
    require(core == lits(&[2, 3]), "the core is not the two assumptions that conflict")
}

pub fn phases(suite: &Suite) -> Outcome {
    const VARIABLES: u32 = 24;
    let mut random = ChaCha8Rng::seed_from_u64(4);
    let wanted: Vec<Lit> = (0..VARIABLES).map(|var| Lit::new(var, var % 3 == 0)).collect();
    let opposite: Vec<Lit> = wanted.iter().map(|&lit| !lit).collect();
    let allows = |clause: &[Lit], model: &[Lit]| clause.iter().any(|lit| model.contains(lit));
    let clauses = std::iter::repeat_with(|| random_lits(&mut random, VARIABLES, 4))
        .filter(|clause| allows(clause, &wanted) && allows(clause, &opposite))
        .take(40)
        .collect();
    let mut trial = suite.incremental_trial(&clauses)?;
    trial.solver.unset_phase(Lit::positive(999).var());
    wanted.iter().for_each(|&lit| trial.solver.set_phase(lit));
    for _ in 0..2 {
        trial.expect(&[], true)?;
        require(wanted.iter().all(|&lit| trial.solver.value(lit)), "the model is not the preferred one")?;
        // This overwrites the saved phases, but must leave the preferred ones.
        trial.expect(&opposite, true)?;
    }
    wanted.iter().for_each(|lit| trial.solver.unset_phase(lit.var()));
    trial.expect(&[], true)?;
    require(!wanted.iter().all(|&lit| trial.solver.value(lit)), "the phases still hold after they were unset")
}

pub fn fixed(suite: &Suite) -> Outcome {
    let mut trial = suite.incremental_trial(&cnf(&[&[1], &[-2], &[3, 4]]))?;
    trial.expect(&lits(&[3]), true)?;
    let found: Vec<_> = lits(&[1, -1, 2, 3, 50]).into_iter().map(|lit| trial.solver.fixed(lit)).collect();
    require(
        found == [Some(true), Some(false), Some(false), None, None],
        "the fixed literals are not the units",
    )
}

pub fn statistics(suite: &Suite) -> Outcome {
    let mut trial = suite.trial(&pigeonhole(7, 6))?;
    require(trial.solver.statistics().conflicts.unwrap_or(0) == 0, "it counts conflicts before any solve")?;
    trial.expect(&[], false)?;
    let work = trial.solver.statistics();
    require(work.conflicts.is_some_and(|count| count > 0), "it counts no conflicts on a pigeonhole formula")?;
    require(
        work.decisions != Some(0) && work.propagations != Some(0),
        "it counts no decisions or propagations",
    )
}

pub fn conflict_budget(suite: &Suite) -> Outcome {
    let mut trial = suite.trial(&hopeless(&mut ChaCha8Rng::seed_from_u64(5)))?;
    trial.limits.conflicts = Some(200);
    require(trial.solve(&[])? == Answer::Unknown, "it answered a formula far beyond the budget")?;
    require(!suite.stop.should_stop(), "it ignored the budget")?;
    if !trial.solver.capabilities().incremental {
        return Ok(());
    }
    let mut trial = suite.incremental_trial(&pigeonhole(8, 7))?;
    trial.limits.conflicts = Some(10);
    require(trial.solve(&[])? == Answer::Unknown, "it overran a budget of 10 conflicts by thousands")?;
    trial.limits.conflicts = None;
    trial.expect(&[], false)
}

pub fn seed(suite: &Suite) -> Outcome {
    let clauses = planted(&mut ChaCha8Rng::seed_from_u64(6), 150);
    let model = |seed| -> Result<Vec<bool>, String> {
        let mut trial = suite.trial_with(&Config { seed, ..Config::default() }, &clauses)?;
        trial.expect(&[], true)?;
        Ok((0..150).map(|var| trial.solver.value(Lit::positive(var))).collect())
    };
    [7, u64::MAX].into_iter().try_for_each(|seed| require(model(seed)? == model(seed)?, "the models differ"))
}

pub fn unknown_option(suite: &Suite) -> Outcome {
    let config = Config { options: vec![("nosuchoption".into(), "1".into())], ..Config::default() };
    require(
        matches!((suite.make)(&config), Err(BackendError::Setup(_))),
        "it accepted an option that it lacks",
    )
}

pub fn stop(suite: &Suite) -> Outcome {
    const DELAY: Duration = Duration::from_millis(50);
    let clauses = hopeless(&mut ChaCha8Rng::seed_from_u64(5));
    for by_deadline in [true, false] {
        let mut trial = suite.trial(&clauses)?;
        let stop = suite.stop.child();
        trial.limits.stop =
            if by_deadline { stop.with_deadline(Instant::now() + DELAY) } else { stop.clone() };
        if !by_deadline {
            std::thread::spawn(move || {
                std::thread::sleep(DELAY);
                stop.raise();
            });
        }
        require(trial.solve(&[])? == Answer::Unknown, "it answered a formula far beyond its time")?;
        require(trial.limits.stop.should_stop(), "it gave up before it was stopped")?;
        require(!suite.stop.should_stop(), "it ignored the signal")?;
    }
    Ok(())
}
