//! Optimises with an outside solver that speaks the protocol of the MaxSAT Evaluation.

mod output;
mod process;

use self::output::{Report, Verdict};
use crate::SolveError;
use crate::error::Halt;
use crate::export::Formula;
use crate::optimise::mispriced;
use crate::stats::Phase;
use crate::worker::Worker;

/// `Ok` says that no solution is better than the best one on the board.
pub(crate) fn optimise(worker: &Worker, command: &str) -> Result<(), Halt> {
    if command.trim().is_empty() {
        return Err(SolveError::Unavailable("the MaxSAT solver's command is empty".into()).into());
    }
    worker.with_ledger(|ledger| {
        ledger.enter(Phase::Encoding);
        ledger.stats.backend = format!("maxsat:{command}");
    });
    let formula = Formula::new(worker.problem, &worker.settings.spec, worker.encode_options())?;
    // From here on a limit waits for this thread, so that it can clear up.
    worker.with_ledger(|ledger| {
        ledger.enter(Phase::Solving);
        ledger.stats.encodings += 1;
        ledger.stats.calls += 1;
        ledger.stats.size = formula.size();
    });
    let file = process::scratch_file(&formula, worker.board.stop())?;

    let mut last_cost = None;
    let mut accept = |model: Option<Vec<bool>>| {
        if let Some(model) = model {
            let values = formula.decoder().decode(|literal| model[literal.vidx()] == literal.is_pos());
            last_cost = Some(worker.accept(values)?.cost());
        }
        Ok(())
    };
    let mut report = Report::new(formula.size().variables as usize);
    let exit = process::run(command, file.path(), worker.board.stop(), |line| {
        accept(report.take(line).map_err(|fault| blame(command, &fault))?)
    })?;
    accept(report.finish(exit.is_some()))?;
    let Some(exit) = exit else { return Err(Halt::Stopped) };

    let fault = |fault: &str| blame(command, &format!("{fault}{}", exit.complaint));
    match (report.verdict, last_cost, report.cost) {
        _ if matches!(exit.code, 126 | 127) => {
            let cause = format!("the MaxSAT solver `{command}` could not be started{}", exit.complaint);
            Err(SolveError::Unavailable(cause).into())
        }
        _ if exit.code > 128 => Err(fault(&format!("crashed with signal {}", exit.code - 128))),
        (None, ..) => Err(fault(&format!("exited with status {} and no `s` line", exit.code))),
        (Some(Verdict::Unsatisfiable), ..) if worker.best().is_none() => Ok(()),
        (Some(Verdict::Unsatisfiable), ..) => Err(fault("said UNSATISFIABLE, but there is a solution")),
        (Some(Verdict::Optimum | Verdict::Satisfiable), None, _) => {
            Err(fault("printed no model in `v` lines; it may need an option for that"))
        }
        (Some(Verdict::Satisfiable | Verdict::Unknown), ..) => Err(Halt::Stopped),
        (Some(Verdict::Optimum), _, None) => Err(fault("printed no `o` line with its optimum")),
        (Some(Verdict::Optimum), Some(checked), Some(claimed)) => {
            let optimum = claimed.saturating_add(formula.offset());
            let mut costs = worker.best_cost().into_iter().chain([checked]);
            costs.find(|&cost| cost != optimum).map_or(Ok(()), |cost| Err(mispriced(cost, optimum)))
        }
    }
}

/// An error whose text continues "the MaxSAT solver …".
fn blame(command: &str, fault: &str) -> Halt {
    SolveError::Backend(format!("the MaxSAT solver `{command}` {fault}")).into()
}
