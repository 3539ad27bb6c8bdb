//! Finds a best solution.

use std::str::FromStr;

use crate::SolveError;
use crate::error::Halt;
use crate::worker::Worker;

/// How to optimise.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Search {
    /// Whatever suits the problem and the backend.
    #[default]
    Auto,
    /// Ask for a better solution until there is none.
    Improve,
}

impl FromStr for Search {
    type Err = SolveError;

    fn from_str(text: &str) -> Result<Self, SolveError> {
        match text {
            "auto" => Ok(Self::Auto),
            "improve" => Ok(Self::Improve),
            _ => Err(SolveError::Invalid(format!("there is no search `{text}`: use auto or improve"))),
        }
    }
}

/// `Ok` says that no solution is better than the best one on the board.
pub(crate) fn optimise(worker: &Worker) -> Result<(), Halt> {
    let mut options = worker.encode_options();
    let mut session = worker.session(&options)?;
    worker.raise_lower_bound(session.encoding.cost_bounds().0);
    while session.solve(&[])?.is_some() {
        let Some(best) = worker.best_cost() else { return Err(Halt::Stopped) };
        if !session.is_incremental() {
            drop(session);
            options.cost_limit = Some(best - 1);
            session = worker.session(&options)?;
        }
        let better = session.encoding.cost_at_most(best - 1)?;
        session.encoding.add_clause(&[better]);
    }
    worker.conclude();
    Ok(())
}
