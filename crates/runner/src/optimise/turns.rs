//! `auto`'s way to optimise: the engine, in turns with an eager encoding where the domains are small.

use std::sync::Arc;
use std::time::Instant;

use clauseway_search::Model;
use clauseway_tuning::portfolio::{HEAD_START, MAXSAT_PACE, MOMENTUM, VALUES_PER_WORK};

use super::eager::Formulas;
use super::oracle::End;
use crate::SolveError;
use crate::engine::{self, Engine};
use crate::error::Halt;
use crate::worker::Worker;

/// How much time the engine deserves for each unit that goes to the clauses.
///
/// Both learn from conflicts on the same problem, so a proof is likelier from that which has more of them
/// in the same time, or whose bound is doing better.
fn claim(engine: &Engine, formulas: &Formulas) -> f64 {
    let clausal_rate = formulas.conflict_rate * 1e9 / engine::WORK_PER_UNIT as f64;
    let speed = engine
        .team
        .conflict_rate()
        .map_or(1.0, |rate| ((rate + 100.0) / (clausal_rate + 100.0)).clamp(0.5, 4.0));
    let bound = match formulas.momentum {
        ahead @ 0.0.. => 1.0 / (1.0 + MOMENTUM.get() * ahead),
        behind => 1.0 - 3.0 * behind,
    };
    tracing::debug!(speed, bound, "weighed the engine against the clauses");
    engine.team.claim_to_improve() * bound.min(1.0).sqrt() + engine.team.claim_to_prove() * speed * bound
}

pub(super) fn optimise(worker: Worker, model: Arc<Model>) -> Result<(), Halt> {
    let (wide, narrow) = model.values();
    // Every other thread leaves the eager encoding to the first.
    let is_alone = engine::runs_alone(&worker, &model) || worker.member % 2 == 1;
    let (problem, is_heavy) = (worker.problem, model.has_heavy_cost());
    // Soft clauses are what the eager cores are made for.
    let is_maxsat = problem.objective.is_none() && problem.variables.iter().all(|it| it.domain.size() <= 2);
    let pace = if is_maxsat { MAXSAT_PACE.get() } else { 1.0 };
    let size = pace * (wide.saturating_add(narrow) / VALUES_PER_WORK.get()) as f64;
    let head_start = pace * HEAD_START.get() as f64 + size;
    // A heavy cost takes long to encode, which cannot be cut short. So that waits while the engine does well.
    let patience = if is_heavy && !is_maxsat { 6.0 * HEAD_START.get() as f64 } else { 0.0 };
    let (mut engine, mut spent) = (Engine::new(worker, model), 0);
    let delay = |engine: &Engine| {
        let doing_well = engine.team.claim_to_improve().min(3.0) + engine.team.claim_to_prove() - 0.7;
        head_start
            .max(patience * doing_well + 2.0 * size * engine.team.local_freshness() * f64::from(is_heavy))
    };
    while is_alone || (spent as f64) < delay(&engine) {
        let Some(work) = engine.turn()? else { return Ok(()) };
        spent += work;
    }

    let mut formulas = Formulas::beside_engine(worker);
    let (mut is_canonical, mut credit) = (false, 0.0);
    loop {
        if let Some(problem) = worker.board.canonical.known().filter(|_| !is_canonical) {
            (formulas, is_canonical) = (Formulas::beside_engine(Worker { problem, ..worker }), true);
        }
        let (start, before) = (Instant::now(), worker.best_cost());
        let work = match formulas.turn() {
            Ok(work) => work,
            Err(End::Proved) => {
                worker.conclude();
                return Ok(());
            }
            Err(End::Halted(Halt::Failed(SolveError::Encode(_)))) => {
                drop(formulas);
                return engine.run(u64::MAX).map(drop);
            }
            Err(End::Halted(halt)) => return Err(halt),
        };
        worker.board.spend("clauses", start.elapsed());
        let has_improved = worker.best_cost() != before;
        let share = pace * claim(&engine, &formulas) * if has_improved { 0.5 } else { 1.0 };
        // A turn cannot be cut short, so what the engine takes beyond its share counts against the next.
        credit += work as f64 * share;
        while credit > 0.0 {
            let Some(work) = engine.turn()? else { return Ok(()) };
            credit -= work as f64;
        }
    }
}
