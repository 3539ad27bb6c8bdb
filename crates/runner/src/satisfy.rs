//! Finds one solution, or proves that there is none.
//!
//! No method is best on all problems, so `auto` gives the others a try before it settles on one.

use clauseway_encodings::Extent;
use clauseway_tuning::portfolio::{ENGINE_TRY, MANY_VALUES};

use crate::engine::{self, Engine};
use crate::error::Halt;
use crate::session::{Found, Session};
use crate::settings::Permission;
use crate::style::SumStyle;
use crate::worker::Worker;
use crate::{SolveError, local_search};

/// Each round's work for the first style and for any other method, as multiples of a short try's.
const ROUNDS: [(u64, u64); 3] = [(1, 1), (30, 8), (300, 100)];

/// The work of a short try, about half a second. Kissat counts only conflicts, which size slows down.
fn short_try(session: &Session) -> u64 {
    (1_000_000 / session.encoding.size().clauses.isqrt().max(1)).clamp(500, 7500)
}

/// `Ok` says that the board has a solution, or that there is none.
pub(crate) fn satisfy(worker: &Worker) -> Result<(), Halt> {
    let (problem, settings) = (worker.problem, worker.settings);
    let is_wide = engine::has_wide_domains(problem);
    let takes_turns = is_wide || engine::has_resources_or_routes(problem);
    let suits_engine = takes_turns || engine::guidance(settings).comes_first();
    let model = if suits_engine || settings.permission == Permission::Always {
        engine::model(worker, &[])?
    } else {
        None
    };
    let is_alone = model.as_ref().is_some_and(|model| engine::runs_alone(worker, model));
    let mut engine = model.map(|model| Engine::new(*worker, model));
    // With very wide domains, the first thread still tries sums in binary now and then.
    let has_all_time = is_alone && (settings.permission != Permission::Freely || worker.member > 0);
    let pace = if is_alone { 8 } else { 1 };
    if let Some(engine) = &mut engine
        && engine.run(if has_all_time { u64::MAX } else { pace * ENGINE_TRY.get() })?
    {
        return Ok(());
    }
    let is_open = SumStyle::are_open(worker) && settings.picks_backend;
    let (mut styles, mut last) = (vec![SumStyle::Usual], *worker);
    if let Some(extent) = is_open.then(|| Extent::of(problem, None)).flatten() {
        styles = SumStyle::starts(&extent).into_iter().map(|start| start.0).collect();
        styles.retain(|&style| {
            !is_alone || style == SumStyle::Binary || extent.wide_values < MANY_VALUES.get()
        });
        let engine = engine.as_mut().filter(|_| takes_turns);
        if try_each(&mut last, &extent, &mut styles, engine.map(|engine| (engine, pace)))? {
            return Ok(());
        }
    }
    match (&mut engine, styles.first().filter(|_| !is_alone)) {
        (Some(engine), None) => engine.run(u64::MAX).map(drop),
        (_, style) => {
            let mut session = style.unwrap_or(&SumStyle::Usual).open(last, None, u64::MAX)?;
            session.solve(&[])?;
            worker.conclude();
            Ok(())
        }
    }
}

/// Whether local search, the engine or a limited run of one of the styles settles the problem.
///
/// A style that refuses the problem is dropped, unless no other method is left. After the first round,
/// the worker's problem loses its symmetric solutions.
fn try_each(
    worker: &mut Worker,
    extent: &Extent,
    styles: &mut Vec<SumStyle>,
    mut engine: Option<(&mut Engine, u64)>,
) -> Result<bool, Halt> {
    let (options, mut config) = (worker.encode_options(), worker.backend_config());
    let mut has_walked = extent.values > MANY_VALUES.get();
    if has_walked && walk(worker, extent)? {
        return Ok(true);
    }
    for (first, other) in ROUNDS {
        if let Some((engine, pace)) = engine.as_mut().filter(|_| other > 1)
            && engine.run(*pace * other * ENGINE_TRY.get())?
        {
            return Ok(true);
        }
        // Each try has a seed of its own, and the last run has the user's.
        config.seed = config.seed.wrapping_add(1);
        for style in styles.clone() {
            let mut session = match Session::new(*worker, style, &options, &config) {
                Err(Halt::Failed(SolveError::Encode(_))) if styles.len() > 1 || engine.is_some() => {
                    styles.retain(|&other| other != style);
                    continue;
                }
                session => session?,
            };
            let work = short_try(&session) * if style == styles[0] { first } else { other };
            if !matches!(session.solve_within(&[], work)?, Found::OutOfBudget) {
                worker.conclude();
                return Ok(true);
            }
            if !std::mem::replace(&mut has_walked, true) && walk(worker, extent)? {
                return Ok(true);
            }
        }
        if other == 1 && extent.values <= MANY_VALUES.get() {
            if engine.is_none() && try_engine(worker)? {
                return Ok(true);
            }
            worker.problem = worker
                .board
                .canonical
                .problem(worker.problem, &worker.settings.phases)
                .unwrap_or(worker.problem);
        }
        if styles.len() == 1 && engine.is_none() {
            break;
        }
    }
    Ok(false)
}

/// Its presolve and its dives see some things at once that clauses hide.
fn try_engine(worker: &Worker) -> Result<bool, Halt> {
    engine::model(worker, &[])?
        .map_or(Ok(false), |model| Engine::new(*worker, model).run(ENGINE_TRY.get() / 2))
}

fn walk(worker: &Worker, extent: &Extent) -> Result<bool, Halt> {
    let found =
        local_search::search(worker.problem, &extent.domains, worker.settings.seed, || worker.should_stop());
    found.map_or(Ok(false), |values| worker.accept(values).map(|_| true))
}
