//! When the engine is used, and how its searches reach the run's board.

use std::sync::Arc;
use std::time::Duration;

use clauseway_backend::Stop;
use clauseway_model::{Constraint, Problem, VarId};
use clauseway_search::{Counters, End, Guidance, Model, Options, Role, Team};
use clauseway_tuning::portfolio::{FEWEST_WIDE_VALUES, MOST_EAGER_VALUES, MOST_NARROW_VALUES};

use crate::error::Halt;
use crate::settings::{Permission, Settings};
use crate::stats::Phase;
use crate::worker::Worker;
use crate::{Solution, SolveError};

/// The engine's work in one unit of a [`Session`](crate::session::Session)'s.
pub(crate) const WORK_PER_UNIT: u64 = 60_000;

pub(crate) fn has_wide_domains(problem: &Problem) -> bool {
    let sizes = problem.variables.iter().map(|variable| variable.domain.size());
    sizes.filter(|&size| size > MOST_NARROW_VALUES.get()).fold(0, u64::saturating_add)
        >= FEWEST_WIDE_VALUES.get()
}

/// Whether there is something that a dive knows how to build.
pub(crate) fn has_resources_or_routes(problem: &Problem) -> bool {
    problem.constraints.iter().any(|stated| {
        matches!(
            stated.constraint,
            Constraint::Cumulative { .. } | Constraint::NoOverlap { .. } | Constraint::Circuit { .. }
        )
    })
}

pub(crate) fn guidance(settings: &Settings) -> Guidance {
    Guidance { hints: settings.hints.clone(), phases: settings.phases.clone(), is_free: settings.is_free }
}

/// The presolved model, which the threads share; `None` if the engine is not to run, or cannot.
pub(crate) fn model(worker: &Worker, protected: &[VarId]) -> Result<Option<Arc<Model>>, Halt> {
    let settings = worker.settings;
    if settings.permission == Permission::Never
        || (settings.permission == Permission::WhereWide && !has_wide_domains(worker.problem))
    {
        return Ok(None);
    }
    let model = worker.board.model.get_or_init(|| {
        let mut model = Model::new(worker.problem, guidance(settings), protected)?;
        if settings.spec.value("integers") == Some("lazy") {
            model.set_options(Options { eager_values: 0, eager_pairs: 0, eager_cases: 0, relaxation: false });
        }
        Ok(Arc::new(model))
    });
    match model {
        Err(cause) if settings.permission == Permission::Always => {
            let cause =
                format!("the engine does not take this problem, as {}: leave out `integers`", cause.0);
            Err(clauseway_encodings::EncodeError::Unsupported(cause).into())
        }
        model => Ok(model.as_ref().ok().cloned()),
    }
}

/// Whether the engine is to have all the time.
pub(crate) fn runs_alone(worker: &Worker, model: &Model) -> bool {
    worker.settings.permission != Permission::Freely || model.values().0 > MOST_EAGER_VALUES.get()
}

pub(crate) struct Engine<'a> {
    worker: Worker<'a>,
    pub team: Team,
    booked: Counters,
}

impl<'a> Engine<'a> {
    pub fn new(worker: Worker<'a>, model: Arc<Model>) -> Self {
        let role = match (worker.member, worker.board.members()) {
            (_, 1) => Role::Both,
            (member, _) if member % 4 == 0 => Role::Prover,
            _ => Role::Improver,
        };
        Self { worker, team: Team::new(model, role, worker.settings.seed), booked: Counters::default() }
    }

    /// Takes a turn, and returns its work; `None` once the board holds the whole truth.
    pub fn turn(&mut self) -> Result<Option<u64>, Halt> {
        let Worker { problem, board, settings, .. } = self.worker;
        self.worker.with_ledger(|ledger| ledger.enter(Phase::Solving));
        let turn = self.team.turn(&self.worker, || board.canonical.model(problem, &settings.phases));
        book(&self.worker, self.team.counters, &mut self.booked);
        match turn {
            Ok(_) if self.worker.should_stop() => Err(Halt::Stopped),
            Ok(work) => Ok(Some(work / WORK_PER_UNIT + 1)),
            Err(end) => conclusion(&self.worker, end).map(|()| None),
        }
    }

