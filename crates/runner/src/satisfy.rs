//! Finds one solution, or proves that there is none.
//!
//! No encoding is best on all problems, so `auto` gives the others a try before it settles on one.

use clauseway_encodings::Extent;

use crate::error::Halt;
use crate::session::{Found, Session};
use crate::style::Style;
use crate::worker::Worker;

/// Each round's conflicts for the first style and for any other, as multiples of a short try's.
const ROUNDS: [(u64, u64); 3] = [(1, 1), (30, 8), (300, 100)];

/// The conflicts of a short try: a second's worth or less, as larger formulas have slower conflicts.
fn short_try(session: &Session) -> u64 {
    (3_000_000 / session.encoding.size().clauses.isqrt().max(1)).clamp(1000, 20_000)
}

/// `Ok` says that the board has a solution, or that there is none.
pub(crate) fn satisfy(worker: &Worker) -> Result<(), Halt> {
    let (options, mut config) = (worker.encode_options(), worker.backend_config());
    let extent = (Style::are_open(worker) && worker.settings.picks_backend).then(|| Extent::of(worker.problem, None));
    let mut starts = extent.flatten().map_or(vec![(Style::Usual, 0)], Style::starts);
    starts.sort_by_key(|start| start.1);
    for (first, other) in ROUNDS.into_iter().filter(|_| starts.len() > 1) {
        for (place, &(style, _)) in starts.iter().enumerate() {
            let mut session = Session::new(*worker, style, &options, &config)?;
            let conflicts = short_try(&session) * if place == 0 { first } else { other };
            if !matches!(session.solve_within(&[], conflicts)?, Found::OutOfBudget) {
                worker.conclude();
                return Ok(());
            }
        }
        config.seed = config.seed.wrapping_add(1);
    }
    let mut session = Session::new(*worker, starts[0].0, &options, &config)?;
    session.solve(&[])?;
    worker.conclude();
    Ok(())
}
