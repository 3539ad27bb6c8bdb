//! Finds one solution, or proves that there is none.
//!
//! No method is best on all problems, so `auto` gives the others a try before it settles on one.

use clauseway_encodings::Extent;

use crate::error::Halt;
use crate::local_search;
use crate::session::{Found, Session};
use crate::style::Style;
use crate::worker::Worker;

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
    let (options, mut config) = (worker.encode_options(), worker.backend_config());
    let is_open = Style::are_open(worker) && worker.settings.picks_backend;
    let mut style = Style::Usual;
    if let Some(extent) = is_open.then(|| Extent::of(worker.problem, None)).flatten() {
        let mut starts = Style::starts(&extent);
        starts.sort_by_key(|start| start.1);
        style = starts[0].0;
        let walk = || {
            let found = local_search::search(worker.problem, &extent.domains, worker.settings.seed, || {
                worker.should_stop()
            });
            found.map(|values| worker.accept(values)).transpose().map(|solution| solution.is_some())
        };
        let walks_first = extent.values > MANY_VALUES;
        if walks_first && walk()? {
            return Ok(());
        }
        for (round, (first, other)) in
            ROUNDS.into_iter().enumerate().take(if starts.len() > 1 { ROUNDS.len() } else { 1 })
        {
            for (place, &(style, _)) in starts.iter().enumerate() {
                let mut session = Session::new(*worker, style, &options, &config)?;
                let work = short_try(&session) * if place == 0 { first } else { other };
                if !matches!(session.solve_within(&[], work)?, Found::OutOfBudget) {
                    worker.conclude();
                    return Ok(());
                }
            }
            if round == 0 && !walks_first && walk()? {
                return Ok(());
            }
            config.seed = config.seed.wrapping_add(1);
        }
    }
    let mut session = Session::new(*worker, style, &options, &config)?;
    session.solve(&[])?;
    worker.conclude();
    Ok(())
}
