//! Finds one solution, or proves that there is none.
//!
//! No method is best on all problems, so `auto` gives the others a try before it settles on one.

use clauseway_encodings::Extent;

use crate::error::Halt;
use crate::session::{Found, Session};
use crate::style::Style;
use crate::worker::Worker;
use crate::{SolveError, local_search};

/// Each round's work for the first style and for any other, as multiples of a short try's.
const ROUNDS: [(u64, u64); 3] = [(1, 1), (30, 8), (300, 100)];

/// With more values, encoding alone takes longer than local search, which therefore goes first.
const MANY_VALUES: u64 = 50_000;

/// The work of a short try, about half a second. Kissat counts only conflicts, which size slows down.
fn short_try(session: &Session) -> u64 {
    (1_000_000 / session.encoding.size().clauses.isqrt().max(1)).clamp(500, 7500)
}

/// `Ok` says that the board has a solution, or that there is none.
pub(crate) fn satisfy(worker: &Worker) -> Result<(), Halt> {
    let is_open = Style::are_open(worker) && worker.settings.picks_backend;
    let mut styles = vec![Style::Usual];
    if let Some(extent) = is_open.then(|| Extent::of(worker.problem, None)).flatten() {
        styles = Style::starts(&extent).into_iter().map(|start| start.0).collect();
        if try_each(worker, &extent, &mut styles)? {
            return Ok(());
        }
    }
    let mut session = styles[0].open(*worker, None)?;
    session.solve(&[])?;
    worker.conclude();
    Ok(())
}

/// Whether local search or a limited run of one of the styles settles the problem.
///
/// A style that refuses the problem is dropped, unless it is the last.
fn try_each(worker: &Worker, extent: &Extent, styles: &mut Vec<Style>) -> Result<bool, Halt> {
    let (options, mut config) = (worker.encode_options(), worker.backend_config());
    let mut has_walked = extent.values > MANY_VALUES;
    if has_walked && walk(worker, extent)? {
        return Ok(true);
    }
    for (first, other) in ROUNDS {
        // Each try has a seed of its own, and the last run has the user's.
        config.seed = config.seed.wrapping_add(1);
        for style in styles.clone() {
            let mut session = match Session::new(*worker, style, &options, &config) {
                Err(Halt::Failed(SolveError::Encode(_))) if styles.len() > 1 => {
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
        if styles.len() == 1 {
            break;
        }
    }
    Ok(false)
}

fn walk(worker: &Worker, extent: &Extent) -> Result<bool, Halt> {
    let found =
        local_search::search(worker.problem, &extent.domains, worker.settings.seed, || worker.should_stop());
    found.map_or(Ok(false), |values| worker.accept(values).map(|_| true))
}