    /// Runs for about this much work, and says whether that settled the problem.
    pub fn run(&mut self, mut work: u64) -> Result<bool, Halt> {
        while work > 0 {
            let Some(spent) = self.turn()? else { return Ok(true) };
            work = work.saturating_sub(spent);
        }
        Ok(false)
    }
}

/// Visits one solution for each way to set the variables, which the model protects.
pub(crate) fn for_each_solution(
    worker: &Worker,
    model: &Model,
    variables: &[VarId],
    mut visit: impl FnMut(&Solution),
) -> Result<(), Halt> {
    worker.with_ledger(|ledger| ledger.enter(Phase::Solving));
    let mut booked = Counters::default();
    let Err(end) = clauseway_search::enumerate(
        model,
        variables,
        worker.settings.seed,
        worker.board.stop(),
        |values, counters| {
            book(worker, counters, &mut booked);
            values
                .into_iter()
                .try_for_each(|values| checked(worker, values).map(|solution| visit(&solution)))
                .map_err(End::Rejected)
        },
    );
    conclusion(worker, end)
}

fn checked(worker: &Worker, values: Vec<i64>) -> Result<Solution, String> {
    Solution::check(worker.problem, values).map_err(|error| match error {
        SolveError::Rejected(cause) => cause,
        other => other.to_string(),
    })
}

fn conclusion(worker: &Worker, end: End) -> Result<(), Halt> {
    match end {
        End::Proved => {
            // Freeing the solvers takes time, for which the answer need not wait.
            worker.conclude();
            Ok(())
        }
        End::Stopped => Err(Halt::Stopped),
        End::Overflow => {
            Err(clauseway_encodings::EncodeError::TooLarge("a number may pass 1.5 × 2^62".into()).into())
        }
        End::Rejected(cause) => Err(SolveError::Rejected(cause).into()),
        End::Backend(error) => Err(error.into()),
    }
}

fn book(worker: &Worker, now: Counters, booked: &mut Counters) {
    let before = std::mem::replace(booked, now);
    worker.with_ledger(|ledger| {
        let stats = &mut ledger.stats;
        if stats.encodings == 0 && now.solvers > 0 {
            (stats.size.variables, stats.size.clauses, stats.size.literals) =
                (now.variables as u32, now.clauses, now.literals);
            stats.clause_hash = worker.settings.detailed_stats.then_some(now.clause_hash);
            (stats.backend, stats.backend_version) =
                ("cadical".into(), Some(clauseway_search::backend_version()));
        }
        stats.encodings += now.solvers - before.solvers;
        stats.calls += now.calls - before.calls;
        *stats.conflicts.get_or_insert(0) += now.conflicts - before.conflicts;
        *stats.decisions.get_or_insert(0) += now.decisions - before.decisions;
        *stats.propagations.get_or_insert(0) += now.propagations - before.propagations;
    });
}

impl clauseway_search::Board for Worker<'_> {
    fn offer(&self, values: Vec<i64>, found_by: &'static str) -> Result<(), String> {
        let mut solution = checked(self, values)?;
        solution.found_by = Some(found_by);
        self.board.offer(self.member, &solution);
        Ok(())
    }

    fn best_cost(&self) -> Option<i128> {
        Worker::best_cost(self)
    }

    fn best_values(&self) -> Option<Vec<i64>> {
        self.best().map(|best| best.values().to_vec())
    }

    fn raise_bound(&self, cost: i128) {
        self.raise_lower_bound(cost);
    }

    fn bound(&self) -> Option<i128> {
        self.lower_bound()
    }

    fn stop(&self) -> &Stop {
        self.board.stop()
    }

    fn spend(&self, search: &'static str, time: Duration) {
        self.board.spend(search, time);
    }
}
